package series

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/note"
	"github.com/dimension/dimension/internal/units"
)

// Cleaned is a series as rates in order of time.
type Cleaned struct {
	Directions []*Samples // one, or in and then out

	remarks []note.Note // what puts a verdict on it in doubt
	series  *Series
	limits  Limits
	ways    []int // of each direction, in limits.EachWay
}

// Samples are one column of traffic, or one direction. NaN marks a value that is missing.
type Samples struct {
	Nanos []int64       // the stamps, since 1970; all 0 if there are no times
	Hours []uint8       // the clock hour in which each interval starts
	Step  time.Duration // the usual one; 0 if there is none
	Rates []float64     // in bit/s

	Utilisation, Throughput []float64 // of a cell, if they are read

	channel *channel
	way     int           // its place in Limits.EachWay
	covers  time.Duration // the usual period of its rows, if they state one
	offset  int           // the rows read, less those that could have been samples
}

// doubt notes something about the series beside its verdict, and in the source's warnings.
func (set *Set) doubt(c *Cleaned, format string, args ...any) {
	remark := note.Inputf(format, args...)
	c.remark(remark)
	set.tally.suspect(c.series.Name, remark.String())
}

func (c *Cleaned) remark(remarks ...note.Note) {
	for _, remark := range remarks {
		if !slices.ContainsFunc(c.remarks, remark.Equal) {
			c.remarks = append(c.remarks, remark)
		}
	}
}

// Clean turns a series into rates. It corrects what can be corrected, and refuses what is too faulty to trust.
func (set *Set) Clean(s *Series, limits Limits) (*Cleaned, error) {
	c := &Cleaned{series: s, limits: limits}
	if err := set.pairWays(c); err != nil {
		return nil, set.placed(err)
	}
	for _, t := range s.tracks {
		if err := set.cleanTrack(c, t); err != nil {
			return nil, set.placed(err)
		}
		for _, ch := range t.channels {
			c.remark(note.Plain(set.tally.ofColumn[ch.header]...)...)
			if s.Name == "" || set.spec.By != nil { // else the header is the link's name
				set.doubtHeader(c, ch.header)
				set.doubtRadioDirection(c, ch.header)
			}
			if ch.dimension == "" && len(t.channels)*len(s.tracks) > 1 {
				set.doubt(c, "one direction has no value in column %q, and it may be the busier", ch.header)
			}
		}
	}
	if len(s.tracks) == 1 && s.tracks[0].direction != "" {
		set.doubt(c, "only one direction, %q, has samples", s.tracks[0].direction)
	}
	return c, nil
}

func (set *Set) cleanTrack(c *Cleaned, t *track) error {
	r := unpack(t.logs, set.width(t))
	read := len(r.nanos)
	if err := set.checkReadable(c, t, read); err != nil {
		return err
	}
	if set.spec.End != "" {
		return set.cleanFlows(c, t, r)
	}
	step, err := set.order(c, t, r)
	if err != nil {
		return err
	}
	for i := range t.channels {
		d := &Samples{Nanos: r.nanos, Hours: r.hours, Step: step, channel: &t.channels[i], way: c.nextWay()}
		if !set.spec.Sum {
			d.offset = read - len(r.nanos)
		}
		set.tally.add(missingIn(r.columns[i]), "sample", "dropped for having no value that can be read")
		d.Utilisation, d.Throughput = set.extra(r, utilisationRole), set.extra(r, throughputRole)
		if d.channel.counter > 0 {
			err = set.counterRates(c, d, r.columns[i], set.extra(r, uptimeRole))
		} else {
			err = set.plainRates(c, d, valuesOf(r.columns[i]), r)
		}
		if err == nil {
			err = set.checkCapacity(c, d)
		}
		if err != nil {
			return err
		}
		c.Directions = append(c.Directions, d)
	}
	return nil
}

// extraWords returns a column beside the traffic, or nil if none is read.
func (set *Set) extraWords(r *rows, wanted role) []word {
	i := slices.Index(set.extras, wanted)
	if i < 0 {
		return nil
	}
	return r.columns[len(r.columns)-len(set.extras)+i]
}

