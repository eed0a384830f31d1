package keyset

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/scenarios/internal/fault"
	"github.com/dimension/dimension/scenarios/internal/parse"
)

// A Part is a key of a change, of an edit or of a demand in one. It is read alike from TOML and from a table's column.
type Part[T any] struct {
	Name, Meaning string
	Read          func(*T, parse.Value) error

	// A part that is one quantity has these too.
	Dimensions []units.Dimension
	Store      func(*T, float64) error

	schema *schema
}

// Parts are all the keys of one thing.
type Parts[T any] []Part[T]

// Named returns the part of that name, or an error with the one that was probably meant.
func (all Parts[T]) Named(name string) (*Part[T], error) {
	names := make([]string, len(all))
	for i := range all {
		if names[i] = all[i].Name; names[i] == name {
			return &all[i], nil
		}
	}
	if parts := slices.DeleteFunc(slices.Clone(names), func(n string) bool { return !strings.HasPrefix(n, name+".") }); len(parts) > 0 {
		return nil, errors.New("it is a table of keys, not one value; its keys are " + phrase.Quoted(parts, "and"))
	}
	return nil, errors.New("there is no such key; " + fault.Suggest(name, names))
}

func (all Parts[T]) schema() *schema {
	s := emptyObject()
	for _, p := range all {
		s.put(p.Name, p.schema.meaning(p.Meaning))
	}
	return s
}

func valuePart[T, V any](name, meaning string, field func(*T) *V, s *schema, read func(parse.Value) (V, error)) Part[T] {
	return Part[T]{Name: name, Meaning: meaning, schema: s, Read: func(t *T, v parse.Value) (err error) {
		*field(t), err = read(v)
		return err
	}}
}

func textPart[T any](name, meaning string, field func(*T) *string) Part[T] {
	return valuePart(name, meaning, field, ofType("string"), parse.Value.AsText)
}

func namesPart[T any](name, meaning string, field func(*T) *[]string) Part[T] {
	return valuePart(name, meaning, field, oneOrList(ofType("string")), readNames)
}

// readNames reads a list, or names joined by semicolons. It is empty, not nil, if there are none.
func readNames(v parse.Value) ([]string, error) {
	if v.Blank() || v.Kind == parse.List && len(v.Items) == 0 {
		return []string{}, nil
	}
	return parse.Each(v, ";", parse.Value.AsText)
}

func quantityPart[T any](name, meaning string, d units.Dimension, least, most float64, store func(*T, float64)) Part[T] {
	p := Part[T]{Name: name, Meaning: meaning, Dimensions: []units.Dimension{d}, schema: quantitySchema(d)}
	p.Store = func(t *T, number float64) error {
		if !(least <= number && number <= most) {
			show := func(x float64) string { return units.FormatDigits(x, d, 7) }
			return fmt.Errorf("%s is out of range; give a value from %s to %s", show(number), show(least), show(most))
		}
		store(t, number)
		return nil
	}
	p.Read = func(t *T, v parse.Value) error {
		number, err := v.AsQuantity(d)
		if err != nil {
			return err
		}
		return p.Store(t, number)
	}
	return p
}

const (
	mostMoney   = 1e15
	mostTraffic = 1e16
	mostScale   = 1e6
)

// scalePart takes a plain factor, or a percentage.
func scalePart[T any](name, meaning string, field func(*T) *planner.Optional) Part[T] {
	p := quantityPart(name, meaning, units.Number, 0, mostScale, func(t *T, x float64) { *field(t) = planner.Optional{Value: x, Known: true} })
	asFactor := p.Read
	p.Dimensions, p.schema = []units.Dimension{units.Number, units.Share}, either(ofType("number"), ofType("string"))
	p.Read = func(t *T, v parse.Value) error {
		if share, err := v.AsQuantity(units.Share); err == nil && strings.HasSuffix(v.Text, "%") {
			return p.Store(t, share)
		}
		return asFactor(t, v)
	}
	return p
}

