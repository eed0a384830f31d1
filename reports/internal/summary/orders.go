package summary

import (
	"strconv"
	"time"

	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
)

// An Order is one step of an element's schedule.
type Order struct {
	*planner.Step
	Row *Row
}

// A Timing says how soon an order must be placed.
type Timing int

const (
	Late Timing = iota
	Now
	Later
)

// NowDays is how far ahead an order counts as one to place now: it cannot wait for the next quarter's review.
const NowDays = 90

var TimingSpecs = [...]struct {
	Word, Meaning string
	Tone          page.Tone
}{
	Late:  {"late", "already late", page.Bad},
	Now:   {"now", "to order now, within " + strconv.Itoa(NowDays) + " days", page.Warning},
	Later: {"later", "to order later", page.Neutral},
}

func (o Order) Timing() Timing {
	switch {
	case o.Late:
		return Late
	case o.OrderBy.After(o.Row.AsOf.AddDate(0, 0, NowDays)):
		return Later
	}
	return Now
}

// Placed is the last day on which the order can be placed. For a late one, that is today.
func (o Order) Placed() time.Time {
	if o.Late {
		return o.Row.AsOf
	}
	return o.OrderBy
}

func (o Order) SpentIn() Quarter { return QuarterOf(o.Placed()) }

// An Orders is in the order in which they must be placed.
type Orders []Order

// A Spend is some orders added up.
type Spend struct {
	Orders int
	Cost   float64
}

func (l Orders) Total() Spend { return l.Sum(func(Order) bool { return true }) }

func (l Orders) Timed(t Timing) Spend { return l.Sum(func(o Order) bool { return o.Timing() == t }) }

func (l Orders) Sum(counts func(Order) bool) (s Spend) {
	for _, o := range l {
		if counts(o) {
			s.Orders++
			s.Cost += o.Cost
		}
	}
	return s
}
