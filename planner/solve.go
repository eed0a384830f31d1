package planner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dimension/dimension/cellmodel"
	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/queue"
	"github.com/dimension/dimension/queue/dps"
)

// Solve answers one description. The error holds its faults, or says why no answer could be computed.
func Solve(ctx context.Context, d Description) (Result, error) {
	var errs []error
	for _, fault := range d.Faults() {
		errs = append(errs, fault)
	}
	if len(errs) > 0 {
		return Result{}, errors.Join(errs...)
	}
	r := Result{Element: &Element{Description: d}}
	if err := r.answer(ctx, &d, 1); err != nil {
		return Result{}, err
	}
	return r, nil
}

// answer fills the result for a sound description, which is one of the given number in its run.
func (r *Result) answer(ctx context.Context, d *Description, points int64) error {
	r.Unknown = d.Unknown()
	if d.Complete() {
		if err := r.judgeToday(ctx, d); err != nil {
			return err
		}
	}
	if r.Unknown != "" {
		if err := r.plan(ctx, d); err != nil {
			return err
		}
	}
	if err := r.review(ctx, d); err != nil {
		return err
	}
	if err := r.check(ctx, d, points); err != nil {
		return err
	}
	r.noteLimits(d)
	if !d.Brief && r.Plan.Exists() && !d.slow() {
		r.Sensitivity = sensitivities(ctx, d)
	}
	return ctx.Err()
}

func (s *State) evaluate(ctx context.Context) (err error) {
	s.Figures, err = guarantees.Evaluate(ctx, s.System, s.Description.wanted(&s.System))
	return err
}

func (r *Result) judgeToday(ctx context.Context, d *Description) (err error) {
	today := &r.Current
	today.Description = *d
	if today.System, err = d.system(); err != nil {
		return err
	}
	if err = today.evaluate(ctx); errors.Is(err, queue.ErrUnstable) {
		r.raise(Overloaded, "traffic of "+units.Format(today.System.Traffic, units.Rate)+" is not below the capacity of "+
			units.Format(today.System.Capacity, units.Rate)+", so flows pile up without end")
		return nil
	} else if err != nil || r.Unknown == "" {
		return err
	}
	var misses []string
	for _, g := range d.Goals() {
		value, found := today.Of(g)
		if !found && g.Metric != guarantees.Blocking {
			return fmt.Errorf("the simulation saw too few flows to estimate %v; give simulate more flows", g)
		}
		if found && !g.MetBy(value) {
			misses = append(misses, g.String()+" is "+g.Against(value))
		}
		if e := today.Estimate(g); today.Simulated.Has(g.Metric) && g.MetBy(e.Low) != g.MetBy(e.High) {
			r.Notes = append(r.Notes, "today's "+g.String()+" is too close to its target for the simulation to call")
		}
	}
	if len(misses) > 0 {
		r.raise(Short, strings.Join(misses, "; "))
	}
	return nil
}

// plan solves for the unknown at the horizon, and evaluates what it finds.
func (r *Result) plan(ctx context.Context, d *Description) error {
	planned := &r.Plan.Description
	answer, err := d.solveInto(ctx, planned)
	if err != nil {
		return err
	}
	r.Binding, r.Limits, r.Region, r.Weights = answer.Binding, answer.Limits, answer.Region, answer.Weights
	r.Marginal, r.Low, r.High = answer.Marginal, answer.Low, answer.High
	switch answer.Outcome {
	case guarantees.Infeasible:
		r.raise(Infeasible, answer.Reason)
	case guarantees.Unbounded:
		r.raise(Unbounded, answer.Reason)
	}
	if !answer.Planned() {
		r.searchSimulated = len(d.Trace) == 0 && d.plansBySimulation()
		return nil
	}
	r.Plan.System = answer.Plan
	return r.Plan.evaluate(ctx)
}

