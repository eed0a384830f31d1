package solver

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"
)

func boundary(f Margin, guess, easiest, hardest float64) (float64, error) {
	bracket, err := Enclose(f, guess, easiest, hardest, 0.5)
	if err != nil {
		return 0, err
	}
	return Refine(f, bracket, 1e-13)
}

func TestBoundaryIsFoundOnTheSideThatMeets(t *testing.T) {
	shapes := map[string]func(ratio float64) float64{
		"line":    func(r float64) float64 { return r - 1 },
		"steep":   func(r float64) float64 { return math.Pow(r, 40) - 1 },
		"jump":    func(r float64) float64 { return math.Copysign(1, r-1) },
		"plateau": func(r float64) float64 { return min(r-1, 0) },
	}
	random := rand.New(rand.NewPCG(1, 1))
	for name, shape := range shapes {
		for range 200 {
			root := math.Pow(10, 40*random.Float64()-20)
			rising := func(x float64) float64 { return shape(x / root) }
			falling := func(x float64) float64 { return shape(root / x) }
			least, err := boundary(rising, 1, 1e30, 1e-30)
			if err != nil || rising(least) < 0 || math.Abs(least/root-1) > 1e-12 {
				t.Fatalf("%s rising: got %v, %v; want %v", name, least, err, root)
			}
			most, err := boundary(falling, 1, 1e-30, 1e30)
			if err != nil || falling(most) < 0 || math.Abs(most/root-1) > 1e-12 {
				t.Fatalf("%s falling: got %v, %v; want %v", name, most, err, root)
			}
		}
	}
}

func TestFailuresAreNamed(t *testing.T) {
	for margin, want := range map[float64]error{-1: ErrNeverMet, 1: ErrAlwaysMet, math.NaN(): ErrUndefined} {
		if _, err := boundary(func(float64) float64 { return margin }, 1, 10, 0.1); !errors.Is(err, want) {
			t.Errorf("margin %v: got %v, want %v", margin, err, want)
		}
	}
}

func TestFirstAgreesWithAScan(t *testing.T) {
	for first := 0; first <= 22; first++ {
		for guess := -1; guess <= 25; guess++ {
			n, found := First(func(n int) bool { return n >= first }, guess, 1, 20)
			if found != (first <= 20) || found && n != max(first, 1) {
				t.Fatalf("first %d, guess %d: got %d, %v", first, guess, n, found)
			}
		}
	}
}

func TestQuadratureAgainstClosedForms(t *testing.T) {
	for name, c := range map[string]struct{ got, want float64 }{
		"near a pole": {Integrate(func(x float64) float64 { return 1 / x }, 1e-6, 1), math.Log(1e6)},
		"power tail": {IntegrateHalfLine(func(x float64) float64 { return 1 / ((1 + x) * (1e6 + x)) }, 1, 1e6, 0.6),
			math.Log(1e6) / (1e6 - 1)},
		"exponential": {IntegrateHalfLine(func(x float64) float64 { return math.Exp(-x / 1e6) }, 1e6, 1e6, 0.25), 1e6},
	} {
		if math.Abs(c.got/c.want-1) > 1e-10 {
			t.Errorf("%s: got %v, want %v", name, c.got, c.want)
		}
	}
}
