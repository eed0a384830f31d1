package planner

import (
	"context"
	"slices"
)

// A NetworkPoint is what a network's links come to at one point of their sweep.
type NetworkPoint struct {
	Swept []float64 // its value of each key in the links' Sweeps

	Short    int      // the links that miss a target today, normally or in a failure
	Headroom Optional // the least of the links
	Needed   Optional // as in NetworkReview
	Cost     Optional // of every order up to the horizon; known if each link that carries traffic has a schedule
}

// The links are answered again for the review, so it sums up a sweep only within these.
const (
	mostNetworkPoints  = 200
	mostNetworkResults = 200_000
)

// summedPoints is the number of points that the review sums up: all of a small sweep, and otherwise the first.
func (n *Network) summedPoints() int {
	points := n.Links[0].Element.Points()
	differs := func(link NetworkLink) bool { return link.Element.Points() != points }
	isLarge := points > mostNetworkPoints || points*float64(len(n.Links)) > mostNetworkResults
	if isLarge || slices.ContainsFunc(n.Links, differs) {
		return 1
	}
	return int(points)
}

// answerLinks gives each link's result at the first point, and the sums at each of so many.
func (n *Network) answerLinks(ctx context.Context, points int) (first []Result, sums []NetworkPoint, err error) {
	study, links := Study{design: Design{origin: n.origin}}, []*Element(nil)
	for i, link := range n.Links {
		if link.Element.Description.servesNever() {
			continue
		}
		e := *link.Element
		links = append(links, link.Element)
		if points == 1 {
			e.Description, e.Sweeps = *n.described(i), nil
		}
		e.Description.Brief = true
		study.Elements = append(study.Elements, &e)
	}
	sums = slices.Repeat([]NetworkPoint{{Needed: known(0), Cost: known(0)}}, points)
	err = Run(ctx, &study, Options{}, func(results []Result) func() error {
		kept := slices.Clone(results)
		for i := range kept {
			kept[i].Swept = slices.Clone(kept[i].Swept)
		}
		return func() error {
			for _, r := range kept {
				sums[r.Point].add(&r)
				if r.Point == 0 {
					r.Element = links[len(first)]
					first = append(first, r)
				}
			}
			return nil
		}
	})
	return first, sums, err
}

func (p *NetworkPoint) add(r *Result) {
	p.Swept = r.Swept
	if r.Current.Exists() && r.Today != OK {
		p.Short++
	}
	p.Headroom = least(p.Headroom, r.Headroom)
	if r.Element.Idle() {
		return
	}
	switch d := r.Element.At(r.Point); {
	case r.Plan.Exists() && p.Needed.Known:
		p.Needed.Value += r.Plan.System.Capacity
	case !d.idleAt(d.Horizon):
		p.Needed = Optional{}
	}
	if r.Schedule == nil || !p.Cost.Known {
		p.Cost = Optional{}
		return
	}
	p.Cost.Value += r.Schedule.Cost().OneOff
}
