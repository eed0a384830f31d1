package cellmodel

import (
	"errors"
	"testing"

	"github.com/dimension/dimension/internal/check"
)

// The truth is known here: a slope far from the usual one, and fresh samples of each cell to hold its range against.
func TestAShortSeriesLeansOnItsPeers(t *testing.T) {
	const cells, slope, noise = 300, 0.85, 0.15
	for _, days := range []int{LeastAmongPeers, 21} {
		r := check.Seeded(uint64(days))
		var peers Peers
		idle, samples := make([]float64, cells), make([][]Sample, cells)
		for i := range cells {
			idle[i] = 10e6 + 90e6*r.Float64()
			samples[i] = counted(r, days, idle[i], slope, noise, 0.2, 0.8)
			peers.Add(samples[i])
		}
		var slopes, bias, inside float64
		for i := range cells {
			fit := check.Must(peers.Calibrate(samples[i]))
			slopes += fit.Slope / cells
			bias += fit.Throughput(50e6, 0.7) / (idle[i] * (1 - slope*0.7)) / cells
			for _, fresh := range counted(r, 100, idle[i], slope, noise, 0.2, 0.8) {
				if ratio := fresh.Throughput / fit.Throughput(50e6, fresh.Utilisation); ratio >= fit.Low && ratio <= fit.High {
					inside += 1.0 / (100 * cells)
				}
			}
		}
		t.Logf("%d days: slope %.3f, busy throughput %.3f of the truth, %.3f in range", days, slopes, bias, inside)
		check.Close(t, "slope", slopes, slope, 0.03)
		check.Close(t, "busy throughput over the truth", bias, 1, 0.02)
		if inside < 0.8 || inside > 0.87 { // the wider of two ranges errs on the safe side
			t.Errorf("%d days: the range holds %.3f of fresh samples", days, inside)
		}
	}
}

func TestPeersChangeNoLongSeriesAndSaveNoLoneOne(t *testing.T) {
	r := check.Seeded(1)
	long, short := counted(r, 100, 20e6, 0.9, 0.1, 0.1, 0.8), counted(r, 21, 20e6, 0.9, 0.1, 0.1, 0.8)
	var peers Peers
	peers.Add(short)
	if _, err := peers.Calibrate(short); !errors.Is(err, ErrTooFewSamples) {
		t.Errorf("a cell alone: got %v", err)
	}
	peers.Add(long)
	if got, want := check.Must(peers.Calibrate(long)), check.Must(Calibrate(long)); *got != *want {
		t.Errorf("a long series: got %v, want %v", got, want)
	}
	if _, err := peers.Calibrate(short[:LeastAmongPeers-1]); !errors.Is(err, ErrTooFewSamples) {
		t.Errorf("under a week: got %v", err)
	}
}
