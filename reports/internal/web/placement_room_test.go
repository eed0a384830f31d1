package web

import (
	"testing"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/reports/internal/page"
)

func TestTwoCrowdedContinentsGetRoom(t *testing.T) {
	random, m := check.Seeded(3), new(page.Map)
	for i := range 200 {
		m.Nodes = append(m.Nodes, at(45+5*random.NormFloat64(), -90+float64(i%2*100)+5*random.NormFloat64()))
	}
	points := new(mapView).fit(place(m))
	for i, a := range points {
		for j, b := range points[:i] {
			if a.distance(b) < 12 || m.Nodes[i].Longitude > m.Nodes[j].Longitude+60 && a.x < b.x-40 {
				t.Fatalf("%+v is at %v, and %+v at %v", m.Nodes[i], a, m.Nodes[j], b)
			}
		}
	}
}
