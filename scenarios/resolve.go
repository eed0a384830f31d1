package scenarios

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
)

// A vocabulary is the keys of a kind, or of one class.
type vocabulary struct {
	numeric []planner.Key
	text    []textKey
}

var vocabularies = [2]vocabulary{
	planner.Link: {planner.Link.Keys(), textKeys[planner.Link]},
	planner.Cell: {planner.Cell.Keys(), textKeys[planner.Cell]},
}

func classVocabulary(name string) vocabulary {
	return vocabulary{planner.ClassKeys(name), shapeKeys("class." + name + ".sizes")}
}

// vocabularyOf returns the keys that a path could name, and its class if it has one.
func vocabularyOf(kind planner.Kind, path []string) (v vocabulary, class string) {
	if kind == planner.Link && len(path) > 1 && path[0] == "class" {
		return classVocabulary(path[1]), path[1]
	}
	return vocabularies[kind], ""
}

func (v vocabulary) numericKey(name string) *planner.Key {
	if i := slices.IndexFunc(v.numeric, func(k planner.Key) bool { return k.Name == name }); i >= 0 {
		return &v.numeric[i]
	}
	return nil
}

// shortFor lists the endings that a key may drop: sizes = "deterministic", trace = "flows.csv".
var shortFor = []string{"", ".kind", ".file"}

func (v vocabulary) textKey(name string) *textKey {
	for _, ending := range shortFor {
		if i := slices.IndexFunc(v.text, func(k textKey) bool { return k.name == name+ending }); i >= 0 {
			return &v.text[i]
		}
	}
	return nil
}

func (v vocabulary) names() (names []string) {
	for _, k := range v.numeric {
		names = append(names, k.Name)
	}
	for _, k := range v.text {
		names = append(names, k.name)
	}
	return names
}

func (v vocabulary) has(name string) bool { return v.numericKey(name) != nil || v.textKey(name) != nil }

// onlyForOther reports a key of links given to a cell, or the reverse.
func onlyForOther(kind planner.Kind, key string) bool {
	return !vocabularies[kind].has(key) && (vocabularies[1-kind].has(key) || kind == planner.Cell && strings.HasPrefix(key, "class."))
}

// KeyNames lists the keys of a kind, apart from those of classes, sweeps and columns.
func KeyNames(kind planner.Kind) []string { return vocabularies[kind].names() }

// resolve reads the settings of one layer.
func (l *loader) resolve(kind planner.Kind, settings []setting) (resolved layer) {
	for _, s := range settings {
		if len(s.path) == 0 {
			continue
		}
		a, err := resolveSetting(kind, s)
		if a.at = s.at; err != nil {
			l.faults.add(s.at, s.key(), err.Error(), "")
			a.failed = true
		} else if rival := resolved.contradicted(kind, &a); rival != "" {
			l.faults.add(s.at, phrase.If(a.part != "", "sweep.")+a.key, "it contradicts "+rival, "keep one of the two")
			a.failed = true
		}
		a.kind = kind
		resolved = append(resolved, a)
	}
	return resolved
}

func resolveSetting(kind planner.Kind, s setting) (assignment, error) {
	if len(s.path) == 1 { // a dotted key in quotes
		s.path = strings.Split(s.path[0], ".")
	}
	switch top := s.path[0]; {
	case top == "sweep" && len(s.path) > 1:
		return resolveSweep(kind, s.path[1:], s.value)
	case (top == "columns" || top == "units") && len(s.path) > 1:
		return resolveColumn(kind, top, s.path[1:], s.value)
	case s.kind == tableValue && s.key() == "simulate":
		s.value = value{text: "true"}
	}
	name := s.key()
	v, class := vocabularyOf(kind, s.path)
	a := assignment{key: name, class: class, numeric: v.numericKey(name), removes: s.kind == textValue && s.text == "" && s.at.line == nil}
	var err error
	switch k := v.textKey(name); {
	case s.kind == tableValue && slices.ContainsFunc(append(v.names(), "sweep.", "columns.", "units.", "class."), func(key string) bool { return strings.HasPrefix(key, name+".") }):
		a.key += "." // a heading with nothing under it
	case a.numeric != nil && !a.removes:
		a.number, err = readNumber(a.numeric, s.value)
	case k != nil:
		if a.key = k.name; !a.removes {
			a.apply, err = k.read(s.value)
		}
	case a.numeric == nil:
		a.key, err = unknownKey(kind, name, v.names())
	}
	return a, err
}

