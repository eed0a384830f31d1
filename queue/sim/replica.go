package sim

import (
	"context"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"
)

const blockSize = 512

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
	var perLane, first [maxLanes]int
	if len(s.lanes) == 1 {
		perLane[0] = count
	} else {
		bounds := s.upTo[:len(s.upTo)-1]
		for i := range block {
			k, u := 0, s.random.Float64()
			for _, bound := range bounds {
				if u >= bound {
					k++
				}
			}
			block[i].lane = int32(k)
			perLane[k]++
		}
	}
	drawn := 0
	for k := range s.lanes {
		draws := s.draws[drawn:][:perLane[k]]
		s.lanes[k].sizes.Fill(s.random, draws)
		for i := range draws {
			draws[i] = draws[i]*s.lanes[k].size + 1e-300
		}
		first[k], drawn = drawn, drawn+len(draws)
	}
	if len(s.lanes) == 1 {
		for i := range block {
			block[i].size = s.draws[i]
		}
	} else {
		for i := range block {
			k := block[i].lane
			block[i].size = s.draws[first[k]]
			first[k]++
		}
	}
	if s.Speed != nil {
		for i := range block {
			block[i].speed = float32(s.Speed(s.random.Float64()))
		}
	}
	return block
}

// runReplica warms one copy of the link up, counts the given number of arrivals, and follows those to their end.
func (m *model) runReplica(ctx context.Context, o Options, replica uint64, warmUp, counted int64) (*tally, error) {
	e, s := newEngine(m), &source{model: m}
	if !e.uneven && e.users == 0 {
		e.even = new(evenScratch)
	}
	m.startStreams(e, rand.New(rand.NewPCG(scramble(o.Seed), scramble(3*replicas+replica))))
	run := func(phase uint64, flows int64, done func() bool) {
		s.random = rand.New(rand.NewPCG(scramble(o.Seed), scramble(3*replica+phase)))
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

// startStreams fills the link with streams in their steady state, which a warm-up would take many durations to reach.
// Nothing on the link changes how long they last, so their number is Poisson.
func (m *model) startStreams(e *engine, random *rand.Rand) {
	for k := len(m.Classes); k < len(m.lanes); k++ {
		duration := m.lanes[k].size
		for range int(distuv.Poisson{Lambda: m.lanes[k].share / m.gap * duration, Src: random}.Rand()) {
			e.admit(&arrival{size: duration * random.ExpFloat64(), lane: int32(k)})
		}
	}
}

// scramble is the SplitMix64 finaliser: near seeds must not give near generator states.
func scramble(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
