package planner

import (
	"context"
	"fmt"
	"math"

	"github.com/dimension/dimension/internal/note"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/network"
)

// An Estimation says what a network's demands were estimated from, and how far they can be trusted.
type Estimation struct {
	Samples int // the times at which every link was measured
	Totals  int // the nodes whose own traffic was measured

	// MeanError and HighError are how far off the links' worst-failure traffic was in trials on this network: on
	// average, and for 95% of links at most. They are unknown if no failure is tried.
	MeanError, HighError Optional

	Mismatches []Mismatch
}

// A Mismatch is a link on which the estimated demands do not give the measured load, in the direction that is furthest
// off. No demands could: the metrics may be wrong.
type Mismatch struct {
	Link             int
	Measured, Routed float64
}

// mismatchShare is how far a routed estimate may be from the measured load before it is doubted.
const mismatchShare = 0.1

const roughDemands = "demands are estimated from link loads, and single ones are rough"

// Trust says in a sentence or two how far the figures can be relied on.
func (e *Estimation) Trust() string {
	if !e.MeanError.Known {
		return roughDemands
	}
	percent := func(share Optional) string { return units.FormatDigits(max(share.Value, 0.001), units.Share, 2) }
	return fmt.Sprintf("%s; if the metrics are the routers' own, trials on this network put a link's worst-failure "+
		"traffic %s off on average, and up to %s for 19 links in 20", roughDemands, percent(e.MeanError), percent(e.HighError))
}

// estimatedTraffic is a network's demands, as given or else estimated once for all its designs. The estimate is for the
// network as it is described, since that is what was measured.
type estimatedTraffic struct {
	*Estimation // nil if the demands are given
	demands     []network.Demand

	// residual is by link: what was measured, less what the demands put on it. With it a link's traffic today is the
	// measured one, however evenly the estimate splits over parallel paths.
	residual []network.Load
}

func (n *networkOrigin) estimated(ctx context.Context, progress Progress) (_ *estimatedTraffic, err error) {
	if len(n.Traffic.Measurements) == 0 {
		return &estimatedTraffic{demands: n.Traffic.Demands}, nil
	}
	n.estimating.Lock()
	defer n.estimating.Unlock()
	if n.traffic == nil {
		n.traffic, err = n.estimate(ctx, progress)
	}
	return n.traffic, err
}

func (n *Network) estimate(ctx context.Context, progress Progress) (*estimatedTraffic, error) {
	graph, err := n.describedGraph()
	if err != nil {
		return nil, err
	}
	failures, err := graph.Failures(n.Kinds...)
	if err != nil {
		return nil, err
	}
	traffic := &n.Traffic
	options := network.EstimateOptions{Progress: progress.of("estimating the demands of " + n.Name)}
	estimate, err := graph.Estimate(ctx, traffic.Measurements, options)
	if err != nil {
		return nil, err
	}
	trying := progress.of("testing the estimate of " + n.Name)
	accuracy, found, err := graph.TryEstimate(ctx, estimate, traffic.Measurements[0], failures, trying)
	if err != nil {
		return nil, err
	}
	routed, err := graph.Analyze(ctx, estimate.Demands, network.Options{Samples: traffic.samples(), Statistic: traffic.Statistic})
	if err != nil {
		return nil, err
	}
	t := &estimatedTraffic{demands: estimate.Demands, Estimation: &Estimation{
		Samples: len(traffic.Measurements), Totals: len(traffic.Measurements[0].Nodes),
		MeanError: Optional{accuracy.Mean, found}, HighError: Optional{accuracy.High, found},
	}}
	for link := range n.Links {
		t.compare(link, traffic.measured(link), routed.Normal(link, 0))
	}
	return t, nil
}

// compare adds a link's residual, and its mismatch if that is large.
func (t *estimatedTraffic) compare(link int, measured, routed network.Load) {
	t.residual = append(t.residual, network.Load{Forward: measured.Forward - routed.Forward, Backward: measured.Backward - routed.Backward})
	var worst Mismatch
	for _, m := range []Mismatch{{link, measured.Forward, routed.Forward}, {link, measured.Backward, routed.Backward}} {
		if m.gap() > mismatchShare*m.Measured && m.gap() > worst.gap() {
			worst = m
		}
	}
	if worst.gap() > 0 {
		t.Mismatches = append(t.Mismatches, worst)
	}
}

var (
	estimatedDemands = note.Declare("estimated_demands", Caution, roughDemands)
	estimateMismatch = note.Declare("estimate_mismatch", Caution, "the estimated demands put {routed} on it where {measured} "+
		"was measured, so the metrics may be wrong or the routers split unevenly; its traffic today is the measured one")
)

func (t *estimatedTraffic) remarksOn(link int) (remarks []Note) {
	if t.Estimation == nil {
		return nil
	}
	for _, m := range t.Mismatches {
		if m.Link == link {
			remarks = append(remarks, estimateMismatch.With(note.Quantity(m.Routed, units.Rate), note.Quantity(m.Measured, units.Rate)))
		}
	}
	return append(remarks, estimatedDemands.With())
}

func (m Mismatch) gap() float64 { return math.Abs(m.Routed - m.Measured) }

// measured is a link's traffic today.
func (t *NetworkTraffic) measured(link int) network.Load {
	switch {
	case t.Loads != nil:
		return t.Loads[link]
	case len(t.Measurements) == 1:
		return t.Measurements[0].Links[link]
	}
	var forward, backward []float64
	for _, m := range t.Measurements {
		forward, backward = append(forward, m.Links[link].Forward), append(backward, m.Links[link].Backward)
	}
	return network.Load{Forward: t.Statistic(forward), Backward: t.Statistic(backward)}
}
