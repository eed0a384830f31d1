package dps

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"testing"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/queue/sizes"
)

func solved(capacity float64, classes ...Class) *Steady {
	return check.Must(check.Must(New(classes)).Solve(capacity, classes))
}

var phaseTypes = []sizes.Distribution{
	nil, sizes.Erlang{Phases: 4}, sizes.Hyperexponential{Variation: 3},
	&sizes.PhaseType{Start: []float64{0.6, 0.4, 0}, Rates: [][]float64{{-3, 2, 0}, {0, -1, 1}, {1, 0, -2}}},
}

// randomClasses load a link of capacity 1, with sizes up to 1e6 and weights up to 1e4 apart.
func randomClasses(r check.Random, shapes []sizes.Distribution) (classes []Class, load float64) {
	classes = make([]Class, 2+r.IntN(4))
	total := 0.0
	for k := range classes {
		classes[k] = Class{r.Between(0.01, 1), r.Between(1, 1e6), r.Between(1, 1e4), shapes[r.IntN(len(shapes))]}
		total += classes[k].Traffic
	}
	load = 1 - r.Between(1e-4, 0.9)
	for k := range classes {
		classes[k].Traffic *= load / total
	}
	return classes, load
}

func TestEqualWeightsAreProcessorSharing(t *testing.T) {
	r := check.Seeded(1)
	for range 200 {
		classes, load := randomClasses(r, phaseTypes)
		for k := range classes {
			classes[k].Weight = 3
		}
		s := solved(1, classes...)
		variances := check.Must(s.Variances())
		for k, class := range classes {
			mean := class.Traffic / (1 - load)
			check.Close(t, "mean", s.MeanFlows(k), mean, 1e-9)
			check.Close(t, "variance", variances[k], mean*(1+mean), 1e-8)
		}
	}
}

// fayolle solves the equations of Fayolle, Mitrani and Iasnogorodski for mean transfer times, in rational arithmetic.
func fayolle(classes []Class) []float64 {
	n := len(classes)
	exact := func(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }
	quotient := func(a, b float64) *big.Rat { return new(big.Rat).Quo(exact(a), exact(b)) }
	a := make([][]*big.Rat, n)
	for k, own := range classes {
		for range n {
			a[k] = append(a[k], new(big.Rat))
		}
		a[k] = append(a[k], exact(own.FlowSize))
		a[k][k].SetInt64(1)
		for j, other := range classes {
			term := quotient(other.Traffic, other.FlowSize)
			term.Mul(term, exact(other.Weight))
			term.Quo(term, new(big.Rat).Add(quotient(other.Weight, other.FlowSize), quotient(own.Weight, own.FlowSize)))
			a[k][k].Sub(a[k][k], term)
			a[k][j].Sub(a[k][j], term)
		}
	}
	times := make([]float64, n)
	for pivot := range n {
		for row := range n {
			if factor := new(big.Rat).Quo(a[row][pivot], a[pivot][pivot]); row != pivot {
				for j := range n + 1 {
					a[row][j].Sub(a[row][j], new(big.Rat).Mul(factor, a[pivot][j]))
				}
			}
		}
	}
	for k := range times {
		times[k], _ = new(big.Rat).Quo(a[k][n], a[k][k]).Float64()
	}
	return times
}

func TestFayollesEquationsAndTheConservationLaw(t *testing.T) {
	r := check.Seeded(2)
	for range 100 {
		classes, load := randomClasses(r, phaseTypes[:1])
		s := solved(1, classes...)
		work, pollaczek := 0.0, 0.0
		for k, want := range fayolle(classes) {
			check.Close(t, fmt.Sprint(classes), s.MeanTransferTime(k), want, 1e-9)
			work += s.MeanFlows(k) * classes[k].FlowSize
			pollaczek += classes[k].Traffic * classes[k].FlowSize / (1 - load)
		}
		check.Close(t, "work", work, pollaczek, 1e-9)
	}
}

func TestWideMixesAreSolved(t *testing.T) {
	r := check.Seeded(3)
	shapes := append([]sizes.Distribution{sizes.Lognormal{Variation: 3}, sizes.Pareto{Shape: 1.3},
		sizes.Deterministic{}}, phaseTypes...)
	for range 60 {
		classes, load := randomClasses(r, shapes)
		s := solved(1, classes...)
		// A flow cannot do better than alone, and more weight cannot hurt.
		classes = append([]Class(nil), classes...)
		classes[0].Weight *= 2
		before, after := s.FlowThroughput(0), solved(1, classes...).FlowThroughput(0)
		if !(before <= after*(1+1e-9) && after < 1) {
			t.Errorf("load %v, %v: %v, then %v", load, classes, before, after)
		}
	}
}

