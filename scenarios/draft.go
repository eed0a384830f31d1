package scenarios

import (
	"slices"
	"strings"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
)

// A draft is a description, with the keys that say where the rest of it comes from.
type draft struct {
	planner.Description
	show     []string
	simulate string
	shapes   []shapeDraft
	sweeps   []sweepDraft

	table, sheet, decimal string
	trace, traceSheet     string
	columns               map[string]string // by "columns.KEY" and "units.KEY"
	measured              exportSpec
}

func (d *draft) setColumn(key, text string) {
	if d.columns == nil {
		d.columns = map[string]string{}
	}
	d.columns[key] = text
}

// header returns the header that sets a key, and whether the scenario chose it. An empty one turns the column off.
func (d *draft) header(key string) (header string, chosen bool) {
	if header, chosen = d.columns["columns."+key]; chosen {
		return header, true
	}
	return strings.TrimSuffix(key, ".kind"), false
}

func (d *draft) columnSpec(key string, dimension units.Dimension) table.ColumnSpec {
	return table.ColumnSpec{
		Dimensions: []units.Dimension{dimension},
		Unit:       d.columns["units."+key], UnitKey: "units." + key, Decimal: decimalMark(d.decimal), DecimalKey: "decimal",
	}
}

func decimalMark(given string) byte { return (given + "\x00")[0] }

// newDraft applies all but the numbers, which must wait until the distributions that they belong to are made.
func newDraft(kind planner.Kind, given layer) *draft {
	d := &draft{Description: planner.Description{Kind: kind}}
	for i := range given {
		a := &given[i]
		if a.class != "" && !slices.ContainsFunc(d.Classes, func(c guarantees.Class) bool { return c.Name == a.class }) {
			d.Classes = append(d.Classes, guarantees.Class{Name: a.class})
		}
		if owner := shapeOwner(a.key); owner != "" {
			d.shape(owner)
		}
		if a.apply != nil && !a.failed {
			a.apply(d)
		}
	}
	for m := range guarantees.Metrics() {
		if slices.Contains(d.show, m.Key()) {
			d.Show |= guarantees.SetOf(m)
		}
	}
	d.ShowFlows = slices.Contains(d.show, "flows")
	d.Simulate = d.simulate == "true" || d.simulate == "" && given.find("simulate") != nil
	return d
}

// describe fills the element's description and sweeps, and returns what is missing from them or contradicted.
func (b *builder) describe(e *planner.Element, given layer, brief bool) (faults []planner.Fault) {
	d := newDraft(b.entry.kind, given)
	add := func(key, cause, fix string) { faults = append(faults, planner.Fault{Key: key, Cause: cause, Fix: fix}) }
	for i := range d.shapes {
		s := &d.shapes[i]
		shape, fault := b.distribution(d, s, given)
		switch k := slices.IndexFunc(d.Classes, func(c guarantees.Class) bool { return s.key == "class."+c.Name+".sizes" }); {
		case fault != nil:
			faults = append(faults, *fault)
		case k >= 0:
			d.Classes[k].Sizes = shape
		case s.key == "sizes":
			d.Sizes = shape
		default:
			d.Arrivals = shape
		}
	}
	for i := range given {
		if a := &given[i]; a.numeric != nil && !a.failed {
			a.numeric.Set(&d.Description, a.number)
		}
	}
	for _, class := range d.Classes {
		if key := "class." + class.Name; given.find(key+".traffic") == nil {
			add(key+".traffic", "it is missing", "give each class its traffic")
		}
	}
	if given.find("trace") != nil {
		var err error
		if d.Trace, err = b.readTrace(d); err != nil {
			add("trace", err.Error(), "")
		}
	}
	for _, s := range d.sweeps {
		if cause, fix := s.fault(); cause != "" {
			add(s.Key.Name, cause, fix)
		} else {
			e.Sweeps = append(e.Sweeps, s.Sweep)
		}
	}
	d.Brief = brief || len(d.sweeps) > 0
	if e.Description = d.Description; len(faults) > 0 {
		return faults
	}
	return elementFaults(e)
}

// elementFaults lists those of the description. In a sweep that is sound at one end, a faulty point is only a row.
func elementFaults(e *planner.Element) []planner.Fault {
	points, err := (&planner.Study{Elements: []*planner.Element{e}}).Points()
	if err != nil {
		return []planner.Fault{{Key: "sweep", Cause: err.Error()}}
	}
	first := e.At(0)
	faults := first.Faults()
	if last := e.At(points - 1); len(faults) > 0 && len(last.Faults()) == 0 {
		return nil
	}
	return faults
}
