package series

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
)

// fewSamples is the least from which a pattern, or a percentile, means anything.
const fewSamples = 12

// checkNotCounter refuses rates or volumes that behave as a running counter does.
func (set *Set) checkNotCounter(c *Cleaned, d *Samples, values []float64) error {
	ch := d.channel
	if set.spec.Counter == NoCounter || ch.dimension == units.Share {
		return nil
	}
	bits, does := 64, "rises throughout"
	switch {
	case risesThroughout(values):
	case wrapsThroughout(values, 8) || wrapsThroughout(values, 1):
		bits, does = 32, "rises and wraps at 2^32"
	default:
		return nil
	}
	// Over months, or with each day reduced to one figure, plain growth can look so.
	span := time.Duration(d.Nanos[len(d.Nanos)-1] - d.Nanos[0])
	slow := d.Step >= 20*time.Hour || span >= 8*week
	if bits != 32 && slow && ch.dimension == units.Rate && !ch.unitByKey {
		set.doubt(c, "the rates rise throughout, as a running counter does; if they are sound, set measured.counter = false")
		return nil
	}
	q := &Question{Key: keys.MeasuredCounter, Choices: []string{"32", "64"}, Likely: []string{strconv.Itoa(bits)}}
	q.Err = fmt.Errorf("%scolumn %q %s, as a running counter does; set measured.counter = 32 or 64, "+
		"or false if it is none", c.series.about(), ch.header, does)
	q.assume = func(s *Spec) {
		s.Counter = bits
		if s.unitAssumed {
			s.Unit, s.unitAssumed = "", false
		}
	}
	return q
}

// risesThroughout reports values that hardly ever fall. Zeros are left out, as failed polls give them.
func risesThroughout(values []float64) bool {
	var rises, falls, steps int
	last := math.NaN()
	for _, value := range values {
		if !(value > 0) {
			continue
		}
		if value > last {
			rises++
		} else if value < last {
			falls++
		}
		last = value
		steps++
	}
	return rises >= fewSamples-1 && rises >= 9*falls && 3*rises >= steps
}

// wrapsThroughout reports values that fill the range of 32 bits, and that move forward through it by like amounts. True
// traffic falls by a little about as often as it rises, and such a fall is nearly a whole turn forward.
func wrapsThroughout(values []float64, perOctet float64) bool {
	turn := turn32 * perOctet
	least, most := math.Inf(1), 0.0
	for _, value := range values {
		if value > 0 {
			least, most = min(least, value), max(most, value)
		}
	}
	if most >= turn || most < 0.85*turn || least > 0.15*turn {
		return false
	}
	var moves []float64
	alike := 0
	for i := 1; i < len(values); i++ {
		move := math.Mod(values[i]-values[i-1]+turn, turn)
		if !(move > 0) {
			continue
		}
		if n := len(moves); n > 0 && move < 2*moves[n-1] && moves[n-1] < 2*move {
			alike++
		}
		moves = append(moves, move)
	}
	small, _ := percentile(moves, 10)
	large, _ := percentile(moves, 90)
	return len(moves) >= 2*fewSamples && 10*alike >= 8*len(moves) && large < 0.9*turn && large < 20*small
}

const (
	// PollingJitter is how far above its capacity a full link can read, as polls come a little early or late.
	PollingJitter = 1.02

	// goodRadio is how far above its capacity, which is a mean, a cell can run when its users are near.
	goodRadio = 3
)

// checkCapacity refuses samples that do not fit the capacity. On a link it drops the few that polling faults explain.
func (set *Set) checkCapacity(c *Cleaned, d *Samples) error {
	limits := c.limits.of(d)
	capacity := limits.Capacity
	if capacity == 0 || set.spec.unitAssumed || set.spec.intervalAssumed {
		return nil
	}
	most := capacity * goodRadio
	if c.limits.IsLineRate {
		most = capacity * PollingJitter
	}
	above, all := 0, 0
	for _, rate := range d.Rates {
		if rate > most {
			above++
		}
		if !math.IsNaN(rate) {
			all++
		}
	}
	if tooMany(above, all) || above > 0 && above == all {
		fix, choices := set.unitFix(d.channel, d, limits)
		return &Question{Key: keys.MeasuredUnit, Choices: choices, Err: fmt.Errorf(
			"%s%d of %d samples are above the capacity of %s, too many for polling faults; %s",
			c.series.about(), above, all, units.Format(capacity, units.Rate), fix)}
	}
	if !c.limits.IsLineRate {
		return nil
	}
	for i, rate := range d.Rates {
		if rate > most {
			d.Rates[i] = math.NaN()
		} else if rate > capacity {
			d.Rates[i] = capacity
			set.tally.add(1, "sample", "counted as a full link, being within 2% above the capacity")
		}
	}
	set.tally.add(above, "sample", "dropped as polling faults, being above the capacity")
	switch {
	case 100*above > all:
		set.doubt(c, "more than 1%% of the samples are above the capacity and were dropped; "+
			"check the unit and the capacity, for if they are real, the plan is too small")
	case above > 0 && set.spec.Statistic.is(Peak):
		set.doubt(c, "the peak leaves out samples above the capacity, which were dropped as polling faults")
	}
	return nil
}

