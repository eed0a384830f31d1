package cellmodel

import (
	"github.com/dimension/dimension/queue"
	"github.com/dimension/dimension/solver"
)

// Coverage says how a cell's traffic is spread over the rates that its users can get. *Disk and *Mix are the two kinds.
//
// The cell is the queue.Link whose capacity is Capacity times the number of pooled carriers. That link's flow
// throughput, scaled by a user's rate over Capacity, is the user's.
type Coverage interface {
	// Capacity is the harmonic mean of the rates, C̄: the most traffic that one carrier sustains.
	Capacity() float64
	// EdgeRate is the rate at the disk's edge or, in a mix, the rate that the given share of traffic has or exceeds.
	EdgeRate(share float64) float64
	// RateAt is the rate of the flow that has the given share of traffic, from 0 to 1, at better places than its own.
	RateAt(share float64) float64
	// Bands splits the cell into rings or levels, fastest first.
	Bands() []Band
	// airtimeFrom is the share of airtime that goes to rates of at least the given one.
	airtimeFrom(rate float64) float64
}

// A Band is a ring of a disk or a level of a mix.
type Band struct {
	Inner, Outer float64 // a ring's radii
	Level        int     // a level's place in the list of rates, from 1
	Traffic      float64 // share of the cell's traffic
	Airtime      float64 // share of the time that the cell transmits
}

// Uniform reports whether all of the cell's traffic has the same rate, which makes it a link in every respect.
func Uniform(c Coverage) bool { return c.RateAt(0) == c.RateAt(1) }

// AssuredRate is the rate that flows have or exceed in the given share of all flow-seconds, on the link that stands
// for the cell. A flow's rate is its place's over the number of flows; the two are independent, and places count by
// their airtime, because slow flows stay longer.
func AssuredRate(c Coverage, link queue.Link, share float64) (float64, error) {
	steady, err := link.Solve()
	if err != nil {
		return 0, err
	}
	// With the same rate everywhere, this many flows would decide; the true answer lies within the spread of rates.
	flows := link.Capacity / steady.AssuredRate(share)
	carriers, fastest, slowest := link.Capacity/c.Capacity(), c.RateAt(0), c.RateAt(1)
	crowding := steady.CrowdingAtMost()
	margin := func(rate float64) float64 {
		// Up to n flows, every place has the rate. Past a thousand, runs of 0.1% are taken at their middle.
		n := int(min(slowest/rate, 1<<61))
		covered := crowding(n)
		for below := covered; below < 1-1e-13 && float64(n+1)*rate <= fastest; {
			run := max(1, n/1000)
			upTo := crowding(n + run)
			covered += (upTo - below) * c.airtimeFrom(rate*(float64(n)+float64(run+1)/2))
			n, below = n+run, upTo
		}
		return covered - share*(1-1e-12)
	}
	bracket, err := solver.Enclose(margin, c.Capacity()/flows, slowest/flows/2, 2*fastest/flows, 0.5)
	if err != nil {
		return 0, err
	}
	rate, err := solver.Refine(margin, bracket, 1e-13)
	return rate * carriers, err
}
