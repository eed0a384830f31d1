package summary

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
	"github.com/dimension/dimension/reports/internal/words"
)

// A Budget is the schedules of one scenario together. The points of a sweep are alternatives, and are left out.
type Budget struct {
	Scenario
	Likely, High           Orders
	LikelySpend, HighSpend planner.Spending      // with rent, and the changes
	Changes                []planner.DatedChange // those that cost something
	currency               string

	Priced   Rows
	unpriced Rows // those that need an upgrade and have no schedule
	beyond   Rows // those whose targets no capacity meets, as where the round trip is the limit
}

func NewBudget(study *planner.Study, e Scenario) *Budget {
	b := &Budget{Scenario: e, currency: study.Currency()}
	for _, c := range study.Applied {
		if c.Cost != (planner.Cost{}) && (e.File == "" || e.File == c.Scenario) {
			b.Changes = append(b.Changes, c)
			b.LikelySpend.AddChange(&c)
			b.HighSpend.AddChange(&c)
		}
	}
	for _, row := range e.withoutSweeps() {
		if row.isBeyondCapacity() {
			b.beyond = append(b.beyond, row)
			continue
		}
		if row.Schedule == nil {
			if row.Due {
				b.unpriced = append(b.unpriced, row)
			}
			continue
		}
		high := cmp.Or(row.HighSchedule, row.Schedule)
		b.Priced = append(b.Priced, row)
		b.Likely, b.High = b.Likely.with(row, row.Schedule), b.High.with(row, high)
		b.LikelySpend.AddSchedule(row.AsOf, row.Schedule)
		b.HighSpend.AddSchedule(row.AsOf, high)
	}
	for _, orders := range []Orders{b.Likely, b.High} {
		slices.SortStableFunc(orders, func(x, y Order) int { return x.OrderBy.Compare(y.OrderBy) })
	}
	return b
}

func (row *Row) isBeyondCapacity() bool {
	anyAmount := row.Unknown.Key() == keys.Capacity || row.Unknown == planner.ForCarriers
	return row.Verdict.Status == planner.Infeasible && anyAmount && len(Steps(row.Schedule)) == 0
}

func (l Orders) with(row *Row, s *planner.Schedule) Orders {
	for i := range s.Steps {
		l = append(l, Order{&s.Steps[i], row})
	}
	return l
}

// HasRange reports whether high growth was worked out for any element.
func (b *Budget) HasRange() bool {
	return b.Priced.Any(func(row *Row) bool { return row.HighSchedule != nil })
}

// Dates are the first and the last that count as today for any of the elements, and the last of their horizons.
func (l Rows) Dates() (first, last, end time.Time) {
	for _, row := range l {
		if row.AsOf.IsZero() {
			continue
		}
		if first.IsZero() || row.AsOf.Before(first) {
			first = row.AsOf
		}
		if row.AsOf.After(last) {
			last = row.AsOf
		}
		if horizon := row.AsOf.AddDate(0, int(12*row.Horizon), -1); horizon.After(end) {
			end = horizon
		}
	}
	if end.Before(last) {
		end = last
	}
	return first, last, end
}

// AsOf is a sentence on what the dates count from.
func (l Rows) AsOf() string {
	first, last, _ := l.Dates()
	if last.After(first) {
		return "Today is from " + words.Date(first) + " to " + words.Date(last) + ", by element; as_of makes it one date."
	}
	return "As of " + words.Date(first) + "."
}

// Quarters reach from today to the horizon, and over every order.
func (b *Budget) Quarters() []Period {
	first, _, end := b.dated().Dates()
	return QuartersOf(QuarterOf(first), max(QuarterOf(end), QuarterOf(b.LikelySpend.LastDay()), QuarterOf(b.HighSpend.LastDay())))
}

// dated is the elements whose dates the budget has.
func (b *Budget) dated() Rows {
	if len(b.Priced) == 0 {
		return b.Rows
	}
	return b.Priced
}

// Exists reports whether anything has a price.
func (b *Budget) Exists() bool { return len(b.Priced)+len(b.Changes) > 0 }

// Money is a sum in the budget's currency.
func (b *Budget) Money(amount float64) string { return words.Money(words.Whole(amount), b.currency) }

