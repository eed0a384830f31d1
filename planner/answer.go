package planner

import (
	"context"
	"errors"
	"time"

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
	if err := newAnswerer(ctx, 1).answer(&r, &d); err != nil {
		return Result{}, err
	}
	return r, nil
}

// An answerer fills in one result after another.
type answerer struct {
	ctx    context.Context
	time   pace.Allowance // of the result in hand
	points int64          // in the whole run
	clock  time.Time      // the date on which the run began

	*Result
	d         *Description
	orderable []product // the ports that can meet its targets
	roughest  float64   // the widest interval, as a share, of its searches by simulation for headroom and orders
}

func newAnswerer(ctx context.Context, points int64) *answerer {
	a := &answerer{points: points, clock: dateOf(time.Now())}
	a.ctx = pace.With(ctx, &a.time)
	return a
}

// stages make a result, in this order. Should one have to simulate, each of its runs or searches may take its share of
// the time that is left, so the later stages are never left with none.
var stages = []struct {
	run   func(*answerer) error
	share float64
}{
	{(*answerer).findOutlook, 0},
	{(*answerer).judgeToday, 0.35},
	{(*answerer).plan, 0.7},
	{(*answerer).evaluatePlan, 0.6},
	{(*answerer).findHeadroom, 0.5},
	{(*answerer).findOrder, 0.5},
	{(*answerer).findSchedule, 0.2},
	{(*answerer).findCalibratedRange, 0.2},
	{(*answerer).verify, 0.9},
	{(*answerer).findSensitivity, 0},
	{(*answerer).notePlan, 0},
	{(*answerer).addNotes, 0},
	{(*answerer).noteField, 0},
}

// answer fills the result for a sound description.
func (a *answerer) answer(r *Result, d *Description) error {
	a.Result, a.d, a.roughest = r, d, 0
	a.time.Reset(d.timeLimit())
	if !d.idle() {
		r.Unknown = d.Unknown()
	}
	for _, stage := range stages {
		a.time.Share(stage.share)
		if err := stage.run(a); err != nil {
			return err
		}
	}
	return a.ctx.Err()
}
