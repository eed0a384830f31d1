package cellmodel

import (
	"errors"
	"fmt"
	"math"

	"github.com/dimension/dimension/queue"
	"github.com/dimension/dimension/solver"
)

// A Disk is a round cell over which traffic is spread evenly. Make one with NewDisk.
type Disk struct {
	curve    Curve
	radius   float64
	capacity float64
}

// NewDisk integrates the curve over a disk of the given radius.
func NewDisk(curve Curve, radius float64) (*Disk, error) {
	if err := curve.Check(); err != nil {
		return nil, err
	}
	if !(radius > 0) {
		return nil, errors.New("the radius must be positive")
	}
	if radius > curve.Reach() {
		return nil, fmt.Errorf("the radius, %g m, is beyond the curve's last point, at %g m", radius, curve.Reach())
	}
	d := &Disk{curve: curve, radius: radius}
	d.capacity = curve.Rate(0) / d.slowness(radius)
	if !(d.capacity > 0) {
		return nil, errors.New("the rate at the edge is too small to compute with")
	}
	return d, nil
}

// slowness is the integral of C(0)/C(r) over the share of the disk that lies within the distance. It is taken
// piece by piece, as the quadrature needs a smooth curve, and in units of the radius, so that scale does not matter.
func (d *Disk) slowness(distance float64) float64 {
	peak, kinks := d.curve.Rate(0), d.curve.kinks()
	integrand := func(x float64) float64 { return 2 * x * peak / d.curve.Rate(x*d.radius) }
	from := min(kinks[0], distance) / d.radius
	sum := from * from
	for _, kink := range append(kinks[1:], distance) {
		to := min(kink, distance) / d.radius
		if to > from {
			sum += solver.Integrate(integrand, from, to)
			from = to
		}
	}
	return sum
}

// Radius is that of the disk.
func (d *Disk) Radius() float64 { return d.radius }

// Area is that of the disk, in m².
func (d *Disk) Area() float64 { return math.Pi * d.radius * d.radius }

// Sites is the number of cells that cover an area in m², when each serves the hexagon inside its disk.
func (d *Disk) Sites(area float64) float64 {
	return math.Ceil(area / (1.5 * math.Sqrt(3) * d.radius * d.radius))
}

// Capacity implements Coverage.
func (d *Disk) Capacity() float64 { return d.capacity }

// EdgeRate implements Coverage.
func (d *Disk) EdgeRate(float64) float64 { return d.curve.Rate(d.radius) }

// RateAt implements Coverage.
func (d *Disk) RateAt(share float64) float64 { return d.curve.Rate(d.radius * math.Sqrt(share)) }

// ThroughputAt is the flow throughput at a distance, given the steady state of the link that stands for the cell.
// A flow's mean transfer time there is its size over this.
func (d *Disk) ThroughputAt(distance float64, link *queue.Steady) float64 {
	return d.curve.Rate(distance) * link.FlowThroughput() / d.capacity
}

func (d *Disk) airtimeWithin(distance float64) float64 {
	return d.slowness(min(distance, d.radius)) * d.capacity / d.curve.Rate(0)
}

func (d *Disk) airtimeFrom(rate float64) float64 {
	if rate > d.curve.Rate(0) {
		return 0
	}
	return d.airtimeWithin(d.curve.within(rate))
}

// Bands implements Coverage, with rings of equal width.
func (d *Disk) Bands() []Band {
	bands := make([]Band, 8)
	for i := range bands {
		inner, outer := float64(i)/float64(len(bands)), float64(i+1)/float64(len(bands))
		bands[i] = Band{
			Inner: inner * d.radius, Outer: outer * d.radius,
			Traffic: outer*outer - inner*inner,
			Airtime: d.airtimeWithin(outer*d.radius) - d.airtimeWithin(inner*d.radius),
		}
	}
	return bands
}
