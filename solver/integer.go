package solver

// First returns the least n in [low, high] at which holds is true, given that it stays true from there on.
// It gallops outwards from guess, so its cost grows with the logarithm of the guess's error: strides double until
// both a failing and a holding n are known, and bisection then closes the gap between them.
func First(holds func(n int) bool, guess, low, high int) (n int, found bool) {
	if low > high {
		return 0, false
	}
	failing, holding := low-1, high+1
	n = min(max(guess, low), high)
	for stride := 1; holding-failing > 1; stride = min(2*stride, high-low+1) {
		if holds(n) {
			holding = n
		} else {
			failing = n
		}
		switch {
		case holding > high:
			n = min(failing+stride, high)
		case failing < low:
			n = max(holding-stride, low)
		default:
			n = failing + (holding-failing)/2
		}
	}
	return holding, holding <= high
}
