package planner

import (
	"errors"
	"fmt"
	"slices"

	"github.com/dimension/dimension/cellmodel"
	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/queue"
	"github.com/dimension/dimension/queue/dps"
	"github.com/dimension/dimension/queue/sim"
	"github.com/dimension/dimension/queue/sizes"
)

// A Fault is something missing from a description, or contradicted by it.
type Fault struct {
	Key, Cause, Fix string
}

func (f Fault) Error() string { return f.Key + ": " + f.Cause + "; " + f.Fix }

type faults []Fault

func (f *faults) when(found bool, key, cause, fix string) {
	if found {
		*f = append(*f, Fault{key, cause, fix})
	}
}

func (f *faults) failed(err error, key, fix string) {
	if err != nil {
		*f = append(*f, Fault{key, err.Error(), fix})
	}
}

// Faults lists all that keeps the description from being solved.
func (d *Description) Faults() []Fault {
	var f faults
	if d.Kind != Link && d.Kind != Cell {
		return faults{{"kind", "it is neither link nor cell", "use one of the two"}}
	}
	check := func(keys []Key) {
		for i := range keys {
			k := &keys[i]
			if value, given := k.get(d); given && k.only != nil && k.only[0] != d.Kind {
				f.when(true, k.Name, "a "+d.Kind.String()+" has no such key", "remove it")
			} else if given && value != 0 {
				f.failed(k.Check(value), k.Name, "correct it")
			}
		}
	}
	check(keys)
	for _, class := range d.Classes {
		check(ClassKeys(class.Name))
	}
	if len(f) > 0 {
		return f
	}
	return d.clashes()
}

// clashes lists the faults of a description whose values are each in range.
func (d *Description) clashes() faults {
	var f faults
	d.checkQuestion(&f)
	if d.Kind == Cell {
		d.checkRadio(&f)
	} else {
		d.checkLink(&f)
	}
	return f
}

func (d *Description) checkQuestion(f *faults) {
	unknown, limited := d.Unknown(), isLimited(d)
	if d.Solve != "" && !slices.Contains(unknowns[d.Kind], d.Solve) {
		f.when(true, "solve", fmt.Sprintf("a %v cannot be solved for %s", d.Kind, d.Solve), fmt.Sprint("choose from ", unknowns[d.Kind]))
		return
	}
	if d.Solve != "" && unknown == "" {
		f.when(true, "solve", "there is no target to solve for", `add one, such as target.flow_throughput = "10 Mbit/s"`)
		return
	}
	f.when(!d.hasDemand() && unknown != ForTraffic, "traffic", "it is missing", `give it, or a target and solve = "traffic"`)
	if !d.hasDisk() {
		f.when(!d.hasCapacity() && unknown.Key() != "capacity" && d.Kind == Link, "capacity", "it is missing", "give it, or a target and no other solve to find the least")
	}
	sized := isSized(d)
	timed := d.Targets[guarantees.MeanTransferTime] > 0 || d.Targets[guarantees.TailTransferTime] > 0
	f.when(!sized && timed, "flow_size", "a target on transfer time needs it", `add it, such as flow_size = "2 MB"`)
	f.when(!sized && d.Demand.form == asArrivalRate, "arrival_rate", "it needs flow_size to give the traffic", `add it, such as flow_size = "2 MB"`)
	f.when(d.Targets[guarantees.Blocking] > 0 && !limited, "target.blocking", "without an admission limit nothing is refused", "give max_flows, or solve for it")
	f.when(d.Targets[guarantees.Load] >= 1 && !limited && d.Users == 0, "target.load", "without an admission limit, load must stay below 100%", "lower it")
	f.when(unknown == ForCapacityAndLimit && (d.Targets[guarantees.Blocking] == 0 || d.targeted() == guarantees.SetOf(guarantees.Blocking)),
		"solve", "choosing capacity and max_flows together needs target.blocking and a target on rate or time", "add the missing one")
	f.when(d.Simulation.Flows > 0 && d.Simulation.Precision > 0, "simulate.precision", "it contradicts simulate.flows", "keep one of the two")
}

