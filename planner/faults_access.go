package planner

import (
	"slices"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/queue/sizes"
)

func classKey(class, key string) string { return keys.Class + "." + class + "." + key }

// checkAccess finds the faults of subscribers, tiers, streams and splits.
func (d *Description) checkAccess(f *faults) {
	d.checkSubscribers(f)
	const noModel = "there is no model of it together with "
	refuse := func(given bool, key string, others ...exclusion) {
		for _, other := range others {
			f.when(given && other.given, key, noModel+other.key, "remove one of the two")
		}
	}
	limit, users := exclusion{d.isLimited(), keys.MaxFlows}, exclusion{d.Users > 0, keys.Users}
	trace, weights := exclusion{len(d.Trace) > 0, keys.Trace}, exclusion{d.Solve == ForWeights, "solving for weights"}
	refuse(d.Streaming.Share > 0, keys.Streaming, limit, users, trace, weights,
		exclusion{d.RoundTrip > 0, keys.RoundTrip}, exclusion{!sizes.IsExponential(d.Arrivals), keys.Arrivals})
	refuse(d.Unpooled, keys.Pooled, limit, users, trace, exclusion{d.Duty != nil, "routing"})
	refuse(d.HasSubscribers(), keys.Subscribers, users, trace, exclusion{d.Duty != nil, "routing"})
	refuse(d.targeted().Any(guarantees.Metric.OfAccess), keys.Target, trace, weights)
	for _, class := range d.Classes {
		refuse(class.PeakRate > 0 && class.PeakRate != d.PeakRate, classKey(class.Name, keys.PeakRate), users, weights)
	}
	f.when(d.Streaming.Share > 0 && d.Streaming.Rate == 0, keys.StreamingRate,
		"it is missing", `give the rate of a stream, such as "5 Mbit/s" for HD video or "16 Mbit/s" for 4K`)
	f.when(d.Solve == ForWeights && !d.isSized(), keys.FlowSize, "it is missing", "weighted sharing depends on sizes, so give it")
	if len(*f) == 0 {
		d.checkAccessTargets(f)
	}
}

// An exclusion is a key that another cannot stand beside.
type exclusion struct {
	given bool
	key   string
}

func (d *Description) checkSubscribers(f *faults) {
	const add = `give it, as in subscriber_traffic = "4 Mbit/s", or give the link's traffic`
	// Without any traffic of their own, classes share the link's by their subscribers.
	byCount := d.classTraffic() == 0 && (d.Demand.form != 0 || d.Unknown() == ForTraffic && len(d.Classes) == 0)
	for k := range d.Classes {
		class := &d.Classes[k]
		f.when(class.Subscribers > 0 && d.ownTraffic(class) == 0 && !byCount, classKey(class.Name, keys.SubscriberTraffic),
			"the tier has subscribers but no traffic", add)
	}
	f.when(len(d.Classes) == 0 && d.Subscribers > 0 && d.SubscriberTraffic == 0 && !byCount, keys.SubscriberTraffic,
		"there are subscribers but no traffic", add)
	uncounted := slices.IndexFunc(d.Classes, func(c guarantees.Class) bool { return c.Traffic > 0 && c.Subscribers == 0 })
	if d.Unknown() == ForSubscribers && len(*f) == 0 {
		f.when(d.trafficOfEach() == 0, keys.Subscribers,
			"solving for them needs the traffic of each", `give subscriber_traffic, or today's subscribers and traffic`)
		f.when(d.subscribers() == 0 && d.traffic() > 0, keys.Subscribers, "it is missing, though there is traffic", "give today's number")
	}
	if uncounted >= 0 && d.classSubscribers() > 0 {
		f.when(true, classKey(d.Classes[uncounted].Name, keys.Subscribers),
			"the tier has traffic but no subscribers, and other tiers count theirs", "give its number")
	}
}

// checkAccessTargets finds targets on figures that the link does not have.
func (d *Description) checkAccessTargets(f *faults) {
	s, _ := d.queueOn(equipment{})
	check := func(prefix string, goals []guarantees.Goal) {
		for _, g := range goals {
			if m := g.Metric; s.Applies(g) || m.NeedsLimit() || m == guarantees.Load {
				continue
			}
			key := prefix + targetKey(g.Metric)
			if g.Class != "" {
				key = classKey(g.Class, key)
			}
			switch m := g.Metric; {
			case m.NeedsStreams():
				f.when(true, key, "there are no streams", `add them, as in streaming = {share = "65%", rate = "8 Mbit/s"}`)
			case m.OfAccess() && !s.Has(guarantees.SpeedTest):
				f.when(true, key, "speed tests have no model with unequal weights", "remove the weights, or target flow_throughput")
			case m.NeedsPeak():
				f.when(true, key, "it is a share of peak_rate, which is missing", "give the speed that is sold, or use target.speed_test")
			case d.Streaming.Share == 1:
				f.when(true, key, "it is about downloads, and all the traffic is streams", "target degraded_streaming or speed_test")
			default:
				f.when(true, key, "it needs flow_size", `add it, such as flow_size = "2 MB"`)
			}
		}
	}
	check("", d.Goals())
	if d.Duty != nil {
		check(keys.UnderFailure+".", guarantees.Goals(&s, &d.Duty.Targets))
	}
}
