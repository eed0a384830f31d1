package reports

import (
	"context"
	"slices"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
	"github.com/dimension/dimension/reports/internal/pages"
	"github.com/dimension/dimension/reports/internal/summary"
)

// networks tells of each as a whole. What a failure cuts off comes first, since no link's verdict shows it.
func (t *textReport) networks(ctx context.Context) error {
	for _, n := range t.study.Networks {
		review, err := n.Review(ctx)
		if err != nil {
			return err
		}
		t.line(0, "network "+n.Name+phrase.If(t.files, " ("+n.Scenario+")")+": "+summary.NetworkSize(n, review))
		periods := n.Periods()
		late, count := n.PastMaxDelay(mostDetailed)
		for _, text := range slices.Concat(summary.UnroutedLines(periods, mostDetailed), summary.CutOffLines(review, periods, mostDetailed),
			summary.LaterCutOffLines(periods, mostDetailed), summary.DelayLines(n.MaxDelay, late, count), summary.NetworkLines(review)) {
			t.line(2, text)
		}
		for _, note := range review.Notes {
			t.line(2, "note: "+note)
		}
		if len(review.Points) > 0 && len(review.Points) <= mostLines {
			var points page.Table
			pages.FillPoints(&points, n, review.Points)
			t.blank()
			t.table(2, &points)
		}
		t.blank()
	}
	return nil
}

// withoutQuietLinks ends a list, most urgent first, before the routed links that need nothing. It keeps a few lines,
// and hides none where that would save only one.
func withoutQuietLinks(list summary.Rows) summary.Rows {
	isQuiet := func(row *summary.Row) bool {
		isOK := row.Verdict.Status == planner.OK && row.Verdict.Today == planner.OK
		return row.Element.Route != nil && row.Load.Known && isOK && !row.Due
	}
	end := len(list)
	for end > mostDetailed && isQuiet(list[end-1]) {
		end--
	}
	if end >= len(list)-1 {
		return list
	}
	return list[:end]
}
