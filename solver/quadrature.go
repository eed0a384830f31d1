package solver

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
)

const gaussPoints = 10

var gaussNodes, gaussWeights = func() (x, w [gaussPoints]float64) {
	quad.Legendre{}.FixedLocations(x[:], w[:], 0, 1)
	return x, w
}()

// Integrate returns the integral over [a, b] of a smooth function of one sign, to about 1e-12 relative.
// The caller splits the range at kinks.
//
// Method: adaptive Gauss-Legendre. Halving a panel cuts the rule's error about a millionfold, so the difference between
// a panel and its two halves is the panel's error, and far more than that of the halves, which are kept.
func Integrate(f func(float64) float64, a, b float64) float64 {
	const maxDepth = 40
	whole := gauss(f, a, b)
	return subdivide(f, a, b, whole, 1e-12*math.Abs(whole), maxDepth)
}

func gauss(f func(float64) float64, a, b float64) float64 {
	sum := 0.0
	for i, x := range gaussNodes {
		sum += gaussWeights[i] * f(a+(b-a)*x)
	}
	return sum * (b - a)
}

func subdivide(f func(float64) float64, a, b, whole, tolerance float64, depth int) float64 {
	middle := (a + b) / 2
	left, right := gauss(f, a, middle), gauss(f, middle, b)
	if depth == 0 || !(math.Abs(left+right-whole) > tolerance) {
		return left + right
	}
	return subdivide(f, a, middle, left, tolerance, depth-1) + subdivide(f, middle, b, right, tolerance, depth-1)
}

// IntegrateHalfLine returns the integral over (0, ∞) of a positive function that is smooth in log x, by the trapezoid
// rule in log x with the given step. The function must level off towards 0, vary mostly between low and high, and
// beyond high fall as 1/x² or faster. The error is about 1e-11 plus the rule's own, which is exp(−2πd/step) for a
// function analytic within an angle d of the positive axis.
func IntegrateHalfLine(f func(float64) float64, low, high, step float64) float64 {
	const smallTerm = 4e-7
	ratio := math.Exp(step)
	sum := 0.0
	// Far out, the terms fall geometrically, so what is left can be added in closed form.
	side := func(x, factor float64, beyond func(x float64) bool) {
		for last := math.Inf(1); ; x *= factor {
			term := x * f(x)
			sum += term
			if beyond(x) && !(term > smallTerm*sum) {
				if term > last/(ratio*1.01) {
					sum += term / (ratio - 1)
					return
				}
				if !(term > 1e-14*sum) {
					return
				}
			}
			last = term
		}
	}
	side(low, ratio, func(x float64) bool { return x >= high })
	side(low/ratio, 1/ratio, func(float64) bool { return true })
	return sum * step
}
