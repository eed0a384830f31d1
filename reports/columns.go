package reports

import (
	"slices"
	"strconv"
	"strings"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/distinct"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
)

type result = planner.Result

// A column is one field of the results. JSON, CSV and the workbook's flat table all come from one list of them.
type column struct {
	path  []string
	label string
	unit  units.Dimension

	// A column has a number, a text or a list. One of the user's own has a text, and perhaps a number too.
	number  func(*result) (float64, bool)
	text    func(*result) string
	list    func(*result) []string
	boolean bool // the text is true or false

	// inTable, if set, says which results show the field in a flat table, whose columns people add up.
	inTable func(*result) bool
}

func numeric(path, label string, unit units.Dimension, get func(*result) (float64, bool)) column {
	return column{path: strings.Split(path, "."), label: label, unit: unit, number: get}
}

func optional(path, label string, unit units.Dimension, get func(*result) planner.Optional) column {
	return numeric(path, label, unit, func(r *result) (float64, bool) { value := get(r); return value.Value, value.Known })
}

func textual(path, label string, get func(*result) string) column {
	return column{path: strings.Split(path, "."), label: label, text: get}
}

// truth is a column of true or false, or of nothing where it does not apply.
func truth(path, label string, get func(*result) (value, applies bool)) column {
	c := textual(path, label, func(r *result) string {
		value, applies := get(r)
		return phrase.If(applies, strconv.FormatBool(value))
	})
	c.boolean = true
	return c
}

func listing(path, label string, get func(*result) []string) column {
	return column{path: []string{path}, label: label, list: get}
}

// flatText is the column's text, with a list joined.
func (c *column) flatText(r *result) string {
	if c.list != nil {
		return strings.Join(c.list(r), "; ")
	} else if c.text != nil {
		return c.text(r)
	}
	return ""
}

// An outline is what a study's results can hold, known before the first is computed.
type outline struct {
	study   *planner.Study
	verify  bool
	samples []planner.Description // the two ends of an element, for each that differs in shape from those before
	swept   []planner.Key
	carried []string
	classes []string
}

// A shape is all about a description that decides which fields its results have.
type shape struct {
	fields, keys                               [256]bool
	unknown                                    planner.Unknown
	complete, brief, simulates, ports, shapely bool
}

func newOutline(study *planner.Study, options planner.Options) *outline {
	o := &outline{study: study, verify: options.Verify}
	fields, keys := planner.Fields(), inputKeys()
	seen := map[shape]bool{}
	var d planner.Description
	for _, e := range study.Elements {
		for _, c := range e.Columns {
			o.carried = distinct.Append(o.carried, c.Header)
		}
		if e.Fault != "" {
			continue
		}
		for i := range e.Sweeps {
			if key := &e.Sweeps[i].Key; !slices.ContainsFunc(o.swept, func(k planner.Key) bool { return k.Name == key.Name }) {
				o.swept = append(o.swept, *key)
			}
		}
		for _, point := range slices.Compact([]int64{0, int64(e.Points()) - 1}) {
			d = e.At(point)
			s := shape{
				unknown: d.Unknown(), complete: d.Complete(), brief: d.Brief, simulates: d.MaySimulate(),
				ports: len(d.Ports) > 0, shapely: d.Sizes != nil,
			}
			for i := range fields {
				s.fields[i] = fields[i].AppliesTo(&d)
			}
			for i := range keys {
				_, s.keys[i] = keys[i].Get(&d)
			}
			if !seen[s] || len(d.Classes) > 0 {
				seen[s], o.samples = true, append(o.samples, d)
			}
			for _, class := range d.Classes {
				o.classes = distinct.Append(o.classes, class.Name)
			}
		}
	}
	return o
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

type description = planner.Description

func (o *outline) some(test func(*description) bool) bool {
	for i := range o.samples {
		if test(&o.samples[i]) {
			return true
		}
	}
	return false
}

func isPlanned(d *description) bool { return d.Unknown() != "" }

func hasSpares(d *description) bool { return d.InPlace.Count > 0 && d.SparePorts > 0 }

func (o *outline) solves(unknown planner.Unknown) bool {
	return o.some(func(d *description) bool { return d.Unknown() == unknown })
}

func (o *outline) severalFiles() bool {
	return slices.ContainsFunc(o.study.Elements, func(e *planner.Element) bool { return e.Scenario != o.study.Elements[0].Scenario })
}

func when(wanted bool, columns ...column) []column {
	if wanted {
		return columns
	}
	return nil
}

func (o *outline) columns() []column {
	planned, complete := o.some(isPlanned), o.some((*description).Complete)
	simulated := o.verify || o.some((*description).MaySimulate)
	return slices.Concat(
		[]column{textual("name", "name", func(r *result) string { return r.Element.Name })},
		when(o.severalFiles(), textual("scenario", "scenario", func(r *result) string { return r.Element.Scenario })),
		[]column{
			textual("kind", "kind", func(r *result) string { return r.Element.Description.Kind.String() }),
			textual("status", "verdict", func(r *result) string { return r.Status.String() }),
			textual("today", "verdict today", func(r *result) string {
				return phrase.If(r.Current.Exists(), r.Today.String())
			}),
			truth("caution", "read the notes", func(r *result) (bool, bool) { return true, len(r.Notes) > 0 }),
			textual("method", "method", func(r *result) string {
				if r.Status == planner.Failed {
					return ""
				}
				return r.Method().String()
			}),
		},
		o.routeColumns(),
		o.sweptColumns(),
		o.stateColumns("current", "today", (*description).Complete, func(r *result) *planner.State { return &r.Current }),
		o.stateColumns("spares_down", "spares down", hasSpares, func(r *result) *planner.State { return &r.Degraded }),
		o.failureColumns(),
		o.stateColumns("plan", "plan", isPlanned, func(r *result) *planner.State { return &r.Plan }),
		o.planFailureColumns(),
		o.questionColumns(),
		when(planned, textual("solve", "solved for", func(r *result) string { return string(r.Unknown) }), listing("binding", "binding targets", bindingKeys)),
		o.answerColumns(simulated && planned),
		when(complete, optional("headroom", "headroom", units.Share, func(r *result) planner.Optional { return r.Headroom })),
		when(complete && o.some(func(d *description) bool { return d.Growth > 0 }) || o.growsByDemand() || slices.ContainsFunc(o.swept, func(k planner.Key) bool { return k.Name == "growth" }),
			optional("years_left", "years left", units.Number, func(r *result) planner.Optional { return r.YearsLeft })),
		when(o.some(func(d *description) bool { return len(d.Ports) > 0 }), orderColumns...),
		when(o.some(func(d *description) bool { return len(d.Ports) > 0 && d.Solve == planner.ForCapacityAndLimit }), orderLimitColumn),
		o.measuredColumns(),
		o.simulatedColumns(simulated),
		when(simulated || len(o.classes) > 0, listing("inexact", "figures that are not exact", inexactKeys)),
		[]column{
			textual("reason", "reason", func(r *result) string { return r.Reason }),
			listing("notes", "notes", func(r *result) []string { return r.Notes }),
		},
		o.carriedColumns(),
	)
}

func bindingKeys(r *result) (keys []string) {
	for _, g := range r.Binding {
		keys = append(keys, g.Key())
	}
	return keys
}

func inexactKeys(r *result) (keys []string) {
	for m := range guarantees.Metrics() {
		if r.MethodOf(m) != guarantees.Exact {
			keys = append(keys, m.Key())
		}
	}
	return keys
}
