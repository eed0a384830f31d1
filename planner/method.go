package planner

import (
	"cmp"
	"time"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/queue/sizes"
)

// defaultTimeLimit bounds the simulations of one result.
const defaultTimeLimit = 30 * time.Second

func (d *Description) timeLimit() time.Duration {
	return cmp.Or(d.Simulation.TimeLimit, defaultTimeLimit)
}

// unsolvable returns the metrics that have no formula in some state of the description: today's, the plan's, or that
// of an order. guarantees.System decides; this only shows it the hardest queue that the description can lead to.
func (d *Description) unsolvable() guarantees.Set {
	e := d.installed()
	if len(d.Ports) > 0 {
		e.portRate = d.Ports[0].Rate
	}
	s, err := d.queueOn(e)
	if err != nil {
		return 0
	}
	if d.isLimited() {
		s.MaxFlows = 1
	}
	if d.Solve == ForRadius {
		s.Sizes = sizes.Deterministic{} // whatever the radius turns out to be, take it that rates vary over the disk
	}
	return s.Simulated()
}

// wanted picks the figures to compute: those asked for, and those that come at a cost to suit the run. The given ones
// would have to be simulated.
func (d *Description) wanted(unsolvable guarantees.Set) guarantees.Set {
	wanted, access, tiered := d.targeted()|d.Show, d.IsAccess(), d.hasTiers()
	if d.Duty != nil { // the targets under failure are wanted in that state alone
		wanted = d.Targets.Set() | d.Show
	}
	// A cell and a link with classes or streams are planned by formula, and not made to wait for figures that nobody asked for.
	simulating := unsolvable.Has(guarantees.FlowThroughput) ||
		!d.Brief && len(d.Classes) == 0 && !tiered && (d.Kind == Link || d.Simulate)
	unasked := allMetrics
	if !access {
		unasked &^= accessMetrics
	}
	if d.Brief {
		unasked &^= costlyMetrics
	}
	if d.Brief && tiered {
		unasked &^= guarantees.SetOf(guarantees.AssuredRate)
	}
	if d.Brief && d.phases() > quickPhases {
		unasked &^= guarantees.SetOf(guarantees.FlowsVariance)
	}
	if !simulating {
		unasked &^= unsolvable & linkMetrics
	}
	return wanted | unasked
}

// These are worked out once, since each point of a sweep asks for them.
var (
	allMetrics    = metricsThat(func(guarantees.Metric) bool { return true })
	accessMetrics = metricsThat(guarantees.Metric.OfAccess)
	costlyMetrics = metricsThat(guarantees.Metric.Costly)
	linkMetrics   = metricsThat(guarantees.Metric.OfLink)
)

func metricsThat(have func(guarantees.Metric) bool) (set guarantees.Set) {
	for m := range guarantees.Metrics() {
		if have(m) {
			set |= guarantees.SetOf(m)
		}
	}
	return set
}

// MaySimulate is false only if no figure of the description's result is simulated.
func (d *Description) MaySimulate() bool {
	if len(d.Trace) > 0 {
		return false
	}
	unsolvable := d.unsolvable()
	return d.Simulate || (d.wanted(unsolvable)|d.targeted())&unsolvable != 0
}

// plansBySimulation reports whether a targeted figure has no formula.
func (d *Description) plansBySimulation() bool { return d.targeted()&d.unsolvable() != 0 }

// quickPhases is the most for which a class model is solved in about a millisecond.
const quickPhases = 30

func (d *Description) phases() (phases int) {
	for _, class := range d.Classes {
		phases += sizes.PhasesOf(cmp.Or(class.Sizes, d.Sizes))
	}
	return phases
}

// slow reports whether a plan may take more than a few milliseconds.
func (d *Description) slow() bool {
	return d.Solve == ForWeights || d.phases() > quickPhases || len(d.Trace) > 10_000 || d.plansBySimulation()
}
