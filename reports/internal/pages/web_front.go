package pages

import (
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
		if len(plan.Priced) > 0 {
			budgetPage, budgetPages = budgetPages[0], budgetPages[1:]
		}
		headlines := slices.Concat(s.verdictHeadlines(e), spendHeadlines(plan, budgetPage))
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
			lead.Outlook = s.outlookOf(e, s.summary())
		}
		lead.Title, front.Sections[i].Title = front.Sections[i].Title, ""
		leading = append(leading, lead, front.Sections[i])
	}
	if leading != nil {
		front.Sections = append(leading, front.Sections[len(leading)/2:]...)
	}
}

// verdictHeadlines count the elements that have each status, whether on the plan or today.
func (s *siteBuilder) verdictHeadlines(e summary.Scenario) (all []page.Headline) {
	counts := e.Verdicts()
	for _, status := range summary.WorstFirst {
		count, spec := counts.Status[status]+counts.Hidden[status], summary.StatusSpecs[status]
		if count == 0 && status != planner.OK && status != planner.Short {
			continue
		}
		h := page.Headline{Figure: page.Money(float64(count)), Label: status.String(), Detail: spec.Meaning}
		if also := counts.Hidden[status]; also > 0 {
			h.Detail += "; " + words.Grouped(also) + " also under another verdict"
		}
		if count > 0 {
			h.Figure = h.Figure.Toned(spec.Tone).Linked(s.summary())
			h.Filters = []page.Filter{{Key: "verdict", Text: status.String()}}
		}
		if e.File != "" {
			h.Filters = append(h.Filters, page.Filter{Key: "scenario", Text: e.File})
		}
		all = append(all, h)
	}
	return all
}

func spendHeadlines(plan *summary.Budget, details *page.Page) []page.Headline {
	if len(plan.Likely) == 0 {
		return nil
	}
	orders := func(count int) string { return words.Plural(float64(count), "order") }
	overdue, soon := plan.Likely.Timed(summary.Late), plan.Likely.Timed(summary.Now)
	pressing := page.Headline{
		Figure: page.Money(overdue.Cost + soon.Cost).Linked(details), Label: "to spend now",
		Detail: orders(overdue.Orders+soon.Orders) + fmt.Sprintf(" within %d days", summary.NowDays) +
			phrase.If(overdue.Orders > 0, ", "+words.Grouped(int64(overdue.Orders))+" late"),
	}
	likely, high := plan.Likely.Total(), plan.High.Total()
	total := page.Headline{
		Figure: page.Money(likely.Cost).Linked(details), Label: "to spend by the horizon",
		Detail: words.Joined(orders(likely.Orders),
			phrase.If(high.Cost != likely.Cost, page.Amount(high.Cost)+" at high growth"),
			phrase.If(len(plan.Gaps()) > 0, "not all is priced")),
	}
	return []page.Headline{pressing, total}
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
		page.Words("verdict"))
	for _, o := range orders[:min(len(orders), mostListed)] {
		t.Add(s.nameCell(o.Row), page.Text(summary.Purchase(o.Step)), page.Date(o.Placed()), o.TimingCell(), page.Money(o.Cost),
			o.Row.Verdict.Cell())
	}
	if len(t.Rows) < len(orders) {
		const cut = "These are the first %d of %s; the Budget has the rest."
		t.Note(fmt.Sprintf(cut, len(t.Rows), words.Grouped(int64(len(orders)))))
	}
}
