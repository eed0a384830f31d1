package scenarios

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dimension/dimension/internal/units"
)

type valueKind int

const (
	textValue valueKind = iota
	numberValue
	listValue
	tableValue
)

// A value is what a key was given.
type value struct {
	kind   valueKind
	text   string
	number float64
	items  []value  // of a list, or of a table
	names  []string // of a table's items
}

// A setting is one key with its value. Tables are flattened, so only an empty one or one in a list is a value.
type setting struct {
	path []string
	value
	at place
}

func (s *setting) key() string { return strings.Join(s.path, ".") }

func valueOf(decoded any) value {
	switch x := decoded.(type) {
	case int64:
		return value{kind: numberValue, number: float64(x), text: strconv.FormatInt(x, 10)}
	case float64:
		return value{kind: numberValue, number: x, text: strings.ToLower(strconv.FormatFloat(x, 'g', -1, 64))}
	case []any:
		return listOf(x)
	case []map[string]any:
		return listOf(x)
	case map[string]any:
		v := value{kind: tableValue, names: slices.Sorted(maps.Keys(x))}
		for _, name := range v.names {
			v.items = append(v.items, valueOf(x[name]))
		}
		return v
	}
	return value{text: fmt.Sprint(decoded)}
}

func listOf[T any](items []T) value {
	v := value{kind: listValue, items: make([]value, len(items))}
	for i, item := range items {
		v.items[i] = valueOf(item)
	}
	return v
}

func (v value) single() bool { return v.kind == textValue || v.kind == numberValue }

func (v value) asText() (string, error) {
	if !v.single() {
		return "", errors.New("it takes one value, not a list or a table; write it in quotes")
	}
	return v.text, nil
}

// asList takes a single value for a list of one, or of the parts that the separators cut it into.
func (v value) asList(separators string) ([]value, error) {
	items := v.items
	switch v.kind {
	case tableValue:
		return nil, errors.New("it takes a list, not a table; write it in square brackets")
	case numberValue:
		return []value{v}, nil
	case textValue:
		for part := range strings.FieldsFuncSeq(v.text, func(r rune) bool { return strings.ContainsRune(separators, r) }) {
			items = append(items, value{text: strings.TrimSpace(part)})
		}
	}
	if len(items) == 0 {
		return nil, errors.New("the list is empty; fill it, or remove the key")
	}
	return items, nil
}

// each reads every item of a list.
func each[T any](v value, separators string, read func(value) (T, error)) ([]T, error) {
	items, err := v.asList(separators)
	all := make([]T, len(items))
	for i := 0; i < len(items) && err == nil; i++ {
		if all[i], err = read(items[i]); err != nil && len(items) > 1 {
			err = fmt.Errorf("item %d: %w", i+1, err)
		}
	}
	return all, err
}

func (v value) asQuantity(d units.Dimension) (float64, error) {
	switch {
	case !v.single():
		return 0, fmt.Errorf("it takes %s, not a list or a table; write it as in %s, or use sweep", d.Noun(), d.Example())
	case math.IsNaN(v.number) || math.IsInf(v.number, 0):
		return 0, fmt.Errorf("%s is not a usable number; write it as in %s", v.text, d.Example())
	}
	quantity, err := units.Parse(v.text, d)
	if errors.Is(err, units.ErrNoPercentSign) {
		return 0, fmt.Errorf(`%w; write "%s%%"`, err, v.text)
	} else if err != nil {
		return 0, fmt.Errorf("%w; write it as in %s", err, d.Example())
	}
	return quantity, nil
}

func (v value) asNumber() (float64, error) { return v.asQuantity(units.Number) }

func (v value) asChoice(choices []string) (string, error) {
	text, err := v.asText()
	if i := slices.IndexFunc(choices, func(c string) bool { return strings.EqualFold(c, strings.TrimSpace(text)) }); i >= 0 {
		return choices[i], nil
	} else if err == nil {
		err = fmt.Errorf("%q is not known; %s", text, suggest(text, choices))
	}
	return "", err
}
