package reports

import (
	"math"
	"slices"
	"strings"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
)

// A statusSpec says how a status is shown.
type statusSpec struct {
	rank    int // the lower, the sooner a reader wants it
	tone    page.Tone
	meaning string
}

var statusSpecs = [...]statusSpec{
	planner.Overloaded: {0, page.Bad, "traffic exceeds capacity"},
	planner.Infeasible: {1, page.Impossible, "no plan meets the targets"},
	planner.Short:      {2, page.Warning, "misses a target today"},
	planner.Failed:     {3, page.Faulty, "its input is at fault"},
	planner.OK:         {4, page.Good, "meets its targets today"},
	planner.Unbounded:  {5, page.Ample, "every plan meets them"},
}

var worstFirst = func() (all [len(statusSpecs)]planner.Status) {
	for status, spec := range statusSpecs {
		all[spec.rank] = planner.Status(status)
	}
	return all
}()

// noteMark follows the verdict of a result that has notes.
const (
	noteMark        = "*"
	noteMarkMeaning = "has a note to read before you rely on its figures"
)

// A verdict is all that is said wherever a result's status is.
type verdict struct {
	status planner.Status
	today  planner.Status // the status, if nothing is installed
	noted  bool

	counters planner.CounterVerdict
}

func verdictOf(r *result) verdict {
	v := verdict{status: r.Status, today: r.Status, noted: len(r.Notes) > 0, counters: r.Counters}
	if r.Current.Exists() {
		v.today = r.Today
	}
	return v
}

// worse is the one of its two statuses that needs action more.
func (v verdict) worse() planner.Status {
	if v.today != planner.OK && statusSpecs[v.today].rank < statusSpecs[v.status].rank {
		return v.today
	}
	return v.status
}

// disputed reports a cell that passes today on its model, and fails by its own counters.
func (v verdict) disputed() bool {
	return v.counters.MissTarget && (v.today == planner.OK || v.today == planner.Unbounded)
}

func (v verdict) tone() page.Tone {
	tone := statusSpecs[v.worse()].tone
	if v.disputed() && tone == page.Good {
		return page.Warning
	}
	if v.noted && (tone == page.Good || tone == page.Ample) {
		return page.Doubtful
	}
	return tone
}

// word is the status with its mark: "ok" or "ok*".
func (v verdict) word() string { return v.status.String() + phrase.If(v.noted, noteMark) }

// String adds today's verdict where that differs: "unbounded, overloaded today".
func (v verdict) String() string {
	text := v.word()
	if v.today != v.status {
		text += ", " + v.today.String() + " today"
	}
	return text + phrase.If(v.disputed(), ", measured short")
}

func (v verdict) cell() page.Cell { return page.Text(v.String()).Toned(v.tone()) }

// verdictCounts counts results by their status.
type verdictCounts struct {
	status [len(statusSpecs)]int64
	hidden [len(statusSpecs)]int64 // by today's verdict, those that fail today and have another status
	noted  int64
}

func (c *verdictCounts) count(v verdict) {
	c.status[v.status]++
	if v.today != v.status && v.today != planner.OK {
		c.hidden[v.today]++
	}
	if v.noted {
		c.noted++
	}
}

func (c *verdictCounts) add(other *verdictCounts) {
	for status := range c.status {
		c.status[status] += other.status[status]
		c.hidden[status] += other.hidden[status]
	}
	c.noted += other.noted
}

// String is as "2 infeasible, 5 ok (1 of them overloaded today, 3 with notes)".
func (c *verdictCounts) String() string {
	var parts, asides []string
	for _, status := range worstFirst {
		if n := c.status[status]; n > 0 {
			parts = append(parts, grouped(n)+" "+status.String())
		}
		if n := c.hidden[status]; n > 0 {
			asides = append(asides, grouped(n)+phrase.If(c.status[status] > 0, " more")+" "+status.String()+" today")
		}
	}
	if c.noted > 0 {
		asides = append(asides, grouped(c.noted)+" with notes")
	}
	return strings.Join(parts, ", ") + phrase.If(len(asides) > 0, " ("+strings.Join(asides, ", ")+")")
}

// An urgency sorts results, the most urgent first.
type urgency [4]float64

func urgencyOf(r *result) urgency {
	orNever := func(o planner.Optional) float64 {
		if o.Known {
			return o.Value
		}
		return math.Inf(1)
	}
	load, _ := r.Current.Get(guarantees.Load)
	v := verdictOf(r)
	rank := float64(statusSpecs[v.worse()].rank)
	if v.disputed() {
		rank = min(rank, float64(statusSpecs[planner.Short].rank)+0.5) // after those that the model finds short
	}
	return urgency{rank, orNever(r.YearsLeft), orNever(r.Headroom), -load}
}

func (u urgency) compare(other urgency) int { return slices.Compare(u[:], other[:]) }
