package planner

import (
	"cmp"
	"math"
	"slices"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/units"
)

// speedBySubscribers draws each tier's speed test as today's port fills, and its degraded streams.
func (x *explorer) speedBySubscribers() {
	today := &x.result.Current
	d, s := &today.Description, &today.System
	if !today.Exists() || !d.HasSubscribers() || d.trafficOfEach() == 0 || !s.Has(guarantees.SpeedTest) ||
		s.Method(guarantees.SpeedTest) == guarantees.Simulated || len(d.Classes) > 0 && s.Traffic == 0 {
		return
	}
	counts := spaced(0, 0.98*s.Capacity/d.trafficOfEach(), 41)[1:]
	for i := range counts {
		counts[i] = max(math.Floor(counts[i]), 1)
	}
	counts = slices.Compact(slices.Sorted(slices.Values(append(counts, max(d.subscribers(), 1)))))
	figures := map[float64]*guarantees.Figures{}
	for _, count := range counts {
		filled := d.withSubscribers(count)
		system, _ := filled.system() // only a cell's can fail
		f, _ := guarantees.Evaluate(x.ctx, system, guarantees.SetOf(guarantees.SpeedTest, guarantees.DegradedStreaming))
		figures[count] = &f // an overloaded port has none
	}
	line := func(m guarantees.Metric, class int) func(float64) Optional {
		return func(count float64) Optional {
			values := &figures[count].Values
			if classes := figures[count].Classes; class >= 0 && class < len(classes) {
				values = &classes[class]
			}
			value, found := values.Get(m)
			return Optional{value, found}
		}
	}

	share := units.Format(today.percentile(), units.Share)
	speeds := Curve{Title: "Speed test against subscribers", X: axis("subscribers", units.Count), Y: axis("rate in "+share+" of tests", units.Rate)}
	top := -1
	for k := range s.Classes {
		speeds.trace(s.Classes[k].Name, counts, line(guarantees.SpeedTest, k))
		if s.TopTier() == &s.Classes[k] {
			top = k
		}
	}
	if len(s.Classes) == 0 {
		speeds.trace("speed test", counts, line(guarantees.SpeedTest, top))
	}
	if promised := cmp.Or(d.Targets[guarantees.SpeedShare]*s.TopRate(), d.Targets[guarantees.SpeedTest]); promised > 0 {
		speeds.level("target", counts, promised)
	}
	if now := line(guarantees.SpeedTest, top)(max(d.subscribers(), 1)); now.Known {
		speeds.mark("today", d.subscribers(), now.Value)
	}
	x.keep(speeds)

	streams := Curve{Title: "Degraded streaming against subscribers", X: speeds.X, Y: axis("share of viewing time", units.Share)}
	streams.trace("degraded streaming", counts, line(guarantees.DegradedStreaming, -1))
	if target := d.Targets[guarantees.DegradedStreaming]; target > 0 {
		streams.level("target", counts, target)
	}
	if now, found := today.Get(guarantees.DegradedStreaming); found {
		streams.mark("today", d.subscribers(), now)
	}
	x.keep(streams)
}
