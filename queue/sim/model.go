package sim

import (
	"cmp"
	"math"
	"slices"

	"github.com/dimension/dimension/queue"
	"github.com/dimension/dimension/queue/sizes"
)

const (
	// defaultAccessFlowSize is 20 MB. With tiers or streams the figures depend a little on the size, so it cannot be 1.
	defaultAccessFlowSize = 160e6

	maxLanes = 2 * MaxClasses
)

// A model is a Config in the units that the engine works in: the mean size of a download is 1, and so is the rate of
// a lone flow at the link's peak rate. It has one class at least, and PeakRates has an entry for each.
type model struct {
	Config
	rateUnit, timeUnit float64
	gap                float64     // mean, when all users are idle
	lanes              []laneModel // one for the downloads of each class, then those of streams
	upTo               []float64   // by lane, the share of arrivals in it and those before
	streamLanes        []int       // by class
	tiered, classless  bool
}

// A laneModel describes the flows of one lane.
type laneModel struct {
	claim
	share float64 // of the arrivals
	size  float64 // the mean; for streams, their duration
	sizes sizes.Distribution
}

// describesAccess reports whether the link is given in terms of tiers or streams, even if they are all alike.
func (c *Config) describesAccess() bool { return len(c.PeakRates) > 0 || c.Streaming.Share > 0 }

// hasTiers reports whether some flows have a peak rate other than the link's.
func (c *Config) hasTiers() bool {
	differs := func(rate float64) bool { return rate != 0 && rate != c.PeakRate }
	return c.Streaming.Share > 0 || slices.ContainsFunc(c.PeakRates, differs)
}

func newModel(c Config) *model {
	m := &model{Config: c, rateUnit: c.FlowRate(1), tiered: c.hasTiers(), classless: len(c.Classes) == 0}
	if m.Classes = slices.Clone(c.Classes); m.classless {
		m.Classes = []Class{{Traffic: c.Traffic, FlowSize: c.FlowSize, Weight: 1, Sizes: c.Sizes}}
	}
	defaultSize, arrivalRate := 1.0, 0.0
	if c.describesAccess() {
		defaultSize = defaultAccessFlowSize
	}
	for k := range m.Classes {
		class := &m.Classes[k]
		class.FlowSize = cmp.Or(class.FlowSize, defaultSize)
		arrivalRate += class.Traffic / class.FlowSize
	}
	size := c.Traffic / arrivalRate
	m.timeUnit = size / m.rateUnit
	m.Arrivals = sizes.OrExponential(c.Arrivals)
	m.Capacity, m.Traffic, m.PeakRate = c.Capacity/m.rateUnit, c.Traffic/m.rateUnit, c.PeakRate/m.rateUnit
	m.PeakRates = make([]float64, len(m.Classes))
	copy(m.PeakRates, c.PeakRates)
	for k := range m.Classes {
		class := &m.Classes[k]
		share := class.Traffic / class.FlowSize / arrivalRate
		class.Traffic, class.FlowSize, class.Sizes = class.Traffic/m.rateUnit, class.FlowSize/size, sizes.OrExponential(class.Sizes)
		m.PeakRates[k] = cmp.Or(m.PeakRates[k]/m.rateUnit, m.PeakRate, m.Capacity)
		m.lanes = append(m.lanes, laneModel{claim{class.Weight, min(m.PeakRates[k], m.Capacity)}, share, class.FlowSize, class.Sizes})
	}
	m.gap = 1 / m.Offered(0)
	if c.Streaming.Share > 0 {
		m.addStreamLanes()
	}
	sum := 0.0
	for _, l := range m.lanes {
		sum += l.share
		m.upTo = append(m.upTo, sum)
	}
	return m
}

// addStreamLanes turns part of each class's traffic into streams. Classes whose streams are alike have one lane.
func (m *model) addStreamLanes() {
	s := &m.Streaming
	s.Rate, s.Duration = s.Rate/m.rateUnit, cmp.Or(s.Duration, queue.DefaultStreamDuration)/m.timeUnit
	for k, class := range m.Classes {
		m.lanes[k].share *= (1 - s.Share) / m.gap // for now, arrivals in a unit of time
		own := claim{class.Weight, min(s.Rate, m.PeakRates[k])}
		lane := len(m.Classes)
		for lane < len(m.lanes) && m.lanes[lane].claim != own {
			lane++
		}
		if lane == len(m.lanes) {
			m.lanes = append(m.lanes, laneModel{claim: own, size: s.Duration, sizes: sizes.Exponential{}})
		}
		m.lanes[lane].share += s.Share * class.Traffic / (own.peak * s.Duration)
		m.streamLanes = append(m.streamLanes, lane)
	}
	arrivalRate := 0.0
	for _, l := range m.lanes {
		arrivalRate += l.share
	}
	for k := range m.lanes {
		m.lanes[k].share /= arrivalRate
	}
	m.gap = 1 / arrivalRate
}

// speedTested reports whether one figure tells what any new flow would get, up to its peak rate.
func (m *model) speedTested() bool {
	return m.Speed == nil && !slices.ContainsFunc(m.lanes, func(l laneModel) bool { return l.weight != m.lanes[0].weight })
}

// heldFlows is about how many flows the link holds at once, leaving out those that a load near 1 adds.
func (m *model) heldFlows() float64 {
	if most := float64(m.MostFlows()); most > 0 {
		if m.Load() > 1 {
			return most
		}
		return 0
	}
	flows := 0.0
	for k, l := range m.lanes {
		flows += l.share / m.gap * m.lifetime(k)
	}
	return flows
}

// lifetime is the mean time that a flow of lane k lasts if nothing slows it.
func (m *model) lifetime(k int) float64 {
	if k >= len(m.Classes) {
		return m.lanes[k].size
	}
	return m.lanes[k].size / m.lanes[k].peak
}

// relaxation estimates how many arrivals it takes the link to forget its state. Streams start in their steady state,
// and so count only as far as downloads must settle among them.
func (m *model) relaxation() float64 {
	variance := func(d sizes.Distribution) float64 { // an infinite one is dealt with by widening the intervals
		if cv := d.CV(); !math.IsInf(cv, 1) {
			return cv * cv
		}
		return 30
	}
	square, downloads := 0.0, 0.0
	for _, l := range m.lanes[:len(m.Classes)] {
		square += l.share * l.size * l.size * (1 + variance(l.sizes))
		downloads += l.share
	}
	if downloads == 0 {
		return 1
	}
	square /= downloads
	if m.Speed != nil {
		const places = 200
		slowness := 0.0
		for i := range places {
			slowness += math.Pow(m.Speed((float64(i)+0.5)/places), -2) / places
		}
		square *= slowness
	}
	load, most := m.Load(), float64(m.MostFlows())
	queueing := 1 / ((1 - load) * (1 - load))
	if most > 0 {
		queueing = min(queueing, most*most/4)
	}
	turnover := m.Traffic
	if m.tiered {
		turnover = 0
		for k := range m.Classes {
			if m.lanes[k].share > 0 {
				turnover = max(turnover, m.lifetime(k)/m.gap)
			}
		}
	}
	if load > 1 {
		turnover = max(turnover, most*load)
	}
	if s := m.Streaming; s.Share > 0 {
		// When streams leave too little, downloads pile up until the streams are slowed, or until some of those end.
		pile := (1 - s.Share) * m.Traffic / s.Rate
		turnover += min(pile*pile/downloads, s.Duration/m.gap/4)
	}
	return max((square-1+variance(m.Arrivals))/2, 0.5) * (2*queueing + turnover)
}
