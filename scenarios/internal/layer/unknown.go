package layer

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/scenarios/internal/fault"
	"github.com/dimension/dimension/scenarios/internal/keyset"
	"github.com/dimension/dimension/scenarios/internal/parse"
)

// openTables are those whose keys the user chooses, each with an example.
var openTables = map[string]string{
	keys.Sweep:   `sweep.traffic = ["10M", "20M"]`,
	keys.Columns: `columns.traffic = "Last"`,
	keys.Units:   `units.traffic = "Mbit/s"`,
	keys.Class:   `class.gold.traffic = "10M"`,
}

// unknownKey returns the key that was probably meant, with the error.
func unknownKey(section *keyset.Section, s parse.Setting, names []string) (meant string, err error) {
	name := s.Key()
	if other := section.Elsewhere(name); other != nil {
		if other == section.Base && (name == keys.Table || name == "sheet") {
			return name, fmt.Errorf(`a %s has several tables; name each as in links = {file = "plan.xlsx", sheet = "Links"}`,
				section.Name)
		}
		if other == section.Base {
			return name, fmt.Errorf("a %s does not take this key of a %s, since routing gives the traffic and "+
				"capacity is the unknown; remove it", section.Name, other.Name)
		}
		hint := "remove it"
		if name == keys.Bandwidth {
			hint = `did you mean "capacity"?`
		}
		return name, fmt.Errorf("only a %s has this key; %s", other.Name, hint)
	}
	if slices.ContainsFunc(section.ExtraColumns, func(c keyset.Column) bool { return c.Name == name }) {
		return name, fmt.Errorf(`it is a column, not a key; give it in the table, or name its header in columns.%s`, name)
	}
	if stray := strayParts(section, s); stray != "" {
		heading := strings.TrimPrefix(s.At.Prefix, section.Name+".") + stray
		return name, fmt.Errorf("there is no such key; if %q is part of the name, put that in quotes: [%s.%q]",
			stray, section.Name, heading)
	}
	meant = fault.Nearest(name, names)
	if meant != "" {
		return meant, fmt.Errorf("there is no such key; did you mean %q?", meant)
	}
	top, _, _ := strings.Cut(name, ".")
	if table := fault.Nearest(top, slices.Sorted(maps.Keys(openTables))); table != "" {
		return name, fmt.Errorf("there is no such key; write it as in %s", openTables[table])
	}
	if near := under(top, names); len(near) > 0 {
		return name, fmt.Errorf("there is no such key; choose from %s", phrase.Quoted(near, "or"))
	}
	if section.Base != nil {
		return name, errors.New("there is no such key; `dimension schema` lists them")
	}
	return name, fmt.Errorf("there is no such key; `dimension %v --help` lists them", section.Kind)
}

// strayParts returns what stands between a heading's name and a sound key. TOML cuts a name such as core1.ams or
// 10.0.0.1 at its points unless it is in quotes.
func strayParts(section *keyset.Section, s parse.Setting) string {
	underHeading := !s.Typed && strings.HasPrefix(s.At.Prefix, section.Name+".")
	if !underHeading || isTableOfKeys(s.Path[0], section.Keys) {
		return ""
	}
	tables := append(slices.Sorted(maps.Keys(openTables)), keys.Target, keys.Measured, keys.InPlace, keys.Simulate)
	if fault.Nearest(s.Path[0], tables) != "" {
		return ""
	}
	for end := 1; end < len(s.Path); end++ {
		if section.Has(strings.Join(s.Path[end:], ".")) || openTables[s.Path[end]] != "" {
			return strings.Join(s.Path[:end], ".")
		}
	}
	if s.Kind == parse.Table { // a heading with nothing under it
		return s.Key()
	}
	return ""
}
