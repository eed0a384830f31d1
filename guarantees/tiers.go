package guarantees

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/dimension/dimension/queue/access"
	"github.com/dimension/dimension/queue/sizes"
)

// Tiered reports whether the system is given in terms of speed tiers or streams, even if its tiers are all alike.
func (s *System) Tiered() bool {
	return s.Streaming.Share > 0 || slices.ContainsFunc(s.Classes, func(c Class) bool {
		return c.PeakRate > 0 || (c.Subscribers > 0 || c.FlowSize == 0) && s.equalWeights()
	})
}

func (s *System) equalWeights() bool {
	return !slices.ContainsFunc(s.Classes, func(c Class) bool { return c.Weight != s.Classes[0].Weight })
}

// TopTier returns the class with the highest peak rate, which has the least speed share, or nil if none has a peak rate.
func (s *System) TopTier() (top *Class) {
	highest := 0.0
	for k := range s.Classes {
		if rate := s.soldRate(k); rate > highest {
			top, highest = &s.Classes[k], rate
		}
	}
	return top
}

// TopRate is the highest peak rate that is sold, or 0 if there is none.
func (s *System) TopRate() float64 { return s.soldRate(wholeLink) }

// soldRate is the peak rate as promised, or 0. For a link with classes it is their highest.
func (s *System) soldRate(class int) (rate float64) {
	link := s.PeakRate
	if s.PortRate > 0 {
		link = s.SoldRate
	}
	switch {
	case class != wholeLink:
		return cmp.Or(s.Classes[class].PeakRate, link)
	case len(s.Classes) == 0:
		return link
	}
	for k := range s.Classes {
		rate = max(rate, s.soldRate(k))
	}
	return rate
}

// peakRate is the most that one flow can use, or 0 if only the capacity limits it. For a link with classes it is their
// highest.
func (s *System) peakRate(class int) (rate float64) {
	switch {
	case class != wholeLink:
		return lesser(cmp.Or(s.Classes[class].PeakRate, s.PeakRate), s.PortRate)
	case len(s.Classes) == 0:
		return s.PeakRate
	}
	for k := range s.Classes {
		if s.peakRate(k) == 0 {
			return 0
		}
		rate = max(rate, s.peakRate(k))
	}
	return rate
}

// lesser is the lesser of two limits, of which zero is none.
func lesser(a, b float64) float64 { return min(cmp.Or(a, b), cmp.Or(b, a)) }

// speedTest caps the offer.
func (s *System) speedTest(class int, offer float64) float64 {
	most := s.PortRate
	if class != wholeLink || len(s.Classes) == 0 {
		most = s.peakRate(class)
	}
	return min(offer, cmp.Or(most, offer))
}

func (s *System) speedShare(class int, offer float64) float64 {
	return min(s.speedTest(class, offer)/s.soldRate(class), 1)
}

// offerFor is the least offer that meets a goal on a speed, if any does.
func (s *System) offerFor(g Goal) float64 {
	if g.Metric.NeedsPeak() {
		return g.Target * s.soldRate(g.class)
	}
	return g.Target
}

// alike reports whether all classes have one peak rate, counting none as more than the given rate.
func (s *System) alike(upTo float64) bool {
	for k := range s.Classes {
		if lesser(s.peakRate(k), upTo) != lesser(s.peakRate(0), upTo) {
			return false
		}
	}
	return true
}

// oneRate reports a system whose flows all share alike, as those of a link without classes do.
func (s *System) oneRate() bool { return s.Streaming.Share == 0 && s.alike(0) }

func (s *System) tieredMethod(m Metric) Method {
	switch spec := m.spec(); {
	case !s.equalWeights() || spec.byShape || spec.classOnly:
		return Simulated
	case s.oneRate():
		return Exact
	case !s.portFormulaHolds(m):
		return Simulated
	case s.Streaming.Share == 1 && s.alike(s.Streaming.Rate):
		return Exact
	}
	return Approximate
}

// portFormulaHolds reports whether package access gives the metric, with any weights taken as equal.
func (s *System) portFormulaHolds(m Metric) bool {
	spec := m.spec()
	return (spec.byLittle != nil || spec.ofPort != nil || spec.fromOffer != nil) && s.MostFlows() == 0 && !s.oneRate()
}

