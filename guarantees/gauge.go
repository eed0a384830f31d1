package guarantees

import (
	"context"

	"github.com/dimension/dimension/cellmodel"
	"github.com/dimension/dimension/queue"
	"github.com/dimension/dimension/queue/dps"
	"github.com/dimension/dimension/queue/sim"
)

// A gauge gives the figures of one system after another, each by its right method, solving no model twice.
type gauge struct {
	ctx    context.Context
	system System

	// neighbour replaces what would be simulated by the nearest formula, as a first guess and never as a result.
	neighbour bool

	steady   queue.Steady
	solved   bool
	classes  *dps.Steady
	model    *dps.Model
	run      *sim.Result
	sojourns []float64
	runs     map[runKey]*sim.Result
}

// A runKey tells apart the systems that one search visits.
type runKey struct {
	link     queue.Link
	coverage float64
	flows    int64
}

// moved says that the system has changed.
func (g *gauge) moved() { g.solved, g.classes, g.run = false, nil, nil }

// figure returns a metric of the link or a class. A formula's interval is its value alone.
func (g *gauge) figure(m Metric, class int) (sim.Estimate, error) {
	s := &g.system
	if len(s.Trace) > 0 && m != Load || s.Method(m) == Simulated && !g.neighbour {
		if err := g.simulate(); err != nil {
			return sim.Estimate{}, err
		}
		return estimateOf(g.run, m, class, s.scale(m)), nil
	}
	value, err := g.formula(m, class)
	return sim.Estimate{Value: value, Low: value, High: value}, err
}

func estimateOf(run *sim.Result, m Metric, class int, scale float64) sim.Estimate {
	switch spec := &metricSpecs[m]; {
	case class != wholeLink && spec.classEstimate != nil:
		return spec.classEstimate(&run.Classes[class])
	case class == wholeLink && spec.estimate != nil:
		e := spec.estimate(run)
		return sim.Estimate{Value: e.Value * scale, Low: e.Low * scale, High: e.High * scale}
	}
	return sim.Estimate{}
}

func (g *gauge) formula(m Metric, class int) (value float64, err error) {
	s := &g.system
	switch {
	case m == Load:
		return s.Load(), nil
	case len(s.Classes) > 0 && m.OfClass() && s.classFormulaHolds():
		return g.classFormula(m, class)
	case m == AssuredRate && s.Coverage != nil && !cellmodel.Uniform(s.Coverage):
		return cellmodel.AssuredRate(s.Coverage, s.Link, s.percentile())
	}
	if !g.solved {
		if g.steady, err = s.Solve(); err != nil {
			return 0, err
		}
		g.solved = true
	}
	if class != wholeLink && m == MeanTransferTime {
		return g.steady.TransferTimeOf(s.Classes[class].FlowSize), nil
	}
	return metricSpecs[m].formula(&g.steady, s.percentile()) * s.scale(m), nil
}

func (g *gauge) classFormula(m Metric, class int) (value float64, err error) {
	s := &g.system
	if g.model == nil {
		if g.model, err = dps.New(s.queueClasses()); err != nil {
			return 0, err
		}
	}
	if g.classes == nil {
		if g.classes, err = g.model.Solve(s.Capacity, s.queueClasses()); err != nil {
			return 0, err
		}
	}
	var flows, throughput, size float64
	if class != wholeLink {
		flows, throughput, size = g.classes.MeanFlows(class), g.classes.FlowThroughput(class), s.Classes[class].FlowSize
	} else {
		for k := range s.Classes {
			flows += g.classes.MeanFlows(k)
		}
		if throughput, size = s.Capacity, s.FlowSize; flows > 0 {
			throughput = s.Traffic / flows
		}
	}
	switch m {
	case FlowThroughput:
		return throughput, nil
	case MeanTransferTime:
		return size / throughput, nil
	}
	return flows, nil
}

func (g *gauge) simulate() (err error) {
	s := &g.system
	if g.run != nil {
		return nil
	}
	if len(s.Trace) > 0 {
		g.run, g.sojourns, err = sim.Replay(g.ctx, s.Link, s.Trace, s.percentile())
		return err
	}
	key := runKey{link: s.Link, flows: s.Simulation.Flows}
	if s.Coverage != nil {
		key.coverage = s.Coverage.Capacity()
	}
	if g.run = g.runs[key]; g.run != nil {
		return nil
	}
	if g.run, err = sim.Run(g.ctx, s.simulation(), s.Simulation); g.runs != nil {
		g.runs[key] = g.run
	}
	return err
}
