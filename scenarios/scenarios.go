// Package scenarios reads TOML scenarios, with the inventories and monitoring exports that they name, into checked
// planner input. It reports every fault that it finds in one go.
package scenarios

import (
	"cmp"
	"context"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/distinct"
	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/scenarios/internal/fault"
	"github.com/dimension/dimension/scenarios/internal/keyset"
	"github.com/dimension/dimension/scenarios/internal/layer"
	"github.com/dimension/dimension/scenarios/internal/parse"
)

// The work is done in stages, each a package under internal that knows only those before it:
//
//	parse   text to settings, each with its place
//	layer   settings to entries, whose keys are read and laid over each other
//	expand  an entry to rows, by its inventory and its measurements
//	bind    a row to an element of the study
//
// Package change reads changes and alternatives. Package keyset declares the keys, files opens what they name, and fault gathers what is wrong.

// Options apply to all that one call reads.
type Options struct {
	Set     []string                             // overrides, such as "link.uplink.traffic=80Mbps"
	FS      fs.FS                                // where the files are; the disk if nil
	Reading func(name string, done, total int64) // told how many bytes of a table have been read; optional
	Working planner.Progress                     // told how far a network's routing has come; optional

	Alternative string   // the one for Load to route; planner.Base if empty
	Down        []string // links, nodes and risks to take out from today
	Hours       string   // such as "01:00-05:00": only samples in those hours of the day count

	Optimise bool // search every network, even one with no optimise keys
	KeepBest bool // as in optimise.Options; once a search has begun, Load no longer ends with the context
}

// Read reads scenario files into one study, as it is described: it routes nothing, and applies no change. The study's
// Resolve does both. The error is Faults, or that of the context. A bad table row is no error here: it becomes an element
// with a Fault.
func Read(ctx context.Context, files []string, options Options) (*planner.Study, error) {
	l := newLoader(ctx, options)
	study, err := l.readFiles(files)
	if err != nil {
		return nil, err
	}
	if err := study.Check(); err != nil {
		return nil, l.placed(err)
	}
	if err := l.checkSearch(study); err != nil {
		return nil, err
	}
	return study, nil
}

// Load is Read, then optimise.Run and Resolve, which gives a study that is ready to run. The errors of all come as Faults.
func Load(ctx context.Context, files []string, options Options) (*planner.Study, error) {
	l := newLoader(ctx, options)
	return l.resolve(l.readFiles(files))
}

func (l *loader) readFiles(files []string) (*planner.Study, error) {
	var titles []string
	for i, path := range files {
		if slices.Contains(files[:i], path) {
			l.faults.Add(fault.At(path), "", "it is named twice", "name it once")
			continue
		}
		text, err := l.files.Scenario(path)
		if err != nil {
			l.faults.Fail(fault.At(path), "", err)
			continue
		}
		name := shortestName(path, files)
		outline := layer.OutlineFile(parse.TOML(path, text, l.faults), name, l.faults)
		l.add(outline)
		if !outline.HasElements() && outline.Title == "" {
			continue
		}
		title := cmp.Or(l.overrides.Top(keys.Title, outline.Title), strings.TrimSuffix(name, filepath.Ext(name)))
		titles = distinct.Append(titles, title)
	}
	if len(l.study.Elements) == 0 && l.faults.Count() == 0 && len(files) > 0 {
		l.faults.Add(fault.At(files[0]), "", "it has only changes", "name the scenario that they change too")
	}
	return l.finish(strings.Join(titles, " / "))
}

// shortestName leaves out the folder, unless only that tells two files apart.
func shortestName(path string, all []string) string {
	name := filepath.Base(path)
	if slices.ContainsFunc(all, func(other string) bool { return other != path && filepath.Base(other) == name }) {
		return path
	}
	return name
}

// Question reads one link or cell from KEY=VALUE pairs, as typed on a command line.
func Question(ctx context.Context, kind planner.Kind, pairs []string, options Options) (*planner.Study, error) {
	l := newLoader(ctx, options)
	at := fault.At("command line")
	var settings []parse.Setting
	for _, pair := range pairs {
		settings = append(settings, parse.Pair(pair, at, l.faults)...)
	}
	outline := layer.OutlineQuestion(keyset.Of(kind), settings, at, l.faults)
	l.add(outline)
	return l.resolve(l.finish(l.overrides.Top(keys.Title, outline.Title)))
}

// KeyNames lists the keys of a kind, apart from those of classes, sweeps and columns.
func KeyNames(kind planner.Kind) []string { return keyset.Of(kind).Names() }

// Schema returns the JSON Schema of a scenario, for editors to complete and check one.
func Schema() []byte { return keyset.Schema() }
