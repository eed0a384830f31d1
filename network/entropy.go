package network

import (
	"context"
	"math"
)

// An entropyFit finds the pairs x nearest to a prior p in relative entropy, with a penalty Σ (Rx − y)²/(2·slack·y) for
// missing the measured counters y. The penalty lets loads that contradict each other have an answer.
//
// The answer is x = p·exp(Rᵀλ), where the prices λ minimise the strictly convex dual
//
//	D(λ) = Σ p·exp(Rᵀλ) − yᵀλ + slack·Σ y·λ²/2,
//
// with gradient Rx − y + slack·y·λ and Hessian R·diag(x)·Rᵀ + slack·diag(y). Newton's steps are found by conjugate
// gradients, which need only products with R, and are halved until D falls: the line search Newton–CG method of
// Nocedal and Wright, "Numerical Optimization". A counter that is unknown or zero keeps the price zero.
type entropyFit struct {
	*routingMatrix
	measured []float64 // y; zero where unknown
	prices   []float64 // λ, kept from one prior to the next
	pairs    []float64 // x
	counters []float64 // Rx

	gradient, step                        []float64 // by counter
	residual, scaled, direction, response []float64 // by counter, for conjugate gradients
	exponents                             []float64 // by pair
	scratch                               []float64 // by node
}

const (
	slack          = 0.001
	fitTolerance   = 1e-6 // of each counter's gradient, relative to the counter
	maxNewtonSteps = 500
	maxConjugate   = 1000
	maxHalvings    = 60
)

func newEntropyFit(m *routingMatrix, measured []float64) *entropyFit {
	f := &entropyFit{
		routingMatrix: m,
		pairs:         make([]float64, len(m.nodes)*len(m.nodes)),
		exponents:     make([]float64, len(m.nodes)*len(m.nodes)),
		scratch:       make([]float64, len(m.nodes)),
	}
	for _, vector := range []*[]float64{
		&f.measured, &f.prices, &f.counters, &f.gradient, &f.step, &f.residual, &f.scaled, &f.direction, &f.response,
	} {
		*vector = make([]float64, len(measured))
	}
	for i, y := range measured {
		if y > 0 {
			f.measured[i] = y
		}
	}
	return f
}

// solve sets pairs and counters.
func (f *entropyFit) solve(ctx context.Context, prior []float64) error {
	for range maxNewtonSteps {
		f.setPairs(prior)
		misfit := f.setGradient()
		if misfit <= fitTolerance {
			return nil
		}
		if err := f.findStep(ctx); err != nil {
			return err
		}
		length, found := f.stepLength()
		if !found {
			break
		}
		addScaled(f.prices, length, f.step)
	}
	return ErrNoEstimate
}

func (f *entropyFit) setPairs(prior []float64) {
	f.price(f.exponents, f.prices)
	for i, p := range prior {
		f.pairs[i] = 0
		if p > 0 {
			f.pairs[i] = p * math.Exp(f.exponents[i])
		}
	}
	f.count(f.counters, f.pairs, f.scratch)
}

// setGradient returns the largest part of the gradient, relative to its counter.
func (f *entropyFit) setGradient() (misfit float64) {
	for i, y := range f.measured {
		if y > 0 {
			f.gradient[i] = f.counters[i] - y + slack*y*f.prices[i]
			misfit = max(misfit, math.Abs(f.gradient[i])/(y+f.counters[i]))
		}
	}
	return misfit
}

// findStep solves Hessian·step = −gradient until a tenth of the residual is left.
func (f *entropyFit) findStep(ctx context.Context) error {
	clear(f.step)
	for i, g := range f.gradient {
		f.residual[i] = -g
	}
	size := f.precondition()
	copy(f.direction, f.scaled)
	goal := size / 100 // sizes are squares
	for i := 0; i < maxConjugate && size > goal; i++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		f.applyHessian()
		length := size / dot(f.direction, f.response)
		addScaled(f.step, length, f.direction)
		addScaled(f.residual, -length, f.response)
		last := size
		size = f.precondition()
		for j, z := range f.scaled {
			f.direction[j] = z + size/last*f.direction[j]
		}
	}
	return nil
}

// precondition divides the residual by a bound on the Hessian's diagonal, and returns its squared size in that scale.
func (f *entropyFit) precondition() float64 {
	for i, y := range f.measured {
		if y > 0 {
			f.scaled[i] = f.residual[i] / (f.counters[i] + slack*y)
		}
	}
	return dot(f.residual, f.scaled)
}

// applyHessian sets response to Hessian·direction, one destination at a time so that the work stays in the cache.
func (f *entropyFit) applyHessian() {
	for i, y := range f.measured {
		f.response[i] = slack * y * f.direction[i]
	}
	for to := range f.nodes {
		f.priceTo(to, f.scratch, f.direction)
		for from, x := range f.column(f.pairs, to) {
			f.scratch[from] *= x
		}
		f.countTo(to, f.response, f.scratch)
	}
}

// stepLength halves the step until D falls by a fair part of what its slope promises. The fall is summed from terms
// that are all small near the answer, where the difference of two values of D would be lost in rounding.
func (f *entropyFit) stepLength() (length float64, found bool) {
	f.price(f.exponents, f.step)
	slope := dot(f.gradient, f.step)
	penalty := 0.0
	for i, y := range f.measured {
		penalty += slack * y * f.step[i] * f.step[i] / 2
	}
	length = 1
	for range maxHalvings {
		bend := penalty * length * length
		for i, x := range f.pairs {
			if x > 0 {
				exponent := length * f.exponents[i]
				bend += x * (math.Expm1(exponent) - exponent)
			}
		}
		if bend <= -0.9*length*slope {
			return length, true
		}
		length /= 2
	}
	return 0, false
}

func dot(a, b []float64) float64 {
	sum := 0.0
	for i, x := range a {
		sum += x * b[i]
	}
	return sum
}
