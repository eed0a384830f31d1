package pages

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/dimension/dimension/internal/distinct"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/network"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
	"github.com/dimension/dimension/reports/internal/summary"
	"github.com/dimension/dimension/reports/internal/words"
)

// What the maps of one file hold together. Each network has a share, by its number of links.
const (
	mostNetworksMapped = 20
	mostLinksMapped    = 2000
	mostChangesMapped  = 60_000 // of a link, by a failure, on a day
)

func (s *siteBuilder) addMaps(ctx context.Context) (err error) {
	mapped, links := s.worstNetworks(), 0
	for _, n := range mapped {
		links += len(n.Links)
	}
	for i, p := range s.pagesFor(page.Network) {
		n := s.Study.Networks[i]
		if !slices.Contains(mapped, n) {
			const cut = "Only the worst %d networks have a map and tables. The Summary has this one's links."
			p.Sections, p.Notes = nil, append(p.Notes, page.Note{Text: fmt.Sprintf(cut, len(mapped)), Link: s.summary()})
			continue
		}
		share := float64(len(n.Links)) / float64(links)
		m := mapBuilder{siteBuilder: s, network: n}
		p.Map, err = m.build(ctx, int(math.Ceil(share*mostLinksMapped)), int(share*mostChangesMapped))
		if err != nil {
			return err
		}
		for _, link := range n.Links {
			if own := s.pageOf[link.Element]; own != nil {
				own.Notes = append(own.Notes, page.Note{Text: "The map of network " + n.Name, Link: p})
			}
		}
	}
	return nil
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

// A mapBuilder makes the map of one network.
type mapBuilder struct {
	*siteBuilder
	network *planner.Network
	drawn   *page.Map
	places  map[int]int // from a link's index in the network to that on the map
	noted   []bool      // by a link's index on the map
}

func (m *mapBuilder) build(ctx context.Context, mostLinks, mostChanges int) (*page.Map, error) {
	review, err := m.network.Review(ctx)
	if err != nil {
		return nil, err
	}
	today, err := m.network.Map(ctx)
	if err != nil {
		return nil, err
	}
	m.drawn = &page.Map{Directed: m.network.Directed}
	for _, n := range m.network.Nodes {
		m.drawn.Nodes = append(m.drawn.Nodes, page.MapNode{
			Name: n.Name, Latitude: n.Latitude.Value, Longitude: n.Longitude.Value, Placed: n.Latitude.Known,
		})
	}
	links := m.chooseLinks(review.Links, mostLinks)
	m.addLinks(links, today, len(review.Failures) > 0)
	room := mostChanges - m.addFailures(today, mostChanges)
	if len(m.drawn.Normal) > 1 {
		err = m.addLaterFailures(ctx, links[0].Result.Course(), room)
	}
	return m.drawn, err
}

// chooseLinks takes those that miss a target, and then the fullest. The rest are drawn faintly.
func (m *mapBuilder) chooseLinks(byLoad []planner.LinkReview, most int) []planner.LinkReview {
	var links, met []planner.LinkReview
	for _, l := range byLoad {
		if l.Result.Missed() {
			links = append(links, l)
		} else {
			met = append(met, l)
		}
	}
	links = append(links, met...)
	if len(links) <= most {
		return links
	}
	for _, l := range links[most:] {
		ends := &m.network.Links[l.Result.Element.Route.Link]
		m.drawn.Faint = append(m.drawn.Faint, [2]int{ends.From, ends.To})
	}
	const cut = "The map tells of the worst %s links of %s. The others are faint lines."
	m.note(cut, words.Grouped(int64(most)), words.Grouped(int64(len(links))))
	return links[:most]
}

// addLaterFailures follows the most harmful failures along the timeline, as many as there is room for.
func (m *mapBuilder) addLaterFailures(ctx context.Context, course planner.Course, room int) error {
	failures, followed := m.drawn.Failures, 0
	for ; followed < len(failures) && m.drawn.Faint == nil; followed++ {
		room -= (len(failures[followed].Days[0].Changes) + 1) * (len(m.timeline) - 1)
		if room < 0 {
			break
		}
	}
	switch followed {
	case len(failures):
	case 0:
		m.note("To keep the file small, a failure that you pick has today's traffic.")
	default:
		const cut = "To keep the file small, only the most harmful %s can follow the date."
		m.note(cut, words.Plural(float64(followed), "failure"))
	}
	for day := 1; day < len(m.timeline) && followed > 0; day++ {
		ahead, err := m.network.MapAhead(ctx, course.YearsTo(m.timeline[day]))
		if err != nil {
			return err
		}
		for i := range followed {
			m.addRerouting(i, ahead)
		}
	}
	return nil
}

func (m *mapBuilder) note(format string, values ...any) {
	m.drawn.Notes = append(m.drawn.Notes, fmt.Sprintf(format, values...))
}

func linkState(load planner.Optional, traffic float64, verdict page.Cell) page.LinkState {
	return page.LinkState{Load: quantity(load, units.Share, 2), Traffic: rateCell(traffic), Verdict: verdict}
}

// mappedState is a link's with nothing failed, or in one failure.
func (m *mapBuilder) mappedState(l planner.MapLink) page.LinkState {
	v := summary.Verdict{Status: l.Status, Today: l.Status, Noted: m.noted[m.places[l.Link]]}
	return linkState(l.Load, max(l.Forward, l.Backward), v.Cell())
}

func higher(a, b planner.Optional) planner.Optional {
	return summary.Known(max(a.Value, b.Value), a.Known)
}

func (m *mapBuilder) addLinks(links []planner.LinkReview, today *planner.NetworkMap, withFailures bool) {
	days := 1
	if slices.ContainsFunc(links, func(l planner.LinkReview) bool { return new(l.Result.Course()).Changes() }) {
		days = len(m.timeline)
	}
	normal, worst := make([][]page.LinkState, days), make([][]page.LinkState, days)
	m.places = map[int]int{}
	for place, l := range links {
		e, v, course := l.Result.Element, summary.VerdictOf(l.Result), l.Result.Course()
		m.places[e.Route.Link] = place
		ends := &m.network.Links[e.Route.Link]
		m.drawn.Links = append(m.drawn.Links, page.MapLink{
			Name: e.Name, Key: m.keys[e], From: ends.From, To: ends.To, About: aboutLink(&l),
		})
		m.noted = append(m.noted, v.Noted)
		usual := m.mappedState(today.Links[e.Route.Link])
		fullest := linkState(higher(l.NormalLoad, l.WorstLoad), max(l.Normal, l.Worst), v.Cell())
		for day := range days {
			if day > 0 && course.Changes() {
				p := course.On(m.timeline[day])
				usual = linkState(p.Load, p.Normal, laterCell(summary.Verdict{Noted: v.Noted}, &p, p.Normally))
				fullest = linkState(higher(p.Load, p.FailureLoad), max(p.Normal, p.Failed), laterCell(v, &p, p.Status))
			}
			normal[day], worst[day] = append(normal[day], usual), append(worst[day], fullest)
		}
	}
	if slices.Contains(m.noted, true) {
		m.note("A verdict with %s %s; click its name.", summary.NoteMark, summary.NoteMarkMeaning)
	}
	m.drawn.Normal = normal
	if withFailures {
		m.drawn.Worst = worst
	}
}

func aboutLink(l *planner.LinkReview) string {
	about := phrase.If(l.Capacity > 0, words.Rate(l.Capacity)+" installed")
	if f := l.Result.Failure; f != nil && l.Worst > l.Normal {
		return words.Joined(about, "today it is fullest "+words.During(f.Name, f.Kind))
	}
	return about
}

// addFailures takes the most harmful, until their changes use up the room. It returns the count of those.
func (m *mapBuilder) addFailures(today *planner.NetworkMap, room int) (changes int) {
	for i := range today.Failures {
		f := &today.Failures[i]
		if i > 0 && changes+len(f.Changed) > room {
			break
		}
		changes += len(f.Changed) + 1
		drawn := page.Failure{
			Name: f.Name, Kind: string(f.Kind), Title: words.Capitalised(words.During(f.Name, string(f.Kind))),
			DownNodes: f.DownNodes, Notes: cutOffNotes(f),
		}
		for _, link := range f.DownLinks {
			if place, found := m.places[link]; found {
				drawn.DownLinks = append(drawn.DownLinks, place)
			}
		}
		m.drawn.Failures = append(m.drawn.Failures, drawn)
		m.addRerouting(i, today)
	}
	kept, all := len(m.drawn.Failures), len(today.Failures)+today.Omitted
	if kept < all {
		m.note("Of %s failures, the map holds the %s most harmful.", words.Grouped(int64(all)), words.Grouped(int64(kept)))
	}
	if slices.Contains(m.network.Kinds, network.LinkPairFailure) {
		m.note("Failures of two links count in the worst load, but cannot be picked on the map.")
	}
	m.drawn.Untold.Link = m.whyUntold(network.LinkFailure, "links")
	m.drawn.Untold.Node = m.whyUntold(network.NodeFailure, "nodes")
	return changes
}

func (m *mapBuilder) whyUntold(kind network.Kind, word string) string {
	if slices.Contains(m.network.Kinds, kind) {
		return "Its failure is not among the most harmful, so the map does not hold it."
	}
	return fmt.Sprintf("Its failure was not tried. To see it, add %q to the network's failures.", word)
}

func cutOffNotes(f *planner.MapFailure) (notes []page.Note) {
	own := phrase.If(f.Kind == network.NodeFailure, " The node's own traffic is not counted.")
	if f.CutOff == 0 {
		return []page.Note{{Text: "No traffic is cut off." + own}}
	}
	var largest []string
	for _, pair := range f.Largest {
		largest = append(largest, pair.Name()+" ("+words.Rate(pair.Traffic)+")")
	}
	text := "CUT OFF: " + words.Rate(f.Unserved) + " of today's traffic, in " + words.Plural(float64(f.CutOff), "demand") + "."
	return []page.Note{{Text: text + own, Tone: page.Bad}, {Text: "The largest: " + units.List(largest, "and") + "."}}
}

// addRerouting adds the next day to one of the failures.
func (m *mapBuilder) addRerouting(failure int, day *planner.NetworkMap) {
	f := &day.Failures[failure]
	rerouting := page.Rerouting{Omitted: f.Omitted}
	for _, now := range f.Changed {
		place, found := m.places[now.Link]
		if !found {
			rerouting.Omitted++
			continue
		}
		change := page.LinkChange{Link: place, LinkState: m.mappedState(now)}
		shift, backward := shiftOf(day.Links[now.Link], now)
		if shift != 0 {
			change.Shift, change.Backward = rateCell(shift), backward
		}
		rerouting.Changes = append(rerouting.Changes, change)
	}
	m.drawn.Failures[failure].Days = append(m.drawn.Failures[failure].Days, rerouting)
}

// shiftOf is the larger gain of a link's two directions, or if neither gains, the larger loss.
func shiftOf(was, now planner.MapLink) (shift float64, backward bool) {
	forward, back := now.Forward-was.Forward, now.Backward-was.Backward
	noise := 1e-9 * max(was.Forward, was.Backward)
	switch {
	case max(forward, back) > noise:
		return max(forward, back), back > forward
	case min(forward, back) < -noise:
		return min(forward, back), back < forward
	}
	return 0, false
}
