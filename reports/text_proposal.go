package reports

import (
	"github.com/dimension/dimension/reports/internal/page"
	"github.com/dimension/dimension/reports/internal/pages"
	"github.com/dimension/dimension/reports/internal/summary"
)

// proposals tell what the search found. The lines to paste are never folded.
func (t *textReport) proposals() {
	for _, p := range t.study.Proposals() {
		lines := summary.ProposalLines(p, t.study.Currency())
		t.line(0, lines[0].Text)
		if len(p.Steps) > 0 {
			t.blank()
			t.table(2, pages.StepsTable(p, t.study.Currency(), false))
			t.blank()
		}
		for _, line := range lines[1:] {
			if line.Tone != page.Neutral {
				line.Text = "note: " + line.Text
			}
			t.line(2, line.Text)
		}
		if len(p.Steps) > 0 {
			t.line(2, "to keep the changes, add these lines to the end of the scenario:")
			t.blank()
		}
		for _, line := range summary.ProposalTOML(p) {
			t.WriteString(line + "\n")
		}
		t.blank()
	}
}
