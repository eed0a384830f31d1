// Package guarantees evaluates a link or cell against service targets, and solves the inverse problems: the least
// capacity, the most traffic, admission limits, the feasible region, a cell's radius, and class weights.
//
// It knows which figures have a formula, and simulates the others. Every plan meets its targets when evaluated again.
// Rates are in bit/s, sizes in bit, times in seconds and distances in metres.
package guarantees

import (
	"cmp"
	"errors"
	"slices"

	"github.com/dimension/dimension/cellmodel"
	"github.com/dimension/dimension/queue"
	"github.com/dimension/dimension/queue/dps"
	"github.com/dimension/dimension/queue/sim"
	"github.com/dimension/dimension/queue/sizes"
	"github.com/dimension/dimension/queue/tcp"
)

// DefaultPercentile applies where a System gives none.
const DefaultPercentile = 0.95

// A System is a link or a cell with its traffic. Only Link is needed.
type System struct {
	queue.Link
	Percentile float64
	Sizes      sizes.Distribution
	Arrivals   sizes.Distribution // the gaps between them
	Coverage   cellmodel.Coverage // makes it a cell, whose Capacity is that of the coverage times the carriers
	Classes    []Class            // replace Traffic, FlowSize and Sizes
	Trace      sim.Trace          // replaces Traffic, FlowSize, Sizes and Arrivals
	Simulation sim.Options        // for figures that have no formula

	Path        tcp.Path               // with a round trip, transfer times and throughputs are those of TCP
	Calibration *cellmodel.Calibration // with it, a cell's throughput is that which its counters show

	// AllowRounding lets a search meet a target of the peak rate itself, which no mean quite reaches, to within the
	// rounding that Goal.MetBy allows.
	AllowRounding bool
}

// A Class is the flows that have one weight, with its targets on FlowThroughput or MeanTransferTime.
type Class struct {
	Name string
	dps.Class
	Targets Targets
}

// A Method says how a figure was found. Later ones are less exact.
type Method int

// The methods.
const (
	Exact      Method = iota
	Fitted            // by formula, with sizes replaced by a phase-type fit
	Simulated         // with a confidence interval
	TCP               // the ideal figure, corrected for the round trip by a model fitted to measurements
	Calibrated        // the ideal figure, corrected by a fit to the cell's own counters
	Estimated         // by any of these, for traffic that was itself estimated
)

var methodNames = [...]string{
	Exact: "exact", Fitted: "fitted", Simulated: "simulated",
	TCP: "tcp", Calibrated: "calibrated", Estimated: "estimated",
}

func (m Method) String() string { return methodNames[m] }

// Totalled returns the system with Traffic and FlowSize worked out from its classes or trace.
func (s System) Totalled() System {
	s.total()
	return s
}

func (s *System) total() {
	if len(s.Trace) > 0 {
		s.Traffic, s.FlowSize = s.Trace.Traffic(), s.Trace.MeanSize()
	}
	if len(s.Classes) == 0 {
		return
	}
	s.Traffic, s.FlowSize = 0, s.Classes[0].FlowSize
	arrivals := 0.0
	for _, class := range s.Classes {
		s.Traffic += class.Traffic
		arrivals += class.Traffic / class.FlowSize
	}
	if arrivals > 0 {
		s.FlowSize = s.Traffic / arrivals
	}
}

// setTraffic keeps the classes' mix.
func (s *System) setTraffic(traffic float64) {
	if len(s.Classes) > 0 {
		s.Classes = slices.Clone(s.Classes)
		for k := range s.Classes {
			s.Classes[k].Traffic *= traffic / s.Traffic
		}
	}
	s.Traffic = traffic
	s.total()
}

// HasSteadyState reports whether there are figures to give. A trace always ends.
func (s *System) HasSteadyState() bool { return s.Stable() || len(s.Trace) > 0 }

// Has reports whether the metric applies to the system as a whole.
func (s *System) Has(m Metric) bool {
	switch spec := m.spec(); {
	case spec.needsLimit:
		return s.MaxFlows > 0
	case spec.needsCell:
		return s.Coverage != nil
	case spec.needsSize:
		return s.FlowSize > 0
	case spec.fromInputs:
		return len(s.Trace) == 0 || s.Traffic > 0
	}
	return m.OfLink()
}

// Method says how the ideal queue's figure is found, for this system or its classes. A Correction may follow.
func (s *System) Method(m Metric) Method {
	switch {
	case m.spec().fromInputs || len(s.Trace) > 0:
		return Exact
	case !sizes.IsExponential(s.Arrivals):
		return Simulated
	case len(s.Classes) > 0:
		if !m.OfClass() || !s.classFormulaHolds() {
			return Simulated
		}
		if slices.ContainsFunc(s.Classes, func(c Class) bool { return sizes.NeedsFit(c.Sizes) }) {
			return Fitted
		}
	case m.spec().byShape && (!sizes.IsExponential(s.Sizes) || s.ratesVary()):
		return Simulated
	}
	return Exact
}

// Simulated returns the metrics, of the system or its classes, that have no formula.
func (s *System) Simulated() (set Set) {
	for m := range metricCount {
		if s.Method(m) == Simulated {
			set |= 1 << m
		}
	}
	return set
}

// ratesVary reports a cell whose users have different rates.
func (s *System) ratesVary() bool { return s.Coverage != nil && !cellmodel.Uniform(s.Coverage) }

func (s *System) classFormulaHolds() bool { return s.MostFlows() == 0 && s.PeakRate == 0 }

func (s *System) percentile() float64 { return cmp.Or(s.Percentile, DefaultPercentile) }

// scale takes the link's figure to the system's.
func (s *System) scale(m Metric) float64 {
	if m.NeedsCell() {
		return s.Coverage.EdgeRate(s.percentile()) / s.Coverage.Capacity()
	}
	return 1
}

func (s *System) queueClasses() []dps.Class {
	classes := make([]dps.Class, len(s.Classes))
	for k, class := range s.Classes {
		classes[k] = class.Class
	}
	return classes
}

func (s *System) simulation() sim.Config {
	c := sim.Config{
		Link: s.Link, Sizes: s.Sizes, Arrivals: s.Arrivals,
		Classes: s.queueClasses(), Percentile: s.percentile(),
	}
	if c.Traffic == 0 { // a trickle shows what a first flow would get
		c.Traffic = 1e-12 * c.FlowRate(1)
		for k := range c.Classes {
			c.Classes[k].Traffic = c.Traffic
		}
	}
	if s.ratesVary() {
		coverage := s.Coverage
		c.Speed = func(share float64) float64 { return coverage.RateAt(share) / coverage.Capacity() }
	}
	return c
}

// canScale reports a system whose traffic cannot be made an unknown.
func (s *System) canScale() error {
	switch {
	case len(s.Trace) > 0:
		return errors.New("a trace fixes the traffic")
	case len(s.Classes) > 0 && s.Totalled().Traffic == 0:
		return errors.New("the classes need some traffic, to give their mix")
	}
	return queue.Link{Capacity: s.Capacity, PeakRate: s.PeakRate}.Check()
}
