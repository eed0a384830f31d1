package planner

import (
	"context"
	"errors"
	"fmt"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/note"
	"github.com/dimension/dimension/queue"
)

// judgeToday gives the verdict on what is installed: with everything up, then with the spares down, and then in the
// worst failure.
func judgeToday(j *job) error {
	d := j.d
	if !d.Complete() {
		j.unjudged = !d.hasCapacity() && d.hasDemand() && !d.absentAt(0)
		if d.timeline != nil { // it may have equipment later, whose dates are read from here
			j.Current.Description = *d
		}
		return nil
	}
	if j.Unknown == "" && !d.hasSpares() && !d.hasFailure() { // nothing else can need the time
		j.time.Share(0.95)
	}
	found, err := j.judge(&j.Current, d, d.installed())
	if err == nil && d.hasSpares() {
		var degraded Finding
		if degraded, err = judgeSparesDown(j, &j.Degraded, d); found.Status == OK {
			found = degraded
		}
	}
	if err != nil {
		return err
	}
	if found.Status != OK {
		j.findToday(found)
	}
	if d.hasFailure() {
		err = judgeFailure(j)
	}
	if err == nil && d.triesMembers() && d.withSparesDown().portRate > 0 {
		err = judgeMember(j)
	}
	return err
}

// judgeSparesDown finds what falls short with the spare ports down. An overload then is only short.
func judgeSparesDown(j *job, s *State, d *Description) (found Finding, err error) {
	found.Status = Short
	if !d.allSpare() {
		found, err = j.judge(s, d, d.withSparesDown())
	}
	if found.Status == OK || d.traffic() == 0 && len(d.Trace) == 0 {
		return Finding{}, err
	}
	found.Status, found.PortsDown, found.Ports = Short, min(d.SparePorts, d.InPlace.Count), d.InPlace.Count
	return found, err
}

// judgeFailure adds the verdict on a routed link's worst failure. An overload there is only short: today all is well.
func judgeFailure(j *job) error {
	failed := j.d.failureCase()
	j.Failure = &FailureState{Failure: j.d.Duty.Failure}
	found, err := j.judge(&j.Failure.State, &failed, failed.installed())
	if err == nil && found.Status == OK && failed.hasSpares() {
		found, err = judgeSparesDown(j, new(State), &failed)
	}
	asNormal := j.Today != OK && failed.traffic() <= j.d.traffic()*(1+rounding) && !j.d.hasFailureTargets()
	if found.Status != OK && !asNormal {
		found.Status, found.Failure = Short, j.Failure.Failure
		j.findToday(found)
	}
	return err
}

// judgeMember adds the verdict with one port of the bundle down, and makes that the link's failure if it is the fullest.
func judgeMember(j *job) error {
	member := j.d.memberCase()
	state := &FailureState{Failure: j.d.Duty.Member}
	found, err := j.judge(&state.State, &member, member.installed().lessOnePort())
	if err == nil && found.Status == OK && member.hasSpares() {
		found, err = j.judge(new(State), &member, member.withSparesDown().lessOnePort())
		found.PortsDown, found.Ports = member.SparePorts+1, member.InPlace.Count
	}
	if found.Status != OK && member.traffic() > 0 {
		found.Status, found.Failure = Short, state.Failure
		j.findToday(found)
	}
	if j.Failure == nil || state.System.Load() > j.Failure.System.Load() {
		j.Failure = state
	}
	return err
}

var tooClose = note.Declare("too_close", Caution, "today's {metric} is too close to its target for the simulation to call")

// judge evaluates the description on some equipment, into the state, and finds how that stands against the targets.
func (j *job) judge(s *State, d *Description, e equipment) (found Finding, err error) {
	s.Description = *d
	s.System, err = d.queueOn(e)
	if err == nil {
		err = s.evaluate(j.ctx)
	}
	found.Traffic, found.Capacity = s.System.Traffic, s.System.Capacity
	if errors.Is(err, queue.ErrUnstable) {
		found.Status = Overloaded
		return found, nil
	}
	if err != nil || j.Unknown == "" {
		return found, err
	}
	slowed := false // some figure that a flow's own rate bears on
	for _, g := range d.Goals() {
		value, known := s.Of(g)
		if !known && !g.Metric.NeedsLimit() {
			return found, fmt.Errorf("the simulation saw too few flows to estimate %v; give simulate more flows", g)
		}
		if known && !g.MetBy(value) {
			found.Status, found.Misses = Short, append(found.Misses, Miss{g, value, s.System.Shortfall(g, value)})
			slowed = slowed || g.Metric != guarantees.Load && !s.System.RoundTripForbids(g)
		}
		if e := s.Estimate(g); s.Simulated.Has(g.Metric) && g.MetBy(e.Low) != g.MetBy(e.High) {
			j.note(tooClose, note.Text(g.String()))
		}
	}
	if top := s.System.TopRate(); slowed && s.System.PortRate > 0 && (top == 0 || top > e.portRate) {
		found.PortRate = e.portRate
	}
	return found, nil
}

func (s *State) evaluate(ctx context.Context) (err error) {
	s.Figures, err = guarantees.Evaluate(ctx, s.System, s.Description.wanted(s.System.Simulated()))
	return err
}
