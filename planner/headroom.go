package planner

import (
	"errors"
	"math"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/note"
)

// A limit is the most traffic that some equipment carries to a set of targets: 0 if it never meets them, and infinite
// if it always does.
type limit struct {
	traffic  float64
	binding  guarantees.Metric
	byTarget bool // otherwise it is where the equipment fills
}

// A reach is the limit of some equipment normally, and during a failure elsewhere.
type reach struct{ normal, failed limit }

var headroomUndecided = note.Declare("headroom_undecided", Caution, "the simulation cannot tell how far today's traffic can grow")

// findHeadroom works out how far today's traffic can grow on what is installed, and how long that takes.
func findHeadroom(j *job) (err error) {
	d := j.d
	if !j.wantsHeadroom() {
		return nil
	}
	j.reach, err = j.reachToday()
	if errors.Is(err, guarantees.ErrUndecided) {
		j.note(headroomUndecided)
		return nil
	}
	if err != nil {
		return err
	}
	today := d.trafficAt(0)
	factor := j.reach.normal.over(today.Normal)
	if d.hasFailure() {
		factor = min(factor, j.reach.failed.over(today.Failed))
	}
	if math.IsInf(factor, 1) {
		return nil
	}
	j.Headroom = known(factor - 1)
	if j.Today == OK { // the verdict allows for rounding, so this must too
		j.Headroom.Value = max(j.Headroom.Value, 0)
	}
	if d.Growth > 0 || d.mixedGrowth() {
		years, _ := d.lasts(j.reach, 0)
		j.YearsLeft = Optional{max(years, 0), true}
		if math.IsInf(years, 1) {
			j.YearsLeft = Optional{}
		}
	}
	return nil
}

func (j *job) wantsHeadroom() bool {
	d := j.d
	switch {
	case !j.Current.Exists() || len(d.Trace) > 0:
		return false
	case d.Duty != nil:
		return !d.idle()
	case d.traffic() == 0:
		return false
	case d.Growth != 0 || d.Forecast != nil:
		return true
	case j.Unknown == "":
		return d.hasSpares()
	}
	return j.High == 0 || j.Unknown == ForTraffic // it is not worth a second search by simulation
}

// over is the factor by which some traffic can grow within the limit.
func (l limit) over(traffic float64) float64 {
	if l.traffic == 0 {
		return 0
	}
	return l.traffic / traffic
}

// lasts is the time until traffic passes the reach, and whether it first does so in a failure.
func (d *Description) lasts(r reach, spread float64) (years float64, inFailure bool) {
	years = d.nearHorizon(d.yearsUntil(r.normal.traffic, spread, func(b LinkTraffic) float64 { return b.Normal }))
	if !d.hasFailure() {
		return years, false
	}
	failed := d.nearHorizon(d.yearsUntil(r.failed.traffic, spread, func(b LinkTraffic) float64 { return b.Failed }))
	return min(years, failed), failed < years
}

// nearHorizon takes a time that only rounding keeps from the horizon as the horizon, or else what lasts just that long
// would be upgraded on the last day.
func (d *Description) nearHorizon(years float64) float64 {
	if math.Abs(years-d.Horizon) <= rounding*d.Horizon {
		return d.Horizon
	}
	return years
}

func (j *job) reachToday() (reach, error) {
	switch {
	case j.Unknown == ForTraffic && j.Status == Unbounded:
		return reach{normal: limit{traffic: math.Inf(1)}}, nil
	case j.Unknown == ForTraffic: // the plan is the answer
		return reach{normal: limitAt(j.d.trafficBehind(&j.Plan.System), j.Binding)}, nil
	case j.d.allSpare():
		return reach{}, nil
	}
	return j.reachOf(j.d.withSparesDown())
}

func (j *job) reachOf(e equipment) (r reach, err error) {
	d := j.d
	if d.Duty == nil {
		r.normal, err = j.mostTraffic(d, e)
		return r, err
	}
	normal := d.normalCase()
	r.normal, err = j.mostTraffic(&normal, e)
	r.failed = r.normal
	if err == nil && d.hasFailure() && d.hasFailureTargets() {
		failed := d.failureCase()
		r.failed, err = j.mostTraffic(&failed, e)
	}
	return r, err
}

// mostTraffic is the equipment's limit for the description's targets. With no target, only overload can fail.
func (j *job) mostTraffic(d *Description, e equipment) (limit, error) {
	s, err := d.queueOn(e)
	switch {
	case err != nil:
		return limit{}, err
	case d.targeted() == 0 && s.MostFlows() > 0:
		return limit{traffic: math.Inf(1)}, nil
	case d.targeted() == 0:
		return limit{traffic: s.Capacity}, nil
	}
	answer, err := guarantees.MostTraffic(j.ctx, s, d.Targets)
	j.recordSearch(&answer, headroomSearch)
	if answer.Outcome == guarantees.Unbounded {
		return limit{traffic: math.Inf(1)}, err
	}
	return limitAt(d.trafficBehind(&answer.Plan), answer.Binding), err
}

func limitAt(traffic float64, binding []guarantees.Goal) limit {
	if len(binding) == 0 {
		return limit{traffic: traffic}
	}
	return limit{traffic, binding[0].Metric, true}
}
