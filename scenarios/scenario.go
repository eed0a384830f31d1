package scenarios

import (
	"path/filepath"
	"slices"

	"github.com/dimension/dimension/planner"
)

// A scenario is one file's settings, sorted by the link or cell that they belong to.
type scenario struct {
	name, title string
	folder      string // that its paths start from
	defaults    [2][]setting
	entries     []*entry
	damaged     bool // a line was left out, so a key that seems missing may not be
}

// An entry is a [link.NAME] or a [cell.NAME].
type entry struct {
	kind     planner.Kind
	name     string
	at       place
	settings []setting
}

var kinds = []planner.Kind{planner.Link, planner.Cell}

func kindNamed(name string) (planner.Kind, bool) {
	i := slices.IndexFunc(kinds, func(k planner.Kind) bool { return k.String() == name })
	return kinds[max(i, 0)], i >= 0
}

// scenarioFormat is the version of the scenario format. A file need not state it.
const scenarioFormat = "1"

func (l *loader) readScenario(path string) *scenario {
	text, err := l.readText(path)
	if err != nil {
		l.faults.fail(at(path), "", err)
		return nil
	}
	l.source(path)
	before := l.faults.count()
	settings, damaged := l.parse(path, text)
	s := &scenario{folder: filepath.Dir(path), damaged: damaged}
	entries := map[[2]string]*entry{}
	for _, set := range settings {
		top, nested := set.path[0], len(set.path) > 2 || len(set.path) == 2 && set.kind == tableValue
		kind, isElement := kindNamed(top)
		switch {
		case set.key() == "title" && set.single():
			s.title = set.text
		case set.key() == "format":
			if set.text != scenarioFormat {
				l.faults.add(set.at, top, "this version reads format "+scenarioFormat+" only", "upgrade dimension")
			}
		case isElement && nested:
			e := entries[[2]string(set.path)]
			if e == nil {
				e = &entry{kind: kind, name: set.path[1], at: set.below(2).at}
				entries[[2]string(set.path)], s.entries = e, append(s.entries, e)
			}
			e.settings = append(e.settings, set.below(2))
		case isElement:
			l.faults.add(set.at, set.key(), "each "+top+" needs a table with its name", "put its keys under ["+top+".NAME]")
		case top == "defaults":
			if kind, found := kindNamed(set.path[min(1, len(set.path)-1)]); found && nested {
				s.defaults[kind] = append(s.defaults[kind], set.below(2))
			} else if set.kind != tableValue {
				l.faults.add(set.at, set.key(), "defaults are for links or for cells", "put it under [defaults.link] or [defaults.cell]")
			}
		case len(set.path) > 1 && nearest(top, topKeys) != "":
			l.faults.add(set.at, set.key(), "there is no such table as "+top, suggest(top, topKeys))
		case nearest(top, []string{"title"}) != "":
			l.faults.add(set.at, set.key(), "the title is one piece of text", `write title = "..."`)
		default:
			l.faults.add(set.at, set.key(), "it belongs to no link or cell", "put it under a heading such as [link.uplink] or [cell.north]")
		}
	}
	if s.damaged = s.damaged || l.faults.count() > before; len(s.entries) == 0 && !s.damaged {
		l.faults.add(at(path), "", "it describes no link or cell", "add a table such as [link.uplink]; `dimension init` writes an example")
	}
	return s
}

var topKeys = []string{"defaults", "link", "cell"}

// below returns the setting with the first parts of its key moved to its place.
func (s setting) below(parts int) setting {
	for _, part := range s.path[:parts] {
		s.at.prefix += part + "."
	}
	s.path = s.path[parts:]
	return s
}

// addScenario adds the elements of each entry. Its keys come in layers: the defaults, its own, and the overrides.
func (l *loader) addScenario(s *scenario) {
	l.overrideScenario(s)
	var defaults, defaultOverrides [2]layer
	for _, kind := range kinds {
		defaults[kind] = l.resolve(kind, s.defaults[kind])
		defaultOverrides[kind] = l.resolve(kind, l.overridesUnder("defaults."+kind.String()+"."))
	}
	for _, e := range s.entries {
		if l.ctx.Err() != nil {
			return
		}
		own := l.resolve(e.kind, e.settings)
		b := builder{
			loader: l, scenario: s, entry: e, own: own,
			written:   merge(defaults[e.kind], defaultOverrides[e.kind], own),
			overrides: l.resolve(e.kind, l.overridesOf(e)),
		}
		l.study.Elements = append(l.study.Elements, b.elements()...)
	}
}
