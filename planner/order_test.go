package planner

import (
	"math"
	"testing"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/queue"
	"github.com/dimension/dimension/queue/sim"
)

func TestOrderIsTheCheapestThatMeetsTheTargets(t *testing.T) {
	random := check.Seeded(1)
	for range 100 {
		d := Description{Demand: Traffic(random.Between(1, 300)), Targets: throughput(random.Between(0.5, 50)), SparePorts: random.IntN(3)}
		cheapest := math.Inf(1)
		for _, rate := range []float64{1, 10, 100} {
			port := Port{Rate: rate, Cost: random.Between(1, 3) * math.Sqrt(rate)}
			d.Ports = append(d.Ports, port)
			for count := 1.0; count < 500; count++ {
				if count*rate > d.Demand.amount && check.Must(Solve(t.Context(), Description{Capacity: count * rate, PeakRate: rate, Demand: d.Demand, Brief: true})).meets(d.Targets) {
					cheapest = min(cheapest, (count+float64(d.SparePorts))*port.Cost)
					break
				} else if rate < d.Targets[guarantees.FlowThroughput] {
					break
				}
			}
		}
		check.Close(t, "cost", check.Must(Solve(t.Context(), d)).Order.Cost, cheapest, 1e-12)
	}
}

func (r Result) meets(targets guarantees.Targets) bool {
	return valueOf(&r.Current, "flow_throughput") >= targets[guarantees.FlowThroughput]
}

func TestOrderHasItsOwnAdmissionLimit(t *testing.T) {
	d := Description{Demand: Traffic(8), Targets: guarantees.Targets{guarantees.FlowThroughput: 0.9, guarantees.Blocking: 0.05}, Solve: ForCapacityAndLimit, Ports: []Port{{Rate: 1, Cost: 1}}}
	order := check.Must(Solve(t.Context(), d)).Order
	works := func(ports, limit int) bool {
		s := check.Must(queue.Link{Capacity: float64(ports), Traffic: 8, PeakRate: 1, MaxFlows: limit}.Solve())
		return s.FlowThroughput() >= 0.9 && s.Blocking() <= 0.05
	}
	for limit := 1; limit < 100; limit++ {
		if works(order.Count-1, limit) || !works(order.Count, order.MaxFlows) {
			t.Fatalf("%+v fails, or one port fewer works with a limit of %d", order, limit)
		}
	}
}

func TestAPortForEachUserIsEnough(t *testing.T) {
	d := Description{Demand: Traffic(150), Users: 10, PeakRate: 100, Targets: throughput(9.999), Ports: []Port{{Rate: 10, Cost: 1}}}
	if order := check.Must(Solve(t.Context(), d)).Order; order == nil || order.Count != 10 {
		t.Errorf("got %+v", order)
	}
}

func TestTracesWithALimit(t *testing.T) {
	random := check.Seeded(1)
	for range 40 {
		d := Description{Capacity: 1.5, Targets: guarantees.Targets{guarantees.MeanTransferTime: random.Between(1.5, 4)}, Solve: ForMaxFlows, Brief: true}
		for at := 0.0; len(d.Trace) < 60; at += random.ExpFloat64() {
			d.Trace = append(d.Trace, sim.Flow{Arrival: at, Size: random.Between(0.1, 8)})
		}
		works := func(link queue.Link) bool {
			run, _, _ := sim.Replay(t.Context(), link, d.Trace, 0.95)
			return run.MeanTransferTime.Value <= d.Targets[guarantees.MeanTransferTime]
		}
		largest := 60
		for largest > 0 && !works(queue.Link{Capacity: 1.5, MaxFlows: largest}) {
			largest--
		}
		if r := check.Must(Solve(t.Context(), d)); r.Plan.Exists() != (largest > 0) || r.Plan.System.MaxFlows != largest%60 {
			t.Errorf("the limit is %d (%s), and a scan gives %d", r.Plan.System.MaxFlows, r.Reason, largest)
		}
		d.Solve, d.MaxFlows, d.Ports = ForCapacity, 4, []Port{{Rate: 2, Cost: 1}}
		if o := check.Must(Solve(t.Context(), d)).Order; !works(queue.Link{Capacity: 2 * float64(o.Count), PeakRate: 2, MaxFlows: 4}) {
			t.Errorf("%+v misses the target", o)
		}
	}
}
