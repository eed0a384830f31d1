package reports

import (
	"fmt"
	"strings"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
)

func plural(count float64, noun string) string {
	if count != 1 {
		noun += "s"
	}
	return grouped(int64(count)) + " " + noun
}

func grouped(n int64) string { return page.Amount(float64(n)) }

func rateInWords(rate float64) string { return units.Format(rate, units.Rate) }

// headline answers the question, to follow the element's name: "needs 103 Mbit/s (has 100); limited by rate over jobs".
func headline(r *result) string {
	switch {
	case r.Status == planner.Failed:
		return "cannot be planned"
	case r.Element.Idle():
		return "carries nothing, normally or in any failure"
	case r.Unknown == "":
		return evaluation(r)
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

// planInWords is the answer to each kind of question, with what there is today in brackets.
func planInWords(r *result) string {
	a := answerOf(r)
	needs, ahead := a.show(a.needs.Value), ""
	if question := asked(r); changes(question) && question.Horizon > 0 {
		ahead = " in " + units.Format(question.Horizon, units.Years)
	}
	today := func(verb string) string { return todayInWords(r, &a, verb) }
	switch r.Unknown {
	case planner.ForTraffic:
		return "can carry " + needs + today("carries")
	case planner.ForUsers:
		ratio, _ := r.Plan.Value("contention_ratio")
		users := plural(a.needs.Value, "user")
		return "fits " + users + ahead + today("has") + ", a contention ratio of " + units.Digits(ratio, 3)
	case planner.ForMaxFlows:
		if !a.needs.Known {
			return "needs no admission limit" + ahead + today("has")
		}
		if r.Limits != nil && r.Limits.Largest == 0 {
			return "needs an admission limit of " + needs + " or more" + ahead + today("has")
		}
		return "can admit " + plural(a.needs.Value, "flow") + " at once" + ahead + today("admits")
	case planner.ForCapacityAndLimit:
		limit := plural(float64(r.Plan.Description.MaxFlows), "flow")
		return "needs " + needs + ahead + today("has") + " with a limit of " + limit
	case planner.ForWeights:
		return "needs " + needs + ahead + today("has") + " with the best weights"
	case planner.ForRadius:
		sites, found := r.Plan.Value("sites")
		takes := phrase.If(found, ", which takes "+plural(sites, "site"))
		return "can reach " + needs + ahead + today("reaches") + takes
	case planner.ForPeakRate:
		return "needs a peak rate of " + needs + ahead + today("has")
	case planner.ForCarriers:
		return "needs " + plural(a.needs.Value, "carrier") + ahead + today("has")
	}
	return "needs " + needs + ahead + today("has") + eachCarrier(r)
}

// todayInWords is the remark " (has 100)". Spare ports do not count towards a capacity, so it tells what is left.
func todayInWords(r *result, a *answer, verb string) string {
	if !a.has.Known {
		return ""
	}
	text := verb + " " + a.beside(a.has.Value)
	if r.Degraded.Exists() && r.Unknown.Key() == keys.Capacity {
		text += ", or " + a.beside(r.Degraded.System.Capacity) + " with the spares down"
	}
	if port := r.Current.Description.InPlace.Rate; r.Unknown.Key() == keys.Capacity && onlyPortsFallShort(r) {
		text += ", but in ports of " + units.Format(port, units.Rate)
	}
	return " (" + text + ")"
}

// onlyPortsFallShort reports a bundle that needs an upgrade, though one pipe of its capacity would not.
func onlyPortsFallShort(r *result) bool {
	d := &r.Current.Description
	working := planner.Bundle{Rate: d.InPlace.Rate, Count: d.InPlace.Count - d.SparePorts}
	rises := d.Growth >= 0 && (d.Duty == nil || d.Duty.Ahead == nil) // so the plan is for the busiest day
	return working.Count > 1 && rises && r.Due() && r.Plan.System.Capacity < working.Capacity()
}

// eachCarrier gives the capacity of one of a cell's carriers, since that and not the pool's is what the key takes.
func eachCarrier(r *result) string {
	carriers := r.Plan.Description.Radio.Carriers
	if carriers < 2 {
		return ""
	}
	each := units.Round(r.Plan.System.Capacity/float64(carriers), 3, units.Up)
	return ", which is " + rateInWords(each) + " on each of " + plural(float64(carriers), "carrier")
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
		low, high := units.Round(r.Low, a.digits, units.Down), units.Round(r.High, a.digits, units.Up)
		const interval = "the answer lies between %s and %s with 95%% confidence; the plan takes the safe end"
		lines = append(lines, fmt.Sprintf(interval, a.show(low), a.show(high)))
	}
	if w := r.Weights; w != nil {
		var weights []string
		for k, class := range r.Plan.System.Classes {
			weights = append(weights, fmt.Sprint(class.Name, " ", w.Whole[k]))
		}
		up := func(capacity float64) string { return rateInWords(units.Round(capacity, 3, units.Up)) }
		saved := units.FormatDigits(saving(r), units.Share, 2)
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
