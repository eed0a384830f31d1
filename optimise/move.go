package optimise

import (
	"cmp"
	"math"
	"slices"

	"github.com/dimension/dimension/network"
	"github.com/dimension/dimension/planner"
)

// A move is the search for the best new metric of one knob, from a point.
//
// Trying every failure is dear, and few failures decide. So each knob is swept through all its values in one state after
// another, those that decide first, and a value is dropped as soon as it cannot win. Only what is left is tried in every
// failure, and the states that then turn out to matter are swept too. This is branch and bound with lazy constraints.
type move struct {
	*chain
	from      *point
	objective objective

	// An exact move counts only the traffic of the states that it has swept, which gives a true bound. Any other takes
	// the rest to shift as the first did, which drops values much sooner.
	exact bool

	states  []state // to sweep, in order
	found   *point
	toBeat  float64
	surveys int // left
	width   int // the lines for one link
}

// A line is the values of one knob that may still win.
type line struct {
	knob   int
	raises bool    // it has only values above the present one
	relief float64 // at a guess
	swept  []state
	pieces []piece // highest values first
}

// A piece is a range of values that give the same routes in every state swept.
type piece struct {
	low, high int
	seen      table     // the most traffic in those states
	shift     []float64 // by link: the change in the first of them, as a share of the total traffic
	score     float64
}

// How widely a move that is not exact looks.
const (
	fewLines, manyLines = 6, 30 // for each link that it tries to relieve; many quick moves find more than a few thorough ones
	mostPieces          = 6     // of a line
	mostStates          = 6     // that decide at its start
	mostSurveys         = 4
	leastGain           = 1e-6
)

func (c *chain) newMove(from *point, o objective, stakes []stake, exact bool) *move {
	m := &move{chain: c, from: from, objective: o, exact: exact, surveys: mostSurveys, width: fewLines}
	if m.toBeat = c.scoreOf(from, o) * (1 - leastGain); c.thorough || c.random.IntN(6) == 0 {
		m.width = manyLines
	}
	if exact {
		m.surveys, m.toBeat = math.MaxInt, c.best.value*(1-tolerance)
	}
	for _, s := range stakes {
		if len(m.states) == mostStates && (!exact || c.goal == planner.MostHeadroom) {
			break
		}
		if deciding := from.deciding[s.entry]; !slices.Contains(m.states, deciding) {
			m.states = append(m.states, deciding)
		}
	}
	return m
}

// relieve returns the best point that it finds by turning one knob to take traffic off some links, or nil.
func (m *move) relieve(targets []stake, allowed func(knob int) bool) *point {
	var lines []*line
	for _, target := range targets {
		first := m.from.deciding[target.entry]
		for _, l := range m.linesFor(target.link, first, allowed) {
			isKnown := func(other *line) bool { return other.knob == l.knob && other.raises == l.raises }
			if !slices.ContainsFunc(lines, isKnown) && !m.stopped() && m.narrow(l, first) {
				lines = append(lines, l)
			}
		}
	}
	slices.SortStableFunc(lines, func(a, b *line) int { return cmp.Compare(a.best().score, b.best().score) })
	for _, l := range lines {
		m.explore(l)
	}
	return m.found
}

// linesFor lists those that could take most off a link in a state: the higher values of some knobs, and the lower of some.
func (m *move) linesFor(link int, s state, allowed func(knob int) bool) (lines []*line) {
	reliefs := make([]network.Relief, len(m.knobs))
	for other, relief := range m.snapshot(m.from, s).Reliefs(link) {
		if knob := m.knobOf[other]; knob >= 0 && allowed(knob) {
			reliefs[knob].Raised, reliefs[knob].Lowered = reliefs[knob].Raised+relief.Raised, reliefs[knob].Lowered+relief.Lowered
		}
	}
	for knob, relief := range reliefs {
		now, back := m.knobs[knob].was, m.knobs[knob].back
		if i := slices.IndexFunc(m.from.settings, func(s setting) bool { return s.knob == knob }); i >= 0 {
			now, back = float64(m.from.settings[i].metric), float64(m.from.settings[i].metric)
		}
		add := func(relief float64, raises bool, low, high int) {
			if relief > 0 && low <= high {
				lines = append(lines, &line{knob: knob, raises: raises, relief: relief, pieces: []piece{{low: low, high: high}}})
			}
		}
		add(relief.Raised, true, int(min(now, back))+1, m.highest)
		add(relief.Lowered, false, 1, int(min(math.Ceil(max(now, back))-1, float64(m.highest))))
	}
	m.steps += int64(len(m.routed.Nodes) * (6*m.links + 6*len(m.routed.Nodes)))
	slices.SortStableFunc(lines, func(a, b *line) int { return cmp.Compare(b.relief, a.relief) })
	return lines[:min(len(lines), m.width)]
}

