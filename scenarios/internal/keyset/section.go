// Package keyset declares the sections of a scenario and the keys that each takes: how a value is read, where it is
// stored, and which keys exclude each other. The stages ask these declarations, and compare no names.
package keyset

import (
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/series"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
)

// A Section is a kind of heading, such as [link.NAME].
type Section struct {
	Name string
	Kind planner.Kind // of the elements that it gives
	Keys
	Conflicts []Conflict

	// Base is the section that this one expands into, or nil. Its defaults hold here too, but for those about data.
	Base *Section

	HasClasses   bool
	ExtraColumns []Column // besides the name and the keys

	// A link carries no more than its capacity, and an inventory usually lists that. A cell's is only a mean.
	CapacityIsLineRate bool
	MostTraffic        float64 // that is plausible, in bit/s
}

// Sections lists all.
var Sections = []*Section{Link, Cell, Network}

// Link is [link.NAME].
var Link = &Section{
	Name: planner.Link.String(), Kind: planner.Link,
	Keys: Keys{
		Numeric: planner.Link.Keys(),
		Text: slices.Concat(questionKeys(planner.Link), forecastKeys, tableKeys, measuredKeys, linkKeys,
			shapeKeys(keys.Sizes), shapeKeys(keys.Arrivals)),
	},
	Conflicts:  []Conflict{demandConflict, runLengthConflict, exportConflict, traceConflict, equipmentConflict},
	HasClasses: true, ExtraColumns: traceColumns,
	CapacityIsLineRate: true, MostTraffic: series.MostOnLink,
}

// Cell is [cell.NAME].
var Cell = &Section{
	Name: planner.Cell.String(), Kind: planner.Cell,
	Keys: Keys{
		Numeric: planner.Cell.Keys(),
		Text: slices.Concat(questionKeys(planner.Cell), forecastKeys, tableKeys, measuredKeys,
			radioKeys, cellCounterKeys),
	},
	Conflicts:   []Conflict{demandConflict, runLengthConflict, exportConflict, cqiConflict, radioConflict},
	MostTraffic: series.MostInCell,
}

// Named returns the section of that name, or nil.
func Named(name string) *Section {
	for _, s := range Sections {
		if s.Name == name {
			return s
		}
	}
	return nil
}

// Of returns the section that describes one element of a kind.
func Of(kind planner.Kind) *Section { return Named(kind.String()) }

// KeysAt returns the keys that a path could name, and its class if it has one.
func (s *Section) KeysAt(path []string) (k Keys, class string) {
	if s.HasClasses && len(path) > 1 && path[0] == keys.Class {
		return ClassKeys(path[1]), path[1]
	}
	return s.Keys, ""
}

func (s *Section) takes(key string) bool {
	return s.Has(key) || s.HasClasses && strings.HasPrefix(key, keys.Class+".")
}

// Elsewhere returns another section that takes a key which this one does not, or nil.
func (s *Section) Elsewhere(key string) *Section {
	if s.takes(key) {
		return nil
	}
	for _, other := range Sections {
		if other.takes(key) {
			return other
		}
	}
	return nil
}

// Keys are those of a section, or of one class.
type Keys struct {
	Numeric []planner.Key
	Text    []TextKey
}

// ClassKeys are those under class.NAME.
func ClassKeys(name string) Keys {
	return Keys{planner.ClassKeys(name), shapeKeys(ClassSizes(name))}
}

// NumericKey returns the numeric key of that name, or nil.
func (k Keys) NumericKey(name string) *planner.Key {
	for i := range k.Numeric {
		if k.Numeric[i].Name == name {
			return &k.Numeric[i]
		}
	}
	return nil
}

// droppable lists the endings that a key may drop: sizes = "deterministic", trace = "flows.csv".
var droppable = []string{"." + KindPart, "." + FilePart}

// TextKey returns the other key of that name, in full or short, or nil.
func (k Keys) TextKey(name string) *TextKey {
	for _, ending := range append([]string{""}, droppable...) {
		for i := range k.Text {
			if k.Text[i].Name == name+ending {
				return &k.Text[i]
			}
		}
	}
	for i := range k.Text {
		if key := k.Text[i].forColumn(name); key != nil {
			return key
		}
	}
	return nil
}

// Has reports whether there is a key of that name.
func (k Keys) Has(name string) bool { return k.NumericKey(name) != nil || k.TextKey(name) != nil }

// Names lists the keys.
func (k Keys) Names() (names []string) {
	for i := range k.Numeric {
		names = append(names, k.Numeric[i].Name)
	}
	for i := range k.Text {
		names = append(names, k.Text[i].Name)
	}
	return names
}

// A Column is one that columns.NAME can choose, though it sets no key.
type Column struct {
	Name      string
	Dimension units.Dimension // Number if it has no unit
	About     Source
}

// The columns that set no key.
var (
	NameColumn    = Column{"name", units.Number, Inventory}
	ArrivalColumn = Column{"arrival", units.Time, Trace}
	SizeColumn    = Column{"size", units.Size, Trace}

	traceColumns = []Column{ArrivalColumn, SizeColumn}
)

// Columns lists those of the section that set no key.
func (s *Section) Columns() []Column { return append([]Column{NameColumn}, s.ExtraColumns...) }
