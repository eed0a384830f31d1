package cellmodel

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
)

// LeastAmongPeers is the fewest samples that Peers.Calibrate takes: a week of daily counters.
const LeastAmongPeers = 7

// Peers are the cells of one network, on which a cell with few samples can lean. The zero value has none. It is not
// safe for concurrent use.
type Peers struct {
	cells   []*logFit
	samples int

	pooled           bool // the rest is up to date
	slope, low, high float64
}

// Add takes the samples of one more cell. Those of the first cells are ample, so it ignores any past 100,000.
func (p *Peers) Add(samples []Sample) {
	const ample = 100_000
	if p.samples >= ample {
		return
	}
	if fit := newLogFit(samples); len(fit.loads) >= LeastAmongPeers {
		p.cells, p.samples, p.pooled = append(p.cells, fit), p.samples+len(fit.loads), false
	}
}

// Calibrate is the function of that name, but also fits a cell that has from LeastAmongPeers samples, if the other
// cells have LeastSamples between them. The cell itself should have been added too.
//
// Method: cells differ widely in S, so that stays the cell's own. The peers give what a few samples cannot: the slope
// that they share becomes the centre of its prior, and their scatter becomes its range, unless its own is wider. The
// range grows by √(1 + 1/n) for the error in S, where n is the worth of the weighted samples.
func (p *Peers) Calibrate(samples []Sample) (*Calibration, error) {
	fit := newLogFit(samples)
	count := len(fit.loads)
	switch {
	case count >= LeastSamples || p.samples-count < LeastSamples:
		return Calibrate(samples)
	case count < LeastAmongPeers:
		return nil, fmt.Errorf("%w: %d have traffic, utilisation and throughput, and beside other cells it takes %d",
			ErrTooFewSamples, count, LeastAmongPeers)
	}
	p.pool()
	c := fit.calibration(bestSlope(p.slope, fit))
	wider := math.Sqrt(1 + 1/fit.evidence())
	c.Low, c.High = min(c.Low, math.Exp(wider*p.low)), max(c.High, math.Exp(wider*p.high))
	return c, nil
}

func (p *Peers) pool() {
	if p.pooled {
		return
	}
	p.slope, p.pooled = bestSlope(usualSlope, p.cells...), true
	all := make([]float64, 0, p.samples)
	for _, cell := range p.cells {
		_, errs := cell.residuals(p.slope)
		// A residual about a weighted mean has this share of the variance of the noise, on average.
		floats.Scale(1/math.Sqrt(1-2/float64(len(errs))+1/cell.evidence()), errs)
		all = append(all, errs...)
	}
	p.low, p.high = middleRange(all)
}
