package planner

import (
	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/note"
	"github.com/dimension/dimension/internal/units"
)

// A check of one of many is kept short, or a review of thousands of links would take hours.
const (
	briefPrecision = 0.02
	briefBudget    = 2_000_000
)

var (
	simulationDisagrees = note.Declare("simulation_disagrees", Warning,
		"the simulation disagrees on {metric}: it gives {simulated}, and {source} {computed}")
	guessesOmitted = note.Declare("guesses_omitted", Remark,
		"left out, as the simulation did not come within a factor of 2: {metrics}")
)

// verify lists the simulated figures, and sets each beside its formula.
func verify(j *job) error {
	d, s := j.d, j.Subject()
	if !s.Exists() || len(d.Trace) > 0 || !s.System.HasSteadyState() {
		return nil
	}
	if d.Simulate && s.Run == nil && s.System.Traffic > 0 {
		system := s.System
		if o := &system.Simulation; d.Brief && o.Precision == 0 {
			o.Precision, o.Budget = briefPrecision, briefBudget
		}
		if err := s.Simulate(j.ctx, system); err != nil {
			return err
		}
	}
	for _, state := range j.states() {
		omitGuesses(j, state)
	}
	if s.Run == nil {
		return nil
	}
	for g := range s.System.Quantities() {
		c := Check{Goal: g, Estimate: s.Estimate(g), Imprecise: s.Imprecise(g)}
		value, found := s.Of(g)
		simulated := s.Simulated.Has(g.Metric)
		if ideal, corrected := s.Ideal(g.Metric); corrected {
			value = ideal
		}
		if found && !simulated && s.System.Traffic > 0 {
			c.Formula = known(value)
		}
		if c.Known() && (found || !simulated) && (!g.Metric.OfAccess() || d.gives(g.Metric)) {
			j.Checks = append(j.Checks, c)
		}
	}
	compareChecks(j, s)
	return nil
}

// compareChecks marks a disagreement only if it stands out among all the comparisons of the run.
func compareChecks(j *job, s *State) {
	for i := range j.Checks {
		c := &j.Checks[i]
		c.Disagrees = c.Formula.Known && c.Contradicts(c.Formula.Value, len(j.Checks)*int(j.points))
		if c.Disagrees && s.Method(c.Metric) == guarantees.Approximate {
			c.Disagrees = !withinApproximation(j, s.System, c)
		}
		if !c.Disagrees {
			continue
		}
		source := "the formula"
		if s.Method(c.Metric) == guarantees.Fitted {
			source = "the fit"
		}
		formula, simulation := units.Apart(c.Formula.Value, c.Value, units.Dimension(c.Metric.Unit()))
		j.note(simulationDisagrees, note.Text(c.Goal.String()), note.Text(simulation), note.Text(source), note.Text(formula))
	}
}

// The formula for tiers and streams is meant to give the true figure at a capacity between these factors of the true one.
const leastFactor, mostFactor = 0.97, 1.05

// withinApproximation reports whether the formula gives the simulated figure at some capacity within its stated error.
func withinApproximation(j *job, s guarantees.System, c *Check) bool {
	at := func(capacity float64) float64 {
		s.Capacity = max(capacity, s.Traffic*(1+1e-6))
		figures, _ := guarantees.Evaluate(j.ctx, s, guarantees.SetOf(c.Metric)) // it has been solved for another capacity
		value, _ := figures.Of(c.Goal)
		return value
	}
	capacity := s.Capacity
	a, b := at(leastFactor*capacity), at(mostFactor*capacity)
	return !c.Contradicts(min(max(c.Value, min(a, b)), max(a, b)), len(j.Checks)*int(j.points))
}

// widestShown is the ratio of an interval's ends past which its figure is a guess.
const widestShown = 2

// omitGuesses leaves out simulated figures that say next to nothing, unless a target rests on them. Blocking and
// degraded streaming are kept: an interval that reaches down to 0 still says that they are rare.
func omitGuesses(j *job, s *State) {
	if s.Run == nil {
		return
	}
	var omitted []string
	for g := range s.System.Quantities() {
		_, shown := s.Of(g)
		if !shown || g.Class != "" || !s.Simulated.Has(g.Metric) || g.Metric.NeedsLimit() || g.Metric.NeedsStreams() || j.d.Targets[g.Metric] > 0 {
			continue
		}
		if e := s.Estimate(g); e.High > widestShown*e.Low {
			s.Omit(g.Metric)
			omitted = append(omitted, g.String())
		}
	}
	if len(omitted) > 0 {
		j.note(guessesOmitted, note.Text(units.List(omitted, "and")))
	}
}
