package summary

import (
	"math"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/words"
)

func IsAccess(d *planner.Description) bool { return d.IsAccess() }

// SoldSpeed is a top speed, rounded down.
func SoldSpeed(speed planner.Optional) planner.Optional {
	return Known(units.Round(speed.Value*(1+1e-9), 2, units.Down), speed.Known)
}

// BindingOf names the target that limits a port's subscribers: "speed share of giga".
func BindingOf(a *planner.Access) string {
	if a.Binding == nil {
		return ""
	}
	return a.Binding.Metric.String() + phrase.If(a.Binding.Class != "", " of "+a.Binding.Class)
}

// AccessInWords tells how an access port stands today. It is empty for other elements.
func (row *Row) AccessInWords() (lines []string) {
	a := row.Access
	if a == nil {
		return nil
	}
	count := func(o planner.Optional) string { return words.Grouped(int64(math.Abs(o.Value))) }
	var fit string
	switch {
	case !a.Room.Known:
	case a.Most.Value == 0:
		fit = ", and none fit"
	case a.Room.Value < 0:
		fit = ", " + count(a.Room) + " too many: " + count(a.Most) + " fit"
	default:
		fit = ", room for " + count(a.Room) + " more: " + count(a.Most) + " fit"
	}
	if fit != "" && a.Binding != nil {
		fit += ", limited by " + BindingOf(a)
	}
	if a.Subscribers.Known && (a.Subscribers.Value > 0 || fit != "") {
		rule := phrase.If(a.MostByRule.Known, "; the trade's rule allows "+count(a.MostByRule))
		lines = append(lines, words.Plural(a.Subscribers.Value, "subscriber")+" today"+fit+rule)
	}
	top := phrase.If(a.TopSpeed.Known, "the top speed that can be sold is "+words.Rate(SoldSpeed(a.TopSpeed).Value))
	if atShare := SoldSpeed(a.TopSpeedAtShare); atShare.Value > SoldSpeed(a.TopSpeed).Value {
		top += " in full, or " + words.Rate(atShare.Value) + " at the target's share"
	}
	return append(lines, words.Joined(top, row.splitInWords()))
}

// splitInWords gives the month in which a port that does not pool runs out, if that is by the horizon.
func (row *Row) splitInWords() string {
	if !row.Access.Splits || !row.Due || !row.Dated || row.Verdict.Today != planner.OK || row.RunsOut.Date.IsZero() {
		return ""
	}
	return "it must be split or upgraded in " + row.RunsOut.Date.Format("January 2006")
}

// Subscribers adds up those of some access ports.
type Subscribers struct{ ports, count, roomyPorts, room, fullPorts float64 }

// Include counts a row, unless it has no subscribers or is one point of a sweep.
func (s *Subscribers) Include(row *Row) {
	a := row.Access
	if a == nil || !a.Subscribers.Known || row.IsSweep() {
		return
	}
	s.ports, s.count = s.ports+1, s.count+a.Subscribers.Value
	switch {
	case a.Room.Value > 0:
		s.roomyPorts, s.room = s.roomyPorts+1, s.room+a.Room.Value
	case a.Room.Value < 0:
		s.fullPorts++
	}
}

// String is as "5,210 subscribers on 48 links; room today for 3,050 more on 41; too many on 7". It is empty if none
// was counted.
func (s Subscribers) String() string {
	if s.ports == 0 {
		return ""
	}
	return words.Joined(
		words.Plural(s.count, "subscriber")+" on "+words.Plural(s.ports, "link"),
		phrase.If(s.room > 0, "room today for "+words.Grouped(int64(s.room))+" more on "+words.Grouped(int64(s.roomyPorts))),
		phrase.If(s.fullPorts > 0, "too many on "+words.Grouped(int64(s.fullPorts))))
}
