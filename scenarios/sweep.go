package scenarios

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dimension/dimension/planner"
)

const (
	sweptList = "list"
	sweepFix  = `give a list, or a range as in {from = "10M", to = "90M", steps = 5}`
)

var rangeParts = []string{"from", "to", "steps", "scale"}

// A sweepDraft is a sweep with the parts that have been given.
type sweepDraft struct {
	planner.Sweep
	parts []string
}

func resolveSweep(kind planner.Kind, path []string, v value) (a assignment, err error) {
	path = strings.Split(strings.Join(path, "."), ".")
	words, class := vocabularyOf(kind, path)
	a = assignment{key: strings.Join(path, "."), part: sweptList, class: class}
	k := words.numericKey(a.key)
	if last := len(path) - 1; k == nil && last > 0 {
		if k = words.numericKey(strings.Join(path[:last], ".")); k != nil || slices.Contains(rangeParts, path[last]) {
			a.key, a.part = strings.Join(path[:last], "."), path[last]
		}
	}
	if k == nil && words.textKey(a.key) != nil {
		return a, errors.New("only numbers can be swept; describe one link or cell for each choice")
	} else if k == nil {
		a.key, err = unknownKey(kind, a.key, vocabulary{numeric: words.numeric}.names())
		return a, err
	}
	var read planner.Sweep
	number := func(v value) (float64, error) { return readNumber(k, v) }
	switch a.part {
	case sweptList:
		if a.removes = v.kind == textValue && v.text == ""; !a.removes {
			read.Values, err = each(v, ",", number)
		}
	case "from":
		read.From, err = number(v)
	case "to":
		read.To, err = number(v)
	case "steps":
		var steps float64
		if steps, err = v.asNumber(); err == nil && (steps < 1 || steps > 1e18 || steps != math.Trunc(steps)) {
			err = errors.New("it counts the sweep's points; give a whole number from 2")
		}
		read.Steps = int64(steps)
	case "scale":
		var scale string
		scale, err = v.asChoice([]string{"linear", "log"})
		read.Log = scale == "log"
	default:
		err = fmt.Errorf("a range has no such part; %s", suggest(a.part, rangeParts))
	}
	part := a.part
	a.apply = func(d *draft) { d.sweep(k).take(part, &read) }
	return a, err
}

func (d *draft) sweep(k *planner.Key) *sweepDraft {
	i := slices.IndexFunc(d.sweeps, func(s sweepDraft) bool { return s.Key.Name == k.Name })
	if i < 0 {
		i, d.sweeps = len(d.sweeps), append(d.sweeps, sweepDraft{Sweep: planner.Sweep{Key: *k}})
	}
	return &d.sweeps[i]
}

// take adds one part, from a sweep in which all else is zero.
func (s *sweepDraft) take(part string, read *planner.Sweep) {
	s.parts = append(s.parts, part)
	s.From, s.To, s.Steps, s.Log = s.From+read.From, s.To+read.To, s.Steps+read.Steps, s.Log || read.Log
	if part == sweptList {
		s.Values = read.Values
	}
}

// fault says what keeps the sweep from running, if anything does.
func (s *sweepDraft) fault() (cause, fix string) {
	if len(s.Values) > 0 {
		return "", ""
	}
	for _, part := range rangeParts[:3] {
		if !slices.Contains(s.parts, part) {
			return "the sweep has no " + part, sweepFix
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
