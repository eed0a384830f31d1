package planner

import (
	"math"
	"slices"
	"time"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
)

// CalendarYear is the unit of an axis of dates, on which 2027.5 is the middle of 2027.
const CalendarYear = "calendar year"

func calendarYear(t time.Time) float64 {
	start := time.Date(t.Year(), 1, 1, 0, 0, 0, 0, t.Location())
	return float64(t.Year()) + float64(t.Sub(start))/float64(start.AddDate(1, 0, 0).Sub(start))
}

// growth draws the measured history, the forecast with its range, and over them what the equipment carries.
func (x *explorer) growth() {
	r := x.result
	d := r.Element.At(r.Point)
	var history []Level
	if m := r.Element.Measured; m != nil {
		history = m.History
	}
	today := d.trafficAt(0)
	idle := today.Normal+today.Failed == 0 && (d.timeline == nil || d.idle())
	if !d.changes() && len(history) == 0 || idle || r.installed.at(d.Horizon).capacity == 0 && r.Schedule == nil {
		return
	}
	c := Curve{
		Title: "Traffic growth, and where today's capacity runs out",
		X:     axis("time from now", units.Years), Y: axis("traffic", units.Rate),
	}
	end := math.Ceil(max(d.Horizon, min(1.2*r.YearsLeft.Value, 15), 2))
	if r.Schedule != nil && len(r.Schedule.Steps) > 0 {
		c.Title, end = "Traffic, and the upgrades that keep ahead of it", max(d.Horizon, d.Budget.LeadTime+0.25)
	}
	years := d.timesToDraw(end)
	if len(years) == 0 {
		return
	}
	c.trace("traffic", years, func(year float64) Optional { return known(d.trafficAt(year).Normal) })
	if d.hasFailure() || d.trafficAt(d.Horizon).Failure.Name != "" {
		c.trace("in the worst failure", years, func(year float64) Optional { return known(d.trafficAt(year).Failed) })
	}
	if spread := d.fittedSpread(); spread > 0 {
		c.add(rangeEdge("80% range", &d, years, -spread))
		c.add(rangeEdge("80% range", &d, years, spread))
	} else if r.HighSchedule != r.Schedule {
		c.add(highGrowth(&d, years))
	}
	x.drawLimits(&c, &d, end)
	if d.Horizon > 0 && !d.absentAt(d.Horizon) {
		c.mark("horizon", d.Horizon, d.trafficAt(d.Horizon).Normal)
	}
	if len(history) > 0 || r.Schedule != nil || !d.AsOf.IsZero() {
		c.date(r.AsOf, history)
	}
	x.keep(c)
}

// timesToDraw has a time on each side of every change, so that a step is drawn upright, and none out of service.
func (d *Description) timesToDraw(end float64) []float64 {
	years := spaced(0, end, 49)
	for _, p := range d.periods()[1:] {
		if p.start <= end {
			years = append(years, p.start-1e-6, p.start)
		}
	}
	slices.Sort(years)
	return slices.DeleteFunc(slices.Compact(years), d.absentAt)
}

func rangeEdge(name string, d *Description, years []float64, spread float64) Series {
	edge := Series{Name: name, Style: Edge}
	for _, year := range years {
		edge.X = append(edge.X, year)
		edge.Y = append(edge.Y, d.trafficAt(year).Normal*math.Exp(spread*math.Sqrt(year)))
	}
	return edge
}

// highGrowth is the traffic that the high schedule is for, where the rate is typed in.
func highGrowth(d *Description, years []float64) Series {
	line := Series{Name: "high growth" + phrase.If(d.hasFailure(), ", in that failure"), Style: Reference}
	for _, year := range years {
		b := d.trafficAt(year)
		line.X = append(line.X, year)
		line.Y = append(line.Y, max(b.Normal, b.Failed)*math.Exp(typedSpread*math.Sqrt(year)))
	}
	return line
}

// drawLimits adds the most that today's equipment carries, which steps up as each upgrade comes into service.
func (x *explorer) drawLimits(c *Curve, d *Description, end float64) {
	r := x.result
	var steps []Step
	if r.Schedule != nil {
		steps = r.Schedule.Steps
	}
	draw := func(suffix string, of func(trafficLimits) limit) {
		line := Series{Name: "most that today's capacity serves" + suffix, Style: Reference}
		if len(steps) > 0 {
			line = Series{Name: "most that the equipment serves" + suffix}
		}
		times := d.timesToDraw(end)
		from, most, ordered := times[0], of(r.installed.limits).traffic, r.installed.next
		extend := func(to float64) {
			if most > 0 && !math.IsInf(most, 1) {
				line.X, line.Y = append(line.X, from, to), append(line.Y, most, most)
			}
		}
		stepTo := func(years float64, limits trafficLimits) {
			years = max(years, from)
			extend(years)
			from, most = years, of(limits).traffic
		}
		arrivals := func(until float64, bought int) {
			for ; ordered != nil && ordered.from <= until; ordered = ordered.next {
				if bought == 0 || ordered.from > steps[bought-1].Years && ordered.capacity < r.installed.at(justBefore(ordered.from)).capacity {
					stepTo(ordered.from, ordered.limits)
				}
			}
		}
		for i := range steps {
			inService := min(max(steps[i].Years, d.Budget.LeadTime), end) // a late order arrives after it is needed
			arrivals(inService, i)
			stepTo(inService, steps[i].limits)
		}
		arrivals(end, len(steps))
		extend(max(times[len(times)-1], from))
		c.add(line)
	}
	twoLimits := d.peak().Failure.Name != "" && d.hasFailureTargets()
	// A limit that decides no step would only be crossed by the traffic that it does not apply to.
	if !twoLimits || len(steps) == 0 || slices.ContainsFunc(steps, func(s Step) bool { return s.out.state != rerouted }) {
		draw("", trafficLimits.onNormalTraffic)
	}
	if twoLimits {
		draw(" in a failure", func(l trafficLimits) limit { return l.failed })
	}
}

// date moves a curve of years from today on to the calendar, and adds what was measured before.
func (c *Curve) date(today time.Time, history []Level) {
	c.X = Axis{Label: "year", Unit: CalendarYear}
	origin := calendarYear(today)
	for _, s := range c.Series {
		for i := range s.X {
			s.X[i] += origin
		}
	}
	measured := Series{Name: "measured, by week", Style: Measured}
	for _, week := range history {
		measured.X, measured.Y = append(measured.X, calendarYear(week.Time)), append(measured.Y, week.Traffic)
	}
	c.add(measured)
}
