package reports

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
)

// An answer is the unknown today and in the plan, rounded so that the plan still meets its targets.
type answer struct {
	unknown    planner.Unknown
	unit       units.Dimension
	has, needs planner.Optional
	digits     int
}

var unknownFields = func() map[planner.Unknown]*planner.Field {
	fields := map[planner.Unknown]*planner.Field{}
	for _, u := range append(planner.Link.Unknowns(), planner.Cell.Unknowns()...) {
		fields[u], _ = planner.FieldNamed(u.Key())
	}
	return fields
}()

// answerField is the field that stands for a result: its unknown, or the capacity if it has none.
func answerField(u planner.Unknown) *planner.Field {
	return unknownFields[cmp.Or(u, planner.ForCapacity)]
}

func safeSide(u planner.Unknown) units.Direction {
	if u.Least() {
		return units.Up
	}
	return units.Down
}

// plannedValue is the unknown's value in the plan.
func plannedValue(r *result) planner.Optional {
	if f := unknownFields[r.Unknown]; f != nil {
		return known(f.Get(&r.Plan))
	}
	return planner.Optional{}
}

func answerOf(r *result) answer {
	f := answerField(r.Unknown)
	a := answer{unknown: r.Unknown, unit: units.Dimension(f.Unit), has: known(f.Get(&r.Current)), needs: plannedValue(r), digits: 3}
	if a.unit == units.Count {
		return a
	}
	// More digits are shown where three would put the two figures in the wrong order.
	has, needs := a.has.Value, a.needs.Value
	for ; ; a.digits++ {
		a.has.Value, a.needs.Value = units.Round(has, a.digits+1, units.Nearest), units.Round(needs, a.digits, safeSide(r.Unknown))
		if !a.has.Known || !a.needs.Known || a.digits == 9 || a.enough(has, needs) == a.enough(a.has.Value, a.needs.Value) {
			return a
		}
	}
}

func (a *answer) enough(has, needs float64) bool {
	return float64(safeSide(a.unknown))*(has-needs) >= -1e-9*needs
}

func (a *answer) show(value float64) string { return units.FormatDigits(value, a.unit, a.digits+1) }

// today is the remark "(has 100)", without the unit if the plan's is the same.
func (a *answer) today(verb string) string {
	if !a.has.Known {
		return ""
	}
	has := a.show(a.has.Value)
	if number, unit, _ := strings.Cut(has, " "); strings.HasSuffix(a.show(a.needs.Value), " "+unit) {
		has = number
	}
	return " (" + verb + " " + has + ")"
}

func plural(count float64, noun string) string {
	if count != 1 {
		noun += "s"
	}
	return grouped(int64(count)) + " " + noun
}

func grouped(n int64) string { return page.Amount(float64(n)) }

// headline answers the question, to follow the element's name: "needs 103 Mbit/s (has 100); limited by rate over jobs".
func headline(r *result) string {
	switch {
	case r.Status == planner.Failed:
		return "cannot be planned"
	case r.Unknown == "":
		return evaluation(r)
	case !r.Plan.Exists() && r.Status == planner.Unbounded:
		return "meets its targets at any " + unknownFields[r.Unknown].Label
	case !r.Plan.Exists():
		return "cannot meet its targets at any " + unknownFields[r.Unknown].Label
	}
	text := planInWords(r)
	if binding := bindingInWords(r); binding != "" {
		text += "; limited by " + binding
	}
	if r.High > 0 {
		text += " (simulated)"
	} else if r.Plan.Fitted != 0 {
		text += " (fitted)"
	}
	return text
}

func evaluation(r *result) string {
	s := &r.Current
	text := "on " + units.Format(s.System.Capacity, units.Rate)
	if load, found := s.Get(guarantees.Load); found {
		text = "runs at " + units.Format(load, units.Share) + " of " + units.Format(s.System.Capacity, units.Rate)
	}
	if rate, found := s.Get(guarantees.FlowThroughput); found {
		text += "; flows get " + units.Format(rate, units.Rate)
	}
	if s.Simulated.Has(guarantees.FlowThroughput) {
		text += " (simulated)"
	}
	return text
}

