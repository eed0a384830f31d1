package pages

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/network"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
	"github.com/dimension/dimension/reports/internal/summary"
	"github.com/dimension/dimension/reports/internal/words"
)

// What a network's page lists. There may be millions of failures and of demands.
const (
	mostFailuresListed = 200
	mostDemandsListed  = 20
	mostLinksDrawn     = 16
	mostLinesSaid      = 3
)

func (b *Builder) networkPages(ctx context.Context) (pages []*page.Page, err error) {
	for _, n := range b.Study.Networks {
		review, err := n.Review(ctx)
		if err != nil {
			return nil, err
		}
		p := b.networkPage(n, review)
		pages = append(pages, p)
		pointer := page.Note{Text: p.Title + ": " + summary.NetworkSize(n, review)}
		if count := len(review.Unserved); count > 0 {
			pointer.Text += "; traffic is CUT OFF by " + words.Grouped(int64(count)) + " of them"
			pointer.Tone = page.Bad
		}
		if lines := summary.UnroutedLines(n.Periods(), 1); lines != nil {
			pointer.Text, pointer.Tone = pointer.Text+"; "+lines[0], page.Bad
		}
		if late, count := n.PastMaxDelay(1); count > 0 {
			pointer.Text += "; " + summary.DelayLines(n.MaxDelay, late, count)[0]
		}
		b.point(n.Scenario, p, pointer)
	}
	return pages, nil
}

// networkPage tells of one as a whole. What a failure cuts off comes first, since no link's verdict shows it.
func (b *Builder) networkPage(n *planner.Network, review *planner.NetworkReview) *page.Page {
	title := "Network " + n.Name + phrase.If(b.SeveralFiles(), " ("+n.Scenario+")")
	p := &page.Page{Role: page.Network, Name: "Network " + n.Name, Title: title}
	links := b.rows.Where(func(row *summary.Row) bool { return row.Element.Route != nil && row.Element.Route.Network == n })
	p.Tone = links.ByUrgency()[0].Verdict.Tone()
	cutOffTone := page.Neutral
	if len(review.Unserved) > 0 {
		cutOffTone = page.Bad
	}
	periods := n.Periods()
	for _, text := range summary.UnroutedLines(periods, mostLinesSaid) {
		p.Say(page.Bad, words.Sentence(text))
	}
	p.Say(cutOffTone, words.Sentence(words.Joined(summary.CutOffLines(review, periods, 1)...)))
	for _, text := range summary.LaterCutOffLines(periods, mostLinesSaid) {
		p.Say(page.Bad, words.Sentence(text))
	}
	late, lateCount := n.PastMaxDelay(mostFailuresListed)
	if lines := summary.DelayLines(n.MaxDelay, late, lateCount); lateCount > 0 {
		p.Say(page.Warning, words.Sentence(lines[0]))
	} else {
		p.Say(page.Neutral, words.Sentence(words.Joined(lines...)))
	}
	p.Say(p.Tone, words.Sentence(summary.NetworkSize(n, review)+". Links: "+links.Verdicts().String()))
	for _, text := range summary.NetworkLines(review) {
		p.Say(page.Neutral, words.Sentence(text))
	}
	for _, note := range slices.Concat(notesOfEveryLink(n), review.Notes) {
		p.Say(page.Doubtful, words.Sentence(note))
	}
	addUnrouted(p, periods)
	addCutOff(p, review.Unserved)
	addDelays(p, n.MaxDelay, late, lateCount)
	if len(review.Points) > 0 {
		FillPoints(p.Section("At each point of the sweep").Table(), n, review.Points)
	}
	p.Section("").Charts = networkCharts(review)
	b.addLinks(p.Section("Links by worst load"), review)
	addFailures(p, review.Failures)
	addDemands(p, n)
	return p
}

// notesOfEveryLink are those on the files, such as a capture that is cut short.
func notesOfEveryLink(n *planner.Network) []string {
	if len(n.Links) < 2 {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(n.Links[0].Element.Notes), func(note string) bool {
		return slices.ContainsFunc(n.Links, func(l planner.NetworkLink) bool { return !slices.Contains(l.Element.Notes, note) })
	})
}

// listedOf remarks on a table that is cut short.
func listedOf(t *page.Table, count int, which string) {
	if len(t.Rows) < count {
		t.Note(fmt.Sprintf("These are the %d %s of %s.", len(t.Rows), which, words.Grouped(int64(count))))
	}
}

func rateColumn(title string) page.Column { return page.Figures(title, units.Rate) }

func rateCell(rate float64) page.Cell { return page.Quantity(rate, units.Rate, 3) }

