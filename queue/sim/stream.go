package sim

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"

	"github.com/dimension/dimension/queue/sizes"
)

const blockSize = 512

// A model is a Config in the units that the engine works in: the mean size is 1, and so is a lone flow's rate.
type model struct {
	Config
	rateUnit, timeUnit float64
	gap                float64   // mean, when all users are idle
	shares, weights    []float64 // by class; shares are of the arrivals
}

func newModel(c Config) *model {
	if len(c.Classes) == 0 {
		c.Classes = []Class{{Traffic: c.Traffic, FlowSize: cmp.Or(c.FlowSize, 1), Weight: 1, Sizes: c.Sizes}}
	}
	m := &model{Config: c, rateUnit: c.FlowRate(1)}
	arrivalRate := 0.0
	for _, class := range c.Classes {
		arrivalRate += class.Traffic / class.FlowSize
	}
	size := c.Traffic / arrivalRate
	m.timeUnit = size / m.rateUnit
	m.Classes = nil
	for _, class := range c.Classes {
		m.shares, m.weights = append(m.shares, class.Traffic/class.FlowSize/arrivalRate), append(m.weights, class.Weight)
		m.Classes = append(m.Classes, Class{FlowSize: class.FlowSize / size, Sizes: sizes.OrExponential(class.Sizes)})
	}
	m.Arrivals = sizes.OrExponential(c.Arrivals)
	m.Capacity, m.Traffic, m.PeakRate = c.Capacity/m.rateUnit, c.Traffic/m.rateUnit, c.PeakRate/m.rateUnit
	m.gap = 1 / m.Offered(0)
	return m
}

// relaxation estimates how many arrivals it takes the link to forget its state.
func (m *model) relaxation() float64 {
	variance := func(d sizes.Distribution) float64 { // an infinite one is dealt with by widening the intervals
		if cv := d.CV(); !math.IsInf(cv, 1) {
			return cv * cv
		}
		return 30
	}
	square := 0.0
	for k, class := range m.Classes {
		square += m.shares[k] * class.FlowSize * class.FlowSize * (1 + variance(class.Sizes))
	}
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
	if load > 1 {
		turnover = max(turnover, most*load)
	}
	return max((square-1+variance(m.Arrivals))/2, 0.5) * (2*queueing + turnover)
}

// A source draws arrivals. Each quantity has its own draws whatever the link does with them, so runs of one seed on
// different links see the same flows.
type source struct {
	*model
	random *rand.Rand
	block  [blockSize]arrival
	draws  [blockSize]float64
}

func (s *source) next(count int) []arrival {
	block := s.block[:count]
	s.Arrivals.Fill(s.random, s.draws[:count])
	for i := range block {
		block[i] = arrival{gap: s.draws[i] * s.gap, speed: 1}
	}
	var perClass [MaxClasses]int
	if len(s.Classes) == 1 {
		perClass[0] = count
	} else {
		for i := range block {
			k := 0
			for u := s.random.Float64(); k < len(s.shares)-1 && u >= s.shares[k]; k++ {
				u -= s.shares[k]
			}
			block[i].lane = int32(k)
			perClass[k]++
		}
	}
	for k, class := range s.Classes {
		draws := s.draws[:perClass[k]]
		class.Sizes.Fill(s.random, draws)
		for i := 0; len(draws) > 0; i++ {
			if int(block[i].lane) == k {
				block[i].size, draws = draws[0]*class.FlowSize+1e-300, draws[1:]
			}
		}
	}
	if s.Speed != nil {
		for i := range block {
			block[i].speed = float32(s.Speed(s.random.Float64()))
		}
	}
	return block
}

// runStream warms one copy of the link up, counts the given number of arrivals, and follows those to their end.
func (m *model) runStream(ctx context.Context, o Options, stream uint64, warmUp, counted int64) (*tally, error) {
	e, s := newEngine(&m.Config, m.weights), &source{model: m}
	if !e.uneven && e.users == 0 {
		e.even = new(evenScratch)
	}
	run := func(phase uint64, flows int64, done func() bool) {
		s.random = rand.New(rand.NewPCG(scramble(o.Seed), scramble(3*stream+phase)))
		for ; flows > 0 && ctx.Err() == nil && !done(); flows -= blockSize {
			count := min(flows, blockSize)
			e.feed(s.next(int(count)))
			if o.Progress != nil {
				o.Progress(count)
			}
		}
	}
	never := func() bool { return false }
	run(0, warmUp, never)
	e.measuring = true
	run(1, counted, never)
	e.measuring = false
	// Arrivals go on, or the last flows would have an easier time than the others.
	run(2, 4*(warmUp+counted), func() bool { return e.pending == 0 })
	e.drain()
	return e.close(), ctx.Err()
}

// scramble is the SplitMix64 finaliser: near seeds must not give near generator states.
func scramble(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
