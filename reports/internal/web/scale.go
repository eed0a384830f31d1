package web

import (
	"math"
	"strconv"
	"time"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/reports/internal/page"
)

// A scale is an axis with the range that it covers, its ticks, and the unit in which they are written.
type scale struct {
	page.Axis
	least, most float64
	unit        units.Unit
	ticks       []tick
}

type tick struct {
	value float64
	text  string
}

// newScale covers the values. One from zero starts there however high they are, as bars must.
func newScale(axis page.Axis, values []float64, fromZero bool) *scale {
	s := &scale{Axis: axis, least: math.Inf(1), most: math.Inf(-1)}
	for _, value := range values {
		if s.shows(value) {
			s.least, s.most = min(s.least, value), max(s.most, value)
		}
	}
	if s.least > s.most {
		s.Log, s.least, s.most = false, 0, 0
	}
	s.unit = units.Fitting(max(s.most, -s.least)/2, s.Unit)
	switch {
	case s.Dates:
		s.tickMonths()
	case s.Log:
		s.tickDecades()
	default:
		s.tickEvenly(fromZero)
	}
	return s
}

// shows reports a value that has a place on the axis.
func (s *scale) shows(value float64) bool { return math.Abs(value) < 1e300 && (!s.Log || value > 0) }

// share is how far along the axis a value is, from 0 to 1.
func (s *scale) share(value float64) float64 {
	if s.Log {
		return (math.Log(value) - math.Log(s.least)) / (math.Log(s.most) - math.Log(s.least))
	}
	return (value - s.least) / (s.most - s.least)
}

func (s *scale) title() string {
	return s.Label + phrase.If(s.unit.Name != "" && s.Unit != units.Share, " ("+s.unit.Name+")")
}

// valueInWords is a value of a series as a tooltip gives it, rounded as the tables round it.
func (s *scale) valueInWords(series *page.Series, value float64) string {
	switch {
	case series.Cell != nil:
		return series.Cell(value).String()
	case s.Unit == units.Share:
		return s.inWords(value, 2)
	case s.Unit == units.Number && math.Abs(value) >= 100: // such as a sum of money
		return s.inWords(math.Round(value), 3)
	}
	return s.inWords(value, 3)
}

func (s *scale) inWords(value float64, digits int) string {
	switch {
	case s.Dates:
		return page.Date(time.Unix(int64(value), 0).UTC()).String()
	case s.unit.Name == "" && math.Abs(value) >= 1000 && math.Abs(value) < 1e15:
		return page.Amount(value)
	case s.Unit == units.Count: // a mean need not be whole
		return units.Digits(value, digits)
	}
	return page.Quantity(value, s.Unit, digits).String()
}

func (s *scale) addTick(value float64) {
	shown := units.Round(value/s.unit.Factor, 9, units.Nearest)
	text := units.Digits(shown, 9)
	if math.Abs(shown) >= 1000 && math.Abs(shown) < 1e12 && shown == math.Trunc(shown) {
		text = page.Amount(shown)
	}
	s.ticks = append(s.ticks, tick{value, text + phrase.If(s.Unit == units.Share, "%")})
}

func (s *scale) tickEvenly(fromZero bool) {
	const mostSteps = 6
	if fromZero || s.most-s.least <= 1e-6*math.Abs(s.most) || s.least < 0.4*s.most {
		s.least, s.most = min(s.least, 0), max(s.most, 0)
	}
	if s.most-s.least < 1e-300 {
		s.most = s.least + s.unit.Factor
	}
	step := roundStep((s.most-s.least)/s.unit.Factor/mostSteps) * s.unit.Factor
	if s.Unit == units.Count {
		step = max(step, 1)
	}
	first, last := math.Floor(s.least/step+1e-9), math.Ceil(s.most/step-1e-9)
	last = max(last, first+1)
	s.least, s.most = first*step, last*step
	for i := first; i <= last; i++ {
		s.addTick(i * step)
	}
}

// roundStep is the least of 1, 2 and 5 times a power of ten that is no less than the given step.
func roundStep(least float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(least)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= least*(1-1e-9) {
			return factor * power
		}
	}
	return 10 * power
}

func (s *scale) tickDecades() {
	const mostSteps = 6
	s.unit = units.Fitting(math.Sqrt(s.least)*math.Sqrt(s.most), s.Unit)
	decade := func(value float64) float64 { return math.Log10(value / s.unit.Factor) }
	first := int(math.Floor(decade(s.least) + 1e-9))
	last := max(int(math.Ceil(decade(s.most)-1e-9)), first+1)
	s.least, s.most = math.Pow10(first)*s.unit.Factor, math.Pow10(last)*s.unit.Factor
	for power := last; power >= first; power -= (last-first-1)/mostSteps + 1 {
		s.addTick(math.Pow10(power) * s.unit.Factor)
	}
}

// tickMonths marks the starts of months, quarters or years.
func (s *scale) tickMonths() {
	const mostTicks, secondsAMonth = 6, 365.25 * 24 * 3600 / 12
	s.most = max(s.most, s.least+secondsAMonth)
	span := (s.most - s.least) / secondsAMonth
	months := 12 * int(max(roundStep(span/12/mostTicks), 1))
	for _, fewer := range []int{6, 3, 1} {
		if span/float64(fewer) < mostTicks {
			months = fewer
		}
	}
	year := time.Unix(int64(s.least), 0).UTC().Year()
	year -= year % max(months/12, 1)
	for day := time.Date(year, 1, 1, 0, 0, 0, 0, time.UTC); float64(day.Unix()) <= s.most; day = day.AddDate(0, months, 0) {
		text := strconv.Itoa(day.Year())
		if months < 12 {
			text = day.Format("Jan 2006")
		}
		if at := float64(day.Unix()); at >= s.least {
			s.ticks = append(s.ticks, tick{at, text})
		}
	}
}
