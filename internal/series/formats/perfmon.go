package formats

import (
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/table"
)

func perfmonHeader(f *table.File) int {
	return slices.IndexFunc(f.Head, func(r table.Row) bool { return strings.HasPrefix(r.Cells[0].Text, "(PDH-") })
}

func isPerfmon(f *table.File) bool { return perfmonHeader(f) >= 0 }

// readPerfmon reads a log of Performance Monitor or typeperf, whose dates have the month first in every language.
func readPerfmon(f *table.File) (*Export, error) {
	f.SetHeader(perfmonHeader(f))
	if len(f.Head) > 0 && strings.Count(f.Head[0].Cells[0].Text, "/") == 2 && strings.Contains(f.Head[0].Cells[0].Text, ".") { // as it was written
		f.Define(0, table.Definition{Order: table.MonthFirst})
	}
	var rates []string
	for column, header := range f.Headers {
		if strings.Contains(string(header), "Bytes") && header.HasDirection() && column > 0 {
			rates = append(rates, string(header))
		}
	}
	return &Export{f, Layout{Time: []string{string(f.Headers[0])}, Traffic: inAndOut(rates)}}, nil
}