// tryAll explores every knob, and reports whether it got to the end.
func (m *move) tryAll() bool {
	for knob := range m.knobs {
		m.explore(&line{knob: knob, pieces: []piece{{low: 1, high: m.highest}}})
	}
	return !m.stopped()
}

func (l *line) best() *piece {
	best := &l.pieces[0]
	for i := range l.pieces {
		if l.pieces[i].score < best.score {
			best = &l.pieces[i]
		}
	}
	return best
}

// explore goes on with a line until none of its values can win.
func (m *move) explore(l *line) {
	defer func() { m.drop(l, func(*piece) bool { return true }) }()
	tried, states := map[int]*point{}, slices.Concat(m.states, m.spoilers[l.knob])
	for m.surveys > 0 && !m.stopped() && m.drop(l, func(p *piece) bool { return p.score >= m.toBeat }) {
		if len(states) > 0 {
			m.narrow(l, states[0])
			states = states[1:]
			continue
		}
		best := l.best()
		metric := min(max(int(math.Round(m.knobs[l.knob].was)), best.low), best.high)
		if tried[metric] == nil {
			tried[metric] = m.try(setting{l.knob, metric})
		}
		if states = m.missed(l, best, tried[metric]); len(states) == 0 {
			best.score = math.Inf(1)
		}
	}
}

func (m *move) try(s setting) *point {
	m.surveys--
	p := m.survey(m.from, m.with(m.from.settings, s), func(p *point) bool { return m.scoreOf(p, m.objective) < m.toBeat })
	if score := m.scoreOf(p, m.objective); score < m.toBeat {
		m.found, m.toBeat = p, score*(1-tolerance)
	}
	return p
}

// mostSpoilers is how many states are remembered for each knob, and how many one survey adds.
const mostSpoilers = 3

// missed lists the weightiest states that make a point worse than its piece, and have not been swept.
func (m *move) missed(l *line, of *piece, p *point) (states []state) {
	add := func(s state) {
		if len(states) < mostSpoilers && !slices.Contains(l.swept, s) && !slices.Contains(states, s) {
			states = append(states, s)
		}
	}
	addIfAbove := func(link int, traffic table) {
		for entry := link; entry < len(traffic); entry += m.links {
			if p.traffic[entry] > traffic[entry]*(1+tolerance) {
				add(p.deciding[entry])
			}
		}
	}
	switch {
	case m.stopped() || p == m.found && !m.exact:
		return nil
	case p.tooSlow != nil:
		add(*p.tooSlow)
	case m.overloadsHeld(p.traffic):
		for link, held := range m.held {
			if held {
				addIfAbove(link, m.start.traffic)
			}
		}
	default:
		expected := m.expected(l, of)
		for _, s := range m.stakesOf(p) {
			if p.traffic[s.entry] > expected[s.entry]*(1+tolerance) {
				add(p.deciding[s.entry])
			}
			if m.exact {
				addIfAbove(s.link, expected)
			}
		}
	}
	known := slices.DeleteFunc(m.spoilers[l.knob], func(s state) bool { return slices.Contains(states, s) })
	m.spoilers[l.knob] = slices.Concat(states, known[:min(len(known), mostSpoilers-len(states))])
	return states
}

// narrow sweeps a line in one more state, and reports whether any value is left.
func (m *move) narrow(l *line, s state) bool {
	if slices.Contains(l.swept, s) {
		return true
	}
	l.swept = append(l.swept, s)
	period, old, before := &m.periods[s.period], l.pieces, m.sweep.Steps()
	m.sweep.Start(m.snapshot(m.from, s), m.knobs[l.knob].links, old[len(old)-1].low, old[0].high, period.Years)
	m.breaks = m.sweep.Breaks(m.breaks[:0])
	if len(l.swept) == 1 {
		m.unmoved = append(m.unmoved[:0], m.sweep.Traffic(0)...)
	}
	l.pieces = nil
	breaks, full := m.breaks, false
	for i := range old {
		for high := old[i].high; high >= old[i].low && !full; {
			for len(breaks) > 0 && breaks[0] >= high {
				breaks = breaks[1:]
			}
			low := old[i].low
			if len(breaks) > 0 {
				low = max(low, breaks[0]+1)
			}
			m.sweep.At(high)
			if full = m.fillsItself(l, s); !full {
				m.keep(l, m.raised(&old[i], s, low, high))
			}
			high = low - 1
		}
		m.recycle(&old[i])
	}
	m.steps += m.sweep.Steps() - before
	return len(l.pieces) > 0
}

