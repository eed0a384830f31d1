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

// judgeToday gives the verdict on what is installed: with everything up, and then with the spares down.
func (a *answerer) judgeToday() error {
	d := a.d
	if !d.Complete() {
		return nil
	}
	if a.Unknown == "" && !d.hasSpares() { // nothing else can need the time
		a.time.Share(0.95)
	}
	status, reason, err := a.judge(&a.Current, d, d.installed())
	if err != nil {
		return err
	}
	a.raiseToday(status, reason)
	if !d.hasSpares() {
		return nil
	}
	status, reason = Short, "nothing is left to carry the traffic"
	if !d.allSpare() {
		status, reason, err = a.judge(&a.Degraded, d, d.dependable())
	}
	if a.Today == OK && status != OK && a.Current.System.Traffic > 0 {
		down := min(d.SparePorts, d.InPlace.Count)
		a.raiseToday(Short, fmt.Sprintf("with %d of %d ports down, %s", down, d.InPlace.Count, reason))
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
	for _, g := range d.Goals() {
		value, found := s.Of(g)
		if !found && !g.Metric.NeedsLimit() {
			return OK, "", fmt.Errorf("the simulation saw too few flows to estimate %v; give simulate more flows", g)
		}
		if found && !g.MetBy(value) {
			misses = append(misses, s.System.Shortfall(g, value))
		}
		if e := s.Estimate(g); s.Simulated.Has(g.Metric) && g.MetBy(e.Low) != g.MetBy(e.High) {
			a.note("today's " + g.String() + " is too close to its target for the simulation to call")
		}
	}
	if len(misses) == 0 {
		return OK, "", nil
	}
	reason = strings.Join(misses, "; ")
	if s.System.PeakRate != d.PeakRate && s.System.PeakRate > 0 {
		reason += ", as a flow rides one port of " + units.Format(e.portRate, units.Rate)
	}
	return Short, reason, nil
}

func (s *State) evaluate(ctx context.Context) (err error) {
	s.Figures, err = guarantees.Evaluate(ctx, s.System, s.Description.wanted(s.System.Simulated()))
	return err
}
