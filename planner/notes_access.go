package planner

import (
	"cmp"
	"slices"

	"github.com/dimension/dimension/internal/note"
	"github.com/dimension/dimension/internal/units"
)

var (
	tierTooFast = note.Declare("tier_too_fast", Warning,
		"tier {tier} is sold at {rate}, and no flow can pass the port's {port}; sell it only on a faster port")
	subscribersAsMix = note.Declare("subscribers_as_mix", Remark,
		"the tiers' subscribers do not add up to the link's, so they give only its mix")
	nothingToSplit = note.Declare("nothing_to_split", Caution,
		"pooled = false has no effect, since there are no ports in place or to order")
)

func noteAccess(j *job) {
	d, s := j.d, &j.Current.System
	if d.Unpooled && d.InPlace.Count == 0 && len(d.Ports) == 0 {
		j.note(nothingToSplit)
	}
	if d.Subscribers > 0 && d.subscriberScale() != 1 && len(j.Swept) == 0 && !d.Brief {
		j.note(subscribersAsMix)
	}
	top, port := s.TopTier(), cmp.Or(d.InPlace.Rate, s.Capacity)
	if top != nil && top.PeakRate > port && !j.missesSpeedShare() {
		j.note(tierTooFast, note.Text(top.Name), note.Quantity(top.PeakRate, units.Rate), note.Quantity(port, units.Rate))
	}
}

// missesSpeedShare reports whether the verdict has named the top tier already.
func (r *Result) missesSpeedShare() bool {
	return slices.ContainsFunc(r.Findings, func(f Finding) bool {
		return slices.ContainsFunc(f.Misses, func(m Miss) bool { return m.Metric.NeedsPeak() })
	})
}