func (set *Set) extra(r *rows, wanted role) []float64 {
	if words := set.extraWords(r, wanted); words != nil {
		return valuesOf(words)
	}
	return nil
}

func (set *Set) checkReadable(c *Cleaned, t *track, rows int) error {
	faults, all := t.unreadable, rows*len(t.channels)
	for _, ch := range t.channels {
		if ch.positive {
			faults.add(ch.negative)
		}
	}
	if tooMany(faults.count, all) {
		return fmt.Errorf("%s%d of %d samples cannot be read, the first in %s; check measured.traffic",
			c.series.about(), faults.count, all, faults.first)
	}
	set.tally.unreadable.add(faults)
	if 20*faults.count > all {
		set.doubt(c, "more than 5%% of the samples cannot be read and were dropped")
	}
	return nil
}

// order puts the rows in order of time, and returns their usual step. It refuses rows that are of several series.
func (set *Set) order(c *Cleaned, t *track, r *rows) (step time.Duration, err error) {
	if !set.format.timed {
		if set.spec.Statistic.is(BusyHour) {
			return 0, errors.New("a busy hour needs times; " + set.timesFix())
		}
		return 0, nil
	}
	read := len(r.nanos)
	if set.spec.Sum {
		if err := set.addUp(c, t, r); err != nil {
			return 0, err
		}
	}
	repeats, clashes := r.tidy()
	set.tally.add(repeats, "row", "dropped as exact repeats")
	set.tally.add(clashes, "row", "kept, though at the same time as another")
	step = usualStep(r.nanos)
	if err := t.checkSingle(c.series, r.nanos, read, step, set.spec.Sum); err != nil {
		return 0, err
	}
	const apart = "if each file is of another link, give each its own [link.NAME], or a column of names"
	if clashes > 2 && tooMany(clashes, read) && t.files.files > 1 && clashes <= read-read/t.files.files {
		return 0, fmt.Errorf("%sthe files give different values for the same times, in %d of %d rows; %s for measured.by; "+
			"if they are in and out, export both with a column or label that says which, for measured.direction; %s",
			c.series.about(), clashes, read, apart, offerSum)
	}
	if t.files.interleaved(r.nanos) {
		set.doubt(c, "the files cover the same period at different times, and are taken for one link's; %s", apart)
	}
	if clashes > 2 && tooMany(clashes, read) {
		q := &Question{Key: keys.MeasuredBy, Parts: true, Err: fmt.Errorf("%s%d of %d rows share their time with another; "+
			"if they are of several links, list the columns that tell them apart in measured.by; "+
			"if they are in and out, name that column in measured.direction; "+
			"if the time of day has its own column, list both in measured.time; %s", c.series.about(), clashes, read, offerSum)}
		if q.Likely = t.mostTelling(); q.Likely != nil {
			q.assume = func(s *Spec) { s.By = append(slices.Clone(s.By), q.Likely...) }
		}
		return 0, q
	}
	isVolume := func(ch channel) bool { return ch.dimension == units.Size && ch.counter == 0 }
	if repeats > 2 && tooMany(repeats, read) && t.files.files == 1 && slices.ContainsFunc(t.channels, isVolume) {
		set.doubt(c, "a fifth or more of the rows repeat another's time and volume, and are dropped; "+
			"if each is traffic of its own, as sampled packets are, set measured.sum = true")
	}
	set.tally.step(step)
	return step, nil
}

func (set *Set) timesFix() string {
	return cmp.Or(set.format.unreadTimes, "name the column of times in measured.time")
}

func (set *Set) needsTwoTimes(c *Cleaned) error {
	if set.format.timed {
		return &Question{Key: keys.MeasuredInterval, assume: assumeInterval, Err: errors.New(c.series.about() +
			"there is only one time, and volumes and counters need two to give a rate; " +
			"export a longer period, or for a volume set measured.interval")}
	}
	return errors.New(c.series.about() + "volumes and counters need two times or more to give a rate; " + set.timesFix())
}

