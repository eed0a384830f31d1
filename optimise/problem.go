package optimise

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"

	"github.com/dimension/dimension/network"
	"github.com/dimension/dimension/planner"
)

// A problem is the choice of metrics on one routed network. Once made it is only read.
type problem struct {
	*search
	routed  *planner.Network
	periods []period
	links   int
	times   int // of all periods together

	knobs   []knob
	knobOf  []int // by link; -1 if its metric cannot change
	highest int   // metric

	perNormal, perFailed []float64 // by link: one over its limit today; 0 if it has none
	held                 []bool    // by link: the goal cannot judge it, so it may carry no more than at the start
	floors               []float64 // by link: its cost with no traffic
	totals               []float64 // by time: the traffic of all links at the start
	start                *point
	unit, scale          float64 // see objective
}

// A period is a stretch of time with one routing.
type period struct {
	planner.DatedAnalysis
	firstTime int
}

// A knob is the links that take one metric: one, or in a directed network two opposite ones.
type knob struct {
	links     []int
	was, back float64
}

// isAt reports whether the metric is that which the links have, both ways.
func (k *knob) isAt(metric int) bool { return k.was == float64(metric) && k.back == k.was }

// A setting is a knob's new metric.
type setting struct{ knob, metric int }

// A state is a failure in a period. The normal state has the failure -1.
type state struct{ period, failure int }

// A table has each link's traffic in its busier direction: for each time, a column with nothing failed and one for the
// worst failure.
type table []float64

func (p *problem) column(t table, time int, failed bool) []float64 {
	if time *= 2; failed {
		time++
	}
	return t[time*p.links : (time+1)*p.links]
}

// A point is a choice of metrics, with every failure tried. It never changes.
type point struct {
	settings []setting
	analyses []*network.Analysis // by period
	traffic  table
	deciding []state   // in which each entry of traffic arises
	costs    []float64 // by link, if the goal is cost
	value    float64   // the highest load as a share of a limit, or the cost; infinite if the point is not allowed
	tooSlow  *state    // one in which a pair goes past max_delay
}

// tolerance is the share by which two values may differ and be the same.
const tolerance = 1e-9

func (a *point) beats(b *point) bool {
	return a.value < b.value*(1-tolerance) || a.value <= b.value*(1+tolerance) && len(a.settings) < len(b.settings)
}

// newProblem poses the choice on a design whose appraisal is known.
func (s *search) newProblem(ctx context.Context, d *design) (*problem, error) {
	routed, err := s.route(ctx, d.Design)
	if err != nil {
		return nil, err
	}
	p := &problem{search: s, routed: routed, links: len(routed.Links), highest: cmp.Or(s.MaxMetric, usualMaxMetric)}
	for i, a := range routed.Analyses() {
		if s.goal == planner.MostHeadroom {
			a.Years = a.Years[:1]
		}
		if i == 0 || s.goal == planner.LeastCost || s.promise != nil {
			p.periods, p.times = append(p.periods, period{a, p.times}), p.times+len(a.Years)
		}
	}
	if err := cmp.Or(p.findKnobs(d.Changes()), p.findLimits(ctx, d)); err != nil {
		return nil, err
	}
	return p, p.findStart(ctx)
}

