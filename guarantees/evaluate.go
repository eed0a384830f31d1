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

	// Fitted and Simulated hold the metrics, of the link or its classes, that are not exact.
	Fitted, Simulated Set

	Run      *sim.Result // the simulation or replay, if there was one
	Sojourns []float64   // of each flow of a trace; 0 if it was refused

	edgeScale float64
}

// Method says how the metric was found.
func (f *Figures) Method(m Metric) Method {
	switch {
	case f.Simulated.Has(m):
		return Simulated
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

// Estimate returns what the simulation gave for the goal's metric.
func (f *Figures) Estimate(g Goal) sim.Estimate {
	if f.Run == nil {
		return sim.Estimate{}
	}
	scale := 1.0
	if g.Metric == EdgeThroughput {
		scale = f.edgeScale
	}
	return estimateOf(f.Run, g.Metric, g.class, scale)
}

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
				if m.OfClass() && !yield(Goal{Class: class.Name, Metric: m, class: k}) {
					return
				}
			}
		}
	}
}

var gauges = sync.Pool{New: func() any { return new(gauge) }}

// Evaluate returns those of the wanted metrics that apply. An unstable system gives its load and queue.ErrUnstable.
func Evaluate(ctx context.Context, s System, wanted Set) (Figures, error) {
	g := gauges.Get().(*gauge)
	defer gauges.Put(g)
	*g = gauge{ctx: ctx, system: s}
	g.system.total()
	var f Figures
	if err := g.system.Check(); err != nil && len(s.Trace) == 0 {
		if errors.Is(err, queue.ErrUnstable) {
			f.set(Load, g.system.Load())
		}
		return f, err
	}
	for m := range metricCount {
		if wanted.Has(m) && g.system.Has(m) {
			if err := g.record(&f, &f.Values, m, wholeLink); err != nil {
				return Figures{}, err
			}
		}
	}
	if err := g.recordClasses(&f, wanted); err != nil {
		return Figures{}, err
	}
	f.keepRun(g)
	return f, nil
}

// Simulate gives the figures a run to compare with, unless they have one.
func (f *Figures) Simulate(ctx context.Context, s System) error {
	if f.Run != nil {
		return nil
	}
	g := gauge{ctx: ctx, system: s.Totalled()}
	err := g.simulate()
	f.keepRun(&g)
	return err
}

func (f *Figures) keepRun(g *gauge) {
	f.Run, f.Sojourns = g.run, g.sojourns
	if g.run != nil && g.system.Coverage != nil {
		f.edgeScale = g.system.scale(EdgeThroughput)
	}
}

func (g *gauge) record(f *Figures, values *Values, m Metric, class int) error {
	e, err := g.figure(m, class)
	if err != nil {
		return err
	}
	if !(e.Value >= 0 && e.Value <= math.MaxFloat64) {
		return fmt.Errorf("the %v is beyond what can be computed; check the units of the inputs", m)
	}
	switch g.system.Method(m) {
	case Fitted:
		f.Fitted |= 1 << m
	case Simulated:
		if !e.Known() {
			return nil
		}
		f.Simulated |= 1 << m
	}
	values.set(m, e.Value)
	return nil
}

func (g *gauge) recordClasses(f *Figures, wanted Set) error {
	s := &g.system
	if len(s.Classes) == 0 {
		return nil
	}
	f.Classes = make([]Values, len(s.Classes))
	metrics := []Metric{FlowThroughput, MeanTransferTime, MeanFlows}
	simulated := s.Method(FlowThroughput) == Simulated
	if simulated {
		metrics = append(metrics, FlowsVariance)
	}
	for k := range s.Classes {
		for _, m := range metrics {
			if err := g.record(f, &f.Classes[k], m, k); err != nil {
				return err
			}
		}
	}
	if simulated {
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
		if variances, err := g.classes.Variances(); err == nil && !slices.ContainsFunc(variances, math.IsNaN) {
			setAll(FlowsVariance, variances)
			if f.Fitted != 0 {
				f.Fitted |= 1 << FlowsVariance
			}
		}
	}
	return nil
}
