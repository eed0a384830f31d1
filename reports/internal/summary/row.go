// Package summary reduces results to what a reader wants first: a row for each element with its verdict, the rows of
// each scenario with their budget, and the sentences that say so. The terminal and the pages both draw on it.
package summary

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/words"
)

// A Row is an element in one row: its result, or the worst of its sweep.
type Row struct {
	Element *planner.Element
	pointTotals
	urgency    Urgency
	SignedPlan float64 // the planned value, negated where less is worse; it ranks the points of a sweep

	Verdict Verdict
	Method  guarantees.Method
	Answer
	Traffic, Load, Headroom, YearsLeft planner.Optional
	Horizon                            float64
	Due                                bool

	AsOf                   time.Time
	Dated                  bool // AsOf is from the input, not from the clock
	fitted                 bool // growth is, and so runsOut has a range
	RunsOut                planner.RunsOut
	Course                 planner.Projection
	Schedule, HighSchedule *planner.Schedule
	order                  *planner.Order // if it is due
	LeadDays               int
	Replaces               bool // it has a capacity of unknown ports, so that its first order keeps none

	Access *planner.Access

	Failure     string // the worst
	FailureLoad planner.Optional

	leaves        bool // a change takes it out of service
	missesBinding bool // its reason starts with the target that binds

	Point, Headline, Reason, binding, Calibration string
}

// pointTotals is what all of an element's results come to.
type pointTotals struct {
	counts      VerdictCounts
	checks      checkCounts
	least, most float64        // of the unknown's planned values
	Notes       []string       // of the first that has any
	Remarks     []planner.Note // the same, by kind
}

func (s *pointTotals) include(r *planner.Result) {
	s.counts.Count(VerdictOf(r))
	s.checks.count(r.Checks)
	if value := PlannedValue(r); value.Known {
		s.least, s.most = min(s.least, value.Value), max(s.most, value.Value)
	}
	if len(s.Notes) == 0 {
		s.Notes, s.Remarks = r.Notes, r.Remarks
	}
}

// with returns the totals of these results and some later ones.
func (s pointTotals) with(later *pointTotals) pointTotals {
	s.counts.add(&later.counts)
	s.checks.add(later.checks)
	s.least, s.most = min(s.least, later.least), max(s.most, later.most)
	if len(s.Notes) == 0 {
		s.Notes, s.Remarks = later.Notes, later.Remarks
	}
	return s
}

// checkCounts counts the results whose formulas were set beside a simulation.
type checkCounts struct{ agreed, rough, disputed int64 }

func (c *checkCounts) count(checks []planner.Check) {
	switch {
	case slices.ContainsFunc(checks, func(c planner.Check) bool { return c.Disagrees }):
		c.disputed++
	case slices.ContainsFunc(checks, func(c planner.Check) bool { return c.Formula.Known && c.Imprecise }):
		c.rough++
	case slices.ContainsFunc(checks, func(c planner.Check) bool { return c.Formula.Known }):
		c.agreed++
	}
}

func (c *checkCounts) add(other checkCounts) {
	c.agreed += other.agreed
	c.rough += other.rough
	c.disputed += other.disputed
}

// atLeastAsBad compares the row's result with another of its sweep.
func (row *Row) atLeastAsBad(u Urgency, signedPlan float64) bool {
	return cmp.Or(row.urgency.Compare(u), cmp.Compare(signedPlan, row.SignedPlan)) <= 0
}

// RowsOf reduces consecutive results to one row for each element among them.
func RowsOf(results []planner.Result) (all []*Row) {
	for next := 0; next < len(results); {
		row := spareRows.Get().(*Row)
		*row = Row{Element: results[next].Element, pointTotals: pointTotals{least: math.Inf(1), most: math.Inf(-1)}}
		var worst *planner.Result
		for ; next < len(results) && results[next].Element == row.Element; next++ {
			r := &results[next]
			row.include(r)
			u, signedPlan := UrgencyOf(r), PlannedValue(r).Value*float64(SafeSide(r.Unknown))
			if worst == nil || !row.atLeastAsBad(u, signedPlan) {
				worst, row.urgency, row.SignedPlan = r, u, signedPlan
			}
		}
		row.describe(worst)
		all = append(all, row)
	}
	return all
}

