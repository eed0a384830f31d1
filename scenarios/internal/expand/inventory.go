package expand

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/note"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/scenarios/internal/files"
	"github.com/dimension/dimension/scenarios/internal/keyset"
	"github.com/dimension/dimension/scenarios/internal/layer"
)

// maxInventoryRows keeps a monitoring export that is named as an inventory from filling the memory.
const maxInventoryRows = 1_000_000

// An inventory is a table whose rows are links or cells.
type inventory struct {
	*table.File
	entry *layer.Entry

	names   []int // the columns that together name a row
	bound   []binding
	carried []int
	titles  []string // of the carried columns, each different
	texts   map[string]string

	twoWay *twoWay // nil unless each direction has its own capacity

	trafficNotes []string // on each row whose traffic is from the table
	idle         int      // rows that are not in service
	readShares   bool     // of the capacity, as traffic
}

// Inventory reads the table that an entry names.
func Inventory(e *layer.Entry, reader *files.Reader) (rows []*Row, err error) {
	file := e.Draft.Table
	err = reader.WithTable(files.Locate(e.Folder, file.Path), file.Sheet, func(f *table.File) error {
		inv := &inventory{File: f, entry: e, texts: map[string]string{}}
		if err := inv.bind(); err != nil {
			return err
		}
		var skipped []string
		rows, skipped, err = inv.readRows()
		if err == nil {
			inv.describe(reader, rows, skipped)
		}
		return err
	})
	return rows, err
}

func (inv *inventory) readRows() (rows []*Row, skipped []string, err error) {
	for r, err := range inv.Rows() {
		if err != nil {
			return nil, nil, err
		}
		row, isData, err := inv.read(r)
		switch {
		case err != nil:
			return nil, nil, err
		case len(rows) == maxInventoryRows:
			return nil, nil, inv.Errorf(0, "it has more than %d rows, which is the limit for an inventory; "+
				"split it, or name an export in measured.file", maxInventoryRows)
		case isData:
			rows = append(rows, &row)
		default:
			skipped = append(skipped, fmt.Sprintf("row %d, %s", r.Line, r.FirstText()))
		}
	}
	if len(rows) == 0 {
		return nil, nil, inv.Errorf(0, "it has no rows below its header; add them")
	}
	return rows, skipped, nil
}

func (inv *inventory) nameOf(r *table.Row) string {
	var parts []string
	for _, column := range inv.names {
		if part := r.At(column).Text; part != "" {
			parts = append(parts, part)
		}
	}
	return strings.Clone(strings.Join(parts, " ")) // or it would keep its whole line in memory
}

// read makes a row's layer. Totals, headings and notes are not data.
func (inv *inventory) read(r *table.Row) (row Row, isData bool, err error) {
	row = Row{Name: inv.nameOf(r), Origin: inv.Place(r.Line)}
	if label := cmp.Or(row.Name, r.FirstText()); table.IsTotal(label) || table.IsSubtotal(label) || inv.RepeatsHeader(r) {
		return row, false, nil
	}
	var causes []string
	causes, err = inv.readCells(r, &row)
	if err != nil || len(row.Given) == 0 && inv.isRemark(r, row.Name, len(causes) > 0) {
		return row, false, err
	}
	for i := range inv.bound {
		if b := &inv.bound[i]; b.Class != "" && r.At(b.index).Text == "" {
			if apply := keyset.ReadBlank(b.Key, b.Class); apply != nil {
				row.Given = append(row.Given, layer.Assignment{Slot: b.Slot, Apply: apply})
			}
		}
	}
	if row.Name == "" {
		row.Name = "row " + strconv.Itoa(r.Line)
		causes = append(causes, "it has no name; give it one, or remove the row")
	}
	if err := inv.Overflows(r); err != nil {
		row.Fault = err.Error()
	} else if len(causes) > 0 {
		row.Fault = row.Origin + ": " + strings.Join(causes, ". ")
	}
	if row.Given.Has(keys.Traffic) {
		notes := slices.Concat(inv.trafficNotes, inv.lackingDirection(r))
		if load := row.Given.Number(keys.Traffic) / row.Given.Number(keys.Capacity); inv.trafficNotes != nil && load > 0.9 && load < 1 {
			notes = append(notes, "its counters leave out 20 bytes of each Ethernet frame, so a full port reads 97% or less, and this one may be full")
		}
		if inv.entry.Draft.Names(keyset.Export) {
			row.trafficNotes = notes
		} else {
			row.Notes = append(row.Notes, notes...)
		}
	}
	row.remark(inv.statusNotes(r)...)
	carried := slices.Grow([]planner.Column(nil), len(inv.carried)+len(row.Columns))
	for i, index := range inv.carried {
		column := carry(inv.titles[i], r.At(index))
		column.Text = inv.keep(column.Text)
		carried = append(carried, column)
	}
	row.Columns = append(carried, row.Columns...)
	return row, true, nil
}

