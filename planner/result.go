package planner

import (
	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/queue/sim"
)

// A Status is the verdict on a description. Where several apply, the later one wins.
type Status int

// The statuses.
const (
	OK         Status = iota
	Short             // today misses a target
	Overloaded        // today is unstable
	Infeasible        // no value of the unknown will do
	Unbounded         // every value will
	Failed            // the input is at fault
)

func (s Status) String() string {
	return [...]string{"ok", "short", "overloaded", "infeasible", "unbounded", "error"}[s]
}

// Optional is a number that may not apply.
type Optional struct {
	Value float64
	Known bool
}

func known(value float64) Optional { return Optional{value, true} }

// A Result answers one description.
type Result struct {
	Element *Element
	Point   int64     // which point of the element's sweep
	Swept   []float64 // its value of each swept key

	Status  Status
	Reason  string // in plain words, unless the status is OK
	Unknown Unknown
	Notes   []string // what a reader should know before relying on the figures

	Current State // the description as given, where it is complete
	Plan    State // with the unknown solved, for the traffic at the horizon

	Binding  []guarantees.Goal
	Marginal float64 // capacity per bit/s of the binding rate target; 0 if it does not apply
	Limits   *guarantees.Limits
	Region   []guarantees.RegionRow
	Weights  *guarantees.Weights

	// Low and High are the 95% interval of an unknown that was found by simulation.
	Low, High float64

	Headroom  Optional // how much today's traffic can grow before a target fails; negative if one has
	YearsLeft Optional
	Order     *Order

	Checks      []Check // the simulation of the plan if there is one, else of today
	Sensitivity []Sensitivity

	searchSimulated bool // which a result without a plan has no other trace of
}

// A Check is a simulated figure, with the formula's beside it if there is one.
type Check struct {
	guarantees.Goal
	sim.Estimate
	Formula   Optional
	Disagrees bool
}

// Method is the least exact way in which any figure of the result was found.
func (r *Result) Method() guarantees.Method {
	switch {
	case r.High > 0 || r.searchSimulated || r.Current.Simulated|r.Plan.Simulated != 0:
		return guarantees.Simulated
	case r.Current.Fitted|r.Plan.Fitted != 0:
		return guarantees.Fitted
	}
	return guarantees.Exact
}

// MethodOf says how a metric was found.
func (r *Result) MethodOf(m guarantees.Metric) guarantees.Method {
	return max(r.Current.Method(m), r.Plan.Method(m))
}

// Subject is the plan if there is one, and otherwise today's state.
func (r *Result) Subject() *State {
	if r.Plan.Exists() {
		return &r.Plan
	}
	return &r.Current
}

// Due reports whether today's capacity fails before the horizon, or has failed.
func (r *Result) Due() bool {
	return r.Status == Short || r.Status == Overloaded ||
		r.YearsLeft.Known && r.YearsLeft.Value < r.Current.Description.Horizon
}

// raise sets the status, unless a later one has been set. The reasons add up.
func (r *Result) raise(status Status, reason string) {
	switch {
	case r.Reason == "":
		r.Reason = reason
	case status >= r.Status:
		r.Reason = reason + ". As it stands, " + r.Reason
	default:
		r.Reason += "; " + reason
	}
	r.Status = max(r.Status, status)
}
