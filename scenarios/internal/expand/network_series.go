package expand

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/series"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/scenarios/internal/keyset"
	"github.com/dimension/dimension/scenarios/internal/nettables"
)

// window is the last stretch of the traffic that counts, or 0 for all of it. A fit takes the usual one for today.
func (r *networkReader) window() time.Duration {
	window := cmp.Or(r.Draft.Measured.Window, r.Draft.Routing.Window)
	if window == 0 && slices.ContainsFunc(r.allRows(), r.fits) {
		return series.UsualWindow
	}
	return window
}

func (r *networkReader) fits(row *Row) bool { return r.draftOf(row).FitGrowth }

func (r *networkReader) draftOf(row *Row) *keyset.Draft {
	return r.Plain.With(row.Given, r.Overrides).Draft(r.Section)
}

// firstInWindow is the index of the first moment that counts.
func (r *networkReader) firstInWindow(moments []table.Moment) int {
	window := r.window()
	if window == 0 {
		return 0
	}
	start := moments[len(moments)-1].Nanos - int64(window)
	return slices.IndexFunc(moments, func(m table.Moment) bool { return m.Nanos > start })
}

// summarise treats the network's total traffic at each moment as a plain link's samples are, and keeps its trend.
func (r *networkReader) summarise(moments []table.Moment, totals []float64, statistic series.Statistic) (*series.Summary, error) {
	samples := &series.Samples{Rates: totals}
	for _, m := range moments {
		samples.Nanos, samples.Hours = append(samples.Nanos, m.Nanos), append(samples.Hours, m.Hour)
	}
	maker := series.Maker{Statistic: statistic, Window: r.window(), WindowKey: keys.Window}
	summary, err := maker.Summarise(series.Limits{}, samples)
	if err == nil {
		r.trend = new(series.FitTrend(summary.Weeks))
	}
	return summary, err
}

// takeTimedDemands keeps the demands in the window, and gives every link the doubts about their total.
func (r *networkReader) takeTimedDemands(f *table.File, demands *nettables.Demands) error {
	statistic, totals := cmp.Or(r.Draft.Routing.Statistic, series.P95), make([]float64, len(demands.Moments))
	for _, d := range demands.List {
		totals[d.Sample] += d.Traffic
	}
	summary, err := r.summarise(demands.Moments, totals, statistic)
	if err != nil {
		return table.Located(f.Name, err)
	}
	for _, row := range r.allRows() {
		row.remark(summary.Remarks...)
	}
	first, kept := r.firstInWindow(demands.Moments), 0
	for i, d := range demands.List {
		if d.Sample -= first; d.Sample >= 0 {
			demands.List[kept], demands.Lines[kept] = d, demands.Lines[i]
			kept++
		}
	}
	if first > 0 {
		r.Traffic.Demands = slices.Clone(demands.List[:kept])
		r.reader.Note(f.Name, phrase.Counted(len(demands.List)-kept, "row")+" before the window count only for growth")
	}
	r.takeSeries(f.Name, demands.Moments[first:], statistic)
	return nil
}

// takeSeries makes the traffic a series with these times.
func (r *networkReader) takeSeries(file string, moments []table.Moment, statistic series.Statistic) {
	hours := make([]uint8, len(moments))
	for i, moment := range moments {
		hours[i] = moment.Hour
	}
	r.Traffic.Samples = len(moments)
	r.Traffic.Statistic = func(samples []float64) float64 {
		value, _ := statistic.Of(samples, hours)
		return value
	}
	first, last := time.Unix(0, moments[0].Nanos).UTC(), time.Unix(0, moments[len(moments)-1].Nanos).UTC()
	for _, row := range r.allRows() {
		row.Measured.LastSample = last
	}
	const stamp = "2006-01-02 15:04"
	r.reader.Note(file, fmt.Sprintf("each of %d times from %s to %s is routed, and a link's traffic is their %s",
		len(moments), first.Format(stamp), last.Format(stamp), statistic.Name))
}

// forecast gives the links that ask for a fit that of the total traffic. A link's own history would say nothing of what
// a failure brings.
func (r *networkReader) forecast() error {
	for _, row := range r.allRows() {
		d := r.draftOf(row)
		switch {
		case !d.FitGrowth:
		case r.trend == nil:
			return errors.New(`a fit needs traffic with times; give the demands a column "time", or give a rate, as in "25%"`)
		case r.Swept.Has(keys.Growth) || slices.ContainsFunc(r.Overrides, isSweepOfGrowth):
			row.Notes = append(slices.Clip(row.Notes), "the sweep of growth takes the place of the fit")
		default:
			row.takeForecast(series.Forecasts([]series.Trend{*r.trend}, []float64{d.Prior()})[0])
		}
	}
	return nil
}

func (r *Row) takeForecast(f series.Forecast) {
	least, most := keyset.Link.NumericKey(keys.Growth).Range()
	r.Measured.Growth = min(max(f.Growth, least), most)
	r.Measured.Forecast = &planner.Forecast{Weeks: f.Weeks, Fitted: f.Fitted, Weight: f.Weight, Spread: f.Spread}
	r.remark(f.Remarks...)
	if r.Measured.Growth != f.Growth {
		r.Notes = append(r.Notes, "the fitted growth is outside what can be planned for, and is held at "+
			units.Format(r.Measured.Growth, units.Share)+" a year")
	}
}
