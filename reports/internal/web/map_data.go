package web

import (
	"encoding/binary"
	"encoding/json"
	"math"
	"strconv"
	"strings"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/reports/internal/page"
)

// mapData is a page.Map for the script. What recurs from day to day is listed once, and named by its index.
type mapData struct {
	Directed bool        `json:"directed"`
	Nodes    []nodeData  `json:"nodes"`
	Links    []linkData  `json:"links"`
	Order    []int       `json:"order"`
	Proposed []linkData  `json:"proposed"`
	Tried    []string    `json:"tried"`
	Harmful  []string    `json:"harmful"`
	Bands    []float64   `json:"bands"`
	Stages   []stageData `json:"stages"`
	Days     []dayData   `json:"days"`

	States     listed[stateData]     `json:"states"`
	Tolerances listed[toleranceData] `json:"tolerances"`
	Causes     listed[string]        `json:"causes"`
	Lists      listed[encoded]       `json:"lists"` // each by link or by arc
	Figures    []figuresData         `json:"figures"`
}

// listed holds distinct values.
type listed[T comparable] struct {
	all   []T
	index map[T]int
}

func (l *listed[T]) add(value T) int {
	i, found := l.index[value]
	if !found {
		if l.index == nil {
			l.index = map[T]int{}
		}
		i = len(l.all)
		l.index[value], l.all = i, append(l.all, value)
	}
	return i
}

func (l listed[T]) MarshalJSON() ([]byte, error) { return json.Marshal(l.all) }

// encoded is JSON already.
type encoded string

func (e encoded) MarshalJSON() ([]byte, error) { return []byte(e), nil }

// numbers writes null for what is not finite.
func numbers[T int | int64 | float64](values []T) encoded {
	texts := make([]string, len(values))
	for i, value := range values {
		if texts[i] = "null"; page.IsFinite(float64(value)) {
			texts[i] = strconv.FormatFloat(float64(value), 'g', -1, 64)
		}
	}
	return encoded("[" + strings.Join(texts, ",") + "]")
}

// packed numbers keep every bit, in half the room of their digits.
type packed []float64

func (p packed) MarshalJSON() ([]byte, error) {
	bytes, err := binary.Append([]byte{}, binary.LittleEndian, []float64(p))
	if err != nil {
		return nil, err
	}
	return json.Marshal(bytes)
}

type nodeData struct {
	Name      string    `json:"name"`
	At        [2]length `json:"at"`
	NoTransit bool      `json:"noTransit,omitempty"`
	LAN       bool      `json:"lan,omitempty"`
	Failover  []int     `json:"failover,omitempty"`
}

type linkData struct {
	Name   string    `json:"name"`
	Key    string    `json:"key,omitempty"` // if it is not the name
	Ends   [2]int    `json:"ends"`
	At     [2]length `json:"at"` // its middle
	Noted  bool      `json:"noted,omitempty"`
	Change string    `json:"change,omitempty"`
}

type stateData struct {
	Text    string  `json:"text"` // the load, or else the traffic
	Size    float64 `json:"size"` // the same as a number, by which to rank links
	Band    string  `json:"band"`
	Verdict string  `json:"verdict"`
	Style   string  `json:"style"`

	Unjudged bool `json:"unjudged,omitempty"`
}

type toleranceData struct {
	Capacity float64 `json:"capacity"`
	Most     float64 `json:"most"`
	Judged   bool    `json:"judged"`
	Limited  bool    `json:"limited"`
}

type stageData struct {
	Changes    []string         `json:"changes,omitempty"`
	Metrics    int              `json:"metrics"`
	LinkGrowth int              `json:"linkGrowth"`
	Residual   int              `json:"residual"`
	Absent     []int            `json:"absent,omitempty"`
	NodesOut   []int            `json:"nodesOut,omitempty"`
	Cuts       map[string][]int `json:"cuts"`
	Growth     *float64         `json:"growth"`
	Demands    *demandsData     `json:"demands"`

	Severing      int    `json:"severing"`
	WorstSevering string `json:"worstSevering"`
}

type demandsData struct {
	Factor  float64 `json:"factor,omitempty"`
	Index   []int   `json:"index,omitempty"`
	From    []int   `json:"from,omitempty"`
	To      []int   `json:"to,omitempty"`
	Traffic packed  `json:"traffic,omitempty"`
	Growth  packed  `json:"growth,omitempty"`
}

// A dayData has indexes into Lists, which in turn hold those of States, Causes and Tolerances.
type dayData struct {
	Stage   int     `json:"stage"`
	Years   float64 `json:"years"`
	Normal  int     `json:"normal"`
	Worst   int     `json:"worst"`
	Cause   int     `json:"cause"`
	Failed  int     `json:"failed"`
	Member  int     `json:"member"`
	Figures int     `json:"figures"`
}

type figuresData struct {
	Normal   packed                 `json:"normal"`
	Outcomes map[string]outcomeData `json:"outcomes"`
}

