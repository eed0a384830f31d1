package series

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
)

// offeredUnits are those that tools export traffic in. A size is the volume of one step.
var offeredUnits = []string{"bit/s", "B/s", "kbit/s", "kB/s", "Mbit/s", "MB/s", "Gbit/s", "B", "kB", "MB", "GB", "%"}

// A level is the high end of a series, as the file writes it, with what it must fit.
type level struct {
	number   float64
	interval time.Duration // that a volume would cover; 0 if there is none
	limits   Limits
}

// highEnd is the level that tells a unit: high, but clear of the spikes of a faulty poller.
func highEnd(rates []float64) float64 {
	value, _ := percentile(rates, 95)
	return value
}

// rateIn returns the level in bit/s, if it were in the unit.
func (l level) rateIn(unit string) (rate float64, possible bool) {
	if factor, err := units.Factor(unit, units.Rate); err == nil {
		return l.number * factor, true
	}
	if factor, err := units.Factor(unit, units.Size); err == nil {
		return l.number * factor / l.interval.Seconds(), l.interval > 0
	}
	return l.number / 100 * l.limits.Capacity, l.limits.Capacity > 0
}

// nearlyIdle is a share of capacity below which a unit is an unlikely reading of the numbers.
const nearlyIdle = 1e-4

// fittingUnits lists the units under which no level is above its capacity. If some of them leave a link visibly in
// use, it lists only those.
func fittingUnits(levels []level, offered []string) []string {
	var fitting, inUse []string
	for _, unit := range offered {
		fits, used := true, false
		for _, l := range levels {
			rate, possible := l.rateIn(unit)
			most := cmp.Or(l.limits.Capacity, l.limits.MostTraffic, math.Inf(1))
			fits = fits && possible && rate <= most*PollingJitter
			used = used || rate >= cmp.Or(l.limits.Capacity*nearlyIdle, 1e3)
		}
		if fits {
			fitting = append(fitting, unit)
		}
		if fits && used {
			inUse = append(inUse, unit)
		}
	}
	if len(inUse) > 0 {
		return inUse
	}
	return fitting
}

// admitted leaves out the units that a header of the traffic contradicts.
func (set *Set) admitted(list []string) []string {
	return slices.DeleteFunc(slices.Clone(list), func(unit string) bool {
		return slices.ContainsFunc(set.Headers, func(header string) bool { return !table.Header(header).Admits(unit) })
	})
}

// spokenUnits lists units, each with what the level would be in it.
func spokenUnits(list []string, l level) string {
	spoken := make([]string, len(list))
	for i, unit := range list {
		rate, _ := l.rateIn(unit)
		_, err := units.Factor(unit, units.Size)
		spoken[i] = fmt.Sprintf("%q%s (%s)", unit, phrase.If(err == nil, " a step"), units.FormatDigits(rate, units.Rate, 2))
	}
	return units.List(spoken, "or")
}

// offerUnits rewords the question of the unit, from a set that was read with the numbers as they stand.
func (set *Set) offerUnits(q *Question) {
	trial := *set
	trial.tally = tally{}
	var levels []level
	for _, s := range set.Series {
		cleaned, err := trial.Clean(s, set.source.limitsOf(s))
		if err != nil {
			continue
		}
		for _, d := range cleaned.Directions {
			l := level{highEnd(d.Rates), set.volumeInterval(d.Step), set.source.limitsOf(s)}
			if set.spec.End != "" {
				l.number *= l.interval.Seconds()
			}
			levels = append(levels, l)
		}
	}
	doubt, _ := errors.AsType[*table.Error](q.Err)
	if len(levels) == 0 {
		return
	}
	q.Choices = fittingUnits(levels, set.admitted(offeredUnits))
	if set.spec.End != "" {
		q.Choices = slices.DeleteFunc(q.Choices, func(unit string) bool { return !strings.HasSuffix(unit, "B") })
	}
	busiest := slices.MaxFunc(levels, func(a, b level) int { return cmp.Compare(a.number, b.number) })
	const cause = "the numbers have no unit; find it in the tool that wrote them, and set measured.unit"
	switch {
	case len(set.admitted(offeredUnits)) == 0:
		doubt.Cause = "the numbers have no unit, and the header speaks against every unit of traffic; check measured.traffic, or set measured.unit"
	case len(q.Choices) == 0:
		doubt.Cause = cause + "; they fit the capacity in no usual unit, so check that too, " +
			"and for a running counter set measured.counter = 32 or 64"
	case busiest.limits.Capacity > 0:
		doubt.Cause = cause + "; they fit the capacity as " + spokenUnits(q.Choices, busiest)
	default:
		doubt.Cause = cause + "; with no capacity to check them against, they could be " + spokenUnits(q.Choices, busiest)
	}
}

// unitFix says which units would bring a channel's rates within the capacity.
func (set *Set) unitFix(ch *channel, d *Samples, limits Limits) (fix string, choices []string) {
	const check = "check the unit of the traffic (bits or bytes, rate or volume) and of the capacity"
	l := level{1, set.volumeInterval(d.Step), limits}
	one, possible := l.rateIn(ch.unit)
	if ch.counter > 0 {
		return "check the capacity, measured.counter, and that the counter is of octets, or else set measured.unit", nil
	}
	if ch.unit == "" || !possible || set.spec.End != "" {
		return check + "; measured.unit counts only where the file gives none", nil
	}
	l.number = highEnd(d.Rates) / one
	choices = slices.DeleteFunc(fittingUnits([]level{l}, set.admitted(offeredUnits)), func(unit string) bool { return unit == ch.unit })
	switch {
	case len(choices) == 0:
		return check + "; no usual measured.unit makes them fit, but a running counter would need measured.counter", nil
	case ch.unitByKey:
		return check + "; they would fit with measured.unit = " + spokenUnits(choices, l), choices
	}
	return fmt.Sprintf("%s; the file says %s, and if that is wrong, take it out and set measured.unit = %s",
		check, ch.unit, spokenUnits(choices, l)), choices
}
