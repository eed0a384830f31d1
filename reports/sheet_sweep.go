package reports

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"unique"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/distinct"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/grid"
)

// What a sweep's sheet shows; a larger sweep is thinned evenly.
const (
	mostChartPoints = 200
	mostChartLines  = 8
	mostTableRows   = 40
	mostGridColumns = 12
)

// A sweepMark is what is watched for changes along a sweep.
type sweepMark struct {
	follows bool // the point before is its neighbour
	status  planner.Status
	limit   unique.Handle[string]
}

func sweepMarkOf(r *result) sweepMark {
	if len(r.Swept) == 0 {
		return sweepMark{}
	}
	return sweepMark{r.Point%r.Element.Sweeps[len(r.Swept)-1].Len() > 0, r.Status, unique.Make(bindingInWords(r))}
}

func (m sweepMark) changeFrom(before sweepMark) string {
	var changed []string
	if m.follows && m.status != before.status {
		changed = append(changed, "verdict")
	}
	if m.follows && m.limit != before.limit && m.limit.Value() != "" && before.limit.Value() != "" {
		changed = append(changed, "binding target")
	}
	return strings.Join(changed, " and ")
}

// sweptRates are drawn where there is no unknown.
var sweptRates = [...]guarantees.Metric{guarantees.FlowThroughput, guarantees.RateOverTime, guarantees.RateOverJobs}

// A sweepPoint holds the unknown's value or else the sweptRates, with NaN for what it lacks.
type sweepPoint struct {
	sweepMark
	values [len(sweptRates)]float64
}

func orNaN(o planner.Optional) float64 {
	if !o.Known {
		return math.NaN()
	}
	return o.Value
}

func sweepPointOf(r *result) sweepPoint {
	p := sweepPoint{sweepMark: sweepMarkOf(r)}
	for i, m := range sweptRates {
		p.values[i] = orNaN(known(r.Current.Get(m)))
	}
	if r.Unknown != "" {
		p.values = [...]float64{orNaN(plannedValue(r)), math.NaN(), math.NaN()}
	}
	return p
}

// thinned picks at most the given number of indexes below n, evenly and with both ends.
func thinned(n int64, most int) []int64 {
	picks := make([]int64, min(n, int64(most)))
	for i := 1; i < len(picks); i++ {
		picks[i] = int64(i) * (n - 1) / int64(len(picks)-1)
	}
	return picks
}

// A sweepView is a sweep of one key, or of two: a line for each value of the first.
type sweepView struct {
	points       []sweepPoint
	along, among *planner.Sweep
	unknown      planner.Unknown
	y            planner.Axis
}

func (v *sweepView) line(i int64) []sweepPoint { return v.points[i*v.along.Len():][:v.along.Len()] }

func valueInWords(s *planner.Sweep, i int64) string {
	return units.FormatDigits(s.At(i), units.Dimension(s.Key.Unit), 4)
}

func (v *sweepView) cell(p *sweepPoint) grid.Cell {
	value, unit := p.values[0], units.Dimension(v.y.Unit)
	if math.IsNaN(value) {
		return grid.Cell{Text: "–", Style: grid.Style{Role: grid.Body, Right: true}}
	} else if v.unknown != "" && unit != units.Count {
		value = units.Round(value, 4, safeSide(v.unknown))
	}
	return grid.Quantity(value, unit, 4)
}

func extreme(u planner.Unknown) string {
	switch {
	case u.Least():
		return "least"
	case u == planner.ForRadius || u == planner.ForMaxFlows:
		return "largest"
	}
	return "most"
}

func (p *page) sweep(d *digest, points []sweepPoint) {
	e := d.element
	v := &sweepView{points: points, along: &e.Sweeps[len(e.Sweeps)-1], unknown: new(e.At(0)).Unknown(), y: planner.Axis{Label: sweptRates[0].String(), Unit: string(units.Rate)}}
	if f := unknownFields[v.unknown]; f != nil {
		v.y = planner.Axis{Label: extreme(v.unknown) + " " + f.Label, Unit: f.Unit}
	}
	p.banner(d.status, "A sweep of "+d.span()+".")
	if len(e.Sweeps) == 1 {
		p.sweepTable(v)
		p.charts(v.chart())
		return
	}
	v.among = &e.Sweeps[0]
	p.sweepGrid(v)
}

func (p *page) sweepTable(v *sweepView) {
	n, key := v.along.Len(), &v.along.Key
	rows := thinned(n, mostTableRows)
	for i := int64(1); i < n && len(rows) < 2*mostTableRows; i++ {
		if v.points[i].changeFrom(v.points[i-1].sweepMark) != "" {
			rows = distinct.Append(rows, i)
		}
	}
	if slices.Sort(rows); int64(len(rows)) < n {
		p.prose(fmt.Sprintf("the table shows %d of the points; Results has all", len(rows)))
	}
	p.Widths = []float64{20, 16, 28, 14, 17, 2, grid.ChartWidth}
	headers := []string{grid.Labelled(key.Label, units.Dimension(key.Unit)), grid.Labelled(v.y.Label, units.Dimension(v.y.Unit)), "<limited by", "<verdict", "<change"}
	if v.unknown == "" {
		headers[2] = grid.Labelled(sweptRates[1].String(), units.Rate)
	}
	p.table(headers...)
	p.RightAlign(0)
	for _, i := range rows {
		point := &v.points[i]
		change := grid.Text(point.changeFrom(v.points[max(i-1, 0)].sweepMark)).As(grid.Wrapped)
		change.Bold = true
		third := grid.Text(point.limit.Value()).As(grid.Wrapped)
		if v.unknown == "" {
			third = grid.Quantity(point.values[1], units.Rate, 4)
		}
		p.Add(grid.Given(v.along.At(i), units.Dimension(key.Unit), 4), v.cell(point), third, verdictCell(point.status), change)
	}
}

