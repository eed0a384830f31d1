package summary

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/words"
)

// Headline answers the question, to follow the element's name: "needs 103 Mbit/s (has 100); limited by rate over jobs".
func Headline(r *planner.Result) string {
	switch service, decides := serviceHeadline(r); {
	case r.Status == planner.Failed:
		return "cannot be planned"
	case r.Element.Idle():
		return builtOn(r) + "carries nothing, normally or in any failure"
	case decides:
		return service
	case r.Unknown == "":
		return evaluation(r)
	case !r.Plan.Exists() && r.Status == planner.Unbounded:
		return "meets its targets at any " + anyValueOf(r.Unknown) + methodsInWords(r, false, false)
	case !r.Plan.Exists():
		return "cannot meet its targets at any " + anyValueOf(r.Unknown) + methodsInWords(r, false, false)
	}
	text := builtOn(r) + planInWords(r)
	if binding := bindingInWords(r); binding != "" {
		text += "; limited by " + binding
	}
	if failure := r.PlanFailure; failure.Name != "" {
		text += " " + words.During(failure.Name, failure.Kind)
	}
	return text + methodsInWords(r, r.High > 0, r.Plan.Fitted != 0)
}

func anyValueOf(u planner.Unknown) string {
	isCounted := u == planner.ForSubscribers || u == planner.ForUsers || u == planner.ForCarriers
	return phrase.If(isCounted, "number of ") + UnknownFields[u].Label
}

