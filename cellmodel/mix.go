package cellmodel

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A Mix is a cell whose traffic falls on a few rates, such as those of a CQI table. Make one with MixOfShares or
// MixOfSamples.
type Mix struct {
	levels   []level // those with traffic, fastest first
	capacity float64
}

type level struct {
	place         int
	rate, traffic float64
}

// MixOfShares takes rising rates and the share of traffic at each, as a coverage plan gives them.
// The shares may stop early, and must sum to within 2% of 1.
func MixOfShares(rates, shares []float64) (*Mix, error) {
	sum := floats.Sum(shares)
	if !(math.Abs(sum-1) <= 0.02+1e-9) {
		return nil, fmt.Errorf("the shares sum to %.4g, not to 1", sum)
	}
	return newMix(rates, shares, func(share, _ float64) float64 { return share })
}

// MixOfSamples takes rising rates and counts of reports from active users, as a counter gives them. Slow users stay
// active longer and so report more often: the counts are shares of airtime, not of traffic.
func MixOfSamples(rates, counts []float64) (*Mix, error) {
	return newMix(rates, counts, func(count, rate float64) float64 { return count * rate })
}

func newMix(rates, amounts []float64, traffic func(amount, rate float64) float64) (*Mix, error) {
	if len(amounts) > len(rates) {
		return nil, fmt.Errorf("the list has %d entries, but there are only %d levels", len(amounts), len(rates))
	}
	m, total, airtime := new(Mix), 0.0, 0.0
	for i, amount := range slices.Backward(amounts) {
		if !(amount >= 0 && rates[i] > 0) || i > 0 && rates[i] < rates[i-1] {
			return nil, fmt.Errorf("entry %d is negative, or its rate is not above the one before", i+1)
		}
		if amount > 0 {
			l := level{i + 1, rates[i], traffic(amount, rates[i])}
			m.levels = append(m.levels, l)
			total += l.traffic
			airtime += l.traffic / l.rate
		}
	}
	if total == 0 {
		return nil, errors.New("the list holds only zeros")
	}
	for i := range m.levels {
		m.levels[i].traffic /= total
	}
	m.capacity = total / airtime
	return m, nil
}

// Capacity implements Coverage.
func (m *Mix) Capacity() float64 { return m.capacity }

// EdgeRate implements Coverage.
func (m *Mix) EdgeRate(share float64) float64 { return m.RateAt(share - 1e-9) }

// RateAt implements Coverage.
func (m *Mix) RateAt(share float64) float64 {
	for _, l := range m.levels {
		share -= l.traffic
		if share <= 0 {
			return l.rate
		}
	}
	return m.levels[len(m.levels)-1].rate
}

func (m *Mix) airtime(l level) float64 { return l.traffic * m.capacity / l.rate }

func (m *Mix) airtimeFrom(rate float64) float64 {
	share := 0.0
	for _, l := range m.levels {
		if l.rate >= rate {
			share += m.airtime(l)
		}
	}
	return share
}

// Bands implements Coverage, with one band for each level that has traffic.
func (m *Mix) Bands() []Band {
	bands := make([]Band, len(m.levels))
	for i, l := range m.levels {
		bands[i] = Band{Level: l.place, Traffic: l.traffic, Airtime: m.airtime(l)}
	}
	return bands
}
