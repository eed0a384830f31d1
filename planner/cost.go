package planner

import (
	"cmp"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/queue/sizes"
)

// wanted picks the figures to compute: those asked for, and those that come at a cost to suit the run.
func (d *Description) wanted(s *guarantees.System) guarantees.Set {
	wanted := d.Targets.Set() | d.Show
	// A cell and a link with classes are planned by formula, and not made to wait for figures that nobody asked for.
	simulating := s.Method(guarantees.FlowThroughput) == guarantees.Simulated ||
		!d.Brief && len(d.Classes) == 0 && (d.Kind == Link || d.Simulate)
	for m := range guarantees.Metrics() {
		if d.Brief && (m.Costly() || m == guarantees.FlowsVariance && d.phases() > quickPhases) {
			continue
		}
		if simulating || !m.OfLink() || s.Method(m) != guarantees.Simulated {
			wanted |= guarantees.SetOf(m)
		}
	}
	return wanted
}

// quickPhases is the most for which a class model is solved in about a millisecond.
const quickPhases = 30

func (d *Description) phases() (phases int) {
	for _, class := range d.Classes {
		phases += sizes.PhasesOf(cmp.Or(class.Sizes, d.Sizes))
	}
	return phases
}

// plansBySimulation reports whether a targeted figure has no formula.
func (d *Description) plansBySimulation() bool {
	s, err := d.system()
	if d.hasDisk() && d.Solve == ForRadius {
		s.Sizes = sizes.Deterministic{} // whatever the radius turns out to be, take it that rates vary over the disk
	}
	targeted := d.targeted()
	for m := range guarantees.Metrics() {
		if err == nil && targeted.Has(m) && s.Method(m) == guarantees.Simulated {
			return true
		}
	}
	return false
}

// MaySimulate is false only if no figure of the description's result is simulated.
func (d *Description) MaySimulate() bool {
	asked := d.targeted() | d.Show
	byShape := asked&guarantees.SetOf(guarantees.RateOverJobs, guarantees.TailTransferTime, guarantees.TransferTimeSD) != 0
	switch {
	case len(d.Trace) > 0:
		return false
	case d.Simulate || !sizes.IsExponential(d.Arrivals):
		return true
	case len(d.Classes) > 0:
		return isLimited(d) || d.PeakRate > 0 || d.plansBySimulation() || d.Show != 0
	case d.Kind == Cell:
		return byShape
	}
	return !sizes.IsExponential(d.Sizes) && (byShape || !d.Brief)
}

// slow reports whether a plan may take more than a few milliseconds.
func (d *Description) slow() bool {
	return d.Solve == ForWeights || d.phases() > quickPhases || len(d.Trace) > 10_000 || d.plansBySimulation()
}
