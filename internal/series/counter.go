package series

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/units"
)

// turn32 is where a 32-bit counter starts again, in octets or in hundredths of a second.
const turn32 = 1 << 32

const (
	droppedRestarts = "dropped at a restart or a reset of the counter"
	failedPolls     = "dropped as failed or repeated polls"
)

// A rise is the change in a counter from one sound reading to the next.
type rise struct {
	from, to  int // rows
	seconds   float64
	octets    float64 // as if it had wrapped at 32 bits, where it fell
	fell      bool
	restarted bool // the device, as its uptime shows
}

func (r *rise) rate() float64 { return 8 * r.octets / r.seconds }

// counterRates fills in the rates from a counter's readings. Each is that since the reading before, so the first has
// none.
func (set *Set) counterRates(c *Cleaned, d *Samples, readings []word, uptime []float64) error {
	if d.Step == 0 {
		return set.needsTwoTimes(c)
	}
	wraps := d.channel.counter == 32
	rises := appendRises(make([]rise, 0, len(readings)), readings, d.Nanos, uptime, true)
	falls := fallsOf(rises)
	if !wraps && falls.count >= 2 && falls.likeWraps && slices.Max(readings) <= wordOfReading(turn32-1) {
		wraps = true
		set.doubt(c, "the counter stays below 2^32 and falls again and again, so it is read as 32-bit; "+
			"set measured.counter = 32, or poll the 64-bit one")
	}
	if falls.count > 3 && 10*falls.count >= 3*len(rises) && !(wraps && falls.likeWraps) {
		return notCounterQuestion(c, d, falls.count, len(rises))
	}
	if !wraps {
		rises = appendRises(rises[:0], readings, d.Nanos, uptime, false)
	}
	all := len(rises)
	rises = slices.DeleteFunc(rises, func(r rise) bool { return r.restarted || r.fell && !wraps })
	set.tally.add(all-len(rises), "sample", droppedRestarts)
	set.tally.add(len(readings)-missingIn(readings)-1-all, "reading", failedPolls)
	if tooMany(all-len(rises), 4*all) {
		set.doubt(c, "the counter was reset in more than 5%% of the steps, which were dropped; check measured.counter")
	}
	sound := len(rises)
	rises = withoutFalseStart(rises, readings)
	set.tally.add(sound-len(rises), "reading", failedPolls)
	set.tally.add(spreadCached(rises), "poll", "taken as the agent's cached value, and evened out with the next")
	if wraps {
		sound = len(rises)
		rises = withoutHiddenTurns(rises, d.Step)
		set.tally.add(sound-len(rises), "sample", "dropped after a gap that could hide a whole turn of the counter")
		set.doubtWraps(c, d, rises, uptime != nil)
	}
	set.doubtStalls(c, rises)
	set.doubtDigits(c, d, rises)

	d.Rates = slices.Repeat([]float64{math.NaN()}, len(readings))
	hours := slices.Clone(d.Hours)
	for _, r := range rises {
		d.Rates[r.to], hours[r.to] = r.rate(), d.Hours[r.from]
	}
	d.Hours = hours
	d.offset-- // the first reading is no sample
	return nil
}

// appendRises pairs each sound reading with the one before. A failed poll reads 0, or if the counter cannot wrap, anything
// lower that the next poll undoes.
func appendRises(rises []rise, readings []word, nanos []int64, uptime []float64, mayWrap bool) []rise {
	last := -1
	for i, w := range readings {
		if w == noValue {
			continue
		}
		if last < 0 {
			last = i
			continue
		}
		now, before := w.reading(), readings[last].reading()
		undone := !mayWrap && i+1 < len(readings) && readings[i+1] >= readings[last]
		if now < before && (now == 0 || undone) {
			continue
		}
		r := rise{from: last, to: i, seconds: time.Duration(nanos[i] - nanos[last]).Seconds(), fell: now < before}
		r.octets = float64(now - before)
		if r.fell {
			r.octets = float64(uint32(now - before))
		}
		r.restarted = uptime != nil && restarted(uptime[last], uptime[i], r.seconds)
		if r.seconds > 0 {
			rises = append(rises, r)
		}
		last = i
	}
	return rises
}

