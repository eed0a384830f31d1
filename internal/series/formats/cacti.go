package formats

import (
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
)

// preambleRow finds a row such as "Step","300". Older versions put a colon after the name.
func preambleRow(f *table.File, name string) int {
	return slices.IndexFunc(f.Head, func(r table.Row) bool { return len(r.Cells) <= 2 && table.Fold(r.Cells[0].Text) == name })
}

func isCacti(f *table.File) bool { return preambleRow(f, "vertical label") >= 0 }

func readCacti(f *table.File) (*Export, error) {
	label := f.Head[preambleRow(f, "vertical label")].At(1).Text
	x := &Export{f, Layout{NoCounters: true}}
	f.Queried = true
	header := slices.IndexFunc(f.Head, func(r table.Row) bool { return cellNamed(r.Cells, "Date") >= 0 && len(r.Cells) > 1 })
	if header < 0 {
		return x, nil
	}
	date := cellNamed(f.Head[header].Cells, "Date")
	names := slices.Delete(texts(f.Head[header].Cells), date, date+1)
	f.SetHeader(header)
	x.Time = []string{"Date"}
	x.Traffic = inAndOut(names)
	// A label such as "bytes" does not count, since the graphs that bear it draw bytes per second.
	if _, err := units.Factor(label, units.Rate); err != nil && !strings.EqualFold(label, "percent") || len(label) < 3 {
		return x, nil
	}
	for column := range f.Headers {
		// A legend such as "Bytes in" says less than the label does.
		if column != date && f.StatedUnit(column, units.Rate, units.Share) == "" {
			f.Define(column, table.Definition{Unit: label, Source: "Cacti's vertical label"})
		}
	}
	return x, nil
}
