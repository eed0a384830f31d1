package table

import (
	"errors"
	"slices"
	"strings"
)

// Require returns the column with the header that a key names.
func (f *File) Require(header, key string) (int, error) {
	index, err := f.Find(header)
	switch {
	case err != nil:
		return -1, f.Errorf(0, "%v; rename one, or give its whole header in %s", err, key)
	case index < 0:
		return -1, f.Errorf(0, "no column is named %q; set %s to one of %s", header, key, f.Listed())
	}
	return index, nil
}

// IsDoubt reports an error that is about a whole column or file, and not about one cell.
func IsDoubt(err error) bool {
	if err == nil {
		return false
	}
	_, found := errors.AsType[*Error](err)
	return found
}

// Mostly reports whether most of the first cells of a column pass the test.
func (f *File) Mostly(column int, test func(Cell) bool) bool {
	balance := 0
	for i := range f.Head {
		if cell := f.Head[i].At(column); test(cell) {
			balance += 2
		} else if !cell.Missing() {
			balance--
		}
	}
	return balance > 0
}

// FirstText is the text of the first cell that has any.
func (r *Row) FirstText() string {
	return r.Cells[slices.IndexFunc(r.Cells, func(c Cell) bool { return c.Text != "" })].Text
}

// SetHeaderAboveData finds the first two rows that pass one of the tests, tried in turn, and the header above them.
func (f *File) SetHeaderAboveData(tests ...func(*Row) bool) bool {
	for _, isData := range tests {
		for i := range f.Head {
			if isData(&f.Head[i]) && (i+1 == len(f.Head) || isData(&f.Head[i+1])) {
				f.setHeaderAbove(i)
				return true
			}
		}
	}
	return false
}

// setHeaderAbove goes up from a sound row past faulty ones, which a header must not be mistaken for.
func (f *File) setHeaderAbove(sound int) {
	data, first := &f.Head[sound], sound
	for i := sound - 1; i >= 0; i-- {
		r := &f.Head[i]
		if r.OnlyUnits() && i > 0 || !slices.ContainsFunc(r.Cells, func(c Cell) bool { return !c.Missing() }) {
			continue
		}
		lead, wanted := r.Cells[0], data.Cells[0]
		continues := lead.IsTime() && wanted.IsTime() || lead.Numeric() && wanted.Numeric()
		hasFigure := slices.ContainsFunc(r.Cells, func(c Cell) bool { return c.Numeric() || c.IsTime() })
		wide := len(r.Cells) >= len(data.Cells)
		switch {
		case continues, hasFigure && wide && i > 0 && len(f.Head[i-1].Cells) >= len(data.Cells):
			first = i
		case len(r.Cells) > 1 || wide:
			f.SetHeader(i)
			return
		default: // a title
			f.SetNoHeader(first)
			return
		}
	}
	f.SetNoHeader(first)
}

// SplitList reads "In,Out" as a list of headers, unless a column is so named or it has too many parts.
func (f *File) SplitList(names []string, most int) []string {
	if len(names) != 1 || strings.Count(names[0], ",") >= most {
		return names
	}
	if whole, err := f.Find(names[0]); whole >= 0 || err != nil {
		return names
	}
	return strings.Split(names[0], ",")
}
