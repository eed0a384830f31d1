package planner

import (
	"cmp"
	"math"
	"slices"
	"time"
)

// A Shortfall is a stretch in which an element misses a target in some state, even if its schedule is followed.
type Shortfall struct {
	From, Until time.Time // Until is the first day on which it no longer does, or else the horizon
	Awaited     string    // the change whose equipment ends it, if one does
}

// Days is the length of the shortfall.
func (s Shortfall) Days() int { return max(int(s.Until.Sub(s.From).Hours()/24), 1) }

// A yearSpan is a Shortfall in years.
type yearSpan struct {
	from, to float64
	awaited  string
}

// Shortfalls lists them in order, at likely growth: while equipment is on order or an order is late, and where nothing
// can be ordered, up to the horizon.
func (r *Result) Shortfalls() (all []Shortfall) {
	if !r.YearsLeft.Known && r.Today == OK || r.Status == Failed {
		return nil
	}
	d := r.Element.At(r.Point)
	var spans []yearSpan
	if r.Schedule == nil {
		spans = d.spansOver(&r.installed, 0, max(d.Horizon, r.installed.at(math.Inf(1)).from))
	} else {
		spans = r.spansDespiteSchedule(&d)
	}
	slices.SortStableFunc(spans, func(a, b yearSpan) int { return cmp.Compare(a.from, b.from) })
	for _, span := range spans {
		s := Shortfall{r.dayAfter(span.from), r.dayAfter(span.to), span.awaited}
		if n := len(all) - 1; n < 0 || all[n].Until.Before(s.From) {
			all = append(all, s)
		} else if s.Until.After(all[n].Until) {
			all[n].Until, all[n].Awaited = s.Until, s.Awaited
		}
	}
	return all
}

func (r *Result) spansDespiteSchedule(d *Description) (spans []yearSpan) {
	steps, lead := r.Schedule.Steps, d.Budget.LeadTime
	for s := range d.stints(&r.installed) {
		until := s.last.from
		for i := range steps {
			if step := &steps[i]; step.Years >= s.from && step.Added == step.Count { // it does without those on order
				until = min(until, max(step.Years, lead))
			}
		}
		spans = append(spans, d.spansOver(s.first, s.from, until)...)
	}
	for i := range steps {
		before := installation{limits: steps[i].beforeLimits, known: true}
		spans = append(spans, d.spansOver(&before, steps[i].Years, lead)...)
	}
	if by := r.Schedule.SiteBy; !by.IsZero() {
		spans = append(spans, yearSpan{from: yearsBetween(r.AsOf, by), to: d.Horizon})
	}
	return spans
}

// spansOver lists the times at which traffic is past what the installations carry. Within one period, traffic that
// comes back under a limit is taken to stay there.
func (d *Description) spansOver(in *installation, from, to float64) (spans []yearSpan) {
	periods := d.periods()
	for i := periodAt(periods, from); i < len(periods) && periods[i].start < to; i++ {
		p := &periods[i]
		start, end := max(p.start, from), min(endOf(periods, i), to)
		if in = in.at(start); p.absent || !in.known || start >= end {
			continue
		}
		out := d.runsOutIn(p, start, end, &in.limits, 0)
		if out == neverOut {
			continue
		}
		span := yearSpan{from: max(out.years, start), to: end}
		isOver := func(years float64) bool { return in.limits.factor(d.trafficIn(p, years)) < 1 }
		if in.next != nil && in.next.from == end && isOver(end) {
			span.awaited = in.next.change
		}
		for over := span.from; !isOver(span.to) && span.to-over > finestTime; {
			if middle := (over + span.to) / 2; isOver(middle) {
				over = middle
			} else {
				span.to = middle
			}
		}
		spans = append(spans, span)
	}
	return spans
}

// Late reports equipment that cannot arrive before it is needed: an order whose day has passed, or equipment on order
// that comes too late.
func (r *Result) Late() bool {
	if r.Schedule != nil && slices.ContainsFunc(r.Schedule.Steps, func(s Step) bool { return s.Late }) {
		return true
	}
	if r.Status == Failed || r.Today == OK && !r.YearsLeft.Known {
		return false
	}
	return r.YearsLeft.Value < r.Element.At(r.Point).Budget.LeadTime ||
		slices.ContainsFunc(r.Shortfalls(), func(s Shortfall) bool { return s.Awaited != "" })
}
