package queue

import (
	"math"

	"github.com/dimension/dimension/solver"
)

// longestPlainTail is the most geometric states that the tagged chain follows one by one.
const longestPlainTail = 4000

// A gradedMesh stands in for a long run of states with a number of nodes that grows as the logarithm of its length.
// Nodes are one state apart at both ends, where the boundaries act, and spread out smoothly in between.
//
// Because the map from node to state is smooth, a sum over nodes weighted by their width equals the sum over states
// to rounding. What is left is the error in the chain's moves, about 1/grading² of an effect that is itself 1/n.
type gradedMesh struct {
	from, to float64
	steps    int
	grading  float64 // nodes over which the spacing grows by a factor e
}

func newGradedMesh(from, to float64) gradedMesh {
	const leastGrading = 400
	half := (to - from) / 2
	middle, _ := solver.First(func(i int) bool {
		offset, _ := stretch(float64(i), leastGrading)
		return offset >= half
	}, leastGrading, 1, 100*leastGrading)
	// Ease the grading until the two halves meet exactly. It moves by less than 1%, so the bracket cannot fail.
	gap := func(grading float64) float64 {
		offset, _ := stretch(float64(middle), grading)
		return 1 - offset/half
	}
	grading := float64(leastGrading)
	if bracket, err := solver.Enclose(gap, grading, 2*grading, grading/2, 0.01); err == nil {
		grading, _ = solver.Refine(gap, bracket, 1e-12)
	}
	return gradedMesh{from: from, to: to, steps: 2 * middle, grading: grading}
}

// stretch returns how many states node i lies from its end of the run, and the derivative of that.
func stretch(i, grading float64) (offset, width float64) {
	u := i / grading
	excess := math.Expm1(u) - u - u*u/2
	return i + grading*(excess-u*u*u/6), 1 + excess
}

// node returns the position of node i, and how many states it stands for.
func (m gradedMesh) node(i int) (n, width float64) {
	const blend = 16 // nodes over which one half's map gives way to the other's
	left, leftWidth := stretch(float64(i), m.grading)
	right, rightWidth := stretch(float64(m.steps-i), m.grading)
	left, right = m.from+left, m.to-right
	z := float64(i-m.steps/2) / blend
	switch {
	case z < -7:
		return left, leftWidth
	case z > 7:
		return right, rightWidth
	}
	share := math.Erfc(-z) / 2
	shareSlope := math.Exp(-z*z) / (blend * math.SqrtPi)
	return left + share*(right-left), leftWidth + share*(rightWidth-leftWidth) + shareSlope*(right-left)
}
