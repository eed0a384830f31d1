package series

import (
	"cmp"
	"fmt"

	"github.com/dimension/dimension/internal/distinct"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
)

// The most traffic that is plausible, in bit/s.
const (
	MostOnLink = 10e12
	MostInCell = 10e9
)

// Units says in words what the columns of traffic are in, and whether any is a share of the capacity.
func (set *Set) Units() (stated []string, share bool) {
	for _, s := range set.Series {
		for _, t := range s.tracks {
			for _, ch := range t.channels {
				if ch.dimension == "" { // it has no value
					continue
				}
				stated = distinct.Append(stated, ch.spokenUnit(set.spec.End != ""))
				share = share || ch.dimension == units.Share
			}
		}
	}
	return stated, share
}

// PresumedVolume returns the size that bare numbers are in, if only that makes them volumes: the header could as well
// be short for a rate.
func (set *Set) PresumedVolume() (unit string) {
	if len(set.Series) == 0 || set.spec.End != "" || set.spec.Unit != "" {
		return ""
	}
	ch := set.Series[0].tracks[0].channels[0]
	if ch.dimension != units.Size || ch.counter > 0 || table.Header(ch.header).SaysVolume() {
		return ""
	}
	return ch.unit
}

func (ch *channel) spokenUnit(flows bool) string {
	unit := cmp.Or(ch.unit, "as each cell says")
	switch {
	case ch.counter > 0:
		return fmt.Sprintf("%s, in a %d-bit counter", unit, ch.counter)
	case flows:
		return unit + ", for each flow"
	case ch.dimension == units.Size:
		return unit + ", for each step"
	}
	return unit
}
