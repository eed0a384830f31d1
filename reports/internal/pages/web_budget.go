package pages

import (
	"maps"
	"slices"
	"strconv"
	"time"

	"github.com/dimension/dimension/reports/internal/page"
	"github.com/dimension/dimension/reports/internal/summary"
)

// addToBudgets makes each list of orders one to work from: with filters, totals and a way to each element.
func (s *siteBuilder) addToBudgets() {
	budgetPages := s.pagesFor(page.Budget)
	for _, plan := range s.budgets {
		if !plan.Exists() {
			continue
		}
		for _, c := range growthCases(plan) {
			for t := range tablesOf(budgetPages[0]) {
				if columnAt(t, c.name+" cost") >= 0 {
					s.addToOrders(t, c)
				}
			}
		}
		budgetPages = budgetPages[1:]
	}
}

func (s *siteBuilder) addToOrders(t *page.Table, c growthCase) {
	rows := s.rowsOfOrders(t, c)
	t.Keys = make([]string, len(rows))
	for i, row := range rows {
		if row != nil {
			t.Keys[i] = s.keys[row.Element]
		}
	}
	for i, column := range t.Columns {
		isMoney := func(row []page.Cell) bool { return row[i].Kind == page.IsMoney }
		t.Columns[i].Total = column.Key == c.name+" orders" || slices.ContainsFunc(t.Rows, isMoney)
	}
	t.Facets = []page.Facet{
		timingFacet(t, columnAt(t, c.name+" when")), periodFacet(t, columnAt(t, c.name+" placed")),
		s.verdictFacet("verdict today", rows, false),
	}
	if len(c.orders) > s.limits.Rows {
		t.Note("The last orders share a line for each quarter, so a search or a filter on their links does not find them.")
	}
}

const timingKey, lateOrNow = "when", "late or now"

func timingFacet(t *page.Table, column int) page.Facet {
	f := page.Facet{Key: timingKey, Title: "when", Choices: []page.Choice{{Value: lateOrNow}}}
	for _, spec := range summary.TimingSpecs {
		f.Choices = append(f.Choices, page.Choice{Value: spec.Word})
	}
	f.Choices = append(f.Choices, page.Choice{Value: changeTiming})
	f.Of = func(row, _ int) []string {
		word := t.Rows[row][column].Text
		if word == summary.TimingSpecs[summary.Late].Word || word == summary.TimingSpecs[summary.Now].Word {
			return []string{word, lateOrNow}
		}
		return []string{word}
	}
	return f
}

// periodFacet picks orders by the year or the quarter in which they count.
func periodFacet(t *page.Table, column int) page.Facet {
	f := page.Facet{Key: "placed", Title: "place in"}
	f.Of = func(row, _ int) []string {
		q := summary.QuarterOf(time.Unix(int64(t.Rows[row][column].Value), 0).UTC())
		return []string{strconv.Itoa(q.Year()), q.String()}
	}
	periods := map[string]bool{}
	for row := range t.Rows {
		for _, name := range f.Of(row, 0) {
			periods[name] = true
		}
	}
	for _, name := range slices.Sorted(maps.Keys(periods)) {
		f.Choices = append(f.Choices, page.Choice{Value: name})
	}
	return f
}
