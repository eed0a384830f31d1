package expand

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/series"
	"github.com/dimension/dimension/internal/series/formats"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/scenarios/internal/keyset"
	"github.com/dimension/dimension/scenarios/internal/layer"
	"github.com/dimension/dimension/scenarios/internal/parse"
)

// A binding is a column that sets a key.
type binding struct {
	*layer.Slot
	text      *keyset.TextKey // unless the key is numeric
	index     int
	direction int           // 0 or 1, where each direction has a capacity of its own
	column    *table.Column // if the key is one quantity
}

// bindable lists the keys that a column can set.
func (inv *inventory) bindable() (all []binding) {
	add := func(declared keyset.Keys) {
		for i := range declared.Numeric {
			all = append(all, binding{Slot: layer.NewSlot(inv.entry.Section, declared.Numeric[i].Name, layer.FromTable)})
		}
		for i := range declared.Text {
			if k := &declared.Text[i]; k.InTables {
				all = append(all, binding{Slot: layer.NewSlot(inv.entry.Section, k.Name, layer.FromTable), text: k})
			}
		}
	}
	add(inv.entry.Section.Keys)
	for _, class := range inv.entry.Draft.Classes {
		add(keyset.ClassKeys(class.Name))
	}
	return all
}

// findHeader takes, of the rows that have the name column, the first that names a key too.
func (inv *inventory) findHeader(name string, bindings []binding) {
	namesKey := func(r *table.Row) bool {
		return slices.ContainsFunc(bindings, func(b binding) bool {
			headers, _ := inv.entry.Draft.HeadersOf(b.Key)
			return slices.ContainsFunc(headers, r.Has)
		})
	}
	header := slices.IndexFunc(inv.Head, func(r table.Row) bool { return r.Has(name) && namesKey(&r) })
	if header < 0 {
		header = slices.IndexFunc(inv.Head, func(r table.Row) bool { return r.Has(name) })
	}
	if header < 0 {
		widest := slices.MaxFunc(inv.Head, func(a, b table.Row) int { return a.Filled() - b.Filled() })
		header = slices.IndexFunc(inv.Head, func(r table.Row) bool { return r.Filled() == widest.Filled() })
	}
	inv.SetHeader(header)
}

// bind decides what each column is. It reports every column that is named and not found.
func (inv *inventory) bind() error {
	bindings := inv.bindable()
	names, _ := inv.entry.Draft.HeadersOf(keyset.NameColumn.Name)
	if len(names) == 0 {
		names = []string{""}
	}
	inv.findHeader(names[0], bindings)
	if err := inv.pick(); err != nil {
		return err
	}
	chosen := inv.chosenHeaders()
	if own := chosen[keyset.NameColumn.Name]; len(own) > 0 {
		names = own
	}

	var errs []error
	taken := map[int]bool{}
	claim := func(header, key string) (index int, found bool) {
		index, err := inv.Require(header, keys.Columns+"."+key)
		taken[index], errs = true, append(errs, err)
		return index, err == nil
	}
	for _, header := range names {
		index, _ := claim(header, keyset.NameColumn.Name)
		inv.names = append(inv.names, index)
	}
	// A column that is chosen sets nothing else, so those come first.
	for _, b := range bindings {
		for _, header := range chosen[b.Key] {
			if index, found := claim(header, b.Key); found {
				inv.add(b, index)
			}
		}
	}
	for _, b := range bindings {
		if _, isChosen := chosen[b.Key]; isChosen {
			continue
		}
		headers, _ := inv.entry.Draft.HeadersOf(b.Key)
		if index, err := inv.Find(headers[0]); err == nil && (index < 0 || taken[index]) {
			continue
		}
		if index, found := claim(headers[0], b.Key); found {
			inv.add(b, index)
		}
	}
	inv.carryOthers(taken)
	if err := errors.Join(errs...); err != nil {
		return err
	}
	return inv.pairDirections()
}

// pick leaves out the rows that fail a condition of where. One whose column is not here may be about the export, or
// about another table of a network.
func (inv *inventory) pick() error {
	d := inv.entry.Draft
	if err := d.Pick(inv.File); err != nil {
		return err
	}
	if rest := d.Unpicked(); len(rest) > 0 && !d.Names(keyset.Export) && inv.entry.Section != keyset.Network {
		return inv.NoColumn(rest[0])
	}
	return nil
}

