package pages

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
	"github.com/dimension/dimension/reports/internal/summary"
	"github.com/dimension/dimension/reports/internal/words"
)

func (b *Builder) budgetPages(budgets []*summary.Budget) (pages []*page.Page) {
	for _, plan := range budgets {
		if !plan.Exists() {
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
	p.Say(page.Neutral, words.Sentence(plan.Besides()))
	for _, line := range plan.Basis() {
		p.Say(page.Neutral, line)
	}
	for _, gap := range plan.Gaps() {
		p.Say(page.Doubtful, words.Sentence(gap))
	}
	if len(plan.Likely)+len(plan.High) == 0 && plan.LikelySpend.Cost == (planner.Cost{}) {
		return p
	}
	s, quarters, cases := p.Section(""), plan.Quarters(), growthCases(plan)
	addTimings(s, cases)
	addTotals(addSpend(s, "Spend by year", summary.YearsOf(quarters), cases), cases)
	addSpend(s, "Spend by quarter", quarters, cases)
	s.Charts = []page.Chart{spendChart(quarters, cases), runningChart(quarters, cases)}
	for _, c := range cases {
		if c.isListed() {
			b.addOrders(p.Section("Orders at "+c.name+" growth"), c)
		}
	}
	return p
}

// A growthCase is the orders at likely or at high growth. Its name starts the keys of their columns.
type growthCase struct {
	name    string
	orders  summary.Orders
	changes []planner.DatedChange // those with a one-off cost, which are listed after the orders
	spend   *planner.Spending
}

func (c growthCase) isListed() bool { return len(c.orders)+len(c.changes) > 0 }

// changeTiming stands in the column of timings for a change.
const changeTiming = "change"

func growthCases(b *summary.Budget) []growthCase {
	changes := slices.DeleteFunc(slices.Clone(b.Changes), func(c planner.DatedChange) bool { return c.Cost.OneOff == 0 })
	cases := []growthCase{{"likely", b.Likely, changes, &b.LikelySpend}}
	if b.HasRange() {
		cases = append(cases, growthCase{"high", b.High, changes, &b.HighSpend})
	}
	return cases
}

// live is a total that a formula keeps up to date, if there are orders for it to add up.
func (c growthCase) live(total page.Cell, formula string) page.Cell {
	if c.isListed() {
		total.Live = &page.Live{Formula: strings.ReplaceAll(formula, "{", "{"+c.name+" ")}
	}
	return total
}

func hasRent(cases []growthCase) bool { return cases[0].spend.Recurring != 0 }

// spendTable has a count and a cost for each case, and if wanted its rent.
func spendTable(s *page.Section, title string, cases []growthCase, rent bool) *page.Table {
	t := s.Table(page.Words(title))
	for _, c := range cases {
		if rent {
			t.Columns = append(t.Columns, mixed(c.name+": orders"), mixed(c.name+": one-off"), mixed(c.name+": recurring"))
		} else {
			t.Columns = append(t.Columns, mixed(c.name+": orders"), mixed(c.name+": cost"))
		}
	}
	return t
}

// cells are a count of orders and their cost. The criteria pick the same ones in a SUMIFS.
func (c growthCase) cells(orders int, cost float64, criteria string) []page.Cell {
	total := func(column string) string {
		if criteria == "" {
			return "SUM({" + column + "})"
		}
		return "SUMIFS({" + column + "}" + criteria + ")"
	}
	return []page.Cell{c.live(page.Count(orders), total("orders")), c.live(page.Money(cost), total("cost"))}
}

func addTimings(s *page.Section, cases []growthCase) {
	t := spendTable(s, "What to do", cases, false)
	for i, spec := range summary.TimingSpecs {
		row := []page.Cell{page.Text(spec.Meaning)}
		if cases[0].orders.Timed(summary.Timing(i)).Orders > 0 {
			row[0].Tone = spec.Tone
		}
		for _, c := range cases {
			spend := c.orders.Timed(summary.Timing(i))
			row = append(row, c.cells(spend.Orders, spend.Cost, `,{when},"`+spec.Word+`"`)...)
		}
		t.Add(row...)
	}
	if len(cases[0].changes) == 0 {
		return
	}
	row := []page.Cell{page.Text("to pay for changes")}
	for _, c := range cases {
		row = append(row, c.cells(0, c.spend.OneOff-c.orders.Total().Cost, `,{when},"`+changeTiming+`"`)...)
	}
	t.Add(row...)
}

// addSpend adds a row for each period. The first and the last are open-ended, so an order that is moved still counts.
func addSpend(s *page.Section, title string, periods []summary.Period, cases []growthCase) *page.Table {
	bound := func(wanted bool, relation string, q summary.Quarter) string {
		return phrase.If(wanted, fmt.Sprintf(`,{placed},"%s"&DATE(%d,%d,1)`, relation, q.Year(), q.Month()))
	}
	t := spendTable(s, title, cases, hasRent(cases))
	for _, p := range periods {
		t.Rows = append(t.Rows, []page.Cell{page.Text(p.Name)})
	}
	for _, c := range cases {
		for i, cost := range summary.SpendIn(c.spend, periods) {
			p := periods[i]
			criteria := bound(i > 0, ">=", p.From) + bound(i < len(periods)-1, "<", p.To)
			t.Rows[i] = append(t.Rows[i], c.cells(c.orders.Sum(p.Holds).Orders, cost.OneOff, criteria)...)
			if hasRent(cases) {
				t.Rows[i] = append(t.Rows[i], page.Money(words.Whole(cost.Recurring)))
			}
		}
	}
	return t
}

func addTotals(t *page.Table, cases []growthCase) {
	total, present, discounted := []page.Cell{page.Text("total")}, []page.Cell{page.Text("at present value")}, false
	for _, c := range cases {
		total = append(total, c.cells(len(c.orders), c.spend.OneOff, "")...)
		present = append(present, page.Cell{}, page.Money(words.Whole(c.spend.Present-c.spend.PresentRecurring)))
		if hasRent(cases) {
			total = append(total, page.Money(words.Whole(c.spend.Recurring)))
			present = append(present, page.Money(words.Whole(c.spend.PresentRecurring)))
		}
		discounted = discounted || math.Abs(c.spend.Present-c.spend.Total()) > 1e-9*math.Abs(c.spend.Total())
	}
	stress(total)
	t.Add(total...)
	if discounted {
		t.Add(present...)
	}
}

var costAxis = page.Axis{Label: "cost"}

func spendChart(quarters []summary.Period, cases []growthCase) page.Chart {
	name, periods := summary.Drawn(quarters)
	chart := page.Chart{Title: "Spend by " + name + phrase.If(hasRent(cases), ", with rent"), X: page.Axis{Label: name + " of the order"}, Y: costAxis}
	for _, p := range periods {
		chart.Categories = append(chart.Categories, p.Name)
	}
	for _, c := range cases {
		series := page.Series{Name: c.name + " growth", Style: page.Bars}
		for _, cost := range summary.SpendIn(c.spend, periods) {
			series.Y = append(series.Y, cost.Total())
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
		page.Words("verdict today"), page.Words("cause").Filtered(), page.Words("why"))
	t.Sortable = true
	listed := min(len(c.orders), b.limits.Rows)
	for _, o := range c.orders[:listed] {
		why := phrase.If(o.Late, "to have been placed by "+words.Date(o.OrderBy)+": ") + o.Row.StepReason(o.Step)
		t.Add(b.nameCell(o.Row), page.Date(o.Placed()), page.Date(o.NeededBy), page.Count(1), page.Money(o.Cost),
			o.TimingCell(), page.Text(summary.Purchase(o.Step)), o.Row.Verdict.Cell(), page.Text(summary.Cause(o.Step)), page.Text(why))
	}
	for _, group := range c.orders[listed:].Alike() {
		first, total := group[0], group.Total()
		t.Add(page.Text("others in "+first.SpentIn().String()), page.Date(first.Placed()), page.Cell{},
			page.Count(total.Orders), page.Money(total.Cost), first.TimingCell(), page.Cell{}, page.Cell{}, page.Cell{},
			page.Text(b.limits.FullResults+" has each element's schedule"))
	}
	for _, change := range c.changes {
		t.Add(page.Text(change.Name), page.Date(change.Day), page.Date(change.Day), page.Count(0), page.Money(change.Cost.OneOff),
			page.Text(changeTiming), page.Cell{}, page.Cell{}, page.Text("the change "+change.Name), page.Text(summary.ChangeInWords(change.Change)))
	}
	b.addInventory(t, b.rowsOfOrders(t, c))
	if slices.ContainsFunc(c.orders, func(o summary.Order) bool { return o.Row.Verdict.Noted }) {
		t.Note("A verdict with " + summary.NoteMark + " " + summary.NoteMarkMeaning + "; see the Summary.")
	}
}

// addInventory puts the network and the user's own columns before a table's last, which is prose.
func (b *Builder) addInventory(t *page.Table, rows summary.Rows) {
	known := rows.Where(func(row *summary.Row) bool { return row != nil })
	columns := []summaryColumn{wordsColumn("network", func(row *summary.Row) string {
		if route := row.Element.Route; route != nil && len(b.Study.Elements) > len(route.Network.Links) {
			return route.Network.Name
		}
		return ""
	})}
	for _, header := range b.Carried {
		columns = append(columns, carriedSummary(known, header))
	}
	for _, c := range columns {
		if !known.Any(func(row *summary.Row) bool { return c.cell(row).Kind != page.IsEmpty }) {
			continue
		}
		at := len(t.Columns) - 1
		t.Columns = slices.Insert(t.Columns, at, c.Filtered())
		for i, row := range rows {
			var cell page.Cell
			if row != nil {
				cell = c.cell(row)
			}
			t.Rows[i] = slices.Insert(t.Rows[i], at, cell)
		}
	}
}

// rowsOfOrders gives the element of each row of a table of orders. Those come first, and the other rows have none.
func (b *Builder) rowsOfOrders(t *page.Table, c growthCase) summary.Rows {
	rows := make(summary.Rows, len(t.Rows))
	for i, o := range c.orders[:min(len(c.orders), b.limits.Rows)] {
		rows[i] = o.Row
	}
	return rows
}
