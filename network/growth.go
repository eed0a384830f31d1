package network

import (
	"math"
	"slices"
	"sort"
)

// growthClasses writes the growth of every demand in terms of a few yearly factors g₀ < g₁ < …
//
// Routing is linear, so a link's traffic after t years is Σ aᵢ·gᵢᵗ, where aᵢ is what it carries today of the demands
// that grow by gᵢ. Class i holds not aᵢ but Tᵢ = aᵢ + aᵢ₊₁ + …, all that grows at least so fast. Summed by parts, the
// traffic is Σ Tᵢ·(gᵢᵗ − gᵢ₋₁ᵗ). So class 0 is today's traffic, and as no weight is negative, a state that has no more
// than another in any class never overtakes it.
//
// Where many rates crowd into one band, gᵗ is interpolated as a function of log g between m Chebyshev points, and each
// demand is shared out over those. With half-width h the relative error is below 2·(ht/2)ᵐ·exp(2ht)/m!, by Cauchy's
// remainder; m keeps that within interpolationError·t/MaxYears. The weights are barycentric: Berrut and Trefethen,
// "Barycentric Lagrange Interpolation".
type growthClasses struct {
	factors      []float64
	bands        []band
	interpolated bool
}

// A band is a run of neighbouring factors.
type band struct {
	highest    float64   // the largest factor of a demand in it
	start, end int       // its classes
	points     []float64 // their log factors, if it is interpolated
	weights    []float64 // barycentric, by point
}

const (
	bandRatio          = 1.105 // of a band's highest factor to its lowest; wider would magnify rounding at MaxYears
	classesPerBand     = 21    // enough points for the widest band, so no more factors than this stay exact
	interpolationError = 1e-6
)

func isGrowth(growth float64) bool { return -1 < growth && growth <= 100 }

func newGrowthClasses(demands []Demand) *growthClasses {
	var factors []float64
	for _, d := range demands {
		if d.loadsNetwork() && (len(factors) == 0 || factors[len(factors)-1] != 1+d.Growth) {
			factors = append(factors, 1+d.Growth)
		}
	}
	if len(factors) == 0 {
		factors = []float64{1}
	}
	slices.Sort(factors)
	factors = slices.Compact(factors)
	c := &growthClasses{}
	for len(factors) > 0 {
		count := sort.Search(len(factors), func(i int) bool { return factors[i] > factors[0]*bandRatio })
		c.addBand(factors[:count])
		factors = factors[count:]
	}
	return c
}

func (c *growthClasses) addBand(factors []float64) {
	b := band{highest: factors[len(factors)-1], start: len(c.factors)}
	if len(factors) <= classesPerBand {
		c.factors = append(c.factors, factors...)
	} else {
		b.points, b.weights = chebyshevPoints(math.Log(factors[0]), math.Log(b.highest))
		for _, x := range b.points {
			c.factors = append(c.factors, math.Exp(x))
		}
		c.interpolated = true
	}
	b.end = len(c.factors)
	c.bands = append(c.bands, b)
}

// chebyshevPoints gives as many rising points as interpolationError needs, and their barycentric weights.
func chebyshevPoints(low, high float64) (points, weights []float64) {
	middle, half := (low+high)/2, (high-low)/2
	reach := half * MaxYears
	count := 1
	for bound := reach * math.Exp(2*reach); bound > interpolationError; bound *= reach / 2 / float64(count) {
		count++
	}
	sign := 1.0
	for i := range count {
		sin, cos := math.Sincos(math.Pi * (float64(i) + 0.5) / float64(count))
		points = append(points, middle-half*cos)
		weights = append(weights, sign*sin)
		sign = -sign
	}
	return points, weights
}

func (c *growthClasses) count() int { return len(c.factors) }

// uniform reports whether every demand grows alike.
func (c *growthClasses) uniform() bool { return c.count() == 1 && !c.interpolated }

// shares gives the part of a demand that counts in each class, in buffer, but for the last classes if they get none.
func (c *growthClasses) shares(growth float64, buffer []float64) []float64 {
	factor := 1 + growth
	b := &c.bands[sort.Search(len(c.bands), func(i int) bool { return c.bands[i].highest >= factor })]
	whole, end := b.start, b.end
	if b.points == nil {
		whole += slices.Index(c.factors[b.start:b.end], factor)
		end = whole + 1
	} else {
		b.interpolate(math.Log(factor), buffer[b.start:b.end])
	}
	for i := range whole + 1 {
		buffer[i] = 1
	}
	return buffer[:end]
}

// interpolate sets each share to the sum of the Lagrange polynomials at x of its point and all later ones.
func (b *band) interpolate(x float64, shares []float64) {
	if hit := slices.Index(b.points, x); hit >= 0 {
		clear(shares)
		for i := range hit + 1 {
			shares[i] = 1
		}
		return
	}
	sum := 0.0
	for i, point := range slices.Backward(b.points) {
		sum += b.weights[i] / (x - point)
		shares[i] = sum
	}
	for i := range shares {
		shares[i] /= sum
	}
}

// weightsAt gives what each class counts for after so many years.
func (c *growthClasses) weightsAt(years float64) []float64 {
	margin := 1.0
	if c.interpolated {
		margin += 2 * interpolationError * years / MaxYears // puts the error on the safe side
	}
	weights := make([]float64, len(c.factors))
	slower := 0.0
	for i, factor := range c.factors {
		grown := math.Pow(factor, years)
		weights[i] = margin * (grown - slower)
		slower = grown
	}
	return weights
}
