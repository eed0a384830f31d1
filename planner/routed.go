package planner

import (
	"cmp"
	"context"
	"slices"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/network"
)

// A RoutedTraffic is what a routed link must carry besides its normal traffic. More traffic never helps a target, so of all the
// failures that the link survives, only the one that puts most on it matters.
type RoutedTraffic struct {
	Failure   Failure            // the worst today; zero if none is tried
	Traffic   float64            // in that failure
	Targets   guarantees.Targets // in place of the usual ones during a failure, unless zero
	Sampled   bool               // the traffic is a statistic of demands that were measured over time
	Estimated bool               // the traffic comes from an estimated matrix

	// Member is the failure of one port, if that is tried. The link then has its normal traffic, and these Targets.
	Member Failure

	// Ahead gives the traffic some years on, where demands grow at different rates. It must be convex, as any sum or
	// maximum of exponentials is. If it is nil, all traffic grows at the description's Growth.
	Ahead func(years float64) LinkTraffic

	scale float64 // of the traffic on later days, for a table of sensitivity; 1 if zero
}

// A Failure names a part of a network that is down. Kind is "link", "node", "risk", "link_pair" or "member".
type Failure struct{ Name, Kind string }

// A LinkTraffic is an element's traffic on one day: normally, and in that day's worst failure if it has one.
type LinkTraffic struct {
	Normal, Failed float64
	Failure        Failure
}

func (t LinkTraffic) times(factor float64) LinkTraffic {
	return LinkTraffic{factor * t.Normal, factor * t.Failed, t.Failure}
}

// raisedTo has the larger traffic of the two in each state.
func (t LinkTraffic) raisedTo(other LinkTraffic) LinkTraffic {
	if other.Failed > t.Failed || t.Failure.Name == "" {
		t.Failed, t.Failure = other.Failed, other.Failure
	}
	t.Normal = max(t.Normal, other.Normal)
	return t
}

// A FailureState is a link during a failure elsewhere.
type FailureState struct {
	Failure
	State
}

// During words the failure as a condition: "when node Denver fails".
func (f Failure) During() string {
	switch network.Kind(f.Kind) {
	case network.LinkPairFailure:
		return "when " + f.Name + " fail"
	case network.LinkFailure:
		return "when " + f.Name + " fails"
	case network.MemberFailure:
		return "when a port of " + f.Name + " fails"
	}
	return "when " + f.Kind + " " + f.Name + " fails"
}

// FailureKeys lists the targets that hold during a failure, from "under_failure.target.load" on.
func FailureKeys() []Key {
	own := targetKeys(guarantees.Metric.OfLink, func(d *Description) *guarantees.Targets {
		if d.Duty == nil {
			return new(guarantees.Targets)
		}
		return &d.Duty.Targets
	})
	var forLinks []Key
	for _, k := range own {
		if !k.takes(Link) {
			continue
		}
		set := k.set
		k.Name, k.Label, k.only = keys.UnderFailure+"."+k.Name, k.Label+" under failure", linkOnly
		k.set = func(d *Description, value float64) {
			var duty RoutedTraffic // descriptions are copied freely, so they share the old one
			if d.Duty != nil {
				duty = *d.Duty
			}
			d.Duty = &duty
			set(d, value)
		}
		forLinks = append(forLinks, k)
	}
	return forLinks
}

var failureKeys = FailureKeys()

// scaled returns the link's traffic, all of it multiplied.
func (r RoutedTraffic) scaled(factor float64) *RoutedTraffic {
	r.Traffic, r.scale = factor*r.Traffic, factor*cmp.Or(r.scale, 1)
	return &r
}

// rescaled applies that factor to what routing gave for a later day.
func (d *Description) rescaled(t LinkTraffic) LinkTraffic {
	if d.Duty == nil || d.Duty.scale == 0 {
		return t
	}
	return t.times(d.Duty.scale)
}

