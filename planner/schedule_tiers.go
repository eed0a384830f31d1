package planner

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strconv"

	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/solver"
)

// A tier is equipment that a schedule can pass through. A cell's carriers are a bundle with no rate.
type tier struct {
	Bundle
	capacity  float64 // in place of the bundle, where the ports behind it are not known
	absent    bool    // nothing is installed
	unitCost  float64
	admission int // the limit that goes with it, if that is solved for

	reach     reach
	years     float64 // until it runs out
	inFailure bool    // it runs out in a failure first
}

func (t tier) String() string {
	count := strconv.Itoa(t.Count)
	switch {
	case t.capacity > 0:
		return units.Format(t.capacity, units.Rate)
	case t.Rate > 0:
		return count + " × " + units.Format(t.Rate, units.Rate)
	case t.Count == 1:
		return "1 carrier"
	}
	return count + " carriers"
}

// tierInPlace is today's equipment. It lasts as the verdict and the headroom say.
func (j *job) tierInPlace(spread float64) tier {
	d := j.d
	t := tier{Bundle: d.InPlace, absent: !j.Current.Exists(), reach: j.reach, years: math.Inf(1)}
	if d.isCell() {
		t.Count = int(d.carriers())
	} else if t.Count == 0 {
		t.capacity = d.Capacity
	}
	if j.Headroom.Known {
		t.years, t.inFailure = d.lasts(t.reach, spread)
		t.years = max(t.years, 0)
	}
	if t.absent || j.Today != OK {
		t.years = alreadyOver
	}
	return t
}

// A product is something that can be bought in any number: a kind of port, or a carrier.
type product struct {
	Port
	enough int // about how many last to the horizon
	most   int
}

// A ladder finds the tiers of one description. It solves for each one's reach once.
type ladder struct {
	*job
	products []product
	solved   map[Bundle]tier
	err      error // the first, which ends the searches
}

// mostCarriers is the number past which carriers are no answer.
const mostCarriers = 1_000_000

func (j *job) newLadder() *ladder {
	l := &ladder{job: j, products: j.orderable}
	if d := j.d; d.isCell() {
		today := int(d.carriers())
		most := max(cmp.Or(d.Budget.MaxCarriers, mostCarriers), today)
		l.products = []product{{Port{Cost: d.Budget.CarrierCost}, today, most}}
	}
	return l
}

// schedule is the cheapest for traffic raised by exp(spread·√years). It is nil if no tier lasts.
func (l *ladder) schedule(spread float64) (*Schedule, error) {
	s, horizon := new(Schedule), l.d.Horizon
	start := l.tierInPlace(spread)
	if start.years >= horizon {
		return s, nil
	}
	tiers := l.tiersFrom(start, spread)
	if l.err != nil {
		return nil, l.err
	}
	slices.SortStableFunc(tiers[1:], func(a, b tier) int { return cmp.Compare(a.years, b.years) })
	if longest := tiers[len(tiers)-1].years; longest < horizon {
		if !l.newSiteHelps(spread) {
			return nil, l.err
		}
		horizon, s.SiteBy = longest, l.dayAfter(max(longest, 0))
	}
	path := cheapestPath(tiers, horizon, &l.d.Budget)
	for i := 1; i < len(path); i++ {
		l.addStep(s, &tiers[path[i-1]], &tiers[path[i]])
	}
	return s, nil
}

// newSiteHelps reports a cell that is held back by max_carriers. If no number of carriers would do, as when the round
// trip is the limit, those up to the most would be money wasted.
func (l *ladder) newSiteHelps(spread float64) bool {
	return l.d.isCell() && l.tier(l.products[0], mostCarriers, spread).years >= l.d.Horizon
}

// finest is the resolution of large bundles: from twice this many ports on, counts are tried about 1% apart.
const finest = 100

