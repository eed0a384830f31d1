package xlsx

import (
	"math"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/reports/internal/page"
)

// A scale is an axis with the range of its values, and the unit that it is drawn in.
type scale struct {
	page.Axis
	shown       units.Unit
	least, most float64
}

func scalesOf(c *page.Chart) (x, y *scale) {
	x = &scale{Axis: c.X, least: math.Inf(1), most: math.Inf(-1)}
	y = &scale{Axis: c.Y, least: math.Inf(1), most: math.Inf(-1)}
	for _, s := range c.Series {
		x.include(s.X)
		y.include(s.Y)
		y.include(s.High)
	}
	x.chooseUnit()
	y.chooseUnit()
	return x, y
}

func (s *scale) include(values []float64) {
	for _, value := range values {
		if page.IsFinite(value) {
			s.least, s.most = min(s.least, value), max(s.most, value)
		}
	}
}

func (s *scale) chooseUnit() {
	typical := s.most / 2
	if s.Log && s.least > 0 {
		typical = math.Sqrt(s.least * s.most)
	}
	s.shown = units.Fitting(typical, s.Unit)
	if s.Unit == units.Share {
		s.shown = units.Unit{Name: "%", Factor: 1}
	}
}

func (s *scale) title() string {
	if s.shown.Name == "" {
		return s.Label
	}
	return s.Label + " (" + s.shown.Name + ")"
}

func (s *scale) cell(value float64) cell {
	switch {
	case !page.IsFinite(value):
		return cell{}
	case s.Dates:
		return cell{number: serialDay(value), isNumber: true, style: style{format: "yyyy-mm-dd"}}
	}
	value /= s.shown.Factor
	return cell{number: value, isNumber: true, style: style{format: numberFormat(value, s.Unit, 4)}}
}

func (s *scale) axis() excelize.ChartAxis {
	a := excelize.ChartAxis{
		Title: caption(s.title(), 10, false), Font: excelize.Font{Color: mutedInk, Size: 9},
		TickLabelPosition: excelize.ChartTickLabelLow,
	}
	span := s.most - min(s.least, 0)
	switch {
	case s.Unit == units.Share:
		a.NumFmt.CustomNumFmt = percentFormats[min(max(int(math.Ceil(-math.Log10(10*span))), 0), 6)]
	case s.most/s.shown.Factor >= 2000:
		a.NumFmt.CustomNumFmt = decimalFormats[0]
	default:
		a.NumFmt.CustomNumFmt = "General"
	}
	if s.Unit == units.Count && s.most <= 6 {
		a.MajorUnit = 1
	}
	if s.Unit == units.Share && s.most <= 1 && s.most > 0.9 {
		a.Maximum = new(1.0)
	}
	return a
}

func (s *scale) across(categories bool) excelize.ChartAxis {
	a := s.axis()
	switch {
	case categories:
		a.NumFmt, a.MajorUnit = excelize.ChartNumFmt{}, 0
	case s.Dates:
		s.inMonths(&a)
	case s.Log:
		s.inDecades(&a)
	case s.least >= 0 && s.least < 0.3*s.most:
		a.Minimum = new(0.0)
	}
	return a
}

func (s *scale) upright(bars bool) excelize.ChartAxis {
	a := s.axis()
	a.MajorGridLines = true
	switch {
	case s.Log && s.least > 0:
		s.inDecades(&a)
	case s.least >= 0 && (bars || s.least < 0.7*s.most):
		a.Minimum = new(0.0)
	case s.least > 0 && s.Unit != units.Count:
		a.Minimum = new(units.Round(0.95*s.least/s.shown.Factor, 1, units.Down))
	}
	return a
}

func (s *scale) inDecades(a *excelize.ChartAxis) {
	lowest := math.Floor(math.Log10(s.least / s.shown.Factor))
	a.LogBase, a.MajorUnit, a.Minimum, a.NumFmt.CustomNumFmt = 10, 0, new(math.Pow(10, lowest)), "General"
	if s.Unit == units.Share {
		a.NumFmt.CustomNumFmt = percentFormats[min(max(-2-int(lowest), 0), 6)]
	}
}

// inMonths puts the ticks at the starts of quarters or years. They can only be a fixed number of days apart, so they
// start on the 5th, from where the unequal months never push one back into the month before.
func (s *scale) inMonths(a *excelize.ChartAxis) {
	const daysAMonth = 365.25 / 12
	first, last := serialDay(s.least), serialDay(s.most)
	months := 3
	for (last-first)/daysAMonth > 9*float64(months) {
		months *= 2
	}
	year, month, _ := time.Unix(int64(s.least), 0).UTC().AddDate(0, 0, -4).Date()
	month -= (month - 1) % time.Month(months)
	start := serialDay(float64(time.Date(year, month, 5, 0, 0, 0, 0, time.UTC).Unix()))
	step := daysAMonth * float64(months)
	a.Minimum, a.Maximum, a.MajorUnit = &start, new(start+step*math.Ceil((last-start)/step)), step
	a.NumFmt.CustomNumFmt = "mmm yyyy"
}
