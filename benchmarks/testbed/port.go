//go:build linux

package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/stat"
)

// Times are in seconds. Every download is also a speed test, so that tests add no traffic of their own.
const (
	testLength   = 3  // a download's size is this long at its tier's rate
	rampUp       = 1  // the start of a flow, which its speed test and its segments leave out
	streamLength = 30 // the mean
	segment      = 2  // a stream is judged in parts of this length

	degradedBelow  = 0.95 // of a stream's rate
	testPercentile = 0.8
)

// A transfer is a download or a stream on an access port, in Mbit and seconds.
type transfer struct {
	arrival float64
	tier    int
	peak    float64
	size    float64 // of a download
	lasts   float64 // of a stream

	took     float64
	received []float64 // in each second from the request
}

func (t *transfer) receive(age, amount float64) {
	for int(age) >= len(t.received) {
		t.received = append(t.received, 0)
	}
	t.received[int(age)] += amount
}

// meanRate is over the whole seconds from one age to another.
func (t *transfer) meanRate(from, to int) float64 {
	sum := 0.0
	for second := from; second < min(to, len(t.received)); second++ {
		sum += t.received[second]
	}
	return sum / float64(to-from)
}

// drawTransfers returns Poisson arrivals in order. Streams start in their steady state and stop with the run.
func (s *setup) drawTransfers() []transfer {
	random := rand.New(rand.NewPCG(s.seed, 0))
	end, traffic := s.duration.Seconds(), s.load*s.capacity/float64(len(s.tiers))
	var all []transfer
	for tier, peak := range s.tiers {
		size, rate := testLength*peak, min(s.streamRate, peak)
		gap := size / ((1 - s.streamShare) * traffic)
		for at := gap * random.ExpFloat64(); at < end; at += gap * random.ExpFloat64() {
			all = append(all, transfer{arrival: at, tier: tier, peak: peak, size: size})
		}
		gap = rate * streamLength / (s.streamShare * traffic)
		for at := gap*random.ExpFloat64() - 10*streamLength; at < end; at += gap * random.ExpFloat64() {
			if starts, stops := max(at, 0), min(at+streamLength*random.ExpFloat64(), end); stops > starts {
				all = append(all, transfer{arrival: starts, tier: tier, peak: rate, lasts: stops - starts})
			}
		}
	}
	slices.SortStableFunc(all, func(a, b transfer) int { return cmp.Compare(a.arrival, b.arrival) })
	return all
}

func seconds(x float64) time.Duration { return time.Duration(x * float64(time.Second)) }

// run makes the transfer over real TCP.
func (t *transfer) run(asks time.Time) error {
	const bytesPerMbit = 1e6 / 8
	r := request{Bytes: int64(t.size * bytesPerMbit)}
	if t.lasts > 0 {
		r = request{Bytes: math.MaxInt64, Pace: int64(t.peak * bytesPerMbit)}
	}
	conn, asked, err := ask(t.tier, r, asks)
	if err != nil {
		return err
	}
	defer conn.Close()
	if t.lasts > 0 {
		err = conn.SetDeadline(asked.Add(seconds(t.lasts)))
	}
	buffer := make([]byte, 1<<16)
	for left := r.Bytes; left > 0 && err == nil; {
		var length int
		length, err = conn.Read(buffer)
		left, t.took = left-int64(length), time.Since(asked).Seconds()
		t.receive(t.took, float64(length)/bytesPerMbit)
	}
	if t.lasts > 0 && errors.Is(err, os.ErrDeadlineExceeded) {
		return nil
	}
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return err
}

// replayIdeal makes the transfers, which are in order of arrival, on a fluid link with max-min sharing.
func replayIdeal(capacity float64, transfers []transfer) {
	const step = 0.002
	var active []*transfer
	left := map[*transfer]float64{}
	for now, next := step/2, 0; next < len(transfers) || len(active) > 0; now += step {
		for ; next < len(transfers) && transfers[next].arrival <= now; next++ {
			active, left[&transfers[next]] = append(active, &transfers[next]), transfers[next].size
			slices.SortFunc(active, func(a, b *transfer) int { return cmp.Compare(a.peak, b.peak) })
		}
		spare := capacity
		for i, t := range active {
			rate := min(t.peak, spare/float64(len(active)-i))
			t.receive(now-t.arrival, rate*step)
			spare, left[t], t.took = spare-rate, left[t]-rate*step, now+step/2-t.arrival
		}
		active = slices.DeleteFunc(active, func(t *transfer) bool { return t.took >= t.lasts && left[t] <= 1e-9 })
	}
}

// portFigures are what users got, with rates by tier.
type portFigures struct {
	tests                 int
	speedTest, throughput [2]float64
	degraded              float64
}

func figuresOf(transfers []transfer) (f portFigures) {
	var tests [2][]float64
	var volume, took [2]float64
	var segments, slow float64
	for _, t := range transfers {
		if t.lasts == 0 {
			tests[t.tier] = append(tests[t.tier], t.meanRate(rampUp, testLength))
			volume[t.tier], took[t.tier] = volume[t.tier]+t.size, took[t.tier]+t.took
		}
		for from := rampUp; float64(from+segment) <= t.lasts; from += segment {
			if segments++; t.meanRate(from, from+segment) < degradedBelow*t.peak {
				slow++
			}
		}
	}
	for tier, rates := range tests {
		if len(rates) > 0 {
			slices.Sort(rates)
			f.speedTest[tier] = stat.Quantile(1-testPercentile, stat.Empirical, rates, nil)
			f.throughput[tier], f.tests = volume[tier]/took[tier], f.tests+len(rates)
		}
	}
	f.degraded = slow / max(segments, 1)
	return f
}

func (f portFigures) String() string {
	return fmt.Sprintf("%.4g,%.4g,%.4g,%.4g,%.4g", f.speedTest[0], f.speedTest[1], f.throughput[0], f.throughput[1], f.degraded)
}

// measurePort prints the run as a row of queue/access/testdata/tcp.csv. A short run is more or less crowded by luck, so the row
// also has what the same arrivals get on an ideal link.
func (s *setup) measurePort() error {
	measured, ideal := s.drawTransfers(), s.drawTransfers()
	var running errgroup.Group
	start := time.Now()
	for i := range measured {
		opens := start.Add(seconds(measured[i].arrival))
		time.Sleep(time.Until(opens))
		running.Go(func() error { return measured[i].run(opens.Add(headStart)) })
	}
	if err := running.Wait(); err != nil {
		return err
	}
	replayIdeal(s.capacity, ideal)
	got := figuresOf(measured)
	_, err := fmt.Printf("%s,%g,%g,%g,%g,%g,%g,%g,%d,%d,%v,%v\n", s.control, s.capacity, 1e3*s.roundTrip.Seconds(), s.load,
		s.tiers[0], s.tiers[1], s.streamShare, s.streamRate, s.seed, got.tests, got, figuresOf(ideal))
	return err
}
