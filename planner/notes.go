package planner

import (
	"fmt"
	"strings"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/queue/dps"
)

// addNotes says where the figures are less than they might seem.
func (a *answerer) addNotes() error {
	d := a.d
	if d.Horizon > 0 && !d.changes() && d.Forecast == nil && !d.Brief {
		a.note("there is a horizon but no growth, so the plan is for today's traffic")
	}
	if d.SparePorts > 0 && !d.hasSpares() && a.Current.Exists() {
		a.note("today's verdict does not cover spare_ports, since the ports behind the capacity are not known; " +
			"give them in in_place")
	}
	a.noteRefusals()
	if a.time.Used {
		a.noteSimulations()
	}
	a.noteClasses()
	return nil
}

// states lists those of the result that can have figures.
func (r *Result) states() []*State {
	all := append(make([]*State, 0, 4), &r.Current, &r.Degraded, &r.Plan)
	if r.Failure != nil {
		all = append(all, &r.Failure.State)
	}
	return all
}

// manyRefused is the blocking past which the figures of the admitted flows no longer describe the service.
const manyRefused = 0.1

func (a *answerer) noteRefusals() {
	d := a.d
	if !d.isLimited() {
		return
	}
	refused, _ := a.Subject().Get(guarantees.Blocking)
	if len(d.Trace) > 0 && refused > 0 && a.Unknown.findsCapacity() {
		a.note("the limit refuses some of the trace's flows, so its figures can rise and fall with capacity: " +
			"a smaller one may also pass, and a larger one fail")
	}
	if d.Targets[guarantees.Blocking] > 0 {
		return
	}
	var shares []string
	add := func(s *State, when string) {
		if refused, _ := s.Get(guarantees.Blocking); refused > manyRefused {
			shares = append(shares, units.Format(refused, units.Share)+" of flows "+when)
		}
	}
	add(&a.Current, "today")
	add(&a.Degraded, "with the spares down")
	if a.Failure != nil && a.Failure.Description.Targets[guarantees.Blocking] == 0 {
		add(&a.Failure.State, "in the worst failure")
	}
	add(&a.Plan, "in the plan")
	if len(shares) > 0 {
		a.note("the admission limit refuses " + units.List(shares, "and") +
			", and the rates are those of the rest; set target.blocking to plan for all")
		return
	}
	a.noteRefusalsAtHeadroom()
}

// noteRefusalsAtHeadroom warns of room to grow that comes only from turning flows away.
func (a *answerer) noteRefusalsAtHeadroom() {
	const advice = "; set target.blocking to plan for all"
	if a.Status == Unbounded && a.Unknown == ForTraffic && a.d.MaxFlows > 0 && a.d.Users == 0 {
		a.note("the targets hold only because the admission limit refuses ever more flows" + advice)
	}
	if !a.Headroom.Known || a.Headroom.Value <= 0 {
		return
	}
	s, err := a.d.queueOn(a.d.dependable())
	if err != nil {
		return
	}
	s.Traffic *= 1 + a.Headroom.Value
	if steady, err := s.Solve(); err == nil && steady.Blocking() > manyRefused {
		refused := units.FormatDigits(steady.Blocking(), units.Share, 2)
		a.note("the admission limit refuses about " + refused + " of flows by the time the headroom is used" + advice)
	}
}

// noteSearch records a search that simulated, and warns if its answer, called what, has no safe end.
func (a *answerer) noteSearch(answer *guarantees.Answer, what string) {
	if answer.High > 0 || !answer.Planned() && a.time.Used && a.d.plansBySimulation() {
		a.searchSimulated = true
	}
	if what != "plan" && answer.High > 0 && !answer.Unconfirmed {
		a.roughest = max(a.roughest, 1-answer.Low/answer.High)
	}
	if answer.Unconfirmed {
		a.note("the " + what + " is not confirmed, and may fall short: the simulation had too little time to bound it, " +
			"so it is that of the nearest formula, with equal weights, Poisson arrivals and exponential sizes")
	}
}

// roughLimit is the doubt in a limit on traffic that is worth a note: about a month of usual growth.
const roughLimit = 0.02

func (a *answerer) noteSimulations() {
	d := a.d
	if a.time.CutShort {
		a.note("the time limit of " + units.Format(d.timeLimit().Seconds(), units.Time) + " cut the simulation short, " +
			"so its figures may differ between machines; raise simulate.time_limit for closer ones")
	}
	for _, state := range a.states() {
		for i := 0; state.Run != nil && i < len(state.Run.Doubts); i++ {
			a.note("the simulation has not converged: " + state.Run.Doubts[i])
		}
	}
	if width := (a.High - a.Low) / a.High; width > d.Simulation.WithDefaults().Precision && !a.Unconfirmed {
		within := units.FormatDigits(width, units.Share, 2)
		a.note("the simulation pins the answer down only to within " + within + "; the plan takes the safe end")
	}
	if a.roughest > roughLimit {
		a.note("the simulation pins down what the equipment carries only to within " +
			units.FormatDigits(a.roughest, units.Share, 2) + "; headroom, dates and orders take the safe end")
	}
	var rough []string
	for _, c := range a.Checks {
		if c.Imprecise && !c.Formula.Known && (c.Class == "" || d.targeted().Has(c.Metric)) {
			rough = append(rough, c.Goal.String())
		}
	}
	if len(rough) > 0 {
		a.note("the simulation missed its precision for " + phrase.Few(rough, "and", strings.Clone))
	}
}

func (a *answerer) noteClasses() {
	d, subject := a.d, a.Subject()
	if d.Brief || len(subject.Classes) == 0 {
		return
	}
	if _, found := subject.Classes[0].Get(guarantees.FlowsVariance); !found {
		a.note(fmt.Sprintf("variances are left out: they are given for up to %d phases and sizes of finite variance, "+
			"and these classes have %d phases", dps.MaxVariancePhases, d.phases()))
	}
	if a.Weights != nil && a.High > 0 {
		a.note("the weights are the best for the nearest link that has a formula; the capacity for them is simulated")
	}
}