func readNumber(k *planner.Key, v value) (float64, error) {
	number, err := v.asQuantity(units.Dimension(k.Unit))
	if err == nil {
		err = checkNumber(k, number)
	}
	return number, err
}

func checkNumber(k *planner.Key, number float64) error {
	err := k.Check(number)
	if err == nil {
		return nil
	}
	least, most := k.Range()
	return fmt.Errorf("%w; give a value from %s to %s", err, units.FormatDigits(least, units.Dimension(k.Unit), 7), units.FormatDigits(most, units.Dimension(k.Unit), 7))
}

// unknownKey returns the key that was probably meant, with the error.
func unknownKey(kind planner.Kind, name string, names []string) (meant string, err error) {
	if onlyForOther(kind, name) {
		hint := "remove it"
		if name == "bandwidth" {
			hint = `did you mean "capacity"?`
		}
		return name, fmt.Errorf("only a %v has this key; %s", 1-kind, hint)
	}
	if part, rest, _ := strings.Cut(name, "."); slices.Contains(names, rest) && nearest(part, []string{"sweep", "columns", "units", "target", "measured"}) == "" {
		return name, fmt.Errorf(`there is no such key; if %q is part of the name, put that in quotes, as in [%v."core.%[1]s"]`, part, kind)
	}
	if meant = nearest(name, names); meant != "" {
		return meant, fmt.Errorf("there is no such key; did you mean %q?", meant)
	}
	top, _, _ := strings.Cut(name, ".")
	if meant := nearest(top, []string{"sweep", "columns", "units", "class"}); meant != "" {
		return name, fmt.Errorf("there is no such key; write it as in %s", map[string]string{
			"sweep": `sweep.traffic = ["10M", "20M"]`, "columns": `columns.traffic = "Last"`, "units": `units.traffic = "Mbit/s"`, "class": `class.gold.traffic = "10M"`,
		}[meant])
	}
	if near := slices.DeleteFunc(slices.Clone(names), func(key string) bool { return !strings.HasPrefix(key, top+".") }); len(near) > 0 {
		return name, fmt.Errorf("there is no such key; choose from %s", listed(near, "or"))
	}
	return name, fmt.Errorf("there is no such key; `dimension %v --help` lists them", kind)
}

// The columns that set no key.
const (
	nameColumn    = "name"
	arrivalColumn = "arrival"
	sizeColumn    = "size"
)

// resolveColumn reads columns.KEY and units.KEY.
func resolveColumn(kind planner.Kind, top string, path []string, v value) (a assignment, err error) {
	name := strings.Join(path, ".")
	words, _ := vocabularyOf(kind, path)
	a.key = top + "." + name
	dimension, hasUnit := map[string]units.Dimension{arrivalColumn: units.Time, sizeColumn: units.Size}[name]
	if k := words.numericKey(name); k != nil {
		dimension, hasUnit = units.Dimension(k.Unit), true
	} else if k := words.textKey(name); k != nil && k.inTables {
		name = k.name
	} else if k != nil {
		return a, fmt.Errorf("a column cannot set %s; give it in the scenario", name)
	} else if !hasUnit && name != nameColumn {
		_, err = unknownKey(kind, name, append(words.names(), nameColumn))
		return a, err
	}
	given := ""
	field := func(*draft) *string { return &given }
	f := text(field)
	if top == "units" {
		if !hasUnit || dimension == units.Count || dimension == units.Number {
			return a, fmt.Errorf("%s has no unit; remove the key", name)
		}
		f = unitOf(field, dimension)
	}
	store, err := f.read(v)
	store(nil)
	a.apply = func(d *draft) { d.setColumn(top+"."+name, given) }
	return a, err
}
