package solver

import "math"

// Minimize returns the point of [low, high] at which f is least, to within the tolerance. f must fall and then rise.
//
// Method: golden-section search. Of two inner points, the higher has no minimum beyond it, so that end is cut off. The
// golden ratio puts the point that remains where the next step needs one, so each step costs one call.
func Minimize(f func(float64) float64, low, high, tolerance float64) float64 {
	const kept = 1 / math.Phi
	left, right := high-kept*(high-low), low+kept*(high-low)
	atLeft, atRight := f(left), f(right)
	for high-low > tolerance && left < right {
		if atLeft < atRight {
			high, right, atRight = right, left, atLeft
			left = high - kept*(high-low)
			atLeft = f(left)
		} else {
			low, left, atLeft = left, right, atRight
			right = low + kept*(high-low)
			atRight = f(right)
		}
	}
	return (low + high) / 2
}
