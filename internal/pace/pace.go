// Package pace fits simulations into a limit on time. Until the limit is near, the lengths of runs depend on their
// results alone, so one seed gives one result; once the clock has had a say, the allowance records it.
package pace

import (
	"context"
	"errors"
	"time"
)

// An Allowance is the time that some simulations have between them. Its clock starts with the first of them.
type Allowance struct {
	limit time.Duration
	end   time.Time
	share float64

	Used     bool // something was simulated
	CutShort bool // a run was shorter than it would have been without the limit
}

// Reset starts again with the given limit.
func (a *Allowance) Reset(limit time.Duration) { *a = Allowance{limit: limit, share: 1} }

// Share lets each of the next simulations take this share of the time that is then left.
func (a *Allowance) Share(share float64) { a.share = share }

func (a *Allowance) deadline() time.Time {
	now := time.Now()
	if !a.Used {
		a.Used, a.end = true, now.Add(a.limit)
	}
	return now.Add(time.Duration(a.share * float64(a.end.Sub(now))))
}

type contextKey struct{}

// With returns a context whose simulations draw on the allowance, one at a time.
func With(ctx context.Context, a *Allowance) context.Context {
	return context.WithValue(ctx, contextKey{}, a)
}

// A Length says how long to simulate.
type Length struct {
	Flows   int64
	Hurried bool // warm up for no longer than the run itself
}

// An Attempt simulates at one length, and keeps its result only if it ends without an error. It returns the flows that
// it would like next, or 0 if it is content, and the flows that a run spent on warming up.
type Attempt func(ctx context.Context, length Length) (next, warmUp int64, err error)

const (
	// shortest is so quick that it runs whatever the time, so that there is always a result.
	shortest = 4096
	// firstShare of the time goes to the first attempt, which leaves some for a shorter one if that fails.
	firstShare = 0.6
	// An attempt is planned to take this share of the time left, since its speed is only a forecast.
	plannedShare = 0.8
)

// Fit makes attempts from the first length on, until one is content or the time is up, and reports whether the limit
// shortened any. The context's allowance counts if it has one, and else the limit, unless that is zero.
func Fit(ctx context.Context, limit time.Duration, first Length, attempt Attempt) (cutShort bool, err error) {
	allowance, _ := ctx.Value(contextKey{}).(*Allowance)
	if allowance == nil && limit > 0 {
		allowance = &Allowance{limit: limit, share: 1}
	}
	if allowance == nil {
		for length := first; length.Flows > 0 && err == nil; {
			length.Flows, _, err = attempt(ctx, length)
		}
		return false, err
	}
	f := fitter{ctx: With(ctx, nil), deadline: allowance.deadline(), attempt: attempt}
	err = f.climb(first)
	allowance.CutShort = allowance.CutShort || f.cutShort
	return f.cutShort, err
}

type fitter struct {
	ctx      context.Context
	deadline time.Time
	attempt  Attempt
	cutShort bool

	// Of the last attempt:
	next, warmUp int64
	took         time.Duration
}

// climb lengthens the attempts for as long as the time of the last one says that the next will fit.
func (f *fitter) climb(length Length) error {
	wanted := length.Flows
	done, err := f.try(length, firstShare)
	if err == nil && !done {
		start := time.Now()
		length = Length{Flows: min(shortest, wanted), Hurried: true}
		f.next, f.warmUp, err = f.attempt(f.ctx, length)
		f.took, done = time.Since(start), true
	}
	for done && err == nil {
		next := f.next
		if length.Flows < wanted {
			next = wanted
		}
		if next == 0 {
			return nil
		}
		if most := f.affordable(length); most < next {
			next, f.cutShort = most, true
		}
		if f.cutShort && next < min(length.Flows*3/2, max(wanted, f.next)) {
			return nil
		}
		length.Flows = next
		done, err = f.try(length, 1)
	}
	return err
}

// affordable is the most flows that should fit in the time left.
func (f *fitter) affordable(last Length) int64 {
	ratio := plannedShare * float64(time.Until(f.deadline)) / float64(max(f.took, time.Microsecond))
	flows := ratio*float64(last.Flows+f.warmUp) - float64(f.warmUp)
	if last.Hurried { // the warm-up grows with the run
		flows = ratio * float64(last.Flows)
	}
	return int64(min(flows, 1e15))
}

// try makes an attempt within a share of the time left, and reports whether it ended.
func (f *fitter) try(length Length, share float64) (done bool, err error) {
	start := time.Now()
	ctx, cancel := context.WithTimeout(f.ctx, time.Duration(share*float64(f.deadline.Sub(start))))
	defer cancel()
	f.next, f.warmUp, err = f.attempt(ctx, length)
	f.took = time.Since(start)
	if errors.Is(err, context.DeadlineExceeded) && f.ctx.Err() == nil {
		f.cutShort = true
		return false, nil
	}
	return err == nil, err
}