func (d *Description) checkLink(f *faults) {
	unknown := d.Unknown()
	checkShape(f, "sizes", d.Sizes)
	checkShape(f, "arrivals", d.Arrivals)
	f.when(d.Users > 0 && d.PeakRate == 0, "users", "a finite population needs peak_rate", "add the rate of one user's line")
	f.when(d.Users > 0 && !sizes.IsExponential(d.Arrivals), "arrivals", "finite users make their own arrivals", "remove arrivals or users")
	f.when(unknown == ForUsers && d.Users == 0, "users", "solving for users needs today's number, to give the traffic of each", "add it; users = 1 with one user's traffic will do")
	f.when(unknown == ForWeights && len(d.Classes) < 2, "solve", "choosing weights needs two classes or more", "add [link.NAME.class.CLASS] tables")
	f.when(len(d.Ports) > 0 && unknown.Key() != "capacity", "ports", "an order follows from the least capacity", "add a target, and solve for capacity")
	f.when(d.SparePorts > 0 && len(d.Ports) == 0, "spare_ports", "there are no ports to order", `add ports = [{rate = "10G", cost = 1200}]`)
	for _, port := range d.Ports {
		f.when(!(port.Rate > 0 && port.Cost >= 0), "ports", "each needs a rate above 0 and a cost", "correct it")
	}
	if len(d.Trace) > 0 {
		d.checkTrace(f)
	}
	if len(d.Classes) > 0 {
		d.checkClasses(f)
	}
	if len(*f) > 0 || d.PeakRate == 0 {
		return
	}
	if s, _ := d.system(); d.Users > 0 && s.Traffic >= float64(d.Users)*d.PeakRate {
		f.when(true, "users", fmt.Sprintf("%d users at %s each cannot offer %s", d.Users, units.Format(d.PeakRate, units.Rate), units.Format(s.Traffic, units.Rate)),
			"traffic must be below users × peak_rate")
	} else if s.Capacity = 2*s.Traffic + 1; errors.Is(s.Link.Check(), queue.ErrTooLarge) {
		f.when(true, "peak_rate", "more than a billion flows would run at once", "check the units of traffic and peak_rate")
	}
}

func checkShape(f *faults, key string, shape sizes.Distribution) {
	if shape != nil {
		f.failed(shape.Check(), key, "correct it")
	}
}

func (d *Description) checkTrace(f *faults) {
	const fix = "remove it, or the trace"
	f.failed(d.Trace.Check(), "trace", "correct the table")
	f.when(d.Demand.form != 0, "traffic", "a trace gives the traffic", fix)
	f.when(d.FlowSize > 0 || d.Sizes != nil, "flow_size", "a trace gives the sizes", fix)
	f.when(d.Arrivals != nil || d.Users > 0, "arrivals", "a trace gives the arrivals", fix)
	f.when(len(d.Classes) > 0, "class", "a trace has no classes", fix)
	f.when(d.Growth != 0, "growth", "a trace is replayed as recorded, and cannot grow", fix)
	f.when(d.Unknown() == ForTraffic, "solve", "a trace fixes the traffic", "solve for capacity or max_flows")
	f.when(d.Targets[guarantees.Load] > 0 && d.Trace.Traffic() == 0, "target.load", "flows that all arrive at once have no load", "remove the target")
}

func (d *Description) checkClasses(f *faults) {
	f.when(d.Demand.form == asArrivalRate, "arrival_rate", "each class has its own", "remove it")
	f.when(len(d.Classes) > sim.MaxClasses, "class", fmt.Sprint("there are more than ", sim.MaxClasses), "merge those of equal weight")
	s, _ := d.system()
	phases := 0
	for _, class := range s.Classes {
		prefix := "class." + class.Name
		before := len(*f)
		f.when(class.FlowSize == 0, prefix+".flow_size", "it is missing", "weighted sharing depends on sizes, so give it")
		if checkShape(f, prefix+".sizes", class.Sizes); len(*f) == before {
			phases += sizes.PhasesOf(class.Sizes)
		}
	}
	f.when(phases > dps.MaxPhases, "class", fmt.Sprintf("the classes' sizes have %d phases in all, and the limit is %d", phases, dps.MaxPhases), "use fewer phases or classes")
	f.when(d.classTraffic() == 0 && (d.Demand.amount > 0 || d.Unknown() == ForTraffic || d.Unknown() == ForUsers), "class", "no class has traffic, so there is no mix to scale", "give the classes traffic")
}

