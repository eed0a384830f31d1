package series

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/dimension/dimension/internal/note"
	"github.com/dimension/dimension/internal/units"
)

// UsualWindow is the recent stretch that stands for today.
const UsualWindow = 28 * day

// A Summary is what a series comes to.
type Summary struct {
	Traffic       float64
	Used, Dropped int
	From, To      time.Time // zero if there are no times
	Profile       Profile
	Weeks         []Week      // of the whole series, oldest first; nil if it is shorter than four
	UnevenHistory bool        // the step changes, so the weeks' statistics are not alike
	Remarks       []note.Note // what puts a verdict on it in doubt
	Notes         []string    // their words
	Way           int         // the place of the fuller direction in Limits.EachWay

	*Samples // those of the busier direction, in the window

	window time.Duration
	last   int64 // the time of the last sample that has a value
}

// Last is the time of the last sample that has a value, or zero if there are no times.
func (s *Summary) Last() time.Time {
	if s.To.IsZero() {
		return time.Time{}
	}
	return timeOf(s.last)
}

func timeOf(nanos int64) time.Time { return time.Unix(0, nanos).UTC() }

// Summarise takes the statistic of each direction over the last stretch, or over all if the window is 0. The larger
// counts.
func (set *Set) Summarise(c *Cleaned, window time.Duration) (*Summary, error) {
	s, err := set.summarise(c, window)
	if err != nil {
		return nil, set.placed(err)
	}
	return s, nil
}

func (set *Set) summarise(c *Cleaned, window time.Duration) (*Summary, error) {
	if window > 0 && !set.format.timed {
		return nil, errors.New("measured.window and a fit of growth need times; " + set.timesFix())
	}
	inHours := set.spec.Statistic.whole != ""
	if inHours && !set.format.timed {
		return nil, errors.New("--hours needs times; " + set.timesFix())
	}
	s := &Summary{window: window, last: c.lastSample()}
	s.Samples, s.Traffic, s.Used = set.busier(c, s.last, window)
	if s.Used == 0 && inHours && s.last != noSample {
		return nil, fmt.Errorf("%sno sample counts for the %s; widen --hours, or export those hours", c.series.about(), set.spec.Statistic.Name)
	}
	if s.Used == 0 {
		return nil, errors.New(c.series.about() + "every sample is missing; check the export, and measured.traffic")
	}
	if s.Way = s.way; c.ways != nil { // the history of the other is on another scale
		fuller := *c
		fuller.Directions = c.Directions[slices.Index(c.ways, s.way):][:1]
		c = &fuller
	}
	for _, d := range c.Directions {
		if window > 0 {
			set.tally.add(d.indexAfter(s.last-int64(window)), "sample", "left out of today's traffic, being older than the window")
		}
	}
	s.Profile = profileOf(s.Rates, s.Hours)
	s.Dropped = len(s.Rates) + s.offset - s.Profile.total()
	set.tally.add(s.Profile.total()-s.Used, "sample", "left out, being outside --hours")
	if s.Utilisation != nil {
		if err := set.checkUtilisation(c, s); err != nil {
			return nil, err
		}
	}
	if set.format.timed {
		s.From, s.To = timeOf(s.Nanos[0]), timeOf(s.Nanos[len(s.Nanos)-1])
		s.Weeks = set.weeksOf(c, s.last)
		s.UnevenHistory = len(s.Weeks) > 0 && slices.ContainsFunc(c.Directions, (*Samples).changesStep)
	}
	set.doubtSteps(c, s)
	set.doubtCoverage(c, s)
	set.doubtLevel(c, s)
	set.doubtWindow(c, s)
	set.tally.count(s, set.spec.Statistic)
	s.Remarks, s.Notes = c.remarks, note.Words(c.remarks)
	return s, nil
}

const noSample = math.MinInt64 / 2

func (c *Cleaned) lastSample() int64 {
	last := int64(noSample)
	for _, d := range c.Directions {
		for i, rate := range slices.Backward(d.Rates) {
			if !math.IsNaN(rate) {
				last = max(last, d.Nanos[i])
				break
			}
		}
	}
	return last
}