// An Erlang-2 class and an exponential one, as a Markov chain cut off far out and iterated to its steady state.
func TestAgainstABruteForceChain(t *testing.T) {
	const cut = 22
	classes := []Class{{0.15, 1, 3, sizes.Erlang{Phases: 2}}, {0.2, 2, 1, nil}}
	var p, next [cut + 1][cut + 1][cut + 1]float64
	p[0][0][0] = 1
	each := func(visit func(a, b, c int)) {
		for a := range cut {
			for b := range cut - a {
				for c := range cut - a - b {
					visit(a, b, c)
				}
			}
		}
	}
	for range 4000 {
		next = p
		each(func(a, b, c int) {
			move := func(rate float64, x, y, z int) {
				if rate > 0 && x+y+z < cut {
					next[a][b][c] -= p[a][b][c] * rate / 2.5
					next[x][y][z] += p[a][b][c] * rate / 2.5
				}
			}
			weight := float64(3*(a+b) + c)
			move(0.15, a+1, b, c)
			move(0.1, a, b, c+1)
			move(2*3*float64(a)/weight, a-1, b+1, c)
			move(2*3*float64(b)/weight, a, b-1, c)
			move(0.5*float64(c)/weight, a, b, c-1)
		})
		p = next
	}
	var mean, square [2]float64
	each(func(a, b, c int) {
		for k, n := range [2]float64{float64(a + b), float64(c)} {
			mean[k] += n * p[a][b][c]
			square[k] += n * n * p[a][b][c]
		}
	})
	s := solved(1, classes...)
	for k, variance := range check.Must(s.Variances()) {
		check.Close(t, "mean", s.MeanFlows(k), mean[k], 1e-7)
		check.Close(t, "variance", variance, square[k]-mean[k]*mean[k], 1e-6)
	}
}

func TestConvergenceToBothLimits(t *testing.T) {
	separated := []Class{{0.3, 1e6, 1, phaseTypes[2]}, {0.2, 1, 4, phaseTypes[1]}, {0.25, 1e12, 2, nil}}
	for k, limit := range TimeScaleFlows(1, separated) {
		check.Close(t, "time scales", solved(1, separated...).MeanFlows(k), limit, 1e-4)
	}
	heavy := []Class{{0.3, 3, 1, phaseTypes[2]}, {0.2, 1, 4, phaseTypes[1]}, {0.49999, 2, 2, nil}}
	for k, limit := range HeavyTrafficFlows(1, heavy) {
		check.Close(t, "heavy traffic", solved(1, heavy...).MeanFlows(k), limit, 1e-4)
	}
}

// Averaging Theorem 4's conditional law over the elephants must give the exact variance of the mice.
func TestConditionalDistribution(t *testing.T) {
	classes := []Class{{0.2, 1, 4, nil}, {0.3, 1e7, 1, nil}}
	var total, mean, square float64
	for elephants := range 60 {
		for mice := range 200 {
			flows := []int{mice, elephants}
			p := TimeScaleProbability(1, classes, 1, flows) * TimeScaleProbability(1, classes, 0, flows)
			total, mean, square = total+p, mean+p*float64(mice), square+p*math.Pow(float64(mice), 2)
		}
	}
	check.Close(t, "total", total, 1, 1e-12)
	check.Close(t, "variance", square-mean*mean, check.Must(solved(1, classes...).Variances())[0], 1e-5)
}

func TestAnIdleClassGetsItsLimit(t *testing.T) {
	busy := Class{0.6, 2, 1, nil}
	s := solved(1, Class{0, 1, 5, nil}, busy)
	check.Close(t, "throughput", s.FlowThroughput(0), 1/fayolle([]Class{{0, 1, 5, nil}, busy})[0], 1e-9)
}

func erlangClasses(count, phases int) []Class {
	classes := make([]Class, count)
	for k := range classes {
		classes[k] = Class{0.8 / float64(count), float64(k + 1), float64(k%3 + 1), sizes.Erlang{Phases: phases}}
	}
	return classes
}

func TestPhaseLimits(t *testing.T) {
	if _, err := New(erlangClasses(5, 100)); !errors.Is(err, ErrTooManyPhases) {
		t.Errorf("500 phases: got %v", err)
	}
	if _, err := solved(1, erlangClasses(11, 10)...).Variances(); !errors.Is(err, ErrTooManyPhases) {
		t.Errorf("variances of 110 phases: got %v", err)
	}
}

func BenchmarkMeans(b *testing.B) {
	for _, count := range []int{5, 10, 20, 40} {
		b.Run(fmt.Sprint("phases=", 10*count), func(b *testing.B) {
			for b.Loop() {
				solved(1, erlangClasses(count, 10)...)
			}
		})
	}
}

func BenchmarkVariances100Phases(b *testing.B) {
	s := solved(1, erlangClasses(10, 10)...)
	for b.Loop() {
		check.Must(s.Variances())
	}
}
