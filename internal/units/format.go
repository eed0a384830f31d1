package units

import (
	"math"
	"strconv"
	"strings"
)

// A Unit is one that values are shown in.
type Unit struct {
	Name   string
	Factor float64 // base units in one of these
}

// ladders list the units for reading, smallest first.
var ladders = map[Dimension][]Unit{
	Share:     {{"%", 0.01}},
	Rate:      {{"bit/s", 1}, {"kbit/s", 1e3}, {"Mbit/s", 1e6}, {"Gbit/s", 1e9}, {"Tbit/s", 1e12}},
	Size:      {{"B", 8}, {"kB", 8e3}, {"MB", 8e6}, {"GB", 8e9}, {"TB", 8e12}},
	Time:      {{"µs", 1e-6}, {"ms", 1e-3}, {"s", 1}},
	Years:     {{"years", 1}},
	Distance:  {{"m", 1}, {"km", 1e3}},
	Area:      {{"km²", 1e6}},
	Density:   {{"kbit/s/km²", 1e-3}, {"Mbit/s/km²", 1}, {"Gbit/s/km²", 1e3}},
	Bandwidth: {{"kHz", 1e3}, {"MHz", 1e6}},
	Frequency: {{"/s", 1}},
}

// Fitting returns the unit in which the value reads best.
func Fitting(value float64, d Dimension) Unit {
	best := Unit{"", 1}
	for i, unit := range ladders[d] {
		if i == 0 || math.Abs(value) >= unit.Factor {
			best = unit
		}
	}
	return best
}

// Usual returns the unit for a column of values of any size.
func Usual(d Dimension) Unit {
	if d == Rate || d == Bandwidth {
		return Fitting(1e6, d)
	}
	if d == Size {
		return Fitting(8e6, d)
	}
	return Fitting(1, d)
}

// A Direction says which way to round.
type Direction int

// The directions.
const (
	Down Direction = iota - 1
	Nearest
	Up
)

// Round keeps the given significant digits of a value. A value within 2e-12 of a round one counts as that.
func Round(value float64, digits int, direction Direction) float64 {
	var buffer [32]byte
	text := strconv.AppendFloat(buffer[:0], value, 'e', digits-1, 64)
	nearest, _ := strconv.ParseFloat(string(text), 64)
	if float64(direction)*(value-nearest) <= 2e-12*math.Abs(value) {
		return nearest
	}
	lastDigit := math.Pow(10, math.Floor(math.Log10(math.Abs(value)))-float64(digits-1))
	return Round(nearest+float64(direction)*lastDigit, digits, Nearest)
}

// NearestRound keeps about eight digits, much faster than Round.
func NearestRound(x float64) float64 {
	_, exponent := math.Frexp(x)
	drop := int(float64(exponent)*math.Ln2/math.Ln10) - 8
	if drop >= 0 {
		return math.Round(x/math.Pow10(drop)) * math.Pow10(drop)
	}
	return math.Round(x*math.Pow10(-drop)) / math.Pow10(-drop)
}

// Digits writes a value to at most the given significant digits, without an exponent unless it is extreme.
func Digits(value float64, digits int) string {
	value = Round(value, digits, Nearest)
	if size := math.Abs(value); size != 0 && (size < 1e-5 || size >= 1e12) {
		return strconv.FormatFloat(value, 'g', -1, 64)
	}
	return strconv.FormatFloat(value, 'f', -1, 64)
}

// Format writes a value to three digits in a fitting unit: "103 Mbit/s". Counts are written whole.
func Format(value float64, d Dimension) string { return FormatDigits(value, d, 3) }

// FormatDigits is Format with a choice of digits.
func FormatDigits(value float64, d Dimension, digits int) string {
	if d == Count {
		digits = 15
	}
	unit := Fitting(Round(value, digits, Nearest), d)
	number := Digits(value/unit.Factor, digits)
	switch {
	case unit.Name == "" || d == Share || d == Frequency:
		return number + unit.Name
	case d == Years && number == "1":
		return "1 year"
	}
	return number + " " + unit.Name
}

// Apart writes two values with enough digits to tell them apart.
func Apart(a, b float64, d Dimension) (string, string) {
	for digits := 3; ; digits++ {
		if first, second := FormatDigits(a, d, digits), FormatDigits(b, d, digits); first != second || digits == 10 {
			return first, second
		}
	}
}

// List joins words as a sentence does: "a, b and c".
func List(words []string, conjunction string) string {
	if last := len(words) - 1; last > 0 {
		return strings.Join(words[:last], ", ") + " " + conjunction + " " + words[last]
	}
	return strings.Join(words, "")
}
