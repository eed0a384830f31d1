package planner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dimension/dimension/network"
)

// A PathReview says how traffic goes from one node to another today.
type PathReview struct {
	From, To string
	Normal   PathState

	// Of the failures that leave a path, Fullest gives the highest load on the way, or of equals the longest way, and
	// Slowest the most delay. Each is nil if no failure is worse than normal, and Slowest also if it is Fullest.
	Fullest, Slowest *PathState
	CutBy            []Failure // those that leave some of the traffic no path, other than of its own ends
	Tried            int       // failures
}

// A PathState is the equal-cost paths of a pair, normally or in one failure.
type PathState struct {
	Failure Failure
	Paths   []Path   // those with the largest shares
	Count   float64  // of all
	Delay   Optional // of the slowest
	Arrives float64  // the share that has a path
}

// A Path is one way through a network.
type Path struct {
	Nodes, Links  []string
	Parallel      []bool // by link: another joins the same nodes
	Share, Metric float64
	Delay         Optional
	Fullest       LinkLoad
}

// A LinkLoad is all the traffic on a link in one direction.
type LinkLoad struct {
	Link    string
	Traffic float64
	Load    Optional
}

func (l LinkLoad) compare(other LinkLoad) int {
	return cmp.Or(cmp.Compare(l.Load.Value, other.Load.Value), cmp.Compare(l.Traffic, other.Traffic))
}

// ErrNoSuchNode is in the error for a name that is no node of the network.
var ErrNoSuchNode = errors.New("there is no such node")

// Paths reviews the way between two nodes of a routed network, which are named in any case and need have no demand.
// It lists so many paths at most in each state, and tries every failure again.
func (n *Network) Paths(ctx context.Context, from, to string, most int) (*PathReview, error) {
	if n.routedState == nil {
		return nil, errNotRouted
	}
	t := &tracer{Network: n, routing: n.today().routing, most: most}
	for i, name := range []string{from, to} {
		t.ends[i] = slices.IndexFunc(n.today().nodes, func(node Node) bool { return strings.EqualFold(node.Name, strings.TrimSpace(name)) })
		if t.ends[i] < 0 {
			return nil, fmt.Errorf("%q: %w", name, ErrNoSuchNode)
		}
	}
	for link := range n.today().links {
		t.capacities = append(t.capacities, n.described(link).installed().capacity)
	}
	normal, err := t.trace(network.Failure{}, nil, nil)
	if err != nil {
		return nil, err
	}
	review := &PathReview{From: n.Nodes[t.ends[0]].Name, To: n.Nodes[t.ends[1]].Name, Normal: *t.state(normal)}
	if normal.Arrives == 0 {
		return review, nil
	}
	fullest, slowest := normal, normal
	err = t.eachFailure(ctx, normal, func(now *trace) {
		review.Tried++
		if now.Arrives < normal.Arrives && !slices.ContainsFunc(now.failure.Nodes, t.isEnd) {
			review.CutBy = append(review.CutBy, Failure{now.failure.Name, string(now.failure.Kind)})
		}
		if now.Arrives > 0 && now.fullerThan(fullest) {
			fullest = now
		}
		if knownDelay(now.Delay).Value > slowest.Delay*(1+rounding) {
			slowest = now
		}
	})
	if fullest != normal {
		review.Fullest = t.state(fullest)
	}
	if slowest != normal && (fullest == normal || knownDelay(fullest.Delay).Value < slowest.Delay) {
		review.Slowest = t.state(slowest)
	}
	return review, err
}

// A tracer follows one pair through the failures.
type tracer struct {
	*Network
	routing    *routing
	ends       [2]int
	most       int
	capacities []float64 // by link
}

// A trace is a pair's route in one failure.
type trace struct {
	network.Route
	failure network.Failure
	changes []network.Change
	fullest LinkLoad
}

func (t *tracer) isEnd(node int) bool { return node == t.ends[0] || node == t.ends[1] }

