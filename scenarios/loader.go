package scenarios

import (
	"context"

	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/scenarios/internal/bind"
	"github.com/dimension/dimension/scenarios/internal/expand"
	"github.com/dimension/dimension/scenarios/internal/fault"
	"github.com/dimension/dimension/scenarios/internal/files"
	"github.com/dimension/dimension/scenarios/internal/keyset"
	"github.com/dimension/dimension/scenarios/internal/layer"
)

// A loader takes scenarios through the stages, and gathers the study and its faults.
type loader struct {
	overrides *layer.Overrides
	files     *files.Reader
	binder    *bind.Binder
	faults    *fault.List
	study     planner.Study
	working   planner.Progress
}

func newLoader(ctx context.Context, options Options) *loader {
	l := &loader{
		overrides: layer.NewOverrides(options.Set),
		files:     &files.Reader{Context: ctx, FS: options.FS, Reading: options.Reading},
		faults:    new(fault.List),
		working:   options.Working,
	}
	l.binder = &bind.Binder{Files: l.files, Faults: l.faults}
	return l
}

// elementsOf says how the entries of each section become elements.
var elementsOf = map[*keyset.Section]func(*loader, *layer.Entry) []*planner.Element{
	keyset.Link:    (*loader).plainElements,
	keyset.Cell:    (*loader).plainElements,
	keyset.Network: (*loader).networkElements,
}

func (l *loader) add(outline *layer.Outline) {
	for entry := range outline.Entries(l.overrides, l.faults) {
		if l.files.Context.Err() != nil {
			return
		}
		l.study.Elements = append(l.study.Elements, elementsOf[entry.Section](l, entry)...)
	}
}

// plainElements are the entry itself, or one for each row of its table or name in its export.
func (l *loader) plainElements(entry *layer.Entry) []*planner.Element {
	if !entry.Sound() {
		l.binder.ReportSureFaults(entry)
		return nil
	}
	return l.binder.Elements(entry, expand.Entry(entry, l.files, l.faults))
}

func (l *loader) finish(title string) (*planner.Study, error) {
	if err := l.files.Context.Err(); err != nil {
		return nil, err
	}
	study := l.study // a copy, so that it does not keep the loader in memory
	study.Title, study.Sources = title, l.files.Sources
	l.binder.Date(study.Elements)
	if l.faults.Count() == 0 || len(study.Elements) > 0 { // else the file that an override names may not have been read
		l.overrides.ReportUnused(l.faults)
	}
	if _, err := study.Points(); err != nil && l.faults.Count() == 0 {
		l.faults.Add(fault.At(study.Elements[0].Scenario), "", err.Error(), "")
	}
	if l.faults.Count() > 0 {
		return nil, exported(l.faults.Sorted())
	}
	return &study, nil
}
