package layer

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/distinct"
	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/scenarios/internal/keyset"
)

// conflict returns the one in which two keys are opposed, or nil. Of several, it is one that deserves a note.
func (s *Slot) conflict(other *Slot) (found *keyset.Conflict) {
	for _, side := range s.sides {
		if slices.ContainsFunc(other.sides, side.Opposes) && (found == nil || found.Equivalent) {
			found = side.Conflict
		}
	}
	return found
}

func (s *Slot) givesTotal() bool { return s.Key == keys.Traffic && s.Part == "" }

func (s *Slot) givesClassTraffic() bool {
	return s.Class != "" && s.Key == keys.Class+"."+s.Class+"."+keys.Traffic
}

// Contradicted returns the key of the layer that the slot cannot stand beside, or "".
func (l Layer) Contradicted(s *Slot) string {
	for _, other := range l {
		if s.removes || other.removes || other.Failed {
			continue
		}
		if s.givesTotal() && other.givesClassTraffic() || other.givesTotal() && s.givesClassTraffic() {
			return other.Key + ": with classes, the traffic is theirs added up"
		}
		if c := s.conflict(other.Slot); c != nil && !c.MayAgree {
			return other.Key
		}
	}
	return ""
}

// replaces reports whether the slot is a new value for one of an earlier layer, or for the whole that it is part of.
func (s *Slot) replaces(old *Slot) bool {
	if s.Key == old.Key {
		changesForm := old.Part != "" && (s.Part == keyset.SweptList) != (old.Part == keyset.SweptList)
		return s.Part == "" || s.Part == old.Part || changesForm
	}
	if shape, found := strings.CutSuffix(s.Key, keyset.KindPart); found && strings.HasPrefix(old.Key, shape) {
		return true
	}
	wholeTable := strings.HasSuffix(s.Key, ".") && strings.HasPrefix(old.Key, s.Key)
	return s.removes && (wholeTable || s.Key == keys.MeasuredFile && old.About == keyset.Export)
}

// hides reports whether a slot of the layer leaves one of an earlier layer unused, and whether that needs saying.
func (l Layer) hides(s, old *Slot) (hidden, noted bool) {
	notDefault := old.Origin != FromDefaults
	if s.replaces(old) {
		// Measured traffic is meant to replace a table's. That counters also replace a capacity is less expected.
		calibrated := s.Origin == FromMeasurements && s.Key == keys.Capacity && notDefault
		return true, calibrated || old.Origin == FromMeasurements && !s.removes
	}
	if s.removes {
		return false, false
	}
	if owner, found := strings.CutSuffix(s.Key, keys.Sizes+"."+keyset.FilePart); found {
		if old.Key == owner+keys.FlowSize { // the file gives the mean
			return true, notDefault
		}
	}
	if s.givesClassTraffic() && old.givesTotal() {
		return true, notDefault
	}
	c := s.conflict(old)
	if c == nil {
		return false, false
	}
	// A row that has a capacity and a count of ports still takes their rate from the scenario.
	completesOld := func(a Assignment) bool { return !a.removes && a.conflict(s) == c }
	if c.MayAgree && slices.ContainsFunc(l, completesOld) {
		return false, false
	}
	return true, notDefault || !c.Equivalent
}

// A Stack is layers laid over each other.
type Stack struct {
	Layer
	hidden []hiding
}

type hiding struct{ by, old *Slot }

func (h hiding) unused() string {
	if h.old.Key == h.by.Key {
		return "that from " + string(h.old.Origin)
	}
	return h.old.Key
}

// With returns the stack with more layers on it.
func (s Stack) With(layers ...Layer) Stack {
	size := len(s.Layer)
	for _, l := range layers {
		size += len(l)
	}
	s.Layer, s.hidden = append(make(Layer, 0, size), s.Layer...), slices.Clip(s.hidden)
	for _, l := range layers {
		for _, a := range l {
			s.Layer = slices.DeleteFunc(s.Layer, func(old Assignment) bool {
				hidden, noted := l.hides(a.Slot, old.Slot)
				if noted && !old.removes {
					s.hidden = append(s.hidden, hiding{a.Slot, old.Slot})
				}
				return hidden
			})
		}
		s.Layer = append(s.Layer, l...)
	}
	s.Layer = slices.DeleteFunc(s.Layer, func(a Assignment) bool { return a.removes })
	return s
}

// Notes tell of the keys that others have hidden.
func (s Stack) Notes() (notes []string) {
	for rest := s.hidden; len(rest) > 0; {
		by := rest[0].by
		var unused []string
		for len(rest) > 0 && rest[0].by == by {
			unused = distinct.Append(unused, rest[0].unused())
			rest = rest[1:]
		}
		origin := phrase.If(by.Part != "", "the sweep in ") + string(by.Origin)
		notes = append(notes, fmt.Sprintf("%s, from %s, takes the place of %s", by.Key, origin, units.List(unused, "and")))
	}
	return notes
}