func (d *Description) triesMembers() bool { return d.Duty != nil && d.Duty.Member.Name != "" }

func (d *Description) hasFailure() bool { return d.Duty != nil && d.Duty.Failure.Name != "" }

func (d *Description) hasFailureTargets() bool { return d.Duty != nil && d.Duty.Targets.Set() != 0 }

// idle reports a routed link that carries nothing in any state, on any day.
func (d *Description) idle() bool {
	return d.Duty != nil && !slices.ContainsFunc(d.periods(), func(p period) bool { return !d.idleAt(p.start) })
}

func (d *Description) idleAt(years float64) bool {
	if d.Duty == nil {
		return false
	}
	t := d.trafficAt(years)
	return t.Normal == 0 && t.Failed == 0
}

// normalCase is the description with nothing failed, as that of a plain link.
func (d *Description) normalCase() Description {
	normal := *d
	normal.Duty, normal.timeline = nil, nil
	return normal
}

// failureCase is the description during its worst failure, as that of a plain link.
func (d *Description) failureCase() Description {
	failed := d.normalCase()
	failed.Demand, failed.failure = Traffic(d.Duty.Traffic), &d.Duty.Failure
	if d.hasFailureTargets() {
		failed.Targets = d.Duty.Targets
	}
	return failed
}

// memberCase is the description with one port of its bundle down, but for the equipment.
func (d *Description) memberCase() Description {
	member := d.failureCase()
	member.Demand, member.failure = d.Demand, &d.Duty.Member
	return member
}

// fitting is the load at which traffic just fits.
const fitting = 1 - 1e-6

// cases lists the states of a routed link that can decide its capacity, the normal one first.
func (d *Description) cases() []Description {
	normal := d.normalCase()
	if normal.Targets.Set() == 0 { // as in the verdict, the traffic need only fit
		normal.Targets[guarantees.Load] = fitting
	}
	if !d.hasFailure() {
		return []Description{normal}
	}
	failed := d.failureCase()
	switch {
	case failed.Targets != normal.Targets:
		return []Description{normal, failed}
	case failed.traffic() > normal.traffic()*(1+rounding):
		return []Description{failed}
	}
	return []Description{normal}
}

// solveCases plans a routed link for each of its cases, and becomes the plan for the one that needs most.
func (d *Description) solveCases(ctx context.Context) (hardest guarantees.Answer, err error) {
	for i, c := range d.cases() {
		var planned Description
		c.Growth = 0
		answer, err := c.solveInto(ctx, &planned)
		if err != nil {
			return answer, err
		}
		if answer.Outcome == guarantees.Infeasible {
			if c.failure != nil {
				answer.Reason = c.failure.During() + ", " + answer.Reason
			}
			return answer, nil
		}
		if i == 0 || answer.Plan.Capacity > hardest.Plan.Capacity*(1+rounding) {
			planned.Growth = d.Growth
			*d, hardest = planned, answer
		}
	}
	return hardest, nil
}

func (d *Description) checkDuty(f *faults) {
	const bare = "a routed link is planned for its capacity alone"
	f.when(d.Solve != "" && d.Solve != ForCapacity, keys.Solve, bare, "remove it")
	f.when(len(d.Classes) > 0 || len(d.Trace) > 0 || d.Users > 0, keys.Traffic,
		"routing gives this link's traffic", "remove classes, trace and users")
	under, limited := &d.Duty.Targets, d.isLimited()
	f.when(under.Set().Any(guarantees.Metric.NeedsSize) && !d.isSized(), keys.FlowSize,
		"a target on transfer time needs it", `add it, such as flow_size = "2 MB"`)
	f.when(under[guarantees.Blocking] > 0 && !limited, keys.UnderFailure+"."+blockingKey,
		"without an admission limit nothing is refused", "give max_flows")
	f.when(under[guarantees.Load] >= 1 && !limited, keys.UnderFailure+"."+loadKey,
		"without an admission limit, load must stay below 100%", "lower it")
}
