package reports

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
)

// What fits on a terminal.
const (
	mostDetailed = 3  // results with a table of figures
	mostLines    = 15 // elements, or points of a sweep
)

type textReport struct {
	out     io.Writer
	study   *planner.Study
	files   bool
	digests digestList
	results map[*planner.Element][]*result // if they are few
	text    bytes.Buffer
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
		t.digests.add(batch)
		for _, r := range few {
			t.results[r.Element] = append(t.results[r.Element], r)
		}
		return nil
	}
}

// printable keeps control characters in users' names from reaching the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}

func (t *textReport) line(indent int, text string) {
	if text != "" {
		fmt.Fprintf(&t.text, "%*s%s\n", indent, "", printable(text))
	}
}

func (t *textReport) Finish(context.Context) error {
	all := t.digests.byUrgency()
	if len(all) > 1 {
		t.line(0, t.study.Title+": "+all.noun()+"; "+all.verdicts().String())
		t.line(0, all.upgrades())
		t.line(0, all.verification())
		t.text.WriteByte('\n')
	}
	shown := all
	if len(all) > mostLines {
		shown = all[:10]
	}
	width := 0
	for _, d := range shown {
		width = max(width, len(d.status.String())+2)
	}
	for i, d := range shown {
		if i > 0 && len(all) <= mostDetailed {
			t.text.WriteByte('\n')
		}
		t.element(d, width, len(all) <= mostDetailed)
	}
	if rest := all[len(shown):]; len(rest) > 0 {
		t.line(0, "and "+grouped(int64(len(rest)))+" more, none more urgent: "+rest.verdicts().String())
		if noted := len(slices.DeleteFunc(rest, func(d *digest) bool { return d.noted == 0 })); noted > 0 {
			t.line(0, "read the notes on "+grouped(int64(noted))+" of those in the report")
		}
	}
	_, err := t.out.Write(t.text.Bytes())
	return err
}

func (t *textReport) element(d *digest, indent int, detailed bool) {
	name, results := d.element.Name, t.results[d.element]
	if t.files {
		name += " (" + d.element.Scenario + ")"
	}
	name = fmt.Sprintf("%-*s%s", indent, d.status, name)
	if d.isSweep() {
		t.line(0, name+" has "+d.span())
		if len(results) == 0 || !detailed {
			t.line(indent, "at worst, with "+d.point+", it "+d.headline)
		}
		t.table(indent, func(row func(...string)) {
			for i := 0; detailed && i < len(results); i++ {
				row(pointInWords(results[i]), results[i].Status.String(), headline(results[i]))
			}
		})
		t.line(indent, digestList{d}.verification())
		if d.noted > 0 {
			t.line(indent, "read the notes on "+plural(float64(d.noted), "point")+" in the report")
		}
		return
	}
	t.line(0, name+" "+d.headline)
	if t.results == nil && d.status != planner.Infeasible && d.status != planner.Failed {
		t.line(indent, d.outlook)
	} else {
		t.line(indent, d.reason)
		t.line(indent, d.outlook)
	}
	for _, r := range results {
		for _, remark := range remarks(r) {
			t.line(indent, remark)
		}
	}
	for _, note := range d.notes {
		t.line(indent, "note: "+note)
	}
	for _, r := range results {
		if detailed && r.Subject().Exists() {
			t.figures(indent, r)
			t.checks(indent, r)
		}
	}
}

func (t *textReport) table(indent int, fill func(row func(cells ...string))) {
	var aligned bytes.Buffer
	w := tabwriter.NewWriter(&aligned, 0, 0, 3, ' ', tabwriter.DiscardEmptyColumns)
	fill(func(cells ...string) {
		for _, cell := range cells {
			fmt.Fprint(w, printable(cell), "\v")
		}
		fmt.Fprintln(w)
	})
	w.Flush()
	for line := range strings.Lines(aligned.String()) {
		t.line(indent, strings.TrimRight(line, " \n"))
	}
}

func shown(o planner.Optional, unit units.Dimension, digits int) string {
	if !o.Known {
		return ""
	}
	for unit == units.Share && o.Value < 1 && units.Round(o.Value, digits, units.Nearest) == 1 && digits < 12 { // 99.99% is not 100%
		digits++
	}
	return units.FormatDigits(o.Value, unit, digits)
}

func (t *textReport) figures(indent int, r *result) {
	t.text.WriteByte('\n')
	t.table(indent, func(row func(...string)) {
		row("", phrase.If(r.Current.Exists(), "today"), phrase.If(r.Plan.Exists(), "plan"), phrase.If(r.Unknown != "", "target"), "")
		add := func(class, prefix string) {
			for _, f := range figuresOf(r, class) {
				if digits := 3; f.essential {
					if f.solved {
						digits = 10
					}
					row(prefix+f.label, shown(f.today, f.unit, min(digits, 4)), shown(f.plan, f.unit, digits), shown(f.target, f.unit, 6), f.remark())
				}
			}
		}
		add("", "")
		for _, class := range r.Subject().System.Classes {
			add(class.Name, class.Name+" ")
		}
	})
}

func agreement(c *planner.Check) string {
	switch {
	case !c.Formula.Known:
		return ""
	case c.Disagrees:
		return "DISAGREES"
	case c.Imprecise:
		return "too rough to tell"
	}
	return "agrees"
}

func (t *textReport) checks(indent int, r *result) {
	if len(r.Checks) == 0 {
		return
	}
	t.text.WriteByte('\n')
	t.table(indent, func(row func(...string)) {
		row(plural(float64(r.Subject().Run.Flows), "flow"), "formula", "simulated", "95% interval", "")
		for i := range r.Checks {
			c := &r.Checks[i]
			unit := units.Dimension(c.Metric.Unit())
			show := func(value float64) string { return units.FormatDigits(value, unit, 4) }
			row(c.Goal.String(), shown(c.Formula, unit, 4), show(c.Value), show(c.Low)+" to "+show(c.High), agreement(c))
		}
	})
}
