package planner

import (
	"context"
	"errors"
	"time"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/pace"
	"github.com/dimension/dimension/planner/internal/schedule"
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
	if err := newJob(ctx, 1, new(limitCache)).answer(&r, &d); err != nil {
		return Result{}, err
	}
	return r, nil
}

// A job is one result in the making. It is used again for the next.
type job struct {
	ctx      context.Context
	time     pace.Allowance // of the result in hand
	points   int64          // in the whole run
	clock    time.Time      // the date on which the run began
	limits   *limitCache
	costOnly bool // only the verdict, the dates and the likely schedule are wanted

	*Result
	d         *Description
	orderable []schedule.Product // the ports that can meet its targets
	ordered   schedule.Product   // those of its Order
	scheduler scheduler
	roughest  float64 // the widest interval, as a share, of its searches by simulation for headroom and orders
}

func newJob(ctx context.Context, points int64, limits *limitCache) *job {
	j := &job{points: points, limits: limits, clock: dateOf(time.Now())}
	j.ctx = pace.With(ctx, &j.time)
	return j
}

// stages make a result, in this order. Should one have to simulate, each of its runs or searches may take its share of
// the time that is left, so the later stages are never left with none.
var stages = []struct {
	run   func(*job) error
	share float64
	costs bool // the cost of a design depends on it
}{
	{findOutlook, 0, true},
	{judgeToday, 0.35, true},
	{findPlan, 0.7, true},
	{evaluatePlan, 0.6, false},
	{findHeadroom, 0.5, true},
	{findOrder, 0.5, true},
	{findSchedule, 0.2, true},
	{findCalibratedRange, 0.2, false},
	{verify, 0.9, false},
	{findSensitivity, 0, false},
	{addNotes, 0, false},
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
		if j.costOnly && !stage.costs {
			continue
		}
		j.time.Share(stage.share)
		if err := stage.run(j); err != nil {
			return err
		}
	}
	return j.ctx.Err()
}
