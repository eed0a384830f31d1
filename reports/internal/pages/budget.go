package pages

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/reports/internal/page"
	"github.com/dimension/dimension/reports/internal/summary"
	"github.com/dimension/dimension/reports/internal/words"
)

func (b *Builder) budgetPages(budgets []*summary.Budget) (pages []*page.Page) {
	for _, plan := range budgets {
		if len(plan.Priced) == 0 {
			continue
		}
		p := b.budgetPage(plan)
		pages = append(pages, p)
		pointer := page.Note{Text: p.Name + ": each order, and the spend by quarter"}
		b.point(plan.Rows[0].Element.Scenario, p, pointer)
	}
	return pages
}

// budgetPage tells what to spend and when. Its totals are formulas over its lists of orders, so that a reader can move
// an order or change a price.
func (b *Builder) budgetPage(plan *summary.Budget) *page.Page {
	name := "Budget" + phrase.If(plan.File != "", " ("+plan.File+")")
	p := &page.Page{Role: page.Budget, Name: name, Title: name + ": " + b.Study.Title}
	p.Say(plan.Tone(), words.Sentence(cmp.Or(plan.Upgrades(), "no upgrade is due")))
	p.Say(page.Neutral, words.Sentence(plan.Pressing()))
	for _, line := range plan.Basis() {
		p.Say(page.Neutral, line)
	}
	for _, gap := range plan.Gaps() {
		p.Say(page.Doubtful, words.Sentence(gap))
	}
	if len(plan.Likely)+len(plan.High) == 0 {
		return p
	}
	s, quarters, cases := p.Section(""), plan.Quarters(), growthCases(plan)
	addTimings(s, cases)
	addTotals(addSpend(s, "Spend by year", summary.YearsOf(quarters), cases), cases)
	addSpend(s, "Spend by quarter", quarters, cases)
	s.Charts = []page.Chart{spendChart(quarters, cases), runningChart(quarters, cases)}
	for _, c := range cases {
		if len(c.orders) > 0 {
			b.addOrders(p.Section("Orders at "+c.name+" growth"), c)
		}
	}
	return p
}

// A growthCase is the orders at likely or at high growth. Its name starts the keys of their columns.
type growthCase struct {
	name    string
	orders  summary.Orders
	present float64
}

func growthCases(b *summary.Budget) []growthCase {
	cases := []growthCase{{"likely", b.Likely, b.PresentLikely}}
	if b.HasRange() {
		cases = append(cases, growthCase{"high", b.High, b.PresentHigh})
	}
	return cases
}

// live is a total that a formula keeps up to date, if there are orders for it to add up.
func (c growthCase) live(total page.Cell, formula string) page.Cell {
	if len(c.orders) > 0 {
		total.Live = &page.Live{Formula: strings.ReplaceAll(formula, "{", "{"+c.name+" ")}
	}
	return total
}

func spendTable(s *page.Section, title string, cases []growthCase) *page.Table {
	t := s.Table(page.Words(title))
	for _, c := range cases {
		t.Columns = append(t.Columns, mixed(c.name+": orders"), mixed(c.name+": cost"))
	}
	return t
}

// spendRow gives each case's count and cost of some orders. The criteria pick the same ones in a SUMIFS.
func spendRow(label page.Cell, cases []growthCase, counts func(summary.Order) bool, criteria string) []page.Cell {
	formula := "SUM({cost})"
	if criteria != "" {
		formula = "SUMIFS({cost}" + criteria + ")"
	}
	row := []page.Cell{label}
	for _, c := range cases {
		s := c.orders.Sum(counts)
		count := c.live(page.Count(s.Orders), strings.Replace(formula, "{cost}", "{orders}", 1))
		row = append(row, count, c.live(page.Money(s.Cost), formula))
	}
	return row
}

func addTimings(s *page.Section, cases []growthCase) {
	t := spendTable(s, "What to do", cases)
	for i, spec := range summary.TimingSpecs {
		label := page.Text(spec.Meaning)
		if cases[0].orders.Timed(summary.Timing(i)).Orders > 0 {
			label.Tone = spec.Tone
		}
		timed := func(o summary.Order) bool { return o.Timing() == summary.Timing(i) }
		t.Add(spendRow(label, cases, timed, `,{when},"`+spec.Word+`"`)...)
	}
}

