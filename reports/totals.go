package reports

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/distinct"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
)

// A digestList gathers the digests of a run, in the study's order.
type digestList []*digest

// add appends a batch, whose first digest may be of the same sweep as the list's last.
func (l *digestList) add(batch []*digest) {
	last := len(*l) - 1
	if last >= 0 && batch[0].isSweep() && (*l)[last].element == batch[0].element {
		worst, later := (*l)[last], batch[0]
		both := worst.with(&later.spread)
		if !worst.atLeastAsBad(later.urgency, later.strain) {
			worst = later
		}
		worst.spread, worst.verdict.noted = both, len(both.notes) > 0
		(*l)[last], batch = worst, batch[1:]
	}
	*l = append(*l, batch...)
}

func (l digestList) byUrgency() digestList {
	return slices.SortedStableFunc(slices.Values(l), func(a, b *digest) int { return a.urgency.compare(b.urgency) })
}

func (l digestList) where(test func(*digest) bool) (some digestList) {
	for _, d := range l {
		if test(d) {
			some = append(some, d)
		}
	}
	return some
}

func (l digestList) any(test func(*digest) bool) bool { return slices.ContainsFunc(l, test) }

// An estate is the elements of one scenario file. Files are alternatives, so nothing is totalled across them.
type estate struct {
	scenario string // empty if the study has one file
	digestList
}

// estates splits the list by file, keeping its order within each.
func (l digestList) estates(study *planner.Study) (all []estate) {
	var scenarios []string
	for _, e := range study.Elements {
		scenarios = distinct.Append(scenarios, e.Scenario)
	}
	if len(scenarios) == 1 {
		return []estate{{"", l}}
	}
	for _, scenario := range scenarios {
		all = append(all, estate{scenario, l.where(func(d *digest) bool { return d.element.Scenario == scenario })})
	}
	return all
}

// labelled puts the file's name before a text about the estate, if there are several files.
func (e estate) labelled(text string) string {
	return phrase.If(e.scenario != "" && text != "", e.scenario+": ") + text
}

// sentence is labelled for a page. A file's name keeps its case.
func (e estate) sentence(text string) string {
	if e.scenario == "" || text == "" {
		return sentence(text)
	}
	return e.labelled(text) + "."
}

// verdicts counts elements; a sweep counts as its worst point.
func (l digestList) verdicts() *verdictCounts {
	var counts verdictCounts
	for _, d := range l {
		counts.count(d.verdict)
	}
	return &counts
}

// noun is what the elements are: "30 links".
func (l digestList) noun() string {
	count := map[planner.Kind]float64{}
	for _, d := range l {
		count[d.element.Description.Kind]++
	}
	var parts []string
	for _, kind := range slices.Sorted(maps.Keys(count)) {
		parts = append(parts, plural(count[kind], kind.String()))
	}
	return strings.Join(parts, " and ")
}

// withoutSweeps leaves what can be totalled: the points of a sweep are alternatives too.
func (l digestList) withoutSweeps() digestList {
	return l.where(func(d *digest) bool { return !d.isSweep() })
}

// verification says what simulation made of the formulas. It is empty if none was checked.
func (l digestList) verification() string {
	const mostNamed = 5
	var all checkCounts
	var names []string
	for _, d := range l {
		all.add(d.checks)
		if d.checks.disputed > 0 && len(names) < mostNamed {
			names = append(names, d.element.Name)
		}
	}
	checked := plural(float64(all.agreed+all.rough+all.disputed), "result") + " checked"
	switch {
	case all.disputed > 0:
		return "simulation DISAGREES with the formulas in " + grouped(all.disputed) + " of " + checked +
			"; see the notes on " + units.List(names, "and")
	case all.rough > 0:
		return "simulation contradicts no formula, but in " + grouped(all.rough) + " of " + checked +
			" some figures are too rough to tell"
	}
	return phrase.If(all.agreed > 0, "simulation agrees with the formulas in the "+checked)
}

// counterDoubts count the cells whose own counters speak against their results, so that no limit on rows hides them.
func (l digestList) counterDoubts() (lines []string) {
	add := func(test func(verdict) bool, format string) {
		if some := l.where(func(d *digest) bool { return test(d.verdict) }); len(some) > 0 {
			lines = append(lines, fmt.Sprintf(format, some.noun())+": "+some.names())
		}
	}
	add(verdict.disputed, "the counters show users below target in %s that the model passes")
	add(func(v verdict) bool { return v.counters.FarFromModel }, "the model is far from the counters of %s")
	return lines
}
