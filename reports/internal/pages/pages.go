// Package pages builds the pages of a report from results, with no format in them. The workbook and the web page
// render the same pages.
package pages

import (
	"context"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
	"github.com/dimension/dimension/reports/internal/summary"
)

// Limits say how much of a large study a format has room for.
type Limits struct {
	AllUpTo     int    // a study of up to so many elements gives each a page
	Worst       int    // a larger one gives pages to so many, the most urgent
	Rows        int    // of a table of elements
	FullResults string // where a reader finds what is left out
}

// A Builder keeps what the pages need of the results as they come, and then builds the pages. A format that has
// pages calls stage from its Stage, and renders the document in its Finish.
type Builder struct {
	*summary.Outline
	limits Limits

	choice      *summary.Choice // nil if nothing changes
	movements   summary.Movements
	rows        summary.Rows
	urgent      []*planner.Result // those that may get a page
	points      map[*planner.Element][]summary.SweepPoint
	sensitivity []sensitivityEntry

	pageOf    map[*planner.Element]*page.Page
	reference *page.Page
	pointers  map[string][]page.Note // from the overview to the budget and the networks, by scenario file

	// What document worked out, for a web page to add to.
	ranked  summary.Rows
	budgets []*summary.Budget // one for each scenario
}

func NewBuilder(study *planner.Study, options planner.Options, limits Limits) *Builder {
	return &Builder{
		Outline: summary.NewOutline(study, options), limits: limits,
		choice: summary.ChoiceOf(study), movements: summary.Movements{Earlier: summary.EarlierOf(study)},
		points: map[*planner.Element][]summary.SweepPoint{}, pageOf: map[*planner.Element]*page.Page{},
		pointers: map[string][]page.Note{},
	}
}

// Stage takes a batch of results on any goroutine. The steps that it returns must be called in the results' order.
func (b *Builder) Stage(results []planner.Result) (keep func()) {
	batch, keepMovements := summary.RowsOf(results), b.movements.Stage(results)
	var urgent []*planner.Result
	var sensitivity []sensitivityEntry
	points := map[*planner.Element][]summary.SweepPoint{}
	for i := range results {
		r := &results[i]
		switch {
		case len(r.Swept) == 1 || len(r.Swept) == 2:
			points[r.Element] = append(points[r.Element], summary.SweepPointOf(r))
		case len(r.Swept) == 0 && r.Status != planner.Failed:
			urgent = append(urgent, r)
			if len(r.Sensitivity) > 0 {
				sensitivity = append(sensitivity, sensitivityEntry{r.Element, r.Unknown, r.Sensitivity})
			}
		}
	}
	urgent = b.mostUrgent(urgent)
	for i, r := range urgent {
		urgent[i] = summary.Kept(r)
	}
	return func() {
		keepMovements()
		b.rows.Add(batch)
		b.urgent = b.mostUrgent(append(b.urgent, urgent...))
		b.sensitivity = append(b.sensitivity, sensitivity...)
		for e, some := range points {
			b.points[e] = append(b.points[e], some...)
		}
	}
}

func (b *Builder) mostUrgent(results []*planner.Result) []*planner.Result {
	slices.SortStableFunc(results, func(x, y *planner.Result) int { return summary.UrgencyOf(x).Compare(summary.UrgencyOf(y)) })
	return results[:min(len(results), max(b.limits.AllUpTo, b.limits.Worst))]
}

// Document builds the pages, after the last result.
func (b *Builder) Document(ctx context.Context) (*page.Document, error) {
	ranked := b.rows.ByUrgency()
	b.reference = b.referencePage()
	own, err := b.ownPages(ctx, ranked)
	if err != nil {
		return nil, err
	}
	networks, err := b.networkPages(ctx)
	if err != nil {
		return nil, err
	}
	var budgets []*summary.Budget
	for _, e := range ranked.ByScenario(b.Study) {
		budgets = append(budgets, summary.NewBudget(b.Study, e))
	}
	b.ranked, b.budgets = ranked, budgets
	front := slices.Concat(b.leadingPages(), b.accessPages(ranked), b.budgetPages(budgets), networks)
	pages := slices.Concat([]*page.Page{b.summaryPage(ranked)}, front)
	if b.isReview() {
		pages = slices.Concat([]*page.Page{b.overviewPage(budgets)}, front, pages[:1])
	}
	if b.SeveralFiles() {
		pages = append(pages, b.comparisonPage())
	}
	pages = append(pages, own...)
	if slices.ContainsFunc(b.sensitivity, func(s sensitivityEntry) bool { return b.pageOf[s.element] == nil }) {
		pages = append(pages, b.sensitivityPage())
	}
	for _, p := range pages {
		labelMoney(p, b.Study.Currency())
	}
	return &page.Document{Title: b.Study.Title, Pages: append(pages, b.reference)}, ctx.Err()
}

// leadingPages are those of the alternatives and of what has moved, if the study has them.
func (b *Builder) leadingPages() (pages []*page.Page) {
	lead := func(p *page.Page, about string) {
		if p != nil {
			pages = append(pages, p)
			b.point(b.Study.Elements[0].Scenario, p, page.Note{Text: p.Name + ": " + about})
		}
	}
	lead(b.alternativesPage(), "the cost and risk of each, and the orders that differ")
	lead(b.proposalsPage(), "the changes that the search found, in order, with what each gains")
	lead(b.sincePage(), "verdicts, dates and orders that have moved, and traffic against its forecast")
	return pages
}

// isReview reports a study of an estate: rows of a table, or several elements that grow.
func (b *Builder) isReview() bool {
	inEstate := func(d *planner.Description) bool { return d.Complete() && (d.Brief || summary.TrafficChanges(d)) }
	return len(b.Study.Elements) > 1 && len(b.Swept) == 0 && b.Some(inEstate)
}

// ownPages builds those of single elements and of sweeps, the most urgent first.
func (b *Builder) ownPages(ctx context.Context, ranked summary.Rows) (pages []*page.Page, err error) {
	resultOf := map[*planner.Element]*planner.Result{}
	for _, r := range b.urgent {
		resultOf[r.Element] = r
	}
	files := b.SeveralFiles()
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, row := range ranked {
		if len(ranked) > b.limits.AllUpTo && len(b.pageOf) == b.limits.Worst {
			break
		}
		e, r := row.Element, resultOf[row.Element]
		if r == nil && b.points[e] == nil {
			continue
		}
		title := e.Name + phrase.If(files, " ("+e.Scenario+")")
		p := &page.Page{Role: page.Element, Name: e.Name, Title: title, Tone: row.Verdict.Tone()}
		b.pageOf[e], pages = p, append(pages, p)
		if r == nil {
			b.fillSweepPage(p, row)
			continue
		}
		if s := r.Subject(); s.Description.ShowFlows && len(s.Sojourns) > 0 {
			pages = append(pages, flowsPage(e.Name+" flows", s))
		}
		group.Go(func() error {
			details, err := planner.Explore(ctx, r)
			fillElementPage(p, row, r, &details)
			return err
		})
	}
	return pages, group.Wait()
}
