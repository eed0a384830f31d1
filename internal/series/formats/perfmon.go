package formats

import (
	"regexp"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/table"
)

// perfmonTitle heads the times, and is followed by their zone.
var perfmonTitle = regexp.MustCompile(`^[(（]PDH-`)

// perfmonTime is a time as it was written. Its date has the month first in every language, unless a spreadsheet has saved it since.
var perfmonTime = regexp.MustCompile(`^\d\d/\d\d/\d{4} [\d:]{8}\.\d{3}$`)

func isPerfmonTitle(c table.Cell) bool {
	return strings.Contains(c.Text, "PDH-") && perfmonTitle.MatchString(c.Text)
}

func perfmonHeader(f *table.File) int {
	return slices.IndexFunc(f.Head, func(r table.Row) bool { return slices.ContainsFunc(r.Cells, isPerfmonTitle) })
}

func isPerfmon(f *table.File) bool { return perfmonHeader(f) >= 0 }

// readPerfmon reads a log of Performance Monitor or typeperf.
func readPerfmon(f *table.File) (*Export, error) {
	header := perfmonHeader(f)
	times := slices.IndexFunc(f.Head[header].Cells, isPerfmonTitle)
	f.SetHeader(header)
	if f.Mostly(times, func(c table.Cell) bool { return perfmonTime.MatchString(c.Text) }) {
		f.Define(times, table.Definition{Order: table.MonthFirst})
	}
	var rates []string
	for _, header := range f.Headers {
		if header.HasDirection() && strings.Contains(strings.ToLower(string(header)), "bytes") {
			rates = append(rates, string(header))
		}
	}
	return &Export{f, Layout{Time: []string{string(f.Headers[times])}, Traffic: inAndOut(rates)}}, nil
}