// doubtLevel notes traffic that points to a wrong unit.
func (set *Set) doubtLevel(c *Cleaned, s *Summary) {
	limits, ch := c.limits.of(s.Samples), s.channel
	if most := limits.MostTraffic; most > 0 && s.Traffic > most && !(limits.IsLineRate && limits.Capacity > 0) {
		set.doubt(c, "the traffic is above %s, which is hardly plausible; check its unit, and measured.unit",
			units.Format(most, units.Rate))
	}
	peak := slices.Max(s.Profile.Peak[:])
	set.tally.carries = set.tally.carries || peak > 0
	if limits.Capacity == 0 {
		return
	}
	set.tally.judged++
	set.tally.mostLoad = max(set.tally.mostLoad, peak/limits.Capacity)
	set.tally.unitConfirmed = set.tally.unitConfirmed || ch.counter > 0 || ch.dimension != units.Size && !ch.unitByKey
	if ch.unitByKey && limits.IsLineRate && flattensAt(s.Rates, peak, limits.Capacity/8) {
		set.doubt(c, "the traffic flattens at an eighth of the capacity, as that of a full link does if bytes are "+
			"read as bits; check measured.unit")
	}
}

// flattensAt reports rates that reach a ceiling again and again, and never pass it. Overheads keep a full link a
// little below its line rate.
func flattensAt(rates []float64, peak, ceiling float64) bool {
	if peak > ceiling*PollingJitter || peak < 0.93*ceiling {
		return false
	}
	near := 0
	for _, rate := range rates {
		if rate > 0.99*peak {
			near++
		}
	}
	return near >= fewSamples && 10*near >= len(rates) && near < len(rates)
}

var (
	otherCounts = regexp.MustCompile(`(?i)packets|pkts|pck|pps|frames|errors|discards|drops`)
	amounts     = regexp.MustCompile(`(?i)octet|byte|bit|bps|b/s`)
)

// doubtHeader notes a column that counts something else, to which a key has given the unit of traffic.
func (set *Set) doubtHeader(c *Cleaned, header string) {
	if counted := otherCounts.FindString(header); counted != "" && !amounts.MatchString(header) {
		set.doubt(c, "column %q seems to count %s, and not bits or bytes; check measured.traffic", header, strings.ToLower(counted))
	}
}

var (
	uplink   = regexp.MustCompile(`(?i:(^|[^a-z])(ul|uplink)([^a-z]|$))|Ul([^a-z]|$)`)
	downlink = regexp.MustCompile(`(?i:(^|[^a-z])(dl|downlink)([^a-z]|$))|Dl([^a-z]|$)`)
)

// doubtRadioDirection notes a cell's counter whose name puts it in the other direction from its traffic.
func (set *Set) doubtRadioDirection(c *Cleaned, traffic string) {
	for _, other := range []string{set.spec.Utilisation, set.spec.Throughput} {
		if other == "" {
			continue
		}
		only := func(header string, one, not *regexp.Regexp) bool {
			return one.MatchString(header) && !not.MatchString(header)
		}
		if only(traffic, uplink, downlink) && only(other, downlink, uplink) ||
			only(traffic, downlink, uplink) && only(other, uplink, downlink) {
			set.doubt(c, "columns %q and %q seem to be of opposite directions, which makes the cell's figures wrong; "+
				"check measured.traffic", traffic, other)
		}
	}
}

var busyHourWords = regexp.MustCompile(`(?i)busy|\bbh\b|max|peak`)