// Besides says what is paid besides the orders. It is empty if nothing is.
func (b *Budget) Besides() string {
	var parts []string
	if changes := b.LikelySpend.OneOff - b.Likely.Total().Cost; words.Whole(changes) != 0 {
		parts = append(parts, b.Money(changes)+" for changes")
	}
	if rent := b.LikelySpend.Recurring; rent != 0 {
		parts = append(parts, b.Money(rent)+" in rent")
	}
	return phrase.If(len(parts) > 0, "besides orders, pay "+units.List(parts, "and")+" by the horizon; in all that is "+
		b.Money(b.LikelySpend.Total())+", or "+b.Money(b.LikelySpend.Present)+" at present value")
}

func QuartersOf(first, last Quarter) (all []Period) {
	for q := first; q <= last; q++ {
		all = append(all, Period{q.String(), q, q + 1})
	}
	return all
}

func YearsOf(quarters []Period) (all []Period) {
	for year := quarters[0].From.Year(); year <= quarters[len(quarters)-1].From.Year(); year++ {
		all = append(all, Period{strconv.Itoa(year), Quarter(4 * year), Quarter(4*year + 4)})
	}
	return all
}

// Drawn is the periods that a chart has room for: the quarters, or the years if those are too many.
func Drawn(quarters []Period) (name string, periods []Period) {
	const mostBars = 21
	if len(quarters) > mostBars {
		return "year", YearsOf(quarters)
	}
	return "quarter", quarters
}

// looksAhead reports an element whose capacity has a date to set against a horizon.
func (row *Row) looksAhead() bool { return row.YearsLeft.Known && row.Horizon > 0 }

// Upgrades says how many elements need one by the horizon, and at what cost. It is empty if nothing grows or is due.
func (b *Budget) Upgrades() string {
	counted := b.withoutSweeps()
	ahead := counted.Any((*Row).looksAhead)
	if !ahead && len(b.Likely) == 0 {
		return ""
	}
	due := counted.Where(func(row *Row) bool { return row.Due && !row.isBeyondCapacity() })
	text := "no upgrade is due by the horizon"
	if len(due) > 0 {
		text = words.Plural(float64(len(due)), "upgrade") + " due" + phrase.If(ahead, " by the horizon")
	}
	likely, high := b.Likely.Total(), b.High.Total()
	if likely.Orders > 0 {
		text += ", in " + words.Plural(float64(likely.Orders), "order") + " for " + b.Money(likely.Cost)
	}
	if high.Cost != likely.Cost {
		text += " (" + b.Money(high.Cost) + " at high growth)"
	}
	if likely.Orders > 0 && len(b.unpriced) > 0 {
		text += "; " + b.unpriced.Noun() + " not priced"
	}
	if outgrown := b.needingSites(); len(outgrown) > 0 {
		text += "; new sites for " + outgrown.Noun() + " not priced"
	}
	if len(b.beyond) > 0 {
		text += "; no upgrade would meet the targets of " + b.beyond.Noun()
	}
	return text + phrase.If(len(counted) < len(b.Rows), "; sweeps are not counted")
}

func (b *Budget) needingSites() Rows {
	return b.Priced.Where(func(row *Row) bool { return !row.Schedule.SiteBy.IsZero() })
}

// cannotWait reports an element that needs something ordered now which no schedule has.
func (row *Row) cannotWait() bool {
	needed := row.RunsOut.Date
	switch {
	case row.Schedule != nil && !row.Schedule.SiteBy.IsZero():
		needed = row.Schedule.SiteBy
	case len(Steps(row.Schedule)) > 0 || row.isBeyondCapacity():
		return false
	case needed.IsZero():
		return row.Due
	}
	return !needed.After(row.AsOf.AddDate(0, 0, NowDays+row.LeadDays))
}