func kindCell(kind network.Kind) page.Cell {
	return page.Text(strings.ReplaceAll(string(kind), "_", " "))
}

func (b *Builder) addLinks(s *page.Section, review *planner.NetworkReview) {
	t := s.Table(page.Words("link").Keyed("name"), page.Words("verdict").Keyed("verdict").Filtered(),
		rateColumn("capacity"), rateColumn("normal traffic"), mixed("normal load"),
		rateColumn("worst traffic"), mixed("worst load"), page.Words("worst failure"), mixed("headroom"),
		rateColumn("the targets need"), rateColumn("a "+summary.RuleName+" buys"), page.Words("from"), page.Words("to"))
	t.Sortable = true
	noted := false
	for _, l := range review.Links[:min(len(review.Links), b.limits.Rows)] {
		e, v := l.Result.Element, summary.VerdictOf(l.Result)
		byRule := rateCell(l.ByRule)
		if l.RuleTooLittle() {
			byRule.Tone = page.Warning
		}
		failure := l.Failure
		if f := l.Result.Failure; f != nil && f.Kind == string(network.MemberFailure) {
			failure = "one of its ports"
		} else if failure != "" && l.Worst <= l.Normal {
			failure = "none adds traffic"
		}
		t.Add(page.Text(e.Name).Linked(b.pageOf[e]), v.Cell(), exactly(summary.Known(l.Capacity, l.Capacity > 0), units.Rate),
			rateCell(l.Normal), fullness(l.NormalLoad), quantity(summary.Known(l.Worst, l.Failure != ""), units.Rate, 3),
			fullness(l.WorstLoad), page.Text(failure), roomCell(l.Result.Headroom),
			neededCell(l.Needed), byRule, page.Text(e.Route.From), page.Text(e.Route.To))
		noted = noted || v.Noted
	}
	t.DropEmptyColumns()
	listedOf(t, len(review.Links), "fullest")
	t.Note("Traffic is today's, in the busier direction. What the targets need holds at the horizon, in every " +
		"failure. The rule is on normal traffic at the horizon; it is shaded where it buys too little.")
	if noted {
		t.Note("A verdict with " + summary.NoteMark + " " + summary.NoteMarkMeaning + "; see the Summary.")
	}
}

func neededCell(needed planner.Optional) page.Cell {
	if !needed.Known {
		return page.Cell{}
	}
	return page.Exact(units.Round(needed.Value, 3, units.Up), units.Rate).Stressed()
}

// FillPoints gives the network as a whole at each point of its sweep.
func FillPoints(t *page.Table, n *planner.Network, points []planner.NetworkPoint) {
	sweeps := n.Links[0].Element.Sweeps
	for _, s := range sweeps {
		t.Columns = append(t.Columns, page.Figures(s.Key.Label, units.Dimension(s.Key.Unit)))
	}
	t.Columns = append(t.Columns, mixed("links short"), mixed("headroom"), rateColumn("the targets need"), mixed("orders cost"))
	for _, point := range points {
		var row []page.Cell
		for i, value := range point.Swept {
			row = append(row, page.Given(value, units.Dimension(sweeps[i].Key.Unit), 5))
		}
		short := page.Count(point.Short)
		if point.Short > 0 {
			short.Tone = page.Warning
		}
		t.Add(append(row, short, roomCell(point.Headroom), neededCell(point.Needed), page.Money(summary.OrNaN(point.Cost)))...)
	}
	t.DropEmptyColumns()
}

// fullness is a load, which stands out from 100% on.
func fullness(load planner.Optional) page.Cell {
	c := quantity(load, units.Share, 2)
	if load.Value >= 1 {
		c.Tone = page.Bad
	}
	return c
}

func addFailures(p *page.Page, failures []planner.FailureReview) {
	if len(failures) == 0 {
		return
	}
	t := p.Section("Failures by harm").Table(page.Words("failure"), page.Words("kind").Filtered(), rateColumn("traffic cut off"),
		rateColumn("the node's own, lost"), mixed("links that it makes short"), mixed("highest load"), page.Words("on the link"))
	t.Sortable = true
	for _, f := range failures[:min(len(failures), mostFailuresListed)] {
		cutOff, short := rateCell(f.Unserved), page.Count(f.ShortLinks)
		if f.CutOff > 0 {
			cutOff.Tone = page.Bad
		}
		if f.ShortLinks > 0 {
			short.Tone = page.Warning
		}
		t.Add(page.Text(f.Name), kindCell(f.Kind), cutOff, quantity(summary.Known(f.Lost, f.Kind == network.NodeFailure), units.Rate, 3), short,
			fullness(f.BusiestLoad), page.Text(f.BusiestLink))
	}
	t.DropEmptyColumns()
	listedOf(t, len(failures), "worst")
	t.Note("The highest load is among the links that take more traffic in the failure.")
	if slices.ContainsFunc(failures, func(f planner.FailureReview) bool { return f.Lost > 0 }) {
		t.Note("A failed node's own traffic is lost, and loads no link, unless the node has a failover.")
	}
}

