package scenarios

import (
	"cmp"
	"regexp"
	"slices"

	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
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
	names := slices.DeleteFunc(slices.Concat(x.time, x.traffic, []string{x.by, x.utilisation, x.throughput}), func(name string) bool { return name == "" })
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

// mostly reports whether most of the first cells of a column pass the test.
func mostly(f *table.File, column int, test func(table.Cell) bool) bool {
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

var timeHeader = regexp.MustCompile(`(?i)time|date|stamp|period|epoch|zeit|datum|clock|^(ts|t|start|end|from|to|column 1)$`)

// keepsTime reports a first column that goes in mostly equal steps, as times do and traffic does not.
func keepsTime(f *table.File) bool {
	steps, last := map[string]int{}, 0.0
	for i := range f.Head {
		n, _ := units.ParseNumeral(f.Head[i].Cells[0].Text)
		if n.Value != last {
			steps[units.Digits(n.Value-last, 2)]++
		}
		last = n.Value
	}
	return len(f.Headers) > 1 && len(steps) <= 2+len(f.Head)/10
}

// findTimes claims the columns of times. A number is a time only under a header that says so, or in a steady first column.
func (x *export) findTimes(taken map[int]bool) (err error) {
	f := x.file
	found := []int{-1, -1}
	for i, header := range x.time {
		if found[i], err = findColumn(f, header, "measured.time"); err != nil {
			return err
		}
	}
	for i, header := range f.Headers {
		titled := timeHeader.MatchString(string(header))
		measure := header.Subject() != string(header) && !titled
		if taken[i] || measure || !mostly(f, i, table.Cell.IsTime) || mostly(f, i, table.Cell.Numeric) && !titled && (i > 0 || !keepsTime(f)) {
			continue
		}
		if taken[i] = true; found[0] < 0 {
			found[0] = i
		}
	}
	if found[0] < 0 {
		return nil
	}
	if next := found[0] + 1; found[1] < 0 && !taken[next] && mostly(f, next, table.Cell.IsClock) && !mostly(f, next, table.Cell.Numeric) {
		found[1] = next
	}
	taken[found[0]], taken[found[1]] = true, true
	x.times = f.Times(found[0], found[1], x.dateOrder, "measured.date_order")
	return nil
}

// findColumns decides what each column is. In a wide export, the headers are the names of the given rows.
func (x *export) findColumns(wide []row) (err error) {
	if err := x.findHeader(); err != nil {
		return err
	}
	f, taken := x.file, map[int]bool{}
	claim := func(header, key string) int {
		index := -1
		if header != "" && err == nil {
			index, err = findColumn(f, header, key)
			taken[index] = true
		}
		return index
	}
	x.byName = claim(x.by, "measured.by")
	utilisation, throughput := claim(x.utilisation, "measured.utilisation"), claim(x.throughput, "measured.throughput")
	var traffic []int
	for _, header := range x.traffic {
		traffic = append(traffic, claim(header, "measured.traffic"))
	}
	if err != nil {
		return err
	}
	if err := x.findTimes(taken); err != nil {
		return err
	}
	if wide != nil {
		return x.findWide(wide, taken)
	}
	if len(traffic) == 0 {
		if traffic, err = x.findTraffic(taken); err != nil {
			return err
		}
	}
	g := group{traffics: len(traffic)}
	for _, index := range traffic {
		g.columns = append(g.columns, x.trafficColumn(index))
	}
	if utilisation >= 0 {
		g.columns = append(g.columns, x.column(utilisation, x.utilisationUnit, "measured.utilisation_unit", units.Share))
	}
	if throughput >= 0 {
		g.columns = append(g.columns, x.column(throughput, x.throughputUnit, "measured.throughput_unit", units.Rate))
	}
	x.groups = []group{g}
	return nil
}

func (x *export) column(index int, unit, unitKey string, of ...units.Dimension) *table.Column {
	return x.file.Column(index, table.ColumnSpec{Dimensions: of, Unit: unit, UnitKey: unitKey, Decimal: decimalMark(x.decimal), DecimalKey: "measured.decimal"})
}

func (x *export) trafficColumn(index int) *table.Column {
	if x.counter != "" {
		return x.column(index, cmp.Or(x.unit, "B"), "measured.unit", units.Size)
	}
	return x.column(index, x.unit, "measured.unit", trafficDimensions...)
}

func (x *export) candidates(taken map[int]bool, of ...units.Dimension) (columns []int) {
	for i := range x.file.Headers {
		if !taken[i] && x.file.Holds(i, of...) {
			columns = append(columns, i)
		}
	}
	return columns
}

func (x *export) findTraffic(taken map[int]bool) ([]int, error) {
	f := x.file
	found := x.candidates(taken, units.Rate, units.Size)
	if len(found) == 0 {
		found = x.candidates(taken, units.Share)
	}
	if named, _ := f.Find("traffic"); slices.Contains(found, named) {
		return []int{named}, nil
	}
	switch len(found) {
	case 0:
		return nil, f.Errorf(0, "no column holds traffic; set measured.traffic to one of %s", f.Listed())
	case 1:
		return found, nil
	}
	return nil, f.Errorf(0, "%s could each be the traffic; name one in measured.traffic, or a list of two for in and out", f.Listed(found...))
}

func (x *export) findWide(rows []row, taken map[int]bool) error {
	names := map[string]bool{}
	for _, r := range rows {
		names[looseName(r.name)] = true
	}
	for i, header := range x.file.Headers {
		name := header.Subject()
		if names[looseName(string(header))] {
			name = string(header)
		}
		switch {
		case taken[i] || name == "":
		case !names[looseName(name)]:
			x.skipped = append(x.skipped, name)
		case x.named[name] != nil:
			return x.file.Errorf(0, "two columns are named %q; export one column for each link, or one row for each sample with measured.by", name)
		default:
			x.groups, x.named[name] = append(x.groups, group{name, []*table.Column{x.trafficColumn(i)}, 1}), new(series)
		}
	}
	clear(x.named)
	if len(x.groups) == 0 || len(x.traffic) > 0 || x.utilisation != "" || x.throughput != "" {
		return x.file.Errorf(0, "nothing says which row of the table a sample belongs to; set measured.by to one of %s", x.file.Listed())
	}
	return nil
}
