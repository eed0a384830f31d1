package layer

import (
	"iter"

	"github.com/dimension/dimension/scenarios/internal/fault"
	"github.com/dimension/dimension/scenarios/internal/keyset"
)

// An Entry is a heading with its keys in layers. From the bottom they are: Plain, a table's row, its measurements,
// Swept and Overrides.
type Entry struct {
	Section  *keyset.Section
	Name     string
	Scenario string // empty on a command line
	Folder   string // that its paths start from
	At       fault.Place
	Damaged  bool // part of its file was left out, so a key that seems missing may not be

	Own       Layer // what stands under the heading
	Plain     Stack // that over the defaults, without the sweeps
	Swept     Layer
	Overrides Layer

	All   Layer         // every layer but those from data
	Draft *keyset.Draft // of All
}

// Over returns all the entry's layers, with those from data in their place.
func (e *Entry) Over(row, measured Layer) Stack {
	return e.Plain.With(row, measured, e.Swept, e.Overrides)
}

// Sound reports whether all of the entry could be read.
func (e *Entry) Sound() bool { return !e.Damaged && !e.All.Failed() }

// inheritedBy returns those of a base section's defaults that hold in the given one.
func (l Layer) inheritedBy(section *keyset.Section) (kept Layer) {
	for _, a := range l {
		if a.About == keyset.NoSource && section.Has(a.Key) {
			slot := *a.Slot
			slot.sides = section.Sides(a.Key)
			a.Slot = &slot
			kept = append(kept, a)
		}
	}
	return kept
}

// Entries reads the keys under each heading.
func (o *Outline) Entries(overrides *Overrides, faults *fault.List) iter.Seq[*Entry] {
	return func(yield func(*Entry) bool) {
		defaults := map[*keyset.Section]Stack{}
		for _, section := range keyset.Sections {
			defaults[section] = Stack{}.With(
				defaults[section.Base].inheritedBy(section),
				resolve(section, o.defaults[section], FromDefaults, faults),
				resolve(section, overrides.ofDefaults(section, faults), FromDefaults, faults))
		}
		for _, h := range o.headings {
			e := &Entry{Section: h.section, Name: h.name, Scenario: o.Name, Folder: o.Folder, At: h.at, Damaged: o.damaged}
			e.Own = resolve(h.section, h.settings, FromEntry, faults)
			e.Overrides = resolve(h.section, overrides.ofHeading(h, faults), FromOverride, faults)
			written := defaults[h.section].With(e.Own)
			e.Plain = written
			e.Plain.Layer, e.Swept = written.withoutSweeps()
			e.All = written.With(e.Overrides).Layer
			e.Draft = e.All.Draft(h.section)
			if !yield(e) {
				return
			}
		}
	}
}