// statusNotes tell of a row that is planned though it is not in service, unless the scenario picked it so.
func (inv *inventory) statusNotes(r *table.Row) (notes []note.Note) {
	for column, role := range inv.Roles() {
		if role == table.StatusRole && !inv.PicksBy(column) && inv.OutOfService(r, column) {
			notes = append(notes, note.Inputf("its %q is %q, yet it is planned as if in service; to pick rows, list values in %s",
				inv.Headers[column], r.At(column).Text, inv.Headers[column].Under(keys.Where)))
			inv.idle++
		}
	}
	return notes
}

// lackingDirection notes an empty cell in a pair of columns for in and out.
func (inv *inventory) lackingDirection(r *table.Row) (notes []string) {
	for i := range inv.bound {
		if b := &inv.bound[i]; b.Key == keys.Traffic && r.At(b.index).Missing() {
			notes = append(notes, fmt.Sprintf("column %q has no value, and it may be the busier direction", inv.Headers[b.index]))
		}
	}
	return notes
}

// readCells gives a row the keys that it sets, and returns what is wrong with its cells. An error is about a whole column.
func (inv *inventory) readCells(r *table.Row, row *Row) (causes []string, err error) {
	given := make(layer.Layer, 0, len(inv.bound))
	var shares layer.Layer
	var directed []reading
	add := func(a layer.Assignment) {
		if i := slices.IndexFunc(given, func(b layer.Assignment) bool { return b.Slot == a.Slot }); i >= 0 {
			given[i].Number = max(given[i].Number, a.Number) // in and out, of which the larger counts
			return
		}
		if other := given.Contradicted(a.Slot); other != "" {
			causes = append(causes, fmt.Sprintf("%s contradicts %s; empty one of the cells", a.Key, other))
		}
		given = append(given, a)
	}
	for i := range inv.bound {
		b := &inv.bound[i]
		a, err := b.read(r)
		switch {
		case errors.Is(err, table.ErrMissing):
		case table.IsDoubt(err):
			return nil, err
		case err != nil:
			causes = append(causes, fmt.Sprintf("column %q: %v", inv.Headers[b.index], err))
		case inv.twoWay != nil && (a.Key == keys.Capacity || a.Key == keys.Traffic):
			directed = append(directed, a)
		case a.ofCapacity:
			shares = append(shares, a.Assignment)
		default:
			add(a.Assignment)
		}
	}
	for _, a := range inv.twoWay.fuller(directed, row) {
		if a.ofCapacity {
			shares = append(shares, a.Assignment)
		} else {
			add(a.Assignment)
		}
	}
	for _, a := range shares {
		limits := Limits(inv.entry, given)
		capacity := cmp.Or(limits.Capacity, limits.ShareOf)
		if capacity == 0 {
			causes = append(causes, "its traffic is a share of the capacity, which is missing; give capacity")
			break
		}
		a.Number *= capacity
		add(a)
		inv.readShares = true
	}
	row.Given = given
	return causes, nil
}

// isRemark reports whether a row that sets no key is prose, and not a link that falls back on the scenario.
func (inv *inventory) isRemark(r *table.Row, name string, faulty bool) bool {
	first := r.FirstText()
	if strings.HasPrefix(first, "#") || !strings.ContainsFunc(name, isAlphanumeric) {
		return true
	}
	short := r.Filled() == 1 && len(inv.Headers) > 1
	words := len(strings.Fields(first))
	prose := words >= 3 || strings.Contains(first, ": ") || strings.HasSuffix(first, ":")
	return short && (prose || r.AfterBlank) || prose && (r.AfterBlank || faulty && words > 4)
}

func isAlphanumeric(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }

// keep copies text out of its line. Carried columns mostly repeat a few words, which share one copy.
func (inv *inventory) keep(text string) string {
	const mostShared = 10_000
	kept, found := inv.texts[text]
	if found {
		return kept
	}
	kept = strings.Clone(text)
	if len(inv.texts) < mostShared {
		inv.texts[kept] = kept
	}
	return kept
}

// carry keeps a cell's text, and its number too if that would be written the same.
func carry(header string, cell table.Cell) planner.Column {
	c := planner.Column{Header: header, Text: cell.Text}
	number, err := strconv.ParseFloat(cell.Text, 64)
	if err != nil {
		return c
	}
	numeral, _ := units.ParseNumeral(cell.Text)
	plain := numeral.Doubtful == 0 && math.Abs(number) < 1e11 && strconv.FormatFloat(number, 'f', -1, 64) == cell.Text
	if cell.Kind == table.Number || cell.Kind == table.Text && plain {
		c.Number = planner.Optional{Value: number, Known: true}
	}
	return c
}
