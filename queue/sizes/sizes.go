// Package sizes holds the shapes that flow sizes, and the gaps between arrivals, can have.
// Every distribution is scaled to a mean of 1.
package sizes

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"
)

// A Distribution is a positive random variable of mean 1. Functions that take one read nil as Exponential.
type Distribution interface {
	fmt.Stringer
	// Check reports a parameter that is out of range. The other methods assume there is none.
	Check() error
	// CV is the standard deviation over the mean; it may be infinite.
	CV() float64
	// Fill draws a sample into each element.
	Fill(random *rand.Rand, samples []float64)
	// phases gives the distribution, or a fit to it, as a phase type.
	phases() PhaseType
	// survival is P(X > x).
	survival(x float64) float64
}

// IsExponential reports whether d is the exponential distribution, under any name.
func IsExponential(d Distribution) bool {
	switch d := d.(type) {
	case nil, Exponential:
		return true
	case Erlang:
		return d.Phases == 1
	case Hyperexponential:
		return d.Variation == 1
	case *PhaseType:
		return len(d.Start) == 1
	}
	return false
}

// OrExponential returns d, or Exponential if d is nil.
func OrExponential(d Distribution) Distribution {
	if d == nil {
		return Exponential{}
	}
	return d
}

// Exponential is the memoryless distribution; as gaps, it makes Poisson arrivals.
type Exponential struct{}

func (Exponential) String() string { return "exponential" }

// Check implements Distribution.
func (Exponential) Check() error { return nil }

// CV implements Distribution.
func (Exponential) CV() float64 { return 1 }

// Fill implements Distribution.
func (Exponential) Fill(random *rand.Rand, samples []float64) {
	for i := range samples {
		samples[i] = random.ExpFloat64()
	}
}

// Deterministic is always 1.
type Deterministic struct{}

func (Deterministic) String() string { return "deterministic" }

// Check implements Distribution.
func (Deterministic) Check() error { return nil }

// CV implements Distribution.
func (Deterministic) CV() float64 { return 0 }

// Fill implements Distribution.
func (Deterministic) Fill(_ *rand.Rand, samples []float64) {
	for i := range samples {
		samples[i] = 1
	}
}

// MaxPhases is the most phases that one distribution can have.
const MaxPhases = 1000

// Erlang is the sum of equal exponential phases.
type Erlang struct{ Phases int }

func (e Erlang) String() string { return fmt.Sprintf("Erlang, %d phases", e.Phases) }

// Check implements Distribution.
func (e Erlang) Check() error {
	if e.Phases < 1 || e.Phases > MaxPhases {
		return fmt.Errorf("erlang needs phases from 1 to %d", MaxPhases)
	}
	return nil
}

// CV implements Distribution.
func (e Erlang) CV() float64 { return 1 / math.Sqrt(float64(e.Phases)) }

// Fill implements Distribution.
func (e Erlang) Fill(random *rand.Rand, samples []float64) {
	gamma := distuv.Gamma{Alpha: float64(e.Phases), Beta: float64(e.Phases), Src: random}
	for i := range samples {
		samples[i] = gamma.Rand()
	}
}

// Hyperexponential mixes two exponentials that each carry half of the mean.
type Hyperexponential struct {
	Variation float64 // the coefficient of variation, 1 or more
}

func (h Hyperexponential) String() string { return fmt.Sprintf("hyperexponential, cv %g", h.Variation) }

// Check implements Distribution.
func (h Hyperexponential) Check() error {
	if !(h.Variation >= 1 && h.Variation <= 1e3) {
		return errors.New("hyperexponential needs a cv from 1 to 1000")
	}
	return nil
}

// CV implements Distribution.
func (h Hyperexponential) CV() float64 { return h.Variation }

// longShare is the probability of the slower phase.
func (h Hyperexponential) longShare() float64 {
	square := h.Variation * h.Variation
	return 1 / ((square + 1) * (1 + math.Sqrt((square-1)/(square+1))))
}

// Fill implements Distribution.
func (h Hyperexponential) Fill(random *rand.Rand, samples []float64) {
	long := h.longShare()
	for i := range samples {
		share := 1 - long
		if random.Float64() < long {
			share = long
		}
		samples[i] = random.ExpFloat64() / (2 * share)
	}
}

// Lognormal has a normal logarithm.
type Lognormal struct {
	Variation float64 // the coefficient of variation
}

func (l Lognormal) String() string { return fmt.Sprintf("lognormal, cv %g", l.Variation) }

// Check implements Distribution.
func (l Lognormal) Check() error {
	if !(l.Variation > 0 && l.Variation <= 1e3) {
		return errors.New("lognormal needs a cv above 0 and up to 1000")
	}
	return nil
}

// CV implements Distribution.
func (l Lognormal) CV() float64 { return l.Variation }

func (l Lognormal) sigma() float64 { return math.Sqrt(math.Log1p(l.Variation * l.Variation)) }

// Fill implements Distribution.
func (l Lognormal) Fill(random *rand.Rand, samples []float64) {
	sigma := l.sigma()
	for i := range samples {
		samples[i] = math.Exp(sigma * (random.NormFloat64() - sigma/2))
	}
}

func (l Lognormal) volumeBelow(x float64) float64 {
	return distuv.UnitNormal.CDF(math.Log(x)/l.sigma() - l.sigma()/2)
}

// Pareto has P(X > x) ∝ x^−Shape above its least value. Its variance is infinite up to a shape of 2.
type Pareto struct{ Shape float64 }

func (p Pareto) String() string { return fmt.Sprintf("Pareto, shape %g", p.Shape) }

// Check implements Distribution.
func (p Pareto) Check() error {
	if !(p.Shape > 1 && p.Shape <= 1e3) {
		return errors.New("pareto needs a shape above 1, or it has no mean, and up to 1000")
	}
	return nil
}

// CV implements Distribution.
func (p Pareto) CV() float64 { return 1 / math.Sqrt(p.Shape*max(p.Shape-2, 0)) }

// Fill implements Distribution.
func (p Pareto) Fill(random *rand.Rand, samples []float64) {
	least := 1 - 1/p.Shape
	for i := range samples {
		samples[i] = least * math.Exp(random.ExpFloat64()/p.Shape)
	}
}

func (p Pareto) volumeBelow(x float64) float64 {
	return max(1-math.Pow((1-1/p.Shape)/x, p.Shape-1), 0)
}