// Pressing says what must be ordered now. It is empty if nothing is ever ordered.
func (b *Budget) Pressing() string {
	if len(b.Likely) == 0 {
		return ""
	}
	var besides string
	if others := b.withoutSweeps().Where((*Row).cannotWait); len(others) > 0 {
		besides = "; outside the budget, " + others.Noun() + " cannot wait"
	}
	overdue, soon := b.Likely.Timed(Late), b.Likely.Timed(Now)
	if overdue.Orders+soon.Orders == 0 {
		return fmt.Sprintf("nothing to order in the next %d days", NowDays) + besides
	}
	orders, cost := words.Plural(float64(overdue.Orders+soon.Orders), "order"), b.Money(overdue.Cost+soon.Cost)
	ofThem := "; " + words.Grouped(int64(overdue.Orders)) + " already late"
	return fmt.Sprintf("place %s now or within %d days, for %s", orders, NowDays, cost) +
		phrase.If(overdue.Orders > 0, ofThem) + besides
}

// ByYear is the likely spend in words: "spend 4,200 in 2027 and 900 in 2028".
func (b *Budget) ByYear() string {
	if b.LikelySpend.Total() == 0 {
		return ""
	}
	var parts []string
	years := YearsOf(b.Quarters())
	for i, cost := range SpendIn(&b.LikelySpend, years) {
		if cost.Total() != 0 {
			parts = append(parts, b.Money(cost.Total())+" in "+years[i].Name)
		}
	}
	return phrase.If(len(parts) > 1, "spend "+units.List(parts, "and"))
}

// names lists the first of the elements, and counts the rest.
func (l Rows) names() string {
	names := make([]string, len(l))
	for i, row := range l {
		names[i] = row.Element.Name
	}
	return phrase.Few(names, "and", strings.Clone)
}

// Gaps say what the totals leave out.
func (b *Budget) Gaps() (lines []string) {
	add := func(some Rows, why string) {
		if len(some) > 0 {
			lines = append(lines, "not in the totals, "+why+": "+some.names())
		}
	}
	add(b.unpriced, "though they need an upgrade, since they have no prices or no order that will do")
	add(b.Where(func(row *Row) bool { return row.Verdict.MeasuredShort() }),
		"any carriers needed now where the counters show users below target")
	add(b.beyond, "since no capacity would meet their targets")
	add(b.needingSites(), "the new sites needed for")
	add(b.Where(func(row *Row) bool { return row.Verdict.Status == planner.Failed }), "since their input is at fault")
	add(b.Where((*Row).IsSweep), "since a sweep's points are alternatives")
	return lines
}

func (b *Budget) Tone() page.Tone {
	switch {
	case b.Likely.Timed(Late).Orders > 0:
		return page.Bad
	case b.Likely.Timed(Now).Orders > 0 || len(b.unpriced)+len(b.beyond)+len(b.needingSites()) > 0,
		b.Priced.Any((*Row).cannotWait):
		return page.Warning
	}
	return page.Good
}

// Basis says what the dates count from, what high growth is, and where the costs may be too high.
func (b *Budget) Basis() []string {
	ranged := b.Priced.Where(func(row *Row) bool { return row.HighSchedule != nil })
	someUnranged := b.Priced.Any(func(row *Row) bool { return row.HighSchedule == nil && row.Horizon > 0 })
	return []string{
		b.dated().AsOf() + " An order counts in the quarter in which it must be placed, and a late one as of today.",
		phrase.If(ranged.Any(func(row *Row) bool { return row.fitted }), FittedHighGrowth),
		phrase.If(ranged.Any(func(row *Row) bool { return !row.fitted }), TypedHighGrowth),
		phrase.If(len(ranged) > 0 && someUnranged,
			"Some elements have no schedule at high growth; their likely one stands in."),
		words.Sentence(b.Uncredited()),
	}
}

// Uncredited counts the links whose orders may cost too much, for want of in_place.
func (b *Budget) Uncredited() string {
	replaced := b.Priced.Where(func(row *Row) bool { return row.Replaces })
	return phrase.If(len(replaced) > 0, "for "+replaced.Noun()+", "+NoCreditForPorts)
}

// Alike groups the orders that count in the same totals.
func (l Orders) Alike() (groups []Orders) {
	type totals struct {
		Quarter
		Timing
	}
	index := map[totals]int{}
	for _, o := range l {
		key := totals{o.SpentIn(), o.Timing()}
		if _, found := index[key]; !found {
			index[key], groups = len(groups), append(groups, nil)
		}
		groups[index[key]] = append(groups[index[key]], o)
	}
	return groups
}
