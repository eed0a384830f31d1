package reports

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
)

// An order is one step of an element's schedule.
type order struct {
	*planner.Step
	of *digest
}

// A timing says how soon an order must be placed.
type timing int

const (
	late timing = iota
	now
	later
)

// nowDays is how far ahead an order counts as one to place now: it cannot wait for the next quarter's review.
const nowDays = 90

var timingSpecs = [...]struct {
	word, meaning string
	tone          page.Tone
}{
	late:  {"late", "already late", page.Bad},
	now:   {"now", "to order now, within " + strconv.Itoa(nowDays) + " days", page.Warning},
	later: {"later", "to order later", page.Neutral},
}

func (o order) timing() timing {
	switch {
	case o.Late:
		return late
	case o.OrderBy.After(o.of.asOf.AddDate(0, 0, nowDays)):
		return later
	}
	return now
}

// placed is the last day on which the order can be placed. For a late one, that is today.
func (o order) placed() time.Time {
	if o.Late {
		return o.of.asOf
	}
	return o.OrderBy
}

func (o order) spentIn() quarter { return quarterOf(o.placed()) }

// A quarter is one of the calendar's, counted from the year 0.
type quarter int

func quarterOf(day time.Time) quarter { return quarter(4*day.Year() + int(day.Month()-1)/3) }

func (q quarter) year() int         { return int(q) / 4 }
func (q quarter) month() time.Month { return time.Month(1 + 3*(q%4)) }
func (q quarter) String() string    { return fmt.Sprintf("%d Q%d", q.year(), 1+q%4) }

// A period is the quarters from one up to, but not with, another.
type period struct {
	name     string
	from, to quarter
}

func (p period) has(q quarter) bool { return q >= p.from && q < p.to }
func (p period) holds(o order) bool { return p.has(o.spentIn()) }

// An orderList is in the order in which they must be placed.
type orderList []order

// A spend is some orders added up.
type spend struct {
	orders int
	cost   float64
}

func (l orderList) total() spend { return l.sum(func(order) bool { return true }) }

func (l orderList) timed(t timing) spend { return l.sum(func(o order) bool { return o.timing() == t }) }

func (l orderList) sum(counts func(order) bool) (s spend) {
	for _, o := range l {
		if counts(o) {
			s.orders++
			s.cost += o.Cost
		}
	}
	return s
}

// A budget is the schedules of one estate together. The points of a sweep are alternatives, and are left out.
type budget struct {
	estate
	likely, high               orderList
	presentLikely, presentHigh float64

	priced   digestList
	unpriced digestList // those that need an upgrade and have no schedule
	beyond   digestList // those whose targets no capacity meets, as where the round trip is the limit
}

func newBudget(e estate) *budget {
	b := &budget{estate: e}
	for _, d := range e.withoutSweeps() {
		if d.isBeyondCapacity() {
			b.beyond = append(b.beyond, d)
			continue
		}
		if d.schedule == nil {
			if d.due {
				b.unpriced = append(b.unpriced, d)
			}
			continue
		}
		high := cmp.Or(d.highSchedule, d.schedule)
		b.priced = append(b.priced, d)
		b.likely, b.high = b.likely.with(d, d.schedule), b.high.with(d, high)
		b.presentLikely += d.schedule.PresentCost
		b.presentHigh += high.PresentCost
	}
	for _, orders := range []orderList{b.likely, b.high} {
		slices.SortStableFunc(orders, func(x, y order) int { return x.OrderBy.Compare(y.OrderBy) })
	}
	return b
}

func (d *digest) isBeyondCapacity() bool {
	anyAmount := d.unknown.Key() == keys.Capacity || d.unknown == planner.ForCarriers
	return d.verdict.status == planner.Infeasible && anyAmount && len(stepsOf(d.schedule)) == 0
}

func (l orderList) with(d *digest, s *planner.Schedule) orderList {
	for i := range s.Steps {
		l = append(l, order{&s.Steps[i], d})
	}
	return l
}

// hasRange reports whether high growth was worked out for any element.
func (b *budget) hasRange() bool {
	return b.priced.any(func(d *digest) bool { return d.highSchedule != nil })
}

// dates are the first and the last that count as today for any of the elements, and the last of their horizons.
func (l digestList) dates() (first, last, end time.Time) {
	for _, d := range l {
		if d.asOf.IsZero() {
			continue
		}
		if first.IsZero() || d.asOf.Before(first) {
			first = d.asOf
		}
		if d.asOf.After(last) {
			last = d.asOf
		}
		if horizon := d.asOf.AddDate(0, int(12*d.horizon), -1); horizon.After(end) {
			end = horizon
		}
	}
	if end.Before(last) {
		end = last
	}
	return first, last, end
}

// asOf is a sentence on what the dates count from.
func (l digestList) asOf() string {
	first, last, _ := l.dates()
	if last.After(first) {
		return "Today is from " + isoDate(first) + " to " + isoDate(last) + ", by element; as_of makes it one date."
	}
	return "As of " + isoDate(first) + "."
}

// quarters reach from today to the horizon, and over every order.
func (b *budget) quarters() []period {
	first, _, end := b.priced.dates()
	last := quarterOf(end)
	for _, o := range slices.Concat(b.likely, b.high) {
		last = max(last, o.spentIn())
	}
	return quartersOf(quarterOf(first), last)
}