// ChangeParts are the keys of [change.NAME], but for its edits.
var ChangeParts = Parts[planner.Change]{
	valuePart(keys.Date, "From when it holds. With none, or a past one, it holds today.",
		func(c *planner.Change) *time.Time { return &c.Date }, ofType("string"), readDate),
	textPart(keys.Network, "The network that it changes, where there are several.", func(c *planner.Change) *string { return &c.Network }),
	quantityPart(keys.Cost, "Paid on its date.", units.Number, -mostMoney, mostMoney, func(c *planner.Change, x float64) { c.Cost = x }),
	quantityPart(keys.MonthlyCost, "Paid each month from its date to the horizon; negative for a saving.",
		units.Number, -mostMoney, mostMoney, func(c *planner.Change, x float64) { c.MonthlyCost = x }),
	namesPart(keys.AddNodes, "New nodes, for its links and demands to use.", func(c *planner.Change) *[]string { return &c.AddNodes }),
	namesPart(keys.Remove+".links", "Links that go out of service.", func(c *planner.Change) *[]string { return &c.Remove.Links }),
	namesPart(keys.Remove+".cells", "Cells that go out of service.", func(c *planner.Change) *[]string { return &c.Remove.Cells }),
	namesPart(keys.Remove+".nodes", "Nodes that close, with their links.", func(c *planner.Change) *[]string { return &c.Remove.Nodes }),
	valuePart(keys.Demands, "Traffic between nodes to add or to scale.",
		func(c *planner.Change) *[]planner.DemandEdit { return &c.Demands }, listOf(DemandParts.schema()),
		func(v parse.Value) ([]planner.DemandEdit, error) { return parse.Each(v, "", readDemand) }),
}

func readDate(v parse.Value) (time.Time, error) {
	if v.Blank() {
		return time.Time{}, nil
	}
	t, err := v.AsTime()
	return DateOf(t), err
}

// The keys of a demand in a change.
const (
	Add   = "add"
	Scale = "scale"
)

// DemandParts are the keys of each of a change's demands.
var DemandParts = Parts[planner.DemandEdit]{
	textPart(keys.From, "The node that sends it; for a scale, every node if absent.", func(d *planner.DemandEdit) *string { return &d.From }),
	textPart(keys.To, "The node that gets it; for a scale, every node if absent.", func(d *planner.DemandEdit) *string { return &d.To }),
	quantityPart(Add, "Traffic on the change's date, which grows from then.",
		units.Rate, -mostTraffic, mostTraffic, func(d *planner.DemandEdit, x float64) { d.Add = x }),
	scalePart(Scale, "The factor on the traffic from the change's date.", func(d *planner.DemandEdit) *planner.Optional { return &d.Scale }),
	quantityPart(keys.Growth, "The yearly growth of added traffic; the network's if absent.",
		units.Share, -0.99, 100, func(d *planner.DemandEdit, x float64) { d.Growth = planner.Optional{Value: x, Known: true} }),
}

func readDemand(v parse.Value) (d planner.DemandEdit, err error) {
	if slices.Contains(v.Names, Add) == slices.Contains(v.Names, Scale) {
		return d, errors.New(`each demand has either add or scale; write it as in [{from = "A", to = "B", add = "4G"}]`)
	}
	for i, name := range v.Names {
		part, err := DemandParts.Named(name)
		if err == nil {
			err = part.Read(&d, v.Items[i])
		}
		if err != nil {
			return d, fmt.Errorf("%s: %w", name, err)
		}
	}
	return d, nil
}

// EditParts are the keys under link.NAME and cell.NAME in a change.
var EditParts = map[planner.Kind]Parts[planner.Edit]{
	planner.Link: slices.Concat(routeParts, trafficParts, settingParts(slices.Concat(planner.Link.Keys(), planner.FailureKeys()))),
	planner.Cell: slices.Concat(trafficParts, settingParts(planner.Cell.Keys())),
}

