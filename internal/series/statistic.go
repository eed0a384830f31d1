package series

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A Statistic turns samples into the one traffic to plan for.
type Statistic struct {
	Name    string
	percent float64 // of a pNN

	whole   string   // its name before Within
	skipped [24]bool // the clock hours that do not count
}

// The statistics that have a name. Any other percentile comes from ParseStatistic.
var (
	P95      = Statistic{Name: "p95", percent: 95}
	BusyHour = Statistic{Name: "busy_hour"}
	Peak     = Statistic{Name: "peak"}
	Mean     = Statistic{Name: "mean"}
)

// StatisticNames lists the usual statistics, for a message.
func StatisticNames() []string { return []string{P95.Name, BusyHour.Name, Peak.Name, Mean.Name} }

// ParseStatistic reads one of StatisticNames, or any pNN.
func ParseStatistic(name string) (s Statistic, ok bool) {
	name = strings.ToLower(strings.TrimSpace(name))
	if rank, found := strings.CutPrefix(name, "p"); found {
		percent, err := strconv.ParseFloat(rank, 64)
		if err == nil && percent > 0 && percent <= 100 {
			return Statistic{Name: name, percent: percent}, true
		}
	}
	s = Statistic{Name: name}
	return s, s == BusyHour || s == Peak || s == Mean
}

// Within returns the statistic of the samples whose clock hour is from one up to another, perhaps past midnight. Equal
// hours mean the whole day. The zero Statistic counts as P95.
func (s Statistic) Within(from, to int) Statistic {
	s = cmp.Or(s, P95)
	s.whole = cmp.Or(s.whole, s.Name)
	s.Name = fmt.Sprintf("%s of %02d:00-%02d:00", s.whole, from, to)
	for hour := range s.skipped {
		s.skipped[hour] = (hour-from+24)%24 > (to-from+23)%24
	}
	return s
}

// is reports the other statistic, in whatever hours.
func (s Statistic) is(other Statistic) bool { return cmp.Or(s.whole, s.Name) == other.Name }

// Of returns the statistic of the values that are not NaN, and their number. hours holds the clock hour of each; only
// the busy hour and Within need it.
func (s Statistic) Of(values []float64, hours []uint8) (result float64, used int) {
	if s.whole != "" {
		values = slices.Clone(values)
		for i := range values {
			if hours == nil || s.skipped[hours[i]] {
				values[i] = math.NaN()
			}
		}
	}
	if s.percent > 0 {
		return percentile(values, s.percent)
	}
	p := profileOf(values, hours)
	var sum, peak float64
	for hour, count := range p.Count {
		used += count
		sum += p.Sum[hour]
		peak = max(peak, p.Peak[hour])
	}
	switch {
	case used == 0:
		return 0, 0
	case s.is(Mean):
		return sum / float64(used), used
	case s.is(Peak):
		return peak, used
	}
	_, mean := p.busyHour()
	return mean, used
}

// percentile is by nearest rank, as 95th-percentile billing has it: always one of the samples.
func percentile(values []float64, percent float64) (result float64, used int) {
	kept := slices.DeleteFunc(slices.Clone(values), math.IsNaN)
	if len(kept) == 0 {
		return 0, 0
	}
	const slack = 1 - 1e-13 // so that rounding cannot lift a whole rank to the next
	rank := int(math.Ceil(percent * float64(len(kept)) / 100 * slack))
	return ranked(kept, max(rank, 1)-1), len(kept)
}

// A Profile holds the sum, peak and count of the samples in each clock hour.
type Profile struct {
	Sum, Peak [24]float64
	Count     [24]int
}

func profileOf(values []float64, hours []uint8) (p Profile) {
	for i, value := range values {
		if math.IsNaN(value) {
			continue
		}
		var hour uint8
		if hours != nil {
			hour = hours[i]
		}
		p.Sum[hour] += value
		p.Peak[hour] = max(p.Peak[hour], value)
		p.Count[hour]++
	}
	return p
}

func (p *Profile) total() (samples int) {
	for _, count := range p.Count {
		samples += count
	}
	return samples
}

func (p *Profile) busyHour() (hour int, mean float64) {
	for h, count := range p.Count {
		if count > 0 && p.Sum[h]/float64(count) > mean {
			hour, mean = h, p.Sum[h]/float64(count)
		}
	}
	return hour, mean
}
