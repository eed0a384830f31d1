package reports

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
)

// A digest is an element in one row: its result, or the worst of its sweep.
type digest struct {
	element *planner.Element
	spread
	urgency urgency
	strain  float64 // breaks a tie between points of a sweep

	verdict verdict
	method  guarantees.Method
	answer
	traffic, load, headroom, yearsLeft planner.Optional
	horizon                            float64
	due                                bool

	asOf                   time.Time
	dated                  bool // asOf is from the input, not from the clock
	fitted                 bool // growth is, and so runsOut has a range
	runsOut                planner.RunsOut
	course                 planner.Course
	schedule, highSchedule *planner.Schedule
	order                  *planner.Order // if it is due
	leadDays               int
	replaces               bool // it has a capacity of unknown ports, so that its first order keeps none

	failure     string // the worst
	failureLoad planner.Optional

	point, headline, reason, binding, calibration string
}

// A spread is what all of an element's results come to.
type spread struct {
	counts      verdictCounts
	checks      checkCounts
	least, most float64  // of the unknown's planned values
	notes       []string // of the first that has any
}

func (s *spread) include(r *result) {
	s.counts.count(verdictOf(r))
	s.checks.count(r.Checks)
	if value := plannedValue(r); value.Known {
		s.least, s.most = min(s.least, value.Value), max(s.most, value.Value)
	}
	if len(s.notes) == 0 {
		s.notes = r.Notes
	}
}

// with returns the spread of these results and some later ones.
func (s spread) with(later *spread) spread {
	s.counts.add(&later.counts)
	s.checks.add(later.checks)
	s.least, s.most = min(s.least, later.least), max(s.most, later.most)
	if len(s.notes) == 0 {
		s.notes = later.notes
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

// atLeastAsBad compares the digest's result with another of its sweep.
func (d *digest) atLeastAsBad(u urgency, strain float64) bool {
	return cmp.Or(d.urgency.compare(u), cmp.Compare(strain, d.strain)) <= 0
}

// digests reduces consecutive results to one digest for each element among them.
func digests(results []result) (all []*digest) {
	for next := 0; next < len(results); {
		d := spareDigests.Get().(*digest)
		*d = digest{element: results[next].Element, spread: spread{least: math.Inf(1), most: math.Inf(-1)}}
		var worst *result
		for ; next < len(results) && results[next].Element == d.element; next++ {
			r := &results[next]
			d.include(r)
			u, strain := urgencyOf(r), plannedValue(r).Value*float64(safeSide(r.Unknown))
			if worst == nil || !d.atLeastAsBad(u, strain) {
				worst, d.urgency, d.strain = r, u, strain
			}
		}
		d.describe(worst)
		all = append(all, d)
	}
	return all
}

func (d *digest) describe(r *result) {
	d.verdict, d.method, d.answer = verdictOf(r), r.Method(), answerOf(r)
	d.verdict.noted = len(d.notes) > 0
	today := &r.Current
	if !today.Exists() && r.Unknown != planner.ForTraffic && r.Plan.Description.Growth == 0 {
		today = &r.Plan
	}
	d.traffic, d.load = known(today.Value(keys.Traffic)), known(r.Current.Get(guarantees.Load))
	d.headroom, d.yearsLeft = r.Headroom, r.YearsLeft
	d.describeOutlook(r)
	if r.Failure != nil {
		d.failure, d.failureLoad = r.Failure.Name, known(r.Failure.Get(guarantees.Load))
	}
	d.point, d.headline, d.calibration = pointInWords(r), headline(r), calibratedRange(r)
	d.reason, d.binding = r.Reason, bindingInWords(r)
}

func (d *digest) describeOutlook(r *result) {
	question := asked(r)
	if changes(question) {
		d.horizon = question.Horizon
	}
	d.asOf, d.dated, d.runsOut = r.AsOf, !question.AsOf.IsZero(), r.RunsOut()
	d.course = r.Course()
	d.fitted = r.Forecast != nil && r.Forecast.Spread > 0
	d.schedule, d.highSchedule = r.Schedule, highSchedule(r)
	d.due = r.Due() || orderIsDue(r) || len(stepsOf(r.Schedule)) > 0
	d.leadDays = int(math.Round(365.25 * question.Budget.LeadTime))
	today := &r.Current.Description
	d.replaces = r.Current.Exists() && hasPorts(today) && today.InPlace.Count == 0 && len(stepsOf(r.Schedule)) > 0
	if orderIsDue(r) {
		d.order = r.Order
	}
}

func (d *digest) hasDates() bool { return !d.runsOut.Date.IsZero() || d.schedule != nil }

func (d *digest) isSweep() bool { return d.element.Fault == "" && len(d.element.Sweeps) > 0 }

// span says what a sweep came to: "48 points: 18 short, 30 ok; capacity from 100 Mbit/s to 1.4 Gbit/s".
func (d *digest) span() string {
	text := plural(d.element.Points(), "point") + ": " + d.counts.String()
	if d.least > d.most || d.unknown == "" {
		return text
	}
	show := func(value float64) string {
		if d.unit != units.Count {
			value = units.Round(value, 3, safeSide(d.unknown))
		}
		return units.Format(value, d.unit)
	}
	text += "; " + unknownFields[d.unknown].Label
	if show(d.least) == show(d.most) {
		return text + " " + show(d.most)
	}
	return text + " from " + show(d.least) + " to " + show(d.most)
}
