package planner

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/units"
)

// A Finding is one cause of a result's status. Result.Reason is their words.
type Finding struct {
	Status Status

	// A finding that is Short or Overloaded is of one state of today's equipment.
	Failure           Failure // zero if nothing has failed
	PortsDown, Ports  int     // if the spares are down
	Misses            []Miss  // none if the traffic does not fit at all
	Traffic, Capacity float64
	PortRate          float64 // if flows are slowed by riding one port

	Cause string // of any other finding, in words
}

// A Miss is a target, and the value that misses it.
type Miss struct {
	guarantees.Goal
	Value float64

	explained string // the words, with what would keep the target out of reach at any capacity
}

func (f Finding) String() string { return f.words(nil) }

// words leaves out why the given targets are out of reach, as the plan's finding has said so.
func (f *Finding) words(explained []guarantees.Goal) string {
	if f.Cause != "" {
		return f.Cause
	}
	var state string
	if f.Failure.Name != "" {
		state = f.Failure.During() + ", "
	}
	if f.PortsDown > 0 {
		state += fmt.Sprintf("with %d of %d ports down, ", f.PortsDown, f.Ports)
	}
	switch {
	case f.Capacity == 0:
		return state + "nothing is left to carry the traffic"
	case len(f.Misses) == 0:
		return fmt.Sprintf("%straffic of %s is not below the capacity of %s, so flows pile up without end",
			state, units.Format(f.Traffic, units.Rate), units.Format(f.Capacity, units.Rate))
	}
	misses := make([]string, len(f.Misses))
	for i, miss := range f.Misses {
		misses[i] = miss.explained
		if slices.Contains(explained, miss.Goal) {
			misses[i] = miss.Goal.String() + " is " + miss.Against(miss.Value)
		}
	}
	text := state + strings.Join(misses, "; ")
	if f.PortRate > 0 {
		text += ", as a flow rides one port of " + units.Format(f.PortRate, units.Rate)
	}
	return text
}

// findToday adds to the verdict on today's equipment.
func (r *Result) findToday(f Finding) {
	r.Today, r.Status, r.Findings = max(r.Today, f.Status), max(r.Status, f.Status), append(r.Findings, f)
	if r.Reason != "" {
		r.Reason += "; "
	}
	r.Reason += f.words(nil)
}

// conclude adds the finding on the plan, or on the input, which goes before those on today.
func (r *Result) conclude(status Status, cause string) {
	r.Status, r.Reason = status, cause
	var explained []guarantees.Goal
	if status == Infeasible {
		explained = r.Binding
	}
	separator := ". As it stands, "
	for i := range r.Findings {
		r.Reason, separator = r.Reason+separator+r.Findings[i].words(explained), "; "
	}
	r.Findings = slices.Insert(r.Findings, 0, Finding{Status: status, Cause: cause})
}
