package keyset

import (
	"strings"

	"github.com/dimension/dimension/internal/keys"
)

// A Conflict lists ways of saying one thing, each by its keys. A name that ends in a point stands for all under it.
// Keys of different ways contradict each other in one layer, and in a later layer one hides the other.
type Conflict struct {
	Ways [][]string

	Equivalent bool // the ways say the same, so a default gives way without a note
	MayAgree   bool // one layer may give several ways, which the planner then compares
}

var (
	demandConflict = Conflict{
		Ways:       [][]string{{keys.Traffic}, {keys.ArrivalRate}, {keys.TrafficDensity}, {keys.Trace + "."}},
		Equivalent: true,
	}
	runLengthConflict = Conflict{Ways: [][]string{{keys.SimulateFlows}, {keys.SimulatePrecision}}, Equivalent: true}
	equipmentConflict = Conflict{Ways: [][]string{{keys.Capacity}, {keys.InPlace + "."}}, MayAgree: true}
	cqiConflict       = Conflict{Ways: [][]string{{keys.CQIShares}, {keys.CQISamples}}, Equivalent: true}

	exportConflict = Conflict{
		Ways: [][]string{{keys.MeasuredFile, keys.Measured + ".sheet"}, {keys.MeasuredPrometheus + "."}}, Equivalent: true,
	}
	traceConflict = Conflict{Ways: [][]string{
		{keys.Trace + "."},
		{
			keys.FlowSize, keys.Sizes + ".", keys.Arrivals + ".", keys.Users, keys.Growth, keys.Class + ".",
			keys.Measured + ".",
		},
	}}
	radioConflict = Conflict{Ways: [][]string{
		{keys.PeakRate, keys.InnerRadius, keys.Exponent, keys.Radius, keys.Area},
		{keys.RateCurve, keys.Radius, keys.Area},
		{keys.CQITable, keys.CQIShares, keys.CQISamples, keys.Bandwidth, keys.Layers, keys.Overhead},
		{keys.Capacity},
	}}
)

// A Side is the ways of one conflict that a key belongs to.
type Side struct {
	*Conflict
	ways uint // a bit for each
}

// Opposes reports two sides of one conflict that have no way in common.
func (s Side) Opposes(other Side) bool { return s.Conflict == other.Conflict && s.ways&other.ways == 0 }

// Sides lists the conflicts that a key takes part in.
func (s *Section) Sides(key string) (sides []Side) {
	for i := range s.Conflicts {
		if ways := s.Conflicts[i].waysOf(key); ways != 0 {
			sides = append(sides, Side{&s.Conflicts[i], ways})
		}
	}
	return sides
}

func (c *Conflict) waysOf(key string) (ways uint) {
	for i, names := range c.Ways {
		for _, name := range names {
			if name == key || strings.HasSuffix(name, ".") && strings.HasPrefix(key, name) {
				ways |= 1 << i
			}
		}
	}
	return ways
}

// GivesDemand reports a key that says how much traffic there is.
func GivesDemand(key string) bool { return demandConflict.waysOf(key) != 0 }
