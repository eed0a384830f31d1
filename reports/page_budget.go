package reports

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/reports/internal/page"
)

func (b *pageBuilder) budgetPages(budgets []*budget) (pages []*page.Page) {
	for _, plan := range budgets {
		if len(plan.priced) == 0 {
			continue
		}
		p := b.budgetPage(plan)
		pages = append(pages, p)
		pointer := page.Note{Text: p.Name + ": each order, and the spend by quarter"}
		b.point(plan.digestList[0].element.Scenario, p, pointer)
	}
	return pages
}

// budgetPage tells what to spend and when. Its totals are formulas over its lists of orders, so that a reader can move
// an order or change a price.
func (b *pageBuilder) budgetPage(plan *budget) *page.Page {
	name := "Budget" + phrase.If(plan.scenario != "", " ("+plan.scenario+")")
	p := &page.Page{Role: page.Budget, Name: name, Title: name + ": " + b.study.Title}
	p.Say(plan.tone(), sentence(cmp.Or(plan.upgrades(), "no upgrade is due")))
	p.Say(page.Neutral, sentence(plan.pressing()))
	for _, line := range plan.basis() {
		p.Say(page.Neutral, line)
	}
	for _, gap := range plan.gaps() {
		p.Say(page.Doubtful, sentence(gap))
	}
	if len(plan.likely)+len(plan.high) == 0 {
		return p
	}
	s, quarters, cases := p.Section(""), plan.quarters(), plan.cases()
	addTimings(s, cases)
	addTotals(addSpend(s, "Spend by year", yearsOf(quarters), cases), cases)
	addSpend(s, "Spend by quarter", quarters, cases)
	s.Charts = []page.Chart{spendChart(quarters, cases), runningChart(quarters, cases)}
	for _, c := range cases {
		if len(c.orders) > 0 {
			b.addOrders(p.Section("Orders at "+c.name+" growth"), c)
		}
	}
	return p
}

func (b *budget) tone() page.Tone {
	switch {
	case b.likely.timed(late).orders > 0:
		return page.Bad
	case b.likely.timed(now).orders > 0 || len(b.unpriced)+len(b.beyond)+len(b.needingSites()) > 0,
		b.priced.any((*digest).cannotWait):
		return page.Warning
	}
	return page.Good
}

// basis says what the dates count from, what high growth is, and where the costs may be too high.
func (b *budget) basis() []string {
	ranged := b.priced.where(func(d *digest) bool { return d.highSchedule != nil })
	someUnranged := b.priced.any(func(d *digest) bool { return d.highSchedule == nil && d.horizon > 0 })
	return []string{
		b.priced.asOf() + " An order counts in the quarter in which it must be placed, and a late one as of today.",
		phrase.If(ranged.any(func(d *digest) bool { return d.fitted }), fittedHighGrowth),
		phrase.If(ranged.any(func(d *digest) bool { return !d.fitted }), typedHighGrowth),
		phrase.If(len(ranged) > 0 && someUnranged,
			"Some elements have no schedule at high growth; their likely one stands in."),
		sentence(b.uncredited()),
	}
}

// uncredited counts the links whose orders may cost too much, for want of in_place.
func (b *budget) uncredited() string {
	replaced := b.priced.where(func(d *digest) bool { return d.replaces })
	return phrase.If(len(replaced) > 0, "for "+replaced.noun()+", "+noCreditForPorts)
}

// A growthCase is the orders at likely or at high growth. Its name starts the keys of their columns.
type growthCase struct {
	name    string
	orders  orderList
	present float64
}