// methodsInWords names what makes an answer other than exact, as in " (tcp, simulated)".
func methodsInWords(r *planner.Result, simulated, fitted bool) string {
	var names []string
	if m := r.Method(); m != guarantees.Exact && m != guarantees.Fitted && m != guarantees.Simulated {
		names = append(names, m.String())
	}
	if m := r.MethodOf(guarantees.FlowThroughput); m == guarantees.TCP && m != r.Method() {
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
func calibratedRange(r *planner.Result) string {
	fit := r.Calibration
	if fit == nil {
		return ""
	}
	factors := units.Digits(fit.Low, 2) + " to " + units.Digits(fit.High, 2)
	text := "80% of the samples are " + factors + " times the fit"
	a := AnswerOf(r)
	show := func(value float64) string { return units.Format(value, a.Unit) }
	switch label := AnswerField(r.Unknown).Label; {
	case fit.PlanLow.Known && fit.PlanLow == fit.PlanHigh:
		text += ", which does not change the " + label
	case fit.PlanLow.Known && fit.PlanHigh.Known:
		text += ", which puts the " + label + " between " + show(fit.PlanLow.Value) + " and " + show(fit.PlanHigh.Value)
	case r.Unknown != "":
		text += ", and not all of that range has an answer"
	}
	return text
}

func evaluation(r *planner.Result) string {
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

// planInWords is the answer to each kind of question, with what there is today in brackets.
func planInWords(r *planner.Result) string {
	a := AnswerOf(r)
	needs, ahead := a.Show(a.Needs.Value), ""
	if question := Asked(r); TrafficChanges(question) && question.Horizon > 0 {
		ahead = " in " + units.Format(question.Horizon, units.Years)
	}
	today := func(verb string) string { return todayInWords(r, &a, verb) }
	switch r.Unknown {
	case planner.ForTraffic:
		return "can carry " + needs + today("carries")
	case planner.ForUsers:
		ratio, _ := r.Plan.Value("contention_ratio")
		users := words.Plural(a.Needs.Value, "user")
		return "fits " + users + ahead + today("has") + ", a contention ratio of " + units.Digits(ratio, 3)
	case planner.ForSubscribers:
		return "fits " + words.Plural(a.Needs.Value, "subscriber") + ahead + phrase.If(a.Has.Value > 0, today("has"))
	case planner.ForMaxFlows:
		if !a.Needs.Known {
			return "needs no admission limit" + ahead + today("has")
		}
		if r.Limits != nil && r.Limits.Largest == 0 {
			return "needs an admission limit of " + needs + " or more" + ahead + today("has")
		}
		return "can admit " + words.Plural(a.Needs.Value, "flow") + " at once" + ahead + today("admits")
	case planner.ForCapacityAndLimit:
		limit := words.Plural(float64(r.Plan.Description.MaxFlows), "flow")
		return "needs " + needs + ahead + today("has") + " with a limit of " + limit
	case planner.ForWeights:
		return "needs " + needs + ahead + today("has") + " with the best weights"
	case planner.ForRadius:
		sites, found := r.Plan.Value("sites")
		takes := phrase.If(found, ", which takes "+words.Plural(sites, "site"))
		return "can reach " + needs + ahead + today("reaches") + takes
	case planner.ForPeakRate:
		return "needs a peak rate of " + needs + ahead + today("has")
	case planner.ForCarriers:
		return "needs " + words.Plural(a.Needs.Value, "carrier") + ahead + today("has")
	}
	return "needs " + needs + phrase.If(r.Plan.Description.Unpooled, " as one port") + ahead + today("has") + eachCarrier(r)
}

// todayInWords is the remark " (has 100)". Spare ports do not count towards a capacity, so it tells what is left.
func todayInWords(r *planner.Result, a *Answer, verb string) string {
	if !a.Has.Known {
		return ""
	}
	text := verb + " " + a.beside(a.Has.Value)
	if r.Degraded.Exists() && r.Unknown.Key() == keys.Capacity {
		text += ", or " + a.beside(r.Degraded.System.Capacity) + " with the spares down"
	}
	if port := r.Current.Description.InPlace.Rate; r.Unknown.Key() == keys.Capacity && onlyPortsFallShort(r) {
		text += ", but in ports of " + units.Format(port, units.Rate)
	}
	return " (" + text + ")"
}

// onlyPortsFallShort reports a bundle that needs an upgrade, though one pipe of its capacity would not.
func onlyPortsFallShort(r *planner.Result) bool {
	d := &r.Current.Description
	working := planner.Bundle{Rate: d.InPlace.Rate, Count: d.InPlace.Count - d.SparePorts}
	rises := d.Growth >= 0 && !d.HasChanges() && (d.Duty == nil || d.Duty.Ahead == nil) // so the plan is for the busiest day
	return working.Count > 1 && rises && r.Due() && r.Plan.System.Capacity < working.Capacity()
}

// eachCarrier gives the capacity of one of a cell's carriers, since that and not the pool's is what the key takes.
func eachCarrier(r *planner.Result) string {
	carriers := r.Plan.Description.Radio.Carriers
	if carriers < 2 {
		return ""
	}
	each := units.Round(r.Plan.System.Capacity/float64(carriers), 3, units.Up)
	return ", which is " + words.Rate(each) + " on each of " + words.Plural(float64(carriers), "carrier")
}

func bindingInWords(r *planner.Result) string {
	names := make([]string, len(r.Binding))
	for i, g := range r.Binding {
		names[i] = g.String()
		if top := r.Subject().System.TopTier(); top != nil && g.Class == "" && g.Metric.NeedsPeak() {
			names[i] += " of " + top.Name
		}
	}
	return units.List(names, "and")
}

// Extras add to the headline what only some questions have.
func Extras(r *planner.Result) (lines []string) {
	a := AnswerOf(r)
	if l := r.Limits; l != nil && l.Largest > l.Smallest {
		lines = append(lines, fmt.Sprintf("any limit from %d to %d meets the targets", l.Smallest, l.Largest))
	} else if l != nil && l.Largest == 0 {
		lines = append(lines, fmt.Sprintf("any limit from %d up meets the targets", l.Smallest))
	}
	if r.High > 0 && !r.Unconfirmed {
		low, high := units.Round(r.Low, a.Digits, units.Down), units.Round(r.High, a.Digits, units.Up)
		const interval = "the answer lies between %s and %s with 95%% confidence; the plan takes the safe end"
		lines = append(lines, fmt.Sprintf(interval, a.Show(low), a.Show(high)))
	}
	if w := r.Weights; w != nil {
		var weights []string
		for k, class := range r.Plan.System.Classes {
			weights = append(weights, fmt.Sprint(class.Name, " ", w.Whole[k]))
		}
		up := func(capacity float64) string { return words.Rate(units.Round(capacity, 3, units.Up)) }
		saved := units.FormatDigits(Saving(r), units.Share, 2)
		lines = append(lines,
			"the best weights save "+saved+" over equal ones, which need "+up(w.EqualCapacity),
			"the whole weights "+units.List(weights, "and")+" need "+up(w.WholeCapacity))
	}
	if m := r.Element.Measured; m != nil && m.ThroughputRatio.Known && r.Calibration == nil {
		ratio := units.Digits(m.ThroughputRatio.Value, 3)
		lines = append(lines, "measured user throughput is "+ratio+" times the model's, at the median")
	}
	return lines
}

// PointInWords names a point of a sweep: "traffic 10 Mbit/s, admission limit 2".
func PointInWords(r *planner.Result) string {
	parts := make([]string, len(r.Swept))
	for i, value := range r.Swept {
		k := &r.Element.Sweeps[i].Key
		parts[i] = k.Label + " " + units.FormatDigits(value, units.Dimension(k.Unit), 5)
	}
	return strings.Join(parts, ", ")
}

func Saving(r *planner.Result) float64 {
	return max(1-r.Plan.System.Capacity/r.Weights.EqualCapacity, 0)
}

func (row *Row) PlanInBrief() string {
	ahead := phrase.If(row.Horizon > 0, " in "+units.Format(row.Horizon, units.Years))
	switch {
	case len(Steps(row.Schedule)) > 0:
		next := &row.Schedule.Steps[0]
		return "order " + Purchase(next) + " " + StepDate(next)
	case !row.Needs.Known:
		return ""
	case row.Unknown == planner.ForTraffic:
		return "can carry " + row.Show(row.Needs.Value)
	case row.Unknown == planner.ForCarriers:
		return words.Plural(row.Needs.Value, "carrier") + ahead
	}
	return UnknownFields[row.Unknown].Label + " " + row.Show(row.Needs.Value) + ahead
}

// toldByColumns are the unknowns whose answer is no more than the one number.
var toldByColumns = []planner.Unknown{planner.ForCapacity, planner.ForTraffic, planner.ForCarriers, planner.ForPeakRate}

// Why explains the verdict and the plan, without what other columns tell.
func (row *Row) Why() string {
	if row.IsSweep() {
		return "a sweep of " + row.Span() + ". This row is its worst point, with " + row.Point
	}
	state, plan := row.Reason, ""
	if row.Verdict.Status == planner.OK && row.Due && row.YearsLeft.Known {
		state = "runs out in " + words.Duration(row.YearsLeft.Value)
	}
	switch {
	case row.Unknown == "" && row.Reason == "":
		state = "no target; " + row.Headline
	case row.Needs.Known && !slices.Contains(toldByColumns, row.Unknown),
		row.Unknown == planner.ForMaxFlows && row.Reason == "":
		plan = "it " + row.Headline
	case row.Verdict.Unbuilt || row.leaves:
		plan = "it " + row.Headline
	case row.binding != "" && !row.missesBinding:
		plan = "limited by " + row.binding
	}
	return words.Joined(state, plan, row.Calibration)
}