// addSpend adds a row for each period. The first and the last are open-ended, so an order that is moved still counts.
func addSpend(s *page.Section, title string, periods []summary.Period, cases []growthCase) *page.Table {
	bound := func(wanted bool, relation string, q summary.Quarter) string {
		return phrase.If(wanted, fmt.Sprintf(`,{placed},"%s"&DATE(%d,%d,1)`, relation, q.Year(), q.Month()))
	}
	t := spendTable(s, title, cases)
	for i, p := range periods {
		criteria := bound(i > 0, ">=", p.From) + bound(i < len(periods)-1, "<", p.To)
		t.Add(spendRow(page.Text(p.Name), cases, p.Holds, criteria)...)
	}
	return t
}

func addTotals(t *page.Table, cases []growthCase) {
	total := spendRow(page.Text("total"), cases, func(summary.Order) bool { return true }, "")
	stress(total)
	t.Add(total...)
	present, discounted := []page.Cell{page.Text("at present value")}, false
	for _, c := range cases {
		present = append(present, page.Cell{}, page.Money(math.Round(c.present)))
		discounted = discounted || c.present < (1-1e-9)*c.orders.Total().Cost
	}
	if discounted {
		t.Add(present...)
	}
}

var costAxis = page.Axis{Label: "cost"}

func spendChart(quarters []summary.Period, cases []growthCase) page.Chart {
	name, periods := summary.Drawn(quarters)
	chart := page.Chart{Title: "Spend by " + name, X: page.Axis{Label: name + " of the order"}, Y: costAxis}
	for _, p := range periods {
		chart.Categories = append(chart.Categories, p.Name)
	}
	for _, c := range cases {
		series := page.Series{Name: c.name + " growth", Style: page.Bars}
		for _, p := range periods {
			series.Y = append(series.Y, c.orders.Sum(p.Holds).Cost)
		}
		chart.Series = append(chart.Series, series)
	}
	return chart
}

// runningChart draws the spend up to the end of each period.
func runningChart(quarters []summary.Period, cases []growthCase) page.Chart {
	chart := spendChart(quarters, cases)
	chart.Title = "Cumulative spend"
	for _, s := range chart.Series {
		floats.CumSum(s.Y, s.Y)
	}
	return chart
}

// addOrders lists them, the first to place first. Past the limit on rows, the rest of each quarter share a line.
func (b *Builder) addOrders(s *page.Section, c growthCase) {
	t := s.Table(
		page.Words("link or cell"), mixed("place by").Keyed(c.name+" placed"), mixed("needed by"),
		mixed("orders").Keyed(c.name+" orders"), mixed("cost").Keyed(c.name+" cost"),
		page.Words("when").Keyed(c.name+" when"), page.Words("what to buy"),
		page.Words("verdict today"), page.Words("why"))
	t.Sortable = true
	listed := min(len(c.orders), b.limits.Rows)
	for _, o := range c.orders[:listed] {
		why := phrase.If(o.Late, "to have been placed by "+words.Date(o.OrderBy)+": ") + o.Row.StepReason(o.Step)
		t.Add(b.nameCell(o.Row), page.Date(o.Placed()), page.Date(o.NeededBy), page.Count(1), page.Money(o.Cost),
			o.TimingCell(), page.Text(summary.Purchase(o.Step)), o.Row.Verdict.Cell(), page.Text(why))
	}
	for _, group := range c.orders[listed:].Alike() {
		first, total := group[0], group.Total()
		t.Add(page.Text("others in "+first.SpentIn().String()), page.Date(first.Placed()), page.Cell{},
			page.Count(total.Orders), page.Money(total.Cost), first.TimingCell(), page.Cell{}, page.Cell{},
			page.Text(b.limits.FullResults+" has each element's schedule"))
	}
	if slices.ContainsFunc(c.orders, func(o summary.Order) bool { return o.Row.Verdict.Noted }) {
		t.Note("A verdict with " + summary.NoteMark + " " + summary.NoteMarkMeaning + "; see the Summary.")
	}
}
