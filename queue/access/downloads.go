package access

import (
	"math"
	"slices"
)

// A split parts the downloads at some rate. Slow ones have a peak rate up to it, and so run at that peak whenever the
// level is at the rate or above. The fast ones are taken as one tier.
type split struct {
	slow        []Tier
	slowTraffic float64
	uses        []use // the distribution of what the slow ones use, in rising order

	fastTraffic, perFastRate float64
	fastFlows                poisson // if none were slowed
}

// A use is a total rate with its probability, which is spread evenly from a little less to a little more.
type use struct{ rate, chance, less, more float64 }

// coupling says how far the fast flows feel the swings of the slow ones. It was chosen against the simulator.
const coupling = 0.75

// split returns the downloads with the given number of tiers slow. Streams blur all that is finer than blur.
func (s *Steady) split(slow int, blur float64) *split {
	if s.splits[slow] != nil {
		return s.splits[slow]
	}
	d := &split{slow: s.downloads[:slow], uses: []use{{chance: 1}}}
	if slow > 0 {
		d.sumSlow(blur)
	}
	flows := 0.0
	for _, tier := range s.downloads[slow:] {
		d.fastTraffic, flows = d.fastTraffic+tier.Traffic, flows+tier.Traffic/tier.PeakRate
	}
	if d.fastFlows = newPoisson(flows); flows > 0 {
		d.perFastRate = flows / d.fastTraffic
	}
	s.splits[slow] = d
	return d
}

// sumSlow finds the distribution of what the slow flows use.
func (d *split) sumSlow(blur float64) {
	variance := 0.0
	for _, tier := range d.slow {
		d.slowTraffic, variance = d.slowTraffic+tier.Traffic, variance+tier.Traffic*tier.PeakRate
	}
	// A few large flows make a lumpy sum, which needs finer bins than the smooth one of many small flows.
	deviation := math.Sqrt(variance)
	lumpiness := min(d.slow[len(d.slow)-1].PeakRate/deviation, 1)
	bin := min(max(blur, deviation*(0.6-0.475*lumpiness)), 0.75*deviation)
	for _, tier := range d.slow {
		d.addSlow(tier, bin)
	}
	// Uses of neighbouring bins meet, so that no rate between them is left out.
	d.uses[0].less, d.uses[len(d.uses)-1].more = bin/2, bin/2
	for i := range d.uses[1:] {
		half := (d.uses[i+1].rate - d.uses[i].rate) / 2
		if half > bin {
			half = bin / 2
		}
		d.uses[i].more, d.uses[i+1].less = half, half
	}
}

// addSlow convolves the uses with those of a tier, and gathers each bin at its mean.
func (d *split) addSlow(tier Tier, width float64) {
	const rare, mostBins = 1e-7, 4096
	flows := newPoisson(tier.Traffic / tier.PeakRate)
	entries := len(flows.tail) - 1
	for entries > 1 && flows.tail[entries-1] < rare {
		entries--
	}
	step, least := flows.stride*tier.PeakRate, flows.first*tier.PeakRate
	span := d.uses[len(d.uses)-1].rate - d.uses[0].rate + float64(entries-1)*step
	width, origin := max(width, span/mostBins), d.uses[0].rate+least
	bins := make([]use, int(span/width)+2)
	for i := range entries {
		own := use{rate: least + float64(i)*step, chance: flows.tail[i] - flows.tail[i+1]}
		for _, others := range d.uses {
			rate, chance := own.rate+others.rate, own.chance*others.chance
			bin := &bins[int((rate-origin)/width)]
			bin.rate, bin.chance = bin.rate+chance*rate, bin.chance+chance
		}
	}
	d.uses = slices.DeleteFunc(bins, func(u use) bool { return u.chance < rare })
	for i := range d.uses {
		d.uses[i].rate /= d.uses[i].chance
	}
}

