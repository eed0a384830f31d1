package web

import (
	"math"
	"slices"
	"strconv"

	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/reports/internal/page"
)

// The most room that a map's nodes take in its drawing, and the margin around them.
const mapWidth, mapHeight, mapMargin = 760, 480, 60

// A mapView is a network as it is drawn before the script runs: by worst load, today.
type mapView struct {
	Title         string
	Width, Height length
	Crowded       bool   // its names are not drawn unless the script finds room for them
	Links         []path // in reverse, so that those that matter most are on top
	Proposed      []path
	Nodes         []label
	Legend        []legendEntry
	Notes         []string
	Data          *mapData
}

// loadBands are the colours of links. Each is wider than the one before, so that none is told by its colour alone.
var loadBands = []struct {
	from float64
	name string
}{{0, "under 50%"}, {0.5, "50 to 70%"}, {0.7, "70 to 85%"}, {0.85, "85 to 100%"}, {1, "100% and over"}}

const unloaded = "unloaded" // the band of a link with no capacity

func bandClass(band int) string { return "band" + strconv.Itoa(band) }

func bandOfState(s page.LinkState) string {
	if s.Verdict.Kind == page.IsEmpty {
		return "absent"
	}
	return bandOf(s.Load)
}

// bandOf goes by the load as it is written, so that 49.8% is not "50%" in the colour of "under 50%".
// It has its twin in map_state.js.
func bandOf(load page.Cell) string {
	if !load.IsFigure() {
		return unloaded
	}
	written := units.Round(load.Value, int(load.Digits), units.Nearest)
	if load.Value < 1 { // it gets as many digits as keep it below
		written = min(written, math.Nextafter(1, 0))
	}
	band := len(loadBands) - 1
	for band > 0 && written < loadBands[band].from {
		band--
	}
	return bandClass(band)
}

func networkMap(m *page.Map, title string) *mapView {
	const mostNamed = 40
	v := &mapView{Title: title, Crowded: len(m.Nodes) > mostNamed, Notes: m.Notes, Data: mapDataOf(m)}
	for band, b := range loadBands {
		v.Legend = append(v.Legend, legendEntry{b.name, "link " + bandClass(band)})
	}
	if slices.ContainsFunc(v.Data.States.all, func(s stateData) bool { return s.Band == unloaded }) {
		v.Legend = append(v.Legend, legendEntry{"no capacity is given", "link " + unloaded})
	}
	if len(m.Proposed) > 0 {
		v.Legend = append(v.Legend, legendEntry{"only in another alternative", "proposal"})
	}
	points := v.fit(place(m))
	for i, n := range m.Nodes {
		x, y := length(points[i].x), length(points[i].y)
		v.Nodes, v.Data.Nodes[i].At = append(v.Nodes, label{X: x, Y: y, Text: n.Name}), [2]length{x, y}
	}
	v.drawLinks(m, points)
	return v
}

// fit scales the points into the drawing, and sizes that to them.
func (v *mapView) fit(points []point) []point {
	low, high := bounds(points)
	span := high.minus(low)
	scale := 1 / max(span.x/mapWidth, span.y/mapHeight, 1e-300)
	size := point{mapWidth, max(scale*span.y, mapHeight/2)}
	corner := size.minus(span.times(scale)).times(0.5).plus(point{mapMargin, mapMargin})
	for i, p := range points {
		points[i] = corner.plus(p.minus(low).times(scale))
	}
	v.Width, v.Height = length(size.x+2*mapMargin), length(size.y+2*mapMargin)
	return points
}

// drawLinks bows the links between the same two nodes apart.
func (v *mapView) drawLinks(m *page.Map, points []point) {
	type pair struct{ low, high int }
	pairOf := func(l page.MapLink) pair { return pair{min(l.From, l.To), max(l.From, l.To)} }
	parallel, drawn := map[pair]int{}, map[pair]int{}
	for _, l := range slices.Concat(m.Links, m.Proposed) {
		parallel[pairOf(l)]++
	}
	draw := func(l page.MapLink, data *linkData) string {
		ends, from, to := pairOf(l), points[l.From], points[l.To]
		along := points[ends.high].minus(points[ends.low])
		gap := min(0.2, 28/along.distance(point{}), 0.8/float64(parallel[ends])) // as a share of the length
		bow := point{-along.y, along.x}.times(gap * (float64(drawn[ends]) - float64(parallel[ends]-1)/2))
		drawn[ends]++
		middle, d := from.plus(to).times(0.5).plus(bow), through(from, to)
		if bow != (point{}) {
			d = through(from) + "Q" + middle.plus(bow).String() + " " + to.String()
		}
		data.At = [2]length{length(middle.x), length(middle.y)}
		return d
	}
	for _, i := range slices.Backward(m.Order) {
		v.Links = append(v.Links, path{draw(m.Links[i], &v.Data.Links[i]), bandOfState(m.Days[0].Links[i].Worst)})
	}
	for i, l := range m.Proposed {
		v.Proposed = append(v.Proposed, path{D: draw(l, &v.Data.Proposed[i])})
	}
}
