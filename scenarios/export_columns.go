package scenarios

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/distinct"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
)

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

// findTimes claims the columns of times. A number is a time only under a header that says so, or else in a steady first column.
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
		switch measure := header.Subject() != string(header) && !titled; {
		case taken[i] || measure:
		case !mostly(f, i, table.Cell.IsTime):
			if titled && x.unreadTimes == "" && len(f.Head) > 0 && !mostly(f, i, table.Cell.Numeric) && f.Head[0].At(i).Text != "" {
				x.unreadTimes = fmt.Sprintf("%q in column %q is not a time as in 2026-03-04 20:00", phrase.Clipped(f.Head[0].At(i).Text, 60), header)
			}
		case titled || !mostly(f, i, table.Cell.Numeric):
			if taken[i] = true; found[0] < 0 {
				found[0] = i
			}
		}
	}
	if found[0] < 0 && !taken[0] && f.Headers[0].Subject() == string(f.Headers[0]) && mostly(f, 0, table.Cell.IsTime) && keepsTime(f) {
		found[0] = 0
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
	x.time, x.traffic, x.by = splitNames(f, x.time), splitNames(f, x.traffic), splitNames(f, x.by)
	for _, header := range x.by {
		x.names = append(x.names, claim(header, "measured.by"))
	}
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
		g.columns, taken[index] = append(g.columns, x.trafficColumn(index)), true
	}
	x.findLabels(taken)
	if utilisation >= 0 {
		g.columns = append(g.columns, x.column(utilisation, x.utilisationUnit, "measured.utilisation_unit", units.Share))
	}
	if throughput >= 0 {
		g.columns = append(g.columns, x.column(throughput, x.throughputUnit, "measured.throughput_unit", units.Rate))
	}
	x.groups = []group{g}
	return nil
}

// splitNames reads "In,Out" as two headers, unless one is so named.
func splitNames(f *table.File, names []string) []string {
	if len(names) == 1 && strings.Count(names[0], ",") == 1 {
		if whole, err := f.Find(names[0]); whole < 0 && err == nil {
			return strings.Split(names[0], ",")
		}
	}
	return names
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

var speedHeader = regexp.MustCompile(`(?i)speed|capacity|bandwidth`)

// isPortSpeed reports a rate that never changes, of which the traffic is probably a share.
func isPortSpeed(f *table.File, column int) bool {
	return speedHeader.MatchString(string(f.Headers[column])) && !slices.ContainsFunc(f.Head, func(r table.Row) bool { return r.At(column).Text != f.Head[0].At(column).Text })
}

func (x *export) findTraffic(taken map[int]bool) ([]int, error) {
	f := x.file
	found := x.candidates(taken, units.Rate, units.Size)
	if len(found) == 0 || len(found) == 1 && isPortSpeed(f, found[0]) {
		found = distinct.Append(found, x.candidates(taken, units.Share)...)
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
