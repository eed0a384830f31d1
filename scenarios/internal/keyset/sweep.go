package keyset

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/scenarios/internal/fault"
	"github.com/dimension/dimension/scenarios/internal/parse"
)

// The parts of a sweep: a list of values, or those of a range.
const (
	SweptList = "list"
	from      = "from"
	to        = "to"
	steps     = "steps"
	scale     = "scale"
)

// RangeParts lists the parts of a swept range.
var RangeParts = []string{from, to, steps, scale}

var scales = []string{"linear", "log"}

// A Sweep is one of the planner's, with the parts that have been given.
type Sweep struct {
	planner.Sweep
	parts []string
}

// ReadSweep reads one part of the sweep of a key.
func ReadSweep(k *planner.Key, part string, v parse.Value) (apply func(*Draft), err error) {
	var store func(*Sweep)
	switch part {
	case SweptList:
		var values []float64
		values, err = parse.Each(v, ",", func(v parse.Value) (float64, error) { return ReadNumber(k, v) })
		store = func(s *Sweep) { s.Values = values }
	case from:
		var first float64
		first, err = ReadNumber(k, v)
		store = func(s *Sweep) { s.From = first }
	case to:
		var last float64
		last, err = ReadNumber(k, v)
		store = func(s *Sweep) { s.To = last }
	case steps:
		var count float64
		count, err = v.AsNumber()
		if err == nil && (count < 1 || count > 1e18 || count != math.Trunc(count)) {
			err = errors.New("it counts the sweep's points; give a whole number from 2")
		}
		store = func(s *Sweep) { s.Steps = int64(count) }
	case scale:
		var name string
		name, err = v.AsChoice(scales)
		store = func(s *Sweep) { s.Log = name == "log" }
	default:
		return nil, fmt.Errorf("a range has no such part; %s", fault.Suggest(part, RangeParts))
	}
	return func(d *Draft) {
		s := d.Sweep(k)
		s.parts = append(s.parts, part)
		store(s)
	}, err
}

// Fault says what keeps the sweep from running, if anything does.
func (s *Sweep) Fault() (cause, fix string) {
	if len(s.Values) > 0 {
		return "", ""
	}
	for _, part := range []string{from, to, steps} {
		if !slices.Contains(s.parts, part) {
			return "the sweep has no " + part, `give a list, or a range as in {from = "10M", to = "90M", steps = 5}`
		}
	}
	switch {
	case s.Steps == 1 && s.From != s.To:
		return "the sweep's steps count its points, both ends included", "give 2 or more"
	case s.Log && (s.From <= 0 || s.To <= 0):
		return "a sweep on a log scale cannot reach 0", "start and end it above 0"
	}
	return "", ""
}
