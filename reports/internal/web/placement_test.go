package web

import (
	"math"
	"slices"
	"testing"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/reports/internal/page"
)

func at(latitude, longitude float64) page.MapNode {
	return page.MapNode{Latitude: latitude, Longitude: longitude, Placed: true}
}

func TestARingIsDrawnAsACircle(t *testing.T) {
	const count = 12
	m := &page.Map{Nodes: make([]page.MapNode, count)}
	order := check.Seeded(1).Perm(count)
	for i := range count {
		m.Links = append(m.Links, page.MapLink{From: order[i], To: order[(i+1)%count]})
	}
	points := place(m)
	side := points[order[0]].distance(points[order[1]])
	for i := range count {
		for hops := 1; hops <= count/2; hops++ {
			chord := side * math.Sin(math.Pi*float64(hops)/count) / math.Sin(math.Pi/count)
			check.Close(t, "chord", points[order[i]].distance(points[order[(i+hops)%count]]), chord, 0.05)
		}
	}
	if !slices.Equal(points, place(m)) {
		t.Error("it is drawn differently the second time")
	}
}

func TestCoordinatesAreKeptAcrossThePacific(t *testing.T) {
	const tokyo, honolulu, seattle, relay = 0, 1, 2, 3
	p := place(&page.Map{
		Nodes: []page.MapNode{at(35.7, 139.7), at(21.3, -157.9), at(47.6, -122.3), {}},
		Links: []page.MapLink{{From: honolulu, To: seattle}, {From: tokyo, To: relay}, {From: relay, To: honolulu}},
	})
	if !(p[tokyo].x < p[relay].x && p[relay].x < p[honolulu].x && p[honolulu].x < p[seattle].x) {
		t.Errorf("from west to east they are %v", p)
	}
	if !(p[seattle].y < p[tokyo].y && p[tokyo].y < p[honolulu].y) {
		t.Errorf("from north to south they are %v", p)
	}
}

func TestEveryNodeAndLinkCanBeToldApart(t *testing.T) {
	random := check.Seeded(2)
	for range 200 {
		m, placed := &page.Map{Nodes: make([]page.MapNode, 2+random.IntN(12))}, random.IntN(3)
		for i := range m.Nodes {
			if placed == 2 || placed == 1 && random.OneIn(2) {
				m.Nodes[i] = at(float64(random.IntN(2)), float64(random.IntN(2))) // so that many share a place
			}
		}
		for range 1 + random.IntN(20) { // with islands, and parallel links
			ends := random.Perm(len(m.Nodes))
			m.Links = append(m.Links, page.MapLink{From: ends[0], To: ends[1]})
		}
		m.Order, m.Days = random.Perm(len(m.Links)), []page.MapDay{{Links: make([]page.LinkDay, len(m.Links))}}
		v := networkMap(m, "")
		seen := map[string]bool{}
		for _, n := range v.Nodes {
			place := point{float64(n.X), float64(n.Y)}
			if seen[place.String()] || !(n.X > 0 && n.X < v.Width && n.Y > 0 && n.Y < v.Height) {
				t.Fatalf("%+v has a node at %v", m, place)
			}
			seen[place.String()] = true
		}
		for _, l := range v.Links {
			if seen[l.D] {
				t.Fatalf("%+v has two links along %s", m, l.D)
			}
			seen[l.D] = true
		}
	}
}
