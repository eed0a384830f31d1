package bind

import (
	"slices"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/scenarios/internal/keyset"
	"github.com/dimension/dimension/scenarios/internal/layer"
)

// missing is the cause, as the planner words it too, of a key that must be given.
const missing = "it is missing"

// describe fills the element's description and sweeps, and returns what is missing from them or contradicted.
func (b *Binder) describe(element *planner.Element, e *layer.Entry, given layer.Layer, brief bool) []planner.Fault {
	d := &b.draft
	given.Redraft(d, e.Section)
	faults := b.makeShapes(d, e.Folder, given)
	add := func(key, cause, fix string) { faults = append(faults, planner.Fault{Key: key, Cause: cause, Fix: fix}) }
	for _, a := range given {
		if a.Numeric != nil && a.Apply == nil && !a.Failed {
			a.Numeric.Set(&d.Description, a.Number)
		}
	}
	faults = append(faults, checkSubscribers(d, given)...)
	if d.FitGrowth && !d.Names(keyset.Export) && e.Section.Base == nil {
		add(keys.Growth, "a fit needs measured traffic", `name an export in measured.file, or give a rate, as in "25%"`)
	}
	if given.Has(keys.Trace) {
		var err error
		d.Trace, err = b.readTrace(d, e.Folder)
		if err != nil {
			add(keys.Trace, err.Error(), "")
		}
	}
	for _, s := range d.Sweeps {
		if cause, fix := s.Fault(); cause != "" {
			add(s.Key.Name, cause, fix)
		} else {
			element.Sweeps = append(element.Sweeps, s.Sweep)
		}
	}
	d.Brief = brief || len(d.Sweeps) > 0
	element.Description = d.Description
	if len(faults) > 0 {
		return faults
	}
	return elementFaults(element)
}

// elementFaults lists those of the description. In a sweep that is sound at one end, a faulty point is only a row.
func elementFaults(e *planner.Element) []planner.Fault {
	if len(e.Sweeps) == 0 {
		return e.Description.Faults()
	}
	points, err := (&planner.Study{Elements: []*planner.Element{e}}).Points()
	if err != nil {
		return []planner.Fault{{Key: keys.Sweep, Cause: err.Error()}}
	}
	first, last := e.At(0), e.At(points-1)
	faults := first.Faults()
	if len(faults) > 0 && len(last.Faults()) == 0 {
		return nil
	}
	return faults
}

// checkSubscribers drops the tiers that are not sold, and lists the keys whose absence a description would take for zero.
func checkSubscribers(d *keyset.Draft, given layer.Layer) (faults []planner.Fault) {
	add := func(found bool, key, cause, fix string) {
		if found {
			faults = append(faults, planner.Fault{Key: key, Cause: cause, Fix: fix})
		}
	}
	listed := len(d.Classes)
	d.Classes = slices.DeleteFunc(d.Classes, func(c guarantees.Class) bool { return c.Subscribers == keyset.NotSold })
	add(listed > 0 && len(d.Classes) == 0, keys.Subscribers, "no tier is sold here", "give a tier's subscribers, or 0 if it is on sale")
	for _, class := range d.Classes {
		prefix := keys.Class + "." + class.Name + "."
		hasTraffic := given.Has(prefix + keys.Traffic)
		if neither := !hasTraffic && !given.Has(prefix+keys.Subscribers); d.HasSubscribers() {
			add(neither, prefix+keys.Subscribers, missing, "give their number; in a table, leave the cell empty if the tier is not sold")
		} else {
			add(neither, prefix+keys.Traffic, missing, "give each class its traffic, or its subscribers")
		}
		add(hasTraffic && given.Has(prefix+keys.SubscriberTraffic), prefix+keys.Traffic,
			"it contradicts "+prefix+keys.SubscriberTraffic, "keep one of the two")
	}
	if listed == 0 && d.SubscriberTraffic > 0 && d.Solve != planner.ForSubscribers && !given.Has(keys.Subscribers) {
		add(!slices.ContainsFunc(given, func(a layer.Assignment) bool { return keyset.GivesDemand(a.Key) }), keys.Subscribers,
			missing, `give it, or a target and solve = "subscribers"`)
	}
	add(d.Streaming.Rate > 0 && !given.Has(keys.StreamingShare), keys.StreamingShare, missing, `give it, as in "65%"`)
	return faults
}
