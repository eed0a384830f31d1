package summary

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/distinct"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/words"
)

// Rows gathers the rows of a run, in the study's order.
type Rows []*Row

// Add appends a batch, whose first row may be of the same sweep as the list's last.
func (l *Rows) Add(batch []*Row) {
	last := len(*l) - 1
	if last >= 0 && batch[0].IsSweep() && (*l)[last].Element == batch[0].Element {
		worst, later := (*l)[last], batch[0]
		both := worst.with(&later.pointTotals)
		if !worst.atLeastAsBad(later.urgency, later.SignedPlan) {
			worst = later
		}
		worst.pointTotals, worst.Verdict.Noted = both, len(both.Notes) > 0
		(*l)[last], batch = worst, batch[1:]
	}
	*l = append(*l, batch...)
}

func (l Rows) ByUrgency() Rows {
	return slices.SortedStableFunc(slices.Values(l), func(a, b *Row) int { return a.urgency.Compare(b.urgency) })
}

func (l Rows) Where(test func(*Row) bool) (some Rows) {
	for _, row := range l {
		if test(row) {
			some = append(some, row)
		}
	}
	return some
}

func (l Rows) Any(test func(*Row) bool) bool { return slices.ContainsFunc(l, test) }

// An Scenario is the elements of one scenario file. Files are alternatives, so nothing is totalled across them.
type Scenario struct {
	File string // empty if the study has one file
	Rows
}

// ByScenario splits the list by file, keeping its order within each.
func (l Rows) ByScenario(study *planner.Study) (all []Scenario) {
	var scenarios []string
	for _, e := range study.Elements {
		scenarios = distinct.Append(scenarios, e.Scenario)
	}
	if len(scenarios) == 1 {
		return []Scenario{{"", l}}
	}
	for _, scenario := range scenarios {
		all = append(all, Scenario{scenario, l.Where(func(row *Row) bool { return row.Element.Scenario == scenario })})
	}
	return all
}

// Labelled puts the file's name before a text about the scenario, if there are several files.
func (e Scenario) Labelled(text string) string {
	return phrase.If(e.File != "" && text != "", e.File+": ") + text
}

// Sentence is labelled for a page. A file's name keeps its case.
func (e Scenario) Sentence(text string) string {
	if e.File == "" || text == "" {
		return words.Sentence(text)
	}
	return e.Labelled(text) + "."
}

// Verdicts counts elements; a sweep counts as its worst point.
func (l Rows) Verdicts() *VerdictCounts {
	var counts VerdictCounts
	for _, row := range l {
		counts.Count(row.Verdict)
	}
	return &counts
}

// Noun is what the elements are: "30 links".
func (l Rows) Noun() string {
	count := map[planner.Kind]float64{}
	for _, row := range l {
		count[row.Element.Description.Kind]++
	}
	var parts []string
	for _, kind := range slices.Sorted(maps.Keys(count)) {
		parts = append(parts, words.Plural(count[kind], kind.String()))
	}
	return strings.Join(parts, " and ")
}

// withoutSweeps leaves what can be totalled: the points of a sweep are alternatives too.
func (l Rows) withoutSweeps() Rows {
	return l.Where(func(row *Row) bool { return !row.IsSweep() })
}

// Verification says what simulation made of the formulas. It is empty if none was checked.
func (l Rows) Verification() string {
	const mostNamed = 5
	var all checkCounts
	var names []string
	for _, row := range l {
		all.add(row.checks)
		if row.checks.disputed > 0 && len(names) < mostNamed {
			names = append(names, row.Element.Name)
		}
	}
	checked := words.Plural(float64(all.agreed+all.rough+all.disputed), "result") + " checked"
	switch {
	case all.disputed > 0:
		return "simulation DISAGREES with the formulas in " + words.Grouped(all.disputed) + " of " + checked +
			"; see the notes on " + units.List(names, "and")
	case all.rough > 0:
		return "simulation contradicts no formula, but in " + words.Grouped(all.rough) + " of " + checked +
			" some figures are too rough to tell"
	}
	return phrase.If(all.agreed > 0, "simulation agrees with the formulas in the "+checked)
}

// CounterDoubts count the cells whose own counters speak against their results, so that no limit on rows hides them.
func (l Rows) CounterDoubts() (lines []string) {
	add := func(test func(Verdict) bool, format string) {
		if some := l.Where(func(row *Row) bool { return test(row.Verdict) }); len(some) > 0 {
			lines = append(lines, fmt.Sprintf(format, some.Noun())+": "+some.names())
		}
	}
	add(Verdict.MeasuredShort, "the counters show users below target in %s that the model passes")
	add(func(v Verdict) bool { return v.counters.FarFromModel }, "the model is far from the counters of %s")
	return lines
}
