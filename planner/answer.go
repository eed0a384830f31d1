package planner

import (
	"context"
	"errors"
	"time"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/pace"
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
	if err := newJob(ctx, 1).answer(&r, &d); err != nil {
		return Result{}, err
	}
	return r, nil
}

// A job is one result in the making. It is used again for the next.
type job struct {
	ctx    context.Context
	time   pace.Allowance // of the result in hand
	points int64          // in the whole run
	clock  time.Time      // the date on which the run began

	*Result
	d         *Description
	orderable []product // the ports that can meet its targets
	roughest  float64   // the widest interval, as a share, of its searches by simulation for headroom and orders
}

func newJob(ctx context.Context, points int64) *job {
	j := &job{points: points, clock: dateOf(time.Now())}
	j.ctx = pace.With(ctx, &j.time)
	return j
}

// stages make a result, in this order. Should one have to simulate, each of its runs or searches may take its share of
// the time that is left, so the later stages are never left with none.
var stages = []struct {
	run   func(*job) error
	share float64
}{
	{findOutlook, 0},
	{judgeToday, 0.35},
	{findPlan, 0.7},
	{evaluatePlan, 0.6},
	{findHeadroom, 0.5},
	{findOrder, 0.5},
	{findSchedule, 0.2},
	{findCalibratedRange, 0.2},
	{verify, 0.9},
	{findSensitivity, 0},
	{addNotes, 0},
}

// answer fills the result for a sound description.
func (j *job) answer(r *Result, d *Description) error {
	j.Result, j.d, j.roughest = r, d, 0
	j.time.Reset(d.timeLimit())
	if d.hasRoundTrip() || d.isCalibrated() {
		r.correction = d.correction(guarantees.FlowThroughput)
	}
	if !d.idle() {
		r.Unknown = d.Unknown()
	}
	for _, stage := range stages {
		j.time.Share(stage.share)
		if err := stage.run(j); err != nil {
			return err
		}
	}
	return j.ctx.Err()
}
