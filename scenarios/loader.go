package scenarios

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/scenarios/internal/bind"
	"github.com/dimension/dimension/scenarios/internal/change"
	"github.com/dimension/dimension/scenarios/internal/expand"
	"github.com/dimension/dimension/scenarios/internal/fault"
	"github.com/dimension/dimension/scenarios/internal/files"
	"github.com/dimension/dimension/scenarios/internal/keyset"
	"github.com/dimension/dimension/scenarios/internal/layer"
)

// A loader takes scenarios through the stages, and gathers the study and its faults.
type loader struct {
	options   Options
	overrides *layer.Overrides
	files     *files.Reader
	binder    *bind.Binder
	changes   *change.Reader
	faults    *fault.List
	study     planner.Study
	currency  string
	hours     *clockHours                      // nil for all
	timed     map[*planner.Element]bool        // the links of networks whose traffic has times
	networks  map[*planner.Network]func(error) // each reports an error of its routing
}

func newLoader(ctx context.Context, options Options) *loader {
	l := &loader{
		options:   options,
		overrides: layer.NewOverrides(slices.DeleteFunc(slices.Clone(options.Set), change.IsOverride)),
		files:     &files.Reader{Context: ctx, FS: options.FS, Reading: options.Reading},
		faults:    new(fault.List),
		networks:  map[*planner.Network]func(error){},
		timed:     map[*planner.Element]bool{},
	}
	l.binder, l.changes = &bind.Binder{Files: l.files, Faults: l.faults}, &change.Reader{Faults: l.faults}
	l.hours = readHours(options.Hours, l.faults)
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
		l.hours.restrict(entry.Draft)
		l.study.Elements = append(l.study.Elements, elementsOf[entry.Section](l, entry)...)
	}
	l.addChanges(outline)
}

// addChanges reads those of a file. If it has no elements of its own, they are about those of any other.
func (l *loader) addChanges(outline *layer.Outline) {
	scenario := phrase.If(outline.HasElements(), outline.Name)
	for _, s := range outline.Changes {
		l.changes.Read(s, scenario)
	}
	if s := outline.ChangeTable; s != nil {
		err := l.files.WithTable(files.Locate(outline.Folder, s.Text), "", func(f *table.File) error {
			rows, err := change.ReadTable(f, l.files)
			if err == nil {
				l.changes.AddRows(f.Name, rows, scenario)
			}
			return err
		})
		if err != nil {
			l.faults.Fail(s.At, keys.Changes, err)
		}
	}
	currency := l.overrides.Top(keys.Currency, outline.Currency)
	if was := l.currency; was != "" && currency != "" && was != currency {
		l.faults.Add(fault.At(outline.Name), keys.Currency, "it is "+currency+", and another file's is "+was, "run the files apart")
	}
	l.currency = cmp.Or(l.currency, currency)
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
	for _, e := range study.Elements {
		e.Description.Budget.Currency = l.currency
	}
	for _, pair := range l.options.Set {
		if change.IsOverride(pair) {
			l.changes.Override(pair)
		}
	}
	for _, part := range l.options.Down {
		l.changes.Down(part)
	}
	study.Changes, study.Alternatives = l.changes.Changes, l.changes.Alternatives
	if l.faults.Count() == 0 {
		l.hours.tell(&study, l.timed, l.faults)
	}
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

// resolve routes a study that has been read.
func (l *loader) resolve(study *planner.Study, err error) (*planner.Study, error) {
	if err != nil {
		return nil, err
	}
	if study, err = l.search(study); err != nil {
		return nil, err
	}
	if study, err = study.Resolve(l.files.Context, l.options.Alternative, l.options.Working); err != nil {
		return nil, l.placed(err)
	}
	return study, nil
}

// placed turns an error of the planner into Faults, at the row or the key that caused it.
func (l *loader) placed(err error) error {
	if err := l.files.Context.Err(); err != nil {
		return err
	}
	if inChange, found := errors.AsType[*planner.ChangeError](err); found {
		l.changes.Report(inChange)
	} else if inNetwork, found := errors.AsType[*planner.NetworkError](err); found {
		l.networks[inNetwork.Network](inNetwork.Err)
	} else {
		l.faults.Fail(fault.Place{}, "", err)
	}
	return exported(l.faults.Sorted())
}