// restarted reports whether a device started again between two readings of its uptime, in hundredths of a second: the
// uptime fell, or is shorter than the time between them. It did not if that is just the uptime's own turn.
func restarted(before, after, seconds float64) bool {
	slack := 5 + seconds/10
	if after < before {
		return math.Abs((after+turn32-before)/100-seconds) > slack
	}
	return after/100 < seconds-slack
}

// dropRestarts drops the rates that a poller took across a restart.
func (set *Set) dropRestarts(nanos []int64, uptime, rates []float64) {
	last := -1
	for i, ticks := range uptime {
		if math.IsNaN(ticks) {
			continue
		}
		if last >= 0 && restarted(uptime[last], ticks, time.Duration(nanos[i]-nanos[last]).Seconds()) {
			rates[i] = math.NaN()
			set.tally.add(1, "sample", droppedRestarts)
		}
		last = i
	}
}

type falls struct {
	count     int
	likeWraps bool
}

// fallsOf tells wraps from other falls. Taken as a wrap, a true one gives a rate like those around it, whereas a reset,
// or the fall of a value that is no counter, gives one far above.
func fallsOf(rises []rise) (f falls) {
	var fallen []float64
	risen := make([]float64, 0, len(rises))
	for i := range rises {
		switch r := &rises[i]; {
		case r.restarted:
		case r.fell:
			fallen = append(fallen, r.rate())
		default:
			risen = append(risen, r.rate())
		}
	}
	usualFall, _ := percentile(fallen, 50)
	fastRise, _ := percentile(risen, 95)
	return falls{len(fallen), len(risen) == 0 || usualFall <= 4*fastRise}
}

func notCounterQuestion(c *Cleaned, d *Samples, falls, steps int) error {
	return &Question{
		Key: keys.MeasuredUnit,
		Err: fmt.Errorf("%scolumn %q falls in %d of %d steps, so it is no running counter; "+
			"leave out measured.counter, and give the unit of its rates or volumes in measured.unit",
			c.series.about(), d.channel.header, falls, steps),
		assume: func(s *Spec) {
			s.Counter = 0
			assumeUnit(s)
		},
	}
}

// withoutFalseStart drops the zeros that a log starts with, if the leap out of them shows that they were failed polls.
func withoutFalseStart(rises []rise, readings []word) []rise {
	leap := slices.IndexFunc(rises, func(r rise) bool { return r.octets > 0 })
	if leap < 0 || leap+1 == len(rises) || readings[rises[leap].from].reading() != 0 {
		return rises
	}
	if rises[leap].rate() > 2*fastest(rises[leap+1:]) {
		return rises[leap+1:]
	}
	return rises
}

func fastest(rises []rise) (rate float64) {
	for i := range rises {
		rate = max(rate, rises[i].rate())
	}
	return rate
}

// withoutHiddenTurns drops the rises across gaps in which a 32-bit counter could have gone all the way round.
func withoutHiddenTurns(rises []rise, step time.Duration) []rise {
	most := fastest(rises)
	return slices.DeleteFunc(rises, func(r rise) bool {
		return r.seconds > 1.5*step.Seconds() && r.seconds*most >= 8*turn32
	})
}