func addDelays(p *page.Page, limit float64, late []planner.DemandReview, count int) {
	if count == 0 {
		return
	}
	t := p.Section("Pairs past max_delay").Table(page.Words("from"), page.Words("to"), rateColumn("traffic"),
		page.Figures("normal delay", units.Time), page.Figures("worst delay", units.Time), page.Words("worst failure"), page.Words("kind"))
	t.Sortable = true
	delay := func(o planner.Optional) page.Cell {
		c := quantity(o, units.Time, 3)
		if o.Value > limit {
			c.Tone = page.Warning
		}
		return c
	}
	for _, d := range late {
		f := d.WorstDelayFailure
		t.Add(page.Text(d.From), page.Text(d.To), rateCell(d.Traffic), delay(d.Delay), delay(d.WorstDelay),
			page.Text(f.Name), kindCell(network.Kind(f.Kind)))
	}
	t.DropEmptyColumns()
	listedOf(t, count, "slowest")
	t.Note("Delays are today's, one way, over the slowest equal-cost path, and without queueing. The limit is " +
		units.Format(limit, units.Time) + ".")
}

func addDemands(p *page.Page, n *planner.Network) {
	slowest, count := n.SlowestDemands(mostDemandsListed)
	if !slices.ContainsFunc(slowest, func(d planner.DemandReview) bool { return d.Low.Known }) {
		return
	}
	t := p.Section("Slowest demands, end to end").Table(page.Words("from"), page.Words("to"), rateColumn("traffic"),
		rateColumn("a flow gets at least"), rateColumn("and at most"), page.Words(""))
	t.Sortable = true
	for _, d := range slowest {
		t.Add(page.Text(d.From), page.Text(d.To), rateCell(d.Traffic), quantity(d.Low, units.Rate, 3),
			quantity(d.High, units.Rate, 3), page.Text(phrase.If(!d.Low.Known, "a link on its way is overloaded")))
	}
	listedOf(t, count, "slowest")
	t.Note("These are bounds on flow throughput, today and with nothing failed. JSON has every demand.")
}

// networkCharts draw the fullest links: normal beside worst, and what the targets need beside the rule.
func networkCharts(review *planner.NetworkReview) (charts []page.Chart) {
	type link = planner.LinkReview
	links := review.Links[:min(len(review.Links), mostLinksDrawn)]
	x := page.Axis{Label: "link"}
	if len(links) < len(review.Links) {
		x.Label = fmt.Sprintf("the %d fullest links", len(links))
	}
	bars := func(name string, value func(*link) planner.Optional) page.Series {
		s := page.Series{Name: name, Style: page.Bars}
		for i := range links {
			s.Y = append(s.Y, summary.OrNaN(value(&links[i])))
		}
		return s
	}
	add := func(title string, y page.Axis, series ...page.Series) {
		chart := page.Chart{Title: title, X: x, Y: y}
		chart.Series = slices.DeleteFunc(series, func(s page.Series) bool { return !hasValues(s) })
		for _, l := range links {
			chart.Categories = append(chart.Categories, l.Result.Element.Name)
		}
		charts = append(charts, chart)
	}
	if links[0].NormalLoad.Known {
		add("Normal and worst load", page.Axis{Label: "load", Unit: units.Share},
			bars("normal", func(l *link) planner.Optional { return l.NormalLoad }),
			bars("in the worst failure", func(l *link) planner.Optional { return l.WorstLoad }))
	} else {
		add("Normal and worst traffic", page.Axis{Label: "traffic", Unit: units.Rate},
			bars("normal", func(l *link) planner.Optional { return summary.Known(l.Normal, true) }),
			bars("in the worst failure", func(l *link) planner.Optional { return summary.Known(l.Worst, l.Failure != "") }))
	}
	needed := bars("the targets need", func(l *link) planner.Optional { return l.Needed })
	needed.Cell = func(y float64) page.Cell { return neededCell(summary.Known(y, true)) }
	add("What the targets need, and what a "+summary.RuleName+" buys", page.Axis{Label: "capacity", Unit: units.Rate},
		needed,
		bars("the rule buys", func(l *link) planner.Optional { return summary.Known(l.ByRule, true) }),
		bars("installed", func(l *link) planner.Optional { return summary.Known(l.Capacity, l.Capacity > 0) }))
	return charts
}
