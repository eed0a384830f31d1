package sim

import (
	"cmp"
	"math"
	"slices"
)

// An arrival comes gap after the one before. With finite users, gap is measured as if all of them were idle.
type arrival struct {
	gap, size float64
	speed     float32
	lane      int32
}

// An engine is one copy of the link, moved from event to event.
type engine struct {
	capacity, peakRate float64
	maxFlows, users    int
	lanes              []lane
	heaviestFirst      []*lane
	uneven             bool // flows differ in rate, so the number of flows does not tell the rates

	now     float64
	flows   int
	pending int // counted flows in progress

	sinceRestart int // arrivals since the clocks were restarted

	even *evenScratch // if feedEven applies

	measuring bool
	tally     *tally
	sojourns  []float64 // by id, in a replay
	nextID    int32
	pick      uint64 // state for choosing a flow to sample
}

func newEngine(c *Config, weights []float64) *engine {
	e := &engine{
		capacity: c.Capacity, peakRate: cmp.Or(c.PeakRate, c.Capacity), maxFlows: cmp.Or(c.MaxFlows, math.MaxInt), users: c.Users,
		lanes: make([]lane, len(weights)), uneven: len(weights) > 1 || c.Speed != nil, tally: newTally(len(weights)),
	}
	for k, weight := range weights {
		e.lanes[k].weight = weight
		e.heaviestFirst = append(e.heaviestFirst, &e.lanes[k])
	}
	slices.SortStableFunc(e.heaviestFirst, func(a, b *lane) int { return cmp.Compare(b.weight, a.weight) })
	return e
}

// feed runs the link up to and through each arrival.
func (e *engine) feed(arrivals []arrival) {
	if e.even != nil {
		e.feedEven(arrivals)
	} else {
		for i := range arrivals {
			e.wait(arrivals[i].gap)
			e.admit(&arrivals[i])
		}
	}
	if e.sinceRestart += len(arrivals); e.sinceRestart > 8*e.flows {
		e.restartClocks()
	}
}

// wait lets a gap between arrivals pass, ending the flows that are due in it.
func (e *engine) wait(gap float64) {
	for {
		wait, pace := gap, 1.0
		if e.users > 0 {
			pace = float64(e.users-e.flows) / float64(e.users)
			wait = gap / pace
		}
		next, due := e.nextToEnd()
		// A flow that is due at the very instant of an arrival leaves first, whatever the rounding.
		if next == nil || due > wait*(1+1e-12) {
			e.advance(wait)
			return
		}
		e.advance(due)
		e.end(next)
		gap = max(gap-due*pace, math.SmallestNonzeroFloat64)
	}
}

// drain runs the link until it is empty.
func (e *engine) drain() {
	for e.flows > 0 {
		next, due := e.nextToEnd()
		e.advance(due)
		e.end(next)
	}
}

func (e *engine) nextToEnd() (next *lane, due float64) {
	for k := range e.lanes {
		if l := &e.lanes[k]; len(l.flows) > 0 {
			if left := (l.flows[0].finish - l.clock) / l.rate; next == nil || left < due {
				next, due = l, left
			}
		}
	}
	if due < 0 {
		due = 0
	}
	return next, due
}

func (e *engine) advance(span float64) {
	e.now += span
	for k := range e.lanes {
		e.lanes[k].clock += e.lanes[k].rate * span
	}
	if e.measuring {
		e.tally.occupy(e.flows, span)
		if e.uneven && e.flows > 0 {
			e.tallyLanes(span)
		}
	}
}

func (e *engine) admit(a *arrival) {
	id := int32(uncounted)
	if e.measuring {
		id = e.nextID
		if e.sojourns != nil {
			e.nextID++
		}
		e.tally.sums[arrivals]++
	}
	if e.flows >= e.maxFlows {
		return
	}
	if e.flows == 0 {
		e.restartClocks()
	}
	if e.measuring {
		e.pending++
	}
	l := &e.lanes[a.lane]
	finish := l.clock + a.size/float64(a.speed)
	*l.place(finish) = flow{finish: finish, start: e.now, size: a.size, speed: a.speed, id: id}
	l.speeds += float64(a.speed)
	e.flows++
	e.share()
}

func (e *engine) end(l *lane) {
	f := l.flows[0]
	l.dropFirst()
	l.speeds -= float64(f.speed)
	e.flows--
	e.share()
	if f.id == uncounted {
		return
	}
	e.pending--
	// Rounding in the clock must not let a tiny flow beat the rate it would have alone.
	sojourn := e.now - f.start
	if alone := f.size / (float64(f.speed) * min(e.peakRate, e.capacity)); sojourn < alone {
		sojourn = alone
	}
	k := 0
	for &e.lanes[k] != l {
		k++
	}
	e.tally.finish(k, f.size, sojourn)
	if e.sojourns != nil {
		e.sojourns[f.id] = sojourn
	}
}

// share sets each lane's rate per flow. What the peak rate keeps a heavy class from using goes to the lighter ones.
func (e *engine) share() {
	if len(e.lanes) == 1 {
		rate := e.capacity / float64(e.flows)
		if rate > e.peakRate {
			rate = e.peakRate
		}
		e.lanes[0].rate = rate
		return
	}
	capacity, weight := e.capacity, 0.0
	for k := range e.lanes {
		weight += e.lanes[k].weight * float64(len(e.lanes[k].flows))
	}
	for _, l := range e.heaviestFirst {
		if n := float64(len(l.flows)); n > 0 {
			l.rate = min(capacity*l.weight/weight, e.peakRate)
			capacity, weight = capacity-n*l.rate, weight-n*l.weight
		}
	}
}

// restartClocks moves the origin of every clock to now, or long runs would lose digits.
func (e *engine) restartClocks() {
	for k := range e.lanes {
		l := &e.lanes[k]
		for i := range l.flows {
			l.flows[i].finish -= l.clock
			l.flows[i].start -= e.now
		}
		l.clock = 0
	}
	e.now, e.sinceRestart = 0, 0
}

// tallyLanes records what the number of flows alone does not tell.
func (e *engine) tallyLanes(span float64) {
	t := e.tally
	for k := range e.lanes {
		l := &e.lanes[k]
		if len(l.flows) == 0 {
			continue
		}
		n := float64(len(l.flows))
		t.sums[rateTime] += span * l.rate * l.speeds / float64(e.flows)
		t.sums[laneSum(k, flowTime)] += span * n
		t.sums[laneSum(k, squaredFlowTime)] += span * n * n
		// One flow, chosen at random, stands for its lane.
		e.pick = e.pick*6364136223846793005 + 1442695040888963407
		chosen := &l.flows[(e.pick>>32)*uint64(len(l.flows))>>32]
		t.rates.add(l.rate*float64(chosen.speed), span*n)
	}
}
