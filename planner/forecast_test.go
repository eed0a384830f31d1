package planner

import (
	"math"
	"testing"
	"time"

	"github.com/dimension/dimension/internal/check"
)

func TestRunsOutWhereTheRangeFirstCrossesTheLimit(t *testing.T) {
	random := check.Seeded(1)
	for range 200 {
		d := Description{
			AsOf: newYear, Capacity: 10, Targets: load(0.7), Demand: Traffic(random.Between(2, 6.9)), Horizon: 2,
			Growth: random.Float64() - 0.2, Forecast: &Forecast{Spread: random.Between(0.25, 0.8)},
		}
		const days = 50 * 365
		lastGoodDay := func(spread float64) time.Time {
			for n := range days {
				years := float64(n+1) / 365.25
				if d.traffic()*math.Pow(1+d.Growth, years)*math.Exp(spread*math.Sqrt(years)) > 7 {
					return newYear.AddDate(0, 0, n)
				}
			}
			return time.Time{}
		}
		r := check.Must(Solve(t.Context(), d))
		out := r.RunsOut()
		for spread, got := range map[float64]time.Time{d.Forecast.Spread: out.Earliest, 0: out.Date, -d.Forecast.Spread: out.Latest} {
			if want := lastGoodDay(spread); !got.Equal(want) && !(want.IsZero() && got.After(newYear.AddDate(0, 0, days-1))) {
				t.Errorf("at growth %v and spread %v it runs out on %v, not %v", d.Growth, spread, got, want)
			}
		}
		check.Close(t, "middle of the range", math.Sqrt(r.Forecast.Low.Value*r.Forecast.High.Value), r.Plan.System.Traffic, 1e-12)
	}
}

func TestWhatIsShortTodayHasRunOutToday(t *testing.T) {
	for _, growth := range []float64{-0.2, 0.15} {
		d := Description{AsOf: newYear, Capacity: 10, Targets: load(0.7), Demand: Traffic(8), Growth: growth, Forecast: &Forecast{Spread: 0.5}}
		r := check.Must(Solve(t.Context(), d))
		if out := r.RunsOut(); out != (RunsOut{newYear, newYear, newYear}) {
			t.Errorf("at growth %v it runs out %+v", growth, out)
		}
	}
}

func TestNoDateIsPastTheCalendar(t *testing.T) {
	r := check.Must(Solve(t.Context(), Description{AsOf: newYear, Capacity: 10, Demand: Traffic(1), Growth: 1e-9}))
	if out := r.RunsOut(); !r.YearsLeft.Known || !out.Date.IsZero() {
		t.Errorf("after %v years it runs out %+v", r.YearsLeft, out)
	}
}
