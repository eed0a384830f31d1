package reports

import (
	"context"
	"io"
	"slices"
	"strconv"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
	"github.com/dimension/dimension/reports/internal/web"
)

// A WebPage is the report as one HTML file. It has the workbook's pages, and maps and a date to explore them by.
type WebPage struct {
	out   io.Writer
	pages *pageBuilder
}

// webLimits keep the file small enough to mail, and quick to open.
var webLimits = pageLimits{allUpTo: 100, worst: 50, rows: 10_000, fullResults: "the CSV report"}

// NewWebPage starts one.
func NewWebPage(out io.Writer, study *planner.Study, options planner.Options) *WebPage {
	return &WebPage{out, newPageBuilder(study, options, webLimits)}
}

// Stage is a planner.Stage.
func (w *WebPage) Stage(results []planner.Result) func() error {
	keep := w.pages.stage(results)
	return func() error {
		keep()
		return nil
	}
}

// Finish builds the pages, and writes the file.
func (w *WebPage) Finish(ctx context.Context) error {
	document, err := w.pages.document(ctx)
	if err != nil {
		return err
	}
	site := newSiteBuilder(w.pages, document)
	site.addToSummary()
	site.addToOwnPages()
	site.addToFront()
	if err := site.addMaps(ctx); err != nil {
		return err
	}
	return web.Write(w.out, document)
}

// A siteBuilder adds to the finished pages what only a web page can show.
type siteBuilder struct {
	*pageBuilder
	site *page.Document
	keys map[*planner.Element]string
	timeline
}

func newSiteBuilder(b *pageBuilder, document *page.Document) *siteBuilder {
	s := &siteBuilder{pageBuilder: b, site: document, timeline: timelineOf(b.digests)}
	s.keys = elementKeys(b.study.Elements, b.severalFiles())
	if s.moves() {
		document.Timeline = &page.Timeline{Days: s.timeline, About: aboutLaterDays}
	}
	return s
}

// elementKeys are the names, with the file's where there are several, and with a number where one is taken.
func elementKeys(elements []*planner.Element, severalFiles bool) map[*planner.Element]string {
	keys, taken, repeats := map[*planner.Element]string{}, map[string]bool{}, map[string]int{}
	for _, e := range elements {
		name := e.Name + phrase.If(severalFiles, " ("+e.Scenario+")")
		key := name
		for key == "" || taken[key] {
			repeats[name]++
			key = name + " #" + strconv.Itoa(repeats[name]+1)
		}
		keys[e], taken[key] = key, true
	}
	return keys
}

// pagesFor lists the document's pages with a role, in order.
func (s *siteBuilder) pagesFor(role page.Role) []*page.Page {
	return slices.DeleteFunc(slices.Clone(s.site.Pages), func(p *page.Page) bool { return p.Role != role })
}

func (s *siteBuilder) summary() *page.Page { return s.pagesFor(page.Summary)[0] }

func (s *siteBuilder) addToSummary() {
	t, listed := s.summary().Sections[0].Tables[0], s.summarised(s.ranked)
	for _, d := range listed {
		t.Keys = append(t.Keys, s.keys[d.element])
	}
	if s.moves() {
		t.Future = s.futureOf(listed)
	}
	lead(t, "name", "scenario", "verdict", "load", "failure.load") // what follows the date must be in sight on a phone
}

// lead moves some columns to the start of a table, if it has them.
func lead(t *page.Table, keys ...string) {
	for _, key := range slices.Backward(keys) {
		at := slices.IndexFunc(t.Columns, func(c page.Column) bool { return c.Key == key })
		if at < 0 {
			continue
		}
		moveToStart(t.Columns, at)
		for _, row := range t.Rows {
			moveToStart(row, at)
		}
	}
}

func moveToStart[T any](list []T, at int) {
	moved := list[at]
	copy(list[1:], list[:at])
	list[0] = moved
}

func (s *siteBuilder) addToOwnPages() {
	for _, d := range s.ranked {
		p := s.pageOf[d.element]
		if p == nil {
			continue
		}
		p.Key = s.keys[d.element]
		if len(d.element.Sweeps) == 2 {
			p.Sections[0].HeatMap = heatMapOf(s.sweepViewOf(d.element))
		}
		if len(d.element.Columns) > 0 {
			t := p.Sections[0].Table(page.Words("From the inventory"), page.Words(""))
			for _, c := range d.element.Columns {
				t.Add(page.Text(c.Header), page.Text(c.Text))
			}
		}
	}
}

// heatMapOf draws a sweep of two keys, thinned evenly to as many cells as can be pointed at.
func heatMapOf(v *sweepView) *page.HeatMap {
	const mostColumns, mostRows = 40, 30
	h := &page.HeatMap{Label: v.y.Label, Across: v.along.Key.Label, Up: v.among.Key.Label}
	h.Title = capitalised(h.Label) + " for each " + h.Across + " and " + h.Up
	columns := thinned(v.along.Len(), mostColumns)
	for _, i := range columns {
		h.Columns = append(h.Columns, valueInWords(v.along, i))
	}
	for _, k := range thinned(v.among.Len(), mostRows) {
		var row []page.HeatCell
		for _, i := range columns {
			point := &v.line(k)[i]
			remark := phrase.If(point.binding.Value() != "", "limited by "+point.binding.Value())
			row = append(row, page.HeatCell{Value: v.valueCell(point), Verdict: point.verdict.cell(), Remark: remark})
		}
		h.Rows, h.Cells = append(h.Rows, valueInWords(v.among, k)), append(h.Cells, row)
	}
	return h
}
