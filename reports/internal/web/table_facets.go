package web

import (
	"cmp"
	"slices"

	"github.com/dimension/dimension/internal/distinct"
	"github.com/dimension/dimension/reports/internal/page"
)

// mostChoices is as many values as a column may have and still be a filter.
const mostChoices = 300

// A facetData is a filter. Each row has, on each day, the index of the set of choices that keep it.
type facetData struct {
	Key     string          `json:"key"`
	Title   string          `json:"title"`
	Choices []choiceData    `json:"choices"`
	Sets    listed[encoded] `json:"sets"`
	Days    [][]int         `json:"days"`    // today alone, unless the day matters
	Ordered bool            `json:"ordered"` // otherwise the choices go by the alphabet
}

type choiceData struct {
	Value string `json:"value"`
	Label string `json:"label,omitempty"`
}

// facetsOf gives a table's own, and then one for each other column that is a filter.
func (r *renderer) facetsOf(t *page.Table, columns []*columnData) []*facetData {
	all := []*facetData{}
	for _, f := range t.Facets {
		all = append(all, r.facet(f, len(t.Rows)))
	}
	for i, c := range columns {
		taken := slices.ContainsFunc(all, func(f *facetData) bool { return f.Key == c.Key })
		if !t.Columns[i].Filter || taken || len(c.Texts) > mostChoices {
			continue
		}
		valueOf := func(cell int) string { return cmp.Or(c.Texts[cell], "(blank)") }
		f := page.Facet{Key: c.Key, Title: c.Title, Of: func(row, _ int) []string { return []string{valueOf(c.Days[0][row])} }}
		for cell := range c.Texts {
			f.Choices = distinct.Append(f.Choices, page.Choice{Value: valueOf(cell)})
		}
		data := r.facet(f, len(t.Rows))
		data.Ordered, all = c.Ordered, append(all, data)
	}
	return all
}

func (r *renderer) facet(f page.Facet, rows int) *facetData {
	data, index := &facetData{Key: f.Key, Title: f.Title, Ordered: true}, map[string]int{}
	for i, c := range f.Choices {
		index[c.Value], data.Choices = i, append(data.Choices, choiceData(c))
	}
	for day := 0; day == 0 || f.Dated && day < len(r.days); day++ {
		sets := make([]int, rows)
		for row := range sets {
			var set []int
			for _, value := range f.Of(row, day) {
				if i, found := index[value]; found {
					set = append(set, i)
				}
			}
			sets[row] = data.Sets.add(numbers(set))
		}
		data.Days = append(data.Days, sets)
	}
	return data
}
