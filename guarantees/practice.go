package guarantees

import (
	"errors"
	"math"

	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/queue/sim"
	"github.com/dimension/dimension/queue/sizes"
	"github.com/dimension/dimension/queue/tcp"
)

// A round trip and a calibration each turn some figures of the ideal queue into practical ones. The queue is solved as
// ever, by formula or by simulation, and its figure is then corrected. A correction keeps the order of figures, so it
// takes an interval to an interval, and every search works as it does on the ideal queue.

// Practical reports whether the system has a round trip or a calibration.
func (s *System) Practical() bool { return s.Path.RoundTrip > 0 || s.Calibration != nil }

// Correction names the model that corrects the ideal queue's figure for the metric. It is Exact if none does.
func (s *System) Correction(m Metric) Method {
	switch spec := m.spec(); {
	case s.Calibration != nil && spec.fromThroughput:
		return Calibrated
	case s.Path.RoundTrip > 0 && spec.hasTCPModel:
		return TCP
	}
	return Exact
}

// LeavesIdeal reports a figure of the service that stays that of the ideal queue, beside others that are corrected.
func (s *System) LeavesIdeal(m Metric) bool {
	return s.Practical() && s.Correction(m) == Exact && !m.spec().fromInputs
}

// Ideal returns the system without its round trip and calibration.
func (s System) Ideal() System {
	s.Path, s.Calibration = tcp.Path{}, nil
	return s
}

func (s *System) checkPractice() error {
	switch {
	case s.Path == tcp.Path{} && s.Calibration == nil:
		return nil
	case s.Practical() && len(s.Classes)+len(s.Trace) > 0:
		return errors.New("classes and traces have no model of a round trip or a calibration")
	case s.Path.RoundTrip > 0 && !(s.FlowSize > 0):
		return errors.New("a round trip needs a flow size")
	case s.Calibration != nil && s.Coverage == nil:
		return errors.New("only a cell has a calibration")
	case s.Calibration != nil:
		return errors.Join(s.Calibration.Check(), s.Path.Check())
	}
	return s.Path.Check()
}

// correct turns the ideal queue's estimate of a metric into the practical one.
func (ev *evaluator) correct(m Metric, ideal sim.Estimate) (sim.Estimate, error) {
	if !ideal.Known() {
		return ideal, nil
	}
	s, spec := &ev.system, m.spec()
	place := s.scale(m)
	var practical func(ideal float64) float64
	switch {
	case !spec.fromThroughput:
		throughput, err := ev.idealFigure(FlowThroughput, wholeLink)
		if err != nil {
			return sim.Estimate{}, err
		}
		practical = func(tail float64) float64 { return ev.practicalTail(tail, throughput.Value) }
	case spec.unit == units.Time:
		practical = func(time float64) float64 { return s.FlowSize / ev.practicalThroughput(s.FlowSize/time, 1) }
	default:
		practical = func(rate float64) float64 { return ev.practicalThroughput(rate/place, place) }
	}
	value := practical(ideal.Value)
	if ideal.Low == ideal.High {
		return sim.Estimate{Value: value, Low: value, High: value}, nil
	}
	return sim.Estimate{Value: value, Low: practical(ideal.Low), High: practical(ideal.High)}, nil
}

// rates returns what the link gives a flow, given the ideal queue's flow throughput. In a cell, place is a user's rate
// over the cell's.
func (s *System) rates(ideal, place float64) tcp.Rates {
	alone, shared := s.FlowRate(1), ideal
	if c := s.Calibration; c != nil {
		utilisation := 1 - ideal/alone // which is the load, and under an admission limit goes on rising past full load
		alone, shared = c.Throughput(s.Capacity, 0), c.Throughput(s.Capacity, utilisation)
	}
	return tcp.Rates{Alone: alone * place, Shared: shared * place}
}

func (ev *evaluator) practicalThroughput(ideal, place float64) float64 {
	s := &ev.system
	rates := s.rates(ideal, place)
	if s.Path.RoundTrip == 0 {
		return rates.Shared
	}
	return s.FlowSize / ev.downloads().MeanTime(rates)
}

func (ev *evaluator) practicalTail(idealTail, idealThroughput float64) float64 {
	s := &ev.system
	rates := s.rates(idealThroughput, 1)
	// Where a calibration slows the mean, it is taken to slow the tail alike.
	return ev.downloads().TailTime(rates, idealTail*idealThroughput/rates.Shared, s.percentile())
}

// downloads are worked out once, as no search changes the path or the sizes.
func (ev *evaluator) downloads() *tcp.Downloads {
	if ev.overPath == nil {
		s := &ev.system
		ev.overPath = new(s.Path.Downloads(s.FlowSize, s.Sizes))
	}
	return ev.overPath
}

// Best returns the figure that the round trip would leave if capacity had no end and no other flow were in the way.
// The peak rate still holds. It is not known without a round trip, or for a metric that has no TCP model.
func (s *System) Best(m Metric) (value float64, known bool) {
	spec := m.spec()
	if !(s.Path.RoundTrip > 0 && s.FlowSize > 0 && spec.hasTCPModel) {
		return 0, false
	}
	rates := tcp.Rates{Alone: math.Inf(1), Shared: math.Inf(1)}
	if s.PeakRate > 0 {
		rates = tcp.Rates{Alone: s.PeakRate, Shared: s.PeakRate}
	}
	downloads := s.Path.Downloads(s.FlowSize, s.Sizes)
	switch {
	case !spec.fromThroughput:
		size := s.FlowSize * sizes.Quantile(s.Sizes, s.percentile())
		return downloads.TailTime(rates, size/rates.Alone, s.percentile()), true
	case spec.unit == units.Time:
		return downloads.MeanTime(rates), true
	}
	return s.FlowSize / downloads.MeanTime(rates), true
}

// RoundTripForbids reports a goal that no capacity can meet, since it asks for the Best figure or more.
func (s *System) RoundTripForbids(g Goal) bool {
	best, known := s.Best(g.Metric)
	return known && g.margin(best) < 1e-12
}

// practicalFigures are kept apart, so that figures without them stay small.
type practicalFigures struct {
	ideal     Values
	methods   [metricCount]Method
	estimates [metricCount]sim.Estimate
}

// Ideal returns the figure that the ideal queue gives, for a metric that a round trip or a calibration has corrected.
func (f *Figures) Ideal(m Metric) (value float64, corrected bool) {
	if f.practical == nil {
		return 0, false
	}
	return f.practical.ideal.Get(m)
}

// recordPractical corrects the figures of the link.
func (ev *evaluator) recordPractical(f *Figures) error {
	f.practical = new(practicalFigures)
	for m := range metricCount {
		value, found := f.Get(m)
		method := ev.system.Correction(m)
		if !found || method == Exact {
			continue
		}
		ideal := sim.Estimate{Value: value, Low: value, High: value}
		if f.Simulated.Has(m) {
			ideal = ev.system.estimate(ev.run, m, wholeLink)
		}
		practical, err := ev.correct(m, ideal)
		if err != nil {
			return err
		}
		f.practical.ideal.set(m, value)
		f.practical.methods[m], f.practical.estimates[m] = method, practical
		f.set(m, practical.Value)
	}
	return nil
}
