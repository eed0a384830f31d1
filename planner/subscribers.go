package planner

import (
	"cmp"
	"math"
	"slices"

	"github.com/dimension/dimension/guarantees"
)

// HasSubscribers reports whether the description counts subscribers.
func (d *Description) HasSubscribers() bool {
	return d.Subscribers > 0 || d.SubscriberTraffic > 0 ||
		slices.ContainsFunc(d.Classes, func(c guarantees.Class) bool { return c.Subscribers > 0 || c.SubscriberTraffic > 0 })
}

// hasTiers reports streams, or classes that are given as speed tiers.
func (d *Description) hasTiers() bool {
	return d.Streaming.Share > 0 || len(d.Classes) > 0 && d.HasSubscribers() ||
		slices.ContainsFunc(d.Classes, func(c guarantees.Class) bool { return c.PeakRate > 0 })
}

// IsAccess reports whether the description is in the terms of an access port, and so gets a port's figures unasked.
func (d *Description) IsAccess() bool {
	return d.HasSubscribers() || d.hasTiers() || d.targeted()&accessMetrics != 0
}

func (d *Description) subscribers() float64 {
	if d.Subscribers > 0 || d.vacant {
		return d.Subscribers
	}
	return d.classSubscribers()
}

func (d *Description) classSubscribers() (total float64) {
	for k := range d.Classes {
		total += d.Classes[k].Subscribers
	}
	return total
}

// subscriberScale takes a class's subscribers to its part of the link's.
func (d *Description) subscriberScale() float64 {
	if mix := d.classSubscribers(); mix > 0 {
		return d.subscribers() / mix
	}
	return 1
}

// ownTraffic is the class's, before it is scaled to the link's total.
func (d *Description) ownTraffic(c *guarantees.Class) float64 {
	return cmp.Or(c.Traffic, c.Subscribers*cmp.Or(c.SubscriberTraffic, d.SubscriberTraffic))
}

// subscribedTraffic is the traffic where no total is given.
func (d *Description) subscribedTraffic() float64 {
	if d.classSubscribers() == 0 {
		return cmp.Or(d.Subscribers*d.SubscriberTraffic, d.classTraffic())
	}
	return d.classTraffic() * d.subscriberScale()
}

// mix returns each class's share of the traffic: by its own, or else by its subscribers, or else equal.
func (d *Description) mix() func(c *guarantees.Class) float64 {
	if total := d.classTraffic(); total > 0 {
		return func(c *guarantees.Class) float64 { return d.ownTraffic(c) / total }
	}
	if total := d.classSubscribers(); total > 0 {
		return func(c *guarantees.Class) float64 { return c.Subscribers / total }
	}
	return func(*guarantees.Class) float64 { return 1 / float64(len(d.Classes)) }
}

// trafficOfEach is the mean traffic of a subscriber, or 0 if that is not known.
func (d *Description) trafficOfEach() float64 {
	if count := d.subscribers(); count > 0 {
		return d.traffic() / count
	}
	if mix := d.classSubscribers(); mix > 0 {
		return d.classTraffic() / mix
	}
	return d.SubscriberTraffic
}

// withSubscribers returns the description with another number of subscribers, in the same mix and with the same habits.
func (d Description) withSubscribers(count float64) Description {
	d.Demand, d.Subscribers = Traffic(count*d.trafficOfEach()), count
	return d
}

// ruleFactor is that of the trade's rule for access ports: capacity = traffic + 1.2 × the top tier. It is from Cloonan
// and others, ARRIS, 2014.
const ruleFactor = 1.2

// ruleReserve is the capacity that the rule keeps free, over all the ports of a split. It is 0 without a peak rate.
func ruleReserve(s *guarantees.System) float64 {
	return ruleFactor * s.TopRate() * float64(max(s.Split, 1))
}

// Access is how an access port stands today, in its operator's terms.
type Access struct {
	Subscribers Optional
	// Most is the number of subscribers that today's equipment serves to the targets, in today's mix and at today's
	// traffic for each. Room is that less Subscribers. MostByRule is what the trade's rule allows.
	Most, Room, MostByRule Optional

	// TopSpeed is the fastest tier that could be sold today and reach its whole rate, at the percentile of speed tests.
	// TopSpeedAtShare is the fastest that would meet the link's target on speed share, if it has one.
	TopSpeed, TopSpeedAtShare     Optional
	SpeedShare, DegradedStreaming Optional

	Binding *guarantees.Goal // the metric whose target limits Most, and the tier that it is about
	Splits  bool             // its ports do not pool, so it grows by being split
}

// Access sums the result up as that of an access port. It is nil unless that is one, and exists today.
func (r *Result) Access() *Access {
	d, s := &r.Current.Description, &r.Current
	if !s.Exists() || !d.IsAccess() {
		return nil
	}
	if r.Degraded.Exists() { // on which the verdict rests
		s = &r.Degraded
	}
	a := &Access{Splits: d.Unpooled}
	a.SpeedShare.Value, a.SpeedShare.Known = s.Get(guarantees.SpeedShare)
	a.DegradedStreaming.Value, a.DegradedStreaming.Known = s.Get(guarantees.DegradedStreaming)
	if speed, found := s.Get(guarantees.SpeedTest); found && (len(d.Classes) > 0 || speed < cmp.Or(d.PeakRate, math.Inf(1))) {
		a.TopSpeed = known(speed)
		if share := d.Targets[guarantees.SpeedShare]; share > 0 {
			a.TopSpeedAtShare = known(min(speed/share, cmp.Or(d.InPlace.Rate, s.System.Capacity)))
		}
	}
	if most := r.installed.limits.normal; most.byTarget {
		a.Binding = &guarantees.Goal{Class: most.tier, Metric: most.binding}
	}
	if each := d.trafficOfEach(); d.HasSubscribers() {
		a.Subscribers = known(d.subscribers())
		fitting := func(traffic float64) Optional {
			return Optional{math.Floor(max(traffic, 0) / each * (1 + rounding)), each > 0}
		}
		if r.Headroom.Known && d.targeted() != 0 {
			a.Most = fitting(d.traffic() * (1 + r.Headroom.Value))
			a.Room = Optional{a.Most.Value - a.Subscribers.Value, a.Most.Known}
		}
		if reserve := ruleReserve(&s.System); reserve > 0 {
			a.MostByRule = fitting(s.System.Capacity - reserve)
		}
	}
	return a
}
