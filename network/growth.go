package network

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/combin"
)

// growthClasses writes the traffic of every demand after t years as Σ cᵢ·wᵢ(t), with a few weights that all share.
// Routing is linear, so a link's traffic has that form too. No weight is negative, so a state that has no more than
// another in any class never overtakes it. Class 0 is the traffic at the start.
//
// With a few yearly factors g₀ < g₁ < …, class i holds all that grows by gᵢ or more, and wᵢ is gᵢᵗ − gᵢ₋₁ᵗ. That is exact.
// With many, the classes are those of a window.
type growthClasses struct {
	factors []float64
	*window // nil if there are few
}

// A window is a stretch of time over which gᵗ is a polynomial times the middle rate's growth, for any demand's g. The
// classes are its coefficients in the Bernstein basis, whose weights are not negative.
//
// The polynomial interpolates at m Chebyshev points. If the extreme rates part from the middle one by a factor eʳ over
// half the window, the relative error is about 4·eʳ·(r/2)ᵐ/m!: Trefethen, "Approximation Theory and Approximation Practice".
type window struct {
	start, length   float64 // in years
	middle, fastest float64 // logs of yearly factors
	points          []float64
	toBernstein     *mat.Dense // from values at the points
	binomials       []float64
}

const (
	mostExactRates     = 21
	widestReach        = 3.1 // r: it gives 15 classes, and 15 years for rates from -20% to +80%
	interpolationError = 1e-7
)

func isGrowth(growth float64) bool { return -1 < growth && growth <= 100 }

func newGrowthClasses(demands []Demand) *growthClasses {
	var factors []float64
	slowest, fastest := math.Inf(1), 0.0
	for _, d := range demands {
		if factor := 1 + d.Growth; d.loadsNetwork() && (len(factors) > mostExactRates || !slices.Contains(factors, factor)) {
			factors = append(factors[:min(len(factors), mostExactRates)], factor)
			slowest, fastest = min(slowest, factor), max(fastest, factor)
		}
	}
	switch {
	case len(factors) == 0:
		factors = []float64{1}
	case len(factors) > mostExactRates:
		return &growthClasses{window: newWindow(math.Log(slowest), math.Log(fastest))}
	}
	slices.Sort(factors)
	return &growthClasses{factors: factors}
}

func newWindow(slowest, fastest float64) *window {
	w := &window{middle: (slowest + fastest) / 2, fastest: fastest, length: min(4*widestReach/(fastest-slowest), MaxYears)}
	reach, count := (fastest-slowest)*w.length/4, 2
	for bound := math.Exp(reach) * reach * reach / 2; bound > interpolationError; bound *= reach / 2 / float64(count) {
		count++
	}
	for i := range count {
		w.points = append(w.points, (1-math.Cos(math.Pi*float64(i)/float64(count-1)))/2)
		w.binomials = append(w.binomials, float64(combin.Binomial(count-1, i)))
	}
	atPoints := mat.NewDense(count, count, nil)
	for i, x := range w.points {
		atPoints.SetRow(i, w.bernstein(x, 1))
	}
	w.toBernstein = new(mat.Dense)
	_ = w.toBernstein.Inverse(atPoints) // its condition number is below 2ᵐ
	w.toBernstein.SetRow(0, atPoints.RawRowView(0))
	return w
}

// bernstein gives the basis at x from 0 to 1, scaled.
func (w *window) bernstein(x, scale float64) []float64 {
	basis := slices.Clone(w.binomials)
	up, down := scale, 1.0
	for i := range basis {
		basis[i] *= up
		basis[len(basis)-1-i] *= down
		up, down = up*x, down*(1-x)
	}
	return basis
}

func (c *growthClasses) count() int {
	if c.window != nil {
		return len(c.points)
	}
	return len(c.factors)
}

// uniform reports whether every demand grows alike.
func (c *growthClasses) uniform() bool { return len(c.factors) == 1 }

// windows is how many it takes to cover MaxYears.
func (c *growthClasses) windows() int {
	if c.window == nil {
		return 1
	}
	return int(math.Ceil(MaxYears / c.length))
}

// later gives the classes of another window.
func (c *growthClasses) later(index int) *growthClasses {
	w := *c.window
	w.start = float64(index) * w.length
	return &growthClasses{window: &w}
}

// shares gives the part of a demand that counts in each class, but for the last classes if they get none. The buffer holds
// them, and has room for twice the classes.
func (c *growthClasses) shares(growth float64, buffer []float64) []float64 {
	if c.window == nil {
		shares := buffer[:slices.Index(c.factors, 1+growth)+1]
		for i := range shares {
			shares[i] = 1
		}
		return shares
	}
	rate, shares, values := math.Log1p(growth), buffer[:c.count()], buffer[c.count():]
	for i, x := range c.points {
		values[i] = math.Exp(rate*c.start + (rate-c.middle)*c.length*x)
	}
	for i := range shares {
		shares[i] = dot(c.toBernstein.RawRowView(i), values)
	}
	return shares
}

// weightsAt gives what each class counts for after so many years. Past a window, all grows at the fastest rate.
func (c *growthClasses) weightsAt(years float64) []float64 {
	if c.window != nil {
		within := min(max(years-c.start, 0), c.length)
		return c.bernstein(within/c.length, math.Exp(c.middle*within+c.fastest*(years-c.start-within)))
	}
	weights := make([]float64, len(c.factors))
	slower := 0.0
	for i, factor := range c.factors {
		grown := math.Pow(factor, years)
		weights[i] = grown - slower
		slower = grown
	}
	return weights
}
