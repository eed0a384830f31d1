package sizes

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"sort"
)

// Empirical is a measured distribution function, linear between its points. Make one with NewEmpirical.
type Empirical struct {
	values, shares []float64 // values are over the mean; shares run from 0 to 1
	mean, cv       float64
}

// NewEmpirical takes rising values and the share of flows at or below each, ending at 1.
// A first share above 0 belongs to flows of exactly the first value.
func NewEmpirical(values, shares []float64) (*Empirical, error) {
	if len(values) == 0 || len(values) != len(shares) {
		return nil, errors.New("a distribution needs at least one size, and a share for each")
	}
	e := &Empirical{values: append([]float64{values[0]}, values...), shares: append([]float64{0}, shares...)}
	square := 0.0
	for i := 1; i < len(e.values); i++ {
		a, b, share := e.values[i-1], e.values[i], e.shares[i]-e.shares[i-1]
		if !(a >= 0 && b >= a && share >= 0) {
			return nil, fmt.Errorf("point %d is below the one before it; sizes and cumulative shares must both rise", i)
		}
		e.mean += share * (a + b) / 2
		square += share * (a*a + a*b + b*b) / 3
	}
	if last := shares[len(shares)-1]; last != 1 {
		return nil, fmt.Errorf("the cumulative share ends at %g, not at 1", last)
	}
	if !(e.mean > 0) || math.IsInf(square, 0) {
		return nil, errors.New("the mean size must be positive and finite")
	}
	for i := range e.values {
		e.values[i] /= e.mean
	}
	e.cv = math.Sqrt(max(square/(e.mean*e.mean)-1, 0))
	return e, nil
}

// Mean is the mean of the values as they were given.
func (e *Empirical) Mean() float64 { return e.mean }

func (e *Empirical) String() string { return fmt.Sprintf("empirical, cv %.3g", e.cv) }

// Check implements Distribution.
func (e *Empirical) Check() error {
	if len(e.values) == 0 {
		return errors.New("an empirical distribution needs its points")
	}
	return nil
}

// CV implements Distribution.
func (e *Empirical) CV() float64 { return e.cv }

// Fill implements Distribution.
func (e *Empirical) Fill(random *rand.Rand, samples []float64) {
	for i := range samples {
		u := 1 - random.Float64()
		j := sort.SearchFloat64s(e.shares, u)
		along := (u - e.shares[j-1]) / (e.shares[j] - e.shares[j-1])
		samples[i] = e.values[j-1] + along*(e.values[j]-e.values[j-1])
	}
}

func (e *Empirical) volumeBelow(x float64) float64 {
	volume := 0.0
	for i := 1; i < len(e.values) && e.values[i-1] <= x; i++ {
		a, b, share := e.values[i-1], e.values[i], e.shares[i]-e.shares[i-1]
		if b > x {
			share, b = share*(x-a)/(b-a), x
		}
		volume += share * (a + b) / 2
	}
	return volume
}
