package keyset

import (
	"fmt"
	"math"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/network"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/scenarios/internal/parse"
)

// Optimise holds a network's keys for the search.
type Optimise struct {
	planner.Search
	CandidatesFile string
}

// optimiseKeys are those under optimise, which a draft keeps in the given place.
func optimiseKeys(of func(*Draft) *Optimise) []TextKey {
	return []TextKey{
		{
			Name: keys.OptimiseMetrics, Meaning: "Search for better metrics, and change those of so many links at most.",
			Form: whole(func(d *Draft) *int { return &of(d).Metrics }, 0, network.MaxLinks),
		},
		{
			Name: keys.OptimiseMaxMetric, Meaning: "The highest metric that the search may give; 65535 if absent.",
			Form: whole(func(d *Draft) *int { return &of(d).MaxMetric }, 1, keys.DrainedMetric-1),
		},
		{
			Name: keys.OptimisePinned, Meaning: "Links whose metric the search must leave, besides those that a column pinned marks.",
			Form: into(func(d *Draft) *[]string { return &of(d).Pinned }, oneOrList(ofType("string")), readNames),
		},
		{
			Name:    keys.OptimiseCandidates,
			Meaning: "A table of links that could be built, with cost, monthly_cost and date. The search picks those to build.",
			Form:    text(func(d *Draft) *string { return &of(d).CandidatesFile }),
		},
		{
			Name: keys.OptimiseGoal, Meaning: "The least present cost, or the most headroom. If absent it is cost where there are prices.",
			Form: choice(func(d *Draft) *planner.Goal { return &of(d).Goal }, planner.LeastCost, planner.MostHeadroom),
		},
		{
			Name: keys.OptimiseEffort, Meaning: "A factor on the work that the search does; 1 if absent.",
			Form: into(func(d *Draft) *float64 { return &of(d).Effort }, ofType("number"), func(v parse.Value) (float64, error) {
				return numberWithin(v, 0.01, 1000)
			}),
		},
		{
			Name: keys.OptimiseSeed, Meaning: "The seed of the search's random choices. Another may find another answer.",
			Form: whole(func(d *Draft) *uint64 { return &of(d).Seed }, 0, math.MaxUint32),
		},
	}
}

func whole[T int | uint64](field func(*Draft) *T, least, most float64) Form {
	return into(field, ofType("integer"), func(v parse.Value) (T, error) {
		number, err := numberWithin(v, least, most)
		if err == nil && number != math.Trunc(number) {
			err = fmt.Errorf("%g is not a whole number; round it", number)
		}
		return T(number), err
	})
}

func numberWithin(v parse.Value, least, most float64) (float64, error) {
	number, err := v.AsNumber()
	if err == nil && !(least <= number && number <= most) {
		show := func(x float64) string { return units.Digits(x, 10) }
		return 0, fmt.Errorf("%s is out of range; give a value from %s to %s", show(number), show(least), show(most))
	}
	return number, err
}
