package reports

import (
	"context"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
)

// pageLimits say how much of a large study a format has room for.
type pageLimits struct {
	allUpTo     int    // a study of up to so many elements gives each a page
	worst       int    // a larger one gives pages to so many, the most urgent
	rows        int    // of a table of elements
	fullResults string // where a reader finds what is left out
}

// A pageBuilder keeps what the pages need of the results as they come, and then builds the pages. A format that has
// pages calls stage from its Stage, and renders the document in its Finish.
type pageBuilder struct {
	*outline
	limits pageLimits

	digests     digestList
	urgent      []*result // those that may get a page
	points      map[*planner.Element][]sweepPoint
	sensitivity []sensitivityEntry

	pageOf    map[*planner.Element]*page.Page
	reference *page.Page
	pointers  map[string][]page.Note // from the overview to the budget and the networks, by scenario file

	// What document worked out, for a web page to add to.
	ranked  digestList
	budgets []*budget // one for each estate
}

func newPageBuilder(study *planner.Study, options planner.Options, limits pageLimits) *pageBuilder {
	return &pageBuilder{
		outline: newOutline(study, options), limits: limits,
		points: map[*planner.Element][]sweepPoint{}, pageOf: map[*planner.Element]*page.Page{},
		pointers: map[string][]page.Note{},
	}
}

// stage takes a batch of results on any goroutine. The steps that it returns must be called in the results' order.
func (b *pageBuilder) stage(results []result) (keep func()) {
	batch := digests(results)
	var urgent []*result
	var sensitivity []sensitivityEntry
	points := map[*planner.Element][]sweepPoint{}
	for i := range results {
		r := &results[i]
		switch {
		case len(r.Swept) == 1 || len(r.Swept) == 2:
			points[r.Element] = append(points[r.Element], sweepPointOf(r))
		case len(r.Swept) == 0 && r.Status != planner.Failed:
			urgent = append(urgent, r)
			if len(r.Sensitivity) > 0 {
				sensitivity = append(sensitivity, sensitivityEntry{r.Element, r.Unknown, r.Sensitivity})
			}
		}
	}
	urgent = b.mostUrgent(urgent)
	for i, r := range urgent {
		urgent[i] = kept(r)
	}
	return func() {
		b.digests.add(batch)
		b.urgent = b.mostUrgent(append(b.urgent, urgent...))
		b.sensitivity = append(b.sensitivity, sensitivity...)
		for e, some := range points {
			b.points[e] = append(b.points[e], some...)
		}
	}
}

func (b *pageBuilder) mostUrgent(results []*result) []*result {
	slices.SortStableFunc(results, func(x, y *result) int { return urgencyOf(x).compare(urgencyOf(y)) })
	return results[:min(len(results), max(b.limits.allUpTo, b.limits.worst))]
}

// document builds the pages, after the last result.
func (b *pageBuilder) document(ctx context.Context) (*page.Document, error) {
	ranked := b.digests.byUrgency()
	b.reference = b.referencePage()
	own, err := b.ownPages(ctx, ranked)
	if err != nil {
		return nil, err
	}
	networks, err := b.networkPages(ctx)
	if err != nil {
		return nil, err
	}
	var budgets []*budget
	for _, e := range ranked.estates(b.study) {
		budgets = append(budgets, newBudget(e))
	}
	b.ranked, b.budgets = ranked, budgets
	front := append(b.budgetPages(budgets), networks...)
	pages := slices.Concat([]*page.Page{b.summaryPage(ranked)}, front)
	if b.isReview() {
		pages = slices.Concat([]*page.Page{b.overviewPage(budgets)}, front, pages[:1])
	}
	if b.severalFiles() {
		pages = append(pages, b.comparisonPage())
	}
	pages = append(pages, own...)
	if slices.ContainsFunc(b.sensitivity, func(s sensitivityEntry) bool { return b.pageOf[s.element] == nil }) {
		pages = append(pages, b.sensitivityPage())
	}
	return &page.Document{Title: b.study.Title, Pages: append(pages, b.reference)}, ctx.Err()
}

// isReview reports a study of an estate: rows of a table, or several elements that grow.
func (b *pageBuilder) isReview() bool {
	inEstate := func(d *description) bool { return d.Complete() && (d.Brief || changes(d)) }
	return len(b.study.Elements) > 1 && len(b.swept) == 0 && b.some(inEstate)
}

// ownPages builds those of single elements and of sweeps, the most urgent first.
func (b *pageBuilder) ownPages(ctx context.Context, ranked digestList) (pages []*page.Page, err error) {
	resultOf := map[*planner.Element]*result{}
	for _, r := range b.urgent {
		resultOf[r.Element] = r
	}
	files := b.severalFiles()
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, d := range ranked {
		if len(ranked) > b.limits.allUpTo && len(b.pageOf) == b.limits.worst {
			break
		}
		e, r := d.element, resultOf[d.element]
		if r == nil && b.points[e] == nil {
			continue
		}
		title := e.Name + phrase.If(files, " ("+e.Scenario+")")
		p := &page.Page{Role: page.Element, Name: e.Name, Title: title, Tone: d.verdict.tone()}
		b.pageOf[e], pages = p, append(pages, p)
		if r == nil {
			b.fillSweepPage(p, d)
			continue
		}
		if s := r.Subject(); s.Description.ShowFlows && len(s.Sojourns) > 0 {
			pages = append(pages, flowsPage(e.Name+" flows", s))
		}
		group.Go(func() error {
			details, err := planner.Explore(ctx, r)
			fillElementPage(p, d, r, &details)
			return err
		})
	}
	return pages, group.Wait()
}
