package planner

import (
	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/units"
)

var subscriberCounts = span{most: 1e9}

var accessKeys = []Key{
	{
		Name: keys.Subscribers, Label: "subscribers", Unit: string(units.Count),
		span: subscriberCounts, only: linkOnly, role: modelled, replacedBy: []Unknown{ForSubscribers, ForTraffic},
		Meaning: "The number of subscribers. With classes it is their total, which they share in their own mix.",
		accessor: accessor{
			get: func(d *Description) (float64, bool) { return d.Subscribers, d.Subscribers != 0 || d.vacant },
			set: func(d *Description, count float64) { d.Subscribers, d.vacant = count, count == 0 },
		},
		inState: func(s *State) (float64, bool) { return s.Description.subscribers(), s.Description.HasSubscribers() },
		applies: (*Description).HasSubscribers,
	},
	{
		Name: keys.SubscriberTraffic, Label: "traffic a subscriber", Unit: string(units.Rate),
		span: rates, only: linkOnly, role: modelled, replacedBy: byTraffic,
		Meaning:  "The mean traffic of one subscriber in the busy hour. Times subscribers, it gives traffic.",
		accessor: field(func(d *Description) *float64 { return &d.SubscriberTraffic }),
		inState: func(s *State) (float64, bool) {
			each := s.Description.trafficOfEach()
			return each, each > 0
		},
		applies: (*Description).HasSubscribers,
	},
	{
		Name: keys.StreamingShare, Label: "share of streams", Unit: string(units.Share),
		span: span{most: 1}, only: linkOnly, role: modelled,
		Meaning:  "The share of the traffic that is video streams.",
		accessor: field(func(d *Description) *float64 { return &d.Streaming.Share }),
	},
	{
		Name: keys.StreamingRate, Label: "stream rate", Unit: string(units.Rate),
		span: rates, only: linkOnly, role: modelled,
		Meaning:  "The rate of a stream that nothing slows. For a mix of rates, their mean weighted by traffic.",
		accessor: field(func(d *Description) *float64 { return &d.Streaming.Rate }),
	},
	{
		Name: keys.Streaming + ".duration", Label: "stream duration", Unit: string(units.Time),
		span: span{least: 1e-3, most: 1e6}, only: linkOnly,
		Meaning:  "The mean length of a stream, for simulation only; 10 min if absent.",
		accessor: field(func(d *Description) *float64 { return &d.Streaming.Duration }),
	},
}

// tierKeys are those that make a class a speed tier.
func tierKeys(at func(*Description) *guarantees.Class) []Key {
	return []Key{
		{
			Name: keys.PeakRate, Label: "peak rate", Unit: string(units.Rate),
			span: rates, role: sensitive,
			Meaning:  "The tier's speed; the link's peak rate if absent.",
			accessor: field(func(d *Description) *float64 { return &at(d).PeakRate }),
		},
		{
			Name: keys.Subscribers, Label: "subscribers", Unit: string(units.Count),
			span: subscriberCounts, role: sensitive,
			Meaning:  "The tier's subscribers. In a table, a blank is a tier not sold there, and 0 is one on sale, whose targets hold.",
			accessor: field(func(d *Description) *float64 { return &at(d).Subscribers }),
		},
		{
			Name: keys.SubscriberTraffic, Label: "traffic a subscriber", Unit: string(units.Rate),
			span: rates, role: sensitive,
			Meaning:  "The mean traffic of one of the tier's subscribers in the busy hour; the link's if absent.",
			accessor: field(func(d *Description) *float64 { return &at(d).SubscriberTraffic }),
		},
	}
}
