package change

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/series"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/scenarios/internal/fault"
	"github.com/dimension/dimension/scenarios/internal/files"
	"github.com/dimension/dimension/scenarios/internal/keyset"
	"github.com/dimension/dimension/scenarios/internal/parse"
)

// A Row is a change as one row of a table gives it: an edit, a removal or a demand.
type Row struct {
	planner.Change
	Place string
}

// A tableReader knows the columns of a table of changes. One that is absent has the index -1.
type tableReader struct {
	*table.File
	name, link, cell, node, remove int
	dates                          *table.Times
	columns                        map[string]int // by key
	numbers                        map[string]*table.Column
}

// mostBadRows is the number after which reading stops.
const mostBadRows = 20

// ReadTable reads a table of changes. A row with no name in a column "change" is named after its link or cell.
func ReadTable(f *table.File, reader *files.Reader) (rows []Row, err error) {
	t, err := newTableReader(f, reader)
	if err != nil {
		return nil, err
	}
	var faults []error
	for row, err := range f.Rows() {
		if err != nil {
			return nil, err
		}
		if f.RepeatsHeader(row) {
			continue
		}
		c, err := t.read(row)
		switch overflow := f.Overflows(row); {
		case table.IsDoubt(err):
			return nil, err
		case overflow != nil:
			faults = append(faults, overflow)
		case err != nil:
			faults = append(faults, f.Errorf(row.Line, "%v", err))
		case len(rows) == mostRows:
			return nil, f.Errorf(0, "it has more than %d rows, which is the limit; scale demands in place of listing them", mostRows)
		}
		if rows = append(rows, Row{c, f.Place(row.Line)}); len(faults) == mostBadRows {
			break
		}
	}
	for _, key := range slices.Sorted(maps.Keys(t.numbers)) {
		reader.Record(f, t.numbers[key])
	}
	reader.Note(f.Name, phrase.Counted(len(rows), "row")+" of changes")
	if undated := undatedAmongDated(rows); len(undated) > 0 {
		reader.Warn(f.Name, "with no date, these changes hold from today: "+phrase.Quoted(undated, "and")+
			"; if one is part of another change, spell their names alike")
	}
	return rows, errors.Join(faults...)
}

const mostRows = 20_000

// undatedAmongDated names the changes that no row dates, if some other has a date. A slip in a name makes one.
func undatedAmongDated(rows []Row) (names []string) {
	known := map[string]bool{}
	for _, row := range rows {
		if !row.Date.IsZero() {
			known[series.LooseName(row.Name)] = true
		}
	}
	for _, row := range rows {
		if name := series.LooseName(row.Name); len(known) > 0 && !known[name] {
			known[name], names = true, append(names, row.Name)
		}
	}
	return names
}

func newTableReader(f *table.File, reader *files.Reader) (*tableReader, error) {
	header := slices.IndexFunc(f.Head, func(row table.Row) bool {
		return slices.ContainsFunc([]string{keys.Change, "link", "cell", "name", keys.From}, row.Has)
	})
	if header < 0 {
		return nil, f.Errorf(0, `it has no column "change", "link" or "from"; put the keys of a change above its columns`)
	}
	f.SetHeader(header)
	t := &tableReader{File: f, columns: map[string]int{}, numbers: map[string]*table.Column{}}
	var errs []error
	used := map[int]bool{}
	find := func(name string) int {
		index, err := f.Find(name)
		if err != nil {
			errs = append(errs, f.Errorf(0, "%v; rename one", err))
		}
		used[index] = true
		return index
	}
	t.name, t.link, t.cell, t.node, t.remove = find(keys.Change), find("link"), find("cell"), find("node"), find(keys.Remove)
	if named := find("name"); t.link < 0 {
		t.link = named
	}
	if date := find(keys.Date); date >= 0 {
		t.dates = f.Times(date, -1, "", "the dates as in 2027-09-01")
	}
	claim := func(key string, of []units.Dimension) {
		if t.columns[key] = find(key); t.columns[key] >= 0 && of != nil && t.numbers[key] == nil {
			t.numbers[key] = f.Column(t.columns[key], table.ColumnSpec{Dimensions: of})
		}
	}
	claimAll(rowParts, claim)
	claimAll(keyset.DemandParts, claim)
	claimAll(keyset.EditParts[planner.Link], claim)
	claimAll(keyset.EditParts[planner.Cell], claim)
	for i, header := range f.Headers {
		if !used[i] && header != "" {
			reader.Warn(f.Name, fmt.Sprintf("column %q is no key of a change, and is not read", header))
		}
	}
	return t, errors.Join(errs...)
}

// rowParts are the keys of a change that a column gives as they are.
var rowParts = slices.DeleteFunc(slices.Clone(keyset.ChangeParts), func(p keyset.Part[planner.Change]) bool {
	return p.Name != keys.Network && p.Store == nil
})

func claimAll[T any](parts keyset.Parts[T], claim func(string, []units.Dimension)) {
	for _, p := range parts {
		claim(p.Name, p.Dimensions)
	}
}

func (t *tableReader) text(row *table.Row, column int) string {
	if column < 0 {
		return ""
	}
	return strings.Clone(row.At(column).Text)
}

