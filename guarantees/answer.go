package guarantees

import "errors"

// An Outcome says whether an inverse problem has an answer.
type Outcome int

// The outcomes.
const (
	Solved     Outcome = iota
	Infeasible         // no value of the unknown meets the targets
	Unbounded          // every value does
)

// An Answer is the solution of an inverse problem.
type Answer struct {
	Outcome Outcome
	Reason  string // in plain words, unless Solved: which targets clash, and the best that can be had

	// Plan is the system with the unknown at Value. Where there is no plan, its Capacity is 0.
	Plan    System
	Value   float64
	Binding []Goal // the targets that decide the plan

	// Low and High are the 95% interval of a Value that was found by simulation; Value is the end that is safe.
	Low, High float64

	CutShort bool // the time limit shortened the simulation
	// Unconfirmed says that it was then too short to find a safe end. Value is that of the nearest system with a
	// formula: equal weights, Poisson arrivals and exponential sizes.
	Unconfirmed bool

	// Marginal is the capacity that one more bit/s of the binding rate target takes, or 0 if that is not known.
	Marginal float64

	Limits  *Limits     // from AdmissionLimit
	Region  []RegionRow // from FeasibleRegion
	Weights *Weights    // from BestWeights
}

// Planned reports whether the answer holds a plan.
func (a *Answer) Planned() bool { return a.Plan.Capacity > 0 }

// joined turns the answer for one of several equal queues into that for all. Its unknown is a capacity or a traffic.
func (a Answer) joined(parts int) (Answer, error) {
	if a.Plan.MaxFlows > 0 || a.Limits != nil {
		return Answer{}, errors.New("a link that is split cannot have an admission limit")
	}
	n := float64(parts)
	a.Plan.resize(n)
	a.Plan.Split = parts
	a.Value, a.Low, a.High, a.Marginal = n*a.Value, n*a.Low, n*a.High, n*a.Marginal
	return a, nil
}
