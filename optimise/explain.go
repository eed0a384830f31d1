package optimise

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/note"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
)

var (
	interrupted  = note.Declare("search_interrupted", note.Caution, "the search was stopped, and this is the best that it had found")
	worseOnWay   = note.Declare("worse_on_the_way", note.Warning, "after {steps} the network costs more or has less headroom than today, until later steps are made")
	slowOnWay    = note.Declare("slow_on_the_way", note.Warning, "after {steps} some pair is past max_delay, until later steps are made")
	endsTighter  = note.Declare("ends_tighter", note.Warning, "the changes cost less, but until the orders arrive {link} is further past its target than any link is today")
	metricsEarly = note.Declare("metrics_before_link", note.Caution, "the new metrics may suit only the network with {links}, which is built later; "+
		"paste the changes, give the metrics that date, and compare")
	builtFree    = note.Declare("built_for_nothing", note.Warning, "{links} has no cost or monthly_cost among the candidates, and counts as free")
	builtShort   = note.Declare("built_without_metric", note.Warning, "{links} has no metric among the candidates, and gets 1, which draws traffic to it")
	restsOnGuess = note.Declare("rests_on_estimate", note.Warning, "the gain rests on demands that are estimated from link loads, "+
		"and a new route may move more or less than they say; make one change at a time, and measure after each")
	noCapacity = note.Declare("held_no_capacity", note.Caution, "no new metric may add traffic to {links}, which have no capacity; "+
		"give them one, and the search may find more")
	noPrice = note.Declare("held_no_price", note.Caution, "no new metric may add traffic to {links}, whose upgrades have no price; "+
		"give them ports, and the search may find more")
	tooSlowToBuild = note.Declare("dropped_for_delay", note.Remark, "some better candidates are left out, as they put a pair past "+
		"max_delay or have no delay or length")
	firstOfSweep = note.Declare("searched_first_point", note.Caution, "the search is for the first point of the sweep")
	noHorizon    = note.Declare("searched_without_horizon", note.Caution, "there is no horizon, so only the orders that are due today "+
		`count; give one, or make the goal "headroom"`)
)

// explain adds the bound and the warnings.
func (s *search) explain(ctx context.Context, p *planner.Proposal, best *design) error {
	routed, err := s.route(ctx, best.Design)
	if err != nil {
		return err
	}
	normal, failed, err := routed.TrafficLimits(ctx)
	if err != nil {
		return err
	}
	p.Bound, p.Warnings = boundOf(routed, normal, failed, best.Headroom), s.warnings
	warn := func(applies bool, kind *note.Kind, fields ...note.Field) {
		if applies {
			p.Warnings = append(p.Warnings, kind.With(fields...))
		}
	}
	var worse, slow, held, later []string
	hasMetrics := slices.ContainsFunc(s.network.Links, func(l planner.NetworkLink) bool { return l.Metric > 1 })
	for i, step := range p.Steps {
		if step.WorseThanBase && slices.ContainsFunc(p.Steps[i:], func(next planner.ProposalStep) bool { return !next.WorseThanBase }) {
			worse = append(worse, fmt.Sprint(i+1))
		}
		if c, built := step.Change, note.Text(units.List(step.Links, "with")); step.Built {
			warn(s.goal == planner.LeastCost && c.Cost == 0 && c.MonthlyCost == 0, builtFree, built)
			warn(hasMetrics && slices.ContainsFunc(c.Edits, func(e planner.Edit) bool { return e.Metric == 0 }), builtShort, built)
			if !c.Date.IsZero() && slices.ContainsFunc(p.Steps[:i], func(s planner.ProposalStep) bool { return !s.Built }) {
				later = append(later, step.Links...)
			}
		}
		if step.PastMaxDelay {
			slow = append(slow, fmt.Sprint(i+1))
		}
	}
	for _, link := range s.unjudged(best.Appraisal, routed, normal) {
		held = append(held, routed.Links[link].Element.Name)
	}
	steps := func(numbers []string) note.Field {
		return note.Text("step" + phrase.If(len(numbers) > 1, "s") + " " + units.List(numbers, "and"))
	}
	links, first := note.Text(phrase.Few(held, "or", strings.Clone)), s.network.Links[0].Element
	warn(p.Interrupted, interrupted)
	warn(len(worse) > 0, worseOnWay, steps(worse))
	warn(len(slow) > 0, slowOnWay, steps(slow))
	warn(s.isWorseThanBase(best), endsTighter, note.Text(best.Tightest))
	warn(s.isWorseThanBase(best) && len(later) > 0, metricsEarly, note.Text(phrase.Few(later, "and", strings.Clone)))
	warn(len(p.Steps) > 0 && routed.Estimation != nil, restsOnGuess)
	warn(len(held) > 0 && s.Metrics > 0 && s.goal == planner.MostHeadroom, noCapacity, links)
	warn(len(held) > 0 && s.Metrics > 0 && s.goal == planner.LeastCost, noPrice, links)
	warn(s.droppedForDelay, tooSlowToBuild)
	warn(slices.ContainsFunc(s.network.Links, func(l planner.NetworkLink) bool { return len(l.Element.Sweeps) > 0 }), firstOfSweep)
	warn(s.goal == planner.LeastCost && first.At(0).Horizon == 0, noHorizon)
	return nil
}

// boundOf is the tightest cut of a routed network today, or nil. A rough one is raised to the headroom that was reached.
func boundOf(routed *planner.Network, normal, failed []float64, reached planner.Optional) *planner.Bound {
	today := routed.Analyses()[0]
	links := len(today.Absent)
	cut := today.TightestCut(normal[:links], failed[:links])
	if cut.Load < 1e-6 || !reached.Known {
		return nil
	}
	b := &planner.Bound{Headroom: 1/cut.Load - 1, Rough: routed.Estimation != nil || routed.Traffic.Samples > 1}
	if b.Rough {
		b.Headroom = max(b.Headroom, reached.Value)
	}
	for _, node := range cut.Nodes {
		b.Nodes = append(b.Nodes, routed.Nodes[node].Name)
	}
	for _, link := range cut.Links {
		b.Links = append(b.Links, routed.Links[link].Element.Name)
	}
	if cut.Failure >= 0 {
		f := today.Failures()[cut.Failure]
		b.Failure = planner.Failure{Name: f.Name, Kind: string(f.Kind)}
	}
	return b
}