// volumeInterval is the time that a volume covers, or 0 if nothing tells.
func (set *Set) volumeInterval(step time.Duration) time.Duration {
	return cmp.Or(set.spec.Interval, set.format.step, step)
}

// plainRates fills in the rates from rates, volumes or shares.
func (set *Set) plainRates(c *Cleaned, d *Samples, values []float64, r *rows) error {
	ch := d.channel
	if !ch.positive && ch.negative.count > 0 {
		set.tally.fact(fmt.Sprintf("column %q has no value above zero, and is taken to be drawn downwards", ch.header))
	}
	for i, value := range values {
		if value < 0 && ch.positive {
			values[i] = math.NaN()
		}
		values[i] = math.Abs(values[i])
	}
	if err := set.checkNotCounter(c, d, values); err != nil {
		return err
	}
	if err := cmp.Or(set.checkNotMean(c, ch), set.checkNotSum(c, ch)); err != nil {
		return err
	}
	set.dropRestarts(d.Nanos, set.extra(r, uptimeRole), values)
	d.Rates = values
	factor := 1.0
	switch limits := c.limits.of(d); ch.dimension {
	case units.Share:
		factor = cmp.Or(limits.Capacity, limits.ShareOf)
		if factor == 0 {
			return errors.New(c.series.about() + "traffic is a share of the capacity, which is missing; give capacity")
		}
	case units.Size:
		periods, err := set.ownPeriods(c, ch, r)
		if periods != nil {
			return set.perOwnPeriod(c, d, values, periods)
		}
		if err == nil {
			factor, err = set.perVolume(c, d)
		}
		if err != nil {
			return err
		}
	case units.Rate:
		if header := set.format.periods.header; header != "" {
			set.tally.fact(fmt.Sprintf("the periods in column %q are not needed, as the traffic is a rate", header))
		}
	}
	for i := range values {
		values[i] *= factor
	}
	if set.format.stampsEnd {
		interval := set.volumeInterval(d.Step)
		if set.isMean(ch) {
			interval = d.Step
		}
		d.Hours = hoursBefore(d.Nanos, d.Hours, interval)
	}
	return nil
}

// perVolume returns the factor that makes a rate of a volume.
func (set *Set) perVolume(c *Cleaned, d *Samples) (float64, error) {
	interval := set.volumeInterval(d.Step)
	if interval == 0 {
		return 0, set.needsTwoTimes(c)
	}
	if d.Step > 0 && 4*set.spec.Interval > 5*d.Step {
		set.doubt(c, "each volume is taken to cover measured.interval, %s, though one comes every %s; "+
			"if they do not overlap, the traffic is too low, so remove the key", spoken(interval), spoken(d.Step))
	}
	if set.spec.Interval > 0 || set.format.step > 0 {
		return 1 / interval.Seconds(), nil
	}
	if other := otherStep(d.Nanos, d.Step); other > 0 {
		return 0, fmt.Errorf("%ssome volumes are %s apart and others %s; export them at one step, "+
			"or if each covers the same time, set measured.interval", c.series.about(), spoken(d.Step), spoken(other))
	}
	if !onGrid(d.Nanos, d.Step) {
		set.doubt(c, "the volumes come at uneven times, yet each is taken to cover %s; set measured.interval, "+
			"and for flow records measured.end", spoken(d.Step))
	}
	if d.Step > time.Hour {
		set.doubt(c, "each volume is taken to cover the whole step of %s; if it covers less, such as a busy hour, "+
			"set measured.interval", spoken(d.Step))
	} else if ranges := set.format.ranges; ranges > 0 && 4*ranges < 3*d.Step {
		set.doubt(c, "each volume is taken to cover the whole step of %s, though its time is a range of %s; "+
			"if it covers only that, the traffic is too low, so set measured.interval", spoken(d.Step), spoken(ranges))
	}
	set.tally.fact("volumes are taken to be per step (measured.interval overrides this)")
	return 1 / interval.Seconds(), nil
}
