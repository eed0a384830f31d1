package planner

import (
	"math"
	"time"
)

// A Forecast says how a description's Growth was fitted to measurements, and how sure it is.
type Forecast struct {
	Weeks  int     // of history used
	Fitted float64 // the history's own slope, as a yearly rate
	Weight float64 // its share in Growth; the rest is the prior's

	// Spread gives the 80% range: traffic in t years is within a factor of exp(Spread·√t) of the likely. It is 0 if the
	// history was too short to fit.
	Spread float64
}

// An Outlook is a forecast with its range of the traffic at the horizon.
type Outlook struct {
	Forecast
	Low, High Optional
}

// A Level is the traffic that was measured over the week up to some time.
type Level struct {
	Time    time.Time
	Traffic float64
}

// RunsOut holds the day on which today's capacity runs out, and with a fitted forecast its 80% range. A zero time says
// that it never does.
type RunsOut struct{ Date, Earliest, Latest time.Time }

// typedSpread gives high growth where there is no fit. It is the least that a fit has, however steady the history.
const typedSpread = 0.25

func (d *Description) fittedSpread() float64 {
	if d.Forecast == nil {
		return 0
	}
	return d.Forecast.Spread
}

// findOutlook gives the growth in use and, if it was fitted, the range of the traffic at the horizon.
func findOutlook(j *job) error {
	d := j.d
	j.AsOf = d.AsOf
	if j.AsOf.IsZero() {
		j.AsOf = j.clock
	}
	j.Growth = Optional{d.Growth, (d.Growth != 0 || d.Forecast != nil) && !d.mixedGrowth()}
	if d.Forecast == nil {
		return nil
	}
	j.Forecast = &Outlook{Forecast: *d.Forecast}
	if d.Forecast.Spread > 0 {
		likely, factor := d.trafficAt(d.Horizon).Normal, math.Exp(d.Forecast.Spread*math.Sqrt(d.Horizon))
		j.Forecast.Low, j.Forecast.High = known(likely/factor), known(likely*factor)
	}
	return nil
}

// RunsOut dates YearsLeft. Capacity that falls short today has run out today, however the traffic moves later.
func (r *Result) RunsOut() (out RunsOut) {
	d := &r.Current.Description
	if !r.Headroom.Known && !r.YearsLeft.Known || !d.changes() && d.Forecast == nil {
		return out
	}
	spread := d.fittedSpread()
	switch {
	case r.Today != OK && spread > 0:
		return RunsOut{r.AsOf, r.AsOf, r.AsOf}
	case r.Today != OK:
		return RunsOut{Date: r.AsOf}
	case r.YearsLeft.Known:
		out.Date = r.dayAfter(r.YearsLeft.Value)
	}
	if spread > 0 {
		day := func(spread float64) time.Time {
			return r.dayAfter(max(d.runsOut(&r.installed, 0, math.Inf(1), spread).years, 0))
		}
		out.Earliest, out.Latest = day(spread), day(-spread)
	}
	return out
}

const (
	daysInYear = 365.25
	lastYear   = 9999 // of a date that can be written
)

// dayAfter is the date some years from the result's, rounded down, or zero if that is past any calendar.
func (r *Result) dayAfter(years float64) time.Time { return dayAfter(r.AsOf, years) }

func dayAfter(asOf time.Time, years float64) time.Time {
	if years > float64(lastYear-1-asOf.Year()) {
		return time.Time{}
	}
	const slack = 1e-6 // of a day: a whole number of days must not lose one to rounding
	return asOf.AddDate(0, 0, int(math.Floor(years*daysInYear+slack)))
}

// yearsBetween is the time from one day to another, or zero if that is earlier.
func yearsBetween(from, to time.Time) float64 {
	return max(float64(to.Unix()-from.Unix())/(24*3600*daysInYear), 0)
}

// dateOf is the calendar date of a time, as midnight UTC.
func dateOf(t time.Time) time.Time {
	year, month, day := t.Date()
	return time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
}
