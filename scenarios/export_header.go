package scenarios

import (
	"slices"

	"github.com/dimension/dimension/internal/table"
)

// isSample reports a row that has a time, and a number or nothing else.
func isSample(r *table.Row) bool {
	when := slices.IndexFunc(r.Cells, table.Cell.IsTime)
	others := slices.Delete(slices.Clone(r.Cells), max(when, 0), when+1)
	return when >= 0 && (slices.ContainsFunc(others, table.Cell.Numeric) || !slices.ContainsFunc(others, func(c table.Cell) bool { return !c.Missing() }))
}

func hasNumber(r *table.Row) bool { return slices.ContainsFunc(r.Cells, table.Cell.Numeric) }

func hasFigure(r *table.Row) bool {
	return hasNumber(r) || slices.ContainsFunc(r.Cells, table.Cell.IsTime)
}

// setHeaderAboveData finds the first two rows that pass one of the tests, tried in turn, and the header above them.
func setHeaderAboveData(f *table.File, tests ...func(*table.Row) bool) bool {
	for _, isData := range tests {
		for i := range f.Head {
			if isData(&f.Head[i]) && (i+1 == len(f.Head) || isData(&f.Head[i+1])) {
				setHeaderAbove(f, i)
				return true
			}
		}
	}
	return false
}

// setHeaderAbove goes up from a sound row past faulty ones, which a header must not be mistaken for.
func setHeaderAbove(f *table.File, sound int) {
	data, first := &f.Head[sound], sound
	for i := sound - 1; i >= 0; i-- {
		r := &f.Head[i]
		if r.OnlyUnits() && i > 0 || !slices.ContainsFunc(r.Cells, func(c table.Cell) bool { return !c.Missing() }) {
			continue
		}
		lead, wanted := r.Cells[0], data.Cells[0]
		continues := lead.IsTime() && wanted.IsTime() || lead.Numeric() && wanted.Numeric()
		switch wide := len(r.Cells) >= len(data.Cells); {
		case continues, hasFigure(r) && wide && i > 0 && len(f.Head[i-1].Cells) >= len(data.Cells):
			first = i
		case len(r.Cells) > 1 || wide:
			f.SetHeader(i)
			return
		default: // a title
			i = 0
		}
	}
	f.SetNoHeader(first)
}

func (x *export) findHeader() error {
	f := x.file
	names := slices.DeleteFunc(slices.Concat(x.time, x.traffic, x.by, []string{x.utilisation, x.throughput}), func(name string) bool { return name == "" })
	width := len(f.Head[len(f.Head)/2].Cells)
	for i := 0; i < len(f.Head) && len(names) > 0; i++ {
		if r := &f.Head[i]; len(r.Cells) >= width && !slices.ContainsFunc(names, func(name string) bool { return !r.Has(name) }) {
			f.SetHeader(i)
			return nil
		}
	}
	if !setHeaderAboveData(f, isSample, hasNumber) {
		return f.Errorf(0, "its first rows hold no samples; export a table with a column of times and one of traffic")
	}
	return nil
}