type outcomeData struct {
	Arcs     []int        `json:"arcs,omitempty"`
	Traffic  packed       `json:"traffic,omitempty"`
	CutOff   *demandsData `json:"cutOff"`
	Unserved float64      `json:"unserved"`
}

// failureAddress names a failure in an address. It is empty for the normal state.
func failureAddress(f page.FailureID) string { return phrase.If(f.Kind != "", f.Kind+":"+f.Name) }

// mapDataOf lacks the places, which drawing gives.
func mapDataOf(m *page.Map) *mapData {
	d := &mapData{Directed: m.Directed, Order: m.Order, Tried: append([]string{}, m.Tried...), Harmful: []string{}}
	for _, n := range m.Nodes {
		d.Nodes = append(d.Nodes, nodeData{Name: n.Name, NoTransit: n.NoTransit, LAN: n.LAN, Failover: n.Failover})
	}
	d.Links, d.Proposed = linksOf(m.Links), linksOf(m.Proposed)
	for _, f := range m.Harmful {
		d.Harmful = append(d.Harmful, failureAddress(f))
	}
	for _, band := range loadBands {
		d.Bands = append(d.Bands, band.from)
	}
	for _, s := range m.Stages {
		d.addStage(s)
	}
	for i, day := range m.Days {
		if day.Figures != nil && (i == 0 || day.Figures != m.Days[i-1].Figures) {
			d.addFigures(day.Figures)
		}
		d.addDay(day)
	}
	return d
}

func linksOf(links []page.MapLink) []linkData {
	all := make([]linkData, len(links))
	for i, l := range links {
		key := phrase.If(l.Key != l.Name, l.Key)
		all[i] = linkData{Name: l.Name, Key: key, Ends: [2]int{l.From, l.To}, Noted: l.Noted, Change: l.Change}
	}
	return all
}

func (d *mapData) addStage(s *page.Stage) {
	data := stageData{
		Changes: s.Changes, Absent: s.Absent, NodesOut: s.NodesOut, Cuts: map[string][]int{}, Demands: demandsOf(s.Demands),
		Metrics: d.Lists.add(numbers(s.Metrics)), LinkGrowth: d.Lists.add(numbers(s.LinkGrowth)),
		Residual: d.Lists.add(numbers(s.Residual)), Severing: s.Severing, WorstSevering: failureAddress(s.WorstSevering),
	}
	for _, cut := range s.Cuts {
		data.Cuts[failureAddress(cut.FailureID)] = cut.Links
	}
	if page.IsFinite(s.Growth) {
		data.Growth = &s.Growth
	}
	d.Stages = append(d.Stages, data)
}

func demandsOf(d *page.Demands) *demandsData {
	if d == nil {
		return nil
	}
	return &demandsData{d.Factor, d.Index, d.From, d.To, d.Traffic, d.Growth}
}

func (d *mapData) addFigures(f *page.Figured) {
	data := figuresData{f.Normal, map[string]outcomeData{}}
	for id, o := range f.Outcomes {
		data.Outcomes[failureAddress(id)] = outcomeData{o.Arcs, o.Traffic, demandsOf(&o.CutOff), o.Unserved}
	}
	d.Figures = append(d.Figures, data)
}

func (d *mapData) addDay(day page.MapDay) {
	byLink := func(index func(*page.LinkDay) int) int {
		indexes := make([]int, len(day.Links))
		for i := range day.Links {
			indexes[i] = index(&day.Links[i])
		}
		return d.Lists.add(numbers(indexes))
	}
	d.Days = append(d.Days, dayData{
		Stage: day.Stage, Years: day.Years, Figures: len(d.Figures) - 1,
		Normal: byLink(func(l *page.LinkDay) int { return d.state(l.Normal) }),
		Worst:  byLink(func(l *page.LinkDay) int { return d.state(l.Worst) }),
		Cause:  byLink(func(l *page.LinkDay) int { return d.Causes.add(failureAddress(l.Cause)) }),
		Failed: byLink(func(l *page.LinkDay) int { return d.tolerance(l.Failed) }),
		Member: byLink(func(l *page.LinkDay) int { return d.tolerance(l.Member) }),
	})
}

func (d *mapData) state(s page.LinkState) int {
	shown := s.Load
	if !shown.IsFigure() {
		shown = s.Traffic
	}
	digits := 2
	if shown.Value >= 1 {
		digits = 3
	}
	size := units.Round(shown.Value, digits, units.Nearest) // so that there are no more states than texts
	return d.States.add(stateData{shown.String(), size, bandOfState(s), s.Verdict.Text, toneClasses[s.Verdict.Tone], s.Unjudged})
}

func (d *mapData) tolerance(t page.Tolerance) int {
	return d.Tolerances.add(toleranceData{t.Capacity, min(t.Most, math.MaxFloat64), t.Judged, t.Limited})
}
