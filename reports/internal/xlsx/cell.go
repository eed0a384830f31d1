package xlsx

import (
	"math"
	"strings"

	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/reports/internal/page"
)

// A cell is text or a number as a sheet holds it, with its look. The zero value is not written.
type cell struct {
	text     string
	number   float64
	isNumber bool
	formula  string // of which number is the value
	style
}

// newCell turns a table's cell into a sheet's, in the workbook's units.
func newCell(c *page.Cell, role role) cell {
	out := cell{number: c.Value, isNumber: c.IsFigure(), style: style{role: role, tone: c.Tone, bold: c.Strong}}
	switch c.Kind {
	case page.IsText:
		out.text = labelled(c.Text, c.Unit)
	case page.IsQuantity:
		out.number /= shownIn(c.Unit).Factor
		out.format = numberFormat(out.number, c.Unit, int(c.Digits))
	case page.IsChange:
		out.format = "+0.0%;-0.0%;0.0%"
	case page.IsYears:
		out.format = decimalFormats[1]
	case page.IsMoney:
		out.format = decimalFormats[0]
		if math.Abs(c.Value-math.Round(c.Value)) >= 0.005 {
			out.format = decimalFormats[2]
		}
	case page.IsDate:
		out.number, out.format = serialDay(c.Value), "yyyy-mm-dd"
	case page.IsNumber:
		out.format = "General"
	}
	return out
}

// serialDay is a time in seconds since 1970 as a spreadsheet counts it.
func serialDay(seconds float64) float64 {
	const daysTo1970, secondsADay = 25569, 86400
	return daysTo1970 + seconds/secondsADay
}

// shownIn returns the unit that a workbook has for a dimension. Shares stay fractions, formatted as percentages.
func shownIn(d units.Dimension) units.Unit {
	if d == units.Share || d == units.Number {
		return units.Unit{Factor: 1}
	}
	return units.Usual(d)
}

// labelled adds a dimension's unit to a label.
func labelled(label string, d units.Dimension) string {
	if unit := shownIn(d).Name; unit != "" {
		return label + " (" + unit + ")"
	}
	return label
}

const mostDecimals = 10

var decimalFormats, percentFormats = formats("#,##0", ""), formats("#,##0", "%")

func formats(whole, suffix string) (all [mostDecimals + 1]string) {
	for decimals := range all {
		all[decimals] = strings.TrimSuffix(whole+"."+strings.Repeat("0", decimals), ".") + suffix
	}
	return all
}

// numberFormat shows a value to at least the given significant digits.
func numberFormat(value float64, d units.Dimension, digits int) string {
	size, all := math.Abs(value), &decimalFormats
	if d == units.Share {
		size, all = 100*size, &percentFormats
	}
	switch {
	case size == 0 || size < 1e12 && (d == units.Count || d == units.Number && size == math.Trunc(size)):
		return all[0]
	case size < 1e-4 || size >= 1e12:
		return "0.00E+00"
	}
	decimals, roundsUp := digits-1, 1-0.5*math.Pow10(-digits)
	for limit := 10.0; size >= limit*roundsUp; limit *= 10 {
		decimals--
	}
	for limit := 1.0; size < limit*roundsUp; limit /= 10 {
		decimals++
	}
	if d == units.Share && size > 99.9 && size < 100*(1-1e-12) { // 99.99% is not 100%
		decimals = max(decimals, int(math.Ceil(-math.Log10(100-size)-1e-3)))
	}
	return all[min(max(decimals, 0), mostDecimals)]
}
