package guarantees

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
	"sync"

	"github.com/dimension/dimension/queue"
	"github.com/dimension/dimension/queue/dps"
	"github.com/dimension/dimension/queue/sim"
)

// Figures are the metrics of one system.
type Figures struct {
	Values
	Classes []Values

	// These hold the metrics, of the link or its classes, that are not exact.
	Fitted, Approximate, Simulated Set

	Run      *sim.Result // the simulation or replay, if there was one
	Sojourns []float64   // of each flow of a trace; 0 if it was refused

	practical *practicalFigures
	simulated *System // that of the run
	precision float64 // that the run was to reach; 0 if its length was given
}

// Method says how the metric was found.
func (f *Figures) Method(m Metric) Method {
	switch {
	case f.practical != nil && f.practical.methods[m] != Exact:
		return f.practical.methods[m]
	case f.Simulated.Has(m):
		return Simulated
	case f.Approximate.Has(m):
		return Approximate
	case f.Fitted.Has(m):
		return Fitted
	}
	return Exact
}

// Of returns the figure that the goal is about.
func (f *Figures) Of(g Goal) (float64, bool) {
	if g.class == wholeLink {
		return f.Get(g.Metric)
	}
	if g.class < len(f.Classes) {
		return f.Classes[g.class].Get(g.Metric)
	}
	return 0, false
}

// Estimate returns what the simulation gave for the goal's metric. Where the figure itself was simulated, the estimate
// has the figure's correction; a run that only checks a formula is of the ideal queue.
func (f *Figures) Estimate(g Goal) sim.Estimate {
	if f.simulated == nil {
		return sim.Estimate{}
	}
	_, corrected := f.Ideal(g.Metric)
	if corrected && f.Simulated.Has(g.Metric) {
		return f.practical.estimates[g.Metric]
	}
	return f.simulated.estimate(f.Run, g.Metric, g.class)
}

// roughest is the relative half-width past which a figure with no precision of its own is no check of anything.
const roughest = 0.1

// Imprecise reports whether the simulation missed its precision for the goal's metric. A mean rate must have the one
// that the run was to reach, and any other figure must be known to within 10%.
func (f *Figures) Imprecise(g Goal) bool {
	allowed := max(roughest, f.precision)
	if f.precision > 0 && g.Metric.spec().meanRate {
		allowed = f.precision * (1 + 1e-9)
	}
	e := f.Estimate(g)
	return e.Known() && e.High-e.Low > 2*allowed*e.Value
}

// Omit takes a figure of the link as a whole out, as one too uncertain to show.
func (f *Figures) Omit(m Metric) { f.known &^= 1 << m }

// Quantities yields a Goal without a target for each metric that the system and its classes have.
func (s *System) Quantities() iter.Seq[Goal] {
	return func(yield func(Goal) bool) {
		for m := range metricCount {
			if s.Has(m) && !yield(Goal{Metric: m, class: wholeLink}) {
				return
			}
		}
		for k, class := range s.Classes {
			for m := range metricCount {
				if s.has(m, k) && !yield(Goal{Class: class.Name, Metric: m, class: k}) {
					return
				}
			}
		}
	}
}

var evaluators = sync.Pool{New: func() any { return new(evaluator) }}

// Evaluate returns those of the wanted metrics that apply. An unstable system gives its load and queue.ErrUnstable.
func Evaluate(ctx context.Context, s System, wanted Set) (Figures, error) {
	ev := evaluators.Get().(*evaluator)
	defer evaluators.Put(ev)
	*ev = evaluator{ctx: ctx, system: s}
	var f Figures
	if err := ev.system.prepare(); err != nil {
		return f, err
	}
	if err := ev.system.Check(); err != nil && len(s.Trace) == 0 {
		if errors.Is(err, queue.ErrUnstable) {
			f.set(Load, ev.system.Load())
		}
		return f, err
	}
	for m := range metricCount {
		if wanted.Has(m) && ev.system.Has(m) {
			if err := ev.record(&f, &f.Values, m, wholeLink); err != nil {
				return Figures{}, err
			}
		}
	}
	if err := ev.recordClasses(&f, wanted); err != nil {
		return Figures{}, err
	}
	if ev.system.Practical() {
		if err := ev.recordPractical(&f); err != nil {
			return Figures{}, err
		}
	}
	f.keepRun(ev)
	return f, nil
}

// Simulate gives the figures a run to compare with, unless they have one.
func (f *Figures) Simulate(ctx context.Context, s System) error {
	if f.Run != nil {
		return nil
	}
	ev := evaluator{ctx: ctx, system: s.Totalled().part()}
	err := ev.simulate()
	f.keepRun(&ev)
	return err
}

func (f *Figures) keepRun(ev *evaluator) {
	f.Run, f.Sojourns = ev.run, ev.sojourns
	options := &ev.system.Simulation
	if ev.run != nil && options.Flows == 0 {
		f.precision = options.WithDefaults().Precision
	}
	if ev.run != nil {
		f.simulated = new(ev.system)
	}
}

func (ev *evaluator) record(f *Figures, values *Values, m Metric, class int) error {
	e, err := ev.idealFigure(m, class)
	if err != nil {
		return err
	}
	if !(e.Value >= 0 && e.Value <= math.MaxFloat64) {
		return fmt.Errorf("the %v is beyond what can be computed; check the units of the inputs", m)
	}
	switch ev.system.Method(m) {
	case Fitted:
		f.Fitted |= 1 << m
	case Approximate:
		f.Approximate |= 1 << m
	case Simulated:
		if !e.Known() {
			return nil
		}
		f.Simulated |= 1 << m
	}
	values.set(m, e.Value)
	return nil
}

func (ev *evaluator) recordClasses(f *Figures, wanted Set) error {
	s := &ev.system
	if len(s.Classes) == 0 {
		return nil
	}
	f.Classes = make([]Values, len(s.Classes))
	simulated := s.Method(FlowThroughput) == Simulated
	for m := range metricCount {
		spec := m.spec()
		given := spec.byLittle != nil || wanted.Has(m)
		if spec.classOnly {
			given = simulated && spec.classEstimate != nil
		}
		for k := range s.Classes {
			if given && s.has(m, k) {
				if err := ev.record(f, &f.Classes[k], m, k); err != nil {
					return err
				}
			}
		}
	}
	if simulated || s.Tiered() {
		return nil
	}
	setAll := func(m Metric, values []float64) {
		for k, value := range values {
			f.Classes[k].set(m, value)
		}
	}
	setAll(MeanFlowsTimeScale, dps.TimeScaleFlows(s.Capacity, s.queueClasses()))
	heavyTraffic := dps.HeavyTrafficFlows(s.Capacity, s.queueClasses())
	setAll(MeanFlowsHeavyTraffic, heavyTraffic)
	// Variances that are too costly, or lost in rounding, are left out; so are those of a fit to an endless tail.
	if wanted.Has(FlowsVariance) && heavyTraffic != nil {
		if variances, err := ev.classes.Variances(); err == nil && !slices.ContainsFunc(variances, math.IsNaN) {
			setAll(FlowsVariance, variances)
			if f.Fitted != 0 {
				f.Fitted |= 1 << FlowsVariance
			}
		}
	}
	return nil
}
