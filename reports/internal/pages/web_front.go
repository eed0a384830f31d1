package pages

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
	"github.com/dimension/dimension/reports/internal/summary"
	"github.com/dimension/dimension/reports/internal/words"
)

// addToFront opens the first page on what needs action: the verdicts, what to order now, and what is coming.
func (s *siteBuilder) addToFront() {
	front := s.site.Pages[0]
	if len(s.ranked) < 2 {
		return
	}
	budgetPages := s.pagesFor(page.Budget)
	var leading []*page.Section
	for i, plan := range s.budgets {
		e := plan.Scenario
		var budgetPage *page.Page
		if plan.Exists() {
			budgetPage, budgetPages = budgetPages[0], budgetPages[1:]
		}
		tally := s.tally(e.Rows)
		headlines := slices.Concat(s.verdictHeadlines(e, tally), spendHeadlines(plan, budgetPage))
		front.Briefs = append(front.Briefs, page.Brief{Title: e.File, Headlines: headlines})
		if front.Role != page.Overview {
			continue
		}
		lead := &page.Section{}
		if len(plan.Likely) > 0 {
			rest := front.Sections[i]
			lead.Charts, rest.Charts = rest.Charts[:1:1], rest.Charts[1:] // the spend by quarter
			s.addNextOrders(lead, plan)
		}
		if s.moves() {
			lead.Outlook = s.outlookOf(e, tally, s.summary())
		}
		lead.Title, front.Sections[i].Title = front.Sections[i].Title, ""
		leading = append(leading, lead, front.Sections[i])
	}
	if leading != nil {
		front.Sections = append(leading, front.Sections[len(leading)/2:]...)
		labelMoney(front, s.Study.Currency())
	}
}

// verdictHeadlines count what the Summary's filter of each name keeps, on each day.
func (s *siteBuilder) verdictHeadlines(e summary.Scenario, c verdictTally) (all []page.Headline) {
	for _, kind := range verdictKinds {
		counts := c.any[kind.name]
		always := kind.name == planner.OK.String() || kind.name == planner.Short.String()
		if kind.meaning == "" || slices.Max(counts) == 0 && !always {
			continue
		}
		h := page.Headline{
			Figure: page.Count(counts[0]).Toned(kind.tone).Linked(s.summary()), Counts: counts,
			Label: cmp.Or(kind.headline, kind.name), Detail: kind.meaning,
			Filters: []page.Filter{{Key: verdictKey, Text: kind.name}},
		}
		if e.File != "" {
			h.Filters = append(h.Filters, page.Filter{Key: "scenario", Text: e.File})
		}
		all = append(all, h)
	}
	return all
}

func spendHeadlines(plan *summary.Budget, details *page.Page) (all []page.Headline) {
	orders := func(count int) string { return words.Plural(float64(count), "order") }
	if len(plan.Likely) > 0 {
		overdue, soon := plan.Likely.Timed(summary.Late), plan.Likely.Timed(summary.Now)
		all = append(all, page.Headline{
			Figure: page.Text(plan.Money(overdue.Cost + soon.Cost)).Linked(details), Label: "to spend now",
			Detail: orders(overdue.Orders+soon.Orders) + fmt.Sprintf(" within %d days", summary.NowDays) +
				phrase.If(overdue.Orders > 0, ", "+words.Grouped(int64(overdue.Orders))+" late"),
			Filters: []page.Filter{{Key: timingKey, Text: lateOrNow}},
		})
	}
	likely, high := plan.LikelySpend.Cost.Total(), plan.HighSpend.Cost.Total()
	if len(plan.Likely) == 0 && likely == 0 {
		return nil
	}
	return append(all, page.Headline{
		Figure: page.Text(plan.Money(likely)).Linked(details), Label: "to spend by the horizon",
		Detail: words.Joined(
			orders(len(plan.Likely))+phrase.If(len(plan.Changes) > 0, ", changes")+phrase.If(plan.LikelySpend.Recurring != 0, ", rent"),
			phrase.If(plan.Money(high) != plan.Money(likely), plan.Money(high)+" at high growth"),
			phrase.If(len(plan.Gaps()) > 0, "not all is priced")),
	})
}

// addNextOrders lists what must be ordered now, or else what comes first.
func (s *siteBuilder) addNextOrders(to *page.Section, plan *summary.Budget) {
	const mostListed, mostLater = 10, 5
	title := "Order now"
	orders := slices.DeleteFunc(slices.Clone(plan.Likely), func(o summary.Order) bool { return o.Timing() == summary.Later })
	if len(orders) == 0 {
		title, orders = "Nothing to order now; next", plan.Likely[:min(len(plan.Likely), mostLater)]
	}
	t := to.Table(page.Words(title), page.Words("what to buy"), mixed("place by"), page.Words("when"), mixed("cost"),
		page.Words("verdict today"))
	for _, o := range orders[:min(len(orders), mostListed)] {
		t.Add(s.nameCell(o.Row), page.Text(summary.Purchase(o.Step)), page.Date(o.Placed()), o.TimingCell(), page.Money(o.Cost),
			o.Row.Verdict.Cell())
	}
	if len(t.Rows) < len(orders) {
		const cut = "These are the first %d of %s; the Budget has the rest."
		t.Note(fmt.Sprintf(cut, len(t.Rows), words.Grouped(int64(len(orders)))))
	}
}