func (b *budget) cases() []growthCase {
	cases := []growthCase{{"likely", b.likely, b.presentLikely}}
	if b.hasRange() {
		cases = append(cases, growthCase{"high", b.high, b.presentHigh})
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
func spendRow(label page.Cell, cases []growthCase, counts func(order) bool, criteria string) []page.Cell {
	formula := "SUM({cost})"
	if criteria != "" {
		formula = "SUMIFS({cost}" + criteria + ")"
	}
	row := []page.Cell{label}
	for _, c := range cases {
		s := c.orders.sum(counts)
		count := c.live(page.Count(s.orders), strings.Replace(formula, "{cost}", "{orders}", 1))
		row = append(row, count, c.live(page.Money(s.cost), formula))
	}
	return row
}

func addTimings(s *page.Section, cases []growthCase) {
	t := spendTable(s, "What to do", cases)
	for i, spec := range timingSpecs {
		label := page.Text(spec.meaning)
		if cases[0].orders.timed(timing(i)).orders > 0 {
			label.Tone = spec.tone
		}
		timed := func(o order) bool { return o.timing() == timing(i) }
		t.Add(spendRow(label, cases, timed, `,{when},"`+spec.word+`"`)...)
	}
}

// addSpend adds a row for each period. The first and the last are open-ended, so an order that is moved still counts.
func addSpend(s *page.Section, title string, periods []period, cases []growthCase) *page.Table {
	bound := func(wanted bool, relation string, q quarter) string {
		return phrase.If(wanted, fmt.Sprintf(`,{placed},"%s"&DATE(%d,%d,1)`, relation, q.year(), q.month()))
	}
	t := spendTable(s, title, cases)
	for i, p := range periods {
		criteria := bound(i > 0, ">=", p.from) + bound(i < len(periods)-1, "<", p.to)
		t.Add(spendRow(page.Text(p.name), cases, p.holds, criteria)...)
	}
	return t
}

func addTotals(t *page.Table, cases []growthCase) {
	total := spendRow(page.Text("total"), cases, func(order) bool { return true }, "")
	stress(total)
	t.Add(total...)
	present, discounted := []page.Cell{page.Text("at present value")}, false
	for _, c := range cases {
		present = append(present, page.Cell{}, page.Money(math.Round(c.present)))
		discounted = discounted || c.present < (1-1e-9)*c.orders.total().cost
	}
	if discounted {
		t.Add(present...)
	}
}

var costAxis = page.Axis{Label: "cost"}

func spendChart(quarters []period, cases []growthCase) page.Chart {
	name, periods := drawn(quarters)
	chart := page.Chart{Title: "Spend by " + name, X: page.Axis{Label: name + " of the order"}, Y: costAxis}
	for _, p := range periods {
		chart.Categories = append(chart.Categories, p.name)
	}
	for _, c := range cases {
		series := page.Series{Name: c.name + " growth", Style: page.Bars}
		for _, p := range periods {
			series.Y = append(series.Y, c.orders.sum(p.holds).cost)
		}
		chart.Series = append(chart.Series, series)
	}
	return chart
}

// runningChart draws the spend up to the end of each period.
func runningChart(quarters []period, cases []growthCase) page.Chart {
	chart := spendChart(quarters, cases)
	chart.Title = "Cumulative spend"
	for _, s := range chart.Series {
		floats.CumSum(s.Y, s.Y)
	}
	return chart
}

// addOrders lists them, the first to place first. Past the limit on rows, the rest of each quarter share a line.
func (b *pageBuilder) addOrders(s *page.Section, c growthCase) {
	t := s.Table(
		page.Words("link or cell"), mixed("place by").Keyed(c.name+" placed"), mixed("needed by"),
		mixed("orders").Keyed(c.name+" orders"), mixed("cost").Keyed(c.name+" cost"),
		page.Words("when").Keyed(c.name+" when"), page.Words("what to buy"),
		page.Words("verdict today"), page.Words("why"))
	t.Sortable = true
	listed := min(len(c.orders), b.limits.rows)
	for _, o := range c.orders[:listed] {
		why := phrase.If(o.Late, "to have been placed by "+isoDate(o.OrderBy)+": ") + o.of.stepReason(o.Step)
		t.Add(b.nameCell(o.of), page.Date(o.placed()), page.Date(o.NeededBy), page.Count(1), page.Money(o.Cost),
			o.timingCell(), page.Text(purchase(o.Step)), o.of.verdict.cell(), page.Text(why))
	}
	for _, group := range c.orders[listed:].alike() {
		first, total := group[0], group.total()
		t.Add(page.Text("others in "+first.spentIn().String()), page.Date(first.placed()), page.Cell{},
			page.Count(total.orders), page.Money(total.cost), first.timingCell(), page.Cell{}, page.Cell{},
			page.Text(b.limits.fullResults+" has each element's schedule"))
	}
	if slices.ContainsFunc(c.orders, func(o order) bool { return o.of.verdict.noted }) {
		t.Note("A verdict with " + noteMark + " " + noteMarkMeaning + "; see the Summary.")
	}
}

func (o order) timingCell() page.Cell {
	spec := timingSpecs[o.timing()]
	return page.Text(spec.word).Toned(spec.tone)
}

// alike groups the orders that count in the same totals.
func (l orderList) alike() (groups []orderList) {
	type totals struct {
		quarter
		timing
	}
	index := map[totals]int{}
	for _, o := range l {
		key := totals{o.spentIn(), o.timing()}
		if _, found := index[key]; !found {
			index[key], groups = len(groups), append(groups, nil)
		}
		groups[index[key]] = append(groups[index[key]], o)
	}
	return groups
}
