package series

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"time"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
)

// A periodSource is the column that gives each row its own period.
type periodSource struct {
	header string // empty if there is none
	ofEnds bool   // it holds times, which may be the last instant inside the period
}

// readSpan returns the seconds that a row lasts. A bare period of no stated unit is negative.
func (r *reader) readSpan(row *table.Row, own table.Moment) (float64, error) {
	s := &r.span
	if s.times == nil {
		length, bare, err := row.At(s.column).Period()
		if bare {
			length *= cmp.Or(s.seconds, -1)
		}
		return length, err
	}
	other, err := s.times.Read(row)
	length := time.Duration(other.Nanos - own.Nanos)
	if s.isStart {
		length = -length
	}
	if s.isClock && length <= 0 && (length < 0 || r.layout.spec.End == "") { // past midnight
		length += day
	}
	if err == nil && length < 0 {
		err = errors.New("it ends before it starts")
	}
	return length.Seconds(), err
}

// readFlowLength returns nanoseconds.
func (r *reader) readFlowLength(row *table.Row, start table.Moment) (float64, error) {
	seconds, err := r.readSpan(row, start)
	if err == nil && seconds < 0 {
		header := r.layout.Headers[r.span.column]
		err = r.Errorf(0, "column %q has no unit; put it in the header, as in %q", header, header+" (ms)")
	}
	return math.Round(1e9 * seconds), err
}

// periodsOf returns the seconds that each row covers, or nil if no column says. The rows are in order of time.
func (set *Set) periodsOf(c *Cleaned, r *rows) ([]float64, error) {
	periods := set.extra(r, periodRole)
	if !slices.ContainsFunc(periods, func(p float64) bool { return !math.IsNaN(p) }) {
		return nil, nil
	}
	if slices.ContainsFunc(periods, func(p float64) bool { return p < 0 }) {
		unit := provenUnit(r.nanos, periods)
		if unit == 0 {
			header := set.format.periods.header
			return nil, &Question{Key: keys.MeasuredInterval, assume: assumeInterval, Err: fmt.Errorf(
				"%sthe periods in column %q have no unit, and fit the steps between rows in none; put it in the header, "+
					"as in %q, or set measured.interval", c.series.about(), header, header+" (s)")}
		}
		for i, p := range periods {
			periods[i] = max(p, -p*unit)
		}
	}
	if set.format.periods.ofEnds {
		closeUp(r.nanos, periods)
	}
	return periods, nil
}

// fitting counts the periods that reach back to the row before, and those that reach on to the next. A bare one is in
// a unit of so many seconds.
func fitting(nanos []int64, periods []float64, unit float64) (back, on int) {
	fits := func(period, gap float64) bool { return math.Abs(max(period, -period*unit)-gap) <= gap/10 && gap > 0 }
	for i := 1; i < len(nanos); i++ {
		gap := time.Duration(nanos[i] - nanos[i-1]).Seconds()
		if fits(periods[i], gap) {
			back++
		}
		if fits(periods[i-1], gap) {
			on++
		}
	}
	return back, on
}

// provenUnit returns the seconds in the unit in which most bare periods are the steps between their rows, or 0.
func provenUnit(nanos []int64, periods []float64) float64 {
	steps := len(slices.Compact(slices.Clone(nanos))) - 1
	for _, unit := range []float64{1, 60, 3600, 1e-2, 1e-3} {
		if back, on := fitting(nanos, periods, unit); 2*max(back, on) > steps {
			return unit
		}
	}
	return 0
}

// closeUp lengthens periods whose ends are written as their last instant, as in 20:00:00 to 20:04:59.
func closeUp(nanos []int64, periods []float64) {
	for _, tick := range []time.Duration{time.Millisecond, time.Second, time.Minute, day} {
		short, whole := 0, 0
		for i := 1; i < len(nanos); i++ {
			length := time.Duration(math.Round(1e3*periods[i-1])) * time.Millisecond
			// Days of one hour each also leave a day between them, less that hour.
			if time.Duration(nanos[i]-nanos[i-1])-length == tick && length%tick == 0 {
				short++
			}
			if nanos[i] > nanos[i-1] {
				whole++
			}
		}
		if 2*short > whole {
			for i := range periods {
				periods[i] += tick.Seconds()
			}
			return
		}
	}
}

