package network

import (
	"math"
	"slices"
)

// A Sweep gives the traffic on every link as the metric of one link falls through the whole numbers, in one failure.
// It costs about as much for all values together as routing one does. It belongs to one goroutine, and its zero value is
// ready for Start.
//
// Let D be the distances without the link, which leads from u to v. The traffic from x to t takes the link if its metric
// is below the pair's threshold D(x,t) − D(x,u) − D(v,t), and then all of it does. At the threshold it splits, and above it
// none does. So each pair is moved once, in order of threshold, and the traffic changes at those values only.
type Sweep struct {
	snapshot *Snapshot
	*routing
	tuned     []downArc // the arcs whose metric it is
	low, high int
	steps     int

	movers []mover
	queue  []uint64   // a mover's rank above its index, in rising order; the last is the next to move
	placed bool       // the movers have been taken off the link for the first value
	tied   []tie      // those that are split at the last value
	moved  []float64  // holds the movers' rows
	kept   []arcShare // holds the ties' shares
	inflow table      // by node; scratch

	walker
	rows, residuals table // by arc
	touched         []bool
	times           []sweepTime
	noise           float64
}

// A mover is traffic whose path depends on the metric, from the node where its paths part: demands to one destination, or
// the residual of a cut link.
type mover struct {
	source, destination uint16
	via                 uint8 // its arc, as an index in tuned
	onLink, split       bool  // by the snapshot's metric
	isResidual          bool
	row                 int32 // where its traffic starts in moved
}

// A tie is a mover that is split, with the change that puts all of it on the link.
type tie struct {
	*mover
	rest  []arcShare
	scale float64
}

// A sweepTime is the traffic at one time.
type sweepTime struct {
	years    float64
	forecast forecast
	traffic  []float64 // by link
}

// Start begins with the metric of a link, in both directions, from high down to low. In a directed graph, links may be
// one and its opposite. The traffic is given at each of the years. The metrics are at least 1 and below 2²⁴.
func (s *Sweep) Start(snapshot *Snapshot, links []int, low, high int, years []float64) {
	r := snapshot.routing
	s.snapshot, s.routing, s.low, s.high, s.placed = snapshot, r, low, high, false
	s.tuned, s.movers, s.queue, s.tied = s.tuned[:0], s.movers[:0], s.queue[:0], s.tied[:0]
	if s.moved = s.moved[:0]; len(s.inflow.values) != len(r.nodes)*r.width() || s.inflow.width != r.width() {
		s.inflow = newTable(len(r.nodes), r.width())
	}
	for _, link := range links {
		for arc := 2 * link; arc < 2*link+2; arc++ {
			if r.metric[arc] != unreachable && r.stated[arc] != 0 {
				s.tuned = append(s.tuned, downArc{uint16(arc), uint16(r.tail(arc)), uint16(r.tail(arc ^ 1))})
			}
		}
	}
	s.walker.reset(len(r.nodes))
	s.rows = table{r.width(), append(s.rows.values[:0], r.normal.values...)}
	s.residuals = table{1, append(s.residuals.values[:0], r.residual...)}
	s.resetTimes(years)
	for _, sink := range r.sinks {
		s.findMovers(&sink.paths, sink, -1)
	}
	for i, link := range r.alwaysCut {
		for arc := 2 * link; arc < 2*link+2 && !slices.Contains(r.alwaysCut[:i], link); arc++ {
			if r.ownResidual[arc] != 0 {
				s.findMovers(snapshot.pathsTo(r.tail(arc^1)), nil, arc)
			}
		}
	}
	slices.Sort(s.queue)
	s.steps += 50*len(s.queue) + 10*len(r.sinks) + 3*len(s.rows.values)
}

func (s *Sweep) resetTimes(years []float64) {
	s.touched = slices.Grow(s.touched[:0], len(s.links))[:len(s.links)]
	clear(s.touched)
	s.noise = rounding * slices.Max(s.routed)
	s.times = slices.Grow(s.times[:0], len(years))[:len(years)]
	for i := range s.times {
		t := &s.times[i]
		if t.forecast.growth != s.growth || t.years != years[i] {
			t.years, t.forecast = years[i], forecast{s.rowLayout, s.growth.weightsAt(years[i]), make([]float64, s.samples)}
		}
		t.traffic = slices.Grow(t.traffic[:0], len(s.links))[:len(s.links)]
		for link := range t.traffic {
			if t.traffic[link] = max(s.today[2*link], s.today[2*link+1]); t.years > 0 {
				t.traffic[link] = s.trafficOf(link, t)
			}
		}
	}
}

