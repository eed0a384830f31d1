package planner

import (
	"cmp"
	"math"
	"slices"

	"github.com/dimension/dimension/guarantees"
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

// Both of these are from the testbed's runs in docs/trust.md.
var (
	streamsOptimistic = note.Declare("streams_optimistic", Caution, "real streams dip far more often than the model says "+
		"when downloads fill a buffer that they share")
	shareOptimistic = note.Declare("share_optimistic", Caution, "the port is often full, and real speed tests then fall up to a "+
		"fifth short of the model's, so a speed share over 80% may be missed")
)

// noteRealSharing says where real TCP did worse than the model: on a port that often holds its fastest downloads back.
func noteRealSharing(j *job) {
	d, s := j.d, &j.Current
	if !s.Exists() {
		s = &j.Plan
	}
	if !s.Exists() || !d.IsAccess() {
		return
	}
	throughput, found := s.Get(guarantees.FlowThroughput)
	for k := range s.Classes {
		if own, known := s.Classes[k].Get(guarantees.FlowThroughput); known {
			throughput, found = max(throughput, own), true
		}
	}
	oftenFull := found && throughput < 0.9*min(cmp.Or(s.System.TopRate(), math.Inf(1)), s.System.Capacity/float64(max(s.System.Split, 1)))
	for _, g := range d.Goals() {
		switch {
		case g.Metric.NeedsStreams() && d.Streaming.Share < 1 && (oftenFull || slices.Contains(j.Binding, g)):
			j.note(streamsOptimistic)
		case g.Metric.NeedsPeak() && g.Target > 0.8 && oftenFull:
			j.note(shareOptimistic)
		}
	}
}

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