// fillsItself reports whether the sweep has put so much on the knob's own links that it cannot win for headroom. Lower
// values only add to that.
func (m *move) fillsItself(l *line, s state) bool {
	if m.goal != planner.MostHeadroom || s.period > 0 {
		return false
	}
	per := m.perFailed
	if s.failure < 0 {
		per = m.perNormal
	}
	return slices.ContainsFunc(m.knobs[l.knob].links, func(link int) bool {
		return m.sweep.Traffic(0)[link]*per[link]*(1+m.objective.weight) >= m.toBeat
	})
}

// raised is a part of a piece, with the traffic that the sweep now has.
func (m *move) raised(old *piece, s state, low, high int) piece {
	period := &m.periods[s.period]
	p := piece{low: low, high: high, seen: m.newTable()}
	p.seen, p.shift = p.seen[:len(m.from.traffic)], p.seen[len(m.from.traffic):]
	if old.seen == nil {
		clear(p.seen)
		clear(p.shift)
		for link, traffic := range m.sweep.Traffic(0) {
			p.shift[link] = (traffic - m.unmoved[link]) / m.totals[period.firstTime]
		}
	} else {
		copy(p.seen, old.seen)
		copy(p.shift, old.shift)
	}
	for k := range period.Years {
		column := m.column(p.seen, period.firstTime+k, s.failure >= 0)
		for link, traffic := range m.sweep.Traffic(k) {
			if traffic > column[link] {
				column[link] = traffic
			}
		}
	}
	return p
}

// keep adds a piece to its line if it may win, and is among the best.
func (m *move) keep(l *line, p piece) {
	if p.score = m.guess(m.expected(l, &p), m.from, m.objective); p.score >= m.toBeat {
		m.recycle(&p)
		return
	}
	if l.pieces = append(l.pieces, p); len(l.pieces) > mostPieces && !m.exact {
		worst := slices.MaxFunc(l.pieces, func(a, b piece) int { return cmp.Compare(a.score, b.score) }).high
		m.drop(l, func(p *piece) bool { return p.high == worst })
	}
}

// expected is the traffic of a piece in all states. It holds until the next call.
func (m *move) expected(l *line, p *piece) table {
	if m.exact {
		return p.seen
	}
	if m.weighed.line != l || m.weighed.swept != len(l.swept) {
		m.weighed.line, m.weighed.swept, m.unswept = l, len(l.swept), m.unswept[:0]
		for entry, s := range m.from.deciding {
			if !slices.Contains(l.swept, s) && m.from.traffic[entry] > 0 {
				m.unswept = append(m.unswept, unsweptEntry{entry, entry % m.links, m.totals[entry/m.links/2]})
			}
		}
		m.steps += int64(10 * len(p.seen))
	}
	t := append(m.scratch[:0], p.seen...)
	for _, u := range m.unswept {
		if traffic := m.from.traffic[u.entry] + p.shift[u.link]*u.total; traffic > t[u.entry] {
			t[u.entry] = traffic
		}
	}
	m.scratch = t
	return t
}

// An unsweptEntry is one of a table whose deciding state a line has not been swept in.
type unsweptEntry struct {
	entry, link int
	total       float64
}

// drop takes some pieces out of a line, and reports whether any is left.
func (m *move) drop(l *line, goes func(*piece) bool) bool {
	l.pieces = slices.DeleteFunc(l.pieces, func(p piece) bool {
		if !goes(&p) {
			return false
		}
		m.recycle(&p)
		return true
	})
	return len(l.pieces) > 0
}

// newTable has room for a piece's traffic and its shift, and may hold anything.
func (m *move) newTable() table {
	last := len(m.spare) - 1
	if last < 0 {
		return make(table, len(m.from.traffic)+m.links)
	}
	t := m.spare[last]
	m.spare = m.spare[:last]
	return t
}

func (m *move) recycle(p *piece) {
	if p.seen != nil {
		m.spare = append(m.spare, p.seen[:len(p.seen)+m.links])
	}
}