// spreadCached mends the polls at which an agent gave its last value again, and counts them. The counter then stands
// still for k steps, and rises by about k + 1 times the usual. A link that was truly idle comes back at the usual rate;
// the line between the two is drawn halfway, on a scale of ratios.
func spreadCached(rises []rise) (mended int) {
	if !slices.ContainsFunc(rises, func(r rise) bool { return r.octets == 0 }) {
		return 0
	}
	read := slices.Clone(rises)
	for end := 0; end < len(read); end++ {
		start := end
		for end < len(read)-1 && read[end].octets == 0 && read[end].to == read[end+1].from {
			end++
		}
		if start == end || read[end].octets == 0 {
			continue
		}
		whole := rise{octets: read[end].octets}
		for _, r := range read[start : end+1] {
			whole.seconds += r.seconds
		}
		stretch := whole.seconds / read[end].seconds
		usual, known := usualNear(read, start, end)
		ratio := read[end].rate() / usual
		cached := known && ratio > 0.9*math.Sqrt(stretch) && ratio < 2*stretch
		if !known { // where polls outrun the agent, every rise follows a repeat
			cached = end-start <= 3 && repeatsThroughout(read)
		}
		for i := start; cached && i <= end; i++ {
			rises[i].octets = whole.octets * rises[i].seconds / whole.seconds
		}
		if cached {
			mended += end - start
		}
	}
	return mended
}

// usualNear is the median rate of the few rises on either side that follow no repeat.
func usualNear(rises []rise, start, end int) (rate float64, known bool) {
	const reach = 4
	var near []float64
	for i := max(start-reach, 0); i < min(end+1+reach, len(rises)); i++ {
		outside := i < start || i > end
		if outside && rises[i].octets > 0 && i > 0 && rises[i-1].octets > 0 {
			near = append(near, rises[i].rate())
		}
	}
	rate, count := percentile(near, 50)
	return rate, count > 0
}

// repeatsThroughout reports a counter that moves in at least a quarter of its first steps, and stands in as many.
func repeatsThroughout(rises []rise) bool {
	first := rises[:min(len(rises), 200)]
	standing := 0
	for _, r := range first {
		if r.octets == 0 {
			standing++
		}
	}
	return len(first) >= 8 && 5*standing >= len(first) && 5*standing <= 4*len(first)
}

func (set *Set) doubtWraps(c *Cleaned, d *Samples, rises []rise, hasUptime bool) {
	most := 8 * turn32 / d.Step.Seconds()
	if cmp.Or(c.limits.Capacity, c.limits.ShareOf, math.Inf(1)) > most {
		set.doubt(c, "a 32-bit counter read every %s cannot show more than %s, and higher traffic reads too low; "+
			"poll the 64-bit one", spoken(d.Step), units.Format(most, units.Rate))
	}
	if hasUptime || len(rises) < fewSamples {
		return
	}
	highest := fastest(rises)
	top := slices.IndexFunc(rises, func(r rise) bool { return r.rate() == highest })
	if rises[top].fell && highest > 1.5*max(fastest(rises[:top]), fastest(rises[top+1:])) {
		set.doubt(c, "the highest sample is at a fall of the counter, which may be a restart and not a wrap; "+
			"name the column of sysUpTime in measured.uptime")
	}
}

// doubtDigits notes readings that have lost the digits in which they differ, as when a spreadsheet has saved them.
func (set *Set) doubtDigits(c *Cleaned, d *Samples, rises []rise) {
	const mostError = 0.01
	if 8*d.channel.lastDigit/d.Step.Seconds() > mostError*fastest(rises) {
		set.doubt(c, "the counter is rounded, as in 1.23457E+15, so its rates are rough; "+
			"export it again with all its digits, and do not save it from a spreadsheet")
	}
}

// doubtStalls notes a counter that stands still for long, though the link is otherwise busy.
func (set *Set) doubtStalls(c *Cleaned, rises []rise) {
	const busy = 100e3 // bit/s
	standing, idle := 0, 0
	for i := range rises {
		if rises[i].octets == 0 {
			standing++
		} else if rises[i].rate() < busy {
			idle++
		}
	}
	if tooMany(standing, len(rises)/2) && 2*idle < len(rises)-standing {
		set.doubt(c, "the counter stands still in a tenth of the steps or more, which count as no traffic; "+
			"if the agent had stalled, the traffic is too low")
	}
}
