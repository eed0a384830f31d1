package scenarios

import (
	"context"
	"errors"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/optimise"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/scenarios/internal/change"
	"github.com/dimension/dimension/scenarios/internal/fault"
	"github.com/dimension/dimension/scenarios/internal/files"
	"github.com/dimension/dimension/scenarios/internal/layer"
)

// usualMetrics is how many metrics a search may change if nothing says what it is to change.
const usualMetrics = 3

// readSearch gives a network the search that its keys or the options ask for, if any. It returns a function that reports
// an error if that is a fault in the search.
func (l *loader) readSearch(e *layer.Entry, n *planner.Network) (report func(error) bool) {
	given, candidates := e.Draft.Routing.Optimise, &change.Reader{Faults: l.faults}
	if l.options.Optimise || e.All.Has(keys.Optimise) {
		n.Search = &given.Search
	}
	if given.CandidatesFile == "" && !e.All.Has(keys.OptimiseMetrics) {
		given.Metrics = usualMetrics
	}
	if given.CandidatesFile != "" {
		err := l.files.WithTable(files.Locate(e.Folder, given.CandidatesFile), "", func(f *table.File) error {
			rows, err := change.ReadTable(f, l.files)
			if err == nil {
				candidates.AddRows(f.Name, rows, "")
			}
			return err
		})
		if given.Candidates = candidates.Changes; err != nil {
			l.faults.Fail(e.All.Find(keys.OptimiseCandidates).At, keys.OptimiseCandidates, err)
		}
	}
	return func(err error) bool {
		inKey, isInKey := errors.AsType[*optimise.Error](err)
		inCandidate, isInCandidate := errors.AsType[*optimise.CandidateError](err)
		if isInKey {
			l.binder.Report(e, planner.Fault{Key: inKey.Key, Cause: inKey.Cause, Fix: inKey.Fix})
		} else if isInCandidate {
			candidates.Report(inCandidate.Fault)
		}
		return isInKey || isInCandidate
	}
}

// checkSearch returns the faults that show without routing, of the searches and of the choice of an alternative.
func (l *loader) checkSearch(study *planner.Study) error {
	if l.options.Optimise && len(study.Networks) == 0 {
		l.faults.Add(fault.At(study.Elements[0].Scenario), "", "it has no network to optimise",
			"describe one under [network.NAME]; `dimension init optimise` writes an example")
		return exported(l.faults.Sorted())
	}
	err := optimise.Check(study)
	if name := l.options.Alternative; err == nil && name != "" && (name != planner.Optimised || !optimise.Wanted(study)) {
		_, err = study.DesignOf(name)
	}
	if err != nil {
		return l.placed(err)
	}
	return nil
}

// search adds the alternative planner.Optimised, if a network asks for it. If the search is stopped and its best is kept,
// the rest of the loading goes on.
func (l *loader) search(study *planner.Study) (*planner.Study, error) {
	if err := l.checkSearch(study); err != nil {
		return nil, err
	}
	study, err := optimise.Run(l.files.Context, study, optimise.Options{Progress: l.options.Working, KeepBest: l.options.KeepBest})
	if err != nil {
		return nil, l.placed(err)
	}
	if l.options.KeepBest && optimise.Wanted(study) {
		l.files.Context = context.WithoutCancel(l.files.Context)
	}
	return study, nil
}
