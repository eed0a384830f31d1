package pages

import (
	"context"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
	"github.com/dimension/dimension/reports/internal/summary"
	"github.com/dimension/dimension/reports/internal/words"
)

// WebDocument is Document with what only a web page can show: maps, and a date to move.
func (b *Builder) WebDocument(ctx context.Context) (*page.Document, error) {
	document, err := b.Document(ctx)
	if err != nil {
		return nil, err
	}
	site := newSiteBuilder(b, document)
	site.addToSummary()
	site.addToOwnPages()
	site.addToBudgets()
	site.addToLists()
	site.addToFront()
	return document, site.addMaps(ctx)
}

// A siteBuilder adds to the finished pages what only a web page can show.
type siteBuilder struct {
	*Builder
	site *page.Document
	keys map[*planner.Element]string
	timeline
}

func newSiteBuilder(b *Builder, document *page.Document) *siteBuilder {
	s := &siteBuilder{Builder: b, site: document, timeline: timelineOf(b.rows).withChanges(b.Study.Networks)}
	s.keys = elementKeys(b.Study.Elements, b.SeveralFiles())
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
	for _, row := range listed {
		t.Keys = append(t.Keys, s.keys[row.Element])
	}
	if s.moves() {
		t.Future = s.futureOf(listed)
	}
	t.Facets = []page.Facet{s.verdictFacet("verdict", listed, s.moves())}
	markFilters(t, "scenario", "network")
	lead(t, "name", "scenario", "verdict", "load", "failure.load") // what follows the date must be in sight on a phone
}

// addToLists gives any other list of elements the Summary's filter of verdicts, and a way to each element.
func (s *siteBuilder) addToLists() {
	rowOf := map[string]*summary.Row{}
	for _, row := range s.ranked {
		rowOf[s.keys[row.Element]] = row
	}
	for t := range tablesOf(s.site.Pages...) {
		if !t.Sortable || t.Keys != nil || columnAt(t, "name") != 0 {
			continue
		}
		rows := make(summary.Rows, len(t.Rows))
		for i, cells := range t.Rows {
			rows[i] = rowOf[cells[0].Text]
			t.Keys = append(t.Keys, phrase.If(rows[i] != nil, cells[0].Text))
		}
		markFilters(t)
		if !rows.Any(func(row *summary.Row) bool { return row == nil || row.IsSweep() }) { // it may be of another point
			t.Facets = append(t.Facets, s.verdictFacet("verdict today", rows, false))
		}
	}
}

func tablesOf(pages ...*page.Page) iter.Seq[*page.Table] {
	return func(yield func(*page.Table) bool) {
		for _, p := range pages {
			for _, s := range p.Sections {
				for _, t := range s.Tables {
					if !yield(t) {
						return
					}
				}
			}
		}
	}
}

func columnAt(t *page.Table, key string) int {
	return slices.IndexFunc(t.Columns, func(c page.Column) bool { return c.Key == key })
}

// markFilters lets a reader pick rows by the columns with some keys, and by the user's own.
func markFilters(t *page.Table, keys ...string) {
	for i, c := range t.Columns {
		t.Columns[i].Filter = c.Filter || slices.Contains(keys, c.Key) || strings.HasPrefix(c.Key, "columns.")
	}
}

// lead moves some columns to the start of a table, if it has them.
func lead(t *page.Table, keys ...string) {
	for _, key := range slices.Backward(keys) {
		at := columnAt(t, key)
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
	for _, row := range s.ranked {
		p := s.pageOf[row.Element]
		if p == nil {
			continue
		}
		p.Key = s.keys[row.Element]
		if len(row.Element.Sweeps) == 2 {
			p.Sections[0].HeatMap = heatMapOf(s.sweepViewOf(row.Element))
		}
		if len(row.Element.Columns) > 0 {
			t := p.Sections[0].Table(page.Words("From the inventory"), page.Words(""))
			for _, c := range row.Element.Columns {
				t.Add(page.Text(c.Header), page.Text(c.Text))
			}
		}
	}
}

// heatMapOf draws a sweep of two keys, thinned evenly to as many cells as can be pointed at.
func heatMapOf(v *sweepView) *page.HeatMap {
	const mostColumns, mostRows = 40, 30
	h := &page.HeatMap{Label: v.y.Label, Across: v.along.Key.Label, Up: v.among.Key.Label}
	h.Title = words.Capitalised(h.Label) + " for each " + h.Across + " and " + h.Up
	columns := thinned(v.along.Len(), mostColumns)
	for _, i := range columns {
		h.Columns = append(h.Columns, valueInWords(v.along, i))
	}
	for _, k := range thinned(v.among.Len(), mostRows) {
		var row []page.HeatCell
		for _, i := range columns {
			point := &v.line(k)[i]
			remark := phrase.If(point.Binding.Value() != "", "limited by "+point.Binding.Value())
			row = append(row, page.HeatCell{Value: v.valueCell(point), Verdict: point.Verdict.Cell(), Remark: remark})
		}
		h.Rows, h.Cells = append(h.Rows, valueInWords(v.among, k)), append(h.Cells, row)
	}
	return h
}
