package planner

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/queue"
	"github.com/dimension/dimension/queue/dps"
	"github.com/dimension/dimension/queue/sim"
	"github.com/dimension/dimension/queue/sizes"
)

func (d *Description) checkLink(f *faults) {
	unknown := d.Unknown()
	checkShape(f, keys.Sizes, d.Sizes)
	checkShape(f, keys.Arrivals, d.Arrivals)
	f.when(d.Users > 0 && d.PeakRate == 0, keys.Users,
		"a finite population needs peak_rate", "add the rate of one user's line")
	f.when(d.Users > 0 && !sizes.IsExponential(d.Arrivals), keys.Arrivals,
		"finite users make their own arrivals", "remove arrivals or users")
	f.when(unknown == ForUsers && d.Users == 0, keys.Users,
		"solving for users needs today's number, to give the traffic of each",
		"add it; users = 1 with one user's traffic will do")
	f.when(unknown == ForWeights && len(d.Classes) < 2, keys.Solve,
		"choosing weights needs two classes or more", "add [link.NAME.class.CLASS] tables")
	f.when(len(d.Ports) > 0 && !unknown.findsCapacity(), keys.Ports,
		"an order follows from the least capacity", "add a target, and solve for capacity")
	f.when(d.SparePorts > 0 && len(d.Ports) == 0 && d.InPlace.Count == 0, keys.SparePorts,
		"there are no ports in place or to order",
		`add in_place = {rate = "10G", count = 2}, or ports = [{rate = "10G", cost = 1200}]`)
	d.checkInPlace(f)
	if d.Duty != nil {
		d.checkDuty(f)
	}
	for _, port := range d.Ports {
		f.when(!(port.Rate > 0 && port.Cost >= 0), keys.Ports, "each needs a rate above 0 and a cost", "correct it")
		f.when(!(port.MonthlyCost >= 0 && port.MonthlyCostPerKm >= 0), keys.Ports, "a rent cannot be negative", "correct it")
		f.when(port.MonthlyCostPerKm > 0 && d.Length == 0, keys.Length, "rent by the kilometre needs it", `add it, such as length = "40 km"`)
	}
	if len(d.Trace) > 0 {
		d.checkTrace(f)
	}
	if len(d.Classes) > 0 {
		d.checkClasses(f)
	}
	if d.IsAccess() || d.Unpooled || unknown == ForSubscribers {
		d.checkAccess(f)
	}
	if len(*f) > 0 || d.PeakRate == 0 {
		return
	}
	s, _ := d.queueOn(equipment{capacity: 2*d.traffic() + 1})
	if d.Users > 0 && s.Traffic >= float64(d.Users)*d.PeakRate {
		f.when(true, keys.Users,
			fmt.Sprintf("%d users at %s each cannot offer %s", d.Users, units.Format(d.PeakRate, units.Rate), units.Format(s.Traffic, units.Rate)),
			"traffic must be below users × peak_rate")
	} else if errors.Is(s.Link.Check(), queue.ErrTooLarge) {
		f.when(true, keys.PeakRate,
			"more than a billion flows would run at once", "check the units of traffic and peak_rate")
	}
}

func (d *Description) checkInPlace(f *faults) {
	const whole = `give both, as in in_place = {rate = "10G", count = 2}`
	ports := d.InPlace
	f.when(ports.Rate > 0 && ports.Count == 0, keys.InPlaceCount, "the ports have a rate but no count", whole)
	f.when(ports.Rate == 0 && ports.Count > 0, keys.InPlaceRate, "the ports have a count but no rate", whole)
	if total := ports.Capacity(); total > 0 && d.Capacity > 0 && math.Abs(d.Capacity/total-1) > 1e-9 {
		given, ports := units.Apart(d.Capacity, total, units.Rate)
		f.when(true, keys.Capacity,
			"it is "+given+", and in_place comes to "+ports, "correct one, or leave capacity out")
	}
}

func checkShape(f *faults, key string, shape sizes.Distribution) {
	if shape != nil {
		f.failed(shape.Check(), key, "correct it")
	}
}

func (d *Description) checkTrace(f *faults) {
	const fix = "remove it, or the trace"
	f.failed(d.Trace.Check(), keys.Trace, "correct the table")
	f.when(d.Demand.form != 0, keys.Traffic, "a trace gives the traffic", fix)
	f.when(d.FlowSize > 0 || d.Sizes != nil, keys.FlowSize, "a trace gives the sizes", fix)
	f.when(d.Arrivals != nil || d.Users > 0, keys.Arrivals, "a trace gives the arrivals", fix)
	f.when(len(d.Classes) > 0, keys.Class, "a trace has no classes", fix)
	f.when(d.Growth != 0, keys.Growth, "a trace is replayed as recorded, and cannot grow", fix)
	f.when(d.Unknown() == ForTraffic, keys.Solve, "a trace fixes the traffic", "solve for capacity or max_flows")
	f.when(d.Targets[guarantees.Load] > 0 && d.Trace.Traffic() == 0, targetKey(guarantees.Load),
		"flows that all arrive at once have no load", "remove the target")
}

func (d *Description) checkClasses(f *faults) {
	f.when(d.Demand.form == asArrivalRate, keys.ArrivalRate, "each class has its own", "remove it")
	f.when(len(d.Classes) > sim.MaxClasses, keys.Class,
		fmt.Sprint("there are more than ", sim.MaxClasses), "merge those of equal weight")
	s, _ := d.system()
	phases := 0
	for _, class := range s.Classes {
		prefix := "class." + class.Name
		before := len(*f)
		f.when(class.FlowSize == 0 && d.isWeighted(), prefix+".flow_size",
			"it is missing", "weighted sharing depends on sizes, so give it")
		checkShape(f, prefix+".sizes", class.Sizes)
		if len(*f) == before {
			phases += sizes.PhasesOf(class.Sizes)
		}
	}
	f.when(phases > dps.MaxPhases, keys.Class,
		fmt.Sprintf("the classes' sizes have %d phases in all, and the limit is %d", phases, dps.MaxPhases),
		"use fewer phases or classes")
	scales := d.Demand.amount > 0 || d.Subscribers > 0 || slices.Contains([]Unknown{ForTraffic, ForUsers, ForSubscribers}, d.Unknown())
	f.when(d.vacant && d.traffic() == 0 && d.Unknown() == ForTraffic, keys.Subscribers,
		"with none, there is no traffic to scale", `give some, or solve = "subscribers"`)
	f.when(d.classTraffic() == 0 && d.classSubscribers() == 0 && scales, keys.Class,
		"no class has traffic, so there is no mix to scale", "give the classes traffic or subscribers")
}
