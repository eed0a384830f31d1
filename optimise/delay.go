package optimise

import (
	"context"

	"github.com/dimension/dimension/network"
	"github.com/dimension/dimension/planner"
)

// A delayPromise is the pairs that base keeps within max_delay in every failure, from each date on.
type delayPromise struct {
	limit float64
	years []float64
	pairs [][]network.Pair
}

// promiseOf is nil if the network has no max_delay.
func promiseOf(ctx context.Context, base *planner.Network) (*delayPromise, error) {
	if base.MaxDelay == 0 {
		return nil, nil
	}
	p := &delayPromise{limit: base.MaxDelay * (1 + tolerance)}
	for _, a := range base.Analyses() {
		delays, err := a.Delays(ctx, a.Failures())
		if err != nil {
			return nil, err
		}
		var within []network.Pair
		for _, t := range a.Throughputs(0) {
			if delay, found := delays.Between(t.From, t.To); found && delay.Worst <= p.limit {
				within = append(within, t.Pair)
			}
		}
		p.years, p.pairs = append(p.years, a.Years[0]), append(p.pairs, within)
	}
	return p, nil
}

// brokenBy looks for a promised pair that is past the limit in the analysis of some date, and gives the failure in which
// it is, or -1. A path over a link whose delay is not known is past it.
func (p *delayPromise) brokenBy(ctx context.Context, years float64, a *network.Analysis) (failure int, broken bool, err error) {
	delays, err := a.Delays(ctx, a.Failures())
	if err != nil {
		return 0, false, err
	}
	period := len(p.years) - 1
	for p.years[period] > years {
		period--
	}
	for _, pair := range p.pairs[period] {
		if delay, _ := delays.Between(pair.From, pair.To); delay.Worst > p.limit {
			return delay.Failure, true, nil
		}
	}
	return 0, false, nil
}

// isKeptBy reports whether a routed network keeps the promise on every date.
func (p *delayPromise) isKeptBy(ctx context.Context, n *planner.Network) (bool, error) {
	for _, a := range n.Analyses() {
		if _, broken, err := p.brokenBy(ctx, a.Years[0], a.Analysis); broken || err != nil {
			return false, err
		}
	}
	return true, nil
}
