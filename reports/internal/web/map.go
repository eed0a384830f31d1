package web

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/reports/internal/page"
)

// The most room that a map's nodes take in its drawing, and the margin around them.
const mapWidth, mapHeight, mapMargin = 760, 480, 60

// A mapView is a network as it is drawn before the script runs: by worst load, today.
type mapView struct {
	Title         string
	Width, Height length
	Crowded       bool // its names are not drawn unless the script finds room for them
	Faint         string
	Links         []path // in reverse, so that those that matter most are on top
	Nodes         []label
	Legend        []legendEntry
	Notes         []string
	Slider        *sliderView
	Data          *mapData
}

// mapData is for the script. States are listed once, and named elsewhere by their index.
type mapData struct {
	Directed bool          `json:"directed"`
	Nodes    []nodeData    `json:"nodes"`
	Links    []linkData    `json:"links"`
	States   []stateData   `json:"states"`
	Normal   [][]int       `json:"normal"` // by day, then by link
	Worst    [][]int       `json:"worst"`
	Failures []failureData `json:"failures"`
	Shifts   []string      `json:"shifts"`

	UntoldLink string `json:"untoldLink"`
	UntoldNode string `json:"untoldNode"`

	stateIndex map[stateData]int
	shiftIndex map[string]int
}

type nodeData struct {
	Name string    `json:"name"`
	At   [2]length `json:"at"`
}

type linkData struct {
	Name  string    `json:"name"`
	Key   string    `json:"key,omitempty"` // if it is not the name
	Ends  [2]int    `json:"ends"`
	At    [2]length `json:"at"` // its middle
	About string    `json:"about"`
}

type stateData struct {
	Text    string  `json:"text"` // the load, or else the traffic
	Size    float64 `json:"size"` // the same as a number, by which to rank links
	Band    string  `json:"band"`
	Verdict string  `json:"verdict"`
	Style   string  `json:"style"`
}

type failureData struct {
	Name      string          `json:"name"`
	Kind      string          `json:"kind"`
	Title     string          `json:"title"`
	DownNodes []int           `json:"downNodes"`
	DownLinks []int           `json:"downLinks"`
	Notes     []noteView      `json:"notes"`
	Days      []reroutingData `json:"days"`
}

type reroutingData struct {
	// Changes has, for each link: its index, its state, its shift, and 1 if that is backward.
	Changes [][4]int `json:"changes"`
	Omitted int      `json:"omitted,omitempty"`
}

// loadBands are the colours of links. Each is wider than the one before, so that none is told by its colour alone.
var loadBands = []struct {
	from float64
	name string
}{{0, "under 50%"}, {0.5, "50 to 70%"}, {0.7, "70 to 85%"}, {0.85, "85 to 100%"}, {1, "100% and over"}}

func bandClass(band int) string { return "band" + strconv.Itoa(band) }

