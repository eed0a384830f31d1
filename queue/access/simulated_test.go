package access

import (
	"encoding/csv"
	"fmt"
	"maps"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/queue"
)

// rows reads a table of testdata, in which a cell holds one number or several. A word counts as none.
func rows(t *testing.T, name string) (all []map[string][]float64) {
	file := check.Must(os.Open("testdata/" + name))
	defer file.Close()
	records := check.Must(csv.NewReader(file).ReadAll())
	for _, record := range records[1:] {
		row := map[string][]float64{}
		for i, cell := range record {
			for word := range strings.FieldsSeq(cell) {
				if number, err := strconv.ParseFloat(word, 64); err == nil {
					row[records[0][i]] = append(row[records[0][i]], number)
				}
			}
		}
		all = append(all, row)
	}
	return all
}

// leastCapacity is the least at which the formula gives the port what is wanted, over its true capacity.
func leastCapacity(p Port, meets func(*Steady) bool) float64 {
	truth, low, high := p.Capacity, 0.5*p.Capacity, 2*p.Capacity
	for range 14 {
		p.Capacity = (low + high) / 2
		if s, err := p.Solve(); err == nil && meets(s) {
			high = p.Capacity
		} else {
			low = p.Capacity
		}
	}
	return high / truth
}

// capacityErrors gives, by figure, how far the capacity that the formula needs for a simulated figure is from that of
// the simulation. Figures that hardly depend on capacity are left out: rates within 3% of a peak or a stream's rate,
// and under 0.2% of degraded streams.
func capacityErrors(t *testing.T, name string) map[string][]float64 {
	found := map[string][]float64{}
	var overstated []float64
	for _, row := range rows(t, name) {
		p := Port{Capacity: row["capacity"][0], Streaming: queue.Streaming{Share: row["streaming_share"][0], Rate: row["streaming_rate"][0]}}
		for k, rate := range row["peak_rates"] {
			p.Tiers = append(p.Tiers, Tier{rate, row["traffics"][k]})
		}
		share, degraded := row["percentile"][0], row["degraded_streaming"][0]
		add := func(figure string, meets func(*Steady) bool) {
			if degraded >= 0.002 && figure != "degraded streaming" {
				figure += ", streams degraded"
			}
			found[figure] = append(found[figure], leastCapacity(p, meets)-1)
		}
		if degraded >= 0.002 {
			overstated = append(overstated, check.Must(p.Solve()).Degraded()/degraded)
		}
		add("speed test", func(s *Steady) bool { return s.SpeedTest(share) >= row["speed_test"][0]*(1-1e-4) })
		if degraded >= 0.002 {
			add("degraded streaming", func(s *Steady) bool { return s.Degraded() <= degraded })
		}
		for k, tier := range p.Tiers {
			if rate := row["flow_throughputs"][k]; rate < 0.97*tier.PeakRate {
				add("flow throughput", func(s *Steady) bool { return s.FlowThroughputOf(tier.PeakRate) >= rate })
			}
			if rate := row["assured_rates"][k]; rate < 0.97*tier.PeakRate && math.Abs(rate/p.Streaming.Rate-1) > 0.03 {
				add("assured rate", func(s *Steady) bool { return s.AssuredRateOf(tier.PeakRate, share) >= rate*(1-1e-4) })
			}
		}
	}
	slices.Sort(overstated)
	t.Logf("%s: degraded streaming is %.1f times the simulated at the median, and from %.1f to %.0f times",
		name, overstated[len(overstated)/2], overstated[0], overstated[len(overstated)-1])
	return found
}

// With -v this prints the table of docs/trust.md.
func TestAgainstSimulatedPorts(t *testing.T) {
	// Each table has the most, in per cent, by which 19 capacities in 20 may be too large.
	for name, most := range map[string]float64{"tuned.csv": 4, "held_out.csv": 4, "small_downloads.csv": 4, "large_downloads.csv": 7} {
		found := capacityErrors(t, name)
		for _, figure := range slices.Sorted(maps.Keys(found)) {
			errors := slices.Sorted(slices.Values(found[figure]))
			at := func(share float64) float64 { return 100 * errors[int(math.Round(share*float64(len(errors)-1)))] }
			t.Logf("%s: %-37s %3d cases, median %+.1f%%, nine in ten %+.1f%% to %+.1f%%, all %+.1f%% to %+.1f%%",
				name, figure, len(errors), at(0.5), at(0.05), at(0.95), at(0), at(1))
			if at(0.05) < -2 || at(0.95) > most {
				t.Errorf("%s: the capacity for %s is too far off", name, figure)
			}
		}
	}
}

// With -v this prints the table of docs/trust.md. It holds the formula to what that page says of it.
func TestAgainstRealTCP(t *testing.T) {
	for _, row := range rows(t, "tcp.csv") {
		get := func(name string) float64 { return row[name][0] }
		half, slow, fast := get("load")*get("capacity")/2, get("slow_rate"), get("fast_rate")
		streaming := queue.Streaming{Share: get("streaming_share"), Rate: get("streaming_rate")}
		s := check.Must(Port{get("capacity"), []Tier{{slow, half}, {fast, half}}, streaming}.Solve())
		line := fmt.Sprintf("run %2g, formula / ideal replay / real:", get("seed"))
		for _, figure := range []struct {
			name    string
			formula float64
		}{
			{"slow_speed_test", min(s.SpeedTest(0.8), slow)}, {"fast_speed_test", min(s.SpeedTest(0.8), fast)},
			{"slow_throughput", s.FlowThroughputOf(slow)}, {"fast_throughput", s.FlowThroughputOf(fast)},
		} {
			line += fmt.Sprintf(" %s %.2f / %.2f / %.2f;", figure.name, figure.formula, get("ideal_"+figure.name), get(figure.name))
			if get(figure.name) < 0.8*figure.formula {
				t.Errorf("run %g: the real %s is over a fifth below the formula's", get("seed"), figure.name)
			}
		}
		if streaming.Share > 0 {
			line += fmt.Sprintf(" degraded %.1f%% / %.1f%% / %.1f%%", 100*s.Degraded(), 100*get("ideal_degraded"), 100*get("degraded"))
		}
		t.Log(line)
	}
}

func BenchmarkPort(b *testing.B) {
	for _, scale := range []float64{1, 100, 10000} {
		p := Port{2300 * scale, []Tier{{100, 700 * scale}, {500, 500 * scale}, {1000, 300 * scale}}, queue.Streaming{Share: 0.65, Rate: 8}}
		b.Run("Below/"+strconv.Itoa(int(p.Capacity)), func(b *testing.B) {
			for b.Loop() {
				check.Must(p.Solve()).Below(800)
			}
		})
		b.Run("Figures/"+strconv.Itoa(int(p.Capacity)), func(b *testing.B) {
			for b.Loop() {
				s := check.Must(p.Solve())
				s.SpeedTest(0.8)
				s.AssuredRate(0.8)
				for _, tier := range p.Tiers {
					s.AssuredRateOf(tier.PeakRate, 0.8)
				}
			}
		})
	}
}
