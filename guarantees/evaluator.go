package guarantees

import (
	"context"

	"github.com/dimension/dimension/cellmodel"
	"github.com/dimension/dimension/queue"
	"github.com/dimension/dimension/queue/access"
	"github.com/dimension/dimension/queue/dps"
	"github.com/dimension/dimension/queue/sim"
	"github.com/dimension/dimension/queue/tcp"
)

// An evaluator gives the figures of one system after another, each by its right method, solving no model twice.
type evaluator struct {
	ctx    context.Context
	system System

	// byNearestFormula replaces what would be simulated by the nearest formula, as a first guess or a last resort.
	byNearestFormula bool

	overPath *tcp.Downloads
	steady   queue.Steady
	solved   bool
	classes  *dps.Steady
	model    *dps.Model
	tiered   *access.Steady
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
func (ev *evaluator) moved() { ev.solved, ev.classes, ev.tiered, ev.run = false, nil, nil, nil }

// figure returns a metric of the link or a class. A formula's interval is its value alone.
func (ev *evaluator) figure(m Metric, class int) (sim.Estimate, error) {
	ideal, err := ev.idealFigure(m, class)
	if err != nil || ev.system.Correction(m) == Exact {
		return ideal, err
	}
	return ev.correct(m, ideal)
}

// idealFigure is the figure before any correction.
func (ev *evaluator) idealFigure(m Metric, class int) (sim.Estimate, error) {
	s := &ev.system
	replayed := len(s.Trace) > 0 && !m.spec().fromInputs
	if replayed || s.Method(m) == Simulated && !ev.byNearestFormula {
		if err := ev.simulate(); err != nil {
			return sim.Estimate{}, err
		}
		return ev.boundedByTheory(m, s.estimate(ev.run, m, class)), nil
	}
	value, err := ev.formula(m, class)
	return sim.Estimate{Value: value, Low: value, High: value}, err
}

// boundedByTheory holds a simulated rate over jobs to what theory allows. On a link with Poisson arrivals and no limit,
// the smallest flows get the rate over time, and larger ones, which average over more states, get less.
func (ev *evaluator) boundedByTheory(m Metric, e sim.Estimate) sim.Estimate {
	s := &ev.system
	if m != RateOverJobs || !s.Plain() || s.Coverage != nil || len(s.Trace) > 0 || s.Method(RateOverTime) != Exact {
		return e
	}
	if most, err := ev.formula(RateOverTime, wholeLink); err == nil && e.Known() {
		e.Value, e.Low, e.High = min(e.Value, most), min(e.Low, most), min(e.High, most)
	}
	return e
}

// estimate reads a figure of the system from its run.
func (s *System) estimate(run *sim.Result, m Metric, class int) sim.Estimate {
	switch spec := m.spec(); {
	case !s.has(m, class):
	case spec.fromOffer != nil:
		return run.SpeedTest.Map(func(offer float64) float64 { return spec.fromOffer(s, class, offer) })
	case class != wholeLink && spec.classEstimate != nil:
		return spec.classEstimate(&run.Classes[class])
	case class == wholeLink && spec.estimate != nil:
		e, scale := spec.estimate(run), s.scale(m)
		return sim.Estimate{Value: e.Value * scale, Low: e.Low * scale, High: e.High * scale}
	}
	return sim.Estimate{}
}

func (ev *evaluator) formula(m Metric, class int) (value float64, err error) {
	s, spec := &ev.system, m.spec()
	switch {
	case m == Load:
		return s.Load(), nil
	case s.portFormulaHolds(m):
		return ev.portFormula(m, class)
	case len(s.Classes) > 0 && spec.byLittle != nil && s.classFormulaHolds():
		return ev.classFormula(m, class)
	case m == AssuredRate && s.ratesVary():
		return cellmodel.AssuredRate(s.Coverage, s.Link, s.percentile())
	}
	if !ev.solved {
		link := s.Link
		link.PeakRate = s.peakRate(wholeLink)
		ev.steady, err = link.Solve()
		if err != nil {
			return 0, err
		}
		ev.solved = true
	}
	switch {
	case spec.fromOffer != nil:
		return spec.fromOffer(s, class, ev.steady.SpeedTest(s.percentile())), nil
	case class != wholeLink && spec.byLittle != nil:
		throughput := ev.steady.FlowThroughput()
		return s.byLittle(m, class, ev.steady.MeanFlows()*throughput, throughput), nil
	}
	return spec.formula(&ev.steady, s.percentile()) * s.scale(m), nil
}

func (ev *evaluator) classFormula(m Metric, class int) (value float64, err error) {
	s := &ev.system
	if ev.model == nil {
		ev.model, err = dps.New(s.queueClasses())
		if err != nil {
			return 0, err
		}
	}
	if ev.classes == nil {
		ev.classes, err = ev.model.Solve(s.Capacity, s.queueClasses())
		if err != nil {
			return 0, err
		}
	}
	if class != wholeLink {
		return s.byLittle(m, class, s.Traffic, ev.classes.FlowThroughput(class)), nil
	}
	flows, throughput := 0.0, s.Capacity
	for k := range s.Classes {
		flows += ev.classes.MeanFlows(k)
	}
	if flows > 0 {
		throughput = s.Traffic / flows
	}
	return s.byLittle(m, class, s.Traffic, throughput), nil
}

func (ev *evaluator) simulate() (err error) {
	s := &ev.system
	if ev.run != nil {
		return nil
	}
	if len(s.Trace) > 0 {
		ev.run, ev.sojourns, err = sim.Replay(ev.ctx, s.Link, s.Trace, s.percentile())
		return err
	}
	key := runKey{link: s.Link, flows: s.Simulation.Flows}
	if s.Coverage != nil {
		key.coverage = s.Coverage.Capacity()
	}
	ev.run = ev.runs[key]
	if ev.run != nil {
		return nil
	}
	ev.run, err = sim.Run(ev.ctx, s.simulation(), s.Simulation)
	if ev.runs != nil {
		ev.runs[key] = ev.run
	}
	return err
}
