package series

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/dimension/dimension/internal/check"
)

// A port has a true rate for each step between polls, and the counter that those give.
type port struct {
	rates    []float64 // up to each poll; the first is NaN
	readings []uint64
}

func busyPort(seed uint64, start uint64, mbits float64) port {
	random := check.Seeded(seed)
	p := port{[]float64{math.NaN()}, []uint64{start}}
	for i := range 300 {
		rate := mbits * 1e6 * (1 + 0.3*math.Sin(float64(i)/40) + 0.05*random.Float64())
		octets := uint64(rate * poll.Seconds() / 8)
		p.rates, p.readings = append(p.rates, 8*float64(octets)/poll.Seconds()), append(p.readings, p.readings[i]+octets)
	}
	return p
}

func (p port) polled(bits int, spoil func(i int, reading uint64) uint64) string {
	return export("x", len(p.readings), poll, func(i int) string {
		reading := p.readings[i] << (64 - bits) >> (64 - bits)
		if spoil != nil {
			reading = spoil(i, reading)
		}
		return fmt.Sprint(reading)
	})
}

func TestACounterGivesBackItsRates(t *testing.T) {
	for seed := range uint64(10) {
		for _, bits := range []int{32, 64} {
			// Past 2^53, a float no longer holds a reading.
			p := busyPort(seed, 1<<62+seed*977e6, 5+8*float64(seed))
			s := summaryOf(t, Spec{Counter: bits}, p.polled(bits, nil))
			wantRates(t, s.Rates, p.rates)
			if s.Used != 300 || s.Dropped != 0 {
				t.Errorf("%d used and %d dropped", s.Used, s.Dropped)
			}
		}
	}
}

func TestACounterRunsOnFromFileToFile(t *testing.T) {
	p := busyPort(1, 1e12, 400)
	part := func(from, to int) string {
		return export("ifHCInOctets", to, poll, func(i int) string {
			if i < from {
				return ""
			}
			return fmt.Sprint(p.readings[i])
		})
	}
	wantRates(t, summaryOf(t, Spec{}, part(200, 301), part(0, 100), part(100, 220)).Rates, p.rates)
}

func TestANarrowCounterIsFoundOut(t *testing.T) {
	p := busyPort(1, 0, 20)
	s := summaryOf(t, Spec{Counter: 64}, p.polled(32, nil))
	wantRates(t, s.Rates, p.rates)
	wantSays(t, s.Notes, "read as 32-bit", "cannot show more than 115 Mbit/s")
}

func TestAResetLosesOneSample(t *testing.T) {
	p := busyPort(1, 1e12, 400)
	s := summaryOf(t, Spec{Counter: 64}, p.polled(64, func(i int, reading uint64) uint64 {
		if i >= 150 {
			return reading - p.readings[150] + 1000
		}
		return reading
	}))
	p.rates[150] = math.NaN()
	wantRates(t, s.Rates, p.rates)
}

func TestAFailedPollIsBridged(t *testing.T) {
	failing := func(i int, reading uint64) uint64 {
		if i == 150 {
			return 0
		}
		return reading
	}
	for _, c := range []struct {
		bits    int
		mbits   float64
		bridged bool
	}{{64, 400, true}, {32, 20, true}, {32, 70, false}} { // the last could turn in two steps
		p := busyPort(1, 1e12, c.mbits)
		s := summaryOf(t, Spec{Counter: c.bits}, p.polled(c.bits, failing))
		across := math.NaN()
		if c.bridged {
			across = (p.rates[150] + p.rates[151]) / 2
		}
		p.rates[150], p.rates[151] = math.NaN(), across
		wantRates(t, s.Rates, p.rates)
	}
}

func TestACachedReadingIsSpread(t *testing.T) {
	p := busyPort(1, 1e12, 300)
	s := summaryOf(t, Spec{Counter: 64}, p.polled(64, func(i int, reading uint64) uint64 {
		if i%10 == 5 {
			return p.readings[i-1]
		}
		return reading
	}))
	for i := 5; i < 300; i += 10 {
		mean := (p.rates[i] + p.rates[i+1]) / 2
		p.rates[i], p.rates[i+1] = mean, mean
	}
	wantRates(t, s.Rates, p.rates)
}

func TestAnIdleStepIsNotSpread(t *testing.T) {
	p := busyPort(1, 1e12, 300)
	s := summaryOf(t, Spec{Counter: 64}, p.polled(64, func(i int, reading uint64) uint64 {
		if i >= 150 {
			return reading - (p.readings[150] - p.readings[149])
		}
		return reading
	}))
	p.rates[150] = 0
	wantRates(t, s.Rates, p.rates)
}

func TestUptimeTellsARestartFromAWrap(t *testing.T) {
	p := busyPort(1, 0, 10)
	// The counter is low before it, so that the fall reads as a great rise.
	restart := 101 + slices.IndexFunc(p.readings[100:], func(reading uint64) bool { return uint32(reading) < 1e9 })
	content := export("octets,up", len(p.readings), poll, func(i int) string {
		if i < restart { // the uptime has its own turn at poll 50
			return fmt.Sprint(uint32(p.readings[i]), ",", uint32(turn32+30000*(i-50)))
		}
		return fmt.Sprint(uint32(p.readings[i]-p.readings[restart]+5), ",", 30000*(i-restart)+900)
	})
	spec := Spec{Counter: 32, Traffic: []string{"octets"}}
	wantSays(t, summaryOf(t, spec, content).Notes, "measured.uptime")

	spec.Uptime = "up"
	p.rates[restart] = math.NaN()
	wantRates(t, summaryOf(t, spec, content).Rates, p.rates)
}

func TestACounterIsNoRate(t *testing.T) {
	for _, bits := range []int{32, 64} {
		_, err := review(sourceOf(Spec{Unit: "bit/s"}, Limits{}, busyPort(1, 0, 20).polled(bits, nil)), 0)
		wantSays(t, err, "measured.counter")
	}
	_, err := review(sourceOf(Spec{Counter: 64}, gigabit, export("x", 200, poll, samples)), 0)
	wantSays(t, err, "no running counter")
}

func TestAStalledAgentIsNoted(t *testing.T) {
	p := busyPort(1, 1e12, 300)
	stalled := p.polled(64, func(i int, _ uint64) uint64 { return p.readings[min(i, 200)] })
	wantSays(t, summaryOf(t, Spec{Counter: 64}, stalled).Notes, "stands still")
}

func TestACounterThatLostItsDigitsIsNoted(t *testing.T) {
	p := busyPort(1, 1e15, 300)
	written := func(format string) []string {
		content := export("x", len(p.readings), poll, func(i int) string { return fmt.Sprintf(format, float64(p.readings[i])) })
		return summaryOf(t, Spec{Counter: 64}, content).Notes
	}
	wantSays(t, written("%.5E"), "the counter is rounded")
	if notes := written("%.10e"); len(notes) > 0 {
		t.Errorf("with digits enough: %q", notes)
	}
}
