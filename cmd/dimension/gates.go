package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
)

// A gate is a cause on which --fail-on exits. It tests each result, or else names what fails it in a network.
type gate struct {
	name, cause string
	fails       func(*planner.Result) bool
	inNetwork   func(*planner.Network) []string
}

var gates = []gate{
	{name: "short", cause: "short, overloaded or infeasible", fails: (*planner.Result).Missed},
	{name: "cut-off", cause: "traffic is left with no path", inNetwork: cutOffs},
	{name: "measured-short", cause: "below target by their own counters", fails: func(r *planner.Result) bool { return r.Counters.MissTarget }},
	{name: "late", cause: "equipment cannot arrive before it is needed", fails: (*planner.Result).Late},
	{name: "unjudged", cause: "not judged, since no capacity is given", fails: (*planner.Result).Unjudged},
}

func gateNames() (names []string) {
	for _, g := range gates {
		names = append(names, g.name)
	}
	return names
}

// cutOffs names each date on which a network has traffic with no path, and the worst cause.
func cutOffs(n *planner.Network) (causes []string) {
	for _, p := range n.Periods() {
		when := phrase.If(p.Years > 0, " from "+p.Day.Format(time.DateOnly))
		switch {
		case p.UnroutedTraffic > 0:
			causes = append(causes, n.Name+when+" with nothing failed")
		case p.CutOffFailures > 0:
			others := phrase.If(p.CutOffFailures > 1, " and in "+phrase.Counted(p.CutOffFailures-1, "other failure"))
			causes = append(causes, n.Name+when+" "+p.CutOffFailure.During()+others)
		}
	}
	return causes
}

// A gatekeeper is a report that only finds which gates fail.
type gatekeeper struct {
	gates    []gate
	networks []*planner.Network
	failing  []failing // by gate
}

// failing is the count of what fails a gate, with the first few names.
type failing struct {
	count int
	names []string
}

func (f *failing) add(names ...string) {
	for _, name := range names {
		if f.count++; len(f.names) < phrase.MostListed && !slices.Contains(f.names, name) {
			f.names = append(f.names, name)
		}
	}
}

func newGatekeeper(names []string) (*gatekeeper, error) {
	k := new(gatekeeper)
	for _, name := range names {
		if !slices.Contains(gateNames(), strings.TrimSpace(name)) {
			return nil, fmt.Errorf("--fail-on %s is not known; choose from %s", name, units.List(gateNames(), "and"))
		}
	}
	for _, g := range gates {
		if slices.ContainsFunc(names, func(name string) bool { return strings.TrimSpace(name) == g.name }) {
			k.gates, k.failing = append(k.gates, g), append(k.failing, failing{})
		}
	}
	return k, nil
}

func (k *gatekeeper) Stage(results []planner.Result) func() error {
	batch := make([][]string, len(k.gates))
	for g, gate := range k.gates {
		for i := 0; i < len(results) && gate.fails != nil; i++ {
			if gate.fails(&results[i]) {
				batch[g] = append(batch[g], results[i].Element.Name)
			}
		}
	}
	return func() error {
		for g, names := range batch {
			k.failing[g].add(names...)
		}
		return nil
	}
}

func (k *gatekeeper) Finish(context.Context) error {
	for g, gate := range k.gates {
		for i := 0; i < len(k.networks) && gate.inNetwork != nil; i++ {
			k.failing[g].add(gate.inNetwork(k.networks[i])...)
		}
	}
	return nil
}

// failures has a line for each gate that fails.
func (k *gatekeeper) failures() error {
	var lines []error
	for g, f := range k.failing {
		if f.count > 0 {
			names := phrase.Printable(strings.Join(f.names, ", ")) + phrase.If(f.count > len(f.names), fmt.Sprintf(" (%d in all)", f.count))
			lines = append(lines, fmt.Errorf("--fail-on %s: %s: %s", k.gates[g].name, k.gates[g].cause, names))
		}
	}
	return errors.Join(lines...)
}
