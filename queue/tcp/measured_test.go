package tcp

import (
	"encoding/csv"
	"math"
	"os"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/queue"
	"github.com/dimension/dimension/queue/sizes"
)

// A run is real downloads over an emulated link; docs/trust.md has the method.
type run struct {
	link       queue.Link
	path       Path
	shape      sizes.Distribution
	mean, tail float64
}

func readRuns(name string) (runs []run) {
	file := check.Must(os.Open("testdata/" + name + ".csv"))
	defer file.Close()
	rows := check.Must(csv.NewReader(file).ReadAll())
	for _, row := range rows[1:] {
		cell := func(header string) float64 {
			if column := slices.Index(rows[0], header); column >= 0 {
				return check.Must(strconv.ParseFloat(row[column], 64))
			}
			return 0
		}
		r := run{mean: cell("mean_transfer_time (s)"), tail: cell("p95_transfer_time (s)")}
		r.link.Capacity, r.link.PeakRate = 1e6*cell("capacity (Mbit/s)"), 1e6*cell("peak_rate (Mbit/s)")
		r.link.Traffic, r.link.FlowSize = r.link.Capacity*cell("load"), 8e3*cell("flow_size (kB)")
		r.path = Path{RoundTrip: cell("round_trip (ms)") / 1e3, InitialWindow: int(cell("initial_window"))}
		if cv := cell("lognormal_cv"); cv > 0 {
			r.shape = sizes.Lognormal{Variation: cv}
		}
		runs = append(runs, r)
	}
	return runs
}

// spread logs the relative errors, and returns the median and the 90th percentile of their sizes.
func spread(t *testing.T, what string, errors []float64) (median, mostRuns float64) {
	slices.Sort(errors)
	bias := stat.Quantile(0.5, stat.Empirical, errors, nil)
	distances := make([]float64, len(errors))
	for i, e := range errors {
		distances[i] = math.Abs(e)
	}
	slices.Sort(distances)
	median = stat.Quantile(0.5, stat.Empirical, distances, nil)
	mostRuns = stat.Quantile(0.9, stat.Empirical, distances, nil)
	t.Logf("%s, %d runs: median %.1f%%, nine in ten %.1f%%, from %+.0f%% to %+.0f%%, bias %+.1f%%",
		what, len(errors), 100*median, 100*mostRuns, 100*errors[0], 100*errors[len(errors)-1], 100*bias)
	return median, mostRuns
}

func TestAgainstRealDownloads(t *testing.T) {
	for _, set := range []struct {
		name             string
		median, mostRuns float64 // the most error of the mean
	}{
		{"fitted_plain", 0.07, 0.2},
		{"fitted_varied", 0.07, 0.2},
		{"held_out", 0.1, 0.3},
	} {
		name := set.name
		var ideal, means, tails []float64
		for _, r := range readRuns(name) {
			steady := check.Must(r.link.Solve())
			downloads := r.path.Downloads(r.link.FlowSize, r.shape)
			rates := Rates{Alone: r.link.FlowRate(1), Shared: steady.FlowThroughput()}
			ideal = append(ideal, steady.MeanTransferTime()/r.mean-1)
			means = append(means, downloads.MeanTime(rates)/r.mean-1)
			if r.shape == nil { // the ideal tail of other sizes has no formula
				tails = append(tails, downloads.TailTime(rates, steady.TailTransferTime(0.95), 0.95)/r.tail-1)
			}
		}
		spread(t, name+", ideal mean", ideal)
		if median, mostRuns := spread(t, name+", mean", means); median > set.median || mostRuns > set.mostRuns {
			t.Errorf("%s: the mean is too far from the measurements", name)
		}
		if median, _ := spread(t, name+", tail", tails); median > 0.2 {
			t.Errorf("%s: the tail is too far from the measurements", name)
		}
	}
}
