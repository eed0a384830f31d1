// Package units reads and writes quantities as network engineers spell them.
package units

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"
)

// A Dimension is a kind of quantity, named by its base unit.
type Dimension string

// The dimensions.
const (
	Number    Dimension = ""
	Count     Dimension = "count"
	Share     Dimension = "fraction"
	Rate      Dimension = "bit/s"
	Size      Dimension = "bit"
	Time      Dimension = "s"
	Years     Dimension = "years"
	Distance  Dimension = "m"
	Area      Dimension = "m2"
	Density   Dimension = "bit/s/m2"
	Bandwidth Dimension = "Hz"
	Frequency Dimension = "/s"
)

var described = map[Dimension]struct{ noun, example string }{
	Number: {"a number", "3"}, Count: {"a whole number", "20"}, Share: {"a share", `"5%"`},
	Rate: {"a rate", `"100 Mbit/s"`}, Size: {"a size", `"2 MB"`}, Time: {"a time", `"250 ms"`},
	Years: {"a period", `"3 years"`}, Distance: {"a distance", `"500 m"`}, Area: {"an area", `"120 km2"`},
	Density: {"a traffic density", `"1.5 Mbit/s/km2"`}, Bandwidth: {"a bandwidth", `"18 MHz"`},
	Frequency: {"an arrival rate", `"3.5/s"`},
}

// Noun names the dimension in a sentence: "a rate".
func (d Dimension) Noun() string { return described[d].noun }

// Example is a value of the dimension, as written in a scenario.
func (d Dimension) Example() string { return described[d].example }

// ExampleUnit is the unit of Example.
func (d Dimension) ExampleUnit() string {
	_, unit := Split(strings.Trim(d.Example(), `"`))
	return unit
}

// Bare reports whether values of the dimension are written without a unit.
func (d Dimension) Bare() bool { return d == Number || d == Count || d == Share }

// ErrBitsOrBytes marks a unit that could mean either.
var ErrBitsOrBytes = errors.New("could be bits or bytes")

const (
	hour = 3600.0
	day  = 24 * hour
	year = 365.25 * day
	mile = 1609.344
)

// spelt lists each unit's factor with its spellings, in lower case and without spaces.
func spelt(groups map[float64]string) map[string]float64 {
	factors := map[string]float64{}
	for factor, spellings := range groups {
		for spelling := range strings.FieldsSeq(spellings) {
			factors[spelling] = factor
		}
	}
	return factors
}

var (
	// times are those that a rate can be per. A month's volume says too little of its busy hour to pass for one.
	times = spelt(map[float64]string{
		1e-9: "ns", 1e-6: "us µs μs usec", 1e-3: "ms msec millisecond milliseconds", 1: "s sec secs second seconds",
		60: "min mins minute minutes", hour: "h hr hrs hour hours", day: "d day days",
	})
	longTimes = spelt(map[float64]string{
		7 * day: "w wk wks week weeks", year / 12: "mo month months", year / 4: "quarter quarters",
		year: "y yr yrs year years",
	})
	simple = map[Dimension]map[string]float64{
		Share: spelt(map[float64]string{0.01: "% percent pct %/year %/yr %/y %/a %peryear %p.a.", 1: "fraction"}),
		Years: spelt(map[float64]string{
			1: "y a yr yrs year years", 0.25: "quarter quarters", 1.0 / 12: "mo month months",
			7 * day / year: "w wk wks week weeks", day / year: "d day days",
		}),
		Distance: spelt(map[float64]string{
			1: "m metre metres meter meters", 1e3: "km kilometre kilometres kilometer kilometers", mile: "mi mile miles", 0.3048: "ft feet",
		}),
		Area:      spelt(map[float64]string{1: "m2 sqm", 1e4: "ha", 1e6: "km2 sqkm", mile * mile: "mi2 sqmi"}),
		Bandwidth: spelt(map[float64]string{1: "hz", 1e3: "khz", 1e6: "mhz", 1e9: "ghz"}),
	}
	prefixes = spelt(map[float64]string{
		1e3: "k kilo thousand thousands", 1e6: "m mega million millions", 1e9: "g giga billion billions", 1e12: "t tera", 1e15: "p peta",
		1 << 10: "ki kibi", 1 << 20: "mi mebi", 1 << 30: "gi gibi", 1 << 40: "ti tebi",
	})
	tidyUnit = strings.NewReplacer(" per ", "/", " ", "", "\u00a0", "", "\u202f", "", "²", "2", "^2", "2")
)

