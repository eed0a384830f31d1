package planner

import (
	"cmp"
	"context"
	"slices"

	"github.com/dimension/dimension/cellmodel"
	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/note"
)

// findPlan solves for the unknown at the horizon.
func findPlan(j *job) error {
	d := j.d
	if j.Unknown == "" || d.absentAt(d.Horizon) || d.idleAt(d.Horizon) {
		return nil
	}
	answer, err := d.solveInto(j.ctx, &j.Plan.Description)
	if err == nil && answer.Outcome == guarantees.Infeasible && j.Current.Exists() && j.Today == OK {
		answer, err = planWithinRounding(j, answer)
	}
	if err != nil {
		return err
	}
	j.Binding, j.Limits, j.Region, j.Weights = answer.Binding, answer.Limits, answer.Region, answer.Weights
	j.Marginal, j.Low, j.High, j.Unconfirmed = answer.Marginal, answer.Low, answer.High, answer.Unconfirmed
	switch answer.Outcome {
	case guarantees.Infeasible:
		j.conclude(Infeasible, answer.Reason)
	case guarantees.Unbounded:
		j.conclude(Unbounded, answer.Reason)
	}
	j.Plan.System = answer.Plan
	if f := j.Plan.Description.failure; f != nil && j.Plan.Exists() {
		j.PlanFailure = *f
	}
	j.recordSearch(&answer, planSearch)
	return nil
}

var targetAtPeakRate = note.Declare("target_at_peak_rate", Remark, "a target equals the peak rate, "+
	"so the plan keeps flows from all but a billionth of slowing; a target a little lower needs less")

// planWithinRounding tries again where today meets targets that no plan does. A target of the peak rate itself is met
// only to within rounding; the verdict allows for that, so the plan, headroom and order then must too.
func planWithinRounding(j *job, strict guarantees.Answer) (guarantees.Answer, error) {
	if s := &j.Current.System; s.PeakRate == 0 && s.TopRate() == 0 || j.d.plansBySimulation() {
		return strict, nil
	}
	j.d.allowRounding = true
	answer, err := j.d.solveInto(j.ctx, &j.Plan.Description)
	if answer.Outcome == guarantees.Infeasible {
		j.d.allowRounding = false
		return strict, err
	}
	j.note(targetAtPeakRate)
	return answer, err
}

func evaluatePlan(j *job) error {
	if !j.Plan.Exists() {
		return nil
	}
	return j.Plan.evaluate(j.ctx)
}

// solveInto poses the description's inverse problem for the horizon, and leaves in planned the description with the
// answer filled in. A capacity is planned as one pipe; any other unknown on what is left with the spares down.
func (d *Description) solveInto(ctx context.Context, planned *Description) (guarantees.Answer, error) {
	unknown := d.Unknown()
	*planned = *d
	if unknown != ForTraffic {
		planned.growBy(d.Horizon)
	}
	if d.Duty != nil {
		return planned.solveCases(ctx)
	}
	e := planned.withSparesDown()
	if unknown.findsCapacity() {
		e.portRate = 0
	} else if planned.allSpare() {
		return guarantees.Answer{Outcome: guarantees.Infeasible, Reason: "every port in place is a spare"}, nil
	}
	answer, err := planned.solveOn(ctx, e, unknown)
	if err != nil || !answer.Planned() {
		return answer, err
	}
	err = planned.adopt(unknown, &answer)
	return answer, err
}

// solveOn finds the unknown for the description's traffic as it stands, on some equipment.
func (d *Description) solveOn(ctx context.Context, e equipment, unknown Unknown) (a guarantees.Answer, err error) {
	if d.Users > 0 && d.traffic() >= float64(d.Users)*d.PeakRate {
		const reason = "by the horizon the traffic is more than the users' own lines can carry"
		return guarantees.Answer{Outcome: guarantees.Infeasible, Reason: reason}, nil
	}
	s, err := d.queueOn(e)
	if err != nil {
		return a, err
	}
	switch unknown {
	case ForCapacity, ForPeakRate:
		a, err = guarantees.LeastCapacity(ctx, s, d.Targets)
	case ForCapacityAndLimit:
		if d.Brief {
			a, err = guarantees.LeastCapacityAndLimit(ctx, s, d.Targets)
		} else {
			a, err = guarantees.FeasibleRegion(ctx, s, d.Targets)
		}
	case ForWeights:
		a, err = guarantees.BestWeights(ctx, s, d.Targets)
	case ForTraffic:
		a, err = guarantees.MostTraffic(ctx, s, d.Targets)
	case ForUsers:
		a, err = guarantees.MostUsers(ctx, s, d.Targets)
	case ForSubscribers:
		if s.Traffic == 0 { // an empty port does not show its mix
			one := d.withSubscribers(1)
			s, _ = one.queueOn(e)
		}
		a, err = guarantees.MostSubscribers(ctx, s, d.trafficOfEach(), d.Targets)
	case ForMaxFlows:
		a, err = guarantees.AdmissionLimit(ctx, s, d.Targets)
	case ForCarriers:
		a, err = guarantees.LeastCarriers(ctx, s, d.Targets)
	case ForRadius:
		site := guarantees.Site{Curve: d.curve(), Carriers: d.Radio.Carriers}
		if d.Demand.form == asDensity {
			site.TrafficDensity = d.Demand.amount
		}
		a, err = guarantees.LargestRadius(ctx, s, site, d.Targets)
	}
	return a, err
}

// adopt writes the answer into the description.
func (d *Description) adopt(unknown Unknown, a *guarantees.Answer) (err error) {
	plan := &a.Plan
	d.MaxFlows, d.Users = plan.MaxFlows, plan.Users
	if len(d.Classes) > 0 && (!d.HasSubscribers() || unknown == ForWeights) {
		d.Classes = slices.Clone(plan.Classes)
	}
	switch unknown {
	case ForSubscribers:
		*d = d.withSubscribers(a.Value)
		if len(d.Classes) > 0 {
			plan.Classes = d.classesSharing(plan.Traffic)
		}
	case ForTraffic, ForUsers:
		switch traffic := d.trafficBehind(plan); {
		case d.Demand.form == asArrivalRate:
			d.Demand.amount = traffic / plan.FlowSize
		case d.Demand.form == asDensity:
			d.Demand.amount = traffic / plan.Coverage.(*cellmodel.Disk).Area()
		case len(d.Classes) == 0 || d.HasSubscribers() || d.Demand.form != 0 || traffic != plan.Traffic:
			d.Demand = Traffic(traffic)
		}
	case ForRadius:
		d.Radio.Radius = a.Value
	case ForCarriers:
		d.Radio.Carriers = int(a.Value)
	case ForPeakRate:
		// Every rate in the cell is proportional to the peak rate.
		scale := cmp.Or(d.PeakRate, 1) / (plan.Coverage.Capacity() * d.carriers())
		a.Value, a.Low, a.High, a.Marginal = a.Value*scale*(1+1e-14), a.Low*scale, a.High*scale, 0
		d.PeakRate, plan.Capacity = a.Value, plan.Capacity*(1+1e-14)
		plan.Coverage, err = d.coverage()
	case ForCapacity, ForCapacityAndLimit, ForWeights:
		d.Capacity, d.InPlace = plan.Capacity/d.carriers(), Bundle{}
		if plan.Coverage != nil {
			plan.Coverage, err = d.coverage()
		}
	}
	return err
}
