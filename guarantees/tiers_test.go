package guarantees

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/queue"
	"github.com/dimension/dimension/queue/dps"
	"github.com/dimension/dimension/queue/sim"
)

func tier(name string, peakRate, traffic float64) Class {
	return Class{Name: name, PeakRate: peakRate, Class: dps.Class{Traffic: traffic, Weight: 1}}
}

func pon() System {
	return System{
		Link: queue.Link{Capacity: 2300e6}, Percentile: 0.8, Streaming: queue.Streaming{Share: 0.65, Rate: 8e6},
		Classes: []Class{tier("basic", 100e6, 900e6), tier("giga", 1000e6, 500e6)},
	}
}

var accessMetrics = SetOf(FlowThroughput, AssuredRate, MeanFlows, SpeedTest, SpeedShare, DegradedStreaming)

func TestSpeedTestAgainstTheDistribution(t *testing.T) {
	random := check.Seeded(1)
	for range 300 {
		s := System{Link: queue.Link{Capacity: 100, Traffic: random.Between(5, 95), PeakRate: random.Between(3, 150)}}
		if s.Percentile = 0.3 + 0.69*random.Float64(); random.OneIn(2) {
			s.MaxFlows, s.Traffic = 1+random.IntN(40), 2*s.Traffic
		}
		steady := check.Must(s.Solve())
		want, wanted := 0.0, s.Percentile*(1-steady.Blocking())
		for n, chance := range steady.Distribution() {
			if wanted -= chance; wanted <= 0 {
				want = s.FlowRate(n + 1)
				break
			}
		}
		f := check.Must(Evaluate(t.Context(), s, accessMetrics))
		check.Close(t, fmt.Sprintf("speed test of %+v", s.Link), f.of[SpeedTest], want, 1e-12)
		check.Close(t, "speed share", f.of[SpeedShare], want/s.PeakRate, 1e-12)
	}
}

func TestTiersOfOneRateAreAPlainLink(t *testing.T) {
	random := check.Seeded(2)
	for range 100 {
		plain := System{Link: queue.Link{Capacity: 100, Traffic: random.Between(5, 95), PeakRate: random.Between(3, 150)}}
		if random.OneIn(3) {
			plain.MaxFlows = 2 + random.IntN(30)
		}
		tiered := System{Link: queue.Link{Capacity: 100, MaxFlows: plain.MaxFlows}}
		tiered.Classes = []Class{tier("a", plain.PeakRate, plain.Traffic/4), tier("b", plain.PeakRate, 3*plain.Traffic/4)}
		want, got := check.Must(Evaluate(t.Context(), plain, accessMetrics)), check.Must(Evaluate(t.Context(), tiered, accessMetrics))
		for _, m := range []Metric{FlowThroughput, AssuredRate, SpeedTest, SpeedShare} {
			check.Close(t, m.String(), got.Classes[1].of[m], want.of[m], 1e-9)
		}
		check.Close(t, "flows", got.Classes[0].of[MeanFlows], want.of[MeanFlows]/4, 1e-9)
		if got.Approximate|got.Simulated != 0 {
			t.Errorf("not exact: %b, %b", got.Approximate, got.Simulated)
		}
	}
}

func TestTieredPlansJustMeetTheirTargets(t *testing.T) {
	random := check.Seeded(3)
	for range 150 {
		s := System{Percentile: 0.5 + 0.49*random.Float64()}
		if !random.OneIn(4) {
			s.Streaming = queue.Streaming{Share: 0.1 + 0.8*random.Float64(), Rate: random.Between(2, 20)}
		}
		for k := range 2 + random.IntN(3) {
			s.Classes = append(s.Classes, tier(fmt.Sprint(k), random.Between(20, 2000), random.Between(10, 3000)))
		}
		var targets Targets
		switch own := &s.Classes[0]; random.IntN(5) {
		case 0:
			own.Targets[FlowThroughput] = own.PeakRate * random.Between(0.3, 0.95)
		case 1:
			own.Targets[AssuredRate] = own.PeakRate * random.Between(0.3, 0.95)
		case 2:
			targets[SpeedTest] = random.Between(50, 4000)
		default:
			targets[SpeedShare] = random.Between(0.3, 1)
		}
		if s.Streaming.Share > 0 && random.OneIn(2) {
			targets[DegradedStreaming] = random.Between(1e-4, 0.1)
		}
		meets := func(s System) bool {
			f, err := Evaluate(t.Context(), s, accessMetrics)
			for _, g := range Goals(&s, &targets) {
				if value, _ := f.Of(g); err != nil || !g.MetBy(value) {
					return false
				}
			}
			return true
		}
		least := check.Must(LeastCapacity(t.Context(), s, targets)).Plan
		smaller := least
		if smaller.Capacity *= 0.99; !meets(least) || meets(smaller) {
			t.Errorf("%+v for %v: met %v, and with 1%% less %v", least, targets, meets(least), meets(smaller))
		}
		least.Capacity *= 1.2
		most := check.Must(MostTraffic(t.Context(), least, targets))
		if !meets(most.Plan) || most.Value < least.Traffic {
			t.Errorf("%+v for %v: with more capacity the most traffic is %g", least, targets, most.Value)
		}
	}
}

