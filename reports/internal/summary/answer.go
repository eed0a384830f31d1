package summary

import (
	"cmp"
	"strings"

	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
)

// An Answer is the unknown today and in the plan, rounded so that the plan still meets its targets.
type Answer struct {
	Unknown    planner.Unknown
	Unit       units.Dimension
	Has, Needs planner.Optional
	Digits     int
}

var UnknownFields = func() map[planner.Unknown]*planner.Field {
	fields := map[planner.Unknown]*planner.Field{}
	for _, u := range append(planner.Link.Unknowns(), planner.Cell.Unknowns()...) {
		fields[u], _ = planner.FieldNamed(u.Key())
	}
	return fields
}()

// AnswerField is the field that stands for a result: its unknown, or the capacity if it has none.
func AnswerField(u planner.Unknown) *planner.Field {
	return UnknownFields[cmp.Or(u, planner.ForCapacity)]
}

func SafeSide(u planner.Unknown) units.Direction {
	if u.Least() {
		return units.Up
	}
	return units.Down
}

// PlannedValue is the unknown's value in the plan.
func PlannedValue(r *planner.Result) planner.Optional {
	if f := UnknownFields[r.Unknown]; f != nil {
		return Known(f.Get(&r.Plan))
	}
	return planner.Optional{}
}

func AnswerOf(r *planner.Result) Answer {
	f := AnswerField(r.Unknown)
	a := Answer{Unknown: r.Unknown, Unit: units.Dimension(f.Unit), Digits: 3}
	a.Has, a.Needs = Known(f.Get(&r.Current)), PlannedValue(r)
	if a.Unit == units.Count {
		return a
	}
	// More digits are shown where three would put the two figures in the wrong order.
	has, needs := a.Has.Value, a.Needs.Value
	nameplate := 1 // a capacity such as 155.5 Mbit/s keeps a digit more, which a measured traffic has no claim to
	if r.Unknown == planner.ForTraffic {
		nameplate = 0
	}
	for ; ; a.Digits++ {
		a.Has.Value = units.Round(has, a.Digits+nameplate, units.Nearest)
		a.Needs.Value = units.Round(needs, a.Digits, SafeSide(r.Unknown))
		inOrder := a.enough(has, needs) == a.enough(a.Has.Value, a.Needs.Value)
		if inOrder || !a.Has.Known || !a.Needs.Known || a.Digits == 9 {
			return a
		}
	}
}

func (a *Answer) enough(has, needs float64) bool {
	return float64(SafeSide(a.Unknown))*(has-needs) >= -1e-9*needs
}

func (a *Answer) Show(value float64) string { return units.FormatDigits(value, a.Unit, a.Digits+1) }

// beside shows a value next to the plan's, without the unit if that is the same.
func (a *Answer) beside(value float64) string {
	text := a.Show(value)
	number, unit, _ := strings.Cut(text, " ")
	if strings.HasSuffix(a.Show(a.Needs.Value), " "+unit) {
		return number
	}
	return text
}
