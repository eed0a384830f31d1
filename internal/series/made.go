package series

import (
	"cmp"
	"errors"
	"time"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/units"
)

// A Maker summarises samples that come from no export, such as routed loads, as those of an export are.
type Maker struct {
	Statistic Statistic     // p95 if zero
	Window    time.Duration // 0 for all the samples
	WindowKey string        // that sets it, for the notes
}

// Summarise takes one direction, or several of which the busier counts. Each needs only Nanos, in order, Hours and
// Rates, and is not changed. No sample is dropped for being above the capacity. It is safe for concurrent use.
func (m Maker) Summarise(limits Limits, directions ...*Samples) (*Summary, error) {
	set := &Set{spec: Spec{Statistic: cmp.Or(m.Statistic, P95)}, format: format{timed: true}, otherWindowKey: m.WindowKey}
	c := &Cleaned{series: new(Series), limits: limits}
	for _, given := range directions {
		d := *given
		d.Step, d.channel = cmp.Or(d.Step, usualStep(d.Nanos)), &channel{dimension: units.Rate}
		if len(d.Nanos) > 0 {
			c.Directions = append(c.Directions, &d)
		}
	}
	set.last = c.lastSample()
	if set.last == noSample {
		return nil, errors.New("there is no sample")
	}
	return set.summarise(c, m.Window)
}

func (set *Set) windowKey() string { return cmp.Or(set.otherWindowKey, keys.MeasuredWindow) }
