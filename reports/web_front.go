package reports

import (
	"fmt"
	"slices"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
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
		e := plan.estate
		var budgetPage *page.Page
		if len(plan.priced) > 0 {
			budgetPage, budgetPages = budgetPages[0], budgetPages[1:]
		}
		headlines := slices.Concat(s.verdictHeadlines(e), spendHeadlines(plan, budgetPage))
		front.Briefs = append(front.Briefs, page.Brief{Title: e.scenario, Headlines: headlines})
		if front.Role != page.Overview {
			continue
		}
		lead := &page.Section{}
		if len(plan.likely) > 0 {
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
func (s *siteBuilder) verdictHeadlines(e estate) (all []page.Headline) {
	counts := e.verdicts()
	for _, status := range worstFirst {
		count, spec := counts.status[status]+counts.hidden[status], statusSpecs[status]
		if count == 0 && status != planner.OK && status != planner.Short {
			continue
		}
		h := page.Headline{Figure: page.Money(float64(count)), Label: status.String(), Detail: spec.meaning}
		if also := counts.hidden[status]; also > 0 {
			h.Detail += "; " + grouped(also) + " also under another verdict"
		}
		if count > 0 {
			h.Figure = h.Figure.Toned(spec.tone).Linked(s.summary())
			h.Filters = []page.Filter{{Key: "verdict", Text: status.String()}}
		}
		if e.scenario != "" {
			h.Filters = append(h.Filters, page.Filter{Key: "scenario", Text: e.scenario})
		}
		all = append(all, h)
	}
	return all
}

func spendHeadlines(plan *budget, details *page.Page) []page.Headline {
	if len(plan.likely) == 0 {
		return nil
	}
	orders := func(count int) string { return plural(float64(count), "order") }
	overdue, soon := plan.likely.timed(late), plan.likely.timed(now)
	pressing := page.Headline{
		Figure: page.Money(overdue.cost + soon.cost).Linked(details), Label: "to spend now",
		Detail: orders(overdue.orders+soon.orders) + fmt.Sprintf(" within %d days", nowDays) +
			phrase.If(overdue.orders > 0, ", "+grouped(int64(overdue.orders))+" late"),
	}
	likely, high := plan.likely.total(), plan.high.total()
	total := page.Headline{
		Figure: page.Money(likely.cost).Linked(details), Label: "to spend by the horizon",
		Detail: joined(orders(likely.orders),
			phrase.If(high.cost != likely.cost, page.Amount(high.cost)+" at high growth"),
			phrase.If(len(plan.gaps()) > 0, "not all is priced")),
	}
	return []page.Headline{pressing, total}
}

// addNextOrders lists what must be ordered now, or else what comes first.
func (s *siteBuilder) addNextOrders(to *page.Section, plan *budget) {
	const mostListed, mostLater = 10, 5
	title := "Order now"
	orders := slices.DeleteFunc(slices.Clone(plan.likely), func(o order) bool { return o.timing() == later })
	if len(orders) == 0 {
		title, orders = "Nothing to order now; next", plan.likely[:min(len(plan.likely), mostLater)]
	}
	t := to.Table(page.Words(title), page.Words("what to buy"), mixed("place by"), page.Words("when"), mixed("cost"),
		page.Words("verdict"))
	for _, o := range orders[:min(len(orders), mostListed)] {
		t.Add(s.nameCell(o.of), page.Text(purchase(o.Step)), page.Date(o.placed()), o.timingCell(), page.Money(o.Cost),
			o.of.verdict.cell())
	}
	if len(t.Rows) < len(orders) {
		const cut = "These are the first %d of %s; the Budget has the rest."
		t.Note(fmt.Sprintf(cut, len(t.Rows), grouped(int64(len(orders)))))
	}
}
