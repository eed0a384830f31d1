package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/dimension/dimension/planner"
)

const mostFaultsShown = 20

// A tally is a report that only decides the exit code.
type tally struct {
	missed, failed int
	faults         []error // the first few
}

func (t *tally) Stage(results []planner.Result) func() error {
	var batch tally
	for i := range results {
		switch r := &results[i]; {
		case r.Missed():
			batch.missed++
		case r.Status == planner.Failed:
			batch.failed, batch.faults = batch.failed+1, append(batch.faults, errors.New(r.Reason))
		}
	}
	return func() error {
		t.missed, t.failed = t.missed+batch.missed, t.failed+batch.failed
		t.faults = append(t.faults, batch.faults[:min(len(batch.faults), mostFaultsShown-len(t.faults))]...)
		return nil
	}
}

func (t *tally) Finish(context.Context) error { return nil }

func (t *tally) outcome(strict bool, gates error) error {
	if more := t.failed - len(t.faults); more > 0 {
		t.faults = append(t.faults, fmt.Errorf("and %d more, which the report lists", more))
	}
	switch {
	case t.failed > 0:
		return &exit{exitBadInput, errors.Join(t.faults...)}
	case strict && t.missed > 0:
		return &exit{exitMissed, errors.Join(fmt.Errorf("--strict: results that are short, overloaded or infeasible: %d", t.missed), gates)}
	case gates != nil:
		return &exit{exitMissed, gates}
	}
	return nil
}