func (row *Row) describe(r *planner.Result) {
	row.Verdict, row.Method, row.Answer = VerdictOf(r), r.Method(), AnswerOf(r)
	row.Verdict.Noted = len(row.Notes) > 0
	today := &r.Current
	if !today.Exists() && r.Unknown != planner.ForTraffic && r.Plan.Description.Growth == 0 {
		today = &r.Plan
	}
	row.Traffic, row.Load = Known(today.Value(keys.Traffic)), Known(r.Current.Get(guarantees.Load))
	if r.Element.Route != nil {
		row.Traffic = TrafficToday(r)
	}
	row.Headroom, row.YearsLeft = r.Headroom, r.YearsLeft
	row.describeOutlook(r)
	row.Access = r.Access()
	if r.Failure != nil {
		row.Failure, row.FailureLoad = r.Failure.Name, Known(r.Failure.Get(guarantees.Load))
	}
	row.Point, row.Headline, row.Calibration = PointInWords(r), Headline(r), calibratedRange(r)
	row.Reason, row.binding = r.Reason, bindingInWords(r)
	_, until := r.InService()
	row.leaves = !until.IsZero()
	if len(r.Findings) > 0 && len(r.Binding) > 0 {
		first := &r.Findings[0]
		row.missesBinding = first.Cause != "" || first.Failure.Name == "" && first.PortsDown == 0 && len(r.Binding) == 1 &&
			len(first.Misses) > 0 && first.Misses[0].Metric == r.Binding[0].Metric && first.Misses[0].Class == r.Binding[0].Class
	}
}

func (row *Row) describeOutlook(r *planner.Result) {
	question := Asked(r)
	if TrafficChanges(question) || question.PaysRent() {
		row.Horizon = question.Horizon
	}
	row.AsOf, row.Dated, row.RunsOut = r.AsOf, !question.AsOf.IsZero(), r.RunsOut()
	row.Course = r.Projection()
	row.fitted = r.Forecast != nil && r.Forecast.Spread > 0
	row.Schedule, row.HighSchedule = r.Schedule, HighSchedule(r)
	row.Due = r.Due() || OrderIsDue(r) || len(Steps(r.Schedule)) > 0
	row.LeadDays = int(math.Round(365.25 * question.Budget.LeadTime))
	today := &r.Current.Description
	row.Replaces = r.Current.Exists() && HasPorts(today) && today.InPlace.Count == 0 && len(Steps(r.Schedule)) > 0
	if OrderIsDue(r) {
		row.order = r.Order
	}
}

func (row *Row) HasDates() bool { return !row.RunsOut.Date.IsZero() || row.Schedule != nil }

func (row *Row) IsSweep() bool { return row.Element.Fault == "" && len(row.Element.Sweeps) > 0 }

// Span says what a sweep came to: "48 points: 18 short, 30 ok; capacity from 100 Mbit/s to 1.4 Gbit/s".
func (row *Row) Span() string {
	text := words.Plural(row.Element.Points(), "point") + ": " + row.counts.String()
	if row.least > row.most || row.Unknown == "" {
		return text
	}
	show := func(value float64) string {
		if row.Unit != units.Count {
			value = units.Round(value, 3, SafeSide(row.Unknown))
		}
		return units.Format(value, row.Unit)
	}
	text += "; " + UnknownFields[row.Unknown].Label
	if show(row.least) == show(row.most) {
		return text + " " + show(row.most)
	}
	return text + " from " + show(row.least) + " to " + show(row.most)
}

func CarriedCell(e *planner.Element, header string) planner.Column {
	if i := slices.IndexFunc(e.Columns, func(c planner.Column) bool { return c.Header == header }); i >= 0 {
		return e.Columns[i]
	}
	return planner.Column{}
}

func OrderIsDue(r *planner.Result) bool { return r.Order != nil && r.Order.Due }

func Steps(s *planner.Schedule) []planner.Step {
	if s == nil {
		return nil
	}
	return s.Steps
}

func CostOf(steps []planner.Step) (total float64) {
	for i := range steps {
		total += steps[i].Cost
	}
	return total
}

// HighSchedule is the schedule at high growth, if one was worked out apart from the likely.
func HighSchedule(r *planner.Result) *planner.Schedule {
	if r.HighSchedule == r.Schedule {
		return nil
	}
	return r.HighSchedule
}

func OrNaN(o planner.Optional) float64 {
	if !o.Known {
		return math.NaN()
	}
	return o.Value
}

// Kept copies a result out of the planner's buffers.
func Kept(r *planner.Result) *planner.Result {
	copied := *r
	copied.Swept = slices.Clone(r.Swept)
	return &copied
}

func Known(value float64, found bool) planner.Optional {
	return planner.Optional{Value: value, Known: found}
}
