package scenarios

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
)

// A measurement is what a series gives an element.
type measurement struct {
	*planner.Measurement
	given      layer
	throughput []planner.ThroughputSample
}

// A tally is what happened to an export's rows, over all of its series.
type tally struct {
	rows, remarks            int
	unplaced, firstUnplaced  int // rows with no time or name
	used, dropped            int
	repeats, clashes, faulty int
	aboveCapacity            int
	firstFault               string
	steps                    []string
	volumes                  bool
	suspects                 map[string][]string // the series that each warning is about
	suspicions               []string
	earliest, latest         time.Time
}

func (t *tally) suspect(s *series, warning string) {
	if t.suspects == nil {
		t.suspects = map[string][]string{}
	}
	if names := t.suspects[warning]; len(names) == 0 || names[len(names)-1] != s.name {
		t.suspicions, t.suspects[warning] = appendNew(t.suspicions, warning), append(names, s.name)
	}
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
	installed := numberIn(given, "capacity")
	var traffic float64
	var rates []float64
	for c := range s.group.traffics {
		column, err := x.rates(s, c, step, cmp.Or(installed, numberIn(overrides, "capacity")))
		if err == nil && installed > 0 && x.kind == planner.Link {
			err = x.dropAbove(installed, s, column)
		}
		if err != nil {
			return m, err
		}
		p := profileOf(column, s.hours)
		if value, used := x.statistic.of(column, &p); used > 0 && (rates == nil || value > traffic) {
			traffic, rates, m.Measurement = value, column, x.summary(s, &p, used, len(read.nanos))
		}
	}
	if rates == nil {
		return m, errors.New(about(s) + "every sample is missing; check the export, and measured.traffic")
	}
	x.tally.used, x.tally.dropped = x.tally.used+m.Samples, x.tally.dropped+m.Dropped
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
		set("capacity", capacity/max(numberIn(given, "carriers"), 1))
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
			return nil, 0, errors.New("a busy hour needs times; name their column in measured.time")
		}
		return read, 0, nil
	}
	s, repeats, clashes := read.tidy()
	t.repeats, t.clashes = t.repeats+repeats, t.clashes+clashes
	if clashes > 2 && tooMany(clashes, rows) {
		return nil, 0, fmt.Errorf("%s%d of %d rows share their time with another; if they are of several links, name the column that tells them apart in measured.by, "+
			"and if the time of day has its own column, list both in measured.time", about(s), clashes, rows)
	}
	if step = s.step(); step > 0 && len(t.steps) < mostListed {
		t.steps = appendNew(t.steps, spoken(step))
	}
	if step > time.Hour {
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
		if step == 0 {
			return nil, errors.New(about(s) + "volumes and counters need two times or more to give a rate; name the column of times in measured.time")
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
		factor, x.tally.volumes = 1/step.Seconds(), true
	}
	for i := range rates {
		rates[i] *= factor
	}
	return rates, nil
}

func (x *export) dropAbove(capacity float64, s *series, rates []float64) error {
	above, all := 0, 0
	for i, rate := range rates {
		if !math.IsNaN(rate) {
			all++
		}
		if rate > capacity*(1+1e-9) {
			above, rates[i] = above+1, math.NaN()
		}
	}
	if tooMany(above, all) || above > 0 && above == all {
		return fmt.Errorf("%s%d of %d samples are above the capacity of %s, too many for polling faults; check the unit of the traffic (bits or bytes, rate or volume) and of the capacity",
			about(s), above, all, units.Format(capacity, units.Rate))
	}
	if x.tally.aboveCapacity += above; 100*above > all {
		x.tally.suspect(s, "more than 1% of the samples are above the capacity and were dropped; check the unit and the capacity")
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

// report records what was read, dropped and assumed.
func (x *export) report(l *loader) {
	t := &x.tally
	var headers []string
	for _, g := range x.groups {
		l.record(x.file, g.columns...)
		for _, c := range g.columns[:g.traffics] {
			headers = append(headers, string(c.Header()))
		}
	}
	l.note(x.name, fmt.Sprintf("traffic is the %s of %s: %s used and %d dropped, from %s", x.statistic.name, listed(headers, "or"), counted(t.used, "sample"), t.dropped, counted(t.rows, "row")))
	if x.times != nil && !t.earliest.IsZero() {
		const layout = "2006-01-02 15:04"
		l.note(x.name, "the samples run from "+t.earliest.Format(layout)+" to "+t.latest.Format(layout))
		l.note(x.name, x.times.Facts...)
	}
	say := func(record func(string, ...string), when bool, text string) {
		if when {
			record(x.name, text)
		}
	}
	say(l.note, len(t.steps) > 0, "the usual step between samples is "+units.List(t.steps, "or"))
	say(l.note, t.volumes, "volumes are taken to be per step")
	say(l.note, x.utilisation != "", fmt.Sprintf("capacity is the sum of traffic over the sum of %q", x.utilisation))
	say(l.note, t.remarks > 0, "skipped as totals, headings or notes: "+counted(t.remarks, "row"))
	say(l.note, t.repeats > 0, "dropped as exact repeats: "+counted(t.repeats, "row"))
	say(l.note, t.clashes > 0, "kept, though at the same time as another: "+counted(t.clashes, "row"))
	say(l.note, t.aboveCapacity > 0, "dropped as polling faults, being above the capacity: "+counted(t.aboveCapacity, "sample"))
	say(l.warn, t.faulty > 0, fmt.Sprintf("dropped as unreadable: %s, the first in %s", counted(t.faulty, "sample"), t.firstFault))
	say(l.warn, t.unplaced > 0, fmt.Sprintf("dropped for want of a readable time or name: %s, the first row %d", counted(t.unplaced, "row"), t.firstUnplaced))
	for _, warning := range t.suspicions {
		l.warn(x.name, strings.TrimPrefix("for "+listed(t.suspects[warning], "and")+", "+warning, `for "", `))
	}
}
