package tcp

import (
	"fmt"
	"math"
	"testing"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/queue/sizes"
)

// loneTime follows one flow segment by segment. Each acknowledgement lets two more segments go.
func loneTime(p Path, segments int, rate float64) float64 {
	sent := make([]float64, segments) // when each has left the link, from the request's arrival
	free := 0.0
	for i := range sent {
		if i >= p.InitialWindow {
			free = max(free, sent[(i-p.InitialWindow)/2]+p.RoundTrip)
		}
		free += SegmentSize / rate
		sent[i] = free
	}
	return free + p.RoundTrip
}

func TestLoneFlowAgainstItsSegments(t *testing.T) {
	r := check.Seeded(1)
	for range 300 {
		p := Path{RoundTrip: r.Between(1e-3, 0.5), InitialWindow: 2 + r.IntN(40)}
		segments, rate := int(r.Between(1, 1e4)), r.Between(1e6, 1e10)
		size := float64(segments) * SegmentSize
		d := p.Downloads(size, sizes.Deterministic{})
		got, want := d.MeanTime(Rates{rate, rate}), loneTime(p, segments, rate)
		// The model leaves out the time to send the one segment whose acknowledgement starts each window.
		slack := (1 + math.Log2(float64(segments))) * SegmentSize / rate
		if !(got <= want*(1+1e-9) && got >= want-slack) {
			t.Errorf("%+v, %d segments at %v: got %v, want %v", p, segments, rate, got, want)
		}
		check.Close(t, "wait", p.Wait(size, rate)+size/rate, got, 1e-12)
	}
}

func TestMeanIsThatOverTheSizes(t *testing.T) {
	p, rates, samples := Path{RoundTrip: 0.05}, Rates{50e6, 50e6}, make([]float64, 200_000)
	for _, shape := range []sizes.Distribution{sizes.Exponential{}, sizes.Lognormal{Variation: 3}} {
		shape.Fill(check.Seeded(2).Rand, samples)
		wait := 0.0
		for _, x := range samples {
			wait += p.Wait(2e6*x, rates.Alone) / float64(len(samples))
		}
		d := p.Downloads(2e6, shape)
		check.Close(t, shape.String(), d.MeanTime(rates), wait+2e6/rates.Alone, 0.003)
		size := 2e6 * sizes.Quantile(shape, 0.95)
		want := p.Wait(size, rates.Alone) + size/rates.Alone
		check.Close(t, fmt.Sprint("tail of ", shape), d.TailTime(rates, size/rates.Alone, 0.95), want, 1e-12)
	}
}

// Every inverse problem rests on this.
func TestTimeFallsWithCapacityAndRisesWithTraffic(t *testing.T) {
	r := check.Seeded(3)
	for range 2000 {
		d := Path{RoundTrip: r.Between(1e-4, 1)}.Downloads(r.Between(1e4, 1e9), sizes.Erlang{Phases: 1 + r.IntN(50)})
		time := func(capacity, traffic float64) float64 { return d.MeanTime(Rates{capacity, capacity - traffic}) }
		capacity := r.Between(1e5, 1e11)
		traffic := capacity * r.Between(1e-4, 0.98)
		here := time(capacity, traffic)
		if !(time(1.01*capacity, traffic) < here && time(capacity, 1.01*traffic) > here) {
			t.Fatalf("%+v at %v of %v", d, traffic, capacity)
		}
	}
}
