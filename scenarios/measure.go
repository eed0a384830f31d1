package scenarios

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/dimension/dimension/internal/distinct"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
)

// A measurement is what a series gives an element.
type measurement struct {
	*planner.Measurement
	given      layer
	throughput []planner.ThroughputSample
}

func numberIn(given layer, key string) float64 {
	if a := given.find(key); a != nil {
		return a.number
	}
	return 0
}

// measure reduces a series to the traffic, and for a cell perhaps the capacity. Samples are judged against the capacity
// in the files, as an override is only a what-if.
func (x *export) measure(read *series, given, overrides layer) (m measurement, err error) {
	s, step, err := x.prepare(read)
	if err != nil {
		return m, err
	}
	installed, carriers := numberIn(given, "capacity"), max(numberIn(given, "carriers"), 1)
	var traffic float64
	var rates []float64
	var busiest int
	for c := range s.group.traffics {
		column, err := x.rates(s, c, step, cmp.Or(installed, numberIn(overrides, "capacity"))*carriers)
		if err == nil && installed > 0 && x.kind == planner.Link {
			err = x.dropAbove(installed, s, column)
		}
		if err != nil {
			return m, err
		}
		p := profileOf(column, s.hours)
		if value, used := x.statistic.of(column, &p); used > 0 && (rates == nil || value > traffic) {
			traffic, rates, m.Measurement = value, column, x.summary(s, &p, used, len(read.nanos))
			busiest, _ = p.busyHour()
		}
	}
	if rates == nil {
		return m, errors.New(about(s) + "every sample is missing; check the export, and measured.traffic")
	}
	x.tally.used, x.tally.dropped = x.tally.used+m.Samples, x.tally.dropped+m.Dropped
	if x.statistic.name == "busy_hour" {
		x.tally.busyHours = distinct.Append(x.tally.busyHours, fmt.Sprintf("%02d:00", busiest))
	}
	if m.Samples < 12 && x.statistic.name != "peak" {
		x.tally.suspect(s, "there are fewer than 12 samples, so the traffic is only a rough guide")
	}
	set := func(key string, number float64) {
		m.given = append(m.given, assignment{kind: x.kind, key: key, numeric: vocabularies[x.kind].numericKey(key), number: number})
	}
	set("traffic", traffic)
	var utilisation []float64
	if x.utilisation != "" {
		utilisation = s.values[s.group.traffics]
		capacity, err := x.calibrate(s, rates, utilisation)
		if err != nil {
			return m, err
		}
		set("capacity", capacity/carriers)
	}
	for i := 0; x.throughput != "" && i < len(rates); i++ {
		sample := planner.ThroughputSample{Traffic: rates[i], Throughput: s.values[len(s.values)-1][i]}
		if utilisation != nil {
			sample.Utilisation = planner.Optional{Value: utilisation[i], Known: true}
		}
		m.throughput = append(m.throughput, sample)
	}
	return m, nil
}

func about(s *series) string {
	if s.name == "" {
		return ""
	}
	return "for " + s.name + ", "
}

// prepare puts the samples in order, and refuses a series that is too faulty to trust.
func (x *export) prepare(read *series) (s *series, step time.Duration, err error) {
	t, rows := &x.tally, len(read.nanos)
	if tooMany(read.unreadable, rows*read.group.traffics) {
		return nil, 0, fmt.Errorf("%s%d of %d samples cannot be read, the first in %s; check measured.traffic", about(read), read.unreadable, rows*read.group.traffics, read.firstFault)
	}
	t.faulty, t.firstFault = t.faulty+read.unreadable, cmp.Or(t.firstFault, read.firstFault)
	if x.times == nil {
		if x.statistic.name == "busy_hour" {
			return nil, 0, errors.New("a busy hour needs times; " + cmp.Or(x.unreadTimes, "name their column in measured.time"))
		}
		return read, 0, nil
	}
	s, repeats, clashes := read.tidy()
	t.repeats, t.clashes = t.repeats+repeats, t.clashes+clashes
	step = s.step()
	for i := range x.labels {
		if err := x.labels[i].checkSingle(read, s, step); err != nil {
			return nil, 0, err
		}
	}
	if clashes > 2 && tooMany(clashes, rows) {
		return nil, 0, fmt.Errorf("%s%d of %d rows share their time with another; if they are of several links, list the columns that tell them apart in measured.by, "+
			"and if the time of day has its own column, list both in measured.time", about(s), clashes, rows)
	}
	if step > 0 && len(t.steps) < phrase.MostListed {
		t.steps = distinct.Append(t.steps, spoken(step))
	}
	if step > time.Hour && !(x.interval > 0 && x.interval <= 3600) {
		t.suspect(s, "samples are more than an hour apart, so they may hide the busy hour and the plan be too small")
	}
	return s, step, nil
}

func spoken(d time.Duration) string {
	switch {
	case d%time.Hour == 0:
		return fmt.Sprint(int(d.Hours()), " h")
	case d%time.Minute == 0:
		return fmt.Sprint(int(d.Minutes()), " min")
	}
	return units.FormatDigits(d.Seconds(), units.Time, 5)
}