func metricPart(name, meaning string, field func(*planner.Edit) *float64) Part[planner.Edit] {
	return quantityPart(name, meaning, units.Number, 1e-9, 1e15, func(e *planner.Edit, x float64) {
		if *field(e) = x; x == keys.DrainedMetric {
			*field(e) = math.Inf(1)
		}
	})
}

var routeParts = Parts[planner.Edit]{
	textPart(keys.From, "With to, it makes this a new link of the network.", func(e *planner.Edit) *string { return &e.From }),
	textPart(keys.To, "With from, it makes this a new link of the network.", func(e *planner.Edit) *string { return &e.To }),
	metricPart(keys.Metric, "The routing metric, both ways unless metric_back is given too; 1 for a new link if absent.",
		func(e *planner.Edit) *float64 { return &e.Metric }),
	metricPart(keys.MetricBack, "The metric from to, back to from.", func(e *planner.Edit) *float64 { return &e.MetricBack }),
	namesPart(keys.Risks, "The shared-risk groups that it is in.", func(e *planner.Edit) *[]string { return &e.Risks }),
	quantityPart(keys.Delay, "Its delay, one way.", units.Time, 0, 100,
		func(e *planner.Edit, x float64) { e.Delay = planner.Optional{Value: x, Known: true} }),
}

var trafficParts = Parts[planner.Edit]{
	quantityPart(keys.AddTraffic, "Outside a network: traffic on the change's date, which grows from then.",
		units.Rate, -mostTraffic, mostTraffic, func(e *planner.Edit, x float64) { e.AddTraffic = x }),
	scalePart(keys.ScaleTraffic, "Outside a network: the factor on the traffic from the change's date.",
		func(e *planner.Edit) *planner.Optional { return &e.ScaleTraffic }),
}

// ClassEditParts are the keys under link.NAME.class.NAME in a change.
func ClassEditParts(class string) Parts[planner.Edit] { return settingParts(planner.ClassKeys(class)) }

// settingParts are the numeric keys, but for those of distributions and simulations.
func settingParts(numeric []planner.Key) (parts Parts[planner.Edit]) {
	for _, k := range numeric {
		if ShapeOf(k.Name) != "" || strings.HasPrefix(k.Name, keys.Simulate+".") {
			continue
		}
		least, most := k.Range()
		parts = append(parts, quantityPart(k.Name, k.Meaning, units.Dimension(k.Unit), least, most, func(e *planner.Edit, x float64) {
			e.Settings = append(e.Settings, planner.Setting{Key: k.Name, Value: x})
		}))
	}
	return parts
}

// AlternativeParts are the keys of [alternative.NAME].
var AlternativeParts = Parts[planner.Alternative]{
	namesPart(keys.Changes, "The changes that it has, besides those that no alternative names.",
		func(a *planner.Alternative) *[]string { return &a.Changes }),
}

// addChanges describes changes, alternatives and the currency to an editor.
func addChanges(root *schema) {
	change := ChangeParts.schema()
	for kind, parts := range EditParts {
		edit := kind.String() + "-edit"
		root.Definitions[edit] = parts.schema()
		if kind == planner.Link {
			root.Definitions[edit].put(keys.Class, namedTables("class"))
		}
		change.put(kind.String(), namedTables(edit).meaning("What it does to each "+kind.String()+", by name."))
	}
	root.Definitions[keys.Change], root.Definitions[keys.Alternative] = change, AlternativeParts.schema()
	root.put(keys.Change, namedTables(keys.Change))
	root.put(keys.Alternative, namedTables(keys.Alternative))
	root.put(keys.Changes, ofType("string").meaning("A CSV or xlsx table of more changes."))
	root.put(keys.Currency, ofType("string").meaning("A label for every sum of money, such as EUR."))
}
