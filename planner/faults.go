package planner

import (
	"fmt"
	"slices"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/keys"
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
	check := func(declared []Key) {
		for i := range declared {
			k := &declared[i]
			if value, given := k.get(d); given && !k.takes(d.Kind) {
				f.when(true, k.Name, "a "+d.Kind.String()+" has no such key", "remove it")
			} else if given && value != 0 {
				f.failed(k.Check(value), k.Name, "correct it")
			}
		}
	}
	check(numericKeys)
	for _, class := range d.Classes {
		check(ClassKeys(class.Name))
	}
	if d.Duty != nil {
		check(failureKeys)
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
	d.checkPath(&f)
	if d.Kind == Cell {
		d.checkRadio(&f)
	} else {
		d.checkLink(&f)
	}
	return f
}

// These are spelt once, as the checks run at every point of a sweep.
var blockingKey, loadKey = targetKey(guarantees.Blocking), targetKey(guarantees.Load)

func (d *Description) checkQuestion(f *faults) {
	unknown, limited := d.Unknown(), d.isLimited()
	if d.Solve != "" && !slices.Contains(kindSpecs[d.Kind].unknowns, d.Solve) {
		f.when(true, keys.Solve,
			fmt.Sprintf("a %v cannot be solved for %s", d.Kind, d.Solve), fmt.Sprint("choose from ", d.Kind.Unknowns()))
		return
	}
	if d.Solve != "" && unknown == "" {
		f.when(true, keys.Solve,
			"there is no target to solve for", `add one, such as target.flow_throughput = "10 Mbit/s"`)
		return
	}
	f.when(!d.hasDemand() && unknown != ForTraffic && !d.HasSubscribers(), keys.Traffic,
		"it is missing", `give it, or a target and solve = "traffic"`)
	if !d.hasDisk() {
		f.when(!d.hasCapacity() && !unknown.findsCapacity() && d.Kind == Link, keys.Capacity,
			"it is missing", "give it, or a target and no other solve to find the least")
	}
	sized := d.isSized()
	timed := d.Targets.Set().Any(guarantees.Metric.NeedsSize)
	f.when(!sized && timed, keys.FlowSize, "a target on transfer time needs it", `add it, such as flow_size = "2 MB"`)
	f.when(!sized && d.Demand.form == asArrivalRate, keys.ArrivalRate,
		"it needs flow_size to give the traffic", `add it, such as flow_size = "2 MB"`)
	f.when(d.Targets[guarantees.Blocking] > 0 && !limited, blockingKey,
		"without an admission limit nothing is refused", "give max_flows, or solve for it")
	f.when(d.Targets[guarantees.Load] >= 1 && !limited && d.Users == 0, loadKey,
		"without an admission limit, load must stay below 100%", "lower it")
	if unknown == ForCapacityAndLimit {
		f.when(d.Targets[guarantees.Blocking] == 0 || d.targeted() == guarantees.SetOf(guarantees.Blocking), keys.Solve,
			"choosing capacity and max_flows together needs target.blocking and a target on rate or time",
			"add the missing one")
	}
	f.when(d.Simulation.Flows > 0 && d.Simulation.Precision > 0, keys.SimulatePrecision,
		"it contradicts simulate.flows", "keep one of the two")
}
