package reports

import (
	"slices"

	"github.com/dimension/dimension/internal/distinct"
	"github.com/dimension/dimension/planner"
)

type (
	result      = planner.Result
	description = planner.Description
)

// An outline is what a study's results can hold, known before the first is computed.
type outline struct {
	study   *planner.Study
	verify  bool
	samples []description // the two ends of an element, for each that differs in shape from those before
	swept   []planner.Key
	carried []string
	classes []string
}

// A shape is all about a description that decides which fields its results have.
type shape struct {
	given                               string // a byte for each field that applies, and for each key that is given
	unknown                             planner.Unknown
	complete, brief, simulates, growing bool
	routed, estimated                   bool
	ports, sizes, fitted                bool
}

func newOutline(study *planner.Study, options planner.Options) *outline {
	o := &outline{study: study, verify: options.Verify}
	fields, keys := planner.Fields(), inputKeys()
	seen := map[shape]bool{}
	var d description
	for _, e := range study.Elements {
		o.include(e)
		if e.Fault != "" {
			continue
		}
		for _, point := range slices.Compact([]int64{0, int64(e.Points()) - 1}) {
			d = e.At(point)
			if s := shapeOf(&d, fields, keys); !seen[s] || len(d.Classes) > 0 {
				seen[s], o.samples = true, append(o.samples, d)
			}
		}
	}
	return o
}

// include adds the element's own columns, swept keys and classes.
func (o *outline) include(e *planner.Element) {
	for _, c := range e.Columns {
		o.carried = distinct.Append(o.carried, c.Header)
	}
	if e.Fault != "" {
		return
	}
	for i := range e.Sweeps {
		if key := &e.Sweeps[i].Key; !o.sweeps(key.Name) {
			o.swept = append(o.swept, *key)
		}
	}
	for _, class := range e.Description.Classes {
		o.classes = distinct.Append(o.classes, class.Name)
	}
}

func shapeOf(d *description, fields []planner.Field, keys []planner.Key) shape {
	given := make([]byte, 0, 128)
	for i := range fields {
		if fields[i].AppliesTo(d) {
			given = append(given, byte(i))
		}
	}
	for i := range keys {
		if _, found := keys[i].Get(d); found {
			given = append(given, byte(len(fields)+i))
		}
	}
	return shape{
		given: string(given), unknown: d.Unknown(),
		complete: d.Complete(), brief: d.Brief, simulates: d.MaySimulate(), growing: changes(d),
		routed: isRouted(d), estimated: isRouted(d) && d.Duty.Estimated,
		ports: len(d.Ports) > 0, sizes: d.Sizes != nil, fitted: d.Forecast != nil,
	}
}

// inputKeys lists the numeric keys of links and cells.
func inputKeys() []planner.Key {
	keys := planner.Cell.Keys()
	for _, k := range planner.Link.Keys() {
		if !slices.ContainsFunc(keys, func(other planner.Key) bool { return other.Name == k.Name }) {
			keys = append(keys, k)
		}
	}
	return keys
}

// some reports whether any description of the study passes the test.
func (o *outline) some(test func(*description) bool) bool {
	for i := range o.samples {
		if test(&o.samples[i]) {
			return true
		}
	}
	return false
}

func (o *outline) sweeps(key string) bool {
	return slices.ContainsFunc(o.swept, func(k planner.Key) bool { return k.Name == key })
}

func (o *outline) solves(unknown planner.Unknown) bool {
	return o.some(func(d *description) bool { return d.Unknown() == unknown })
}

func (o *outline) someElement(test func(*planner.Element) bool) bool {
	return slices.ContainsFunc(o.study.Elements, test)
}

func (o *outline) severalFiles() bool {
	return o.someElement(func(e *planner.Element) bool { return e.Scenario != o.study.Elements[0].Scenario })
}

func isComplete(d *description) bool   { return d.Complete() }
func isCalibrated(d *description) bool { return d.Calibration != nil }
func isPlanned(d *description) bool    { return d.Unknown() != "" }
func hasSpares(d *description) bool    { return d.InPlace.Count > 0 && d.SparePorts > 0 }
func hasPorts(d *description) bool     { return len(d.Ports) > 0 }

// asked returns the description that a result answers, but perhaps with the unknown solved. Only one with no state to
// take it from has to be made again. A plan that a failure decides has that failure's targets, so it will not do.
func asked(r *result) *description {
	switch {
	case r.Plan.Exists() && r.Element.Description.Duty == nil:
		return &r.Plan.Description
	case r.Current.Exists():
		return &r.Current.Description
	case r.Status == planner.Failed:
		return new(description)
	}
	return new(r.Element.At(r.Point))
}
