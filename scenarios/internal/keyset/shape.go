package keyset

import (
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/queue/sizes"
	"github.com/dimension/dimension/scenarios/internal/parse"
)

// The parts of a distribution's key that other keys depend on.
const (
	KindPart = "kind"
	FilePart = "file"
	UnitPart = "unit"
)

// A Shape is a distribution of sizes or gaps, as far as it has been given.
type Shape struct {
	Key              string
	Kind, File, Unit string
	Start            []float64
	Rates            [][]float64
}

// A Family is a kind of distribution.
type Family struct {
	Name            string
	Needs, Optional []string // parts of its key
	FromFile        bool
	Make            func(*Shape) sizes.Distribution // with zero for the numbers, which the planner's keys fill in
}

func blank(d sizes.Distribution) func(*Shape) sizes.Distribution {
	return func(*Shape) sizes.Distribution { return d }
}

var families = []Family{
	{Name: "exponential", Make: func(s *Shape) sizes.Distribution {
		if strings.HasPrefix(s.Key, keys.Class+".") { // nil would mean the link's
			return sizes.Exponential{}
		}
		return nil
	}},
	{Name: "deterministic", Make: blank(sizes.Deterministic{})},
	{Name: "erlang", Needs: []string{"phases"}, Make: blank(sizes.Erlang{})},
	{Name: "hyperexponential", Needs: []string{"cv"}, Make: blank(sizes.Hyperexponential{})},
	{Name: "phase_type", Needs: []string{"start", "rates"}, Make: func(s *Shape) sizes.Distribution {
		return &sizes.PhaseType{Start: s.Start, Rates: s.Rates}
	}},
	{Name: "lognormal", Needs: []string{"cv"}, Make: blank(sizes.Lognormal{})},
	{Name: "pareto", Needs: []string{"shape"}, Make: blank(sizes.Pareto{})},
	{Name: "empirical", Needs: []string{FilePart}, Optional: []string{UnitPart}, FromFile: true},
}

// Family returns the shape's kind, or nil if it has none.
func (s *Shape) Family() *Family {
	for i := range families {
		if families[i].Name == s.Kind {
			return &families[i]
		}
	}
	return nil
}

// Takes reports whether the family has a part of that name.
func (f *Family) Takes(part string) bool {
	return part == KindPart || slices.Contains(f.Needs, part) || slices.Contains(f.Optional, part)
}

// Dimension is that of the shape's values.
func (s *Shape) Dimension() units.Dimension {
	if s.Key == keys.Arrivals {
		return units.Time
	}
	return units.Size
}

// ClassSizes is the key of a class's distribution.
func ClassSizes(class string) string { return keys.Class + "." + class + "." + keys.Sizes }

// ShapeOf returns the key of the distribution that a key is a part of, or "".
func ShapeOf(key string) string {
	owner := key[:max(strings.LastIndexByte(key, '.'), 0)]
	ofClass := strings.HasPrefix(owner, keys.Class+".") && strings.HasSuffix(owner, "."+keys.Sizes)
	if owner == keys.Sizes || owner == keys.Arrivals || ofClass {
		return owner
	}
	return ""
}

func shapeKeys(key string) []TextKey {
	var names []string
	for _, family := range families {
		names = append(names, family.Name)
	}
	row := func(v parse.Value) ([]float64, error) { return parse.Each(v, ",", parse.Value.AsNumber) }
	return []TextKey{
		{
			Name: key + "." + KindPart, Meaning: "The family of the distribution; exponential if absent.",
			Form: choice(func(d *Draft) *string { return &d.Shape(key).Kind }, names...), InTables: true,
		},
		{
			Name: key + "." + FilePart, Meaning: "For empirical: two columns, a value and its cumulative share.",
			Form: text(func(d *Draft) *string { return &d.Shape(key).File }),
		},
		{
			Name: key + "." + UnitPart, Meaning: "For empirical: the unit of the file's values.",
			Form: unitOf(func(d *Draft) *string { return &d.Shape(key).Unit }, (&Shape{Key: key}).Dimension()),
		},
		{
			Name: key + ".start", Meaning: "For phase_type: the chance of starting in each phase.",
			Form: numbers(func(d *Draft) *[]float64 { return &d.Shape(key).Start }, units.Share),
		},
		{
			Name: key + ".rates",
			Meaning: "For phase_type: the rates between phases, a row each, " +
				"with minus the rate of leaving on the diagonal.",
			Form: into(func(d *Draft) *[][]float64 { return &d.Shape(key).Rates }, listOf(listOf(ofType("number"))),
				func(v parse.Value) ([][]float64, error) { return parse.Each(v, "", row) }),
		},
	}
}