// doubtSteps notes samples that average the busy hour away, or that stand for unequal times.
func (set *Set) doubtSteps(c *Cleaned, s *Summary) {
	covered := cmp.Or(s.covers, set.spec.Interval)
	if set.isMean(s.channel) && s.Step > time.Hour && !busyHourWords.MatchString(s.channel.header) {
		set.doubt(c, "each sample is a mean over more than an hour, which may hide the busy hour; export a finer step")
	}
	if s.Step > time.Hour && (covered == 0 || covered > time.Hour) {
		set.doubt(c, "samples are more than an hour apart, so they may hide the busy hour and the plan be too small%s",
			phrase.If(set.source != nil, `; if each is of a busy hour, set measured.interval = "1 h"`))
	}
	if other := otherStep(s.Nanos, s.Step); other > 0 && set.spec.Interval == 0 {
		set.doubt(c, "some samples are %s apart and others %s, yet each counts the same; "+
			"export them at one step, or set %s", spoken(s.Step), spoken(other), set.windowKey())
	}
}

// doubtCoverage notes samples that are too few, or leave out too much of their period, to stand for it.
func (set *Set) doubtCoverage(c *Cleaned, s *Summary) {
	if s.Used < fewSamples && !set.spec.Statistic.is(Peak) {
		set.doubt(c, "there are fewer than %d samples, so the traffic is only a rough guide", fewSamples)
		return
	}
	if s.Step == 0 {
		if len(s.Rates) > 0 && 3*s.Used < 2*len(s.Rates) {
			set.doubt(c, "more than a third of the samples are missing, so they may leave out the busy times")
		}
		return
	}
	span := s.To.Sub(s.From) + s.Step
	period := span
	beganEarlier := func(d *Samples) bool { return d.indexAfter(s.last-int64(s.window)) > 0 }
	if s.window > span && slices.ContainsFunc(c.Directions, beganEarlier) { // the window opens in a gap
		period = s.window
	}
	if covered := float64(s.Profile.total()) * float64(s.Step) / float64(period); covered < 2.0/3 {
		set.doubt(c, "the samples cover only %.0f%% of their %s, so they may leave out the busy times",
			100*covered, roughly(period))
	}
	if span < 12*time.Hour {
		set.doubt(c, "the samples span only %s, so they may leave out the busy hour; export a week or more", roughly(span))
	}
	if early := time.Duration(set.last - s.last); early > max(week, 3*s.Step) || early > span && early > day {
		set.doubt(c, "the samples stop %s before the export does, so the traffic may be out of date", roughly(early))
	}
}

// mostRounded is the mean utilisation below which half a point is 4% of it or more.
const mostRounded = 0.125

var roundedDown = regexp.MustCompile(`(?i)RRU.?PrbTot`)

// checkUtilisation refuses a cell's counters that cannot give its capacity.
func (set *Set) checkUtilisation(c *Cleaned, s *Summary) error {
	var carried, busy float64
	var both, overfull int
	wholePercents := set.spec.UtilisationOf == ""
	for i, share := range s.Utilisation {
		if share > 1+1e-9 {
			overfull++
		} else if !math.IsNaN(share + s.Rates[i]) {
			carried += s.Rates[i]
			busy += share
			both++
			wholePercents = wholePercents && math.Abs(100*share-math.Round(100*share)) < 1e-6
		}
	}
	switch {
	case tooMany(overfull, both+overfull):
		return errors.New(c.series.about() + "utilisation is often above 100%; " +
			"check measured.utilisation_unit, or for a count of resources used, measured.utilisation_of")
	case busy == 0 || carried == 0:
		return errors.New(c.series.about() + "no interval has both traffic and utilisation, " +
			"so there is no capacity to calibrate; check measured.utilisation")
	case busy < 0.02*float64(both):
		set.doubt(c, "utilisation averages under 2%%, so the calibrated capacity is only a rough guide")
	case busy < mostRounded*float64(both) && (wholePercents || roundedDown.MatchString(set.spec.Utilisation)):
		// Rounding down takes half a point off the mean, and capacity is traffic over that mean.
		set.doubt(c, "utilisation is low and in whole percents; if those are rounded down, as RRU.PrbTotDl appears to be, "+
			"the calibrated capacity is about %.0f%% too high", 5*math.Round(0.1*float64(both)/busy))
	}
	if most := c.limits.MostTraffic; most > 0 && carried/busy > most && s.Traffic <= most {
		set.doubt(c, "the calibrated capacity is above %s, which is hardly plausible; "+
			"check measured.unit and measured.utilisation_unit", units.Format(most, units.Rate))
	}
	return nil
}
