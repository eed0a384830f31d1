package series

import (
	"math/bits"
	"slices"
)

// ranked returns the value that sorting would put at index k, and moves all smaller ones before it. No value may be NaN.
//
// This is quickselect: it partitions as quicksort does, and keeps only the side that holds k, which takes linear time.
// After more rounds than fair pivots would need, it sorts what is left.
func ranked(values []float64, k int) float64 {
	const few = 12
	low, high := 0, len(values)-1
	for rounds := 2 * bits.Len(uint(len(values))); high-low > few && rounds > 0; rounds-- {
		a, b, c := values[low], values[k], values[high]
		pivot := max(min(a, b), min(max(a, b), c))
		i, j := low, high
		for i <= j {
			for values[i] < pivot {
				i++
			}
			for values[j] > pivot {
				j--
			}
			if i <= j {
				values[i], values[j] = values[j], values[i]
				i, j = i+1, j-1
			}
		}
		if j < k {
			low = i
		}
		if k < i {
			high = j
		}
	}
	if low < high {
		slices.Sort(values[low : high+1])
	}
	return values[k]
}

// middle is the median. It reorders the values.
func middle(values []float64) float64 {
	half := len(values) / 2
	upper := ranked(values, half)
	if len(values)%2 == 1 {
		return upper
	}
	return (slices.Max(values[:half]) + upper) / 2
}
