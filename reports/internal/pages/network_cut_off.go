package pages

import (
	"strings"

	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
	"github.com/dimension/dimension/reports/internal/summary"
	"github.com/dimension/dimension/reports/internal/words"
)

// addUnrouted lists the demands that have no path with nothing failed, on each date that has some.
func addUnrouted(p *page.Page, periods []planner.NetworkPeriod) {
	var t *page.Table
	count := 0
	for _, period := range periods {
		for _, pair := range period.Unrouted {
			if count++; t == nil {
				t = p.Section("Demands with no path").Table(page.Words("when"), page.Words("from"), page.Words("to"), rateColumn("traffic"))
				t.Note("These have none even with nothing failed. They load no link, so the links' figures are without them.")
			}
			if count <= mostFailuresListed {
				t.Add(page.Text(summary.When(period)), page.Text(pair.From), page.Text(pair.To), rateCell(pair.Traffic).Toned(page.Bad))
			}
		}
	}
	if t != nil {
		listedOf(t, count, "earliest and largest")
	}
}

func addCutOff(p *page.Page, unserved []planner.FailureReview) {
	const mostListed = 20 // the table of failures has more
	if len(unserved) == 0 {
		return
	}
	t := p.Section("Demands cut off").Table(page.Words("failure"), page.Words("kind"),
		rateColumn("traffic cut off"), mixed("demands"), page.Words("the largest"))
	for _, f := range unserved[:min(len(unserved), mostListed)] {
		var largest []string
		for _, pair := range f.Largest {
			largest = append(largest, pair.Name()+" ("+words.Rate(pair.Traffic)+")")
		}
		t.Add(page.Text(f.Name), kindCell(f.Kind), rateCell(f.Unserved).Toned(page.Bad), page.Count(f.CutOff),
			page.Text(strings.Join(largest, ", ")))
	}
	listedOf(t, len(unserved), "worst")
	t.Note("More capacity cannot restore this traffic; add a path. It changes no link's verdict.")
}
