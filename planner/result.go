package planner

import (
	"time"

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

	Status   Status
	Today    Status    // OK, Short or Overloaded, whatever becomes of the plan; it applies if Current exists
	Reason   string    // in plain words, unless the status is OK
	Findings []Finding // what the Reason is made of
	Unknown  Unknown
	Remarks  []Note   // what a reader should know before relying on the figures
	Notes    []string // their words

	Current  State // the description as given, where it is complete
	Degraded State // the same with the spare ports down, where the ports in place are given
	Plan     State // with the unknown solved, for the traffic at the horizon

	Failure     *FailureState // a routed link today, in the failure that puts most on it
	PlanFailure Failure       // the failure that decides the plan; zero if the normal state does

	Binding  []guarantees.Goal
	Marginal float64 // capacity per bit/s of the binding rate target; 0 if it does not apply
	Limits   *guarantees.Limits
	Region   []guarantees.RegionRow
	Weights  *guarantees.Weights

	// Low and High are the 95% interval of an unknown that was found by simulation.
	Low, High   float64
	Unconfirmed bool // time ran out before the simulation found the interval's safe end, so the plan may fall short

	Headroom  Optional // how much today's traffic can grow before a target fails; negative if one has
	YearsLeft Optional
	Order     *Order

	AsOf     time.Time // the date from which years count
	Growth   Optional  // the yearly rate in use, if there is one rate
	Forecast *Outlook

	// Schedule is nil where neither ports nor carriers are priced. HighSchedule is for traffic at the top of the
	// forecast's range, or with a typed growth rate exp(0.25·√years) times the likely. A sweep has only the likely.
	Schedule, HighSchedule *Schedule

	Calibration *Calibration
	Counters    CounterVerdict

	Checks      []Check // the simulation of the plan if there is one, else of today
	Sensitivity []Sensitivity

	portLimits      []portLimit
	unjudged        bool
	installed       installation      // today's, followed by those on order
	correction      guarantees.Method // Exact, unless a round trip or a calibration applies
	searchSimulated bool              // for the plan, the headroom or the order, which may leave no other trace
}

// A Check is a simulated figure, with the formula's beside it if there is one.
type Check struct {
	guarantees.Goal
	sim.Estimate
	Formula   Optional
	Disagrees bool
	Imprecise bool // the figure missed its precision, so it cannot be said to agree
}

// Method is the least exact way in which any figure of the result was found.
func (r *Result) Method() guarantees.Method {
	var simulated, approximate, fitted guarantees.Set
	for _, s := range r.states() {
		simulated, approximate, fitted = simulated|s.Simulated, approximate|s.Approximate, fitted|s.Fitted
	}
	switch {
	case r.Element != nil && r.Element.Description.Duty != nil && r.Element.Description.Duty.Estimated:
		return guarantees.Estimated
	case r.correction != guarantees.Exact:
		return r.correction
	case r.High > 0 || r.searchSimulated || simulated != 0:
		return guarantees.Simulated
	case approximate != 0:
		return guarantees.Approximate
	case fitted != 0:
		return guarantees.Fitted
	}
	return guarantees.Exact
}

// MethodOf says how a metric was found.
func (r *Result) MethodOf(m guarantees.Metric) guarantees.Method {
	method := guarantees.Exact
	for _, s := range r.states() {
		method = method.Or(s.Method(m))
	}
	return method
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
	return r.Today != OK || r.Status == Short || r.Status == Overloaded ||
		r.Order != nil && r.Order.Due && r.Current.Exists() ||
		r.YearsLeft.Known && r.YearsLeft.Value < r.Current.Description.Horizon
}

// Unjudged reports an element that carries traffic today, yet has no verdict, since no capacity is given for it.
func (r *Result) Unjudged() bool { return r.unjudged }

// Missed reports whether a target is missed today, or no plan meets it.
func (r *Result) Missed() bool {
	return r.Today != OK || r.Status == Short || r.Status == Overloaded || r.Status == Infeasible
}

// states lists those of the result that can have figures.
func (r *Result) states() []*State {
	all := append(make([]*State, 0, 4), &r.Current, &r.Degraded, &r.Plan)
	if r.Failure != nil {
		all = append(all, &r.Failure.State)
	}
	return all
}
