// Package tcp turns the transfer times of an ideal shared link into those that TCP gives: from the request, on an open
// but unused connection, to the last byte. Rates are in bit/s, sizes in bit and times in seconds.
//
// Method: a download spends its time either waiting or sending. It waits one round trip for the request. In slow start
// it then sends a window, twice as large each time, and waits for what is left of the round trip, until a window takes
// a whole round trip to send. That much is arithmetic. Two things are measured: queues lengthen every round trip, and
// losses and uneven shares lengthen the sending. Both come from other flows. If sharing costs a flow the part q of its
// lone rate, which on a link with no peak rate or limit is the load, the chance that it meets them is taken as that of
// finding the link busy at one of three moments. It fades where the link is rarely full.
//
//	contention = 1 − (1 − q)³
//	time = waits·(1 + queueing·contention) + ideal time·(1 + waste·contention)
package tcp

import (
	"cmp"
	"errors"
	"math"

	"github.com/dimension/dimension/queue/sizes"
)

const (
	// SegmentSize is the payload of a full Ethernet packet with TCP timestamps.
	SegmentSize = 8 * 1448
	// DefaultInitialWindow is that of RFC 6928, in segments.
	DefaultInitialWindow = 10
)

// The constants are fitted to testdata/fitted_*.csv, and judged on held_out.csv. A faster link stalls for
// longer, but by no more than it saves in sending, so time falls with capacity as long as queueing is below waste.
const (
	queueing = 0.07 // the part by which queues lengthen the waits of a flow that meets others
	waste    = 0.25 // the part by which losses and uneven shares lengthen its sending
)

// A Path is the way between the users and their servers.
type Path struct {
	RoundTrip     float64 // with no queue on the way
	InitialWindow int     // in segments; DefaultInitialWindow if zero
}

// Check reports a field that is out of range.
func (p Path) Check() error {
	if !(p.RoundTrip >= 0 && p.RoundTrip <= math.MaxFloat64) || p.InitialWindow < 0 {
		return errors.New("the round trip and the initial window must be finite and not negative")
	}
	return nil
}

func (p Path) firstWindow() float64 {
	return SegmentSize * float64(cmp.Or(p.InitialWindow, DefaultInitialWindow))
}

// stall is what is left of a round trip once a window has been sent.
func (p Path) stall(window, rate float64) float64 { return max(p.RoundTrip-window/rate, 0) }

// Wait is the time for which a lone flow of the given size and rate sends nothing. The rate may be infinite.
func (p Path) Wait(size, rate float64) float64 {
	wait, window := p.RoundTrip, p.firstWindow()
	for sent := window; sent < size; sent += window {
		wait += p.stall(window, rate)
		window *= 2
	}
	return wait
}

// Downloads are flows of some distribution of sizes on one path. Make them with Path.Downloads.
type Downloads struct {
	path     Path
	meanSize float64
	outlast  []float64 // the share of flows that have more to send after the first window, the second, and so on
}

// Downloads works out what does not depend on the link.
func (p Path) Downloads(meanSize float64, shape sizes.Distribution) Downloads {
	const mostWindows, negligible = 64, 1e-12
	d := Downloads{path: p, meanSize: meanSize, outlast: make([]float64, 0, 16)}
	window := p.firstWindow()
	for sent := window; len(d.outlast) < mostWindows; sent += window {
		share := sizes.Survival(shape, sent/meanSize)
		if !(share > negligible) {
			break
		}
		d.outlast = append(d.outlast, share)
		window *= 2
	}
	return d
}

// Rates are what the ideal link gives a flow. Both may be infinite, for the best that any link could do.
type Rates struct {
	Alone  float64 // with no other flow: the capacity, or the peak rate if that is less
	Shared float64 // the flow throughput
}

func (r Rates) contention() float64 {
	if r.Shared >= r.Alone {
		return 0
	}
	kept := r.Shared / r.Alone
	return 1 - kept*kept*kept
}

func (r Rates) time(wait, ideal float64) float64 {
	contention := r.contention()
	return wait*(1+queueing*contention) + ideal*(1+waste*contention)
}

// MeanTime is the mean transfer time.
func (d *Downloads) MeanTime(r Rates) float64 {
	wait, window := d.path.RoundTrip, d.path.firstWindow()
	for _, share := range d.outlast {
		wait += share * d.path.stall(window, r.Alone)
		window *= 2
	}
	return r.time(wait, d.meanSize/r.Shared)
}

// TailTime is the time within which the given share of flows end, where on the ideal link they end within idealTail.
// Large flows both wait and send for longest, so the percentiles of the two parts add up.
func (d *Downloads) TailTime(r Rates, idealTail, percentile float64) float64 {
	wait, window := d.path.RoundTrip, d.path.firstWindow()
	for _, share := range d.outlast {
		if share > 1-percentile {
			wait += d.path.stall(window, r.Alone)
		}
		window *= 2
	}
	return r.time(wait, idealTail)
}
