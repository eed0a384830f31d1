// Package cellmodel turns a radio cell into a processor-sharing queue. The base station serves its flows in turn, each
// at the rate that its place allows, so the cell behaves as a link whose capacity is the harmonic mean of those rates.
// Rates are in bit/s and distances in metres.
package cellmodel

import (
	"errors"
	"fmt"
	"math"
	"sort"
)

// A Curve gives the rate of a lone user by distance from the base station, C(r). It never rises.
type Curve interface {
	// Rate is C(r), up to Reach.
	Rate(distance float64) float64
	// Reach is the largest distance at which the rate is known.
	Reach() float64
	// Check reports a parameter that is out of range. The other methods assume there is none.
	Check() error
	// kinks lists, in rising order, the distances at which the slope jumps.
	kinks() []float64
	// within is the largest distance at which the rate is at least the given one, which is no more than Rate(0).
	within(rate float64) float64
}

// PowerLaw is flat out to InnerRadius, and then falls as a power of the distance.
type PowerLaw struct {
	PeakRate    float64 // C0
	InnerRadius float64 // r0
	Exponent    float64 // α
}

// Rate implements Curve.
func (p PowerLaw) Rate(distance float64) float64 {
	if distance <= p.InnerRadius {
		return p.PeakRate
	}
	return p.PeakRate * math.Pow(p.InnerRadius/distance, p.Exponent)
}

// Reach implements Curve.
func (p PowerLaw) Reach() float64 { return math.Inf(1) }

// Check implements Curve.
func (p PowerLaw) Check() error {
	if !(p.PeakRate > 0 && p.InnerRadius > 0 && p.Exponent > 0) {
		return errors.New("peak rate, inner radius and exponent must be positive")
	}
	return nil
}

func (p PowerLaw) kinks() []float64 { return []float64{p.InnerRadius} }

func (p PowerLaw) within(rate float64) float64 {
	return p.InnerRadius * math.Pow(p.PeakRate/rate, 1/p.Exponent)
}

// A Point is the rate at one distance.
type Point struct{ Distance, Rate float64 }

// Points is a curve that is flat before its first point and linear between the others.
type Points []Point

// Rate implements Curve.
func (p Points) Rate(distance float64) float64 {
	i := sort.Search(len(p), func(i int) bool { return p[i].Distance >= distance })
	if i == 0 || i == len(p) {
		return p[min(i, len(p)-1)].Rate
	}
	near, far := p[i-1], p[i]
	return far.Rate + (near.Rate-far.Rate)*(far.Distance-distance)/(far.Distance-near.Distance)
}

// Reach implements Curve.
func (p Points) Reach() float64 { return p[len(p)-1].Distance }

// Check implements Curve.
func (p Points) Check() error {
	if len(p) == 0 || !(p.Reach() > 0) {
		return errors.New("the curve needs a point at a distance above 0")
	}
	for i, point := range p {
		switch {
		case !(point.Distance >= 0 && point.Rate > 0):
			return fmt.Errorf("point %d needs a distance and a rate above 0", i+1)
		case i > 0 && point.Distance <= p[i-1].Distance:
			return fmt.Errorf("point %d is no further out than the one before it", i+1)
		case i > 0 && point.Rate > p[i-1].Rate:
			return fmt.Errorf("point %d has a higher rate than the one before it", i+1)
		}
	}
	return nil
}

func (p Points) kinks() []float64 {
	distances := make([]float64, len(p))
	for i, point := range p {
		distances[i] = point.Distance
	}
	return distances
}

func (p Points) within(rate float64) float64 {
	i := sort.Search(len(p), func(i int) bool { return p[i].Rate < rate })
	if i == len(p) {
		return p.Reach()
	}
	near, far := p[i-1], p[i]
	return near.Distance + (far.Distance-near.Distance)*(near.Rate-rate)/(near.Rate-far.Rate)
}
