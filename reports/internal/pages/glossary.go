package pages

import (
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/summary"
)

// A glossaryEntry is an entry for the studies in which some description passes a test, or for all if there is no test.
type glossaryEntry struct {
	label   string
	applies func(*planner.Description) bool
	text    string
}

var assumptions = []glossaryEntry{
	{"fair sharing", nil, "Flows in progress share the capacity equally, or by their class's weight, " +
		"and never exceed their peak rate."},
	{"arrivals", nil, "Flows start at random (Poisson) at a steady rate, unless arrivals, users or a trace is given. " +
		"Figures are long-run averages at that traffic."},
	{"flow sizes", nil, "Exponential unless given. Rate over jobs and the spread of transfer times depend on this, " +
		"as does TCP's start; the other figures need only the mean."},
	{"refused flows", nil, "A flow that an admission limit refuses does not try again."},
	{"cells", summary.IsCell, "Flows share airtime equally and stay where they start. Traffic is even over the disk. " +
		"Gains from scheduling are not counted, unless the cell is calibrated."},
	{"round trips", nil, "Only where round_trip is given do transfer times hold the request and TCP's start. " +
		"Elsewhere, short flows on long paths are slower than shown."},
	{"routing", summary.IsRouted, "Traffic takes the shortest paths by metric, and each node splits it equally over its next " +
		"hops. Traffic that a failure cuts off loads no link."},
	{"orders", summary.IsPriced, "The schedule is the cheapest at present value that meets the targets on every day up to " +
		"the horizon. Ports in place are kept if the rate stays. A cost holds that of the visit."},
	{"subscribers", summary.IsAccess, "They start flows at a steady rate, however many flows are in progress, which errs on the " +
		"safe side. Growth is that of each one's traffic; their number stays."},
	{"streams", hasStreams, "A stream keeps its rate while it can, and otherwise takes its fair share. It lasts as long either way."},
	{"left out", nil, "Loss on the path; and video that keeps its rate, unless streaming is given."},
	{"rounding", nil, "A plan is rounded towards safety, and a date down. The flat results are not rounded."},
}

var terms = []glossaryEntry{
	{"flow", nil, "One transfer, such as a download or a page's worth of data."},
	{"plan", nil, "The link or cell with the unknown solved so that it just meets every target, " +
		"for the traffic at the horizon."},
	{"binding target", nil, "The target that decides the plan. Relaxing any other changes nothing."},
	{"marginal capacity", nil, "The capacity that one more Mbit/s of the binding rate target takes."},
	{"headroom", nil, "How much today's traffic can grow before a target fails. It is negative if one has."},
	{"years left, runs out", summary.TrafficChanges, "How long that growth takes, and the day on which it ends."},
	{"earliest, latest", summary.IsFitted, "The range of that day at 80%, where growth is fitted to measurements."},
	{"high growth", func(d *planner.Description) bool { return summary.IsPriced(d) && summary.TrafficChanges(d) },
		summary.FittedHighGrowth + " " + summary.TypedHighGrowth},
	{"measured short", summary.IsCell, "The cell passes on its model, but in the busiest tenth of its own samples " +
		"users got less than a target."},
	{"worst failure", summary.IsRouted, "Of the failures that a link survives, the one that puts most on it today."},
	{"present cost", summary.IsPriced, "All that is paid up to the horizon, with later sums reduced by the yearly discount."},
	{"method", nil, "Exact figures come from formulas. Fitted ones replace the flow sizes by a near match that has a " +
		"formula. Simulated ones have a 95% interval."},
	{"top speed", summary.IsAccess, "The fastest tier that could be sold today and reach its whole rate, at the percentile of speed " +
		"tests. A faster one can be sold if it need only reach the target's share of its rate."},
	{"the trade's rule", summary.IsAccess, "Capacity is traffic plus 1.2 times the top tier (Cloonan and others, ARRIS, 2014)."},
	{"method: approximate", summary.IsAccess, "The formula for tiers and streams. Against simulation, the capacity that it asks " +
		"for is mostly between 1% too little and 4% too much."},
	{"method: tcp", func(d *planner.Description) bool { return d.RoundTrip > 0 },
		"The ideal figures, corrected for the round trip by a model that was fitted to timed downloads. " +
			"Figures marked ideal are not corrected."},
	{"method: calibrated", summary.IsCalibrated, "Throughput follows a fit to the cell's own counters."},
	{"method: estimated", func(d *planner.Description) bool { return summary.IsRouted(d) && d.Duty.Estimated },
		"The demands were estimated from the links' measured loads."},
}

func hasStreams(d *planner.Description) bool { return d.Streaming.Share > 0 }

func (b *Builder) applying(remarks []glossaryEntry) (entries []entry) {
	for _, r := range remarks {
		if r.applies == nil || b.Some(r.applies) {
			entries = append(entries, entry{r.label, r.text})
		}
	}
	return entries
}
