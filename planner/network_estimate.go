package planner

import (
	"context"
	"fmt"
	"math"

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

// estimate finds the demands, sets the Estimation, and notes its doubts on the links.
func (n *Network) estimate(
	ctx context.Context, graph *network.Graph, traffic *NetworkTraffic, progress Progress,
) ([]network.Demand, error) {
	options := network.EstimateOptions{Progress: progress.of("estimating the demands of " + n.Name)}
	estimate, err := graph.Estimate(ctx, traffic.Measurements, options)
	if err != nil {
		return nil, err
	}
	e := &Estimation{Samples: len(traffic.Measurements), Totals: len(traffic.Measurements[0].Nodes)}
	trying := progress.of("testing the estimate of " + n.Name)
	accuracy, found, err := graph.TryEstimate(ctx, estimate, traffic.Measurements[0], n.failures, trying)
	if err != nil {
		return nil, err
	}
	e.MeanError, e.HighError = Optional{accuracy.Mean, found}, Optional{accuracy.High, found}
	n.Estimation = e
	for i, link := range n.Links {
		m, found := traffic.mismatch(i, estimate.Routed)
		if found {
			e.Mismatches = append(e.Mismatches, m)
			link.Element.Notes = append(link.Element.Notes, fmt.Sprintf(
				"the estimated demands put %s on %s where %s was measured, so the metrics may be wrong",
				units.Format(m.Routed, units.Rate), link.Element.Name, units.Format(m.Measured, units.Rate)))
		}
		link.Element.Notes = append(link.Element.Notes, roughDemands)
	}
	return estimate.Demands, nil
}

func (t *NetworkTraffic) mismatch(link int, routed [][]network.Load) (worst Mismatch, found bool) {
	directions := []func(network.Load) float64{
		func(l network.Load) float64 { return l.Forward },
		func(l network.Load) float64 { return l.Backward },
	}
	for _, direction := range directions {
		m := Mismatch{
			Link:     link,
			Measured: t.statistic(func(sample int) float64 { return direction(t.Measurements[sample].Links[link]) }),
			Routed:   t.statistic(func(sample int) float64 { return direction(routed[sample][link]) }),
		}
		if m.gap() > mismatchShare*m.Measured && m.gap() > worst.gap() {
			worst, found = m, true
		}
	}
	return worst, found
}

func (m Mismatch) gap() float64 { return math.Abs(m.Routed - m.Measured) }

func (t *NetworkTraffic) statistic(at func(sample int) float64) float64 {
	if t.Samples == 1 {
		return at(0)
	}
	samples := make([]float64, t.Samples)
	for i := range samples {
		samples[i] = at(i)
	}
	return t.Statistic(samples)
}
