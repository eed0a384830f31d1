package guarantees

import (
	"context"
	"errors"
	"fmt"
	"slices"
)

// Weights is what BestWeights finds beside its plan.
type Weights struct {
	EqualCapacity float64 // the least capacity with equal weights

	// Whole are small whole weights near the best, which meet the targets at WholeCapacity.
	Whole         []int
	WholeCapacity float64
}

const (
	// widestWeights bounds the ratio of two weights. It is as good as strict priority.
	widestWeights = 1e6
	// Whole weights are the smallest, up to mostWholeWeight, that need no more than wholeAllowance of extra capacity.
	mostWholeWeight = 255
	wholeAllowance  = 0.005
)

// BestWeights finds the class weights that meet the targets with least capacity. The lightest class gets a weight of 1.
//
// Where the classes have to be simulated, the weights are the best for the nearest system that has a formula, or equal
// ones if those do better; the capacity for them is then found by simulation.
func BestWeights(ctx context.Context, s System, targets Targets) (Answer, error) {
	if len(s.Classes) == 0 {
		return Answer{}, errors.New("there are no classes to weigh")
	}
	if s.Tiered() && (s.Streaming.Share > 0 || s.peakRate(wholeLink) != s.PeakRate || !s.alike(0) || s.Totalled().FlowSize == 0) {
		return Answer{}, errors.New("weights cannot be chosen with streams or tiers, or without flow sizes")
	}
	near, nearTargets := s, targets
	near.MaxFlows, near.PeakRate, near.Users, near.Arrivals = 0, 0, 0, nil
	near.Classes = slices.Clone(near.Classes)
	for k := range near.Classes {
		class := &near.Classes[k]
		class.PeakRate, class.Subscribers = 0, 0
		class.Targets = Targets{FlowThroughput: class.Targets[FlowThroughput], MeanTransferTime: class.Targets[MeanTransferTime]}
	}
	near.PortRate = 0
	for m := range metricCount {
		if near.Method(m) == Simulated || m.spec().fromInputs {
			nearTargets[m] = 0
		}
	}
	equal := slices.Repeat([]float64{1}, len(s.Classes))
	best, whole := equal, equal
	var err error
	if len(Goals(&near, &nearTargets)) > 0 {
		_, err = solve(ctx, &near, &nearTargets, func(q *search) Answer {
			w := weightSearch{search: q, axis: q.capacityAxis(q.goals), widest: widestWeights}
			best = w.polish(w.balance())
			whole = w.whole(best)
			return Answer{}
		})
	}
	if err != nil {
		return Answer{}, fmt.Errorf("choosing weights: %w", err)
	}
	var bestPlan, wholePlan, equalPlan Answer
	for _, candidate := range []struct {
		weights []float64
		plan    *Answer
	}{{best, &bestPlan}, {whole, &wholePlan}, {equal, &equalPlan}} {
		s.setWeights(candidate.weights)
		*candidate.plan, err = LeastCapacity(ctx, s, targets)
		if err != nil {
			return Answer{}, err
		}
	}
	noWorse := func(a, b Answer) bool { return a.Planned() && (!b.Planned() || a.Value <= b.Value*(1+1e-9)) }
	if noWorse(equalPlan, wholePlan) {
		wholePlan, whole = equalPlan, equal
	}
	answer := bestPlan
	if noWorse(wholePlan, answer) {
		answer = wholePlan
	}
	answer.Marginal = 0 // it would hold the weights fixed
	if wholePlan.Planned() {
		answer.Weights = &Weights{EqualCapacity: equalPlan.Value, WholeCapacity: wholePlan.Value}
		for _, weight := range whole {
			answer.Weights.Whole = append(answer.Weights.Whole, int(weight))
		}
		// The optimum balances several goals, and the optimiser stops a hair short of a tie.
		answer.Binding, err = nearlyBinding(ctx, answer, targets)
	}
	return answer, err
}

func nearlyBinding(ctx context.Context, answer Answer, targets Targets) ([]Goal, error) {
	if answer.High > 0 {
		return answer.Binding, nil
	}
	near, err := solve(ctx, &answer.Plan, &targets, func(q *search) Answer {
		slack := func(g Goal) bool { return q.margin([]Goal{g}) > 1e-3 }
		return Answer{Binding: slices.DeleteFunc(slices.Clone(q.goals), slack)}
	})
	return near.Binding, err
}

func (s *System) setWeights(weights []float64) {
	s.Classes = slices.Clone(s.Classes)
	for k := range s.Classes {
		s.Classes[k].Weight = weights[k]
	}
}
