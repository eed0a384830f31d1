package sizes

import (
	"math"
	"sort"
	"sync"
)

const fitPhases = 24

func (Deterministic) phases() PhaseType { return fit(0, nil) }
func (l Lognormal) phases() PhaseType   { return rememberedFit(l, l.volumeBelow) }
func (p Pareto) phases() PhaseType      { return rememberedFit(p, p.volumeBelow) }
func (e *Empirical) phases() PhaseType  { return rememberedFit(e, e.volumeBelow) }

// NeedsFit reports whether d has no exact phase-type form.
func NeedsFit(d Distribution) bool {
	switch d.(type) {
	case Deterministic, Lognormal, Pareto, *Empirical:
		return true
	}
	return false
}

// recentFits spares a sweep from fitting the same sizes at every point.
var recentFits = struct {
	sync.Mutex
	of map[Distribution]PhaseType
}{of: map[Distribution]PhaseType{}}

func rememberedFit(d Distribution, volumeBelow func(x float64) float64) PhaseType {
	recentFits.Lock()
	defer recentFits.Unlock()
	phases, known := recentFits.of[d]
	if !known {
		if len(recentFits.of) >= 256 {
			clear(recentFits.of)
		}
		phases = fit(d.CV(), volumeBelow)
		recentFits.of[d] = phases
	}
	return phases
}

// fit approximates the distribution in which sizes up to x carry the share volumeBelow(x) of all data.
func fit(cv float64, volumeBelow func(x float64) float64) PhaseType {
	if cv < 0.4 {
		return matchTwoMoments(cv)
	}
	var points, volumes []float64
	const spacing, largest = 1.1, 1e8
	below := 0.0
	for x := 1e-6; below < 1-1e-7; x *= spacing {
		next := volumeBelow(x)
		if x > largest {
			next = 1
		}
		if next-below > 1e-9 {
			points, volumes = append(points, x/math.Sqrt(spacing)), append(volumes, next-below)
			below = next
		}
	}
	// Few sharp branches suit a narrow distribution, many broad ones a wide one.
	var best []branch
	bestLikelihood := math.Inf(-1)
	for _, order := range []int{2, 3, 4, 6, 8} {
		branches, likelihood := fitBranches(points, volumes, order)
		if likelihood > bestLikelihood {
			best, bestLikelihood = branches, likelihood
		}
	}
	return erlangMixture(best...)
}

// matchTwoMoments mixes Erlang distributions of k−1 and k phases, as far as the phases allowed can match the cv.
func matchTwoMoments(cv float64) PhaseType {
	square := max(cv*cv, 1.0/fitPhases)
	k := min(math.Ceil(1/square), fitPhases)
	skip := min(max((k*square-math.Sqrt(k*(1+square)-k*k*square))/(1+square), 0), 1)
	p := erlangMixture(branch{1 - skip, k - skip, int(k)})
	p.Start[1] = skip
	return p
}

// fitBranches fits Erlang branches of one order by expectation-maximisation. Weighted by volume, such a branch is an
// Erlang distribution of one more phase. Each round shares the points among the branches by their densities, and then
// gives each branch the mass and mean of its share; no round can lower the likelihood.
func fitBranches(points, volumes []float64, order int) ([]branch, float64) {
	count, shape := fitPhases/order, float64(order+1)
	logGamma, _ := math.Lgamma(shape)
	cumulative := make([]float64, len(volumes))
	sum := 0.0
	for i, volume := range volumes {
		sum += volume
		cumulative[i] = sum
	}
	quantile := func(share float64) float64 { return points[sort.SearchFloat64s(cumulative, share*sum)] }
	low, high := quantile(0.01), quantile(0.995)
	branches := make([]branch, count)
	for j := range branches {
		mean := low * math.Pow(high/low, (float64(j)+0.5)/float64(count))
		branches[j] = branch{1 / float64(count), shape / mean, order}
	}
	density, logScale := make([]float64, count), make([]float64, count)
	mass, moment := make([]float64, count), make([]float64, count)
	likelihood := 0.0
	for range 60 {
		likelihood = 0
		for j, b := range branches {
			logScale[j] = math.Log(b.share) + shape*math.Log(b.rate) - logGamma
			mass[j], moment[j] = 1e-12, 1e-12*shape/b.rate // so that a branch which gets no point keeps its rate
		}
		for i, x := range points {
			top, total := math.Inf(-1), 0.0
			for j, b := range branches {
				density[j] = logScale[j] - b.rate*x
				top = max(top, density[j])
			}
			for j := range density {
				density[j] = math.Exp(density[j] - top)
				total += density[j]
			}
			likelihood += volumes[i] * (top + math.Log(total) + shape*math.Log(x))
			for j := range density {
				mass[j] += volumes[i] * density[j] / total
				moment[j] += volumes[i] * density[j] / total * x
			}
		}
		for j := range branches {
			branches[j].share, branches[j].rate = mass[j], shape*mass[j]/moment[j]
		}
	}
	// From shares of volume to shares of flows.
	flows := 0.0
	for _, b := range branches {
		flows += b.share * b.rate
	}
	for j := range branches {
		branches[j].share *= branches[j].rate / flows
	}
	return branches, likelihood
}
