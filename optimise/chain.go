package optimise

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dimension/dimension/network"
	"github.com/dimension/dimension/planner"
)

// A chain is one run of the local search. It belongs to one goroutine, and shares nothing that changes, so its course
// depends only on its seed and on the work that it is allowed.
type chain struct {
	*problem
	ctx      context.Context
	random   *rand.Rand
	workers  int  // for a survey
	thorough bool // it looks widely at the weightiest links, as suits a first descent
	best     *point
	err      error // the first, which stops it

	steps, allowed, reported int64

	sweep      network.Sweep
	snapshots  []heldSnapshot // the last used first
	spoilers   [][]state      // by knob: those that lately made a value worse than it seemed
	pricer     *planner.Pricer
	roughCosts map[uint64]float64

	// Scratch.
	loads, unmoved []float64
	series         [2][]float64 // by time
	breaks         []int
	scratch        table
	spare          []table
	unswept        []unsweptEntry
	weighed        struct { // what unswept is for
		line  *line
		swept int
	}
}

type heldSnapshot struct {
	state state
	of    *point
	*network.Snapshot
}

// mostSnapshotBytes bounds the snapshots of one chain, unless one alone is larger.
const mostSnapshotBytes = 64 << 20

func (p *problem) newChain(ctx context.Context, index int) *chain {
	return &chain{
		problem: p, ctx: ctx, random: rand.New(rand.NewPCG(p.Seed, uint64(index))), workers: 1, best: p.start,
		spoilers: make([][]state, len(p.knobs)), pricer: p.routed.NewPricer(ctx), roughCosts: map[uint64]float64{},
		loads: make([]float64, p.links), series: [2][]float64{make([]float64, p.times), make([]float64, p.times)},
	}
}

func (c *chain) fail(err error) { c.err = cmp.Or(c.err, err) }

// allow lets the chain work for so many steps from now.
func (c *chain) allow(steps int64) { c.allowed = c.steps + steps }

func (c *chain) stopped() bool {
	if c.steps-c.reported > 1e7 {
		c.meter.add(c.steps - c.reported)
		c.reported = c.steps
	}
	c.fail(c.ctx.Err())
	return c.err != nil || c.steps >= c.allowed
}

// snapshot is a point's in one state.
func (c *chain) snapshot(p *point, s state) *network.Snapshot {
	held := heldSnapshot{state: s}
	if i := slices.IndexFunc(c.snapshots, func(h heldSnapshot) bool { return h.state == s }); i >= 0 {
		held = c.snapshots[i]
		c.snapshots = slices.Delete(c.snapshots, i, i+1)
	}
	if held.of != p {
		held.of, held.Snapshot = p, p.analyses[s.period].Snapshot(s.failure, held.Snapshot)
		c.steps += held.Steps()
	}
	kept := min(len(c.snapshots), mostSnapshotBytes/held.Bytes())
	c.snapshots = slices.Insert(slices.Delete(c.snapshots, kept, len(c.snapshots)), 0, held)
	return held.Snapshot
}

// survey tries some settings in every failure, and keeps the point if it is the best so far. Delays are checked only if
// it is that, or is wanted.
func (c *chain) survey(near *point, settings []setting, wanted func(*point) bool) *point {
	analyses := make([]*network.Analysis, len(c.periods))
	for i := range analyses {
		a, err := near.analyses[i].WithMetrics(c.ctx, c.metricsOf(i, settings), c.workers)
		if c.fail(err); err != nil {
			return &point{traffic: near.traffic, value: math.Inf(1)}
		}
		analyses[i], c.steps = a, c.steps+a.Steps()
	}
	p := c.pointOf(settings, analyses, near)
	for i := 0; i < len(analyses) && c.promise != nil && p.tooSlow == nil && (p.beats(c.best) || wanted(p)); i++ {
		failure, broken, err := c.promise.brokenBy(c.ctx, c.periods[i].Years[0], analyses[i])
		c.fail(err)
		if c.steps += analyses[i].Steps(); broken {
			p.tooSlow, p.value = &state{i, failure}, math.Inf(1)
		}
	}
	if c.err == nil && p.beats(c.best) {
		c.best = p
	}
	return p
}

func always(*point) bool { return true }