// findMovers lists the demands of a sink that the metric can move, or else the residual of one arc.
func (s *Sweep) findMovers(p *paths, sink *sink, residual int) {
	length, distance := s.without(s.Graph, p, s.tuned)
	for via, arc := range s.tuned {
		now := s.stated[arc.arc]
		rest := distance[arc.head] + s.metric[arc.arc] - now // the way into a LAN is shorter than it is stated
		least := rest + min(now, float64(s.low))
		if rest == unreachable || least*(1-tieWidth) > length[arc.tail] {
			continue
		}
		toTail := s.snapshot.pathsTo(int(arc.tail))
		sources := toTail.order
		if s.nodes[arc.tail].NoTransit {
			sources = sources[:1]
		}
		s.steps += 3 * len(sources)
		for _, source := range slices.Backward(sources) {
			if (toTail.length[source]+least)*(1-tieWidth) > length[source] || sink == nil && int(source) != s.tail(residual) {
				continue
			}
			m := mover{source: source, destination: uint16(p.destination), via: uint8(via), isResidual: sink == nil, row: int32(len(s.moved))}
			if m.isResidual {
				s.moved = append(s.moved, s.ownResidual[residual])
			} else if !s.gather(sink, toTail, source) {
				continue
			}
			others := toTail.length[source] + rest
			threshold, width := length[source]-others, tieWidth*min(length[source], others+max(now, float64(s.high)))
			m.onLink, m.split = threshold > now+width, math.Abs(threshold-now) <= width
			s.queue, s.movers = append(s.queue, s.rank(threshold, width)<<32|uint64(len(s.movers))), append(s.movers, m)
		}
		clear(s.inflow.values)
	}
}

// gather adds a node's own demand to what has come to it. If its next hops are the same with the link and without, it
// passes all that on. Otherwise it appends it to moved, and reports that there is a mover.
func (s *Sweep) gather(sink *sink, toTail *paths, node uint16) bool {
	row, hops := s.inflow.row(int(node)), toTail.nextHops(node)
	addScaled(row, 1, sink.sent.row(int(node)))
	s.steps += 30 + 2*len(row)
	if !s.hasTraffic(row) {
		return false
	}
	if len(hops) == 0 || !slices.Equal(hops, s.hopsAround(&sink.paths, node)) {
		s.moved = append(s.moved, row...)
		return true
	}
	for _, h := range hops {
		addScaled(s.inflow.row(int(h.node)), 1/float64(len(hops)), row)
	}
	return false
}

// rank is twice a threshold that is a whole number, and otherwise the odd number between.
func (s *Sweep) rank(threshold, width float64) uint64 {
	if threshold > float64(s.high+1) {
		return uint64(2*s.high + 2)
	}
	whole := math.Floor(threshold + width)
	if threshold-whole <= width {
		return uint64(2 * max(whole, 0))
	}
	return uint64(2*max(whole, 0) + 1)
}

// Breaks appends, in falling order, each metric whose routes differ from those of the next higher one.
// It must be called before At.
func (s *Sweep) Breaks(breaks []int) []int {
	last := s.high
	for _, entry := range slices.Backward(s.queue) {
		rank := int(entry >> 32)
		for _, metric := range [...]int{rank / 2, (rank - 1) / 2} {
			if s.low <= metric && metric < last {
				breaks, last = append(breaks, metric), metric
			}
		}
	}
	return breaks
}

// At moves to a metric, which must be lower than the last.
func (s *Sweep) At(metric int) {
	rank := uint64(2 * metric)
	for i := 0; i < len(s.queue) && !s.placed; i++ {
		if m := &s.movers[uint32(s.queue[i])]; m.split || m.onLink && s.queue[i]>>32 <= rank {
			m.onLink = false
			s.walk(s.snapshot.pathsTo(int(m.destination)), false, m.source, -1)
			s.walkAround(m, m.source, 1)
			s.carry(m, s.shares, 1)
		}
	}
	s.placed = true
	for _, t := range s.tied {
		s.carry(t.mover, t.rest, t.scale)
	}
	s.tied, s.kept = s.tied[:0], s.kept[:0]
	for last := len(s.queue) - 1; last >= 0 && s.queue[last]>>32 >= rank; last-- {
		m, ties := &s.movers[uint32(s.queue[last])], s.queue[last]>>32 == rank
		if s.queue = s.queue[:last]; ties {
			s.split(m)
		} else if !m.onLink {
			s.walkAround(m, m.source, -1)
			s.walkOver(m, m.source, 1)
			s.carry(m, s.shares, 1)
		}
	}
	for link, touched := range s.touched {
		for i := 0; touched && i < len(s.times); i++ {
			s.times[i].traffic[link] = s.trafficOf(link, &s.times[i])
		}
	}
	clear(s.touched)
	s.steps += len(s.touched)
}

