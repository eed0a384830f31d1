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
	"github.com/dimension/dimension/planner"
)

// Options apply to all that one call reads.
type Options struct {
	Set     []string                             // overrides, such as "link.uplink.traffic=80Mbps"
	FS      fs.FS                                // where the files are; the disk if nil
	Reading func(name string, done, total int64) // told how many bytes of a table have been read; optional
}

// A loader gathers a study and its faults.
type loader struct {
	Options
	ctx       context.Context
	study     planner.Study
	faults    faultList
	overrides []*override
	cache     fileCache
}

func newLoader(ctx context.Context, options Options) *loader {
	l := &loader{Options: options, ctx: ctx}
	for _, text := range options.Set {
		l.overrides = append(l.overrides, &override{text: text})
	}
	return l
}

// Load reads scenario files into one study. The error is Faults, or that of the context. A bad table row is no error
// here: it becomes an element with a Fault.
func Load(ctx context.Context, files []string, options Options) (*planner.Study, error) {
	l := newLoader(ctx, options)
	var titles []string
	for i, path := range files {
		if slices.Contains(files[:i], path) {
			l.faults.add(at(path), "", "it is named twice", "name it once")
			continue
		}
		s := l.readScenario(path)
		if s == nil {
			continue
		}
		s.name = filepath.Base(path)
		if slices.ContainsFunc(files, func(other string) bool { return other != path && filepath.Base(other) == s.name }) {
			s.name = path
		}
		l.addScenario(s)
		titles = distinct.Append(titles, cmp.Or(s.title, strings.TrimSuffix(s.name, filepath.Ext(s.name))))
	}
	l.study.Title = strings.Join(titles, " / ")
	return l.finish()
}

// Question reads one link or cell from KEY=VALUE pairs, as typed on a command line.
func Question(ctx context.Context, kind planner.Kind, pairs []string, options Options) (*planner.Study, error) {
	l := newLoader(ctx, options)
	e := &entry{kind: kind, name: kind.String(), at: at("command line")}
	s := &scenario{title: "Capacity plan", entries: []*entry{e}}
	for _, pair := range pairs {
		for _, set := range l.parsePair(pair, e.at) {
			switch key := set.key(); {
			case key == "name":
				e.name = set.text
			case key == "title":
				s.title = set.text
			case slices.ContainsFunc(e.settings, func(other setting) bool { return other.key() == key }):
				l.faults.add(e.at, key, "it is given twice", "keep one")
			default:
				e.settings = append(e.settings, set)
			}
		}
	}
	l.addScenario(s)
	l.study.Title = s.title
	return l.finish()
}

func (l *loader) finish() (*planner.Study, error) {
	if err := l.ctx.Err(); err != nil {
		return nil, err
	}
	l.reportUnusedOverrides()
	if _, err := l.study.Points(); err != nil && l.faults.count() == 0 {
		l.faults.add(at(l.study.Elements[0].Scenario), "", err.Error(), "")
	}
	if l.faults.count() > 0 {
		return nil, l.faults.sorted()
	}
	return &l.study, nil
}

// source returns the record of a file, which is valid until the next call.
func (l *loader) source(name string) *planner.Source {
	i := slices.IndexFunc(l.study.Sources, func(s planner.Source) bool { return s.Name == name })
	if i < 0 {
		i, l.study.Sources = len(l.study.Sources), append(l.study.Sources, planner.Source{Name: name})
	}
	return &l.study.Sources[i]
}

func (l *loader) note(file string, facts ...string) {
	s := l.source(file)
	s.Facts = distinct.Append(s.Facts, facts...)
}

func (l *loader) warn(file string, warnings ...string) {
	s := l.source(file)
	s.Warnings = distinct.Append(s.Warnings, warnings...)
}
