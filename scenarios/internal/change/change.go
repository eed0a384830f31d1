// Package change reads the changes and alternatives of scenarios, from their settings, their tables and the command
// line. It remembers where each was written, to place the faults that the planner finds.
package change

import (
	"errors"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/scenarios/internal/fault"
	"github.com/dimension/dimension/scenarios/internal/keyset"
	"github.com/dimension/dimension/scenarios/internal/parse"
)

// A Reader gathers those of one study.
type Reader struct {
	Faults *fault.List

	Changes      []*planner.Change
	Alternatives []planner.Alternative

	named  map[string]*planner.Change
	files  map[*planner.Change]string
	places []place
}

// A place is where a key of a change, or with no change that of an alternative, was written.
type place struct {
	change, key string
	fault.Place
}

// Read takes a setting whose key starts with change or alternative. Its changes are about the elements of a scenario,
// or of any if that is empty.
func (r *Reader) Read(s parse.Setting, scenario string) {
	top := s.Path[0]
	if len(s.Path) == 1 || len(s.Path) == 2 && s.Kind != parse.Table {
		r.Faults.Add(s.At, s.Key(), "each "+top+" needs a table with its name", "put its keys under ["+top+".NAME]")
		return
	}
	name, own := s.Path[1], s.Below(2)
	var err error
	if top == keys.Alternative {
		r.places = append(r.places, place{"", top + "." + name, s.At})
		err = r.readAlternative(name, own)
	} else if c := r.change(name, scenario, s.At); c != nil {
		r.places = append(r.places, place{name, own.Key(), own.At})
		err = readChange(c, own)
	}
	if err != nil {
		r.Faults.Add(own.At, own.Key(), err.Error(), "")
	}
}

// change returns that of a name, which it adds if need be. It is nil if another file has one of that name.
func (r *Reader) change(name, scenario string, at fault.Place) *planner.Change {
	if r.named == nil {
		r.named, r.files = map[string]*planner.Change{}, map[*planner.Change]string{}
	}
	c := r.named[name]
	if c != nil && at.File == SetFlag {
		return c
	}
	if c == nil || c.Scenario != scenario && c.Scenario != "" && scenario != "" { // files that are compared may each have one
		c = &planner.Change{Name: name, Scenario: scenario}
		r.Changes, r.named[name], r.files[c] = append(r.Changes, c), c, at.File
	}
	if r.files[c] != at.File {
		r.Faults.Add(at, keys.Change+"."+name, r.files[c]+" has a change of that name too", "rename one")
		return nil
	}
	return c
}

func readChange(c *planner.Change, s parse.Setting) error {
	if len(s.Path) == 0 {
		return nil
	}
	for kind, parts := range keyset.EditParts {
		if s.Path[0] != kind.String() {
			continue
		}
		if len(s.Path) < 3 {
			return errors.New("it says nothing to change; write it as in " + kind.String() + `.NAME.add_traffic = "2G"`)
		}
		own := s.Below(2)
		if kind == planner.Link && len(own.Path) > 2 && own.Path[0] == keys.Class {
			parts = keyset.ClassEditParts(own.Path[1])
		}
		return readPart(parts, editOf(c, kind, s.Path[1]), own)
	}
	return readPart(keyset.ChangeParts, c, s)
}

func readPart[T any](parts keyset.Parts[T], into *T, s parse.Setting) error {
	part, err := parts.Named(s.Key())
	if err != nil {
		return err
	}
	return part.Read(into, s.Value)
}

// editOf returns the change's edit of an element, which it adds if need be.
func editOf(c *planner.Change, kind planner.Kind, name string) *planner.Edit {
	i := slices.IndexFunc(c.Edits, func(e planner.Edit) bool { return e.Kind == kind && e.Name == name })
	if i < 0 {
		i, c.Edits = len(c.Edits), append(c.Edits, planner.Edit{Kind: kind, Name: name})
	}
	return &c.Edits[i]
}

func (r *Reader) readAlternative(name string, s parse.Setting) error {
	i := slices.IndexFunc(r.Alternatives, func(a planner.Alternative) bool { return a.Name == name })
	if i < 0 {
		i, r.Alternatives = len(r.Alternatives), append(r.Alternatives, planner.Alternative{Name: name})
	}
	if len(s.Path) == 0 {
		return nil
	}
	return readPart(keyset.AlternativeParts, &r.Alternatives[i], s)
}

// Report adds a fault that the planner found, at the key that is nearest to it.
func (r *Reader) Report(e *planner.ChangeError) {
	fix := e.Fix
	if e.Unknown != "" {
		fix = fault.Suggest(e.Unknown, e.Known)
	}
	if e.Unknown != "" && len(e.Known) == 0 {
		fix = "there is none"
	}
	at, longest := fault.Place{}, -1
	for _, p := range r.places {
		if shared := sharedParts(p.key, e.Key); p.change == e.Change && shared > longest {
			at, longest = p.Place, shared
		}
	}
	if e.Change == "" && e.Key == "" {
		at = fault.Place{}
	}
	r.Faults.Add(at, e.Key, e.Cause, fix)
}

// sharedParts counts the parts at the start of two keys that are the same.
func sharedParts(a, b string) (count int) {
	first, second := strings.Split(a, "."), strings.Split(b, ".")
	for count < min(len(first), len(second)) && first[count] == second[count] {
		count++
	}
	return count
}
