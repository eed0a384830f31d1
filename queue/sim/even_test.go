package sim

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/queue"
)

func TestEvenLoopFollowsTheGeneralOne(t *testing.T) {
	for _, l := range []queue.Link{
		{Capacity: 1, Traffic: 0.5}, {Capacity: 1, Traffic: 0.98}, {Capacity: 1, Traffic: 2, MaxFlows: 40}, {Capacity: 60, Traffic: 50, PeakRate: 1},
	} {
		m := newModel(Config{Link: l})
		run := func(even *evenScratch) []float64 {
			e, s := newEngine(m), &source{model: m, random: rand.New(rand.NewPCG(1, 2))}
			e.even = even
			for block := range 60 {
				e.measuring = block >= 10 && block < 50
				e.feed(s.next(blockSize))
			}
			e.drain()
			if e.pending != 0 {
				t.Errorf("%+v: %d flows never ended", l, e.pending)
			}
			return e.close().sums
		}
		want := run(nil)
		for i, got := range run(new(evenScratch)) {
			check.Close(t, fmt.Sprintf("%+v, sum %d", l, i), got, want[i], 1e-8)
		}
	}
}
