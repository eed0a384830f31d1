package planner

import (
	"math"
	"time"
)

// An EarlierRun is what another run found, to set a study's results beside.
type EarlierRun struct {
	Name        string // of its file
	Results     []EarlierResult
	Alternative string // that its results are of; empty if it had no changes
	Swept       int    // the results of sweeps, which are left out
}

// An EarlierResult is what that run said of one element. What it did not say is zero.
type EarlierResult struct {
	Name, Scenario, Network string
	Kind                    Kind
	Status                  Status
	Judged                  bool // it had a capacity, or an error

	AsOf, RunsOut time.Time
	Levels        []Level // its traffic then, and on the date of each later change
	Growth        Optional
	Spread        float64 // as in Forecast

	Scheduled bool   // that release and that scenario gave schedules
	Steps     []Step // with their ports, dates and cost
}

// Forecast is the traffic that was expected on a day, and the 80% range of that if growth was fitted.
func (e *EarlierResult) Forecast(day time.Time) (likely, low, high Optional) {
	if e.AsOf.IsZero() || len(e.Levels) == 0 || !e.Growth.Known || !day.After(e.AsOf) {
		return likely, low, high
	}
	level := e.Levels[0]
	for _, later := range e.Levels[1:] {
		if !later.Time.After(day) {
			level = later
		}
	}
	likely = known(level.Traffic * math.Pow(1+e.Growth.Value, yearsBetween(level.Time, day)))
	if factor := math.Exp(e.Spread * math.Sqrt(yearsBetween(e.AsOf, day))); e.Spread > 0 {
		low, high = known(likely.Value/factor), known(likely.Value*factor)
	}
	return likely, low, high
}
