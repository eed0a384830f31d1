package sizes

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/dimension/dimension/internal/check"
)

func TestSurvivalAndQuantileAreThoseOfSamples(t *testing.T) {
	samples := make([]float64, 100_000)
	for _, d := range []Distribution{
		Exponential{}, Deterministic{}, Erlang{Phases: 5}, Hyperexponential{Variation: 3}, Lognormal{Variation: 2},
		Pareto{Shape: 1.5}, check.Must(NewEmpirical([]float64{1, 5, 40}, []float64{0.3, 0.8, 1})),
		&PhaseType{Start: []float64{0.7, 0.3}, Rates: [][]float64{{-5, 2}, {1, -2}}},
	} {
		d.Fill(check.Seeded(1).Rand, samples)
		slices.Sort(samples)
		for _, x := range []float64{0.01, 0.3, 0.999, 1.7, 6, 1e9} {
			atMost, _ := slices.BinarySearch(samples, x)
			if got, want := Survival(d, x), 1-float64(atMost)/float64(len(samples)); !(math.Abs(got-want) < 0.006) {
				t.Errorf("%v: %v exceed %v, and %v of the samples", d, got, x, want)
			}
		}
		check.Close(t, fmt.Sprint("90th percentile of ", d), Quantile(d, 0.9), samples[len(samples)*9/10], 0.03)
	}
}
