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
	downloads, streams []lane  // the two parts of lanes
	soonestCapped      []*lane // in the order in which they reach their peak rates as the link empties
	uneven             bool    // flows differ in rate, so the number of flows does not tell the rates
	tiered             bool    // peak rates differ, or there are streams
	speedTested        bool    // every new flow would get the same share

	now     float64
	flows   int // downloads in progress
	pending int // counted flows in progress

	sinceRestart int // arrivals since the clocks were restarted

	even *evenScratch // if feedEven applies

	measuring bool
	exposure  float64 // what a second of the present state counts for in the tally
	tally     *tally
	sojourns  []float64 // by id, in a replay
	nextID    int32
	pick      uint64 // state for choosing a flow to sample
}

func newEngine(m *model) *engine {
	e := &engine{
		capacity: m.Capacity, peakRate: cmp.Or(m.PeakRate, m.Capacity), maxFlows: cmp.Or(m.MaxFlows, math.MaxInt), users: m.Users,
		lanes: make([]lane, len(m.lanes)), tally: newTally(len(m.lanes)),
		uneven: len(m.lanes) > 1 || m.Speed != nil || m.tiered, tiered: m.tiered, speedTested: m.speedTested(),
	}
	e.downloads, e.streams = e.lanes[:len(m.Classes)], e.lanes[len(m.Classes):]
	for k := range e.lanes {
		e.lanes[k].claim = m.lanes[k].claim
		e.soonestCapped = append(e.soonestCapped, &e.lanes[k])
	}
	slices.SortStableFunc(e.soonestCapped, func(a, b *lane) int { return cmp.Compare(a.peak/a.weight, b.peak/b.weight) })
	return e
}

// tieredStride is how many gaps between arrivals there are to each in which a tiered link's state is tallied. A tally
// costs more than the event, and neighbouring states say much the same.
const tieredStride = 4

// feed runs the link up to and through each arrival.
func (e *engine) feed(arrivals []arrival) {
	if e.even != nil {
		e.feedEven(arrivals)
	} else {
		for i := range arrivals {
			switch {
			case e.measuring && !e.tiered:
				e.exposure = 1
			case e.measuring && i%tieredStride == 0:
				e.exposure = tieredStride
			default:
				e.exposure = 0
			}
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
		if due > wait*(1+1e-12) {
			e.advance(wait)
			return
		}
		e.advance(due)
		e.end(next)
		gap = max(gap-due*pace, math.SmallestNonzeroFloat64)
	}
}

// drain runs the link until no download is left.
func (e *engine) drain() {
	if !e.measuring {
		e.exposure = 0
	}
	for e.flows > 0 {
		next, due := e.nextToEnd()
		e.advance(due)
		e.end(next)
	}
}

// nextToEnd returns the lane in which a flow ends first, and how soon: never, if the link is empty.
func (e *engine) nextToEnd() (next int, due float64) {
	due = math.Inf(1)
	for k := range e.downloads {
		if l := &e.downloads[k]; len(l.flows) > 0 {
			if left := (l.flows[0].finish - l.clock) / l.rate; left < due {
				next, due = k, left
			}
		}
	}
	for k := range e.streams {
		if l := &e.streams[k]; len(l.flows) > 0 && l.flows[0].finish-l.clock < due {
			next, due = len(e.downloads)+k, l.flows[0].finish-l.clock
		}
	}
	if due < 0 {
		due = 0
	}
	return next, due
}

func (e *engine) advance(span float64) {
	e.now += span
	for k := range e.downloads {
		e.downloads[k].clock += e.downloads[k].rate * span
	}
	for k := range e.streams {
		e.streams[k].clock += span
	}
	if e.exposure > 0 {
		e.observe(e.exposure * span)
	}
}

func (e *engine) admit(a *arrival) {
	if int(a.lane) >= len(e.downloads) {
		e.admitStream(&e.lanes[a.lane], a.size)
		return
	}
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

func (e *engine) admitStream(l *lane, duration float64) {
	if e.measuring {
		e.tally.sums[streamArrivals]++
	}
	if len(l.flows) == 0 {
		l.clock = 0
	}
	*l.place(l.clock + duration) = flow{finish: l.clock + duration}
	e.share()
}

// end removes the flow of lane k that ends first.
func (e *engine) end(k int) {
	l := &e.lanes[k]
	f := l.flows[0]
	l.dropFirst()
	if k >= len(e.downloads) {
		e.share()
		return
	}
	l.speeds -= float64(f.speed)
	e.flows--
	e.share()
	if f.id == uncounted {
		return
	}
	e.pending--
	// Rounding in the clock must not let a tiny flow beat the rate it would have alone.
	sojourn := e.now - f.start
	if alone := f.size / (float64(f.speed) * l.peak); sojourn < alone {
		sojourn = alone
	}
	e.tally.finish(k, f.size, sojourn)
	if e.sojourns != nil {
		e.sojourns[f.id] = sojourn
	}
}

// share sets each lane's rate per flow by weighted max-min fairness: what a peak rate keeps one lane from using goes to
// the others.
func (e *engine) share() {
	capacity, weight := e.capacity, 0.0
	for k := range e.lanes {
		weight += e.lanes[k].weight * float64(len(e.lanes[k].flows))
	}
	for _, l := range e.soonestCapped {
		n := float64(len(l.flows))
		// Flows that just fill the link are not slowed, whatever the rounding.
		if l.rate = l.peak; l.peak*weight > capacity*l.weight*(1+1e-12) && n > 0 {
			l.rate = capacity * l.weight / weight
		}
		capacity, weight = capacity-n*l.rate, weight-n*l.weight
	}
}

// offer is the rate that one more flow would get if it had no peak rate. All weights must be equal.
func (e *engine) offer() float64 {
	capacity, flows := e.capacity, 1.0
	for k := range e.lanes {
		flows += float64(len(e.lanes[k].flows))
	}
	for _, l := range e.soonestCapped {
		if l.peak*flows > capacity {
			break
		}
		n := float64(len(l.flows))
		capacity, flows = capacity-n*l.peak, flows-n
	}
	return capacity / flows
}

// restartClocks moves the origin of the downloads' clocks to now, or long runs would lose digits.
func (e *engine) restartClocks() {
	for k := range e.downloads {
		l := &e.downloads[k]
		for i := range l.flows {
			l.flows[i].finish -= l.clock
			l.flows[i].start -= e.now
		}
		l.clock = 0
	}
	e.now, e.sinceRestart = 0, 0
}
