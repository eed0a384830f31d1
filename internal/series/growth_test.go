package series

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dimension/dimension/internal/check"
)

func weeksOf(count int, level func(week int) float64) (weeks []Week) {
	start := time.Date(2026, 1, 7, 0, 0, 0, 0, time.UTC)
	for i := range count {
		weeks = append(weeks, Week{Ago: count - 1 - i, End: start.AddDate(0, 0, 7*i), Level: level(i)})
	}
	return weeks
}

func steady(growth float64) func(int) float64 {
	return func(week int) float64 { return 100 * math.Pow(1+growth, float64(week)/52) }
}

func forecastOf(weeks []Week, prior float64) Forecast {
	return Forecasts([]Trend{FitTrend(weeks)}, []float64{prior})[0]
}

func TestASteadySeriesIsItsOwnForecast(t *testing.T) {
	whole := weeksOf(60, steady(0.6))
	withGap := slices.Delete(slices.Clone(whole), 10, 30)
	everyThird := slices.DeleteFunc(slices.Clone(whole), func(w Week) bool { return w.Ago%3 != 0 })
	for _, weeks := range [][]Week{whole, withGap, everyThird} {
		f := forecastOf(weeks, 0.1)
		check.Close(t, "growth", f.Growth, 0.6, 1e-9)
		check.Close(t, "spread", f.Spread, 0.25, 1e-9)
		if f.Weeks != len(weeks) || len(f.Notes) > 0 {
			t.Errorf("got %+v", f)
		}
	}
}

// A square wave of period 8 changes by its full height over any four weeks, and has no slope if its ends are alike.
func TestNoiseHandsTheForecastToThePrior(t *testing.T) {
	const height = 0.2
	f := forecastOf(weeksOf(52, func(week int) float64 { return math.Exp(height * float64(week/4%2)) }), 0.5)
	weight := 0.04 / (0.04 + 20*height*height)
	check.Close(t, "weight", f.Weight, weight, 1e-9)
	check.Close(t, "growth", 1+f.Growth, math.Pow(1.5, 1-weight), 1e-9)
	check.Close(t, "spread", f.Spread, 0.65, 1e-9)
}

func TestPeersMoveThePrior(t *testing.T) {
	noisy := FitTrend(weeksOf(52, func(week int) float64 { return math.Exp(float64(week / 4 % 2)) }))
	peer := FitTrend(weeksOf(52, steady(3)))
	alone := Forecasts([]Trend{noisy, peer, {}}, []float64{0, 0, 0})[0]
	among := Forecasts([]Trend{noisy, peer, peer}, []float64{0, 0, 0})[0]
	check.Close(t, "growth with one peer", 1+alone.Growth, 1, 1e-9)
	check.Close(t, "growth with two", 1+among.Growth, math.Pow(2, 1-among.Weight), 1e-9)
}

func TestForecastNotes(t *testing.T) {
	jump := func(at int, factor float64) func(int) float64 {
		return func(week int) float64 {
			if week >= at {
				return factor * steady(0.2)(week)
			}
			return steady(0.2)(week)
		}
	}
	for want, weeks := range map[string][]Week{
		"there are 12":   weeksOf(12, steady(1)),
		"there are 0":    weeksOf(20, func(int) float64 { return 0 }),
		"falling by 30%": weeksOf(52, steady(-0.3)),
		"stepped up by 100% in the week to 2026-08-05": weeksOf(52, jump(30, 2)),
		"stepped down by 50%":                          weeksOf(52, jump(10, 0.5)),
		"mixes the two sides":                          weeksOf(52, jump(50, 2)),
		"held to":                                      weeksOf(20, steady(1000)),
	} {
		if notes := forecastOf(weeks, 0.3).Notes; !strings.Contains(strings.Join(notes, "\n"), want) {
			t.Errorf("%q lacks %q", notes, want)
		}
	}
	holiday := weeksOf(52, steady(0.2))
	holiday[30].Level, holiday[31].Level = 40, 50
	if f := forecastOf(holiday, 0.2); len(f.Notes) > 0 || math.Abs(f.Fitted-0.2) > 1e-9 {
		t.Errorf("a holiday gives %+v", f)
	}
}

// The series have a growth rate that differs from the prior and changes from year to year, wander as a random walk,
// and are measured with noise.
func TestRangesHoldAboutFourTimesInFive(t *testing.T) {
	random := check.Seeded(1)
	const trials = 2000
	held, flagged := 0, 0
	for range trials {
		growth := math.Log(1.25) + 0.2*random.NormFloat64()
		wander, noise := random.Between(0.005, 0.04), random.Between(0.01, 0.08)
		level := 0.0
		weeks := weeksOf(104, func(week int) float64 {
			if week == 52 {
				growth += 0.1 * random.NormFloat64()
			}
			level += growth/52 + wander*random.NormFloat64()
			return math.Exp(level + noise*random.NormFloat64())
		})
		month := func(end int) (sum float64) {
			for _, w := range weeks[end-4 : end] {
				sum += w.Level
			}
			return sum
		}
		f := forecastOf(weeks[:52], 0.25)
		if math.Abs(math.Log(month(104)/month(52)/(1+f.Growth))) <= f.Spread {
			held++
		}
		if strings.Contains(strings.Join(f.Notes, ""), "stepped") {
			flagged++
		}
	}
	t.Logf("%d of %d held, and %d were said to have a step", held, trials, flagged)
	if share := float64(held) / trials; share < 0.75 || share > 0.88 || flagged > trials/100 {
		t.Errorf("the range held %.1f%% of the time, and %d series were said to have a step", 100*share, flagged)
	}
}
