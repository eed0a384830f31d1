package network

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

var errResidualGrowth = errors.New("the demands grow at several rates, so residuals need a growth for every link")

func (g *Graph) checkResiduals(residuals []Load) error {
	if residuals != nil && len(residuals) != len(g.links) {
		return fmt.Errorf("there are %d residuals for %d links", len(residuals), len(g.links))
	}
	for link, load := range residuals {
		if !isAmount(math.Abs(load.Forward)) || !isAmount(math.Abs(load.Backward)) || g.directed && load.Backward != 0 {
			return g.linkError(link, errors.New("the residual must be finite, and a directed link has none backward"))
		}
	}
	return nil
}

// residuals are what each arc carries beside the demands, in one state. They are nil if none is given.
type residuals []float64

func (r residuals) addTo(arc int, routed float64) float64 {
	if r == nil {
		return routed
	}
	return max(changedBy(routed, r[arc]), 0)
}

// addResiduals sets the residuals and today's traffic.
func (r *routing) addResiduals(opt Options) {
	r.today = r.routed
	if opt.Residual == nil {
		return
	}
	for _, load := range opt.Residual {
		r.ownResidual = append(r.ownResidual, load.Forward, load.Backward)
	}
	r.alwaysCut = opt.Down.Links
	r.residual = r.spreadResiduals(r.ownResidual, r.alwaysCut, r.down)
	r.today = make([]float64, r.arcs())
	for arc, routed := range r.routed {
		r.today[arc] = r.residual.addTo(arc, routed)
	}
}

// moveResiduals sets the residuals for the failure in hand.
func (r *rerouter) moveResiduals() {
	if r.residual == nil {
		return
	}
	g := *r.Graph
	g.metric = r.metric
	cut := slices.Concat(r.alwaysCut, r.cutLinks)
	r.residualNow = g.spreadResiduals(r.ownResidual, cut, downSet{r.linkDown, r.nodeDown})
	r.visits += 2 * len(cut) * len(r.nodes)
}

func (r *rerouter) residualMoved(link int) bool {
	return r.residual != nil && !slices.Equal(r.residual[2*link:2*link+2], r.residualNow[2*link:2*link+2])
}

// spreadResiduals leaves each link that is up its own residual, and routes that of each cut one between its ends.
// The links that are down must be closed in the graph.
func (g *Graph) spreadResiduals(own residuals, cut []int, down downSet) residuals {
	spread := slices.Clone(own)
	for link, isDown := range down.links {
		if isDown {
			spread[2*link], spread[2*link+1] = 0, 0
		}
	}
	for _, link := range slices.Compact(slices.Sorted(slices.Values(cut))) {
		for arc := 2 * link; arc < 2*link+2; arc++ {
			if own[arc] != 0 {
				g.pathsTo(g.tail(arc^1)).spread(g.tail(arc), own[arc], spread)
			}
		}
	}
	return spread
}