// rates returns a traffic column in bit/s.
func (x *export) rates(s *series, column int, step time.Duration, capacity float64) ([]float64, error) {
	rates, factor := slices.Clone(s.values[column]), 1.0
	switch s.dimensions[column] {
	case units.Share:
		if factor = capacity; capacity == 0 {
			return nil, errors.New(about(s) + "traffic is a share of the capacity, which is missing; give capacity")
		}
	case units.Size:
		if step == 0 && (x.interval == 0 || x.counter != "") {
			return nil, errors.New(about(s) + "volumes and counters need two times or more to give a rate; " + cmp.Or(x.unreadTimes, "name the column of times in measured.time"))
		}
		if x.counter != "" {
			if most := counter32Bits / step.Seconds(); x.counter == "32" && cmp.Or(capacity, math.Inf(1)) > most {
				x.tally.suspect(s, fmt.Sprintf("a 32-bit counter read every %s cannot show more than %s, and higher traffic reads too low; poll the 64-bit one", spoken(step), units.Format(most, units.Rate)))
			}
			return counterRates(rates, s.nanos, x.counter == "32", step), nil
		}
		if risesThroughout(rates) {
			x.tally.suspect(s, "the volumes rise throughout, as a running counter does; if it is one, set measured.counter = 32 or 64")
		}
		if other := s.otherStep(step); other > 0 && x.interval == 0 {
			return nil, fmt.Errorf("%ssome volumes are %s apart and others %s; export them at one step, or if each covers the same time, set measured.interval", about(s), spoken(step), spoken(other))
		}
		if step > time.Hour && x.interval == 0 {
			x.tally.suspect(s, "each volume is taken to cover the whole step of "+spoken(step)+"; if it covers less, such as a busy hour, set measured.interval")
		}
		factor, x.tally.volumes = 1/cmp.Or(x.interval, step.Seconds()), true
	}
	for i := range rates {
		rates[i] *= factor
	}
	return rates, nil
}

// pollingJitter is how far above its capacity a full link can read, as polls come a little early or late.
const pollingJitter = 1.02

func (x *export) dropAbove(capacity float64, s *series, rates []float64) error {
	above, all := 0, 0
	for i, rate := range rates {
		if !math.IsNaN(rate) {
			all++
		}
		if rate > capacity*pollingJitter {
			above, rates[i] = above+1, math.NaN()
		} else if rate > capacity {
			x.tally.full, rates[i] = x.tally.full+1, capacity
		}
	}
	if tooMany(above, all) || above > 0 && above == all {
		return fmt.Errorf("%s%d of %d samples are above the capacity of %s, too many for polling faults; check the unit of the traffic (bits or bytes, rate or volume) and of the capacity",
			about(s), above, all, units.Format(capacity, units.Rate))
	}
	if x.tally.aboveCapacity += above; 100*above > all {
		x.tally.suspect(s, "more than 1% of the samples are above the capacity and were dropped; check the unit and the capacity, for if they are real, the plan is too small")
	} else if above > 0 && x.statistic.name == "peak" {
		x.tally.suspect(s, "the peak leaves out samples above the capacity, which were dropped as polling faults")
	}
	return nil
}

func (x *export) summary(s *series, p *profile, used, rows int) *planner.Measurement {
	m := &planner.Measurement{Samples: used, Dropped: rows - used, Statistic: x.statistic.name}
	if x.counter != "" { // the first reading is no sample
		m.Dropped--
	}
	if x.times == nil {
		return m
	}
	m.From, m.To = time.Unix(0, s.nanos[0]).UTC(), time.Unix(0, s.nanos[len(s.nanos)-1]).UTC()
	if t := &x.tally; t.earliest.IsZero() || m.From.Before(t.earliest) {
		t.earliest = m.From
	}
	if m.To.After(x.tally.latest) {
		x.tally.latest = m.To
	}
	for h, count := range p.count {
		if count > 0 {
			m.HourlyMean[h], m.HourlyPeak[h] = planner.Optional{Value: p.sum[h] / float64(count), Known: true}, planner.Optional{Value: p.peak[h], Known: true}
		}
	}
	return m
}

// calibrate returns a cell's capacity: its traffic over its utilisation, in the intervals that have both.
func (x *export) calibrate(s *series, rates, utilisation []float64) (float64, error) {
	var carried, busy float64
	var both, overfull int
	for i, share := range utilisation {
		if share > 1+1e-9 {
			overfull++
		} else if !math.IsNaN(share + rates[i]) {
			carried, busy, both = carried+rates[i], busy+share, both+1
		}
	}
	switch {
	case tooMany(overfull, both+overfull):
		return 0, errors.New(about(s) + "utilisation is often above 100%; check measured.utilisation_unit")
	case busy == 0 || carried == 0:
		return 0, errors.New(about(s) + "no interval has both traffic and utilisation, so there is no capacity to calibrate; check measured.utilisation")
	case busy < 0.02*float64(both):
		x.tally.suspect(s, "utilisation averages under 2%, so the calibrated capacity is only a rough guide")
	}
	return carried / busy, nil
}
