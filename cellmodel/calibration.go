package cellmodel

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/dimension/dimension/solver"
)

// A Calibration is a cell's user throughput as its counters show it: IdleThroughput·(1 − Slope·u) at utilisation u.
// The ideal queue has an IdleThroughput equal to its capacity, and a Slope of 1.
type Calibration struct {
	Capacity       float64 // of the cell that was measured
	IdleThroughput float64 // S
	Slope          float64 // b
	Low, High      float64 // the factors on the fit between which 80% of the samples lie
	Samples        int
}

// Check reports a field that is out of range.
func (c *Calibration) Check() error {
	if !(c.Capacity > 0 && c.IdleThroughput > 0 && c.Slope >= 0 && c.Slope <= 1) {
		return errors.New("a calibration needs a capacity and an idle throughput above 0, and a slope from 0 to 1")
	}
	return nil
}

// Throughput is the user throughput at a utilisation. More carriers, and so more capacity, raise it in proportion.
func (c *Calibration) Throughput(capacity, utilisation float64) float64 {
	return capacity / c.Capacity * c.IdleThroughput * (1 - c.Slope*utilisation)
}

// Scaled returns the calibration with every throughput multiplied by a factor, such as Low or High.
func (c Calibration) Scaled(factor float64) *Calibration {
	c.IdleThroughput *= factor
	return &c
}

// LeastSamples is the fewest that Calibrate takes: a day of hourly counters.
const LeastSamples = 24

// ErrTooFewSamples is returned by Calibrate.
var ErrTooFewSamples = errors.New("too few samples")

// Real cells differ widely in their idle throughput and hardly in their slope.
const (
	usualSlope, slopeSpread = 0.93, 0.03
	leastSlope, mostSlope   = 0.8, 1.0
)

// Calibrate fits a cell's throughput against its utilisation.
//
// Method: errors are in proportion to the throughput, so the fit is in logarithms, where ln S is the mean of
// ln T − ln(1 − b·u). Samples weigh u⁴, since plans are about busy hours, and a nearly idle cell's throughput says more
// about its users' small transfers than about the cell. The slope b is the most probable one under a normal prior,
// which decides it where the samples span too little load to do so.
func Calibrate(samples []Sample) (*Calibration, error) {
	fit := newLogFit(samples)
	if count := len(fit.loads); count < LeastSamples {
		return nil, fmt.Errorf("%w: %d have traffic, utilisation and throughput, and it takes %d",
			ErrTooFewSamples, count, LeastSamples)
	}
	return fit.calibration(bestSlope(usualSlope, fit)), nil
}

// A logFit holds the samples as the fit sees them.
type logFit struct {
	loads, logThroughputs, weights []float64
	scratch                        []float64
	capacity                       float64
}

func newLogFit(samples []Sample) *logFit {
	awake := Awake(samples)
	f := &logFit{capacity: CapacityOf(awake)}
	for _, s := range awake {
		if s.counted() && s.Utilisation > 0 && s.Traffic > 0 && s.Throughput > 0 && !math.IsInf(s.Throughput, 1) {
			f.add(s)
		}
	}
	if len(f.loads) > 0 {
		f.ignoreGlitches()
	}
	return f
}

func (f *logFit) calibration(slope float64) *Calibration {
	mean, errs := f.residuals(slope)
	low, high := middleRange(errs)
	return &Calibration{
		Capacity: f.capacity, IdleThroughput: math.Exp(mean), Slope: slope,
		Low: math.Exp(low), High: math.Exp(high), Samples: len(f.loads),
	}
}

// residuals returns ln S, and how far each sample is from it. The next call overwrites them.
func (f *logFit) residuals(slope float64) (mean float64, errs []float64) {
	errs = f.logIdle(slope)
	mean = stat.Mean(errs, f.weights)
	floats.AddConst(-mean, errs)
	return mean, errs
}

// middleRange sorts the residuals, and returns the range that holds 80% of them, and 0.
func middleRange(errs []float64) (low, high float64) {
	slices.Sort(errs)
	return min(stat.Quantile(0.1, stat.LinInterp, errs, nil), 0), max(stat.Quantile(0.9, stat.LinInterp, errs, nil), 0)
}

func (f *logFit) add(s Sample) {
	// A cell that is full hides how much more was asked of it, and must not make the logarithm infinite.
	const fullest = 0.99
	load := min(s.Utilisation, fullest)
	f.loads = append(f.loads, load)
	f.logThroughputs = append(f.logThroughputs, math.Log(s.Throughput))
	f.weights = append(f.weights, load*load*load*load)
}

// logIdle returns the ln S that each sample implies. The next call overwrites it.
func (f *logFit) logIdle(slope float64) []float64 {
	f.scratch = f.scratch[:0]
	for i, load := range f.loads {
		f.scratch = append(f.scratch, f.logThroughputs[i]-math.Log(1-slope*load))
	}
	return f.scratch
}

// ignoreGlitches takes the weight from samples that are ten times above or below the median, as no radio is.
func (f *logFit) ignoreGlitches() {
	idle := f.logIdle(usualSlope)
	median := stat.Quantile(0.5, stat.Empirical, slices.Sorted(slices.Values(idle)), nil)
	for i, value := range idle {
		if math.Abs(value-median) > math.Ln10 {
			f.weights[i] = 0
		}
	}
}

// evidence is the samples' worth that uneven weights leave, (Σw)²/Σw².
func (f *logFit) evidence() float64 {
	sum := floats.Sum(f.weights)
	return sum * sum / floats.Dot(f.weights, f.weights)
}

// bestSlope minimises Σ n·ln(variance) + ((b − usual)/spread)², which is minus twice the log posterior of a slope that
// the cells share, with each one's S and noise at their best for each b.
func bestSlope(usual float64, cells ...*logFit) float64 {
	cost := func(slope float64) float64 {
		const leastVariance = 1e-12
		surprise := (slope - usual) / slopeSpread
		total := surprise * surprise
		for _, f := range cells {
			_, variance := stat.PopMeanVariance(f.logIdle(slope), f.weights)
			// One sample's worth goes to S, so a lone busy hour says nothing about the slope.
			total += (f.evidence() - 1) * math.Log(max(variance, leastVariance))
		}
		return total
	}
	return solver.Minimize(cost, leastSlope, mostSlope, 1e-4)
}
