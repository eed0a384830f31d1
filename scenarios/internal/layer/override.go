package layer

import (
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/scenarios/internal/fault"
	"github.com/dimension/dimension/scenarios/internal/keyset"
	"github.com/dimension/dimension/scenarios/internal/parse"
)

// Overrides are all the --set of a run. Only the names of the headings tell where a name ends and a key starts, so
// they are parsed once those are known.
type Overrides struct{ list []*override }

type override struct {
	text   string
	used   bool
	missed []string // the headings that it could have named
}

// NewOverrides takes KEY=VALUE pairs.
func NewOverrides(pairs []string) *Overrides {
	all := new(Overrides)
	for _, pair := range pairs {
		all.list = append(all.list, &override{text: pair})
	}
	return all
}

// under returns the override's settings, if its key starts with one of the prefixes.
func (o *override) under(faults *fault.List, prefixes ...string) []parse.Setting {
	for _, prefix := range prefixes {
		if rest, found := strings.CutPrefix(o.text, prefix); found {
			o.used = true
			return parse.Pair(rest, fault.Place{File: string(FromOverride), Prefix: prefix}, faults)
		}
	}
	return nil
}

// Top returns the value that is set for a key at the top of a file, or else the one written.
func (all *Overrides) Top(key, written string) string {
	for _, o := range all.list {
		if value, found := strings.CutPrefix(o.text, key+"="); found {
			written, o.used = value, true
		}
	}
	return written
}

func (all *Overrides) ofDefaults(section *keyset.Section, faults *fault.List) (settings []parse.Setting) {
	for _, o := range all.list {
		settings = append(settings, o.under(faults, keys.Defaults+"."+section.Name+".")...)
	}
	return settings
}

// ofHeading returns those that name the heading, and those that name nothing but a key that it can have.
func (all *Overrides) ofHeading(h *heading, faults *fault.List) (settings []parse.Setting) {
	for _, o := range all.list {
		key, _, _ := strings.Cut(o.text, "=")
		top, _, _ := strings.Cut(key, ".")
		switch {
		case top == h.section.Name:
			settings = append(settings, o.under(faults, top+"."+h.name+".", top+`."`+h.name+`".`)...)
			o.missed = append(o.missed, h.name)
		case top == keys.Title || top == keys.Currency || slices.Contains(topTables(), top):
		case h.section.Elsewhere(strings.TrimPrefix(key, keys.Sweep+".")) == nil:
			settings = append(settings, o.under(faults, "")...)
		}
	}
	return lastOfEach(settings)
}

// lastOfEach keeps the later of two settings of one key.
func lastOfEach(settings []parse.Setting) (kept []parse.Setting) {
	for i, s := range settings {
		if !slices.ContainsFunc(settings[i+1:], func(later parse.Setting) bool { return later.Key() == s.Key() }) {
			kept = append(kept, s)
		}
	}
	return kept
}

// ReportUnused reports those that applied to nothing.
func (all *Overrides) ReportUnused(faults *fault.List) {
	at := fault.At(string(FromOverride))
	for _, o := range all.list {
		key, _, _ := strings.Cut(o.text, "=")
		parts := strings.Split(key, ".")
		switch {
		case o.used:
		case len(parts) > 2 && len(o.missed) > 0:
			faults.Add(at, key, "there is no "+parts[0]+" named "+parts[1], fault.Suggest(parts[1], o.missed))
		default:
			faults.Add(at, key, "it applies to no link or cell", "write it as in link.NAME.traffic=80Mbps")
		}
	}
}
