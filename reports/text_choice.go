package reports

import (
	"github.com/dimension/dimension/reports/internal/pages"
	"github.com/dimension/dimension/reports/internal/summary"
)

// choice opens the summary with the answer to the question that the changes ask.
func (t *textReport) choice() {
	c, before := summary.ChoiceOf(t.study), t.Len()
	if outage := c.Outage(); outage.Text != "" {
		t.line(0, outage.Text)
		t.line(2, summary.StaysOut)
	}
	if c.HasAlternatives() {
		for i, line := range c.Advice() {
			t.line(2*min(i, 1), line.Text)
		}
		t.blank()
		t.table(2, pages.ChoiceTable(c, false))
		t.blank()
		t.proposals()
		before = t.Len()
	}
	if effect, shifts := c.Effect(); effect != "" {
		t.line(0, effect)
		for _, line := range summary.ShiftLines(shifts, worstLines/2, c.Currency) {
			t.line(2, line)
		}
	}
	for _, wait := range c.Waits(mostDetailed) {
		t.line(0, wait)
	}
	t.line(0, summary.LeftOut(t.study))
	if t.Len() > before {
		t.blank()
	}
}

// since tells what has moved since an earlier run.
func (t *textReport) since() {
	if t.movements.Earlier == nil {
		return
	}
	t.line(0, t.movements.Title()+":")
	for _, line := range t.movements.Lines() {
		t.line(2, line.Text)
	}
	t.blank()
}
