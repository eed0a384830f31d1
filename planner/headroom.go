package planner

import (
	"errors"
	"math"

	"github.com/dimension/dimension/guarantees"
)

// findHeadroom works out how far today's traffic can grow on what is installed, and how long that takes.
func (a *answerer) findHeadroom() error {
	d := a.d
	today := d.traffic()
	if !a.Current.Exists() || today == 0 || len(d.Trace) > 0 {
		return nil
	}
	if a.Unknown == "" && d.Growth == 0 && !d.hasSpares() {
		return nil
	}
	if d.Growth == 0 && a.High > 0 && a.Unknown != ForTraffic { // not worth a second search by simulation
		return nil
	}
	most, err := a.mostTrafficToday()
	if errors.Is(err, guarantees.ErrUndecided) {
		a.note("the simulation cannot tell how far today's traffic can grow")
		return nil
	}
	if err != nil || math.IsInf(most, 1) {
		return err
	}
	a.Headroom = known(most/today - 1)
	if a.Today == OK { // the verdict allows for rounding, so this must too
		a.Headroom.Value = max(a.Headroom.Value, 0)
	}
	if d.Growth > 0 {
		a.YearsLeft = known(max(math.Log1p(a.Headroom.Value), 0) / math.Log1p(d.Growth))
	}
	return nil
}

func (a *answerer) mostTrafficToday() (float64, error) {
	switch {
	case a.Unknown == ForTraffic && a.Status == Unbounded:
		return math.Inf(1), nil
	case a.Unknown == ForTraffic: // the plan is the answer
		return a.d.trafficBehind(&a.Plan.System), nil
	case a.d.allSpare():
		return 0, nil
	}
	return a.mostTraffic(a.d, a.d.dependable())
}

// mostTraffic is the most that the equipment carries to the description's targets: 0 if it never meets them, and
// infinite if it always does. With no target, only overload can fail.
func (a *answerer) mostTraffic(d *Description, e equipment) (float64, error) {
	s, err := d.queueOn(e)
	switch {
	case err != nil:
		return 0, err
	case d.targeted() == 0 && s.MostFlows() > 0:
		return math.Inf(1), nil
	case d.targeted() == 0:
		return s.Capacity, nil
	}
	answer, err := guarantees.MostTraffic(a.ctx, s, d.Targets)
	a.noteSearch(&answer, "headroom")
	if answer.Outcome == guarantees.Unbounded {
		return math.Inf(1), err
	}
	return d.trafficBehind(&answer.Plan), err
}
