package cellmodel

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/dimension/dimension/internal/check"
)

// counted makes samples of a cell that carries 50 Mbit/s, with lognormal noise on the throughput.
func counted(r check.Random, count int, idle, slope, noise, leastLoad, mostLoad float64) []Sample {
	samples := make([]Sample, count)
	for i := range samples {
		load := leastLoad + (mostLoad-leastLoad)*r.Float64()
		samples[i] = Sample{50e6 * load, load, idle * (1 - slope*load) * math.Exp(noise*r.NormFloat64())}
	}
	return samples
}

func TestCalibrationFindsTheLineAndItsRange(t *testing.T) {
	const noise, ninetieth = 0.1, 1.2816
	for _, slope := range []float64{0.85, 0.93, 0.99} {
		fit := check.Must(Calibrate(counted(check.Seeded(1), 5000, 20e6, slope, noise, 0.05, 0.9)))
		check.Close(t, "capacity", fit.Capacity, 50e6, 1e-12)
		check.Close(t, "idle throughput", fit.IdleThroughput, 20e6, 0.02)
		check.Close(t, "slope", fit.Slope, slope, 0.01)
		check.Close(t, "low", fit.Low, math.Exp(-ninetieth*noise), 0.015)
		check.Close(t, "high", fit.High, math.Exp(ninetieth*noise), 0.015)
		check.Close(t, "two carriers", fit.Throughput(100e6, 0.5), 40e6*(1-slope/2), 0.015)
	}
}

func TestSlopeKeepsToWhatCellsShow(t *testing.T) {
	r := check.Seeded(2)
	slope := func(samples []Sample) float64 { return check.Must(Calibrate(samples)).Slope }
	check.Close(t, "one load only", slope(counted(r, 200, 20e6, 0.8, 0.1, 0.3, 0.3)), usualSlope, 1e-3)
	check.Close(t, "flat", slope(counted(r, 2000, 20e6, 0, 0.05, 0.1, 0.9)), leastSlope, 1e-3)
	check.Close(t, "full at times", slope(counted(r, 200, 20e6, 0.9, 0, 0.5, 1)), 0.9, 0.01)
}

func TestBusyHoursDecideTheFit(t *testing.T) {
	r := check.Seeded(3)
	night, day := counted(r, 100, 5e6, 0.93, 0.05, 0.02, 0.1), counted(r, 100, 20e6, 0.93, 0.05, 0.5, 0.8)
	fit := check.Must(Calibrate(slices.Concat(night, day)))
	check.Close(t, "busy throughput", fit.Throughput(50e6, 0.7), 20e6*(1-0.93*0.7), 0.02)
}

func TestSleepGapsAndGlitchesLeaveTheFit(t *testing.T) {
	clean := counted(check.Seeded(4), 100, 20e6, 0.93, 0.1, 0.1, 0.8)
	nan := math.NaN()
	asleep := slices.Repeat([]Sample{{0, 1, 0}, {1e3, 1, 1e5}}, 80) // most of the time
	faulty := []Sample{{nan, 0.5, 1e7}, {25e6, nan, 1e7}, {25e6, 0.5, nan}, {25e6, 7, 1e7}, {40e6, 0.8, 4e9}, {0, 0, 0}}
	all := slices.Concat(asleep, clean, faulty)
	want, got := check.Must(Calibrate(clean)), check.Must(Calibrate(all))
	check.Close(t, "idle throughput", got.IdleThroughput, want.IdleThroughput, 1e-9)

	var traffic, utilisation []float64
	for _, s := range all {
		traffic, utilisation = append(traffic, s.Traffic), append(utilisation, s.Utilisation)
	}
	capacity, slept := CountedCapacity(traffic, utilisation)
	check.Close(t, "capacity", capacity, 50e6, 1e-12)
	check.Close(t, "samples asleep", float64(slept), float64(len(asleep)), 0)
}

func TestCalibrationNeedsADayOfSamples(t *testing.T) {
	samples := counted(check.Seeded(5), LeastSamples, 20e6, 0.93, 0.1, 0.1, 0.8)
	check.Must(Calibrate(samples))
	for _, few := range [][]Sample{nil, samples[1:]} {
		if _, err := Calibrate(few); !errors.Is(err, ErrTooFewSamples) {
			t.Errorf("%d samples: %v", len(few), err)
		}
	}
}

// The cells here follow the line, so this measures what noise alone costs a forecast for loads not yet seen.
func TestFitAtLowLoadsHoldsAtHigherOnes(t *testing.T) {
	const cells, week, noise = 300, 168, 0.2
	r := check.Seeded(6)
	var misses []float64
	var held, tried float64
	for range cells {
		idle, slope := 50e6*r.Between(0.2, 2), min(usualSlope+slopeSpread*r.NormFloat64(), 1)
		fit := check.Must(Calibrate(counted(r, week, idle, slope, noise, 0.05, 0.5)))
		misses = append(misses, math.Abs(fit.Throughput(50e6, 0.7)/(idle*(1-slope*0.7))-1))
		for _, s := range counted(r, 20, idle, slope, noise, 0.6, 0.8) {
			ratio := s.Throughput / fit.Throughput(50e6, s.Utilisation)
			if ratio >= fit.Low && ratio <= fit.High {
				held++
			}
			tried++
		}
	}
	slices.Sort(misses)
	t.Logf("error at load 0.7: median %.1f%%, nine in ten %.1f%%; the range held %.0f%% of the samples",
		100*misses[cells/2], 100*misses[cells*9/10], 100*held/tried)
	if misses[cells/2] > 0.05 || held/tried < 0.73 {
		t.Error("the fit does not carry over")
	}
}
