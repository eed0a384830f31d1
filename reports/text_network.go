package reports

import (
	"context"
	"slices"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
)

// networks tells of each as a whole. What a failure cuts off comes first, since no link's verdict shows it.
func (t *textReport) networks(ctx context.Context) error {
	for _, n := range t.study.Networks {
		review, err := n.Review(ctx)
		if err != nil {
			return err
		}
		t.line(0, "network "+n.Name+phrase.If(t.files, " ("+n.Scenario+")")+": "+networkSize(n, review))
		for _, text := range slices.Concat(cutOffLines(review, mostDetailed), networkLines(review)) {
			t.line(2, text)
		}
		for _, note := range review.Notes {
			t.line(2, "note: "+note)
		}
		if len(review.Points) > 0 && len(review.Points) <= mostLines {
			var points page.Table
			fillPoints(&points, n, review.Points)
			t.blank()
			t.table(2, &points)
		}
		t.blank()
	}
	return nil
}

// withoutQuietLinks ends a list, most urgent first, before the routed links that need nothing. It keeps a few lines,
// and hides none where that would save only one.
func withoutQuietLinks(list digestList) digestList {
	isQuiet := func(d *digest) bool {
		isOK := d.verdict.status == planner.OK && d.verdict.today == planner.OK
		return d.element.Route != nil && d.load.Known && isOK && !d.due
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
