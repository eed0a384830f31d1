package guarantees

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"
)

// A weightSearch searches over the logarithms of the weights.
type weightSearch struct {
	*search
	axis   axis
	widest float64 // ratio of two weights
}

// weightsOf bounds the logarithms, and scales the lightest weight to 1.
func (w *weightSearch) weightsOf(logs []float64) []float64 {
	weights, top := make([]float64, len(logs)), floats.Max(logs)
	for k, log := range logs {
		weights[k] = max(math.Exp(log-top), 1/w.widest)
	}
	lightest := floats.Min(weights)
	for k := range weights {
		weights[k] /= lightest
	}
	return weights
}

// capacity is the least for the weights; it leaves the system there.
func (w *weightSearch) capacity(weights []float64) float64 {
	w.system.setWeights(weights)
	x, outcome := w.boundary(w.axis, w.goals)
	if outcome != Solved {
		return math.Inf(1)
	}
	w.axis.guess = x
	return w.axis.origin + x
}

// rounds is how many capacities each stage may compute, which is fewer for dearer models.
func (w *weightSearch) rounds(most int) int {
	if w.model == nil {
		return most
	}
	phases := w.model.Phases()
	return min(most, 15+5_000_000/(phases*phases*phases+1000))
}

// balance takes weight from each class by how far it is inside its targets. At the optimum every class is either at
// a target or at the least weight, so this comes close, and in any number of dimensions.
func (w *weightSearch) balance() []float64 {
	logs := make([]float64, len(w.system.Classes))
	best, least := slices.Clone(logs), math.Inf(1)
	lastMove, stride := make([]float64, len(logs)), 0.7
	for round := 0; round < w.rounds(300) && w.err == nil; round++ {
		capacity := w.capacity(w.weightsOf(logs))
		if capacity < least {
			best, least = slices.Clone(logs), capacity
		}
		slack := slices.Repeat([]float64{2}, len(logs))
		for _, g := range w.goals {
			if g.class != wholeLink {
				// Weights act only on the part of a flow's time that it spends yielding to others.
				allowed, taken := capacity/g.Target, capacity/w.value(g)
				if g.Metric == MeanTransferTime {
					alone := w.system.Classes[g.class].FlowSize / capacity
					allowed, taken = g.Target/alone, w.value(g)/alone
				}
				slack[g.class] = min(slack[g.class], math.Log(max(allowed-1, 1e-12)/max(taken-1, 1e-12)))
			}
		}
		// Go faster while the weights keep their direction, slower when they swing.
		before := w.weightsOf(logs)
		for k, weight := range before {
			logs[k] = math.Log(weight) - stride*slack[k]
		}
		move := w.weightsOf(logs)
		for k := range move {
			move[k] = math.Log(move[k] / before[k])
		}
		if floats.Norm(move, math.Inf(1)) < 1e-7 {
			break
		}
		floats.AddConst(-floats.Sum(move)/float64(len(move)), move)
		if floats.Dot(move, lastMove) < 0 {
			stride /= 2
		} else {
			stride = min(1.2*stride, 4)
		}
		lastMove = move
	}
	return best
}

// polish refines the logarithms by the Nelder-Mead method, which needs no gradient of a function that has kinks.
func (w *weightSearch) polish(logs []float64) []float64 {
	start := w.weightsOf(logs)
	least := w.capacity(start)
	if len(logs) == 1 || w.err != nil {
		return start
	}
	withFirst := func(rest []float64) []float64 { return w.weightsOf(append([]float64{logs[0]}, rest...)) }
	result, err := optimize.Minimize(
		optimize.Problem{Func: func(rest []float64) float64 { return w.capacity(withFirst(rest)) / least }},
		logs[1:],
		&optimize.Settings{
			FuncEvaluations: w.rounds(150 * len(logs)),
			Converger:       &optimize.FunctionConverge{Absolute: 1e-9, Iterations: 40},
		},
		&optimize.NelderMead{SimplexSize: 0.3},
	)
	if err != nil || !(result.F < 1) {
		return start
	}
	return withFirst(result.X)
}

// whole scales the weights to ever larger whole numbers until they need little more capacity than the best.
func (w *weightSearch) whole(best []float64) []float64 {
	allowed := w.capacity(best) * (1 + wholeAllowance)
	if floats.Max(best) > mostWholeWeight {
		w.widest = mostWholeWeight
		best = w.polish(w.balance())
		allowed = max(allowed, w.capacity(best)*(1+wholeAllowance/10))
	}
	var chosen []float64
	least := math.Inf(1)
	for top := 1; top <= mostWholeWeight && least > allowed && w.err == nil; top = nextTop(top, w.rounds(32)) {
		weights := make([]float64, len(best))
		for k := range weights {
			weights[k] = max(math.Round(best[k]/floats.Max(best)*float64(top)), 1)
		}
		capacity := w.capacity(weights)
		if capacity < least*(1-1e-9) {
			chosen, least = weights, capacity
		}
	}
	// Rounding is coarse for the light classes, so try their neighbours.
	for round, improved := 0, true; improved && least > allowed && round < w.rounds(300); {
		improved = false
		for k := range chosen {
			for _, change := range []float64{1, -1} {
				weights := slices.Clone(chosen)
				weights[k] = min(max(weights[k]+change*math.Ceil(weights[k]/20), 1), mostWholeWeight)
				round++
				capacity := w.capacity(weights)
				if capacity < least*(1-1e-4) {
					chosen, least, improved = weights, capacity, true
				}
			}
		}
	}
	return chosen
}

// nextTop strides further as the weights grow, and does not step over the largest.
func nextTop(top, fineness int) int {
	return max(min(top+1+top/fineness, mostWholeWeight), top+1)
}
