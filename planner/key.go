package planner

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/units"
)

// A Key is a numeric input. It is declared once, in keys.go, and works alike in a scenario, a table column, a sweep and
// on the command line.
type Key struct {
	Name    string
	Label   string
	Meaning string
	Unit    string // the base unit: "bit/s", "bit", "s", "m", "fraction", "count" and so on

	span       span
	only       []Kind // nil for all
	role       role
	replacedBy []Unknown // the plan for these does not depend on its value
	accessor

	// An echoed key that a state has even where it is not given says how to find it, and which descriptions have it.
	inState func(*State) (float64, bool)
	applies func(*Description) bool
}

// A role says where a key shows up besides the input.
type role int

const (
	echoed    role = 1 << iota // in the current and planned states
	sensitive                  // in the sensitivity table
	modelled  = echoed | sensitive
)

type span struct {
	least, most float64
	orZero      bool
}

type accessor struct {
	get func(*Description) (float64, bool)
	set func(*Description, float64)
}

func field[T int | int64 | uint64 | float64](at func(*Description) *T) accessor {
	return accessor{
		get: func(d *Description) (float64, bool) { return float64(*at(d)), *at(d) != 0 },
		set: func(d *Description, value float64) { *at(d) = T(value) },
	}
}

func (k *Key) takes(kind Kind) bool { return k.only == nil || slices.Contains(k.only, kind) }

// Keys lists the numeric keys of a kind, apart from those of classes.
func (k Kind) Keys() []Key {
	return slices.DeleteFunc(slices.Clone(numericKeys), func(key Key) bool { return !key.takes(k) })
}

// Keys lists the numeric keys of the description's kind, of its classes and of its duty.
func (d *Description) Keys() []Key {
	all := d.Kind.Keys()
	for _, class := range d.Classes {
		all = append(all, ClassKeys(class.Name)...)
	}
	if d.Duty != nil {
		all = append(all, failureKeys...)
	}
	return all
}

// Get returns the key's value, if the description gives one.
func (k *Key) Get(d *Description) (float64, bool) { return k.get(d) }

// Set gives the key a value, which Check should have passed.
func (k *Key) Set(d *Description, value float64) { k.set(d, value) }

// Range returns the least and the most that the key can be.
func (k *Key) Range() (least, most float64) {
	if k.span.orZero {
		return 0, k.span.most
	}
	return k.span.least, k.span.most
}

// Check reports a value that the key cannot have.
func (k *Key) Check(value float64) error {
	unit := units.Dimension(k.Unit)
	show := func(x float64) string { return units.FormatDigits(x, unit, 7) }
	switch {
	case math.IsNaN(value) || math.IsInf(value, 0):
		return fmt.Errorf("%s is not a usable number", strings.ToLower(fmt.Sprint(value)))
	case value == 0 && k.span.orZero:
		return nil
	case value < 0 && k.span.least >= 0:
		return fmt.Errorf("%s is negative", show(value))
	case value == 0 && k.span.least > 0:
		return fmt.Errorf("it must be above 0")
	case value < k.span.least:
		return fmt.Errorf("%s is below the least allowed, %s", show(value), show(k.span.least))
	case value > k.span.most:
		return fmt.Errorf("%s is above the most allowed, %s", show(value), show(k.span.most))
	case unit == units.Count && value != math.Trunc(value):
		return fmt.Errorf("%s is not a whole number", show(value))
	}
	return nil
}
