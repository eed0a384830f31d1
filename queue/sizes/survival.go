package sizes

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/mathext"

	"github.com/dimension/dimension/solver"
)

// Survival is the share of flows that are larger than x times the mean, for x > 0.
func Survival(d Distribution, x float64) float64 { return OrExponential(d).survival(x) }

func (Exponential) survival(x float64) float64 { return math.Exp(-x) }

func (Deterministic) survival(x float64) float64 {
	if x < 1 {
		return 1
	}
	return 0
}

func (e Erlang) survival(x float64) float64 {
	phases := float64(e.Phases)
	return mathext.GammaIncRegComp(phases, phases*x)
}

func (h Hyperexponential) survival(x float64) float64 {
	long := h.longShare()
	short := 1 - long
	return long*math.Exp(-2*long*x) + short*math.Exp(-2*short*x)
}

func (l Lognormal) survival(x float64) float64 {
	sigma := l.sigma()
	return math.Erfc((math.Log(x)/sigma+sigma/2)/math.Sqrt2) / 2
}

func (p Pareto) survival(x float64) float64 {
	least := 1 - 1/p.Shape
	return min(math.Pow(least/x, p.Shape), 1)
}

func (e *Empirical) survival(x float64) float64 {
	above := sort.Search(len(e.values), func(i int) bool { return e.values[i] > x })
	switch above {
	case 0:
		return 1
	case len(e.values):
		return 0
	}
	along := (x - e.values[above-1]) / (e.values[above] - e.values[above-1])
	return 1 - e.shares[above-1] - along*(e.shares[above]-e.shares[above-1])
}

// survival is the chance that the chain is still in some phase: the sum of start·exp(rates·x).
func (p *PhaseType) survival(x float64) float64 {
	mean, _ := p.moments()
	var moves mat.Dense
	moves.Scale(mean*x, p.generator())
	var reached mat.Dense
	reached.Exp(&moves)
	var phases mat.VecDense
	phases.MulVec(reached.T(), mat.NewVecDense(len(p.Start), p.Start))
	return min(max(mat.Sum(&phases), 0), 1)
}

// Quantile is the multiple of the mean that the given share of flows, between 0 and 1, do not exceed.
func Quantile(d Distribution, share float64) float64 {
	if IsExponential(d) {
		return -math.Log1p(-share)
	}
	enough := func(x float64) float64 { return 1 - share - d.survival(x) }
	// By Markov's inequality, no more than 1/x of flows exceed x.
	const least = 1e-30
	bracket, err := solver.Enclose(enough, 1, 2/(1-share), least, 1)
	if err != nil {
		return 0
	}
	x, _ := solver.Refine(enough, bracket, 1e-14) // a survival is never NaN
	return x
}
