package planner

import (
	"math"
	"testing"
	"time"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/check"
)

func TestAProspectIsTheResultForThatDaysTraffic(t *testing.T) {
	random, today := check.Seeded(1), time.Date(2027, 1, 1, 0, 0, 0, 0, time.UTC)
	seen := map[Status]int{}
	for range 400 {
		d := Description{
			Capacity: 1e9, Demand: Traffic(random.Between(1e8, 1.2e9)), AsOf: today,
			Growth: random.Between(0.7, 1.8) - 1, Horizon: 3, Brief: true,
			Targets: guarantees.Targets{guarantees.FlowThroughput: random.Between(1e7, 4e8)},
		}
		if random.OneIn(3) {
			d.Capacity, d.InPlace, d.SparePorts = 0, Bundle{5e8, 3}, random.IntN(2)
		}
		switch random.IntN(4) {
		case 0:
			d.MaxFlows, d.Targets[guarantees.Blocking] = 20, 0.01
		case 1:
			d.Duty = &RoutedTraffic{Failure: Failure{"other", "link"}, Traffic: d.traffic() * random.Between(1, 2)}
			d.Duty.Targets[guarantees.Load] = 0.9
		}
		r := check.Must(Solve(t.Context(), d))
		course, days := r.Projection(), random.IntN(1500)
		got := course.On(today.AddDate(0, 0, days))

		d.scaleDemand(math.Pow(1+d.Growth, float64(days)/daysInYear))
		want := check.Must(Solve(t.Context(), d))
		if !got.Judged || got.Status != want.Today {
			t.Fatalf("after %d days, %+v is %v; got %+v", days, d, want.Today, got)
		}
		load, _ := want.Current.Get(guarantees.Load)
		check.Close(t, "load", got.Load.Value, load, 1e-9)
		seen[got.Status]++
	}
	if seen[OK] < 20 || seen[Short] < 20 || seen[Overloaded] < 20 {
		t.Errorf("the cases cover too little: %v", seen)
	}
}