func planInWords(r *result) string {
	a, plan := answerOf(r), &r.Plan.Description
	needs, ahead := a.show(a.needs.Value), ""
	if plan.Growth != 0 && plan.Horizon > 0 {
		ahead = " in " + units.Format(plan.Horizon, units.Years)
	}
	switch r.Unknown {
	case planner.ForTraffic:
		return "can carry " + needs + a.today("carries")
	case planner.ForUsers:
		ratio, _ := r.Plan.Value("contention_ratio")
		return "fits " + plural(a.needs.Value, "user") + ahead + a.today("has") + ", a contention ratio of " + units.Digits(ratio, 3)
	case planner.ForMaxFlows:
		if !a.needs.Known {
			return "needs no admission limit" + ahead + a.today("has")
		} else if r.Limits != nil && r.Limits.Largest == 0 {
			return "needs an admission limit of " + needs + " or more" + ahead + a.today("has")
		}
		return "can admit " + plural(a.needs.Value, "flow") + " at once" + ahead + a.today("admits")
	case planner.ForCapacityAndLimit:
		return "needs " + needs + ahead + a.today("has") + " with a limit of " + plural(float64(plan.MaxFlows), "flow")
	case planner.ForWeights:
		return "needs " + needs + ahead + a.today("has") + " with the best weights"
	case planner.ForRadius:
		text := "can reach " + needs + ahead + a.today("reaches")
		if sites, found := r.Plan.Value("sites"); found {
			text += ", which takes " + plural(sites, "site")
		}
		return text
	case planner.ForPeakRate:
		return "needs a peak rate of " + needs + ahead + a.today("has")
	case planner.ForCarriers:
		return "needs " + plural(a.needs.Value, "carrier") + ahead + a.today("has")
	}
	return "needs " + needs + ahead + a.today("has")
}

func bindingInWords(r *result) string {
	names := make([]string, len(r.Binding))
	for i, g := range r.Binding {
		names[i] = g.String()
	}
	return units.List(names, "and")
}

func orderInWords(o *planner.Order) string {
	return portsOrCarriers(o.Added, o.Count, o.Rate, o.MaxFlows)
}

// period says how long something lasts, rounded down.
func period(years float64) string {
	switch {
	case years < 2.0/12:
		return plural(math.Floor(365*years), "day")
	case years < 1:
		return plural(math.Floor(12*years), "month")
	}
	return units.Format(units.Round(years, 2, units.Down), units.Years)
}

// outlook says how long today's capacity lasts and what to order.
func outlook(r *result) string {
	var parts []string
	if h := r.Headroom; h.Known && h.Value > 0 {
		text := "traffic can grow " + units.Format(units.Round(h.Value, 2, units.Down), units.Share)
		if h.Value >= 9 {
			text = "traffic can grow " + page.Amount(units.Round(1+h.Value, 2, units.Down)) + "-fold"
		}
		if r.YearsLeft.Known {
			text += ", which takes " + period(r.YearsLeft.Value)
		}
		parts = append(parts, text)
	}
	if orderIsDue(r) {
		parts = append(parts, "order "+orderInWords(r.Order)+" at a cost of "+page.Amount(r.Order.AddedCost))
	}
	return strings.Join(parts, "; ")
}

// remarks add to the headline what only some questions have.
func remarks(r *result) (lines []string) {
	a := answerOf(r)
	if l := r.Limits; l != nil && l.Largest > l.Smallest {
		lines = append(lines, fmt.Sprintf("any limit from %d to %d meets the targets", l.Smallest, l.Largest))
	} else if l != nil && l.Largest == 0 {
		lines = append(lines, fmt.Sprintf("any limit from %d up meets the targets", l.Smallest))
	}
	if r.High > 0 {
		low, high := units.Apart(r.Low, r.High, a.unit)
		lines = append(lines, "the answer lies between "+low+" and "+high+" with 95% confidence; the plan takes the safe end")
	}
	if w := r.Weights; w != nil {
		var weights []string
		for k, class := range r.Plan.System.Classes {
			weights = append(weights, fmt.Sprint(class.Name, " ", w.Whole[k]))
		}
		up := func(capacity float64) string { return units.Format(units.Round(capacity, 3, units.Up), units.Rate) }
		lines = append(lines,
			"the best weights save "+units.FormatDigits(saving(r), units.Share, 2)+" over equal ones, which need "+up(w.EqualCapacity),
			"the whole weights "+units.List(weights, "and")+" need "+up(w.WholeCapacity))
	}
	if m := r.Element.Measured; m != nil && m.ThroughputRatio.Known {
		lines = append(lines, "measured user throughput is "+units.Digits(m.ThroughputRatio.Value, 3)+" times the model's, at the median")
	}
	return lines
}

// pointInWords names a point of a sweep: "traffic 10 Mbit/s, admission limit 2".
func pointInWords(r *result) string {
	parts := make([]string, len(r.Swept))
	for i, value := range r.Swept {
		k := &r.Element.Sweeps[i].Key
		parts[i] = k.Label + " " + units.FormatDigits(value, units.Dimension(k.Unit), 5)
	}
	return strings.Join(parts, ", ")
}

func capitalised(text string) string {
	if text == "" || text[0] < 'a' || text[0] > 'z' {
		return text
	}
	return strings.ToUpper(text[:1]) + text[1:]
}