// fullerThan goes by traffic only where no capacity is known and the ways are as long.
func (t *trace) fullerThan(other *trace) bool {
	const noise = 1 + rounding
	load, metric := t.fullest.Load.Value, t.Paths[0].Metric
	switch {
	case load > noise*other.fullest.Load.Value || other.fullest.Load.Value > noise*load:
		return load > other.fullest.Load.Value
	case metric != other.Paths[0].Metric:
		return metric > other.Paths[0].Metric
	}
	return load == 0 && t.fullest.Traffic > noise*other.fullest.Traffic
}

// trace takes the normal route over if that is given, and the failure does not touch it.
func (t *tracer) trace(f network.Failure, changes []network.Change, normal *trace) (now *trace, err error) {
	now = &trace{failure: f, changes: changes}
	isLost := func(c network.Change) bool { return c.Down && normal.Shares[c.Link].Busier() > 0 }
	if normal != nil && len(f.Nodes) == 0 && !slices.ContainsFunc(changes, isLost) {
		now.Route = normal.Route
	} else if now.Route, err = t.routing.analysis.Route(t.ends[0], t.ends[1], f, max(t.most, 1)); err != nil {
		return nil, err
	}
	for link, share := range now.Shares {
		for i, used := range [2]float64{share.Forward, share.Backward} {
			if used == 0 {
				continue
			}
			if load := t.loadOf(now, link, i == 1); now.fullest.Link == "" || load.compare(now.fullest) > 0 {
				now.fullest = load
			}
		}
	}
	return now, nil
}

func (t *tracer) loadOf(in *trace, link int, backward bool) LinkLoad {
	both, capacity := t.routing.analysis.Normal(link, 0), t.capacities[link]
	if at, changed := slices.BinarySearchFunc(in.changes, link, func(c network.Change, link int) int { return c.Link - link }); changed {
		both = in.changes[at].Load
	}
	l := LinkLoad{Link: t.Links[link].Element.Name, Traffic: both.Forward}
	if backward {
		l.Traffic = both.Backward
	}
	if in.failure.Kind == network.MemberFailure && in.failure.Name == l.Link {
		capacity = t.described(link).installed().lessOnePort().capacity
	}
	l.Load = loadOn(capacity, l.Traffic)
	return l
}

func (t *tracer) eachFailure(ctx context.Context, normal *trace, use func(*trace)) error {
	const batchValues = 1 << 20
	for batch := range slices.Chunk(t.routing.failures, batchValues/len(t.capacities)) {
		changes, err := t.routing.analysis.Changes(ctx, batch, 0)
		for i := 0; i < len(batch) && err == nil; i++ {
			var now *trace
			if now, err = t.trace(batch[i], changes[i], normal); err == nil {
				use(now)
			}
		}
		if err != nil {
			return err
		}
	}
	for link := range t.capacities {
		if d := t.described(link); t.routing.has(link) && d.triesMembers() && d.withSparesDown().portRate > 0 {
			now, _ := t.trace(network.Failure{Name: t.Links[link].Element.Name, Kind: network.MemberFailure}, nil, normal)
			use(now)
		}
	}
	return nil
}

func (t *tracer) state(in *trace) *PathState {
	s := &PathState{Failure: Failure{in.failure.Name, string(in.failure.Kind)}, Count: in.Count, Arrives: in.Arrives}
	if in.Arrives > 0 {
		s.Delay = knownDelay(in.Delay)
	}
	for _, p := range in.Paths[:min(len(in.Paths), max(t.most, 0))] {
		path := Path{Share: p.Share, Metric: p.Metric, Delay: knownDelay(p.Delay)}
		for _, node := range p.Nodes {
			path.Nodes = append(path.Nodes, t.Nodes[node].Name)
		}
		for i, link := range p.Links {
			load := t.loadOf(in, link, p.Nodes[i] != t.Links[link].From)
			path.Links, path.Parallel = append(path.Links, load.Link), append(path.Parallel, t.hasParallel(link))
			if i == 0 || load.compare(path.Fullest) > 0 {
				path.Fullest = load
			}
		}
		s.Paths = append(s.Paths, path)
	}
	return s
}

func (t *tracer) hasParallel(link int) bool {
	own := t.Links[link]
	for i, l := range t.Links {
		if i != link && t.routing.has(i) && (l.From == own.From && l.To == own.To || !t.Directed && l.From == own.To && l.To == own.From) {
			return true
		}
	}
	return false
}