// Factor returns how many base units of the dimension one of the given unit is.
func Factor(unit string, d Dimension) (float64, error) {
	factor, err := lookUp(unit, d)
	switch {
	case err != nil:
		return 0, fmt.Errorf("the unit %q %w", unit, err)
	case factor > 0:
		return factor, nil
	}
	for _, other := range []Dimension{Rate, Size, Time, Distance, Share, Area, Density, Bandwidth, Frequency, Years} {
		if factor, _ := lookUp(unit, other); factor > 0 {
			return 0, fmt.Errorf("%q is the unit of %s, not of %s", unit, other.Noun(), d.Noun())
		}
	}
	if d == Rate && timesRate.MatchString(unit) {
		return 0, errors.New("a bundle is given by its total, or by in_place.count and in_place.rate")
	}
	return 0, fmt.Errorf("%q is not a unit of %s", unit, d.Noun())
}

// timesRate matches what follows the count in "2x100G".
var timesRate = regexp.MustCompile(`^[xX×*]\s*\d`)

// lookUp returns 0 for a unit that is not of the dimension.
func lookUp(unit string, d Dimension) (float64, error) {
	if d == Frequency {
		unit = strings.TrimPrefix(strings.Replace(" "+unit, " per ", "/", 1), " ")
	}
	unit = tidyUnit.Replace(unit)
	above, below, _ := cutLast(unit, "/")
	switch d {
	case Size:
		return sizeFactor(unit)
	case Rate:
		return rateFactor(unit)
	case Time:
		return cmp.Or(times[strings.ToLower(unit)], longTimes[strings.ToLower(unit)]), nil
	case Density:
		if area := simple[Area][strings.ToLower(below)]; area > 0 {
			rate, err := rateFactor(above)
			return rate / area, err
		}
	case Frequency:
		if period := times[strings.ToLower(below)]; period > 0 && (above == "" || above == "1" || strings.EqualFold(above, "flows")) {
			return 1 / period, nil
		}
	}
	return simple[d][strings.ToLower(unit)], nil
}

func cutLast(s, separator string) (before, after string, found bool) {
	if i := strings.LastIndex(s, separator); i >= 0 {
		return s[:i], s[i+len(separator):], true
	}
	return s, "", false
}

func prefixFactor(prefix string) float64 {
	if prefix == "" {
		return 1
	}
	return prefixes[strings.ToLower(prefix)]
}

// dataFactor reads a prefix followed by bits or bytes, where a lone b is bits and a lone B bytes.
func dataFactor(unit string) float64 {
	lower := strings.ToLower(unit)
	for _, word := range []struct {
		name string
		bits float64
	}{{"bits", 1}, {"bit", 1}, {"bytes", 8}, {"byte", 8}, {"octets", 8}, {"octet", 8}} {
		if prefix, found := strings.CutSuffix(lower, word.name); found {
			return word.bits * prefixFactor(prefix)
		}
	}
	if prefix, found := strings.CutSuffix(unit, "B"); found {
		return 8 * prefixFactor(prefix)
	}
	if prefix, found := strings.CutSuffix(unit, "b"); found {
		return prefixFactor(prefix)
	}
	return 0
}

func sizeFactor(unit string) (float64, error) {
	// Whoever types "mb" is not minding case, and mostly means megabytes.
	switch unit {
	case "mb", "gb", "tb", "kib", "mib", "gib", "k", "K", "M", "G", "T":
		return 0, ErrBitsOrBytes
	}
	return dataFactor(unit), nil
}

func rateFactor(unit string) (float64, error) {
	switch unit {
	case "k", "K", "M", "g", "G", "T":
		return prefixFactor(unit), nil
	case "GE", "GbE", "GigE":
		return 1e9, nil
	}
	shouted := unit == strings.ToUpper(unit)
	if data, period, found := cutLast(unit, "/"); found {
		if len(data) == 2 && data[1] == 'o' { // French for bytes
			data = data[:1] + "octets"
		}
		factor, seconds := dataFactor(data), times[strings.ToLower(period)]
		if factor == 0 || seconds == 0 {
			return 0, nil
		}
		if shouted && strings.HasSuffix(data, "B") {
			return 0, ErrBitsOrBytes // the capital S shows that case was lost
		}
		return factor / seconds, nil
	}
	if shouted {
		unit = strings.ToLower(unit) // MBPS is Mbps in a header of capitals
	}
	if data, found := strings.CutSuffix(unit, "ps"); found {
		return dataFactor(data), nil
	}
	return 0, nil
}
