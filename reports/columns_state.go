package reports

import (
	"strings"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
)

func (o *outline) sweptColumns() (columns []column) {
	for _, k := range o.swept {
		value := func(r *result) (float64, bool) {
			for i, value := range r.Swept {
				if r.Element.Sweeps[i].Key.Name == k.Name {
					return value, true
				}
			}
			return 0, false
		}
		columns = append(columns, numeric("swept."+k.Name, "swept "+k.Label, units.Dimension(k.Unit), value))
	}
	return columns
}

// stateColumns are the fields of a state, which the descriptions that pass the test have.
func (o *outline) stateColumns(name, label string, has func(*description) bool, state part[planner.State]) []column {
	var columns []column
	add := func(f planner.Field, prefix string, path ...string) {
		swept := o.sweeps(f.Name)
		if !o.some(func(d *description) bool { return has(d) && (swept || f.AppliesTo(d)) }) {
			return
		}
		value := func(r *result) (float64, bool) {
			if s := state(r); s != nil {
				return f.Get(s)
			}
			return 0, false
		}
		columns = append(columns, numeric(f.Name, prefix+f.Label, units.Dimension(f.Unit), value).under(path...))
	}
	for _, f := range planner.Fields() {
		add(f, label+": ", name)
	}
	for _, class := range o.classes {
		for _, f := range planner.ClassFields(class) {
			add(f, label+": "+class+" ", name, "classes", class)
		}
	}
	return columns
}

// questionColumns are the inputs that no state shows: the targets and the horizon.
func (o *outline) questionColumns() (columns []column) {
	add := func(k planner.Key, name string, path ...string) {
		given := func(d *description) bool {
			_, found := k.Get(d)
			return found
		}
		if o.sweeps(k.Name) || o.some(given) {
			value := func(r *result) (float64, bool) { return k.Get(asked(r)) }
			columns = append(columns, numeric(name, k.Label, units.Dimension(k.Unit), value).under(path...))
		}
	}
	for _, k := range inputKeys() {
		if k.Name == keys.Horizon || strings.HasPrefix(k.Name, "target.") {
			add(k, k.Name)
		}
	}
	for _, class := range o.classes {
		for _, k := range planner.ClassKeys(class) {
			if metric, found := strings.CutPrefix(k.Name, "class."+class+".target."); found {
				add(k, metric, "target", "classes", class)
			}
		}
	}
	return columns
}