// below is the chance that a new flow gets less than the rate on a link that carries only these downloads. Each use is
// spread over the given width at least.
//
// Method: the states in which all fast flows have the rate or more are weighed as in a chain of those flows, for each
// use of the slow ones. The edge is the states with no room for one more. What lies beyond follows from the traffic
// that crosses the edge, and the spare capacity that drains it, as in Erlang's delay formula. With one peak rate this
// is exact.
func (d *split) below(capacity, rate, width float64) float64 {
	spare := capacity - d.slowTraffic - d.fastTraffic
	if spare <= 0 {
		return 1
	}
	perRate := 1 / rate
	var sum weights
	for _, u := range d.uses {
		// The room for fast flows runs from least to most over the use.
		room, widen := (capacity-u.rate)*(1+1e-14), (width-u.less-u.more)/2
		if widen < 0 {
			widen = 0
		}
		least, most := (room-u.more-widen)*perRate, (room+u.less+widen)*perRate
		if most < 0 {
			break
		}
		served := d.fastTraffic
		if left := spare - coupling*(u.rate-d.slowTraffic); left > 0 {
			served += left
		}
		w := d.meanWeights(least, most, served, perRate)
		sum = weights{sum.within + u.chance*w.within, sum.edge + u.chance*w.edge, sum.slowCrossing + u.chance*w.slowCrossing}
	}
	if sum.within == 0 {
		return 1
	}
	beyond := (sum.edge*d.fastTraffic + sum.slowCrossing) / spare
	return min((sum.edge+beyond)/(sum.within+beyond), 1)
}

// weights are those of the states within the edge and on it, and the slow traffic that arrives to find no room.
type weights struct{ within, edge, slowCrossing float64 }

// meanWeights averages over a range of room, which is counted in flows of the rate in question.
func (d *split) meanWeights(least, most, served, perRate float64) (w weights) {
	first, last := math.Floor(least), math.Floor(most)
	if first < 0 {
		first = 0
	}
	weight, next, all := d.fastWeights(first, served)
	if most-least < 1e-9*most || most == least {
		return weights{within: all, edge: weight}
	}
	// add counts the part of the range that has room for one number of flows, and is left over from one share to another.
	perSpan := 1 / (most - least)
	add := func(weight, all, from, to float64) {
		w.within, w.edge = w.within+all*(to-from)*perSpan, w.edge+weight*(to-from)*perSpan
		for _, tier := range d.slow {
			if tight := tier.PeakRate * perRate; tight > from {
				w.slowCrossing += tier.Traffic * weight * (min(tight, to) - from) * perSpan
			}
		}
	}
	from := max(least-first, 0)
	switch last - first {
	case 0:
		add(weight, all, from, most-first)
	case 1:
		add(weight, all, from, 1)
		add(next, all+next, 0, most-last)
	default:
		lastWeight, _, lastAll := d.fastWeights(last, served)
		add(weight, all, from, 1)
		add(max(lastAll-lastWeight-all, 0), (last-first-1)*(all+next+lastAll-lastWeight)/2, 0, 1)
		add(lastWeight, lastAll, 0, most-last)
	}
	return w
}

// fastWeights returns the weights of a number of fast flows, of one more, and of that number and all fewer. Together they
// are served at most at the given rate, which is no less than their traffic.
func (d *split) fastWeights(flows, served float64) (last, next, all float64) {
	unslowed := math.Floor(served * d.perFastRate)
	if flows < unslowed || d.fastTraffic == 0 {
		last, all = d.fastFlows.at(flows)
		next, _ = d.fastFlows.at(flows + 1)
		return last, next, all
	}
	last, all = d.fastFlows.at(unslowed)
	load, slowed := d.fastTraffic/served, flows-unslowed
	if load > 1-1e-12 {
		return last, last, all + slowed*last
	}
	if slowed > 0 && last > 0 {
		fall := power(load, slowed)
		last, all = last*fall, all+last*load*(1-fall)/(1-load)
	}
	return last, last * load, all
}

// power is math.Pow for a base below 1 and a whole exponent, and several times quicker for a small one.
func power(base, exponent float64) float64 {
	if exponent*(1-base) > 40 {
		return 0
	}
	if exponent > 64 {
		return math.Exp(exponent * math.Log(base))
	}
	result := 1.0
	for n := int(exponent); n > 0; n >>= 1 {
		if n&1 == 1 {
			result *= base
		}
		base *= base
	}
	return result
}