// solveInto poses the description's inverse problem, and leaves in planned the description with the answer filled in.
func (d *Description) solveInto(ctx context.Context, planned *Description) (a guarantees.Answer, err error) {
	unknown := d.Unknown()
	*planned = *d
	if unknown != ForTraffic && d.Growth != 0 {
		planned.scaleDemand(math.Pow(1+d.Growth, d.Horizon))
	}
	s, err := planned.system()
	if err != nil {
		return a, err
	}
	if s.Users > 0 && s.Traffic >= float64(s.Users)*s.PeakRate {
		return guarantees.Answer{Outcome: guarantees.Infeasible, Reason: "by the horizon the traffic is more than the users' own lines can carry"}, nil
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
	case ForMaxFlows:
		a, err = guarantees.AdmissionLimit(ctx, s, d.Targets)
	case ForCarriers:
		a, err = guarantees.LeastCarriers(ctx, s, d.Targets)
	case ForRadius:
		site := guarantees.Site{Curve: d.curve(), Carriers: d.Radio.Carriers}
		if d.Demand.form == asDensity {
			site.TrafficDensity = planned.Demand.amount
		}
		a, err = guarantees.LargestRadius(ctx, s, site, d.Targets)
	}
	if err != nil || !a.Planned() {
		return a, err
	}
	return a, planned.adopt(unknown, &a)
}

// adopt writes the answer into the description.
func (d *Description) adopt(unknown Unknown, a *guarantees.Answer) (err error) {
	plan := &a.Plan
	d.MaxFlows, d.Users = plan.MaxFlows, plan.Users
	if len(d.Classes) > 0 {
		d.Classes = slices.Clone(plan.Classes)
	}
	switch unknown {
	case ForTraffic, ForUsers:
		switch d.Demand.form {
		case asArrivalRate:
			d.Demand.amount = plan.Traffic / plan.FlowSize
		case asDensity:
			d.Demand.amount = plan.Traffic / plan.Coverage.(*cellmodel.Disk).Area()
		default:
			if len(d.Classes) == 0 || d.Demand.form != 0 {
				d.Demand = Traffic(plan.Traffic)
			}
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
		if d.Capacity = plan.Capacity / d.carriers(); d.Kind == Cell {
			plan.Coverage, err = d.coverage()
		}
	}
	return err
}

// noteLimits says where the figures are less than they might seem.
func (r *Result) noteLimits(d *Description) {
	for _, state := range []*State{&r.Current, &r.Plan} {
		for i := 0; state.Run != nil && i < len(state.Run.Doubts); i++ {
			if note := "the simulation has not converged: " + state.Run.Doubts[i]; !slices.Contains(r.Notes, note) {
				r.Notes = append(r.Notes, note)
			}
		}
	}
	if width := (r.High - r.Low) / r.High; width > d.Simulation.WithDefaults().Precision {
		r.Notes = append(r.Notes, "the simulation pins the answer down only to within "+units.FormatDigits(width, units.Share, 2)+"; the plan takes the safe end")
	}
	subject := r.Subject()
	if refused, _ := subject.Get(guarantees.Blocking); len(d.Trace) > 0 && refused > 0 && r.Unknown.Key() == "capacity" {
		r.Notes = append(r.Notes, "the limit refuses some of the trace's flows, so its figures can rise and fall with capacity: a smaller one may also pass, and a larger one fail")
	}
	if d.Brief || len(subject.Classes) == 0 {
		return
	}
	if _, found := subject.Classes[0].Get(guarantees.FlowsVariance); !found {
		r.Notes = append(r.Notes, fmt.Sprintf("variances are left out: they are given for up to %d phases and sizes of finite variance, and these classes have %d phases", dps.MaxVariancePhases, d.phases()))
	}
	if r.Weights != nil && r.High > 0 {
		r.Notes = append(r.Notes, "the weights are the best for the nearest link that has a formula; the capacity for them is simulated")
	}
}
