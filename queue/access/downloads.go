package access

import (
	"math"
	"slices"
)

// A split parts the downloads at some rate. Slow ones have a peak rate up to it, and so run at that peak whenever the
// level is at the rate or above. The fast ones are taken as one tier.
type split struct {
	slowTraffic float64
	slowFlux    float64 // Σ traffic × peak rate, which is the variance of what they use
	uses        []use   // the distribution of what they use
	grain       float64 // the width of the bins that it was gathered in

	fastTraffic, perFastRate float64
	fastFlows                poisson // if none were slowed
}

// A use is a total rate, with its probability.
type use struct{ rate, chance float64 }

// coupling says how far the fast flows feel the swings of the slow ones. It was chosen against the simulator.
const coupling = 0.75

// split returns the downloads with the given number of tiers slow. Streams blur all that is finer than blur.
func (s *Steady) split(slow int, blur float64) *split {
	if s.splits[slow] != nil {
		return s.splits[slow]
	}
	d := &split{uses: []use{{0, 1}}}
	for _, tier := range s.downloads[:slow] {
		d.slowTraffic, d.slowFlux = d.slowTraffic+tier.Traffic, d.slowFlux+tier.Traffic*tier.PeakRate
	}
	deviation := math.Sqrt(d.slowFlux)
	if slow > 0 { // a few large flows make a lumpy sum, which needs finer bins than the smooth one of many small flows
		lumpiness := min(s.downloads[slow-1].PeakRate/deviation, 1)
		d.grain = min(max(blur, deviation*(0.6-0.475*lumpiness)), 0.75*deviation)
	}
	for _, tier := range s.downloads[:slow] {
		d.addSlow(tier)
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

// addSlow convolves the uses with those of a tier, and gathers each bin at its mean.
func (d *split) addSlow(tier Tier) {
	const rare, mostBins = 1e-7, 4096
	flows := newPoisson(tier.Traffic / tier.PeakRate)
	entries := len(flows.tail) - 1
	for entries > 1 && flows.tail[entries-1] < rare {
		entries--
	}
	step, least := flows.stride*tier.PeakRate, flows.first*tier.PeakRate
	span := d.uses[len(d.uses)-1].rate - d.uses[0].rate + float64(entries-1)*step
	width, origin := max(d.grain, span/mostBins), d.uses[0].rate+least
	bins := make([]use, int(span/width)+2)
	for i := range entries {
		own := use{least + float64(i)*step, flows.tail[i] - flows.tail[i+1]}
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
// spread over the width.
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
	spread := min(width*perRate, 1)
	perSpread := 1 / spread
	var within, edge float64
	for _, u := range d.uses {
		room := (capacity-u.rate)*perRate*(1+1e-14) - spread/2
		if room <= -spread && room < 0 {
			break
		}
		flows := math.Floor(room)
		served := d.fastTraffic
		if left := spare - coupling*(u.rate-d.slowTraffic); left > 0 {
			served += left
		}
		last, next, all := d.fastWeights(flows, served)
		if over := room - flows + spread - 1; over > 0 { // this part of the use has room for one more
			last, all = last+over*perSpread*(next-last), all+over*perSpread*next
		}
		edge, within = edge+u.chance*last, within+u.chance*all
	}
	if within == 0 {
		return 1
	}
	crossing := d.fastTraffic
	if d.slowTraffic > 0 {
		// A slow flow crosses only from the outer part of the edge, as wide as its peak rate, where fewer states lie.
		part := d.slowFlux / d.slowTraffic * perRate
		crossing += d.slowTraffic * part * (1 + part) / 2
	}
	beyond := edge * crossing / spare
	return min((edge+beyond)/(within+beyond), 1)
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
	if slowed > 0 {
		fall := power(load, slowed)
		last, all = last*fall, all+last*load*(1-fall)/(1-load)
	}
	return last, last * load, all
}

// power is math.Pow for a whole exponent, and several times quicker for a small one.
func power(base, exponent float64) float64 {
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
