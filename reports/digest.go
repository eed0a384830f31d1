package reports

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
)

// worstFirst is the order in which a reader wants the verdicts.
var worstFirst = []planner.Status{planner.Overloaded, planner.Infeasible, planner.Short, planner.Failed, planner.OK, planner.Unbounded}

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
	return urgency{float64(slices.Index(worstFirst, r.Status)), orNever(r.YearsLeft), orNever(r.Headroom), -load}
}

func (u urgency) compare(other urgency) int { return slices.Compare(u[:], other[:]) }

type verdictCounts [planner.Failed + 1]int64

func (c *verdictCounts) add(other *verdictCounts) {
	for status, count := range other {
		c[status] += count
	}
}

func (c *verdictCounts) String() string {
	var parts []string
	for _, status := range worstFirst {
		if c[status] > 0 {
			parts = append(parts, grouped(c[status])+" "+status.String())
		}
	}
	return strings.Join(parts, ", ")
}

// A digest is an element in one row: its result, or the worst of its sweep.
type digest struct {
	element     *planner.Element
	counts      verdictCounts
	least, most float64 // of the unknown's planned values
	noted       int64   // results with notes
	verified    int64   // results whose formulas were set beside a simulation
	disputed    int64   // those of them that disagree

	urgency urgency
	strain  float64 // breaks a tie between points of a sweep
	status  planner.Status
	method  guarantees.Method
	answer
	traffic, load, headroom, yearsLeft planner.Optional
	horizon                            float64
	order                              *planner.Order
	due                                bool

	point, headline, reason, binding, outlook string
	notes                                     []string
}

func (d *digest) worse(u urgency, strain float64) bool {
	return cmp.Or(d.urgency.compare(u), cmp.Compare(strain, d.strain)) <= 0
}

// digests reduces consecutive results to one digest for each element among them.
func digests(results []result) (all []*digest) {
	for start := 0; start < len(results); {
		d := &digest{element: results[start].Element, least: math.Inf(1), most: math.Inf(-1)}
		var worst *result
		for ; start < len(results) && results[start].Element == d.element; start++ {
			r := &results[start]
			d.counts[r.Status]++
			value := plannedValue(r)
			if value.Known {
				d.least, d.most = min(d.least, value.Value), max(d.most, value.Value)
			}
			if len(r.Notes) > 0 {
				d.noted++
			}
			if slices.ContainsFunc(r.Checks, func(c planner.Check) bool { return c.Formula.Known }) {
				d.verified++
			}
			if slices.ContainsFunc(r.Checks, func(c planner.Check) bool { return c.Disagrees }) {
				d.disputed++
			}
			if u, strain := urgencyOf(r), value.Value*float64(safeSide(r.Unknown)); worst == nil || !d.worse(u, strain) {
				worst, d.urgency, d.strain = r, u, strain
			}
		}
		d.describe(worst)
		all = append(all, d)
	}
	return all
}

func (d *digest) describe(r *result) {
	d.status, d.method, d.answer = r.Status, r.Method(), answerOf(r)
	today := &r.Current
	if !today.Exists() && r.Unknown != planner.ForTraffic && r.Plan.Description.Growth == 0 {
		today = &r.Plan
	}
	d.traffic, d.load = known(today.Value("traffic")), known(r.Current.Get(guarantees.Load))
	d.headroom, d.yearsLeft = r.Headroom, r.YearsLeft
	if asked := &r.Subject().Description; asked.Growth != 0 {
		d.horizon = asked.Horizon
	}
	if d.due = r.Due() || r.Order != nil && !r.Current.Exists(); d.due {
		d.order = r.Order
	}
	d.point, d.headline, d.reason, d.binding, d.outlook, d.notes = pointInWords(r), headline(r), r.Reason, bindingInWords(r), outlook(r), r.Notes
}

func (d *digest) isSweep() bool { return d.element.Fault == "" && len(d.element.Sweeps) > 0 }

// span says what a sweep came to: "48 points: 18 short, 30 ok; capacity from 100 Mbit/s to 1.4 Gbit/s".
func (d *digest) span() string {
	text := plural(d.element.Points(), "point") + ": " + d.counts.String()
	if d.least <= d.most && d.unknown != "" {
		show := func(value float64) string {
			if d.unit != units.Count {
				value = units.Round(value, 3, safeSide(d.unknown))
			}
			return units.Format(value, d.unit)
		}
		text += "; " + unknownFields[d.unknown].Label + " from " + show(d.least) + " to " + show(d.most)
	}
	return text
}

// A digestList gathers the digests of a run, in the study's order.
type digestList []*digest

func (l *digestList) add(batch []*digest) {
	if n := len(*l); n > 0 && (*l)[n-1].element == batch[0].element {
		kept, other := (*l)[n-1], batch[0]
		if !kept.worse(other.urgency, other.strain) {
			kept, other = other, kept
		}
		kept.counts.add(&other.counts)
		kept.least, kept.most, kept.noted = min(kept.least, other.least), max(kept.most, other.most), kept.noted+other.noted
		kept.verified, kept.disputed = kept.verified+other.verified, kept.disputed+other.disputed
		(*l)[n-1], batch = kept, batch[1:]
	}
	*l = append(*l, batch...)
}

func (l digestList) byUrgency() digestList {
	return slices.SortedStableFunc(slices.Values(l), func(a, b *digest) int { return a.urgency.compare(b.urgency) })
}

// verdicts counts elements; a sweep counts as its worst point.
func (l digestList) verdicts() *verdictCounts {
	var counts verdictCounts
	for _, d := range l {
		counts[d.status]++
	}
	return &counts
}

// noun is what the elements are: "30 links".
func (l digestList) noun() string {
	var count [2]float64
	for _, d := range l {
		count[d.element.Description.Kind]++
	}
	var parts []string
	for kind, n := range count {
		if n > 0 {
			parts = append(parts, plural(n, planner.Kind(kind).String()))
		}
	}
	return strings.Join(parts, " and ")
}

// upgrades says how many elements need one by the horizon, and at what cost. It is empty if nothing grows or is ordered.
func (l digestList) upgrades() string {
	var due, priced, cost float64
	ahead := false
	for _, d := range l {
		if ahead = ahead || d.yearsLeft.Known && d.horizon > 0; d.due && !d.isSweep() {
			if due++; d.order != nil {
				priced, cost = priced+1, cost+d.order.Cost
			}
		}
	}
	if !ahead && priced == 0 {
		return ""
	}
	text := plural(due, "upgrade") + " due"
	if ahead {
		text += " by the horizon"
	}
	if priced > 0 && priced < due {
		text += "; ports for " + grouped(int64(priced)) + " of them cost " + amount(cost)
	} else if priced > 0 {
		text += ", at a cost of " + amount(cost)
	}
	return text
}

// verification says what simulation made of the formulas. It is empty if none was checked.
func (l digestList) verification() string {
	var verified, disputed int64
	var names []string
	for _, d := range l {
		if verified, disputed = verified+d.verified, disputed+d.disputed; d.disputed > 0 && len(names) < 5 {
			names = append(names, d.element.Name)
		}
	}
	checked := plural(float64(verified), "result") + " checked"
	if disputed > 0 {
		return "simulation DISAGREES with the formulas in " + grouped(disputed) + " of " + checked + "; see the notes on " + units.List(names, "and")
	}
	return phrase.If(verified > 0, "simulation agrees with the formulas in the "+checked)
}
