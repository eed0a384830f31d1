package network

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/dimension/dimension/internal/check"
)

// route lists every path of a demand, and gives the delay of the slowest, or -1 if there is none.
func (s plainState) route(from, to int) (paths []Path, delay float64) {
	ends, delay := s.ends(Demand{From: from, To: to}), -1
	for _, pair := range ends {
		for _, p := range s.paths(pair[0], pair[1]) {
			path := Path{Nodes: []int{pair[0]}, Share: p.share / float64(len(ends))}
			for _, a := range p.arcs {
				path.Nodes, path.Links = append(path.Nodes, a.to), append(path.Links, a.link)
				path.Metric, path.Delay = path.Metric+a.metric, path.Delay+s.links[a.link].Delay
			}
			paths, delay = append(paths, path), max(delay, path.Delay)
		}
	}
	return paths, delay
}

func TestRoutesAreThePathsListedPlainly(t *testing.T) {
	forSeeds(t, 150, func(t *testing.T, random check.Random) {
		c := randomCase(random, 2+random.IntN(8), 1).complicate(random)
		a := c.analyze(t, Options{})
		for _, f := range append(check.Must(c.graph().Failures(LinkFailure, NodeFailure)), Failure{}) {
			from, to, most := random.IntN(c.nodes), random.IntN(c.nodes), 1+random.IntN(4)
			want, delay := c.state(f).route(from, to)
			got := check.Must(a.Route(from, to, f, most))
			if got.Count != float64(len(want)) || len(got.Paths) != min(most, len(want)) || got.Delay != max(delay, 0) {
				t.Fatalf("%d > %d in %q: got %+v, want %+v", from, to, f.Name, got, want)
			}
			var shares []float64
			arrives, onLinks := 0.0, make([]Load, len(c.links))
			for _, p := range want {
				shares, arrives = append(shares, p.Share), arrives+p.Share
				for i, link := range p.Links {
					*plainArc{link: link, backward: p.Nodes[i] != c.links[link].From}.of(onLinks) += p.Share
				}
			}
			check.Close(t, "the share that arrives", got.Arrives, arrives, 1e-12)
			for link, share := range got.Shares {
				check.Close(t, "forward share", share.Forward, onLinks[link].Forward, 1e-12)
				check.Close(t, "backward share", share.Backward, onLinks[link].Backward, 1e-12)
			}
			slices.Sort(shares)
			for i, p := range got.Paths {
				check.Close(t, "a share, by rank", p.Share, shares[len(shares)-1-i], 1e-12)
				if !slices.ContainsFunc(want, func(w Path) bool { return fmt.Sprintf("%.9v", w) == fmt.Sprintf("%.9v", p) }) {
					t.Errorf("%+v is not among %+v", p, want)
				}
			}
		}
	})
}

func TestPathsAreCountedWithoutBeingListed(t *testing.T) {
	c := &testCase{nodes: 101, samples: 1}
	for i := range 200 {
		c.addLink(i/2, i/2+1, 1)
	}
	route := check.Must(c.analyze(t, Options{}).Route(0, 100, Failure{}, 3))
	if route.Count != math.Pow(2, 100) || len(route.Paths) != 3 || route.Shares[77].Forward != 0.5 {
		t.Errorf("%g paths, %d listed, and a share of %v", route.Count, len(route.Paths), route.Shares[77])
	}
}

func TestDelaysAgreeWithPlainRouting(t *testing.T) {
	forSeeds(t, 150, func(t *testing.T, random check.Random) {
		c := randomCase(random, 2+random.IntN(8), 1+random.IntN(2)).complicate(random)
		if random.OneIn(2) {
			c.down, c.noTransit = Failure{}, nil
		}
		failures := check.Must(c.graph().Failures(everyKind[:2+random.IntN(3)]...))
		delays := check.Must(c.analyze(t, Options{}).Delays(t.Context(), failures))
		states := []plainState{c.state(Failure{})}
		for _, f := range failures {
			states = append(states, c.state(f))
		}
		for _, d := range slices.DeleteFunc(c.demands, func(d Demand) bool { return d.From == d.To }) {
			_, normal := states[0].route(d.From, d.To)
			want := Delay{normal, normal, -1}
			for i, s := range states[1:] {
				if _, delay := s.route(d.From, d.To); delay > want.Worst {
					want.Worst, want.Failure = delay, i
				}
			}
			if got, found := delays.Between(d.From, d.To); found != (normal >= 0) || found && got != want {
				t.Fatalf("%d > %d: got %+v, %v; want %+v", d.From, d.To, got, found, want)
			}
		}
	})
}
