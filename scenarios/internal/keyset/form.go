package keyset

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/scenarios/internal/parse"
)

// A TextKey is an input that is not one number. The numeric ones are planner's.
type TextKey struct {
	Name, Meaning string
	Form
	InTables bool   // a column may set it
	About    Source // the file that it says how to read, if any
}

// A Source is a kind of file that a scenario names.
type Source int

// The sources.
const (
	NoSource Source = iota
	Inventory
	Trace
	Export
	AnyTable // an inventory or an export
)

// about marks keys as being about a source.
func about(source Source, list ...TextKey) []TextKey {
	for i := range list {
		list[i].About = source
	}
	return list
}

// A Form reads the values of a key, and describes them to an editor.
type Form struct {
	schema *schema
	Read   func(parse.Value) (apply func(*Draft), err error)

	// A key that is one quantity reads a table's column as the numeric keys do, with the unit in its header.
	Dimension  units.Dimension
	ReadNumber func(float64) (apply func(*Draft), err error)
}

// into makes a form that stores what it reads.
func into[T any](field func(*Draft) *T, s *schema, read func(parse.Value) (T, error)) Form {
	return Form{schema: s, Read: func(v parse.Value) (func(*Draft), error) {
		got, err := read(v)
		return func(d *Draft) { *field(d) = got }, err
	}}
}

func text(field func(*Draft) *string) Form { return into(field, ofType("string"), parse.Value.AsText) }

func readTexts(v parse.Value) ([]string, error) { return parse.Each(v, "", parse.Value.AsText) }

// texts reads one text, or a list.
func texts(field func(*Draft) *[]string) Form {
	return into(field, oneOrList(ofType("string")), readTexts)
}

// headers reads one header, or a pair.
func headers(field func(*Draft) *[]string) Form {
	return into(field, oneOrList(ofType("string")), readPair)
}

func readPair(v parse.Value) ([]string, error) {
	names, err := readTexts(v)
	if len(names) > 2 {
		return nil, errors.New("it lists more than two columns; name one or two")
	}
	return names, err
}

func choice[T ~string](field func(*Draft) *T, choices ...T) Form {
	names := make([]string, len(choices))
	for i, c := range choices {
		names[i] = string(c)
	}
	return into(field, oneOf(names...), func(v parse.Value) (T, error) {
		chosen, err := v.AsChoice(names)
		return T(chosen), err
	})
}

func readFlag(v parse.Value) (bool, error) {
	chosen, err := v.AsChoice([]string{"true", "false"})
	return chosen == "true", err
}

func decimalMark(field func(*Draft) *byte) Form {
	marks := []string{".", ","}
	return into(field, oneOf(marks...), func(v parse.Value) (byte, error) {
		mark, err := v.AsChoice(marks)
		if err != nil {
			return 0, err
		}
		return mark[0], nil
	})
}

func unitOf(field func(*Draft) *string, of ...units.Dimension) Form {
	return into(field, ofType("string"), func(v parse.Value) (string, error) { return ReadUnit(v, of...) })
}

// ReadUnit reads the name of a unit of one of the dimensions.
func ReadUnit(v parse.Value, of ...units.Dimension) (string, error) {
	unit, err := v.AsText()
	if err != nil {
		return "", err
	}
	for _, d := range slices.Backward(of) { // so that the error is that of the first
		_, err = units.Factor(unit, d)
		if err == nil {
			return unit, nil
		}
		if errors.Is(err, units.ErrBitsOrBytes) {
			break
		}
	}
	return unit, fmt.Errorf("%w; write it as in %q", err, of[0].ExampleUnit())
}

func numbers(field func(*Draft) *[]float64, d units.Dimension) Form {
	return into(field, listOf(quantitySchema(d)), func(v parse.Value) ([]float64, error) {
		separators := ",; "
		if strings.ContainsAny(v.Text, "; ") && !strings.Contains(v.Text, ", ") { // a comma is then a decimal mark
			separators = "; "
		}
		return parse.Each(v, separators, func(v parse.Value) (float64, error) { return v.AsQuantity(d) })
	})
}

// duration reads a time of a millisecond or more.
func duration(field func(*Draft) *time.Duration) Form {
	const century = 100 * 365.25 * 24 * 3600
	return into(field, quantitySchema(units.Time), func(v parse.Value) (time.Duration, error) {
		seconds, err := v.AsQuantity(units.Time)
		if err == nil && (seconds < 1e-3 || seconds > century) {
			err = errors.New(`it must be from 1 ms to 100 years; write it as in "1 h"`)
		}
		return time.Duration(math.Round(seconds * 1e9)), err
	})
}

// ReadNumber reads a value of a numeric key.
func ReadNumber(k *planner.Key, v parse.Value) (float64, error) {
	number, err := v.AsQuantity(units.Dimension(k.Unit))
	if err != nil {
		return 0, err
	}
	return number, CheckNumber(k, number)
}

// CheckNumber reports a value that the key cannot have, with its range.
func CheckNumber(k *planner.Key, number float64) error {
	err := k.Check(number)
	if err == nil {
		return nil
	}
	show := func(x float64) string { return units.FormatDigits(x, units.Dimension(k.Unit), 7) }
	least, most := k.Range()
	return fmt.Errorf("%w; give a value from %s to %s", err, show(least), show(most))
}

// MostColumns is how many columns.KEY may list: the parts of a name, or one for each direction.
func MostColumns(key string) int {
	switch key {
	case NameColumn.Name:
		return math.MaxInt
	case keys.Traffic, keys.Capacity:
		return 2
	}
	return 1
}

// ColumnDimensions are those that a key's column may have. Traffic may be a share of the capacity.
func ColumnDimensions(key string, own units.Dimension) []units.Dimension {
	if key == keys.Traffic {
		return []units.Dimension{own, units.Share}
	}
	return []units.Dimension{own}
}

// ReadHeaders reads columns.KEY. Empty text gives an empty list.
func ReadHeaders(key string, v parse.Value) ([]string, error) {
	switch {
	case v.Blank():
		return nil, nil
	case v.Kind == parse.List && key == NameColumn.Name:
		return readTexts(v)
	case v.Kind == parse.List && MostColumns(key) > 1:
		return readPair(v)
	}
	header, err := v.AsText()
	return []string{header}, err
}
