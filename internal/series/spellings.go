package series

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// LooseName is a name without its case, and with any run of spaces of any kind as one.
// An accent counts the same whether or not it is a character of its own.
func LooseName(name string) string {
	return strings.ToLower(strings.Join(strings.Fields(norm.NFC.String(name)), " "))
}

// joinSpellings makes one series of those whose names differ only in case or spacing, as they do after a device is
// renamed. They stay apart if the inventory lists both, or if they differ in value at one time.
func (set *Set) joinSpellings() {
	listed := map[string]bool{}
	for _, name := range set.source.Names {
		listed[name] = true
	}
	spellings := map[string][]*Series{}
	set.Series = slices.DeleteFunc(set.Series, func(s *Series) bool {
		loose := LooseName(s.Name)
		for _, first := range spellings[loose] {
			if listed[first.Name] && listed[s.Name] || !set.agree(first, s) {
				continue
			}
			set.tally.fact(fmt.Sprintf("%q and %q are taken for one name", first.Name, s.Name))
			if listed[s.Name] {
				first.Name = s.Name
			}
			first.absorb(s)
			return true
		}
		spellings[loose] = append(spellings[loose], s)
		return false
	})
	set.named = nil
}

func (set *Set) agree(a, b *Series) bool {
	if !set.format.timed {
		return false // nothing shows that they are not side by side
	}
	for _, t := range b.tracks {
		own := a.track(t.direction)
		if own == nil {
			continue
		}
		for i := range t.channels {
			first, second := &own.channels[i], &t.channels[i]
			known := first.dimension != "" && second.dimension != ""
			if first.counter != second.counter || known && first.dimension != second.dimension {
				return false
			}
		}
		if set.spec.End == "" && !set.spec.Sum && set.clashesIn(own, t.logs...) > set.clashesIn(own)+set.clashesIn(t) {
			return false
		}
	}
	return true
}

// clashesIn counts the rows of a track and of more logs that differ from another of their time.
func (set *Set) clashesIn(t *track, more ...*log) int {
	_, clashes := unpack(slices.Concat(t.logs, more), set.width(t)).tidy()
	return clashes
}

func (set *Set) width(t *track) int { return len(t.channels) + len(set.extras) }

func (s *Series) absorb(other *Series) {
	for _, t := range other.tracks {
		own := s.track(t.direction)
		if own == nil {
			s.addTrack(t)
			continue
		}
		own.logs = append(own.logs, t.logs...)
		own.unreadable.add(t.unreadable)
		for i, added := range t.channels {
			ch := &own.channels[i]
			ch.dimension, ch.positive = cmp.Or(ch.dimension, added.dimension), ch.positive || added.positive
			ch.negative.add(added.negative)
		}
	}
}
