package reports

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/phrase"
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
	case !r.Plan.Exists() && r.Status == planner.OK && r.Element.Route != nil:
		return "carries nothing, normally or in any failure"
	case !r.Plan.Exists() && r.Status == planner.Unbounded:
		return "meets its targets at any " + unknownFields[r.Unknown].Label + methodsInWords(r, false, false)
	case !r.Plan.Exists():
		return "cannot meet its targets at any " + unknownFields[r.Unknown].Label + methodsInWords(r, false, false)
	}
	text := planInWords(r)
	if binding := bindingInWords(r); binding != "" {
		text += "; limited by " + binding
	}
	if failure := r.PlanFailure; failure.Name != "" {
		text += " " + during(failure.Name, failure.Kind)
	}
	return text + methodsInWords(r, r.High > 0, r.Plan.Fitted != 0)
}

// methodsInWords names what makes an answer other than exact, as in " (tcp, simulated)".
func methodsInWords(r *result, simulated, fitted bool) string {
	var names []string
	if m := r.Method(); !slices.Contains([]guarantees.Method{guarantees.Exact, guarantees.Fitted, guarantees.Simulated}, m) {
		names = append(names, m.String())
	}
	switch {
	case r.Unconfirmed:
		names = append(names, "not confirmed")
	case simulated:
		names = append(names, guarantees.Simulated.String())
	case fitted:
		names = append(names, guarantees.Fitted.String())
	}
	return phrase.If(len(names) > 0, " ("+strings.Join(names, ", ")+")")
}

// calibratedRange says how far a calibrated cell's answer moves over the range of its fit. It is empty for others.
func calibratedRange(r *result) string {
	fit := r.Calibration
	if fit == nil {
		return ""
	}
	factors := units.Digits(fit.Low, 2) + " to " + units.Digits(fit.High, 2)
	text := "80% of the samples are " + factors + " times the fit"
	a := answerOf(r)
	show := func(value float64) string { return units.Format(value, a.unit) }
	switch label := answerField(r.Unknown).Label; {
	case fit.PlanLow.Known && fit.PlanLow == fit.PlanHigh:
		text += ", which does not change the " + label
	case fit.PlanLow.Known && fit.PlanHigh.Known:
		text += ", which puts the " + label + " between " + show(fit.PlanLow.Value) + " and " + show(fit.PlanHigh.Value)
	case r.Unknown != "":
		text += ", and not all of that range has an answer"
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
	return text + methodsInWords(r, s.Simulated.Has(guarantees.FlowThroughput), false)
}

func planInWords(r *result) string {
	a, plan := answerOf(r), &r.Plan.Description
	needs, ahead := a.show(a.needs.Value), ""
	if question := asked(r); changes(question) && question.Horizon > 0 {
		ahead = " in " + units.Format(question.Horizon, units.Years)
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

// remarks add to the headline what only some questions have.
func remarks(r *result) (lines []string) {
	a := answerOf(r)
	if l := r.Limits; l != nil && l.Largest > l.Smallest {
		lines = append(lines, fmt.Sprintf("any limit from %d to %d meets the targets", l.Smallest, l.Largest))
	} else if l != nil && l.Largest == 0 {
		lines = append(lines, fmt.Sprintf("any limit from %d up meets the targets", l.Smallest))
	}
	if r.High > 0 && !r.Unconfirmed {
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
	if m := r.Element.Measured; m != nil && m.ThroughputRatio.Known && r.Calibration == nil {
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
