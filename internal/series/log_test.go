package series

import (
	"math"
	"slices"
	"testing"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/internal/table"
)

func TestALogGivesBackWhatItWasGiven(t *testing.T) {
	random := check.Seeded(1)
	var l log
	want := rows{columns: make([][]word, 2)}
	for i := range 20_000 {
		moment := table.Moment{Nanos: int64(i) * int64(poll), Hour: uint8(i % 24)}
		words := []word{wordOf(random.NormFloat64()), wordOfReading(random.Uint64() >> 1)}
		if random.OneIn(10) {
			moment.Nanos, words[0] = int64(random.Uint64()), noValue
		}
		l.add(moment, words)
		want.nanos, want.hours = append(want.nanos, moment.Nanos), append(want.hours, moment.Hour)
		want.columns[0], want.columns[1] = append(want.columns[0], words[0]), append(want.columns[1], words[1])
	}
	got := unpack([]*log{&l}, 2)
	if !slices.Equal(got.nanos, want.nanos) || !slices.Equal(got.hours, want.hours) ||
		!slices.EqualFunc(got.columns, want.columns, slices.Equal) {
		t.Error("the rows changed")
	}
	for _, value := range []float64{0, -1.5, 1e-300, math.MaxFloat64} {
		if got := wordOf(value).value(); got != value {
			t.Errorf("%v came back as %v", value, got)
		}
	}
}

func TestTidyKeepsEachValueOfATimeOnce(t *testing.T) {
	random := check.Seeded(2)
	for range 200 {
		r := &rows{columns: make([][]word, 1)}
		valuesAt := map[int64]map[word]bool{}
		const read = 40
		for range read {
			at, value := random.Int64N(20), word(random.IntN(3))
			r.nanos, r.hours, r.columns[0] = append(r.nanos, at), append(r.hours, 0), append(r.columns[0], value)
			if valuesAt[at] == nil {
				valuesAt[at] = map[word]bool{}
			}
			if value != noValue {
				valuesAt[at][value] = true
			}
		}
		kept := 0
		for _, values := range valuesAt {
			kept += max(len(values), 1)
		}
		repeats, clashes := r.tidy()
		if len(r.nanos) != kept || repeats != read-kept || clashes != kept-len(valuesAt) || !slices.IsSorted(r.nanos) {
			t.Fatalf("got %v with %d repeats and %d clashes, from %v", r, repeats, clashes, valuesAt)
		}
	}
}

func TestRowsAreOrderedWhateverTheirSpan(t *testing.T) {
	random := check.Seeded(3)
	for _, far := range []int64{0, 1 << 40, math.MaxInt64 - 100} {
		r := &rows{columns: make([][]word, 1)}
		for range 500 {
			r.nanos = append(r.nanos, far*(random.Int64N(3)-1)+random.Int64N(50))
			r.columns[0] = append(r.columns[0], word(random.IntN(5)))
		}
		order := r.sortedOrder()
		distinct := slices.Compact(slices.Sorted(slices.Values(order)))
		if !slices.IsSortedFunc(order, r.compare) || len(distinct) != len(r.nanos) {
			t.Errorf("with times %d apart: %v", far, order)
		}
	}
}
