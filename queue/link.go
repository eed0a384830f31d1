// Package queue is the processor-sharing link: flows arrive at random, share the capacity equally, and leave when
// their data is through. It gives the steady state exactly, with or without an admission limit, a peak rate and a
// finite population. Rates are in bit/s, sizes in bit and times in seconds.
//
// The rates follow Chen and Jordan, "Throughput in Processor-Sharing Queues".
package queue

import (
	"errors"
	"math"
)

// ErrUnstable is returned for a link whose flows pile up without end: it has no limit, and no capacity to spare.
var ErrUnstable = errors.New("traffic is not below capacity, so flows pile up without end")

// ErrTooLarge is returned for a link on which more than 1e9 flows would run at their peak rate at once.
var ErrTooLarge = errors.New("more than a billion flows would run at once; check the units of traffic and peak_rate")

const maxPeakFlows = 1e9

// A Link serves n flows at a total of min(n·PeakRate, Capacity). Zero in an optional field means none.
type Link struct {
	Capacity float64 // R
	Traffic  float64 // offered, λ·l; with Users, what they would carry if never slowed
	FlowSize float64 // mean, l; optional, needed only for times
	MaxFlows int     // admission limit K; optional
	PeakRate float64 // the most one flow can use; optional
	Users    int     // finite population, each with one flow at most; optional, needs PeakRate
}

// Load is offered traffic over capacity, ρ.
func (l Link) Load() float64 { return l.Traffic / l.Capacity }

// Stable reports whether the link has a steady state.
func (l Link) Stable() bool { return l.MostFlows() > 0 || l.Traffic < l.Capacity }

// Plain reports whether the link is the M/G/1 processor-sharing queue, with nothing to hold a flow back but the others.
func (l Link) Plain() bool {
	return l.MostFlows() == 0 && (l.PeakRate == 0 || l.PeakRate >= l.Capacity)
}

// NeverSlowed reports whether every flow always has the rate of a lone one.
func (l Link) NeverSlowed() bool {
	most := l.MostFlows()
	return l.Traffic == 0 || most == 1 || most > 0 && l.PeakRate > 0 && float64(most)*l.PeakRate <= l.Capacity
}

// MostFlows is the most flows there can be at once, or 0 if nothing bounds them.
func (l Link) MostFlows() int {
	if l.MaxFlows == 0 || l.Users > 0 && l.Users < l.MaxFlows {
		return l.Users
	}
	return l.MaxFlows
}

// FlowRate is the rate of each of n ≥ 1 flows.
func (l Link) FlowRate(n int) float64 { return l.served(n) / float64(n) }

// Offered is the traffic that arrives while n flows are in progress, a(n).
func (l Link) Offered(n int) float64 {
	if l.Users == 0 {
		return l.Traffic
	}
	return l.Traffic * float64(l.Users-n) / (float64(l.Users) - l.Traffic/l.PeakRate)
}

// served is the total rate of n flows, φ(n).
func (l *Link) served(n int) float64 {
	if total := float64(n) * l.PeakRate; total > 0 && total < l.Capacity {
		return total
	}
	return l.Capacity
}

// Check returns what keeps the link from having a steady state, or nil.
func (l Link) Check() error {
	switch {
	case !usable(l.Capacity) || l.Capacity == 0:
		return errors.New("capacity must be positive and finite")
	case !usable(l.Traffic) || !usable(l.FlowSize) || !usable(l.PeakRate) || l.MaxFlows < 0 || l.Users < 0:
		return errors.New("traffic, flow size, peak rate, limit and users must be finite and not negative")
	case l.Users > 0 && l.Traffic >= float64(l.Users)*l.PeakRate:
		return errors.New("traffic must be below users × peak rate")
	case !l.Stable():
		return ErrUnstable
	case l.tooLarge():
		return ErrTooLarge
	}
	return nil
}

func usable(x float64) bool { return x >= 0 && x <= math.MaxFloat64 }

func (l *Link) tooLarge() bool {
	crowded := l.PeakRate > 0 && min(l.Traffic, l.Capacity) > maxPeakFlows*l.PeakRate
	return l.Users > maxPeakFlows || crowded && (l.MaxFlows == 0 || l.MaxFlows > maxPeakFlows)
}