func (p *page) sweepGrid(v *sweepView) {
	rows, columns := thinned(v.along.Len(), mostTableRows), thinned(v.among.Len(), mostGridColumns)
	p.Widths = append([]float64{26}, slices.Repeat([]float64{13}, max(len(columns), pageColumns-1))...)
	p.prose(fmt.Sprintf("the grid gives the %s for each %s (down) and %s (across). Colour is the verdict: green ok, amber short, red overloaded, purple infeasible, blue unbounded. "+
		"Bold marks a change of binding target from the cell above", grid.Labelled(v.y.Label, units.Dimension(v.y.Unit)), v.along.Key.Label, v.among.Key.Label))
	if len(rows)*len(columns) < len(v.points) {
		p.prose(fmt.Sprintf("it shows %d of the points; Results has all", len(rows)*len(columns)))
	}
	p.Add()
	for _, c := range v.chart() {
		p.Chart(c, 0, p.Next())
		for range grid.ChartRows {
			p.Add()
		}
	}
	headers := []string{grid.Labelled(v.along.Key.Label, units.Dimension(v.along.Key.Unit))}
	for _, c := range columns {
		headers = append(headers, valueInWords(v.among, c))
	}
	p.Headers(headers...)
	p.RightAlign(0)
	for k, i := range rows {
		row := []grid.Cell{grid.Given(v.along.At(i), units.Dimension(v.along.Key.Unit), 4)}
		for _, c := range columns {
			point, above := &v.line(c)[i], &v.line(c)[rows[max(k-1, 0)]]
			cell := v.cell(point).Filled(verdictColours[point.status])
			cell.Bold = strings.Contains(point.changeFrom(above.sweepMark), "binding")
			row = append(row, cell)
		}
		p.Add(row...)
	}
}

// chart returns the sweep's lines with the changes marked, or nothing if no point has a value.
func (v *sweepView) chart() []planner.Curve {
	key := &v.along.Key
	c := planner.Curve{Title: capitalised(v.y.Label) + " against " + key.Label, X: planner.Axis{Label: key.Label, Unit: key.Unit}, Y: v.y}
	picks := thinned(v.along.Len(), mostChartPoints)
	slices.SortStableFunc(picks, func(a, b int64) int { return cmp.Compare(v.along.At(a), v.along.At(b)) })
	xs := make([]float64, len(picks))
	for k, i := range picks {
		xs[k] = v.along.At(i)
	}
	marks := []planner.Series{{Name: "verdict changes", Style: planner.Mark}, {Name: "binding target changes", Style: planner.Mark}}
	add := func(name string, line []sweepPoint, value int) {
		s := planner.Series{Name: name, X: xs}
		for k, i := range picks {
			s.Y = append(s.Y, line[i].values[value])
			here := line[i].sweepMark
			here.follows = k > 0 && value == 0 && !math.IsNaN(s.Y[k])
			for m, word := range []string{"verdict", "binding"} {
				if strings.Contains(here.changeFrom(line[picks[max(k-1, 0)]].sweepMark), word) {
					marks[m].X, marks[m].Y = append(marks[m].X, xs[k]), append(marks[m].Y, s.Y[k])
				}
			}
		}
		if slices.ContainsFunc(s.Y, func(y float64) bool { return !math.IsNaN(y) }) {
			c.Series = append(c.Series, s)
		}
	}
	switch {
	case v.among != nil:
		c.Title += ", by " + v.among.Key.Label
		for _, i := range thinned(v.among.Len(), mostChartLines) {
			add(valueInWords(v.among, i), v.line(i), 0)
		}
	case v.unknown != "":
		add(v.y.Label, v.points, 0)
	default:
		c.Title, c.Y.Label = "Rates against "+key.Label, "rate"
		for i, m := range sweptRates {
			add(m.String(), v.points, i)
		}
	}
	if len(c.Series) == 0 || len(xs) < 2 {
		return nil
	}
	c.Series = append(c.Series, slices.DeleteFunc(marks, func(s planner.Series) bool { return len(s.X) == 0 })...)
	c.X.Log = v.along.Log && xs[len(xs)-1] >= 10*xs[0]
	c.Y.Log = c.X.Log && spansDecades(c.Series)
	return []planner.Curve{c}
}

func spansDecades(series []planner.Series) bool {
	least, most := math.Inf(1), 0.0
	for _, s := range series {
		for _, y := range s.Y {
			if y > 0 {
				least, most = min(least, y), max(most, y)
			}
		}
	}
	return most > 30*least
}
