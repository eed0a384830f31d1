package reports

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
)

// What fits on a terminal.
const (
	mostDetailed   = 3  // results with a table of figures
	mostLines      = 15 // elements, or points of a sweep
	worstLines     = 10 // elements, if there are more
	terminalDigits = 3
)

type textReport struct {
	terminal
	out     io.Writer
	study   *planner.Study
	files   bool
	digests digestList
	folder  folder
	results map[*planner.Element][]*result // if they are few
	shared  map[string]bool                // notes that are told once, at the end
}

// NewText writes a summary for a terminal: the answers, worst first.
func NewText(out io.Writer, study *planner.Study) Report {
	t := &textReport{out: out, study: study, files: (&outline{study: study}).severalFiles()}
	if len(study.Elements) <= mostLines {
		t.results = map[*planner.Element][]*result{}
	}
	return t
}

func (t *textReport) Stage(results []result) func() error {
	batch := digests(results)
	var few []*result
	for i := 0; t.results != nil && i < len(results); i++ {
		if results[i].Element.Points() <= mostLines {
			few = append(few, kept(&results[i]))
		}
	}
	return func() error {
		t.folder.fold(batch)
		t.digests.add(batch)
		for _, r := range few {
			t.results[r.Element] = append(t.results[r.Element], r)
		}
		return nil
	}
}

func (t *textReport) Finish(ctx context.Context) error {
	if err := t.networks(ctx); err != nil {
		return err
	}
	all := t.digests.byUrgency()
	if len(all) > 1 {
		t.totals(all)
	}
	shown, detailed := all, len(all) <= mostDetailed
	if len(all) > mostLines {
		shown = all[:worstLines]
	}
	shown = withoutQuietLinks(shown)
	if !detailed {
		t.shared = sharedNotes(all)
	}
	width := 0
	for _, d := range shown {
		width = max(width, len(d.verdict.word())+2)
	}
	for i, d := range shown {
		if i > 0 && detailed {
			t.blank()
		}
		if d.isSweep() {
			t.sweep(d, width, detailed)
		} else {
			t.element(d, width, detailed)
		}
	}
	if rest := all[len(shown):]; len(rest) > 0 {
		t.line(0, "and "+grouped(int64(len(rest)))+" more, none more urgent: "+rest.verdicts().String())
	}
	t.untoldNotes(all, len(shown))
	_, err := t.WriteTo(t.out)
	return err
}

func (t *textReport) totals(all digestList) {
	for _, e := range all.estates(t.study) {
		t.line(0, cmp.Or(e.scenario, t.study.Title)+": "+e.noun()+"; "+e.verdicts().String())
		indent, plan := len(phrase.If(t.files, "  ")), newBudget(e)
		t.line(indent, plan.upgrades())
		t.line(indent, plan.pressing())
		if !plan.priced.any(func(d *digest) bool { return !d.dated }) {
			t.line(indent, plan.byYear())
		}
		t.line(indent, plan.uncredited())
		for _, doubt := range e.counterDoubts() {
			t.line(indent, doubt)
		}
	}
	t.line(0, all.verification())
	t.blank()
}

func (t *textReport) name(d *digest) string {
	if network := networkOf(t.study, d); network != "" {
		return d.element.Name + " (" + network + phrase.If(t.files, ", "+d.element.Scenario) + ")"
	}
	return d.element.Name + phrase.If(t.files, " ("+d.element.Scenario+")")
}

// opening writes an element's first line, and today's verdict if the plan's would hide it.
func (t *textReport) opening(d *digest, indent int, text string) {
	t.line(0, fmt.Sprintf("%-*s%s %s", indent, d.verdict.word(), t.name(d), text))
	if v := d.verdict; v.today != v.status && !d.isSweep() {
		t.line(indent, "today it is "+v.today.String())
	}
}

func (t *textReport) sweep(d *digest, indent int, detailed bool) {
	t.opening(d, indent, "has "+d.span())
	if results := t.results[d.element]; detailed && len(results) > 0 {
		points := page.Table{Columns: make([]page.Column, 3)}
		for _, r := range results {
			points.Add(page.Text(pointInWords(r)), verdictOf(r).cell(), page.Text(headline(r)))
		}
		t.table(indent, &points)
	} else {
		t.line(indent, "at worst, with "+d.point+", it "+d.headline)
	}
	t.line(indent, digestList{d}.verification())
	t.ownNotes(indent, "note, at the first point with any: ", d)
}

func (t *textReport) element(d *digest, indent int, detailed bool) {
	t.opening(d, indent, d.headline)
	if status := d.verdict.status; t.results != nil || status == planner.Infeasible || status == planner.Failed {
		t.line(indent, d.reason)
	}
	steps := 1
	if detailed {
		steps = worstLines
	}
	alone := phrase.If(d.replaces && len(t.digests) == 1, noCreditForPorts) // otherwise the totals say it
	for _, text := range slices.Concat(d.orders(steps), []string{alone, d.outlook(), d.calibration}) {
		t.line(indent, text)
	}
	results := t.results[d.element]
	for _, r := range results {
		for _, remark := range remarks(r) {
			t.line(indent, remark)
		}
	}
	t.ownNotes(indent, "note: ", d)
	for _, r := range results {
		if detailed && r.Subject().Exists() {
			t.figures(indent, r)
			t.checks(indent, r)
		}
	}
}

func (t *textReport) figures(indent int, r *result) {
	states := statesOf(r)
	table := page.Table{Columns: figureColumns("", r, states)}
	add := func(class, prefix string) {
		for _, f := range figuresOf(r, states, class) {
			if f.essential {
				table.Add(f.row(prefix, terminalDigits)...)
			}
		}
	}
	add("", "")
	for _, class := range r.Subject().System.Classes {
		add(class.Name, class.Name+" ")
	}
	t.blank()
	t.table(indent, &table)
}

func (t *textReport) checks(indent int, r *result) {
	if len(r.Checks) == 0 {
		return
	}
	flows := page.Words(plural(float64(r.Subject().Run.Flows), "flow"))
	table := page.Table{Columns: []page.Column{flows, mixed("formula"), mixed("simulated"), mixed("95% interval"), {}}}
	for i := range r.Checks {
		c := &r.Checks[i]
		unit := units.Dimension(c.Metric.Unit())
		interval := page.Text(units.FormatDigits(c.Low, unit, 4) + " to " + units.FormatDigits(c.High, unit, 4))
		label := page.Text(c.Goal.String())
		table.Add(label, quantity(c.Formula, unit, 4), page.Quantity(c.Value, unit, 4), interval, agreement(c))
	}
	t.blank()
	t.table(indent, &table)
}
