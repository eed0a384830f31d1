package dps

import (
	"cmp"
	"math"
	"slices"

	"github.com/dimension/dimension/queue/sizes"
)

// fastestFirst orders the classes by mean size.
func fastestFirst(classes []Class) []int {
	order := make([]int, len(classes))
	for k := range order {
		order[k] = k
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(classes[i].FlowSize, classes[j].FlowSize) })
	return order
}

// TimeScaleFlows returns each class's mean flows in the limit where each comes and goes infinitely faster than the
// next larger one (section 4 of the paper). The link must be stable.
func TimeScaleFlows(capacity float64, classes []Class) []float64 {
	flows := make([]float64, len(classes))
	spare, slowerWeight := capacity, 0.0
	for _, class := range classes {
		spare -= class.Traffic
	}
	for _, k := range slices.Backward(fastestFirst(classes)) {
		class := classes[k]
		flows[k] = (slowerWeight/class.Weight + 1) * class.Traffic / spare
		slowerWeight += flows[k] * class.Weight
		spare += class.Traffic
	}
	return flows
}

// TimeScaleProbability is, in the same limit, the probability that class k has flows[k] flows, given that each larger
// class j has flows[j] (Theorem 4). Entries for smaller classes are not read.
func TimeScaleProbability(capacity float64, classes []Class, k int, flows []int) float64 {
	order := fastestFirst(classes)
	rank := slices.Index(order, k)
	for _, j := range order[:rank] {
		capacity -= classes[j].Traffic
	}
	larger := 0.0
	for _, j := range order[rank+1:] {
		larger += float64(flows[j]) * classes[j].Weight / classes[k].Weight
	}
	// The larger flows seem to stay for ever, which makes the number of this class's negative binomial.
	n, load := float64(flows[k]), classes[k].Traffic/capacity
	logWays := logFactorial(n+larger) - logFactorial(n) - logFactorial(larger)
	logProbability := logWays + (larger+1)*math.Log1p(-load)
	if n > 0 {
		logProbability += n * math.Log(load)
	}
	return math.Exp(logProbability)
}

func logFactorial(x float64) float64 {
	value, _ := math.Lgamma(x + 1)
	return value
}

// HeavyTrafficFlows returns each class's mean flows by the limit at full load (Theorem 5), scaled to be exact for
// equal weights at every load. It returns nil if a class's sizes have no finite variance. The link must be stable.
func HeavyTrafficFlows(capacity float64, classes []Class) []float64 {
	var work, weightedWork float64
	for _, class := range classes {
		cv := sizes.OrExponential(class.Sizes).CV()
		if math.IsInf(cv, 1) {
			return nil
		}
		share := class.Traffic * class.FlowSize * (1 + cv*cv)
		work, weightedWork = work+share, weightedWork+share/class.Weight
		capacity -= class.Traffic
	}
	flows := make([]float64, len(classes))
	for k, class := range classes {
		if class.Traffic > 0 {
			flows[k] = class.Traffic / class.Weight / capacity * work / weightedWork
		}
	}
	return flows
}
