package summary

import (
	"fmt"
	"time"

	"github.com/dimension/dimension/planner"
)

// A Quarter is one of the calendar's, counted from the year 0.
type Quarter int

func QuarterOf(day time.Time) Quarter { return Quarter(4*day.Year() + int(day.Month()-1)/3) }

func (q Quarter) Year() int { return int(q) / 4 }

func (q Quarter) Month() time.Month { return time.Month(1 + 3*(q%4)) }

// Start is its first day.
func (q Quarter) Start() time.Time { return time.Date(q.Year(), q.Month(), 1, 0, 0, 0, 0, time.UTC) }

func (q Quarter) String() string { return fmt.Sprintf("%d Q%d", q.Year(), 1+q%4) }

// A Period is the quarters from one up to, but not with, another.
type Period struct {
	Name     string
	From, To Quarter
}

func (p Period) Has(q Quarter) bool { return q >= p.From && q < p.To }

func (p Period) Holds(o Order) bool { return p.Has(o.SpentIn()) }

// SpendIn gives what is paid in each period. The first and the last are open-ended.
func SpendIn(s *planner.Spending, periods []Period) (costs []planner.Cost) {
	for i, p := range periods {
		from, to := p.From.Start(), p.To.Start()
		if i == 0 {
			from = time.Time{}
		}
		if i == len(periods)-1 {
			to = to.AddDate(1000, 0, 0)
		}
		costs = append(costs, s.Between(from, to))
	}
	return costs
}