func quartersOf(first, last quarter) (all []period) {
	for q := first; q <= last; q++ {
		all = append(all, period{q.String(), q, q + 1})
	}
	return all
}

func yearsOf(quarters []period) (all []period) {
	for year := quarters[0].from.year(); year <= quarters[len(quarters)-1].from.year(); year++ {
		all = append(all, period{strconv.Itoa(year), quarter(4 * year), quarter(4*year + 4)})
	}
	return all
}

// drawn is the periods that a chart has room for: the quarters, or the years if those are too many.
func drawn(quarters []period) (name string, periods []period) {
	const mostBars = 21
	if len(quarters) > mostBars {
		return "year", yearsOf(quarters)
	}
	return "quarter", quarters
}

// looksAhead reports an element whose capacity has a date to set against a horizon.
func (d *digest) looksAhead() bool { return d.yearsLeft.Known && d.horizon > 0 }

// upgrades says how many elements need one by the horizon, and at what cost. It is empty if nothing grows or is due.
func (b *budget) upgrades() string {
	counted := b.withoutSweeps()
	ahead := counted.any((*digest).looksAhead)
	if !ahead && len(b.likely) == 0 {
		return ""
	}
	due := counted.where(func(d *digest) bool { return d.due && !d.isBeyondCapacity() })
	text := "no upgrade is due by the horizon"
	if len(due) > 0 {
		text = plural(float64(len(due)), "upgrade") + " due" + phrase.If(ahead, " by the horizon")
	}
	likely, high := b.likely.total(), b.high.total()
	if likely.orders > 0 {
		text += ", in " + plural(float64(likely.orders), "order") + " for " + page.Amount(likely.cost)
	}
	if high.cost != likely.cost {
		text += " (" + page.Amount(high.cost) + " at high growth)"
	}
	if likely.orders > 0 && len(b.unpriced) > 0 {
		text += "; " + b.unpriced.noun() + " not priced"
	}
	if outgrown := b.needingSites(); len(outgrown) > 0 {
		text += "; new sites for " + outgrown.noun() + " not priced"
	}
	if len(b.beyond) > 0 {
		text += "; no upgrade would meet the targets of " + b.beyond.noun()
	}
	return text + phrase.If(len(counted) < len(b.digestList), "; sweeps are not counted")
}

func (b *budget) needingSites() digestList {
	return b.priced.where(func(d *digest) bool { return !d.schedule.SiteBy.IsZero() })
}

// cannotWait reports an element that needs something ordered now which no schedule has.
func (d *digest) cannotWait() bool {
	needed := d.runsOut.Date
	switch {
	case d.schedule != nil && !d.schedule.SiteBy.IsZero():
		needed = d.schedule.SiteBy
	case len(stepsOf(d.schedule)) > 0 || d.isBeyondCapacity():
		return false
	case needed.IsZero():
		return d.due
	}
	return !needed.After(d.asOf.AddDate(0, 0, nowDays+d.leadDays))
}

// pressing says what must be ordered now. It is empty if nothing is ever ordered.
func (b *budget) pressing() string {
	if len(b.likely) == 0 {
		return ""
	}
	var besides string
	if others := b.withoutSweeps().where((*digest).cannotWait); len(others) > 0 {
		besides = "; outside the budget, " + others.noun() + " cannot wait"
	}
	overdue, soon := b.likely.timed(late), b.likely.timed(now)
	if overdue.orders+soon.orders == 0 {
		return fmt.Sprintf("nothing to order in the next %d days", nowDays) + besides
	}
	orders, cost := plural(float64(overdue.orders+soon.orders), "order"), page.Amount(overdue.cost+soon.cost)
	ofThem := "; " + grouped(int64(overdue.orders)) + " already late"
	return fmt.Sprintf("place %s now or within %d days, for %s", orders, nowDays, cost) +
		phrase.If(overdue.orders > 0, ofThem) + besides
}

// byYear is the likely spend in words: "spend 4,200 in 2027 and 900 in 2028".
func (b *budget) byYear() string {
	if len(b.likely) == 0 {
		return ""
	}
	var parts []string
	for _, year := range yearsOf(b.quarters()) {
		if cost := b.likely.sum(year.holds).cost; cost > 0 {
			parts = append(parts, page.Amount(cost)+" in "+year.name)
		}
	}
	return phrase.If(len(parts) > 1, "spend "+units.List(parts, "and"))
}

// names lists the first of the elements, and counts the rest.
func (l digestList) names() string {
	names := make([]string, len(l))
	for i, d := range l {
		names[i] = d.element.Name
	}
	return phrase.Few(names, "and", strings.Clone)
}

// gaps say what the totals leave out.
func (b *budget) gaps() (lines []string) {
	add := func(some digestList, why string) {
		if len(some) > 0 {
			lines = append(lines, "not in the totals, "+why+": "+some.names())
		}
	}
	add(b.unpriced, "though they need an upgrade, since they have no prices or no order that will do")
	add(b.where(func(d *digest) bool { return d.verdict.disputed() }),
		"any carriers needed now where the counters show users below target")
	add(b.beyond, "since no capacity would meet their targets")
	add(b.needingSites(), "the new sites needed for")
	add(b.where(func(d *digest) bool { return d.verdict.status == planner.Failed }), "since their input is at fault")
	add(b.where((*digest).isSweep), "since a sweep's points are alternatives")
	return lines
}
