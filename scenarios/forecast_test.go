package scenarios

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/planner"
)

// history has a sample for each day of some weeks that end at midnight. Each link is at 100 Mbit/s in the last week,
// and steps from week to week by its yearly growth.
func history(weeks int, growth map[string]float64) string {
	lines := []string{"time,link,x (Mbit/s)"}
	for ago := 7*weeks - 1; ago >= 0; ago-- {
		for name, rate := range growth {
			traffic := 100 * math.Pow(1+rate, -float64(ago/7)/52)
			lines = append(lines, fmt.Sprintf("%s,%s,%.10f", iso(midnight.AddDate(0, 0, -ago)), name, traffic))
		}
	}
	return strings.Join(lines, "\n")
}

const fittedLink = `[link.a]
capacity = "1G"
growth = "fit"
horizon = "2 years"
measured = {file = "x", statistic = "mean", interval = "1 h"}
`

func TestGrowthIsFittedToTheWholeHistory(t *testing.T) {
	e := only(t, fittedLink, disk{"x": history(60, map[string]float64{"a": 0.6})})
	d := e.Description
	check.Close(t, "growth", d.Growth, 0.6, 1e-9)
	weekly := math.Pow(1.6, -1.0/52)
	check.Close(t, "the mean of the last four weeks", trafficOf(e), 25e6*(1-math.Pow(weekly, 4))/(1-weekly), 1e-9)
	wantEqual(t, "weeks, history and samples", [3]int{d.Forecast.Weeks, len(e.Measured.History), e.Measured.Samples}, [3]int{60, 60, 28})
	wantEqual(t, "the last week", e.Measured.History[59], planner.Level{Time: midnight, Traffic: 100e6})
	wantEqual(t, "notes", len(e.Notes), 0)
}

func TestAShortHistoryTakesThePrior(t *testing.T) {
	data := disk{"x": history(12, map[string]float64{"a": 0.6})}
	wantEqual(t, "the usual prior", only(t, fittedLink, data).Description.Growth, 0.25)
	e := only(t, fittedLink+`growth_prior = "40%"`, data)
	wantEqual(t, "growth", e.Description.Growth, 0.4)
	wantSays(t, "notes", e.Notes, "growth_prior", "there are 12")
}

func TestARateTakesThePlaceOfAFit(t *testing.T) {
	data := disk{"x": history(60, map[string]float64{"a": 0.6})}
	e := only(t, fittedLink, data, "growth=10%")
	wantEqual(t, "with --set", [3]any{e.Description.Growth, e.Description.Forecast == nil, e.Measured.Samples}, [3]any{0.1, true, 420})
	wantSays(t, "notes", e.Notes, "measured.window")
	wantSays(t, "with a sweep", only(t, fittedLink+`sweep.growth = ["10%", "20%"]`, data).Notes, "takes the place of the fit")
}

func TestEachRowChoosesItsGrowth(t *testing.T) {
	study := check.Must(load(inventoryScenario+"measured = {file = 'x', by = 'link', interval = '1 h'}", disk{
		"t.csv": "name,growth,growth_prior,traffic\na,Fit,,\nb,5%,,\nnew,fit,70%,1M",
		"x":     history(60, map[string]float64{"a": 0.6, "b": 0.3}),
	}))
	for i, want := range []float64{0.6, 0.05, 0.7} {
		check.Close(t, study.Elements[i].Name, study.Elements[i].Description.Growth, want, 1e-9)
	}
}

func TestAFitNeedsSamples(t *testing.T) {
	const link = "[link.a]\ncapacity = '1G'\ntraffic = '1M'\n"
	for keys, says := range map[string]string{"growth = 'fit'": "measured.file", "growth_prior = '9%'": "only a fit", "measured.window = '1 h'": "no export"} {
		_, err := load(link+keys, nil)
		wantSays(t, keys, err, says)
	}
}

func TestTodayIsTakenFromTheInput(t *testing.T) {
	const links = "[link.typed]\ncapacity = '1G'\ntraffic = '1M'\n[link.measured]\ncapacity = '1G'\nmeasured = 'x'\n"
	for scenario, want := range map[string]string{
		links:                          "2026-03-15 2026-03-15",
		"as_of = 2026-04-01\n" + links: "2026-04-01 2026-04-01",
		links + `as_of = "2026-04-02"`: "2026-03-15 2026-04-02",
		links + "as_of = 2026-04-03T23:30:00-08:00": "2026-03-15 2026-04-03",
	} {
		elements := check.Must(load(scenario, disk{"x": plainExport})).Elements
		dateOf := func(i int) string { return elements[i].Description.AsOf.Format(time.DateOnly) }
		wantEqual(t, scenario, dateOf(0)+" "+dateOf(1), want)
	}
	wantSays(t, "long after", only(t, measuredLink(""), disk{"x": plainExport}, "as_of=2026-05-01").Notes, "far from as_of")
	wantEqual(t, "with no date", only(t, "[link.a]\ncapacity = '1G'\ntraffic = '1M'", nil).Description.AsOf, time.Time{})
}

func TestACellIsCalibratedOnItsCounts(t *testing.T) {
	const cell = "[cell.a.measured]\nfile = 'x'\nutilisation = 'used'\nutilisation_of = 'all'\ncalibrate = true\n"
	data := disk{"x": hourly("time,DL (Mbit/s),used,all,user (Mbit/s)", func(at time.Time, i int) string {
		load := 0.008 * float64(sample(i))
		return fmt.Sprintf("%s,%.6f,%.6f,50,%.6f", iso(at), 40*load, 50*load, 30*(1-0.93*load))
	})}
	d := only(t, cell+"throughput = 'user'", data).Description
	check.Close(t, "capacity", d.Capacity, 40e6, 1e-9)
	check.Close(t, "idle throughput", d.Calibration.IdleThroughput, 30e6, 1e-3)

	_, err := load(cell, data)
	wantSays(t, "without throughput", err, "it needs measured.throughput")
	_, err = load("[cell.a]\nmeasured = {file = 'x', traffic = 'DL', utilisation = 'used'}", data)
	wantSays(t, "counts alone", err, "measured.utilisation_of")
}
