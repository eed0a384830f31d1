package pages

import (
	"cmp"
	"strconv"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
	"github.com/dimension/dimension/reports/internal/summary"
	"github.com/dimension/dimension/reports/internal/words"
)

// proposalsPage tells what the search found, step by step. It is nil if there was none.
func (b *Builder) proposalsPage() *page.Page {
	proposals := b.Study.Proposals()
	if len(proposals) == 0 {
		return nil
	}
	p := &page.Page{Role: page.Alternatives, Name: "Optimised", Title: "What the search found: " + b.Study.Title}
	for _, proposal := range proposals {
		for _, line := range summary.ProposalLines(proposal, b.Study.Currency()) {
			p.Say(line.Tone, words.Sentence(line.Text))
		}
		if len(proposal.Steps) == 0 {
			continue
		}
		in := phrase.If(len(proposals) > 1, " in "+proposal.Network)
		s, t := p.Section("The changes"+in+", in order"), StepsTable(proposal, b.Study.Currency(), true)
		t.Note("Each row has its own change and all those above it. A metric is set at both ends of its link. " +
			"Headroom is how much today's traffic can grow before a link misses a target, in any failure.")
		s.Tables, s.Charts = append(s.Tables, t), append(s.Charts, stepsChart(proposal))
		b.addMovedOrders(p, proposal, in)
		paste := p.Section("To keep the changes" + in).Table(page.Words("add these lines to the end of the scenario"))
		for _, line := range summary.ProposalTOML(proposal) {
			paste.Add(page.Text(line))
		}
	}
	return p
}

// StepsTable has a row for today, and one for each step. The brief one fits a terminal.
func StepsTable(p *planner.Proposal, currency string, full bool) *page.Table {
	t := &page.Table{Columns: []page.Column{
		mixed("step"), page.Words("change"), mixed("present cost"), mixed("saves"), mixed("headroom"), page.Words("least on"),
		mixed("short today"), page.Words("orders"), page.Words("until the next step"),
	}}
	priced := p.Goal == planner.LeastCost || p.Before.Cost != 0 || p.After().Cost != 0
	money := func(amount float64) page.Cell { return page.Money(summary.OrNaN(summary.Known(amount, priced))) }
	add := func(step page.Cell, action string, s planner.Standing, saves page.Cell, more ...page.Cell) {
		short := page.Count(s.Short)
		if !full {
			short = page.Cell{}
		}
		t.Add(append([]page.Cell{
			step, page.Text(action), money(words.Whole(s.Cost)), saves, summary.FineRoomCell(s.Headroom), page.Text(s.Tightest), short,
		}, more...)...)
	}
	before := p.Before
	add(page.Cell{}, "none", before, page.Cell{})
	for i := range p.Steps {
		s := &p.Steps[i]
		risk := words.Joined(phrase.If(s.WorseThanBase && i < len(p.Steps)-1, "worse than today"), phrase.If(s.PastMaxDelay, "past max_delay"))
		var warning page.Cell
		if full && risk != "" {
			warning = page.Text(risk).Toned(page.Warning)
		}
		add(page.Count(i+1), summary.StepAction(s), s.After, money(words.Whole(before.Cost)-words.Whole(s.After.Cost)),
			page.Text(summary.ShiftCounts(s.Orders)), warning)
		before = s.After
	}
	t.DropEmptyColumns()
	labelTable(t, currency)
	return t
}

func stepsChart(p *planner.Proposal) page.Chart {
	names, standings := []string{"none"}, []planner.Standing{p.Before}
	for i, s := range p.Steps {
		names, standings = append(names, strconv.Itoa(i+1)+": "+phrase.Clipped(s.Links[0], 16)), append(standings, s.After)
	}
	var costs, headrooms []float64
	for _, s := range standings {
		costs, headrooms = append(costs, words.Whole(s.Cost)), append(headrooms, s.Headroom.Value)
	}
	if p.Goal == planner.LeastCost {
		return barChart("Present cost after each step", "step", costAxis, names, costs)
	}
	if p.Bound != nil {
		names, headrooms = append(names, "bound"), append(headrooms, p.Bound.Headroom)
	}
	return barChart("Headroom after each step", "step", page.Axis{Label: "headroom", Unit: units.Share}, names, headrooms)
}

func (b *Builder) addMovedOrders(p *page.Page, proposal *planner.Proposal, in string) {
	t := &page.Table{Sortable: true, Columns: []page.Column{
		mixed("step"), page.Words("link"), page.Words("the order is").Filtered(), page.Words("what to buy"), mixed("place by"), mixed("before the step"),
	}}
	count := 0
	for i, step := range proposal.Steps {
		for _, s := range step.Orders {
			if count++; count > b.limits.Rows {
				continue
			}
			var days [2]page.Cell
			for k, order := range []*planner.Step{s.Now, s.Was} {
				if order != nil {
					days[k] = page.Date(order.OrderBy)
				}
			}
			t.Add(page.Count(i+1), page.Text(s.Name), page.Text(summary.KindOf(s).String()), page.Text(summary.Purchase(cmp.Or(s.Now, s.Was))), days[0], days[1])
		}
	}
	if count > len(t.Rows) {
		t.Note("These are the first " + words.Grouped(int64(len(t.Rows))) + " of " + words.Grouped(int64(count)) + "; the JSON report has all.")
	}
	if count > 0 {
		s := p.Section("The orders that each step moves" + in)
		s.Tables = append(s.Tables, t)
	}
}