func TestASplitPortIsItsParts(t *testing.T) {
	whole, targets := pon().Totalled(), Targets{SpeedShare: 0.8}
	whole.resize(3)
	whole.Split = 3
	one, all := check.Must(Evaluate(t.Context(), pon(), accessMetrics)), check.Must(Evaluate(t.Context(), whole, accessMetrics))
	check.Close(t, "speed test", all.of[SpeedTest], one.of[SpeedTest], 1e-6)
	fits := check.Must(MostSubscribers(t.Context(), pon(), 1e3, targets))
	split := check.Must(MostSubscribers(t.Context(), whole, 1e3, targets))
	check.Close(t, "subscribers", split.Value, 3*fits.Value, 1e-5)
	if split.Value != math.Floor(split.Value) || split.Plan.Split != 3 {
		t.Errorf("got %g subscribers on %d ports", split.Value, split.Plan.Split)
	}
}

func TestAPortRateCapsTheSpeedButNotThePromise(t *testing.T) {
	s := pon()
	s.Capacity, s.PortRate, s.PeakRate = 40e9, 500e6, 500e6
	f := check.Must(Evaluate(t.Context(), s, accessMetrics))
	if f.of[SpeedTest] != 500e6 || f.of[SpeedShare] != 0.5 || f.Classes[0].of[SpeedShare] != 1 {
		t.Errorf("speed test %g, shares %g and %g", f.of[SpeedTest], f.of[SpeedShare], f.Classes[0].of[SpeedShare])
	}
	a := check.Must(LeastCapacity(t.Context(), s, Targets{SpeedShare: 0.8}))
	if a.Outcome != Infeasible || !strings.Contains(a.Reason, "giga") || !strings.Contains(a.Reason, "faster port") {
		t.Errorf("got %v: %s", a.Outcome, a.Reason)
	}
}

func TestTiersWithALimitAreSimulated(t *testing.T) {
	s := pon()
	s.Streaming, s.Simulation = queue.Streaming{}, sim.Options{Flows: 400_000}
	formula := check.Must(Evaluate(t.Context(), s, accessMetrics))
	s.MaxFlows = 1000 // which is never reached
	simulated := check.Must(Evaluate(t.Context(), s, accessMetrics))
	for _, m := range []Metric{FlowThroughput, SpeedTest, SpeedShare} {
		check.Close(t, m.String(), simulated.Classes[1].of[m], formula.Classes[1].of[m], 0.1)
		if formula.Method(m) != Approximate || simulated.Method(m) != Simulated {
			t.Errorf("%v is %v, and with a limit %v", m, formula.Method(m), simulated.Method(m))
		}
	}
}

func TestTiersThatAreRefused(t *testing.T) {
	for want, spoil := range map[string]func(*System){
		"no limit":      func(s *System) { s.MaxFlows = 5 },
		"round trip":    func(s *System) { s.Classes, s.Traffic, s.FlowSize, s.Path.RoundTrip = nil, 1e9, 1e6, 0.02 },
		"finite users":  func(s *System) { s.Users, s.PeakRate = 100, 1e9 },
		"be split":      func(s *System) { s.Split, s.MaxFlows, s.Streaming.Share = 2, 5, 0 },
		"equal weights": func(s *System) { s.Classes[0].Weight = 2 },
		"a peak rate":   func(s *System) { s.Classes[0].PeakRate, s.Classes[1].PeakRate = 0, 0 },
		"not negative":  func(s *System) { s.Classes[0].PeakRate = -1 },
	} {
		s := pon()
		spoil(&s)
		if _, err := LeastCapacity(t.Context(), s, Targets{SpeedShare: 0.8}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