// split moves a mover's share to the link at a tie. Mostly its paths part at once, and the split is a mean of the two.
func (s *Sweep) split(m *mover) {
	around := s.hopsAround(s.snapshot.pathsTo(int(m.destination)), m.source)
	over := s.snapshot.pathsTo(int(s.tuned[m.via].tail)).nextHops(m.source)
	left, start := 1.0, len(s.kept)
	s.walkAround(m, m.source, -1)
	if slices.ContainsFunc(over, func(h hop) bool { return slices.Contains(around, h) }) {
		s.walkTied(m, m.source, 1)
		s.carry(m, s.shares, 1)
		s.walkTied(m, m.source, -1)
	} else {
		left = float64(len(around)) / float64(len(around)+max(len(over), 1))
	}
	s.walkOver(m, m.source, 1)
	s.kept = append(s.kept, s.shares...)
	s.tied = append(s.tied, tie{m, s.kept[start:], left})
	s.carry(m, s.shares, 1-left)
}

// Traffic gives each link's in its busier direction, at the time with that index. It holds until the next call of At.
func (s *Sweep) Traffic(time int) []float64 { return s.times[time].traffic }

// Steps is all the work that the sweep has done, in the steps of MaxWork.
func (s *Sweep) Steps() int64 { return int64(s.steps + s.walker.steps) }

// walkAround follows the paths without the link.
func (s *Sweep) walkAround(m *mover, from uint16, share float64) {
	s.walk(s.snapshot.pathsTo(int(m.destination)), true, from, share)
}

// walkOver follows the paths over the link.
func (s *Sweep) walkOver(m *mover, from uint16, share float64) {
	arc := s.tuned[m.via]
	s.walk(s.snapshot.pathsTo(int(arc.tail)), false, from, share)
	s.walkOn(m, share)
}

// walkOn crosses the link, and goes on to the destination.
func (s *Sweep) walkOn(m *mover, share float64) {
	arc := s.tuned[m.via]
	s.shares = append(s.shares, arcShare{arc.arc, share})
	s.walk(s.snapshot.pathsTo(int(m.destination)), false, arc.head, share)
}

// walkTied splits at each node over its next hops of both kinds. One that is of both leads to another node that ties.
func (s *Sweep) walkTied(m *mover, from uint16, share float64) {
	arc := s.tuned[m.via]
	toEnd, toTail := s.snapshot.pathsTo(int(m.destination)), s.snapshot.pathsTo(int(arc.tail))
	for s.ties.add(from, share); !s.ties.empty(); {
		node, share := s.ties.take()
		around, over := s.hopsAround(toEnd, node), toTail.nextHops(node)
		count := len(around) + max(len(over), 1)
		for _, h := range over {
			if slices.Contains(around, h) {
				count--
			}
		}
		if share /= float64(count); node == arc.tail {
			s.walkOn(m, share)
		}
		for _, h := range around {
			if s.shares = append(s.shares, arcShare{h.arc, share}); slices.Contains(over, h) {
				s.ties.add(h.node, share)
			} else {
				s.walkAround(m, h.node, share)
			}
		}
		for _, h := range over {
			if !slices.Contains(around, h) {
				s.shares = append(s.shares, arcShare{h.arc, share})
				s.walkOver(m, h.node, share)
			}
		}
	}
}

// carry puts some multiple of a mover's traffic on arcs, and ends the walk.
func (s *Sweep) carry(m *mover, shares []arcShare, scale float64) {
	into := s.rows
	if m.isResidual {
		into = s.residuals
	}
	row := s.moved[m.row:][:into.width]
	for _, a := range shares {
		if s.touched[a.arc/2] = true; len(row) == 1 {
			into.values[a.arc] += scale * a.share * row[0]
		} else {
			addScaled(into.row(int(a.arc)), scale*a.share, row)
		}
	}
	s.steps += 60 + len(shares)*(10+len(row))
	s.shares = s.shares[:0]
}

func (s *Sweep) trafficOf(link int, t *sweepTime) (busier float64) {
	factor := s.snapshot.factors[link]
	for arc := 2 * link; arc < 2*link+2; arc++ {
		var traffic float64
		if row := s.rows.row(arc); t.years > 0 && factor == mixedGrowth {
			traffic = t.forecast.traffic(row)
		} else if traffic = s.trafficToday(row, t.forecast.scratch); s.residual != nil {
			traffic += s.residuals.values[arc]
		}
		if traffic > busier && traffic > s.noise {
			busier = traffic
		}
	}
	s.steps += 10 + 2*s.width() + 2*stepsPerSample*(s.samples-1)/4
	if t.years > 0 && factor != mixedGrowth {
		s.steps += 30
		busier *= math.Pow(factor, t.years)
	}
	return busier
}