// findKnobs leaves out the links that are pinned, out of service or closed one way, and those whose metric a change sets.
func (p *problem) findKnobs(changes []*planner.Change) error {
	today, fixed := p.periods[0], map[string]bool{}
	for _, name := range p.Pinned {
		fixed[strings.ToLower(name)] = true
	}
	for _, c := range changes {
		for _, e := range c.Edits {
			sets := e.Metric != 0 || e.MetricBack != 0 || e.From != ""
			if sets && (c.Network == "" || strings.EqualFold(c.Network, p.routed.Name)) {
				fixed[strings.ToLower(e.Name)] = true
			}
		}
	}
	isFixed := func(link int) bool {
		l := &p.routed.Links[link]
		return today.Absent[link] || l.Pinned || fixed[strings.ToLower(l.Element.Name)] || math.IsInf(l.Metric+l.MetricBack, 1)
	}
	cuts, err := today.Graph().Failures(network.LinkFailure)
	p.knobOf = slices.Repeat([]int{-1}, p.links)
	for _, cut := range cuts {
		if slices.ContainsFunc(cut.Links, isFixed) {
			continue
		}
		for _, link := range cut.Links {
			p.knobOf[link] = len(p.knobs)
		}
		first, last := &p.routed.Links[cut.Links[0]], &p.routed.Links[cut.Links[len(cut.Links)-1]]
		k := knob{cut.Links, first.Metric, cmp.Or(last.MetricBack, last.Metric)}
		if p.routed.Nodes[first.From].LAN { // leaving a LAN costs nothing
			k.was = k.back
		} else if p.routed.Nodes[first.To].LAN {
			k.back = k.was
		}
		p.knobs = append(p.knobs, k)
	}
	return err
}

func (p *problem) findLimits(ctx context.Context, d *design) error {
	normal, failed, err := p.routed.TrafficLimits(ctx)
	if err != nil {
		return err
	}
	unjudged := p.unjudged(d.Appraisal, p.routed, normal)
	for link := range p.links {
		// A limit of zero is missed by any traffic.
		p.perNormal, p.perFailed = append(p.perNormal, 1/max(normal[link], 1)), append(p.perFailed, 1/max(failed[link], 1))
		p.held = append(p.held, slices.Contains(unjudged, link))
	}
	return nil
}

func (p *problem) findStart(ctx context.Context) error {
	c, analyses := p.newChain(ctx, 0), make([]*network.Analysis, len(p.periods))
	for i := range analyses {
		analyses[i] = p.periods[i].Analysis
	}
	p.floors = make([]float64, p.links)
	for link := 0; link < p.links && p.goal == planner.LeastCost; link++ {
		p.floors[link] = c.costOf(link, make([]float64, p.times), make([]float64, p.times))
	}
	start := c.pointOf(nil, analyses, nil)
	for time := range p.times {
		p.totals = append(p.totals, max(sum(p.column(start.traffic, time, false)), 1))
	}
	p.start, p.unit, p.scale = start, 1, 1
	p.scale = cmp.Or(slices.Max(c.loadsOf(start.traffic)), 1)
	if p.goal == planner.LeastCost {
		p.unit = max(start.value-sum(p.floors), 0) / p.scale
	}
	return c.err
}

func sum(values []float64) (total float64) {
	for _, x := range values {
		total += x
	}
	return total
}

// metricsOf gives those of a period's arcs.
func (p *problem) metricsOf(period int, settings []setting) []float64 {
	metrics := p.periods[period].Graph().Metrics()
	for _, s := range settings {
		for _, link := range p.knobs[s.knob].links {
			metrics[2*link], metrics[2*link+1] = float64(s.metric), float64(s.metric)
		}
	}
	return metrics
}

// with gives a copy of the settings with one more, which replaces any of its knob and is left out if it changes nothing.
func (p *problem) with(settings []setting, s setting) []setting {
	settings = slices.DeleteFunc(slices.Clone(settings), func(old setting) bool { return old.knob == s.knob })
	if p.knobs[s.knob].isAt(s.metric) {
		return settings
	}
	return append(settings, s)
}

// changeOf is a setting as a change to the design.
func (p *problem) changeOf(s setting) *planner.Change {
	c := &planner.Change{Scenario: p.routed.Scenario, Network: p.routed.Name}
	for _, link := range p.knobs[s.knob].links {
		c.Edits = append(c.Edits, planner.Edit{Kind: planner.Link, Name: p.routed.Links[link].Element.Name, Metric: float64(s.metric)})
	}
	c.Name = "metric-" + c.Edits[0].Name
	return c
}