// perOwnPeriod turns volumes into rates, each by the period of its row.
func (set *Set) perOwnPeriod(c *Cleaned, d *Samples, volumes, periods []float64) error {
	header, lacking := set.format.periods.header, 0
	for i, period := range periods {
		if !(period > 0) && !math.IsNaN(volumes[i]) {
			lacking++
			period = math.NaN()
		}
		volumes[i] /= period
	}
	if tooMany(lacking, len(volumes)) {
		return fmt.Errorf("%s%d of %d volumes have no period in column %q; fill it, or set measured.interval",
			c.series.about(), lacking, len(volumes), header)
	}
	set.tally.add(lacking, "sample", "dropped for want of a period")
	set.tally.fact(fmt.Sprintf("each volume covers the period that column %q gives it", header))
	usual, _ := percentile(periods, 50)
	d.covers = time.Duration(usual * 1e9)
	back, on := fitting(d.Nanos, periods, 1)
	if 2*max(back, on) < len(periods)-1 && (!onGrid(d.Nanos, d.Step) || 4*d.covers > 5*d.Step) && d.Step > 0 {
		set.doubt(c, "the periods in column %q do not follow one another, yet each row is taken for all the traffic of its "+
			"period; for flow records set measured.end", header)
	}
	// Uneven periods show which end of them the times mark.
	if set.format.stampsEnd || set.spec.Stamps == "" && back > on+2 {
		d.Hours = slices.Clone(d.Hours)
		for i, period := range periods {
			if period > 0 {
				d.Hours[i] = hourAt(d.Nanos[i]-int64(period*1e9), d.Nanos[i], d.Hours[i])
			}
		}
	}
	return nil
}

// ownPeriods is periodsOf for a column of volumes, unless the key overrules them.
func (set *Set) ownPeriods(c *Cleaned, ch *channel, r *rows) ([]float64, error) {
	periods, err := set.periodsOf(c, r)
	if set.spec.Interval == 0 {
		return periods, err
	}
	differs := func(p float64) bool { return math.Abs(p/set.spec.Interval.Seconds()-1) > 0.02 }
	if header := set.format.periods.header; slices.ContainsFunc(periods, differs) && !set.isMean(ch) {
		set.doubt(c, "each volume is taken to cover measured.interval, %s, though column %q gives other periods; "+
			"to use those, remove the key", spoken(set.spec.Interval), header)
	} else if header != "" {
		set.tally.fact(fmt.Sprintf("measured.interval takes the place of column %q", header))
	}
	return nil, nil
}

func assumeInterval(s *Spec) { s.Interval, s.intervalAssumed = time.Minute, true }

// checkNotMean refuses a mean or an extreme of volumes, each of which covered a time that the file does not state.
func (set *Set) checkNotMean(c *Cleaned, ch *channel) error {
	if set.spec.Interval > 0 || !set.isMean(ch) {
		return nil
	}
	return &Question{Key: keys.MeasuredInterval, assume: assumeInterval, Err: fmt.Errorf(
		"%scolumn %q is a mean or an extreme of volumes, and each of those may cover less than a step, as Azure's cover "+
			`"1 min"; set measured.interval to the time that one covers, or export the sum`, c.series.about(), ch.header)}
}

func (set *Set) isMean(ch *channel) bool {
	return ch.dimension == units.Size && ch.counter == 0 && set.spec.End == "" &&
		(set.format.means || table.Header(ch.header).SaysStatistic())
}

var statisticHeader = regexp.MustCompile(`(?i)^(stat|statistic|aggregation([ _]?type)?)$`)

// labelsMeans reports a column such as "Statistic" that calls the first rows means or extremes.
func (l *layout) labelsMeans() bool {
	saysMean := func(c table.Cell) bool { return table.Header(c.Text).SaysStatistic() }
	for i, header := range l.Headers {
		if statisticHeader.MatchString(string(header)) && !l.PicksBy(i) && l.Mostly(i, saysMean) {
			return true
		}
	}
	return false
}

// checkNotSum refuses or notes a sum that a key calls a rate.
func (set *Set) checkNotSum(c *Cleaned, ch *channel) error {
	switch {
	case ch.dimension != units.Rate || !ch.unitByKey || set.spec.unitAssumed || !table.Header(ch.header).SaysSum():
	case set.format.sums:
		return &Question{Key: keys.MeasuredUnit, Choices: []string{"B"}, Err: fmt.Errorf(
			`%scolumn %q adds up each period's observations, and so is no rate; for a sum of bytes set measured.unit = "B", `+
				"and of a rate export the Average", c.series.about(), ch.header)}
	default:
		set.doubt(c, "column %q seems to hold sums or volumes, yet is read as a rate; check measured.unit", ch.header)
	}
	return nil
}