// tiersFrom lists the start, and the tiers that a cheapest schedule from it might pass through.
//
// One step to the horizon bounds the present cost. A bundle whose ports cost more than that, even if all were bought on
// the last day, is not worth solving for; so the product that is likely to be cheapest goes first.
func (l *ladder) tiersFrom(start tier, spread float64) []tier {
	budget, horizon := &l.d.Budget, l.d.Horizon
	tiers, mostSpend := []tier{start}, math.Inf(1)
	byCost := func(a, b product) int { return cmp.Compare(float64(a.enough)*a.Cost, float64(b.enough)*b.Cost) }
	for _, p := range slices.SortedStableFunc(slices.Values(l.products), byCost) {
		kept := start.Count - start.lacks(Bundle{p.Rate, start.Count})
		if affordable := float64(kept) + mostSpend/p.Cost; affordable < float64(p.most) {
			p.most = int(affordable)
		}
		if p.most <= l.d.SparePorts {
			continue
		}
		lastsToHorizon := func(count int) bool { return l.tier(p, count, spread).years >= horizon || l.err != nil }
		last, found := solver.First(lastsToHorizon, min(p.enough, p.most), l.d.SparePorts+1, p.most)
		if found {
			end := l.tier(p, last, spread)
			atOnce := budget.price(&start, &end) * budget.presentValue(max(start.years, 0))
			mostSpend = min(mostSpend, atOnce/budget.presentValue(horizon)*(1+rounding))
		} else if p.most == mostPorts {
			continue
		} else {
			last = p.most
		}
		tiers = l.appendCounts(tiers, p, last, spread)
	}
	return tiers
}

// appendCounts adds the counts of a product that outlast tiers[0], from the last down.
func (l *ladder) appendCounts(tiers []tier, p product, last int, spread float64) []tier {
	start := tiers[0]
	for count := last; count > l.d.SparePorts; count -= max(count/finest, 1) {
		if count == start.Count && start.lacks(Bundle{p.Rate, count}) == 0 && l.Unknown != ForCapacityAndLimit {
			break
		}
		t := l.tier(p, count, spread)
		// The last stays even if it fails today: at a horizon of 0 it may do, and a cell can have no more.
		if count < last && t.years <= max(start.years, 0) || l.err != nil {
			break
		}
		tiers = append(tiers, t)
	}
	return tiers
}

// tier is a count of a product, with the time that it lasts.
func (l *ladder) tier(p product, count int, spread float64) tier {
	bundle := Bundle{p.Rate, count}
	t, found := l.solved[bundle]
	if !found && l.err == nil {
		t, l.err = l.solve(bundle)
		if l.solved == nil {
			l.solved = make(map[Bundle]tier)
		}
		l.solved[bundle] = t
	}
	t.unitCost = p.Cost
	t.years, t.inFailure = l.d.lasts(t.reach, spread)
	return t
}

func (l *ladder) solve(b Bundle) (t tier, err error) {
	d := l.d
	t.Bundle = b
	e := b.up(d.SparePorts)
	if d.isCell() {
		e = equipment{capacity: d.Capacity, carriers: float64(b.Count)}
	}
	if l.Unknown == ForCapacityAndLimit {
		t.reach.normal.traffic, t.admission, err = l.mostWithBestLimit(e)
		return t, err
	}
	t.reach, err = l.reachOf(e)
	return t, err
}

// mostWithBestLimit is the most traffic that the equipment carries if the admission limit is chosen to suit, and that
// limit. The least capacity rises with traffic, so this inverts it.
func (l *ladder) mostWithBestLimit(e equipment) (traffic float64, admission int, err error) {
	today := l.d.traffic()
	if today == 0 {
		return math.Inf(1), l.Plan.System.MaxFlows, nil
	}
	room := func(factor float64) float64 {
		d := *l.d
		d.Brief = true
		d.scaleDemand(factor)
		answer, failed := d.solveOn(l.ctx, equipment{portRate: e.portRate, carriers: 1}, ForCapacityAndLimit)
		if failed != nil {
			err = failed
			return math.NaN()
		}
		if !answer.Planned() {
			return -1
		}
		admission = answer.Plan.MaxFlows
		return e.capacity/answer.Plan.Capacity - 1
	}
	guess := e.capacity / today
	bracket, outcome := solver.Enclose(room, guess, 1e-9*guess, 1e4*guess, 0.2)
	if errors.Is(outcome, solver.ErrAlwaysMet) {
		return math.Inf(1), admission, nil
	}
	if outcome != nil {
		return 0, 0, err
	}
	factor, _ := solver.Refine(room, bracket, 1e-10)
	room(factor)
	return factor * today, admission, err
}