// bandOf goes by the load as it is written, so that 49.8% is not "50%" in the colour of "under 50%".
func bandOf(load page.Cell) string {
	if !load.IsFigure() {
		return "unloaded"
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

func (r *renderer) networkMap(m *page.Map, title string) *mapView {
	const mostNamed = 40
	data := &mapData{
		Directed: m.Directed, UntoldLink: m.Untold.Link, UntoldNode: m.Untold.Node, Failures: []failureData{},
		stateIndex: map[stateData]int{}, shiftIndex: map[string]int{},
	}
	data.Normal, data.Worst = data.statesByDay(m.Normal), data.statesByDay(m.Worst)
	for i := range m.Failures {
		data.Failures = append(data.Failures, r.failureData(data, &m.Failures[i]))
	}
	v := &mapView{Title: title, Crowded: len(m.Nodes) > mostNamed, Notes: m.Notes, Data: data}
	if len(m.Normal) > 1 {
		v.Slider = r.slider()
	}
	for band, b := range loadBands {
		v.Legend = append(v.Legend, legendEntry{b.name, "link " + bandClass(band)})
	}
	points := v.fit(place(m))
	for i, n := range m.Nodes {
		x, y := length(points[i].x), length(points[i].y)
		v.Nodes = append(v.Nodes, label{X: x, Y: y, Text: n.Name})
		data.Nodes = append(data.Nodes, nodeData{n.Name, [2]length{x, y}})
	}
	v.drawLinks(m.Links, points)
	slices.Reverse(v.Links)
	var faint strings.Builder
	for _, ends := range m.Faint {
		faint.WriteString(through(points[ends[0]], points[ends[1]]))
	}
	v.Faint = faint.String()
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
func (v *mapView) drawLinks(links []page.MapLink, points []point) {
	type pair struct{ low, high int }
	pairOf := func(l page.MapLink) pair { return pair{min(l.From, l.To), max(l.From, l.To)} }
	parallel, drawn := map[pair]int{}, map[pair]int{}
	for _, l := range links {
		parallel[pairOf(l)]++
	}
	states := v.Data.Normal[0]
	if v.Data.Worst != nil {
		states = v.Data.Worst[0]
	}
	for i, l := range links {
		ends, from, to := pairOf(l), points[l.From], points[l.To]
		along := points[ends.high].minus(points[ends.low])
		gap := min(0.2, 28/along.distance(point{}), 0.8/float64(parallel[ends])) // as a share of the length
		bow := point{-along.y, along.x}.times(gap * (float64(drawn[ends]) - float64(parallel[ends]-1)/2))
		drawn[ends]++
		middle, d := from.plus(to).times(0.5).plus(bow), through(from, to)
		if bow != (point{}) {
			d = through(from) + "Q" + middle.plus(bow).String() + " " + to.String()
		}
		v.Links = append(v.Links, path{d, v.Data.States[states[i]].Band})
		link := linkData{l.Name, l.Key, [2]int{l.From, l.To}, [2]length{length(middle.x), length(middle.y)}, l.About}
		if l.Key == l.Name {
			link.Key = ""
		}
		v.Data.Links = append(v.Data.Links, link)
	}
}

func (d *mapData) statesByDay(days [][]page.LinkState) (indexes [][]int) {
	for _, states := range days {
		day := make([]int, len(states))
		for link, s := range states {
			day[link] = d.state(s)
		}
		indexes = append(indexes, day)
	}
	return indexes
}

func (d *mapData) state(s page.LinkState) int {
	shown := s.Load
	if !shown.IsFigure() {
		shown = s.Traffic
	}
	look := stateData{
		Text: shown.String(), Band: bandOf(s.Load), Verdict: s.Verdict.Text, Style: toneClasses[s.Verdict.Tone],
	}
	i, found := d.stateIndex[look]
	if !found {
		i = len(d.States)
		d.stateIndex[look] = i
		look.Size = shown.Value
		d.States = append(d.States, look)
	}
	return i
}

func (d *mapData) shift(c page.Cell) int {
	text := c.String()
	switch {
	case c.Value > 0:
		text = "+" + text
	case c.Value < 0:
		text = "−" + text[1:]
	}
	i, found := d.shiftIndex[text]
	if !found {
		i = len(d.Shifts)
		d.shiftIndex[text], d.Shifts = i, append(d.Shifts, text)
	}
	return i
}

func (r *renderer) failureData(d *mapData, f *page.Failure) failureData {
	data := failureData{
		Name: f.Name, Kind: f.Kind, Title: f.Title, Notes: r.notes(f.Notes),
		DownNodes: append([]int{}, f.DownNodes...), DownLinks: append([]int{}, f.DownLinks...),
	}
	for _, day := range f.Days {
		changes := make([][4]int, len(day.Changes))
		for i, c := range day.Changes {
			changes[i] = [4]int{c.Link, d.state(c.LinkState), d.shift(c.Shift), 0}
			if c.Backward {
				changes[i][3] = 1
			}
		}
		data.Days = append(data.Days, reroutingData{changes, day.Omitted})
	}
	return data
}
