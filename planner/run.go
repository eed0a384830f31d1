package planner

import (
	"context"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/note"
)

// Options apply to a whole run.
type Options struct {
	Verify    bool              // simulate each answer too
	Simulated func(flows int64) // told of each batch of flows simulated, from several goroutines; optional

	costOnly bool // as in a job
}

// A Stage takes results as they come, on several goroutines at once, and must copy what it keeps. The functions that it
// returns are then called one at a time, in the order of the results.
type Stage func(results []Result) (commit func() error)

// A batch is a run of consecutive results.
type batch struct {
	element int
	point   int64
	size    int
	staged  chan func() error
}

// batchWork is the effort of one batch, in points of the cheapest kind.
const batchWork = 256

// Run answers every point of every element, on all cores and in bounded memory. A faulty row or point gives a result
// with the status Failed; the error is that of a commit, or of the context.
func Run(ctx context.Context, study *Study, options Options, stage Stage) error {
	points, err := study.Points()
	if err != nil {
		return err
	}
	workers, limits := runtime.GOMAXPROCS(0), new(limitCache)
	if study.design.origin != nil {
		limits = &study.design.limits
	}
	work, ordered := make(chan batch, 2*workers), make(chan batch, 4*workers)
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error {
		defer close(work)
		defer close(ordered)
		for b := range study.batches(options) {
			for _, queue := range []chan batch{ordered, work} {
				select {
				case queue <- b:
				case <-ctx.Done():
					return ctx.Err()
				}
			}
		}
		return nil
	})
	for range workers {
		group.Go(func() error {
			w := worker{study: study, options: options, job: newJob(ctx, points, limits)}
			w.job.costOnly = options.costOnly
			for b := range work {
				results, err := w.answer(ctx, b)
				if err != nil {
					return err
				}
				b.staged <- stage(results)
			}
			return nil
		})
	}
	group.Go(func() error {
		for b := range ordered {
			select {
			case commit := <-b.staged:
				if err := commit(); err != nil {
					return err
				}
			case <-ctx.Done():
				return ctx.Err()
			}
		}
		return nil
	})
	return group.Wait()
}

func (s *Study) batches(options Options) func(yield func(batch) bool) {
	return func(yield func(batch) bool) {
		next, room := batch{}, batchWork
		flush := func() bool {
			next.staged = make(chan func() error, 1)
			more := yield(next)
			next.size, room = 0, batchWork
			return more
		}
		for i, e := range s.Elements {
			effort := e.effort(options)
			for point, points := int64(0), int64(e.Points()); point < points; {
				if next.size == 0 {
					next.element, next.point = i, point
				}
				taken := int(min(points-point, int64(max(room/effort, 1))))
				point, next.size, room = point+int64(taken), next.size+taken, room-taken*effort
				if room < effort && !flush() {
					return
				}
			}
		}
		if next.size > 0 {
			flush()
		}
	}
}

// effort is a rough cost of one point, so that slow points spread over the cores and move the progress bar.
func (e *Element) effort(options Options) int {
	if e.Fault != "" {
		return 1
	}
	d := e.At(0)
	d.Brief = d.Brief || options.costOnly
	switch {
	case options.Verify || !d.Brief || len(d.Trace) > 0 || len(d.Classes) > 0 || d.MaySimulate():
		return batchWork
	case d.isCell() || d.PeakRate > 0 || len(d.Ports) > 0 || (d.targeted() | d.Show).Has(guarantees.TailTransferTime):
		return 8
	}
	return 1
}

// A worker answers batches, reusing its buffers.
type worker struct {
	study   *Study
	options Options
	job     *job

	results     []Result
	swept       []float64
	description Description
	checked     *Element // the last whose values were all found in range

	noted   *Element // the last whose notes were worded
	remarks []Note
	notes   []string
}

func (w *worker) answer(ctx context.Context, b batch) ([]Result, error) {
	w.results, w.swept = slices.Grow(w.results[:0], b.size)[:b.size], w.swept[:0]
	for i := range w.results {
		e := w.study.Elements[b.element]
		start := len(w.swept)
		w.swept = slices.Grow(w.swept, len(e.Sweeps))[:start+len(e.Sweeps)]
		r := &w.results[i]
		*r = Result{Element: e, Point: b.point}
		if e.Fault != "" {
			r.conclude(Failed, e.Fault)
		} else {
			r.Swept = w.swept[start:]
			r.Remarks, r.Notes = w.notesOf(e)
			w.answerPoint(r)
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		b.point++
		if float64(b.point) == e.Points() {
			b.element, b.point = b.element+1, 0
		}
	}
	return w.results, nil
}

// notesOf gives the element's own notes, which the points of a sweep share.
func (w *worker) notesOf(e *Element) ([]Note, []string) {
	if e != w.noted {
		typed := note.Words(e.Remarks)
		plain := slices.DeleteFunc(slices.Clone(e.Notes), func(text string) bool { return slices.Contains(typed, text) })
		w.noted, w.remarks = e, slices.Concat(e.Remarks, note.Plain(plain...))
		w.notes = note.Words(w.remarks)
	}
	return slices.Clip(w.remarks), slices.Clip(w.notes)
}

func (w *worker) answerPoint(r *Result) {
	e, d := r.Element, &w.description
	e.place(d, r.Point, r.Swept)
	d.Simulate, d.Simulation.Progress = d.Simulate || w.options.Verify, w.options.Simulated
	if w.options.costOnly {
		d.Brief, d.Show = true, 0
	}
	var causes []string
	for _, fault := range w.faults(r) {
		causes = append(causes, fault.Error())
	}
	if len(causes) == 0 {
		err := w.job.answer(r, d)
		if err == nil {
			return
		}
		causes = []string{err.Error()}
	}
	*r = Result{Element: e, Point: r.Point, Swept: r.Swept}
	if e.Origin != "" {
		causes[0] = e.Origin + ": " + causes[0]
	}
	r.conclude(Failed, strings.Join(causes, "; "))
}

// faults is Description.Faults, without checking again at each point the values that a sweep does not change.
func (w *worker) faults(r *Result) []Fault {
	if r.Element != w.checked {
		found := w.description.Faults()
		if len(found) == 0 {
			w.checked = r.Element
		}
		return found
	}
	var found faults
	for i := range r.Swept {
		key := &r.Element.Sweeps[i].Key
		found.failed(key.Check(r.Swept[i]), key.Name, "correct the sweep")
	}
	if len(found) > 0 {
		return found
	}
	return w.description.clashes()
}
