package sizes

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/dimension/dimension/internal/check"
)

var shapes = []Distribution{
	Exponential{}, Deterministic{}, Erlang{5}, Hyperexponential{2}, Lognormal{0.3}, Lognormal{1.5}, Pareto{5},
	&PhaseType{Start: []float64{0.7, 0.3}, Rates: [][]float64{{-3, 2}, {0.5, -1}}},
	check.Must(NewEmpirical([]float64{10, 20, 500}, []float64{0.2, 0.9, 1})),
}

func TestSamplesHaveTheStatedMoments(t *testing.T) {
	samples := make([]float64, 1_000_000)
	for _, d := range shapes {
		if err := d.Check(); err != nil {
			t.Fatal(err)
		}
		d.Fill(check.Seeded(1).Rand, samples)
		mean, deviation := stat.MeanStdDev(samples, nil)
		check.Close(t, d.String()+" mean", mean, 1, 0.01)
		check.Close(t, d.String()+" cv", deviation, d.CV(), 0.03)
	}
}

// Mean size weighted by volume, E[X²]/E[X], sets the work waiting in a queue, so a fit must keep it.
func TestPhasesKeepTheVolumeWeightedMean(t *testing.T) {
	for _, d := range shapes {
		p := AsPhases(d)
		if err := p.Check(); err != nil {
			t.Fatalf("%v: %v", d, err)
		}
		mean, square := p.moments()
		tolerance := 1e-12
		if NeedsFit(d) {
			tolerance = 0.045
		}
		check.Close(t, d.String(), square/mean, 1+d.CV()*d.CV(), tolerance)
	}
}

func TestEmpiricalMean(t *testing.T) {
	e := check.Must(NewEmpirical([]float64{0, 10, 30}, []float64{0, 0.5, 1}))
	check.Close(t, "mean", e.Mean(), 0.5*5+0.5*20, 1e-15)
}

func TestBadParametersAreRefused(t *testing.T) {
	for _, d := range []Distribution{
		Erlang{}, Hyperexponential{0.5}, Lognormal{math.NaN()}, Pareto{1}, &Empirical{},
		&PhaseType{Start: []float64{0.5}, Rates: [][]float64{{-1}}},
		&PhaseType{Start: []float64{1, 0}, Rates: [][]float64{{-1, 1}, {1, -1}}},
		&PhaseType{Start: []float64{1, 0}, Rates: [][]float64{{-1, 2}, {0, -1}}},
	} {
		if d.Check() == nil {
			t.Errorf("%#v was accepted", d)
		}
	}
	for _, shares := range [][]float64{{0.5, 0.9}, {1, 0.5}, {1}} {
		if _, err := NewEmpirical([]float64{1, 2}, shares); err == nil {
			t.Errorf("shares %v were accepted", shares)
		}
	}
}
