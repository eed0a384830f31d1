package scenarios

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
)

// maxInventoryRows keeps a monitoring export that is named as an inventory from filling the memory.
const maxInventoryRows = 1_000_000

// An inventory is a table whose rows are links or cells.
type inventory struct {
	*table.File
	kind    planner.Kind
	names   int // the column
	bound   []binding
	carried []int
	titles  []string // of the carried columns, each different
}

// A binding is a column that sets a key.
type binding struct {
	index   int
	key     string
	class   string
	numeric *planner.Key
	column  *table.Column
	text    *textKey
}

func (b *builder) readInventory(d *draft) (rows []row, err error) {
	err = b.withTable(b.scenario.locate(d.table), d.sheet, func(f *table.File) error {
		inv := &inventory{File: f, kind: d.Kind}
		if err := inv.bind(d); err != nil {
			return err
		}
		var skipped []string
		for r, err := range f.Rows() {
			if err != nil {
				return err
			}
			read, isData, err := inv.read(r)
			switch {
			case err != nil:
				return err
			case len(rows) == maxInventoryRows:
				return f.Errorf(0, "it has more than %d rows, which is the limit for an inventory; split it, or name an export in measured.file", maxInventoryRows)
			case isData:
				rows = append(rows, read)
			default:
				skipped = append(skipped, fmt.Sprintf("row %d, %s", r.Line, firstText(r)))
			}
		}
		if len(rows) == 0 {
			return f.Errorf(0, "it has no rows below its header; add them")
		}
		b.describeInventory(inv, d, rows, skipped)
		return nil
	})
	return rows, err
}

func firstText(r *table.Row) string {
	return r.Cells[slices.IndexFunc(r.Cells, func(c table.Cell) bool { return c.Text != "" })].Text
}

// bindable lists the keys that a column can set.
func bindable(d *draft) (all []binding) {
	add := func(v vocabulary, class string) {
		for i := range v.numeric {
			all = append(all, binding{key: v.numeric[i].Name, class: class, numeric: &v.numeric[i]})
		}
		for i := range v.text {
			if v.text[i].inTables {
				all = append(all, binding{key: v.text[i].name, class: class, text: &v.text[i]})
			}
		}
	}
	add(vocabularies[d.Kind], "")
	for _, class := range d.Classes {
		add(classVocabulary(class.Name), class.Name)
	}
	return all
}

// findHeader takes, of the rows that have the name column, the one that names the most keys.
func (inv *inventory) findHeader(d *draft, name string, keys []binding) error {
	best, most := -1, -1
	for i := range inv.Head {
		if r := &inv.Head[i]; r.Has(name) {
			count := 0
			for _, k := range keys {
				if header, _ := d.header(k.key); r.Has(header) {
					count++
				}
			}
			if count > most {
				best, most = i, count
			}
			if count > 0 {
				break
			}
		}
	}
	if best < 0 {
		widest := slices.MaxFunc(inv.Head, func(a, b table.Row) int { return a.Filled() - b.Filled() })
		inv.SetHeader(slices.IndexFunc(inv.Head, func(r table.Row) bool { return r.Filled() == widest.Filled() }))
	} else {
		inv.SetHeader(best)
	}
	var err error
	inv.names, err = findColumn(inv.File, name, "columns.name")
	return err
}

func (inv *inventory) bind(d *draft) error {
	name, _ := d.header(nameColumn)
	keys := bindable(d)
	if err := inv.findHeader(d, name, keys); err != nil {
		return err
	}
	taken := map[int]bool{inv.names: true}
	for _, wantChosen := range []bool{true, false} { // a column that the scenario names sets nothing else
		for _, k := range keys {
			header, chosen := d.header(k.key)
			if chosen != wantChosen || header == "" {
				continue
			}
			if index, err := inv.Find(header); err == nil && !chosen && (index < 0 || taken[index]) {
				continue
			}
			var err error
			if k.index, err = findColumn(inv.File, header, "columns."+k.key); err != nil {
				return err
			}
			if k.numeric != nil {
				k.column = inv.Column(k.index, d.columnSpec(k.key, units.Dimension(k.numeric.Unit)))
			}
			taken[k.index], inv.bound = true, append(inv.bound, k)
		}
	}
	for i, header := range inv.Headers {
		title := string(header)
		if taken[i] || title == "" && !slices.ContainsFunc(inv.Head, func(r table.Row) bool { return r.At(i).Text != "" }) {
			continue
		}
		if title == "" || slices.Contains(inv.titles, title) {
			title = strings.TrimSpace(fmt.Sprintf("%s (column %d)", title, i+1))
		}
		inv.carried, inv.titles = append(inv.carried, i), append(inv.titles, title)
	}
	return nil
}

