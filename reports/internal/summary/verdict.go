package summary

import (
	"math"
	"slices"
	"strings"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
	"github.com/dimension/dimension/reports/internal/words"
)

// A statusSpec says how a status is shown.
type statusSpec struct {
	rank    int // the lower, the sooner a reader wants it
	Tone    page.Tone
	Meaning string
}

var StatusSpecs = [...]statusSpec{
	planner.Overloaded: {0, page.Bad, "traffic exceeds capacity"},
	planner.Infeasible: {1, page.Impossible, "no plan meets the targets"},
	planner.Short:      {2, page.Warning, "misses a target today"},
	planner.Failed:     {3, page.Faulty, "its input is at fault"},
	planner.OK:         {4, page.Good, "meets its targets today"},
	planner.Unbounded:  {5, page.Ample, "every plan meets them"},
}

var WorstFirst = func() (all [len(StatusSpecs)]planner.Status) {
	for status, spec := range StatusSpecs {
		all[spec.rank] = planner.Status(status)
	}
	return all
}()

// NoteMark follows the verdict of a result that has notes.
const (
	NoteMark        = "*"
	NoteMarkMeaning = "has a note to read before you rely on its figures"
)

// A Verdict is all that is said wherever a result's status is.
type Verdict struct {
	Status planner.Status
	Today  planner.Status // the status, if nothing is installed
	Noted  bool

	// An element that is ok may never have been judged: it has no capacity, or a change builds it later.
	Unjudged, Unbuilt bool

	counters planner.CounterVerdict
}

func VerdictOf(r *planner.Result) Verdict {
	v := Verdict{Status: r.Status, Today: r.Status, Noted: len(r.Notes) > 0, counters: r.Counters}
	if r.Current.Exists() {
		v.Today = r.Today
	} else if r.Status == planner.OK {
		v.Unjudged, v.Unbuilt = r.Unjudged(), r.Unbuilt()
	}
	return v
}

// worse is the one of its two statuses that needs action more.
func (v Verdict) worse() planner.Status {
	if v.Today != planner.OK && StatusSpecs[v.Today].rank < StatusSpecs[v.Status].rank {
		return v.Today
	}
	return v.Status
}

// MeasuredShort reports a cell that passes today on its model, and fails by its own counters.
func (v Verdict) MeasuredShort() bool {
	return v.counters.MissTarget && (v.Today == planner.OK || v.Today == planner.Unbounded)
}

func (v Verdict) Tone() page.Tone {
	tone := StatusSpecs[v.worse()].Tone
	if v.Unjudged || v.Unbuilt {
		return page.Neutral
	}
	if v.MeasuredShort() && tone == page.Good {
		return page.Warning
	}
	if v.Noted && (tone == page.Good || tone == page.Ample) {
		return page.Doubtful
	}
	return tone
}

// The verdicts that stand in place of ok, and what they mean.
const (
	NotJudged, NotJudgedMeaning = "not judged", "no capacity is given, so it may be short"
	NotBuilt, NotBuiltMeaning   = "not built", "a change puts it into service later"
)

// Name is the status, unless nothing was judged.
func (v Verdict) Name() string {
	switch {
	case v.Unjudged:
		return NotJudged
	case v.Unbuilt:
		return NotBuilt
	}
	return v.Status.String()
}

// Word is the name with its mark: "ok" or "ok*".
func (v Verdict) Word() string { return v.Name() + phrase.If(v.Noted, NoteMark) }

// String adds today's verdict where that differs: "unbounded, overloaded today".
func (v Verdict) String() string {
	text := v.Word()
	if v.Today != v.Status {
		text += ", " + v.Today.String() + " today"
	}
	return text + phrase.If(v.MeasuredShort(), ", measured short")
}

func (v Verdict) Cell() page.Cell { return page.Text(v.String()).Toned(v.Tone()) }

// VerdictCounts counts results by their status.
type VerdictCounts struct {
	Status [len(StatusSpecs)]int64
	Hidden [len(StatusSpecs)]int64 // by today's verdict, those that fail today and have another status
	Noted  int64

	Unjudged, Unbuilt int64 // which Status leaves out
}

func (c *VerdictCounts) Count(v Verdict) {
	switch {
	case v.Unjudged:
		c.Unjudged++
	case v.Unbuilt:
		c.Unbuilt++
	default:
		c.Status[v.Status]++
	}
	if v.Today != v.Status && v.Today != planner.OK {
		c.Hidden[v.Today]++
	}
	if v.Noted {
		c.Noted++
	}
}

func (c *VerdictCounts) add(other *VerdictCounts) {
	for status := range c.Status {
		c.Status[status] += other.Status[status]
		c.Hidden[status] += other.Hidden[status]
	}
	c.Noted, c.Unjudged, c.Unbuilt = c.Noted+other.Noted, c.Unjudged+other.Unjudged, c.Unbuilt+other.Unbuilt
}

// String is as "2 infeasible, 5 ok (1 of them overloaded today, 3 with notes)".
func (c *VerdictCounts) String() string {
	var parts, asides []string
	for _, status := range WorstFirst {
		if n := c.Status[status]; n > 0 {
			parts = append(parts, words.Grouped(n)+" "+status.String())
		}
		if n := c.Hidden[status]; n > 0 {
			asides = append(asides, words.Grouped(n)+phrase.If(c.Status[status] > 0, " more")+" "+status.String()+" today")
		}
	}
	if c.Unjudged > 0 {
		parts = append(parts, words.Grouped(c.Unjudged)+" "+NotJudged)
	}
	if c.Unbuilt > 0 {
		parts = append(parts, words.Grouped(c.Unbuilt)+" "+NotBuilt)
	}
	if c.Noted > 0 {
		asides = append(asides, words.Grouped(c.Noted)+" with notes")
	}
	return strings.Join(parts, ", ") + phrase.If(len(asides) > 0, " ("+strings.Join(asides, ", ")+")")
}

// An Urgency sorts results, the most urgent first.
type Urgency [4]float64

func UrgencyOf(r *planner.Result) Urgency {
	orNever := func(o planner.Optional) float64 {
		if o.Known {
			return o.Value
		}
		return math.Inf(1)
	}
	load, _ := r.Current.Get(guarantees.Load)
	v := VerdictOf(r)
	rank := float64(StatusSpecs[v.worse()].rank)
	if v.Unjudged {
		rank -= 0.5 // before those that are known to be ok
	}
	if v.MeasuredShort() {
		rank = min(rank, float64(StatusSpecs[planner.Short].rank)+0.5) // after those that the model finds short
	}
	return Urgency{rank, orNever(r.YearsLeft), orNever(r.Headroom), -load}
}

func (u Urgency) Compare(other Urgency) int { return slices.Compare(u[:], other[:]) }

// On is the verdict with a later day's traffic. What it says of the plan holds on any day.
func (v Verdict) On(equipment planner.Status) Verdict {
	v.Today, v.Unbuilt = equipment, false
	if v.Status != planner.Infeasible && v.Status != planner.Unbounded {
		v.Status = equipment
	}
	return v
}
