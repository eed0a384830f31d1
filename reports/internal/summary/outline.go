package summary

import (
	"slices"
	"strconv"

	"github.com/dimension/dimension/internal/distinct"
	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/planner"
)

// An Outline is what a study's results can hold, known before the first is computed.
type Outline struct {
	Study   *planner.Study
	Verify  bool
	Samples []planner.Description // the two ends of an element, for each that differs in shape from those before
	Swept   []planner.Key
	Carried []string
	Classes []string
}

// A shape is all about a description that decides which fields its results have.
type shape struct {
	given                               string // a byte for each field that applies, and for each key that is given
	unknown                             planner.Unknown
	complete, brief, simulates, growing bool
	routed, estimated                   bool
	access, ports, sizes, fitted        bool
	changes, rent                       bool
}

func NewOutline(study *planner.Study, options planner.Options) *Outline {
	o := &Outline{Study: study, Verify: options.Verify}
	fields, keys := planner.Fields(), InputKeys()
	seen, classes := map[shape]bool{}, map[string]*classShape{}
	var d planner.Description
	for _, e := range study.Elements {
		o.include(e)
		if e.Fault != "" {
			continue
		}
		for _, point := range slices.Compact([]int64{0, int64(e.Points()) - 1}) {
			d = e.At(point)
			if s := shapeOf(&d, fields, keys, classes); !seen[s] {
				seen[s], o.Samples = true, append(o.Samples, d)
			}
		}
	}
	return o
}

// include adds the element's own columns, swept keys and classes.
func (o *Outline) include(e *planner.Element) {
	for _, c := range e.Columns {
		o.Carried = distinct.Append(o.Carried, c.Header)
	}
	if e.Fault != "" {
		return
	}
	for i := range e.Sweeps {
		if key := &e.Sweeps[i].Key; !o.Sweeps(key.Name) {
			o.Swept = append(o.Swept, *key)
		}
	}
	for _, class := range e.Description.Classes {
		o.Classes = distinct.Append(o.Classes, class.Name)
	}
}

// A classShape holds the declarations of one class, which are costly to make.
type classShape struct {
	fields []planner.Field
	keys   []planner.Key
}

func appendGiven(given []byte, d *planner.Description, fields []planner.Field, keys []planner.Key) []byte {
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
	return given
}

func shapeOf(d *planner.Description, fields []planner.Field, keys []planner.Key, classes map[string]*classShape) shape {
	given := appendGiven(make([]byte, 0, 256), d, fields, keys)
	for k := range d.Classes {
		name := d.Classes[k].Name
		if classes[name] == nil {
			classes[name] = &classShape{planner.ClassFields(name), planner.ClassKeys(name)}
		}
		given = appendGiven(strconv.AppendQuote(given, name), d, classes[name].fields, classes[name].keys)
	}
	return shape{
		given: string(given), unknown: d.Unknown(),
		complete: d.Complete(), brief: d.Brief, simulates: d.MaySimulate(), growing: TrafficChanges(d),
		routed: IsRouted(d), estimated: IsRouted(d) && d.Duty.Estimated,
		access: d.IsAccess(), ports: len(d.Ports) > 0, sizes: d.Sizes != nil, fitted: d.Forecast != nil,
		changes: d.HasChanges(), rent: d.PaysRent(),
	}
}

// InputKeys lists the numeric keys of links and cells.
func InputKeys() []planner.Key {
	keys := planner.Cell.Keys()
	for _, k := range planner.Link.Keys() {
		if !slices.ContainsFunc(keys, func(other planner.Key) bool { return other.Name == k.Name }) {
			keys = append(keys, k)
		}
	}
	return keys
}

// Some reports whether any description of the study passes the test.
func (o *Outline) Some(test func(*planner.Description) bool) bool {
	for i := range o.Samples {
		if test(&o.Samples[i]) {
			return true
		}
	}
	return false
}

func (o *Outline) Sweeps(key string) bool {
	return slices.ContainsFunc(o.Swept, func(k planner.Key) bool { return k.Name == key })
}

func (o *Outline) Solves(unknown planner.Unknown) bool {
	return o.Some(func(d *planner.Description) bool { return d.Unknown() == unknown })
}

func (o *Outline) SomeElement(test func(*planner.Element) bool) bool {
	return slices.ContainsFunc(o.Study.Elements, test)
}

func (o *Outline) SeveralFiles() bool {
	return o.SomeElement(func(e *planner.Element) bool { return e.Scenario != o.Study.Elements[0].Scenario })
}

func IsComplete(d *planner.Description) bool { return d.Complete() }

func IsCalibrated(d *planner.Description) bool { return d.Calibration != nil }

func IsPlanned(d *planner.Description) bool { return d.Unknown() != "" }

func HasSpares(d *planner.Description) bool { return d.InPlace.Count > 0 && d.SparePorts > 0 }

func HasPorts(d *planner.Description) bool { return len(d.Ports) > 0 }

// Asked returns the description that a result answers, but perhaps with the unknown solved. Only one with no state to
// take it from has to be made again. A plan that a failure decides has that failure's targets, so it will not do;
// nor will one that has lost its changes.
func Asked(r *planner.Result) *planner.Description {
	switch {
	case r.Plan.Exists() && r.Element.Description.Duty == nil && !r.Element.Description.HasChanges():
		return &r.Plan.Description
	case r.Current.Exists():
		return &r.Current.Description
	case r.Status == planner.Failed:
		return new(planner.Description)
	}
	return new(r.Element.At(r.Point))
}

func IsFitted(d *planner.Description) bool { return d.Forecast != nil }

// IsPriced reports a description whose upgrades get a schedule.
func IsPriced(d *planner.Description) bool {
	return HasPorts(d) || d.Budget.CarrierCost > 0 || d.Budget.MaxCarriers > 0
}

// TrafficChanges reports whether a description's traffic grows or falls, or a change alters it.
func TrafficChanges(d *planner.Description) bool {
	return d.Growth != 0 || IsFitted(d) || d.Duty != nil && d.Duty.Ahead != nil || d.HasChanges()
}

func (o *Outline) TrafficChanges() bool { return o.Sweeps(keys.Growth) || o.Some(TrafficChanges) }

func (o *Outline) someDuty(test func(*planner.Duty) bool) bool {
	return slices.ContainsFunc(o.Study.Elements, func(e *planner.Element) bool {
		return e.Description.Duty != nil && test(e.Description.Duty)
	})
}

func (o *Outline) TriesFailures() bool {
	return o.someDuty(func(d *planner.Duty) bool { return d.Failure.Name != "" || d.Member.Name != "" })
}

func IsCell(d *planner.Description) bool { return d.Kind == planner.Cell }

func IsRouted(d *planner.Description) bool { return d.Duty != nil }
