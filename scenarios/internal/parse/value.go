package parse

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/scenarios/internal/fault"
)

// A Kind is how a value was written.
type Kind int

// The kinds. A boolean or a time is Text.
const (
	Text Kind = iota
	Number
	List
	Table
)

// A Value is what a key was given.
type Value struct {
	Kind   Kind
	Text   string
	Items  []Value  // of a list, or of a table
	Names  []string // of a table's items, sorted
	number float64
}

// Single reports a value that is no list or table.
func (v Value) Single() bool { return v.Kind == Text || v.Kind == Number }

// Blank reports empty text.
func (v Value) Blank() bool { return v.Kind == Text && v.Text == "" }

// AsText reads a single value.
func (v Value) AsText() (string, error) {
	if !v.Single() {
		return "", errors.New("it takes one value, not a list or a table; write it in quotes")
	}
	return v.Text, nil
}

// asList takes a single value for a list of one, or of the parts that the separators cut it into.
func (v Value) asList(separators string) ([]Value, error) {
	items := v.Items
	switch v.Kind {
	case Table:
		return nil, errors.New("it takes a list, not a table; write it in square brackets")
	case Number:
		return []Value{v}, nil
	case Text:
		separates := func(r rune) bool { return strings.ContainsRune(separators, r) }
		for part := range strings.FieldsFuncSeq(v.Text, separates) {
			items = append(items, Value{Text: strings.TrimSpace(part)})
		}
	}
	if len(items) == 0 {
		return nil, errors.New("the list is empty; fill it, or remove the key")
	}
	return items, nil
}

// Each reads every item of a list, or of text that the separators cut into one.
func Each[T any](v Value, separators string, read func(Value) (T, error)) ([]T, error) {
	items, err := v.asList(separators)
	if err != nil {
		return nil, err
	}
	all := make([]T, len(items))
	for i, item := range items {
		all[i], err = read(item)
		if err != nil && len(items) > 1 {
			err = fmt.Errorf("item %d: %w", i+1, err)
		}
		if err != nil {
			return nil, err
		}
	}
	return all, nil
}

// AsQuantity reads a number with its unit, into the dimension's base unit.
func (v Value) AsQuantity(d units.Dimension) (float64, error) {
	switch {
	case !v.Single():
		return 0, fmt.Errorf("it takes %s, not a list or a table; write it as in %s, or use sweep", d.Noun(), d.Example())
	case math.IsNaN(v.number) || math.IsInf(v.number, 0):
		return 0, fmt.Errorf("%s is not a usable number; write it as in %s", v.Text, d.Example())
	}
	quantity, err := units.Parse(v.Text, d)
	switch {
	case errors.Is(err, units.ErrNoPercentSign):
		return 0, fmt.Errorf(`%w; write "%s%%"`, err, v.Text)
	case err != nil:
		return 0, fmt.Errorf("%w; write it as in %s", err, d.Example())
	}
	return quantity, nil
}

// AsNumber reads a number that has no unit.
func (v Value) AsNumber() (float64, error) { return v.AsQuantity(units.Number) }

// AsChoice reads one of the choices, in any case.
func (v Value) AsChoice(choices []string) (string, error) {
	text, err := v.AsText()
	if err != nil {
		return "", err
	}
	for _, choice := range choices {
		if strings.EqualFold(choice, strings.TrimSpace(text)) {
			return choice, nil
		}
	}
	return "", fmt.Errorf("%q is not known; %s", text, fault.Suggest(text, choices))
}

var timeLayouts = []string{
	time.DateOnly, "2006-01-02 15:04:05Z07:00", "2006-01-02 15:04Z07:00", time.DateTime, "2006-01-02 15:04",
}

// AsTime reads a TOML time or ISO text. One that has no offset is in UTC.
func (v Value) AsTime() (time.Time, error) {
	text := strings.Replace(strings.ToUpper(strings.TrimSpace(v.Text)), "T", " ", 1)
	for _, layout := range timeLayouts {
		t, err := time.Parse(layout, text)
		if err == nil && t.Year() >= 1970 && t.Year() < 2200 {
			return t, nil
		}
	}
	return time.Time{}, errors.New("it is not a date from 1970 to 2199; write it as in 2027-01-31 or 2027-01-31T18:00:00Z")
}
