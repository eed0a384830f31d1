package planner

import (
	"math"
	"slices"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/network"
)

// NetworkTraffic is what a network carries: demands, or else measurements from which to estimate them.
type NetworkTraffic struct {
	Demands      []network.Demand
	Measurements []network.Measurement

	// Loads is each link's measured traffic today, where the demands are estimated. It is the Statistic of the
	// Measurements if nil.
	Loads []network.Load

	// OwnGrowth says that each demand grows at its own rate. Otherwise their Growth must be zero, and the traffic on
	// each link grows as the link's description says.
	OwnGrowth bool

	// AllowCutOff accepts demands that have no path today, which the review then lists. Those that a change cuts off
	// are always accepted.
	AllowCutOff bool

	// Samples and Statistic are as in network.Options. Each measurement is a sample.
	Samples   int
	Statistic func(samples []float64) float64
}

func (t *NetworkTraffic) samples() int { return max(t.Samples, len(t.Measurements), 1) }

// anyNode stands for an end that a demand's edit leaves out.
const anyNode = -1

// A datedDemandEdit has its nodes looked up.
type datedDemandEdit struct {
	DemandEdit
	change   *Change
	years    float64 // negative if it is past
	from, to int
}

func (e *datedDemandEdit) covers(d *network.Demand) bool {
	return (e.from == anyNode || e.from == d.From) && (e.to == anyNode || e.to == d.To)
}

// A growthRule says where a design's growth comes from. Traffic of a later day is routed as today's traffic that would
// grow into it.
type growthRule struct {
	usual     float64 // the network's own rate
	byDemands bool    // and not by the links' descriptions
}

// of is the rate at which a demand grows.
func (g growthRule) of(d *network.Demand) float64 {
	if g.byDemands {
		return d.Growth
	}
	return g.usual
}

// factor is that by which the figures of an analysis, which knows only the demands' growth, must still be grown.
func (g growthRule) factor(years float64) float64 {
	if g.byDemands {
		return 1
	}
	return math.Pow(1+g.usual, years)
}

// growthRule refuses added traffic whose growth could not be followed.
func (n *networkRollout) growthRule() (growthRule, error) {
	template, last := n.newElement(""), n.last()
	rule := growthRule{template.At(0).Growth, n.Traffic.OwnGrowth}
	swept, own := false, ""
	for i, link := range last.links {
		e := n.element(i)
		swept = swept || e.sweeps(keys.Growth)
		if (link.OwnGrowth || !rule.byDemands) && e.At(0).Growth != rule.usual {
			own = e.Name
		}
	}
	if rule.byDemands && swept {
		return rule, ErrGrowthSweep
	}
	for _, e := range last.demands {
		differs := e.Growth.Known && (e.Growth.Value != rule.usual || swept)
		switch {
		case e.Scale.Known || e.years == 0 && !differs:
		case swept:
			return rule, e.change.fault(keys.Demands, "traffic cannot be added on a date, or with its own growth, while growth is swept",
				"run each rate with --set growth=RATE, or use a scale")
		case own != "":
			return rule, e.change.fault(keys.Demands, "the link "+own+" has a growth of its own, which added traffic could not follow",
				"give the growth in the table of demands instead, or use a scale")
		case differs && len(n.Traffic.Measurements) > 0:
			return rule, e.change.fault(keys.Demands, "beside estimated demands, added traffic must grow as they do", "remove its growth")
		}
		rule.byDemands = rule.byDemands || differs
	}
	return rule, nil
}

// demandsOf applies a layout's edits to the network's own demands, which it leaves as they are.
func (n *networkRollout) demandsOf(l *layout, demands []network.Demand, rule growthRule) ([]network.Demand, error) {
	if len(l.demands) == 0 && rule.byDemands == n.Traffic.OwnGrowth {
		return demands, nil
	}
	demands = slices.Clone(demands)
	for i := 0; i < len(demands) && rule.byDemands && !n.Traffic.OwnGrowth; i++ {
		demands[i].Growth = rule.usual
	}
	for _, e := range l.demands {
		switch {
		case e.Scale.Known:
			for i := range demands {
				if e.covers(&demands[i]) {
					demands[i].Traffic *= e.Scale.Value
				}
			}
		case e.Add >= 0:
			demands = e.addTo(demands, n.Traffic.samples(), rule)
		default:
			if err := e.takeFrom(demands, n.Traffic.samples(), rule); err != nil {
				return nil, err
			}
		}
	}
	return demands, nil
}

func (e *datedDemandEdit) addTo(demands []network.Demand, samples int, rule growthRule) []network.Demand {
	d := network.Demand{From: e.from, To: e.to}
	if rule.byDemands {
		d.Growth = rule.usual
	}
	if rule.byDemands && e.Growth.Known {
		d.Growth = e.Growth.Value
	}
	d.Traffic = e.Add / math.Pow(1+rule.of(&d), e.years)
	for d.Sample = range samples {
		demands = append(demands, d)
	}
	return demands
}

// takeFrom takes traffic off a pair, that which was added last first. A quiet sample may have less than is taken.
func (e *datedDemandEdit) takeFrom(demands []network.Demand, samples int, rule growthRule) error {
	left := slices.Repeat([]float64{-e.Add}, samples)
	for i := range slices.Backward(demands) {
		if d := &demands[i]; e.covers(d) {
			grown := math.Pow(1+rule.of(d), e.years)
			taken := min(d.Traffic, left[d.Sample]/grown)
			d.Traffic, left[d.Sample] = d.Traffic-taken, max(left[d.Sample]-taken*grown, 0)
		}
	}
	if missing := slices.Min(left); missing > -e.Add*rounding {
		return e.change.fault(keys.Demands, "it takes away more than the "+units.Format(-e.Add-missing, units.Rate)+
			" that "+e.From+" sends to "+e.To+" then", "take less, or use a scale")
	}
	return nil
}
