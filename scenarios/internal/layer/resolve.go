package layer

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/scenarios/internal/fault"
	"github.com/dimension/dimension/scenarios/internal/keyset"
	"github.com/dimension/dimension/scenarios/internal/parse"
)

// resolve reads the settings of one layer.
func resolve(section *keyset.Section, settings []parse.Setting, origin Origin, faults *fault.List) (resolved Layer) {
	for _, s := range settings {
		if len(s.Path) == 0 {
			continue
		}
		a := Assignment{Slot: &Slot{At: s.At, Origin: origin}}
		err := a.read(section, s)
		a.sides = section.Sides(a.Key)
		contradicted := resolved.Contradicted(a.Slot)
		switch {
		case err != nil:
			faults.Add(s.At, s.Key(), err.Error(), "")
		case contradicted != "":
			key := phrase.If(a.Part != "", keys.Sweep+".") + a.Key
			faults.Add(s.At, key, "it contradicts "+contradicted, "keep one of the two")
		}
		a.Failed = err != nil || contradicted != ""
		resolved = append(resolved, a)
	}
	return resolved
}

// read fills the assignment. After an error, its key is the one that was probably meant.
func (a *Assignment) read(section *keyset.Section, s parse.Setting) error {
	if len(s.Path) == 1 { // a dotted key in quotes
		s.Path = strings.Split(s.Path[0], ".")
	}
	top := s.Path[0]
	switch {
	case top == keys.Sweep && len(s.Path) > 1:
		return a.readSweep(section, s.Below(1))
	case (top == keys.Columns || top == keys.Units) && len(s.Path) > 1:
		return a.readColumn(section, top, s.Below(1))
	case s.Kind == parse.Table && s.Key() == keys.Simulate:
		s.Value = parse.Value{Text: "true"}
	}
	return a.readPlain(section, s)
}

func (a *Assignment) readPlain(section *keyset.Section, s parse.Setting) (err error) {
	declared, class := section.KeysAt(s.Path)
	a.Key, a.Class, a.Numeric = s.Key(), class, declared.NumericKey(s.Key())
	a.removes = s.Typed && s.Blank()
	text := declared.TextKey(a.Key)
	if text != nil {
		a.About = text.About
	}
	isTable := isTableOfKeys(a.Key, declared)
	switch {
	case s.Kind == parse.Table && isTable: // a heading with nothing under it
		a.Key += "."
	case a.Numeric != nil && a.removes:
	case a.Numeric != nil && keyset.ReadWord(a.Key, s.Text) != nil:
		a.Apply = keyset.ReadWord(a.Key, s.Text)
	case a.Numeric != nil:
		a.Number, err = keyset.ReadNumber(a.Numeric, s.Value)
	case text != nil && a.removes:
		a.Key = text.Name
	case text != nil:
		a.Key = text.Name
		a.Apply, err = text.Read(s.Value)
	case isTable && a.removes:
		a.Key += "."
	case isTable && len(under(a.Key, declared.Names())) > 0:
		parts := phrase.Quoted(under(a.Key, declared.Names()), "and")
		err = fmt.Errorf("it is a table of keys, not one value; its keys are %s", parts)
	default:
		a.Key, err = unknownKey(section, s, declared.Names())
	}
	return err
}

func isTableOfKeys(name string, declared keyset.Keys) bool {
	return openTables[name] != "" || len(under(name, declared.Names())) > 0
}

// under returns the names that are in a table.
func under(table string, names []string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !strings.HasPrefix(name, table+".") })
}

func (a *Assignment) readSweep(section *keyset.Section, s parse.Setting) (err error) {
	s.Path = strings.Split(s.Key(), ".")
	declared, class := section.KeysAt(s.Path)
	a.Key, a.Part, a.Class = s.Key(), keyset.SweptList, class
	if last := len(s.Path) - 1; last > 0 && declared.NumericKey(a.Key) == nil {
		owner, part := strings.Join(s.Path[:last], "."), s.Path[last]
		if declared.NumericKey(owner) != nil || slices.Contains(keyset.RangeParts, part) {
			a.Key, a.Part, s.Path = owner, part, s.Path[:last]
		}
	}
	k := declared.NumericKey(a.Key)
	switch {
	case k == nil && declared.TextKey(a.Key) != nil:
		err = errors.New("only numbers can be swept; describe one link or cell for each choice")
	case k == nil:
		a.Key, err = unknownKey(section, s, keyset.Keys{Numeric: declared.Numeric}.Names())
	case a.Part == keyset.SweptList && s.Blank():
		a.removes = true
	default:
		a.Apply, err = keyset.ReadSweep(k, a.Part, s.Value)
	}
	return err
}

// readColumn reads columns.KEY and units.KEY.
func (a *Assignment) readColumn(section *keyset.Section, top string, s parse.Setting) error {
	a.Key = top + "." + s.Key()
	column, err := findColumn(section, s)
	a.About = column.About
	if err != nil {
		return err
	}
	if top == keys.Columns {
		headers, err := keyset.ReadHeaders(column.Name, s.Value)
		a.Apply = func(d *keyset.Draft) { put(&d.Headers, column.Name, headers) }
		return err
	}
	if column.Dimension == units.Count || column.Dimension == units.Number {
		return fmt.Errorf("%s has no unit; remove the key", column.Name)
	}
	unit, err := keyset.ReadUnit(s.Value, keyset.ColumnDimensions(column.Name, column.Dimension)...)
	a.Apply = func(d *keyset.Draft) { put(&d.Units, column.Name, unit) }
	return err
}

func findColumn(section *keyset.Section, s parse.Setting) (keyset.Column, error) {
	name := s.Key()
	for _, column := range section.Columns() {
		if column.Name == name {
			return column, nil
		}
	}
	declared, _ := section.KeysAt(s.Path)
	numeric, text := declared.NumericKey(name), declared.TextKey(name)
	switch {
	case numeric != nil:
		return keyset.Column{Name: name, Dimension: units.Dimension(numeric.Unit), About: keyset.Inventory}, nil
	case text != nil && text.InTables:
		return keyset.Column{Name: text.Name, Dimension: text.Dimension, About: keyset.Inventory}, nil
	case text != nil:
		return keyset.Column{}, fmt.Errorf("a column cannot set %s; give it in the scenario", name)
	}
	_, err := unknownKey(section, s, append(declared.Names(), keyset.NameColumn.Name))
	return keyset.Column{}, err
}

func put[T any](m *map[string]T, key string, value T) {
	if *m == nil {
		*m = map[string]T{}
	}
	(*m)[key] = value
}
