package planner

import (
	"slices"
)

// Optimised is the name of the alternative that holds what package optimise finds.
const Optimised = "optimised"

// A Goal is what a search is for. Both count every failure.
type Goal string

// The goals.
const (
	LeastCost    Goal = "cost"     // the present cost of all orders, rent and new links
	MostHeadroom Goal = "headroom" // today, on the link that has least
)

// A Search says what package optimise may change in a network, and to what end.
type Search struct {
	Metrics    int       // the most links whose metric may change; two opposite links of a directed network are one
	MaxMetric  int       // the highest that it may give; 65,535 if zero
	Pinned     []string  // links that keep their metric, besides those that are marked so
	Candidates []*Change // each builds links, and may be chosen

	Goal   Goal    // if empty, LeastCost where the links have prices and otherwise MostHeadroom
	Effort float64 // a factor on the work that is done; 1 if zero
	Seed   uint64
}

// A Proposal is what the search found in one network.
type Proposal struct {
	Network string
	Goal    Goal
	Before  Standing       // of Base
	Steps   []ProposalStep // in an order in which they can be made; none if nothing helps
	Bound   *Bound         // nil if there is none

	Exact       bool // no other choice within the Search is better
	Interrupted bool // the search was stopped, and this is the best so far
	Warnings    []Note
}

// After is the standing with every step made.
func (p *Proposal) After() Standing {
	if len(p.Steps) == 0 {
		return p.Before
	}
	return p.Steps[len(p.Steps)-1].After
}

// A Standing is how a network fares in one design.
type Standing struct {
	Cost     float64  // the present cost of the whole study
	Headroom Optional // today, the least of the network's links
	Tightest string   // the link that has it
	Short    int      // the links that miss a target today
}

// A ProposalStep gives one link a new metric, or builds one candidate.
type ProposalStep struct {
	Change *Change  // all that the step does
	Links  []string // those that it changes or builds

	Built         bool
	Was, WasBack  float64 // the metric before; WasBack is zero if it was the same both ways
	Metric        float64
	After         Standing     // with this step and all before it
	WorseThanBase bool         // by the goal or by headroom, until a later step is made
	PastMaxDelay  bool         // likewise, some pair that was within the limit is past it
	Orders        []OrderShift // those that differ from before the step
}

// A Bound is a cut through a network, which limits the headroom that any metrics can give: all the traffic from some
// nodes to the rest must cross its links.
type Bound struct {
	Headroom float64
	Nodes    []string // on the smaller side
	Links    []string
	Failure  Failure // in which the cut is tightest; zero for none

	// Rough says that the traffic is a percentile or an estimate, so that metrics might beat the bound by a little.
	Rough bool
}

// Propose returns the study with one more alternative, Optimised, which has the steps of the proposals. base is the
// design of Base that they were found on, whose routings the result shares.
func (s *Study) Propose(base Design, proposals []*Proposal) *Study {
	with, found := *s, Alternative{Name: Optimised, Proposals: proposals}
	with.design, with.Changes = base, slices.Clip(s.Changes)
	for _, p := range proposals {
		for _, step := range p.Steps {
			with.Changes, found.Changes = append(with.Changes, step.Change), append(found.Changes, step.Change.Name)
		}
	}
	with.Alternatives = append(slices.Clip(s.Alternatives), found)
	return &with
}

// Proposals lists what the search found, for each network that it searched.
func (s *Study) Proposals() (all []*Proposal) {
	for _, a := range s.Alternatives {
		all = append(all, a.Proposals...)
	}
	return all
}
