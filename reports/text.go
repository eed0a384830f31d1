package reports

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
	"github.com/dimension/dimension/reports/internal/pages"
	"github.com/dimension/dimension/reports/internal/summary"
	"github.com/dimension/dimension/reports/internal/words"
)

// What fits on a terminal.
const (
	mostDetailed = 3  // results with a table of figures
	mostLines    = 15 // elements, or points of a sweep
	worstLines   = 10 // elements, if there are more
)

type textReport struct {
	terminal
	out         io.Writer
	study       *planner.Study
	files       bool
	rows        summary.Rows
	compactor   summary.Compactor
	movements   summary.Movements
	subscribers map[string]summary.Subscribers         // by scenario file
	results     map[*planner.Element][]*planner.Result // if they are few
	shared      map[string]bool                        // notes that are told once, at the end
}

// NewText writes a summary for a terminal: the answers, worst first.
func NewText(out io.Writer, study *planner.Study) Report {
	t := &textReport{out: out, study: study, files: (&summary.Outline{Study: study}).SeveralFiles()}
	t.subscribers = map[string]summary.Subscribers{}
	t.movements.Earlier = summary.EarlierOf(study)
	if len(study.Elements) <= mostLines {
		t.results = map[*planner.Element][]*planner.Result{}
	}
	return t
}

func (t *textReport) Stage(results []planner.Result) func() error {
	batch, keepMovements := summary.RowsOf(results), t.movements.Stage(results)
	var few []*planner.Result
	for i := 0; t.results != nil && i < len(results); i++ {
		if results[i].Element.Points() <= mostLines {
			few = append(few, summary.Kept(&results[i]))
		}
	}
	return func() error {
		for _, row := range batch {
			if row.Access != nil {
				total := t.subscribers[row.Element.Scenario]
				total.Include(row)
				t.subscribers[row.Element.Scenario] = total
			}
		}
		t.compactor.Compact(batch, mostLines)
		keepMovements()
		t.rows.Add(batch)
		for _, r := range few {
			t.results[r.Element] = append(t.results[r.Element], r)
		}
		return nil
	}
}

func (t *textReport) Finish(ctx context.Context) error {
	t.since()
	t.choice()
	if err := t.networks(ctx); err != nil {
		return err
	}
	all := t.rows.ByUrgency()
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
	for _, row := range shown {
		width = max(width, len(row.Verdict.Word())+2)
	}
	for i, row := range shown {
		if i > 0 && detailed {
			t.blank()
		}
		if row.IsSweep() {
			t.sweep(row, width, detailed)
		} else {
			t.element(row, width, detailed)
		}
	}
	if rest := all[len(shown):]; len(rest) > 0 {
		t.line(0, "and "+words.Grouped(int64(len(rest)))+" more, none more urgent: "+rest.Verdicts().String())
	}
	t.untoldNotes(all, len(shown))
	_, err := t.WriteTo(t.out)
	return err
}

func (t *textReport) totals(all summary.Rows) {
	for _, e := range all.ByScenario(t.study) {
		t.line(0, cmp.Or(e.File, t.study.Title)+": "+e.Noun()+"; "+e.Verdicts().String())
		indent, plan := len(phrase.If(t.files, "  ")), summary.NewBudget(t.study, e)
		if len(e.Rows) > 0 {
			t.line(indent, t.subscribers[e.Rows[0].Element.Scenario].String())
		}
		t.line(indent, plan.Upgrades())
		t.line(indent, plan.Pressing())
		t.line(indent, plan.Besides())
		if !plan.Priced.Any(func(row *summary.Row) bool { return !row.Dated }) {
			t.line(indent, plan.ByYear())
		}
		t.line(indent, plan.Uncredited())
		for _, doubt := range e.CounterDoubts() {
			t.line(indent, doubt)
		}
	}
	t.line(0, all.Verification())
	t.blank()
}

func (t *textReport) name(row *summary.Row) string {
	if network := summary.NetworkOf(t.study, row); network != "" {
		return row.Element.Name + " (" + network + phrase.If(t.files, ", "+row.Element.Scenario) + ")"
	}
	return row.Element.Name + phrase.If(t.files, " ("+row.Element.Scenario+")")
}

// opening writes an element's first line, and today's verdict if the plan's would hide it.
func (t *textReport) opening(row *summary.Row, indent int, text string) {
	t.line(0, fmt.Sprintf("%-*s%s %s", indent, row.Verdict.Word(), t.name(row), text))
	if v := row.Verdict; v.Today != v.Status && !row.IsSweep() {
		t.line(indent, "today it is "+v.Today.String())
	}
}

func (t *textReport) sweep(row *summary.Row, indent int, detailed bool) {
	t.opening(row, indent, "has "+row.Span())
	if results := t.results[row.Element]; detailed && len(results) > 0 {
		points := page.Table{Columns: make([]page.Column, 3)}
		for _, r := range results {
			points.Add(page.Text(summary.PointInWords(r)), summary.VerdictOf(r).Cell(), page.Text(summary.Headline(r)))
		}
		t.table(indent, &points)
	} else {
		t.line(indent, "at worst, with "+row.Point+", it "+row.Headline)
	}
	t.line(indent, summary.Rows{row}.Verification())
	t.ownNotes(indent, "note, at the first point with any: ", row)
}

func (t *textReport) element(row *summary.Row, indent int, detailed bool) {
	t.opening(row, indent, row.Headline)
	if status := row.Verdict.Status; t.results != nil || status == planner.Infeasible || status == planner.Failed {
		t.line(indent, row.Reason)
	}
	steps := 1
	if detailed {
		steps = worstLines
	}
	alone := phrase.If(row.Replaces && len(t.rows) == 1, summary.NoCreditForPorts) // otherwise the totals say it
	for _, text := range slices.Concat(row.AccessInWords(), row.Orders(steps), []string{alone, row.Outlook(), row.Calibration}) {
		t.line(indent, text)
	}
	results := t.results[row.Element]
	for _, r := range results {
		for _, remark := range summary.Extras(r) {
			t.line(indent, remark)
		}
	}
	if len(t.rows) == 1 { // otherwise the totals say it
		t.line(indent, summary.NewBudget(t.study, summary.Scenario{Rows: t.rows}).Besides())
	}
	t.ownNotes(indent, "note: ", row)
	for _, r := range results {
		if detailed && r.Subject().Exists() {
			t.blank()
			t.table(indent, pages.KeyFigures(r))
			if len(r.Checks) > 0 {
				t.blank()
				t.table(indent, pages.ChecksTable(r))
			}
		}
	}
}
