package summary

import (
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/words"
)

// A ShiftKind says how an order differs between two plans.
type ShiftKind int

const (
	Avoided ShiftKind = iota
	PutOff
	Resized
	BroughtForward
	Added
)

var shiftWords = [...]struct{ state, verb string }{
	Avoided:        {"not needed", "avoids"},
	PutOff:         {"put off", "puts off"},
	Resized:        {"resized", "resizes"},
	BroughtForward: {"brought forward", "brings forward"},
	Added:          {"added", "adds"},
}

func (k ShiftKind) String() string { return shiftWords[k].state }

func KindOf(s planner.OrderShift) ShiftKind {
	switch {
	case s.Now == nil:
		return Avoided
	case s.Was == nil:
		return Added
	case s.Now.OrderBy.After(s.Was.OrderBy):
		return PutOff
	case s.Now.OrderBy.Before(s.Was.OrderBy):
		return BroughtForward
	}
	return Resized
}

// ShiftCounts is as "avoids 3 orders, puts off 2 and adds 1". It is empty if there are none.
func ShiftCounts(shifts []planner.OrderShift) string {
	var counts [len(shiftWords)]int
	for _, s := range shifts {
		counts[KindOf(s)]++
	}
	var parts []string
	for kind, count := range counts {
		if count > 0 && parts == nil {
			parts = append(parts, shiftWords[kind].verb+" "+words.Plural(float64(count), "order"))
		} else if count > 0 {
			parts = append(parts, shiftWords[kind].verb+" "+words.Grouped(int64(count)))
		}
	}
	return units.List(parts, "and")
}

// ShiftInWords tells what to do now, and what was to be done.
func ShiftInWords(s planner.OrderShift, currency string) string {
	if s.Now == nil {
		return "no longer order " + Purchase(s.Was) + " by " + words.Date(s.Was.OrderBy)
	}
	text := StepInWords(s.Now, StepDate(s.Now), currency)
	switch kind := KindOf(s); kind {
	case Added:
		return text + ", a new order"
	case Resized:
		return text + ", in place of " + Purchase(s.Was)
	default:
		return text + ", " + kind.String() + " from " + words.Date(s.Was.OrderBy) + phrase.If(!s.SamePurchase(), ", in place of "+Purchase(s.Was))
	}
}

// ShiftLines has one for each of the first few, and counts the rest.
func ShiftLines(shifts []planner.OrderShift, most int, currency string) (lines []string) {
	for _, s := range shifts[:min(len(shifts), most)] {
		lines = append(lines, s.Name+": "+ShiftInWords(s, currency))
	}
	if more := len(shifts) - len(lines); more > 0 {
		lines = append(lines, "and "+words.Plural(float64(more), "more order")+", which the report lists")
	}
	return lines
}

// Cause is what brings an order on, in a few words: growth, changes, a failure, or several of these.
func Cause(s *planner.Step) string {
	failure := phrase.If(s.Failure.Name != "", " "+s.Failure.During())
	switch {
	case s.Change != "":
		return phrase.If(!s.Sudden(), "growth and ") + "the change " + s.Change + phrase.If(failure != "", ",") + failure
	case s.Years == 0:
		return "today's traffic" + failure
	}
	return "growth" + phrase.If(failure != "", ",") + failure
}
