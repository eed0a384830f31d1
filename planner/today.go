package planner

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/queue"
)

// judgeToday gives the verdict on what is installed: with everything up, then with the spares down, and then in the
// worst failure elsewhere.
func (a *answerer) judgeToday() error {
	d := a.d
	if !d.Complete() {
		return nil
	}
	if a.Unknown == "" && !d.hasSpares() && !d.hasFailure() { // nothing else can need the time
		a.time.Share(0.95)
	}
	status, reason, err := a.judge(&a.Current, d, d.installed())
	if err != nil {
		return err
	}
	a.raiseToday(status, reason)
	if d.hasSpares() {
		shortfall, err := a.judgeSparesDown(&a.Degraded, d)
		if err != nil {
			return err
		}
		if shortfall != "" && a.Today == OK {
			a.raiseToday(Short, shortfall)
		}
	}
	if d.hasFailure() {
		return a.judgeFailure()
	}
	return nil
}

// judgeSparesDown says what falls short with the spare ports down, if anything does.
func (a *answerer) judgeSparesDown(s *State, d *Description) (shortfall string, err error) {
	status, reason := Short, "nothing is left to carry the traffic"
	if !d.allSpare() {
		status, reason, err = a.judge(s, d, d.dependable())
	}
	if status == OK || d.traffic() == 0 && len(d.Trace) == 0 {
		return "", err
	}
	down := min(d.SparePorts, d.InPlace.Count)
	return fmt.Sprintf("with %d of %d ports down, %s", down, d.InPlace.Count, reason), err
}

// judgeFailure adds the verdict on a routed link's worst failure. An overload there is only short: today all is well.
func (a *answerer) judgeFailure() error {
	failed := a.d.failureCase()
	a.Failure = &FailureState{Failure: a.d.Duty.Failure}
	status, shortfall, err := a.judge(&a.Failure.State, &failed, failed.installed())
	if err == nil && status == OK && failed.hasSpares() {
		shortfall, err = a.judgeSparesDown(new(State), &failed)
	}
	asNormal := a.Today != OK && failed.traffic() <= a.d.traffic()*(1+rounding) && !a.d.hasFailureTargets()
	if shortfall != "" && !asNormal {
		a.Today = max(a.Today, Short)
		a.Status = max(a.Status, Short)
		a.Reason = strings.TrimPrefix(a.Reason+"; ", "; ") + a.Failure.during() + ", " + shortfall
	}
	return err
}

func (r *Result) raiseToday(status Status, reason string) {
	if status != OK {
		r.Today = max(r.Today, status)
		r.raise(status, reason)
	}
}

// judge evaluates the description on some equipment, into the state, and says how that stands against the targets.
func (a *answerer) judge(s *State, d *Description, e equipment) (status Status, reason string, err error) {
	s.Description = *d
	s.System, err = d.queueOn(e)
	if err == nil {
		err = s.evaluate(a.ctx)
	}
	if errors.Is(err, queue.ErrUnstable) {
		const overload = "traffic of %s is not below the capacity of %s, so flows pile up without end"
		traffic, capacity := units.Format(s.System.Traffic, units.Rate), units.Format(s.System.Capacity, units.Rate)
		return Overloaded, fmt.Sprintf(overload, traffic, capacity), nil
	}
	if err != nil || a.Unknown == "" {
		return OK, "", err
	}
	var misses []string
	slowed := false // some figure that a flow's own rate bears on
	for _, g := range d.Goals() {
		value, found := s.Of(g)
		if !found && !g.Metric.NeedsLimit() {
			return OK, "", fmt.Errorf("the simulation saw too few flows to estimate %v; give simulate more flows", g)
		}
		if found && !g.MetBy(value) {
			misses = append(misses, s.System.Shortfall(g, value))
			slowed = slowed || g.Metric != guarantees.Load && !s.System.RoundTripForbids(g)
		}
		if e := s.Estimate(g); s.Simulated.Has(g.Metric) && g.MetBy(e.Low) != g.MetBy(e.High) {
			a.note("today's " + g.String() + " is too close to its target for the simulation to call")
		}
	}
	if len(misses) == 0 {
		return OK, "", nil
	}
	reason = strings.Join(misses, "; ")
	if slowed && s.System.PeakRate != d.PeakRate && s.System.PeakRate > 0 {
		reason += ", as a flow rides one port of " + units.Format(e.portRate, units.Rate)
	}
	return Short, reason, nil
}

func (s *State) evaluate(ctx context.Context) (err error) {
	s.Figures, err = guarantees.Evaluate(ctx, s.System, s.Description.wanted(s.System.Simulated()))
	return err
}
