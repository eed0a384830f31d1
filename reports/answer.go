package reports

import (
	"cmp"
	"strings"

	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
)

// An answer is the unknown today and in the plan, rounded so that the plan still meets its targets.
type answer struct {
	unknown    planner.Unknown
	unit       units.Dimension
	has, needs planner.Optional
	digits     int
}

var unknownFields = func() map[planner.Unknown]*planner.Field {
	fields := map[planner.Unknown]*planner.Field{}
	for _, u := range append(planner.Link.Unknowns(), planner.Cell.Unknowns()...) {
		fields[u], _ = planner.FieldNamed(u.Key())
	}
	return fields
}()

// answerField is the field that stands for a result: its unknown, or the capacity if it has none.
func answerField(u planner.Unknown) *planner.Field {
	return unknownFields[cmp.Or(u, planner.ForCapacity)]
}

func safeSide(u planner.Unknown) units.Direction {
	if u.Least() {
		return units.Up
	}
	return units.Down
}

// plannedValue is the unknown's value in the plan.
func plannedValue(r *result) planner.Optional {
	if f := unknownFields[r.Unknown]; f != nil {
		return known(f.Get(&r.Plan))
	}
	return planner.Optional{}
}

func answerOf(r *result) answer {
	f := answerField(r.Unknown)
	a := answer{unknown: r.Unknown, unit: units.Dimension(f.Unit), digits: 3}
	a.has, a.needs = known(f.Get(&r.Current)), plannedValue(r)
	if a.unit == units.Count {
		return a
	}
	// More digits are shown where three would put the two figures in the wrong order.
	has, needs := a.has.Value, a.needs.Value
	nameplate := 1 // a capacity such as 155.5 Mbit/s keeps a digit more, which a measured traffic has no claim to
	if r.Unknown == planner.ForTraffic {
		nameplate = 0
	}
	for ; ; a.digits++ {
		a.has.Value = units.Round(has, a.digits+nameplate, units.Nearest)
		a.needs.Value = units.Round(needs, a.digits, safeSide(r.Unknown))
		inOrder := a.enough(has, needs) == a.enough(a.has.Value, a.needs.Value)
		if inOrder || !a.has.Known || !a.needs.Known || a.digits == 9 {
			return a
		}
	}
}

func (a *answer) enough(has, needs float64) bool {
	return float64(safeSide(a.unknown))*(has-needs) >= -1e-9*needs
}

func (a *answer) show(value float64) string { return units.FormatDigits(value, a.unit, a.digits+1) }

// beside shows a value next to the plan's, without the unit if that is the same.
func (a *answer) beside(value float64) string {
	text := a.show(value)
	number, unit, _ := strings.Cut(text, " ")
	if strings.HasSuffix(a.show(a.needs.Value), " "+unit) {
		return number
	}
	return text
}