// read makes a row's layer. Totals, headings and notes are not data.
func (inv *inventory) read(r *table.Row) (read row, isData bool, err error) {
	read = row{name: r.At(inv.names).Text, origin: inv.Place(r.Line)}
	if label := cmp.Or(read.name, firstText(r)); table.IsTotal(label) || table.IsSubtotal(label) || inv.RepeatsHeader(r) {
		return read, false, nil
	}
	var causes []string
	for i := range inv.bound {
		k := &inv.bound[i]
		a, err := k.read(r.At(k.index))
		switch a.kind = inv.kind; {
		case errors.Is(err, table.ErrMissing):
		case isDoubt(err):
			return read, false, err
		case err != nil:
			causes = append(causes, fmt.Sprintf("column %q: %v", inv.Headers[k.index], err))
		default:
			if rival := read.given.contradicted(inv.kind, &a); rival != "" {
				causes = append(causes, fmt.Sprintf("%s contradicts %s; empty one of the cells", a.key, rival))
			}
			read.given = append(read.given, a)
		}
	}
	if len(read.given) == 0 && inv.isRemark(r, read.name, len(causes) > 0) {
		return read, false, nil
	}
	if read.name == "" {
		read.name = "row " + strconv.Itoa(r.Line)
		causes = append(causes, "it has no name; give it one, or remove the row")
	}
	if err := inv.Overflows(r); err != nil {
		read.fault = err.Error()
	} else if len(causes) > 0 {
		read.fault = read.origin + ": " + strings.Join(causes, ". ")
	}
	for i, index := range inv.carried {
		read.columns = append(read.columns, carry(inv.titles[i], r.At(index)))
	}
	return read, true, nil
}

// isRemark reports whether a row that sets no key is prose, and not a link that falls back on the scenario.
func (inv *inventory) isRemark(r *table.Row, name string, faulty bool) bool {
	first := firstText(r)
	if strings.HasPrefix(first, "#") || name == "" || !strings.ContainsFunc(name, isAlphanumeric) {
		return true
	}
	short := r.Filled() == 1 && len(inv.Headers) > 1
	prose := len(strings.Fields(first)) >= 3 || strings.Contains(first, ": ") || strings.HasSuffix(first, ":")
	return short && (prose || r.AfterBlank) || prose && (r.AfterBlank || faulty && len(strings.Fields(first)) > 4)
}

func (k *binding) read(cell table.Cell) (a assignment, err error) {
	a = assignment{key: k.key, class: k.class, numeric: k.numeric}
	if strings.EqualFold(cell.Text, "#N/A") {
		return a, errors.New("#N/A is a lookup that failed; mend it, or empty the cell")
	}
	if k.numeric != nil {
		q, err := k.column.Read(cell)
		if a.number = q.Value; err == nil {
			err = checkNumber(k.numeric, q.Value)
		} else if !errors.Is(err, table.ErrMissing) && !isDoubt(err) {
			err = fmt.Errorf("%w; write it as in %s", err, strings.Trim(units.Dimension(k.numeric.Unit).Example(), `"`))
		}
		return a, err
	}
	if cell.Missing() {
		return a, table.ErrMissing
	}
	v := value{text: cell.Text}
	if cell.Text[0] == '[' {
		v, err = parseInline(cell.Text)
	}
	if err == nil {
		a.apply, err = k.text.read(v)
	}
	return a, err
}

// carry keeps a cell's text, and its number too if that would be written the same.
func carry(header string, cell table.Cell) planner.Column {
	c := planner.Column{Header: header, Text: cell.Text}
	number, err := strconv.ParseFloat(cell.Text, 64)
	numeral, _ := units.ParseNumeral(cell.Text)
	if cell.Kind == table.Number || cell.Kind == table.Text && numeral.Doubtful == 0 && err == nil && math.Abs(number) < 1e11 && strconv.FormatFloat(number, 'f', -1, 64) == cell.Text {
		c.Number = planner.Optional{Value: number, Known: err == nil}
	}
	return c
}

func isAlphanumeric(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }
