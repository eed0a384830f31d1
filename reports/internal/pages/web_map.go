package pages

import (
	"context"
	"fmt"
	"slices"

	"github.com/dimension/dimension/internal/distinct"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/network"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
	"github.com/dimension/dimension/reports/internal/summary"
)

const mostNetworksMapped = 20

func (s *siteBuilder) addMaps(ctx context.Context) error {
	mapped := s.worstNetworks()
	var maps []*mapBuilder
	for i, p := range s.pagesFor(page.Network) {
		n := s.Study.Networks[i]
		if !slices.Contains(mapped, n) {
			const cut = "Only the worst %d networks have a map and tables. The Summary has this one's links."
			p.Sections, p.Notes = nil, append(p.Notes, page.Note{Text: fmt.Sprintf(cut, len(mapped)), Link: s.summary()})
			continue
		}
		m, err := s.newMap(ctx, n)
		if err != nil {
			return err
		}
		p.Map, maps = m.drawn, append(maps, m)
		for _, link := range n.Links {
			if own := s.pageOf[link.Element]; own != nil {
				own.Notes = append(own.Notes, page.Note{Text: "The map of network " + n.Name, Link: p})
			}
		}
	}
	return addTraffic(ctx, maps, mostMapValues)
}

// worstNetworks are those with the most urgent links.
func (s *siteBuilder) worstNetworks() (worst []*planner.Network) {
	for _, row := range s.ranked {
		if route := row.Element.Route; route != nil && len(worst) < mostNetworksMapped {
			worst = distinct.Append(worst, route.Network)
		}
	}
	return worst
}

// A mapBuilder makes the map of one network. It takes each link from its row of the Summary, so the two cannot differ.
type mapBuilder struct {
	*siteBuilder
	network *planner.Network
	links   summary.Rows // by their index in the network
	review  *planner.NetworkReview
	drawn   *page.Map
	periods []int // of the network, by stage of the map
}

// newMap has all but the traffic in failures, for which the maps share their room.
func (s *siteBuilder) newMap(ctx context.Context, n *planner.Network) (m *mapBuilder, err error) {
	m = &mapBuilder{siteBuilder: s, network: n, drawn: &page.Map{Directed: n.Directed}}
	if m.review, err = n.Review(ctx); err != nil {
		return nil, err
	}
	for i, node := range n.Nodes {
		m.drawn.Nodes = append(m.drawn.Nodes, page.MapNode{
			Name: node.Name, Latitude: node.Latitude.Value, Longitude: node.Longitude.Value, Placed: node.Latitude.Known,
			NoTransit: node.NoTransit, LAN: node.LAN, Failover: n.Failover[i],
		})
	}
	m.addLinks()
	m.markAlternatives()
	m.addFailures()
	m.addDays()
	return m, nil
}

func (m *mapBuilder) note(format string, values ...any) {
	m.drawn.Notes = append(m.drawn.Notes, fmt.Sprintf(format, values...))
}

func (m *mapBuilder) addLinks() {
	m.links = make(summary.Rows, len(m.network.Links))
	for _, row := range m.ranked {
		if route := row.Element.Route; route != nil && route.Network == m.network {
			m.links[route.Link], m.drawn.Order = row, append(m.drawn.Order, route.Link)
		}
	}
	for i, l := range m.network.Links {
		if m.links[i] == nil { // it is in service on no day, and so has no result
			m.drawn.Order = append(m.drawn.Order, i)
		}
		m.drawn.Links = append(m.drawn.Links, page.MapLink{
			Name: l.Element.Name, Key: m.keys[l.Element], From: l.From, To: l.To,
			Noted: m.links[i] != nil && m.links[i].Verdict.Noted,
		})
	}
	if slices.ContainsFunc(m.drawn.Links, func(l page.MapLink) bool { return l.Noted }) {
		m.note("A verdict with %s %s; click its name.", summary.NoteMark, summary.NoteMarkMeaning)
	}
	if m.links.Any(func(row *summary.Row) bool { return row != nil && row.IsSweep() }) {
		m.note("Each link is at the worst point of its sweep, as in the Summary.")
	}
}

func (m *mapBuilder) addFailures() {
	const mostNamed = 10
	for _, kind := range m.network.Kinds {
		m.drawn.Tried = append(m.drawn.Tried, string(kind))
	}
	for _, f := range m.review.Failures[:min(len(m.review.Failures), mostNamed)] {
		m.drawn.Harmful = append(m.drawn.Harmful, page.FailureID{Kind: string(f.Kind), Name: f.Name})
	}
}

// addDays gives a stage to each of the network's periods that a day falls in.
func (m *mapBuilder) addDays() {
	periods, clock := m.network.Periods(), &m.links[m.drawn.Order[0]].Course
	for day, date := range m.timeline {
		years, period := clock.YearsTo(date), len(periods)-1
		if day == 0 {
			years = 0
		}
		for periods[period].Years > years {
			period--
		}
		if !slices.Contains(m.periods, period) {
			worst := periods[period].CutOffFailure
			stage := &page.Stage{Severing: periods[period].CutOffFailures, WorstSevering: page.FailureID{Kind: worst.Kind, Name: worst.Name}}
			for _, p := range periods[1 : period+1] {
				stage.Changes = append(stage.Changes, p.Changes...)
			}
			m.periods, m.drawn.Stages = append(m.periods, period), append(m.drawn.Stages, stage)
		}
		then := page.MapDay{Stage: len(m.periods) - 1, Years: min(years, network.MaxYears), Links: make([]page.LinkDay, len(m.links))}
		for link, row := range m.links {
			if row != nil {
				then.Links[link] = m.linkOn(row, day)
			}
		}
		m.drawn.Days = append(m.drawn.Days, then)
	}
}

func (m *mapBuilder) linkOn(row *summary.Row, day int) (l page.LinkDay) {
	p, listed := row.Course.On(m.timeline[day]), m.on(row, day)
	if p.Absent {
		return l
	}
	normal, failed, member := row.Course.Tolerances(m.timeline[day])
	l.Failed, l.Member = toleranceOf(failed), toleranceOf(member)
	l.Normal = linkState(p.Load, p.Normal, noVerdict(notJudged))
	if status, judged := normal.Judge(p.Normal); judged {
		v := summary.Verdict{Status: status, Today: status, Noted: row.Verdict.Noted}
		l.Normal.Verdict, l.Normal.Unjudged = v.Cell(), false
	}
	worst := p.Load
	if listed.failureLoad.Value > worst.Value || p.Failed > p.Normal {
		worst, l.Cause = listed.failureLoad, page.FailureID{Kind: p.Failure.Kind, Name: p.Failure.Name}
	}
	l.Worst = linkState(worst, max(p.Normal, p.Failed), listed.verdict)
	return l
}

func linkState(load planner.Optional, traffic float64, v verdictOnDay) page.LinkState {
	return page.LinkState{
		Load: quantity(load, units.Share, 2), Traffic: rateCell(traffic), Verdict: v.cell,
		Unjudged: v.kinds[0] == notJudged || v.kinds[0] == notForecast,
	}
}

func toleranceOf(t planner.Tolerance) page.Tolerance {
	return page.Tolerance{Capacity: t.Capacity, Most: t.Most.Value, Judged: t.Most.Known, Limited: t.Limited}
}