// readCells reads the cells of some parts that are not blank, and takes their keys off those that are left.
func readCells[T any](t *tableReader, row *table.Row, parts keyset.Parts[T], into *T, left map[string]bool) error {
	for _, p := range parts {
		if !left[p.Name] {
			continue
		}
		delete(left, p.Name)
		var err error
		if p.Store == nil {
			err = p.Read(into, parse.Value{Text: t.text(row, t.columns[p.Name])})
		} else if q, readErr := t.numbers[p.Name].ReadRow(row); readErr == nil {
			err = p.Store(into, q.Value)
		} else {
			err = readErr
		}
		if err != nil && !table.IsDoubt(err) {
			err = fmt.Errorf("column %q: %w", t.Headers[t.columns[p.Name]], err)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (t *tableReader) read(row *table.Row) (c planner.Change, err error) {
	left := map[string]bool{}
	for key, column := range t.columns {
		if t.text(row, column) != "" {
			left[key] = true
		}
	}
	link, cell, node := t.text(row, t.link), t.text(row, t.cell), t.text(row, t.node)
	c.Name = cmp.Or(t.text(row, t.name), link, cell, node, fmt.Sprint("row ", row.Line))
	if c.Date, err = t.readDate(row); err == nil {
		err = readCells(t, row, rowParts, &c, left)
	}
	removes := slices.Contains([]string{"yes", "true", "x", "1"}, strings.ToLower(t.text(row, t.remove)))
	stays := slices.Contains([]string{"", "no", "false", "0"}, strings.ToLower(t.text(row, t.remove)))
	named := func(name string) []string {
		return slices.DeleteFunc([]string{name}, func(s string) bool { return s == "" })
	}
	switch subjects := len(named(link)) + len(named(cell)) + len(named(node)); {
	case err != nil:
	case subjects > 1 || removes && subjects == 0:
		err = errors.New("a row is about one link, cell or node; name one")
	case !removes && !stays:
		err = fmt.Errorf(`%q in the column "remove" is neither yes nor no; correct it`, t.text(row, t.remove))
	case removes:
		c.Remove = planner.Removal{Links: named(link), Cells: named(cell), Nodes: named(node)}
	case node != "":
		c.AddNodes = named(node)
	case link != "":
		err = readCells(t, row, keyset.EditParts[planner.Link], editOf(&c, planner.Link, link), left)
	case cell != "":
		err = readCells(t, row, keyset.EditParts[planner.Cell], editOf(&c, planner.Cell, cell), left)
	case left[keyset.Add] || left[keyset.Scale]:
		c.Demands = make([]planner.DemandEdit, 1)
		err = readCells(t, row, keyset.DemandParts, &c.Demands[0], left)
	}
	if err == nil && len(left) > 0 {
		err = fmt.Errorf("%s cannot be used in this row; a link or cell takes add_traffic and scale_traffic, "+
			"and a demand from, to, and add or scale", phrase.Quoted(slices.Sorted(maps.Keys(left)), "and"))
	}
	return c, err
}

func (t *tableReader) readDate(row *table.Row) (time.Time, error) {
	if date, _ := t.Find(keys.Date); t.text(row, date) == "" {
		return time.Time{}, nil
	}
	moment, err := t.dates.Read(row)
	if errors.Is(err, table.ErrNoTime) {
		err = errors.New("its date cannot be read; write it as in 2027-09-01")
	}
	return keyset.DateOf(time.Unix(0, moment.Nanos).UTC()), err
}

// AddRows adds a table's changes. Rows of one name are one change, whose costs add up.
func (r *Reader) AddRows(file string, rows []Row, scenario string) {
	spelt := map[string]string{}
	for _, row := range rows {
		row.Name = cmp.Or(spelt[series.LooseName(row.Name)], row.Name)
		spelt[series.LooseName(row.Name)] = row.Name
		isNew := r.named[row.Name] == nil
		c := r.change(row.Name, scenario, fault.At(file))
		if c == nil {
			continue
		}
		if !isNew && (!row.Date.IsZero() && !row.Date.Equal(c.Date) || row.Network != "" && row.Network != c.Network) {
			r.Faults.Add(fault.At(row.Place), "", "an earlier row gives the change "+c.Name+" another date or network",
				`make them agree, or give this row another name in a column "change"`)
		}
		if isNew {
			c.Date, c.Network = row.Date, row.Network
		}
		c.Cost, c.MonthlyCost = c.Cost+row.Cost, c.MonthlyCost+row.MonthlyCost
		c.AddNodes, c.Edits, c.Demands = append(c.AddNodes, row.AddNodes...), append(c.Edits, row.Edits...), append(c.Demands, row.Demands...)
		c.Remove.Links, c.Remove.Cells = append(c.Remove.Links, row.Remove.Links...), append(c.Remove.Cells, row.Remove.Cells...)
		c.Remove.Nodes = append(c.Remove.Nodes, row.Remove.Nodes...)
		r.places = append(r.places, place{c.Name, row.key(), fault.Place{File: row.Place, Prefix: keys.Change + "." + c.Name + "."}})
	}
}

// key is that under which the planner reports a fault in the row.
func (row *Row) key() string {
	switch {
	case len(row.Edits) > 0:
		return row.Edits[0].Kind.String() + "." + row.Edits[0].Name
	case len(row.Demands) > 0:
		return keys.Demands
	}
	return keys.Remove
}
