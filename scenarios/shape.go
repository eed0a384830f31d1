package scenarios

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/queue/sizes"
)

// A shapeDraft is a distribution of sizes or gaps, as far as it has been given.
type shapeDraft struct {
	key              string
	kind, file, unit string
	start            []float64
	rates            [][]float64
}

// A shapeKind is a family of distributions. The planner's keys fill in its numbers.
type shapeKind struct {
	name            string
	blank           sizes.Distribution
	needs, optional []string
}

var shapeKinds = []shapeKind{
	{"exponential", nil, nil, nil},
	{"deterministic", sizes.Deterministic{}, nil, nil},
	{"erlang", sizes.Erlang{}, []string{"phases"}, nil},
	{"hyperexponential", sizes.Hyperexponential{}, []string{"cv"}, nil},
	{"phase_type", nil, []string{"start", "rates"}, nil},
	{"lognormal", sizes.Lognormal{}, []string{"cv"}, nil},
	{"pareto", sizes.Pareto{}, []string{"shape"}, nil},
	{"empirical", nil, []string{"file"}, []string{"unit"}},
}

func shapeKeys(key string) []textKey {
	var names []string
	for _, kind := range shapeKinds {
		names = append(names, kind.name)
	}
	row := func(v value) ([]float64, error) { return each(v, ",", value.asNumber) }
	return []textKey{
		{key + ".kind", "The family of the distribution; exponential if absent.", choice(func(d *draft) *string { return &d.shape(key).kind }, names...), true},
		{key + ".file", "For empirical: two columns, a value and its cumulative share.", text(func(d *draft) *string { return &d.shape(key).file }), false},
		{key + ".unit", "For empirical: the unit of the file's values.", unitOf(func(d *draft) *string { return &d.shape(key).unit }, shapeDimension(key)), false},
		{key + ".start", "For phase_type: the chance of starting in each phase.", numbers(func(d *draft) *[]float64 { return &d.shape(key).start }, units.Share), false},
		{key + ".rates", "For phase_type: the rates between phases, a row each, with minus the rate of leaving on the diagonal.",
			into(func(d *draft) *[][]float64 { return &d.shape(key).rates }, listOfSchema(listOfSchema(ofType("number"))),
				func(v value) ([][]float64, error) { return each(v, "", row) }), false},
	}
}

func shapeDimension(key string) units.Dimension {
	if key == "arrivals" {
		return units.Time
	}
	return units.Size
}

func (d *draft) shape(key string) *shapeDraft {
	i := slices.IndexFunc(d.shapes, func(s shapeDraft) bool { return s.key == key })
	if i < 0 {
		i, d.shapes = len(d.shapes), append(d.shapes, shapeDraft{key: key})
	}
	return &d.shapes[i]
}

// shapeOwner returns the distribution that a key is a part of, or "".
func shapeOwner(key string) string {
	owner := key[:max(strings.LastIndexByte(key, '.'), 0)]
	if owner == "sizes" || owner == "arrivals" || strings.HasPrefix(owner, "class.") && strings.HasSuffix(owner, ".sizes") {
		return owner
	}
	return ""
}

// distribution makes the shape, with zero for its numeric parameters.
func (b *builder) distribution(d *draft, s *shapeDraft, given layer) (sizes.Distribution, *planner.Fault) {
	i := slices.IndexFunc(shapeKinds, func(k shapeKind) bool { return k.name == s.kind })
	if i < 0 {
		return nil, &planner.Fault{Key: s.key, Cause: "it has no kind", Fix: `add one, as in {kind = "lognormal", cv = 2}`}
	}
	kind := shapeKinds[i]
	for _, a := range given {
		if part, own := strings.CutPrefix(a.key, s.key+"."); own && part != "kind" && !slices.Contains(kind.needs, part) && !slices.Contains(kind.optional, part) {
			return nil, &planner.Fault{Key: a.key, Cause: kind.name + " has no " + part, Fix: "remove it, or choose another kind"}
		}
	}
	for _, part := range kind.needs {
		if given.find(s.key+"."+part) == nil {
			return nil, &planner.Fault{Key: s.key, Cause: kind.name + " needs " + part, Fix: fmt.Sprintf("write {kind = %q, %s = ...}", kind.name, part)}
		}
	}
	switch kind.name {
	case "exponential":
		if strings.HasPrefix(s.key, "class.") { // nil would mean the link's
			return sizes.Exponential{}, nil
		}
	case "phase_type":
		return &sizes.PhaseType{Start: s.start, Rates: s.rates}, nil
	case "empirical":
		empirical, err := b.readDistribution(b.scenario.locate(s.file), s, d.decimal)
		if err != nil {
			return nil, &planner.Fault{Key: s.key + ".file", Cause: err.Error()}
		}
		return empirical, nil
	}
	return kind.blank, nil
}
