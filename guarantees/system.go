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

	Streaming queue.Streaming // of every class alike; the figures for flows are then those of the downloads
	// PortRate is the most that any flow can get, as in a bundle of ports. PeakRate must then be lowered to it,
	// and SoldRate holds what PeakRate was before, which the speed share is of.
	PortRate, SoldRate float64
	// Split is the number of equal queues among which the capacity and the traffic are divided, as when a PON is split.
	// Figures are those of each. Zero is one.
	Split int

	Path        tcp.Path               // with a round trip, transfer times and throughputs are those of TCP
	Calibration *cellmodel.Calibration // with it, a cell's throughput is that which its counters show

	// AllowRounding lets a search meet a target of the peak rate itself, which no mean quite reaches, to within the
	// rounding that Goal.MetBy allows.
	AllowRounding bool
}

// A Class is the flows that have one weight and one peak rate, with its targets. Where weights are equal and the system
// is Tiered, FlowSize is needed only for times.
type Class struct {
	Name string
	dps.Class
	Targets Targets

	PeakRate float64 // the tier's speed; the link's if zero
	// Subscribers and the mean traffic of each say what Traffic is made of. They do not replace it.
	Subscribers, SubscriberTraffic float64
}

// A Method says how a figure was found.
type Method int

// The methods.
const (
	Exact       Method = iota
	Fitted             // by formula, with sizes replaced by a phase-type fit
	Simulated          // with a confidence interval
	TCP                // the ideal figure, corrected for the round trip by a model fitted to measurements
	Calibrated         // the ideal figure, corrected by a fit to the cell's own counters
	Estimated          // by any of these, for traffic that was itself estimated
	Approximate        // by the formula for tiers and streams
)

var methodNames = [...]string{
	Exact: "exact", Fitted: "fitted", Simulated: "simulated",
	TCP: "tcp", Calibrated: "calibrated", Estimated: "estimated", Approximate: "approximate",
}

func (m Method) String() string { return methodNames[m] }

// Or returns the less exact of two methods.
func (m Method) Or(other Method) Method {
	order := [...]Method{Exact, Fitted, Approximate, Simulated, TCP, Calibrated, Estimated}
	return order[max(slices.Index(order[:], m), slices.Index(order[:], other))]
}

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
	if slices.ContainsFunc(s.Classes, func(c Class) bool { return c.FlowSize == 0 }) {
		s.FlowSize = 0
	} else if arrivals > 0 {
		s.FlowSize = s.Traffic / arrivals
	}
}

// prepare checks the system, and makes it the one queue that is to be solved.
func (s *System) prepare() error {
	s.total()
	if err := cmp.Or(s.checkPractice(), s.checkTiers()); err != nil {
		return err
	}
	if s.Split > 1 {
		*s = s.part()
	}
	return nil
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
func (s *System) Has(m Metric) bool { return s.has(m, wholeLink) }

func (s *System) has(m Metric, class int) bool {
	switch spec := m.spec(); {
	case class != wholeLink && !m.OfClass():
		return false
	case spec.needsStreams:
		return s.Streaming.Share > 0
	case spec.fromOffer != nil:
		return s.Coverage == nil && len(s.Trace) == 0 && s.equalWeights() && (!spec.needsPeak || s.soldRate(class) > 0)
	case s.Streaming.Share == 1 && !spec.fromInputs: // there are no downloads
		return false
	case spec.needsLimit:
		return s.MaxFlows > 0
	case spec.needsCell:
		return s.Coverage != nil
	case spec.needsSize:
		return s.flowSize(class) > 0
	case spec.fromInputs:
		return len(s.Trace) == 0 || s.Traffic > 0
	}
	return m.OfLink() || class != wholeLink
}

func (s *System) flowSize(class int) float64 {
	if class == wholeLink {
		return s.FlowSize
	}
	return s.Classes[class].FlowSize
}

// Method says how the ideal queue's figure is found, for this system or its classes. A Correction may follow.
func (s *System) Method(m Metric) Method {
	switch {
	case m.spec().fromInputs || len(s.Trace) > 0:
		return Exact
	case !sizes.IsExponential(s.Arrivals):
		return Simulated
	case s.Tiered():
		return s.tieredMethod(m)
	case m.spec().fromOffer != nil:
		return Exact
	case len(s.Classes) > 0:
		if m.OfLink() && m.spec().byLittle == nil || !s.classFormulaHolds() {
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
	if s.Sizes == nil && s.Arrivals == nil && s.Coverage == nil && len(s.Classes) == 0 && !s.Tiered() {
		return 0 // the usual link, of which a sweep asks millions of times
	}
	for m := range metricCount {
		if s.Method(m) == Simulated {
			set |= 1 << m
		}
	}
	return set
}

// ratesVary reports a cell whose users have different rates.
func (s *System) ratesVary() bool { return s.Coverage != nil && !cellmodel.Uniform(s.Coverage) }

func (s *System) classFormulaHolds() bool {
	return s.MostFlows() == 0 && s.PeakRate == 0 && !s.Tiered()
}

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
		Classes: s.queueClasses(), Percentile: s.percentile(), Streaming: s.Streaming,
	}
	if s.Tiered() {
		for k := range s.Classes {
			c.PeakRates = append(c.PeakRates, s.peakRate(k))
		}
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