// descend makes the best move that it finds, again and again. It turns no knob that is barred in its first move.
func (c *chain) descend(p *point, o objective, barred []setting) *point {
	tries := 1
	if c.thorough || c.goal == planner.LeastCost {
		tries = 2
	}
	for failed, retuned := 0, 0; failed < tries && retuned < tries && !c.stopped(); {
		stakes, full := c.stakesOf(p), len(p.settings) == c.Metrics
		if len(stakes) == 0 {
			break
		}
		allowed := func(knob int) bool {
			isKnob := func(s setting) bool { return s.knob == knob }
			return !slices.ContainsFunc(barred, isKnob) && (!full || slices.ContainsFunc(p.settings, isKnob))
		}
		next := c.newMove(p, o, stakes, false).relieve(c.targets(stakes, failed), allowed)
		if barred = nil; next == nil {
			failed++
			continue
		}
		if p, failed = next, 0; full {
			retuned++
		}
	}
	return p
}

// targets picks the links to relieve: for headroom one, as the fullest decides, and for cost a few. They are the
// weightiest that have not failed, or else drawn by weight.
func (c *chain) targets(stakes []stake, failed int) []stake {
	count := 1
	if c.goal == planner.LeastCost {
		count = 3
	}
	if !c.thorough && (c.goal == planner.LeastCost || failed > 0) {
		stakes, failed = slices.Clone(stakes), 0
		for i := range stakes {
			stakes[i].weight /= c.random.ExpFloat64()
		}
		slices.SortStableFunc(stakes, func(a, b stake) int { return cmp.Compare(b.weight, a.weight) })
	}
	first := min(failed*count, len(stakes))
	return stakes[first:min(first+count, len(stakes))]
}

// kick turns some knob that relieves a weighty link, though the point may be the worse for it until another is turned.
func (c *chain) kick(p *point, o objective) *point {
	stakes := c.stakesOf(p)
	if len(stakes) == 0 {
		return p
	}
	m, target := c.newMove(p, o, stakes, false), c.targets(stakes, 1)[0]
	lines := m.linesFor(target.link, p.deciding[target.entry], func(int) bool { return true })
	if len(lines) == 0 {
		return p
	}
	l := lines[c.random.IntN(len(lines))]
	m.toBeat, m.surveys = 2*m.toBeat, 1
	if m.narrow(l, p.deciding[target.entry]); len(l.pieces) > 0 {
		drawn := l.pieces[c.random.IntN(len(l.pieces))].high
		m.drop(l, func(p *piece) bool { return p.high != drawn })
		m.explore(l)
	}
	return cmp.Or(m.found, p)
}

// objectives are those that a descent draws from. The first suits a greedy start.
var objectives = map[planner.Goal][]objective{
	planner.MostHeadroom: {{10, 3}, {10, 2}, {10, 3}, {2, 3}, {0.3, 3}},
	planner.LeastCost:    {{0.01, 2}, {0.001, 2}, {0.1, 1}, {0.3, 2}, {1, 2}},
}

// wander undoes a few of a point's changes and descends again, over and over, by one objective after another. It goes on
// from any result that is not much worse: Ruiz and Stützle's iterated greedy. It reports whether it still had work left
// after so many tries with no new best.
func (c *chain) wander(patience int) (settled bool) {
	here, floor := c.best, sum(c.floors)
	for idle := 0; !c.stopped(); idle++ {
		if idle == patience {
			return true
		}
		settings, best := slices.Clone(here.settings), c.best
		c.random.Shuffle(len(settings), func(i, j int) { settings[i], settings[j] = settings[j], settings[i] })
		undone := min(1+int(1.2*c.random.ExpFloat64()), len(settings))
		next := c.start
		if undone < len(settings) {
			next = c.survey(here, settings[undone:], always)
		}
		if math.IsInf(next.value, 1) {
			continue
		}
		o := objectives[c.goal][c.random.IntN(len(objectives[c.goal]))]
		if c.random.IntN(4) == 0 {
			next = c.kick(next, o)
		}
		next = c.descend(next, o, settings[:c.random.IntN(undone+1)])
		if next.value-floor <= (here.value-floor)*(1+temperature*c.random.ExpFloat64()) {
			here = next
		}
		if c.best != best {
			idle = 0
		}
	}
	return false
}

// temperature is the share by which a result may be worse, on average, and still be taken.
const temperature = 0.03

// prune undoes each change of the best point that gains nothing, for any amount of work.
func (c *chain) prune() {
	for i := len(c.best.settings) - 1; i >= 0 && c.err == nil; i-- {
		was := c.best
		c.survey(was, slices.Delete(slices.Clone(was.settings), i, i+1), func(*point) bool { return false })
		if c.best != was {
			i = len(c.best.settings)
		}
	}
}
