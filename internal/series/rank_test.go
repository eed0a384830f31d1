package series

import (
	"slices"
	"testing"

	"github.com/dimension/dimension/internal/check"
)

func TestRanksAreThoseOfASort(t *testing.T) {
	random := check.Seeded(1)
	for range 2000 {
		values, distinct := make([]float64, 1+random.IntN(300)), 1+random.IntN(200)
		for i := range values {
			values[i] = float64(random.IntN(distinct))
		}
		if random.OneIn(4) {
			slices.Sort(values[:random.IntN(len(values))])
		}
		sorted, k := slices.Sorted(slices.Values(values)), random.IntN(len(values))
		if got := ranked(slices.Clone(values), k); got != sorted[k] {
			t.Fatalf("rank %d of %v is %g", k, sorted, got)
		}
		if got := middle(values); got != (sorted[len(sorted)/2]+sorted[(len(sorted)-1)/2])/2 {
			t.Fatalf("the median of %v is %g", sorted, got)
		}
	}
}