// checkTiers refuses what has neither a formula nor a simulation.
func (s *System) checkTiers() error {
	if s.Streaming.Share == 0 && len(s.Classes) == 0 && s.Split <= 1 {
		return nil
	}
	streams := s.Streaming.Share > 0
	switch {
	case slices.ContainsFunc(s.Classes, func(c Class) bool { return !(c.PeakRate >= 0 && c.PeakRate <= math.MaxFloat64) }):
		return errors.New("a class's peak rate must be finite and not negative")
	case s.Split > 1 && (s.MostFlows() > 0 || len(s.Trace) > 0 || s.Coverage != nil):
		return errors.New("a link with a limit, finite users or a trace cannot be split, nor can a cell")
	case streams && (s.MaxFlows > 0 || !sizes.IsExponential(s.Arrivals)):
		return errors.New("streams need Poisson arrivals and no limit on flows")
	case streams && (s.Practical() || len(s.Trace) > 0):
		return errors.New("streams have no model with a round trip, a calibration or a trace")
	case (s.Users > 0 || s.Coverage != nil) && (!s.oneRate() || s.peakRate(wholeLink) != s.PeakRate):
		return errors.New("streams and a class's own peak rate have no model with finite users or in a cell")
	}
	return s.Streaming.Check()
}

// part is one of the queues of a system that is split.
func (s System) part() System {
	if s.Split > 1 {
		s.resize(1 / float64(s.Split))
	}
	s.Split = 0
	return s
}

func (s *System) resize(factor float64) {
	s.Capacity *= factor
	if s.Traffic > 0 {
		s.setTraffic(s.Traffic * factor)
	}
}

// port solves the system as an access port.
func (ev *evaluator) port() (_ *access.Steady, err error) {
	if ev.tiered != nil {
		return ev.tiered, nil
	}
	s := &ev.system
	p := access.Port{Capacity: s.Capacity, Streaming: s.Streaming, Tiers: make([]access.Tier, max(len(s.Classes), 1))}
	p.Tiers[0] = access.Tier{PeakRate: s.tierRate(wholeLink), Traffic: s.Traffic}
	for k := range s.Classes {
		p.Tiers[k] = access.Tier{PeakRate: s.tierRate(k), Traffic: s.Classes[k].Traffic}
	}
	ev.tiered, err = p.Solve()
	return ev.tiered, err
}

func (s *System) tierRate(class int) float64 { return cmp.Or(s.peakRate(class), math.Inf(1)) }

func (ev *evaluator) portFormula(m Metric, class int) (float64, error) {
	p, err := ev.port()
	if err != nil {
		return 0, err
	}
	s, spec := &ev.system, m.spec()
	// With no traffic there is no mix, and the link's figure is that of its fastest tier.
	whole := class == wholeLink && s.Traffic > 0
	switch {
	case spec.fromOffer != nil:
		return spec.fromOffer(s, class, p.SpeedTest(s.percentile())), nil
	case spec.byLittle == nil && whole:
		return spec.ofPort(p, s.percentile()), nil
	case spec.byLittle == nil:
		return spec.ofTier(p, s.tierRate(class), s.percentile()), nil
	case whole:
		return s.byLittle(m, class, s.Traffic, p.FlowThroughput()), nil
	}
	return s.byLittle(m, class, s.Traffic, p.FlowThroughputOf(s.tierRate(class))), nil
}

// byLittle gives a mean from the throughput of the link or a class, and the traffic that the whole link carries.
func (s *System) byLittle(m Metric, class int, carried, throughput float64) float64 {
	if class != wholeLink && carried > 0 {
		carried *= s.Classes[class].Traffic / s.Traffic
	}
	return m.spec().byLittle(carried*(1-s.Streaming.Share), s.flowSize(class), throughput)
}

// speedMargin judges a goal on a speed by one point of the port's curve, where the figure itself takes a search.
func (q *search) speedMargin(g Goal) float64 {
	s := &q.system
	if best := g.Metric.spec().fromOffer(s, g.class, s.Capacity); !g.MetBy(best) {
		return min(g.margin(best), math.Log(1-s.percentile()))
	}
	p, err := q.port()
	if err != nil {
		q.fail(err)
		return math.NaN()
	}
	return math.Log((1 - q.leeway) * (1 - s.percentile()) / max(p.Below(min(s.offerFor(g), s.Capacity)), 1e-30))
}
