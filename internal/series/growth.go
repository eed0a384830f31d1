package series

import (
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/dimension/dimension/internal/note"
	"github.com/dimension/dimension/internal/units"
)

// A Week is the statistic of seven days of a series.
type Week struct {
	Ago   int // 0 for the days up to the last sample
	End   time.Time
	Level float64
}

// A Trend is what one series alone says of its growth. Rates are logarithmic and yearly.
type Trend struct {
	Weeks int
	slope float64
	noise float64 // the mean departure from the slope over four weeks
	shift shift
}

// A Forecast is a trend, pulled towards a prior rate by as much as the series is short and noisy.
type Forecast struct {
	Weeks          int
	Growth, Fitted float64 // yearly rates: the one to plan with, and the trend's own
	Weight         float64 // of the trend in Growth
	Spread         float64 // traffic in t years is within a factor of exp(Spread·√t) four times in five; 0 with no fit
	Remarks        []note.Note
	Notes          []string // their words
}

// The constants of the forecast were chosen on 49 public series of links, exchanges and cells.
const (
	LeastWeeks = 13 // that a fit needs

	weeksInYear = 52
	noiseLag    = 4 // weeks

	priorVariance  = 0.04 // of true growth rates about the prior
	noiseToError   = 20   // the slope's variance is this times noise² over the years of history
	steadiestRange = 0.25 // the spread of a series with no noise, whose growth may yet change
	noiseToRange   = 3

	leastPeers = 3 // series of one source, from which their median tells of the prior
)

// FitTrend fits weeks that are in order of time. Those without traffic have no logarithm, and are left out.
//
// The slope is the median of those between all pairs of weeks (Sen, "Estimates of the regression coefficient based on
// Kendall's tau"), so holidays and outages hardly move it. Traffic wanders like a random walk, and residuals about the
// line would understate that; the noise is taken from changes instead.
func FitTrend(weeks []Week) Trend {
	weeks = slices.DeleteFunc(slices.Clone(weeks), func(w Week) bool { return !(w.Level > 0) })
	t := Trend{Weeks: len(weeks)}
	if !t.fitted() {
		return t
	}
	logs := make([]float64, len(weeks))
	for i, w := range weeks {
		logs[i] = math.Log(w.Level)
	}
	slopes := make([]float64, 0, len(weeks)*(len(weeks)-1)/2)
	for i := range weeks {
		for j := range i {
			slopes = append(slopes, (logs[i]-logs[j])/float64(weeks[j].Ago-weeks[i].Ago))
		}
	}
	weekly := middle(slopes)
	t.slope, t.noise = weekly*weeksInYear, noiseOf(weeks, logs, weekly)
	t.shift = findShift(weeks, logs)
	return t
}

func (t *Trend) fitted() bool { return t.Weeks >= LeastWeeks }

// noiseOf is the mean size of a four-week change, less the trend's. Should gaps leave no such pair of weeks, it takes
// neighbours, and scales their changes as a random walk's.
func noiseOf(weeks []Week, logs []float64, weekly float64) float64 {
	var exact, scaled []float64
	for i := range weeks {
		for j := max(i-noiseLag, 0); j < i; j++ {
			lag := float64(weeks[j].Ago - weeks[i].Ago)
			change := math.Abs(logs[i] - logs[j] - weekly*lag)
			if lag == noiseLag {
				exact = append(exact, change)
			} else if j == i-1 {
				scaled = append(scaled, change*math.Sqrt(noiseLag/lag))
			}
		}
	}
	if len(exact) == 0 {
		return stat.Mean(scaled, nil)
	}
	return stat.Mean(exact, nil)
}

// Forecasts turns the trends of one table or export into forecasts, each with its own prior yearly rate. Elements of one
// network tend to grow alike, so where several have a fit, each prior first moves towards their median.
func Forecasts(trends []Trend, priors []float64) []Forecast {
	var peers []float64
	for _, t := range trends {
		if t.fitted() {
			peers = append(peers, t.slope)
		}
	}
	pooled, common := len(peers) >= leastPeers, 0.0
	if pooled {
		common = middle(peers)
	}
	forecasts := make([]Forecast, len(trends))
	for i, t := range trends {
		if !t.fitted() {
			forecasts[i] = t.priorAlone(priors[i])
			continue
		}
		prior := math.Log1p(priors[i])
		if years := t.years(); pooled {
			prior += (common - prior) * years / (years + 1)
		}
		forecasts[i] = t.forecast(prior)
	}
	return forecasts
}

func (t *Trend) years() float64 { return float64(t.Weeks) / weeksInYear }

func (t *Trend) priorAlone(prior float64) Forecast {
	const words = "growth is growth_prior, %s a year, and has no range: a fit needs %d full weeks of traffic, and there are %d"
	f := Forecast{Weeks: t.Weeks, Growth: prior}
	f.remark(note.Inputf(words, units.Format(prior, units.Share), LeastWeeks, t.Weeks))
	return f
}

func (f *Forecast) remark(n note.Note) {
	f.Remarks, f.Notes = append(f.Remarks, n), append(f.Notes, n.String())
}

// The growth that a forecast may have, which is what can be typed.
const leastGrowth, mostGrowth = -0.9, 10

// forecast weighs the slope and a logarithmic prior by the inverses of their variances.
func (t *Trend) forecast(prior float64) Forecast {
	weight := priorVariance / (priorVariance + noiseToError*t.noise*t.noise/t.years())
	growth := math.Expm1(prior + weight*(t.slope-prior))
	f := Forecast{
		Weeks: t.Weeks, Growth: min(max(growth, leastGrowth), mostGrowth), Fitted: math.Expm1(t.slope),
		Weight: weight, Spread: math.Hypot(steadiestRange, noiseToRange*t.noise),
	}
	yearly := func(rate float64) string { return units.FormatDigits(rate, units.Share, 2) + " a year" }
	if f.Growth != growth {
		f.remark(note.Inputf("the fit gives growth of %s, which is held to %s", yearly(growth), yearly(f.Growth)))
	}
	if t.shift.found() {
		f.remark(t.shift.note())
	}
	if f.Growth < 0 {
		f.remark(note.Inputf("traffic is falling by %s, so the plan is for less than today's; "+
			"orders still cover today, and the high end of the range may rise", yearly(-f.Growth)))
	}
	return f
}