func (d *Description) checkRadio(f *faults) {
	r, unknown, before := &d.Radio, d.Unknown(), len(*f)
	f.when(len(d.Classes) > 0 || len(d.Trace) > 0 || len(d.Ports) > 0 || d.Sizes != nil || d.Arrivals != nil,
		"kind", "classes, traces, ports, sizes and arrivals are for links", "remove them")
	var models []string
	for _, model := range []struct {
		key   string
		given bool
	}{{"peak_rate", d.hasPowerLaw()}, {"rate_curve", len(r.Curve) > 0}, {"cqi_table", r.CQITable != ""}, {"capacity", d.Capacity > 0}} {
		if model.given {
			models = append(models, model.key)
		}
	}
	const choices = "the power law (peak_rate, inner_radius, exponent), rate_curve, cqi_table or capacity"
	if len(models) > 1 {
		f.when(true, models[1], "it contradicts "+models[0], "describe the radio by one of "+choices)
		return
	}
	f.when(len(models) == 0 && unknown != ForCapacity, "capacity", "nothing describes the radio", "give "+choices)
	f.when(unknown == ForCapacity && len(models) == 1 && d.Capacity == 0, "solve", "the radio model gives this cell's capacity", "solve for carriers")
	f.when(unknown == ForPeakRate && !d.hasPowerLaw(), "solve", "only the power law has a peak rate", "give inner_radius and exponent, or solve for carriers")
	if d.hasPowerLaw() {
		f.when(d.PeakRate == 0 && unknown != ForPeakRate, "peak_rate", "it is missing", "give it, or solve for it")
		f.when(r.InnerRadius == 0, "inner_radius", "the power law needs it", `add it, such as inner_radius = "250 m"`)
		f.when(r.Exponent == 0, "exponent", "the power law needs it", "add it, such as exponent = 3")
	}
	if d.hasDisk() {
		f.when(r.Radius == 0 && unknown != ForRadius, "radius", "it is missing", `give it, or a target and solve = "radius"`)
	} else {
		const cause, fix = "it needs a disk", "describe the radio by the power law or rate_curve, or remove it"
		f.when(r.Radius > 0, "radius", cause, fix)
		f.when(r.Area > 0, "area", cause, fix)
		f.when(d.Demand.form == asDensity, "traffic_density", cause, fix)
		f.when(unknown == ForRadius, "solve", cause, fix)
	}
	if len(r.Curve) > 0 {
		f.failed(r.Curve.Check(), "rate_curve", "list the points outwards, with rates that do not rise")
		if reach := r.Curve.Reach(); r.Radius > reach {
			f.when(true, "radius", "it is beyond the last point of rate_curve, at "+units.Format(reach, units.Distance), "extend the curve, or shrink the radius")
		}
	}
	d.checkCQI(f, len(*f) == before)
}

func (d *Description) checkCQI(f *faults, soundSoFar bool) {
	r, before := &d.Radio, len(*f)
	list, lte := "cqi_shares", r.CQITable != "" && r.CQITable != cellmodel.HSDPACategory10
	if len(r.CQISamples) > 0 {
		list = "cqi_samples"
	}
	listed := len(r.CQIShares)+len(r.CQISamples) > 0
	f.when(listed && r.CQITable == "", list, "it needs cqi_table", `add it, such as cqi_table = "lte-64qam"`)
	f.when(!listed && r.CQITable != "", "cqi_table", "it needs cqi_shares or cqi_samples", "add shares of traffic from a coverage plan, or counts of reports from a counter")
	f.when(len(r.CQIShares) > 0 && len(r.CQISamples) > 0, list, "it contradicts cqi_shares", "keep one of the two")
	f.when(lte && r.Bandwidth == 0, "bandwidth", "an LTE table needs it", `add it, such as bandwidth = "18 MHz"`)
	f.when(!lte && (r.Bandwidth > 0 || r.Layers > 0 || r.Overhead > 0), "bandwidth", "bandwidth, layers and overhead apply only with an LTE cqi_table", "remove them")
	if soundSoFar && len(*f) == before && listed {
		_, err := d.coverage()
		f.failed(err, list, "give one entry for each CQI, starting at CQI 1")
	}
}
