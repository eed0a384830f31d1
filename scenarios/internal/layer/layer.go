// Package layer is the second stage: it sorts a file's settings under their headings, reads each against the
// declaration of its key, and lays defaults, an entry's own keys and the overrides over each other.
package layer

import (
	"slices"
	"strings"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/scenarios/internal/fault"
	"github.com/dimension/dimension/scenarios/internal/keyset"
)

// A Slot is a key at the place where it is written. All the cells of a table's column share one.
type Slot struct {
	Key     string
	Part    string // of a sweep of the key; empty for a plain value
	Class   string
	Numeric *planner.Key // of a plain number
	About   keyset.Source
	At      fault.Place
	Origin  Origin
	Failed  bool // its fault has been reported

	removes bool // an empty override
	sides   []keyset.Side
}

// An Origin is the layer that a key was given in.
type Origin string

// The origins, as a note names them.
const (
	FromDefaults     Origin = "the defaults"
	FromEntry        Origin = "the scenario"
	FromTable        Origin = "the table"
	FromMeasurements Origin = "the measurements"
	FromOverride     Origin = "--set"
)

// NewSlot is for a key that data gives.
func NewSlot(section *keyset.Section, key string, origin Origin) *Slot {
	declared, class := section.KeysAt(strings.Split(key, "."))
	return &Slot{Key: key, Class: class, Numeric: declared.NumericKey(key), Origin: origin, sides: section.Sides(key)}
}

// An Assignment is a value that has been read.
type Assignment struct {
	*Slot
	Number float64
	Apply  func(*keyset.Draft) // stores anything but a plain number
}

// A Layer is the assignments of one origin, or of several that were merged.
type Layer []Assignment

// Find returns the first assignment to the key or to one under it, or nil.
func (l Layer) Find(key string) *Assignment {
	for i := range l {
		if rest, found := strings.CutPrefix(l[i].Key, key); found && (rest == "" || rest[0] == '.') {
			return &l[i]
		}
	}
	return nil
}

// Has reports whether the key, or one under it, is given.
func (l Layer) Has(key string) bool { return l.Find(key) != nil }

// Number returns the plain value of a numeric key, or 0.
func (l Layer) Number(key string) float64 {
	for _, a := range l {
		if a.Key == key && a.Part == "" {
			return a.Number
		}
	}
	return 0
}

// Failed reports whether a value could not be read.
func (l Layer) Failed() bool {
	return slices.ContainsFunc(l, func(a Assignment) bool { return a.Failed })
}

func (l Layer) withoutSweeps() (plain, swept Layer) {
	for _, a := range l {
		if a.Part == "" {
			plain = append(plain, a)
		} else {
			swept = append(swept, a)
		}
	}
	return plain, swept
}

// Draft stores all but the numbers, which must wait until the distributions that they belong to are made.
func (l Layer) Draft(section *keyset.Section) *keyset.Draft {
	d := new(keyset.Draft)
	l.Redraft(d, section)
	return d
}

// Redraft is Draft in the room of one that is done with, as a draft is large and a table has many rows.
func (l Layer) Redraft(d *keyset.Draft, section *keyset.Section) {
	*d = keyset.Draft{Description: planner.Description{Kind: section.Kind}}
	for _, a := range l {
		isOwnClass := func(c guarantees.Class) bool { return c.Name == a.Class }
		if a.Class != "" && !slices.ContainsFunc(d.Classes, isOwnClass) {
			d.Classes = append(d.Classes, guarantees.Class{Name: a.Class})
		}
		if shape := keyset.ShapeOf(a.Key); shape != "" {
			d.Shape(shape)
		}
		if a.Apply != nil && !a.Failed {
			a.Apply(d)
		}
		d.Simulate = d.Simulate || keyset.ImpliesSimulation(a.Key)
	}
	if d.SimulateGiven != nil {
		d.Simulate = *d.SimulateGiven
	}
}
