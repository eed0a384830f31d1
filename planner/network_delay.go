package planner

import (
	"context"
	"math"
	"strings"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/network"
)

const (
	fibreDelay  = 5e-9 // seconds a metre
	fibreDetour = 1.3  // the length of a fibre over the great circle between its ends
	earthRadius = 6_371_000

	// unknownDelay stands for that of a link that has none, so that any path over it is seen to have none.
	unknownDelay = 1e6
)

// A delaySource says where a link's delay is from.
type delaySource int

const (
	delayGiven delaySource = iota // or its length is
	delayByPlaces
	delayMissing
)

func (l *layout) delayOf(link *NetworkLink, length float64) (float64, delaySource) {
	from, to := &l.nodes[link.From], &l.nodes[link.To]
	switch {
	case link.Delay.Known:
		return link.Delay.Value, delayGiven
	case length > 0:
		return length * fibreDelay, delayGiven
	case from.Latitude.Known && to.Latitude.Known:
		return fibreDetour * greatCircle(from, to) * fibreDelay, delayByPlaces
	}
	return unknownDelay, delayMissing
}

// greatCircle is in metres, by the haversine formula.
func greatCircle(a, b *Node) float64 {
	const radian = math.Pi / 180
	haversine := func(degrees float64) float64 { return (1 - math.Cos(degrees*radian)) / 2 }
	h := haversine(a.Latitude.Value-b.Latitude.Value) +
		math.Cos(a.Latitude.Value*radian)*math.Cos(b.Latitude.Value*radian)*haversine(a.Longitude.Value-b.Longitude.Value)
	return 2 * earthRadius * math.Asin(math.Sqrt(min(h, 1)))
}

// knownDelay is the delay of a path, unless one of its links has none.
func knownDelay(delay float64) Optional {
	if delay >= unknownDelay {
		return Optional{}
	}
	return known(delay)
}

func (n *networkRollout) hasDelays() bool {
	today := n.layouts[0]
	for i := range today.links {
		if _, source := today.delayOf(&today.links[i], n.element(i).At(0).Length); source != delayMissing {
			return true
		}
	}
	return false
}

func (r *routing) findDelays() (*network.Delays, error) {
	return r.analysis.Delays(context.Background(), r.failures)
}

// delayNotes say which links' delays are assumed, or missing where they are wanted.
func (n *Network) delayNotes() (notes []string) {
	today, links := n.today(), map[delaySource][]string{}
	for i := range today.links {
		if _, source := today.delayOf(&today.links[i], n.described(i).Length); today.has(i) {
			links[source] = append(links[source], n.Links[i].Element.Name)
		}
	}
	if placed := links[delayByPlaces]; len(placed) > 0 && (n.MaxDelay > 0 || len(links[delayGiven]) > 0) {
		notes = append(notes, "with no delay or length, a fibre is taken as 1.3 times the great circle between its ends, for "+
			phrase.Counted(len(placed), "link"))
	}
	if missing := links[delayMissing]; len(missing) > 0 && (n.MaxDelay > 0 || len(links[delayGiven]) > 0) {
		notes = append(notes, "pairs whose paths use "+phrase.Few(missing, "or", strings.Clone)+
			" have no delay, and are not held to max_delay; give those links a delay or a length")
	}
	return notes
}

// addDelays fills in a pair's, if they are known.
func (n *Network) addDelays(d *DemandReview, pair network.Pair) {
	if n.delays == nil {
		return
	}
	delays, err := n.delays()
	if err != nil { // the same failures have been tried, so none can be refused
		return
	}
	delay, found := delays.Between(pair.From, pair.To)
	if !found {
		return
	}
	d.Delay, d.WorstDelay = knownDelay(delay.Normal), knownDelay(delay.Worst)
	if d.WorstDelay.Known && delay.Failure >= 0 {
		d.WorstDelayFailure = n.today().failure(delay.Failure)
	}
}

// PastMaxDelay reports whether the pair's delay is over the limit, normally or in a failure. There is none if it is 0.
func (d *DemandReview) PastMaxDelay(limit float64) bool {
	return limit > 0 && max(d.Delay.Value, d.WorstDelay.Value) > limit*(1+rounding)
}