// chosenHeaders are columns.KEY, over what the table's own format defines.
func (inv *inventory) chosenHeaders() map[string][]string {
	chosen := map[string][]string{}
	offer := func(key string, headers ...string) {
		own, _ := inv.Find(key)
		lacking := func(header string) bool {
			index, _ := inv.Find(header)
			return index < 0
		}
		if own < 0 && len(headers) > 0 && !slices.ContainsFunc(headers, lacking) {
			chosen[key] = headers
		}
	}
	capacity, traffic, note := formats.Ports(inv.File)
	if traffic != nil {
		offer(keys.Capacity, capacity)
		offer(keys.Traffic, traffic...)
		offer(keyset.NameColumn.Name, "ifName")
		offer(keyset.NameColumn.Name, "hostname", "ifName")
	}
	for key, headers := range inv.entry.Draft.Headers {
		chosen[key] = inv.SplitList(headers, keyset.MostColumns(key))
	}
	if slices.ContainsFunc(chosen[keys.Traffic], func(header string) bool { return slices.Contains(traffic, header) }) {
		inv.trafficNotes = []string{note}
	}
	return chosen
}

func (inv *inventory) add(b binding, index int) {
	b.index = index
	switch {
	case b.Numeric != nil:
		spec := inv.entry.Draft.ColumnSpec(b.Key, units.Dimension(b.Numeric.Unit))
		// A column that is merely called "traffic (%)" could be a share of anything.
		if _, chosen := inv.entry.Draft.Headers[b.Key]; chosen || spec.Unit != "" {
			spec.Dimensions = keyset.ColumnDimensions(b.Key, spec.Dimensions[0])
		}
		b.column = inv.Column(index, spec)
	case b.text.ReadNumber != nil:
		b.column = inv.Column(index, inv.entry.Draft.ColumnSpec(b.Key, b.text.Dimension))
	}
	inv.bound = append(inv.bound, b)
}

func (inv *inventory) carryOthers(taken map[int]bool) {
	for i, header := range inv.Headers {
		title := string(header)
		filled := func(r table.Row) bool { return r.At(i).Text != "" }
		if taken[i] || title == "" && !slices.ContainsFunc(inv.Head, filled) {
			continue
		}
		if title == "" || slices.Contains(inv.titles, title) {
			title = strings.TrimSpace(fmt.Sprintf("%s (column %d)", title, i+1))
		}
		inv.carried, inv.titles = append(inv.carried, i), append(inv.titles, title)
	}
}

// A reading is what a cell gives.
type reading struct {
	layer.Assignment
	direction  int
	ofCapacity bool // its number is a share of the row's capacity, which may not have been read yet
}

func (b *binding) read(r *table.Row) (a reading, err error) {
	cell := r.At(b.index)
	a.direction = b.direction
	a.Assignment = layer.Assignment{Slot: b.Slot, Apply: keyset.ReadWord(b.Key, cell.Text)}
	switch {
	case a.Apply != nil:
	case strings.EqualFold(cell.Text, "#N/A"):
		err = errors.New("#N/A is a lookup that failed; mend it, or empty the cell")
	case cell.Missing():
		err = table.ErrMissing
	case b.column != nil:
		err = b.readQuantity(&a, r)
	default:
		a.Apply, err = b.readText(cell.Text)
	}
	return a, err
}

func (b *binding) readQuantity(a *reading, r *table.Row) error {
	q, err := b.column.ReadRow(r)
	switch {
	case errors.Is(err, table.ErrMissing), errors.Is(err, table.ErrUncalculated), errors.Is(err, table.ErrSpeedOverflow), table.IsDoubt(err):
	case err != nil:
		err = fmt.Errorf("%w; write it as in %s", err, strings.Trim(b.column.Dimensions[0].Example(), `"`))
	case q.Dimension != b.column.Dimensions[0]:
		a.Number, a.ofCapacity, err = q.Value, true, checkUtilisation(q.Value)
	case b.Numeric != nil:
		a.Number, err = q.Value, keyset.CheckNumber(b.Numeric, q.Value)
	default:
		a.Apply, err = b.text.ReadNumber(q.Value)
	}
	return err
}

func checkUtilisation(share float64) error {
	if share < 0 || share > series.PollingJitter {
		return fmt.Errorf("%s is not a share of the capacity; give one from 0 to 100%%", units.Format(share, units.Share))
	}
	return nil
}

func (b *binding) readText(text string) (apply func(*keyset.Draft), err error) {
	v := parse.Value{Text: strings.Clone(text)}
	if strings.HasPrefix(text, "[") {
		v, err = parse.Inline(text)
	}
	if err != nil {
		return nil, err
	}
	return b.text.Read(v)
}
