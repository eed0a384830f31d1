package layer

import (
	"path/filepath"
	"slices"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/scenarios/internal/fault"
	"github.com/dimension/dimension/scenarios/internal/keyset"
	"github.com/dimension/dimension/scenarios/internal/parse"
)

// An Outline is one file's settings, sorted by the heading that they belong to.
type Outline struct {
	Name, Title string
	Folder      string // that its paths start from

	Currency    string
	Changes     []parse.Setting // of changes and alternatives
	ChangeTable *parse.Setting

	defaults map[*keyset.Section][]parse.Setting
	headings []*heading
	damaged  bool // something was left out, so a key that seems missing may not be
}

// A heading is a [link.NAME] or the like.
type heading struct {
	headingName
	at       fault.Place
	settings []parse.Setting
}

type headingName struct {
	section *keyset.Section
	name    string
}

// topTables lists those that a file can have.
func topTables() []string {
	names := []string{keys.Defaults, keys.Change, keys.Alternative}
	for _, section := range keyset.Sections {
		names = append(names, section.Name)
	}
	return names
}

// OutlineFile sorts the settings of a file, which results then know by the given name.
func OutlineFile(file parse.File, name string, faults *fault.List) *Outline {
	o := &Outline{Name: name, Folder: filepath.Dir(file.Path), defaults: map[*keyset.Section][]parse.Setting{}}
	before := faults.Count()
	known := map[headingName]*heading{}
	for _, s := range file.Settings {
		section := keyset.Named(s.Path[0])
		if section == nil || !isNested(s) {
			o.addLoose(s, faults)
			continue
		}
		name, own := headingName{section, s.Path[1]}, s.Below(2)
		if known[name] == nil {
			known[name] = &heading{headingName: name, at: own.At}
			o.headings = append(o.headings, known[name])
		}
		known[name].settings = append(known[name].settings, own)
	}
	o.damaged = file.Damaged || faults.Count() > before
	if !o.HasElements() && len(o.Changes) == 0 && o.ChangeTable == nil && !o.damaged {
		const fix = "add a table such as [link.uplink]; `dimension init` writes an example"
		faults.Add(fault.At(file.Path), "", "it describes no link or cell", fix)
	}
	return o
}

// HasElements reports whether the file describes a link, a cell or a network.
func (o *Outline) HasElements() bool { return len(o.headings) > 0 }

func isNested(s parse.Setting) bool {
	return len(s.Path) > 2 || len(s.Path) == 2 && s.Kind == parse.Table
}

// addLoose takes a setting that is under no named heading.
func (o *Outline) addLoose(s parse.Setting, faults *fault.List) {
	top := s.Path[0]
	refuse := func(cause, fix string) { faults.Add(s.At, s.Key(), cause, fix) }
	switch {
	case s.Key() == keys.Title && s.Single():
		o.Title = s.Text
	case s.Key() == keys.Currency && s.Single():
		o.Currency = s.Text
	case s.Key() == keys.Changes && s.Single():
		o.ChangeTable = &s
	case top == keys.Change || top == keys.Alternative:
		o.Changes = append(o.Changes, s)
	case s.Key() == keys.AsOf: // one date for the whole file
		for _, section := range keyset.Sections {
			o.defaults[section] = slices.Insert(o.defaults[section], 0, s)
		}
	case s.Key() == keys.Format:
		if s.Text != keyset.Format {
			refuse("this version reads format "+keyset.Format+" only", "upgrade dimension")
		}
	case keyset.Named(top) != nil:
		refuse("each "+top+" needs a table with its name", "put its keys under ["+top+".NAME]")
	case top == keys.Defaults && isNested(s) && keyset.Named(s.Path[1]) != nil:
		section := keyset.Named(s.Path[1])
		o.defaults[section] = append(o.defaults[section], s.Below(2))
	case top == keys.Defaults:
		if s.Kind != parse.Table {
			refuse("defaults are for links, cells or networks", "put it under [defaults.link] or the like")
		}
	case len(s.Path) > 1 && fault.Nearest(top, topTables()) != "":
		refuse("there is no such table as "+top, fault.Suggest(top, topTables()))
	case fault.Nearest(top, []string{keys.Title}) != "":
		refuse("the title is one piece of text", `write title = "..."`)
	default:
		refuse("it belongs to no link or cell", "put it under a heading such as [link.uplink] or [cell.north]")
	}
}

// OutlineQuestion makes one heading of the settings on a command line.
func OutlineQuestion(section *keyset.Section, settings []parse.Setting, at fault.Place, faults *fault.List) *Outline {
	h := &heading{headingName: headingName{section, section.Name}, at: at}
	o := &Outline{Title: "Capacity plan", headings: []*heading{h}}
	for _, s := range settings {
		key := s.Key()
		switch {
		case key == keyset.NameColumn.Name:
			h.name = s.Text
		case key == keys.Title:
			o.Title = s.Text
		case key == keys.Currency:
			o.Currency = s.Text
		case slices.ContainsFunc(h.settings, func(other parse.Setting) bool { return other.Key() == key }):
			faults.Add(at, key, "it is given twice", "keep one")
		default:
			h.settings = append(h.settings, s)
		}
	}
	return o
}
