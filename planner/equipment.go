package planner

import (
	"cmp"
	"math"
	"strconv"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner/internal/schedule"
	"github.com/dimension/dimension/queue"
)

// A Port is a kind of interface that can be ordered.
type Port struct {
	Rate, Cost float64
	// The rent of each that is in service, those in place too. The second goes with the link's Length.
	MonthlyCost, MonthlyCostPerKm float64
}

// A Bundle is a number of equal ports that act as one link. A flow rides one of them.
type Bundle struct {
	Rate  float64
	Count int
}

// Capacity is that of all the ports.
func (b Bundle) Capacity() float64 { return b.Rate * float64(b.Count) }

func (b Bundle) String() string {
	return strconv.Itoa(b.Count) + " × " + units.Format(b.Rate, units.Rate)
}

// lacks is how many ports must be bought to turn the bundle into another.
func (b Bundle) lacks(wanted Bundle) int { return schedule.Bundle(b).Lacks(schedule.Bundle(wanted)) }

// Equipment is what an element has installed: a link's ports or its bare capacity, or a cell's carriers.
type Equipment struct {
	InPlace  Bundle
	Capacity float64
	Carriers int
}

func (e Equipment) String() string {
	switch {
	case e.Carriers > 0:
		return phrase.Counted(e.Carriers, "carrier")
	case e.InPlace.Count > 0:
		return e.InPlace.String()
	}
	return units.Format(e.Capacity, units.Rate)
}

// equipment is what carries the traffic: a bare capacity, the ports of a bundle that are up, or a cell's carriers.
type equipment struct {
	capacity float64 // of a link, or of one carrier; 0 if the radio model gives it, or it is the unknown
	portRate float64 // the most that one flow gets from it, if that is less than the capacity
	carriers float64
}

// up is what remains of the bundle with some ports down.
func (b Bundle) up(down int) equipment {
	b.Count = max(b.Count-down, 0)
	e := equipment{capacity: b.Capacity(), carriers: 1}
	if b.Count > 1 {
		e.portRate = b.Rate
	}
	return e
}

// ports counts those of a bundle.
func (e equipment) ports() int { return int(math.Round(e.capacity / e.portRate)) }

// lessOnePort is what remains of a bundle when one of its members fails.
func (e equipment) lessOnePort() equipment {
	return Bundle{e.portRate, e.ports()}.up(1)
}

// portsOf stands for however many ports of one rate it takes.
func portsOf(rate float64) equipment { return equipment{portRate: rate, carriers: 1} }

// installed is today's equipment, with all of it working.
func (d *Description) installed() equipment {
	if d.InPlace.Count > 0 {
		return d.InPlace.up(0)
	}
	return equipment{capacity: d.Capacity, carriers: d.carriers()}
}

// withSparesDown is today's equipment less its spares, on which the verdict rests.
func (d *Description) withSparesDown() equipment {
	if d.hasSpares() {
		return d.InPlace.up(d.SparePorts)
	}
	return d.installed()
}

func (d *Description) hasSpares() bool { return d.InPlace.Count > 0 && d.SparePorts > 0 }

// allSpare reports a bundle of which nothing is left with the spares down.
func (d *Description) allSpare() bool { return d.hasSpares() && d.SparePorts >= d.InPlace.Count }

// system is the queue on today's equipment.
func (d *Description) system() (guarantees.System, error) { return d.queueOn(d.installed()) }

// queueOn is the queue that the description's flows meet on some equipment. Today, the plan and every order come
// through here, so they cannot disagree on a capacity or a peak rate.
func (d *Description) queueOn(e equipment) (s guarantees.System, err error) {
	s = guarantees.System{
		Link: queue.Link{
			Capacity: e.capacity, Traffic: d.traffic(), FlowSize: d.flowSize(),
			MaxFlows: d.MaxFlows, PeakRate: d.PeakRate, Users: d.Users,
		},
		Percentile: d.Percentile, Sizes: d.Sizes, Arrivals: d.Arrivals, Trace: d.Trace, Streaming: d.Streaming,
		Path: d.path(), Calibration: d.Calibration,
		Simulation: d.Simulation, AllowRounding: d.allowRounding,
	}
	if d.Kind == Cell {
		s.PeakRate = 0
		s.Coverage, err = d.coverage()
		if s.Coverage != nil && err == nil {
			s.Capacity = s.Coverage.Capacity() * e.carriers
		}
		return s, err
	}
	switch {
	case e.portRate == 0:
	case d.Unpooled:
		s.Split = e.ports()
	case e.portRate < cmp.Or(s.PeakRate, math.Inf(1)):
		s.Traffic /= d.cycleStretch(s.Traffic, e.portRate)
		s.PeakRate = e.portRate
		fallthrough
	default:
		s.PortRate, s.SoldRate = e.portRate, d.PeakRate
	}
	if len(d.Classes) == 0 && len(d.Trace) == 0 {
		return s, nil
	}
	s.Classes = d.classesSharing(s.Traffic)
	return s.Totalled(), nil
}

// cycleStretch is how much longer a finite user's flow and pause together take on a slower port. Users pause as long as
// before, so slower flows mean fewer of them.
func (d *Description) cycleStretch(traffic, portRate float64) float64 {
	if d.Users == 0 {
		return 1
	}
	active := traffic / (float64(d.Users) * d.PeakRate)
	return 1 - active + active*d.PeakRate/portRate
}

// trafficBehind undoes cycleStretch: it is the description's traffic that gives the queue its own.
func (d *Description) trafficBehind(s *guarantees.System) float64 {
	if s.Users == 0 || s.PeakRate == d.PeakRate {
		return s.Traffic
	}
	return s.Traffic / (1 - s.Traffic*(1/s.PeakRate-1/d.PeakRate)/float64(s.Users))
}

// classesSharing fills in the classes' defaults, and scales their traffic to the total.
func (d *Description) classesSharing(total float64) (classes []guarantees.Class) {
	share, scale, own := d.mix(), d.subscriberScale(), d.classTraffic()
	classes = make([]guarantees.Class, 0, len(d.Classes))
	for _, class := range d.Classes {
		if total == own { // which keeps the figures as they were typed
			class.Traffic = d.ownTraffic(&class)
		} else {
			class.Traffic = total * share(&class)
		}
		class.Subscribers *= scale
		if class.Sizes == nil {
			class.Sizes = d.Sizes
		}
		class.FlowSize = cmp.Or(meanSize(class.FlowSize, class.Sizes), d.FlowSize)
		class.Weight = cmp.Or(class.Weight, 1)
		classes = append(classes, class)
	}
	return classes
}
