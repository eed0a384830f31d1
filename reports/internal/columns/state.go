package columns

import (
	"strings"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/summary"
)

func sweptColumns(o *summary.Outline) (columns []Column) {
	for _, k := range o.Swept {
		value := func(r *planner.Result) (float64, bool) {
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
func stateColumns(o *summary.Outline, name, label string, has func(*planner.Description) bool, state part[planner.State]) []Column {
	var columns []Column
	add := func(f planner.Field, prefix string, path ...string) {
		swept := o.Sweeps(f.Name)
		if !o.Some(func(d *planner.Description) bool { return has(d) && (swept || f.AppliesTo(d)) }) {
			return
		}
		value := func(r *planner.Result) (float64, bool) {
			if s := state(r); s != nil {
				return f.Get(s)
			}
			return 0, false
		}
		if name == "current" && len(path) == 1 && f.Name == keys.Traffic && len(o.Study.Networks) > 0 {
			value = func(r *planner.Result) (float64, bool) {
				traffic := summary.TrafficToday(r)
				return traffic.Value, traffic.Known
			}
		}
		columns = append(columns, numeric(f.Name, prefix+f.Label, units.Dimension(f.Unit), value).under(path...))
	}
	for _, f := range planner.Fields() {
		add(f, label+": ", name)
	}
	for _, class := range o.Classes {
		for _, f := range planner.ClassFields(class) {
			add(f, label+": "+class+" ", name, "classes", class)
		}
	}
	return columns
}

// questionColumns are the inputs that no state shows: the targets and the horizon.
func questionColumns(o *summary.Outline) (columns []Column) {
	add := func(k planner.Key, name string, path ...string) {
		given := func(d *planner.Description) bool {
			_, found := k.Get(d)
			return found
		}
		if o.Sweeps(k.Name) || o.Some(given) {
			value := func(r *planner.Result) (float64, bool) { return k.Get(summary.Asked(r)) }
			columns = append(columns, numeric(name, k.Label, units.Dimension(k.Unit), value).under(path...))
		}
	}
	for _, k := range summary.InputKeys() {
		if k.Name == keys.Horizon || strings.HasPrefix(k.Name, "target.") {
			add(k, k.Name)
		}
	}
	for _, class := range o.Classes {
		for _, k := range planner.ClassKeys(class) {
			if metric, found := strings.CutPrefix(k.Name, "class."+class+".target."); found {
				add(k, metric, "target", "classes", class)
			}
		}
	}
	return columns
}
