package pages

import (
	"slices"
	"strings"

	"github.com/dimension/dimension/reports/internal/page"
)

// labelMoney names the currency wherever a page shows sums in a table or a chart.
func labelMoney(p *page.Page, currency string) {
	if currency == "" {
		return
	}
	for _, s := range p.Sections {
		for _, t := range s.Tables {
			labelTable(t, currency)
		}
		for i := range s.Charts {
			if y := &s.Charts[i].Y; *y == costAxis {
				y.Label += " (" + currency + ")"
			}
		}
	}
}

// labelTable labels each column of sums, or the rows of a column that has other figures too.
func labelTable(t *page.Table, currency string) {
	if currency == "" {
		return
	}
	label := func(text *string) {
		if suffix := " (" + currency + ")"; !strings.HasSuffix(*text, suffix) {
			*text += suffix
		}
	}
	for i := range t.Columns {
		isMoney := func(row []page.Cell) bool { return row[i].Kind == page.IsMoney }
		isOther := func(row []page.Cell) bool { return row[i].IsFigure() && !isMoney(row) }
		if !slices.ContainsFunc(t.Rows, isMoney) {
			continue
		}
		if !slices.ContainsFunc(t.Rows, isOther) {
			label(&t.Columns[i].Title)
			continue
		}
		for _, row := range t.Rows {
			if isMoney(row) {
				label(&row[0].Text)
			}
		}
	}
}