func (set *Set) busier(c *Cleaned, last int64, window time.Duration) (busier *Samples, traffic float64, used int) {
	var fullest float64
	for _, d := range c.Directions {
		if window > 0 {
			d = d.after(last - int64(window))
		}
		value, count := set.spec.Statistic.Of(d.Rates, d.Hours)
		fullness := value
		if c.ways != nil {
			fullness /= c.limits.of(d).Capacity
		}
		if count > 0 && (busier == nil || fullness > fullest) {
			busier, traffic, used, fullest = d, value, count, fullness
		}
	}
	return busier, traffic, used
}

func (d *Samples) changesStep() bool { return otherStep(d.Nanos, d.Step) > 0 }

// indexAfter is that of the first sample later than a time.
func (d *Samples) indexAfter(nanos int64) int {
	i, _ := slices.BinarySearch(d.Nanos, nanos+1)
	return i
}

// after returns the samples later than a time.
func (d *Samples) after(nanos int64) *Samples {
	i := d.indexAfter(nanos)
	if i == 0 {
		return d
	}
	rest := &Samples{Nanos: d.Nanos[i:], Hours: d.Hours[i:], Rates: d.Rates[i:], channel: d.channel, way: d.way, covers: d.covers}
	rest.Step = cmp.Or(usualStep(rest.Nanos), d.Step)
	if d.Utilisation != nil {
		rest.Utilisation = d.Utilisation[i:]
	}
	if d.Throughput != nil {
		rest.Throughput = d.Throughput[i:]
	}
	return rest
}

// doubtWindow notes a long series whose statistic is no longer today's.
func (set *Set) doubtWindow(c *Cleaned, s *Summary) {
	if s.window > 0 || s.To.Sub(s.From) < UsualWindow+2*week {
		return
	}
	_, recent, used := set.busier(c, s.last, UsualWindow)
	// The highest of fewer samples is lower by chance alone, and erring high is safe, so that side gets more room.
	if used >= 4 && (recent > 1.05*s.Traffic || recent < s.Traffic/1.25) {
		side := "above"
		if recent < s.Traffic {
			side = "below"
		}
		c.remark(note.Inputf(
			`the last 28 days come to %s, %s the %s of all %s; for today's level, set %s = "28 days"`,
			units.Format(recent, units.Rate), side, units.Format(s.Traffic, units.Rate), roughly(s.To.Sub(s.From)), set.windowKey()))
		set.tally.suspect(c.series.Name,
			`the traffic of the whole export is not that of its last 28 days; set measured.window = "28 days"`)
	}
}

const mostWeeks = 104

// FewestWeeks is the least that make a history.
const FewestWeeks = 4

// weeksOf cuts a series into weeks back from its last sample, and takes the larger statistic of each. A week that lacks
// a quarter of its samples is left out.
func (set *Set) weeksOf(c *Cleaned, last int64) (weeks []Week) {
	levels := slices.Repeat([]float64{math.NaN()}, mostWeeks)
	for _, d := range c.Directions {
		if d.Step == 0 || time.Duration(last-d.Nanos[0]) < (FewestWeeks-1)*week {
			continue
		}
		var own [mostWeeks]float64
		var counts [mostWeeks]int
		for ago := range mostWeeks {
			end := last - int64(ago)*int64(week)
			from, to := d.indexAfter(end-int64(week)), d.indexAfter(end)
			own[ago], counts[ago] = set.spec.Statistic.Of(d.Rates[from:to], d.Hours[from:to])
		}
		// An export of working hours alone never fills a week, so the fullest sets the measure too.
		full := min(float64(week)/float64(d.Step), float64(slices.Max(counts[:])))
		for ago, count := range counts {
			if count > 0 && float64(count) >= 0.75*full && !(levels[ago] > own[ago]) {
				levels[ago] = own[ago]
			}
		}
	}
	for ago, level := range slices.Backward(levels) {
		if !math.IsNaN(level) {
			weeks = append(weeks, Week{Ago: ago, End: timeOf(last - int64(ago)*int64(week)), Level: level})
		}
	}
	return weeks
}
