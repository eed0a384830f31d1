package benchmarks

import (
	"bufio"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports"
	"github.com/dimension/dimension/scenarios"
)

// answer reads a link's keys and writes a report of the given kind, to nowhere.
func answer(b *testing.B, kind string, pairs ...string) {
	study := check.Must(scenarios.Question(b.Context(), planner.Link, pairs, scenarios.Options{}))
	var report reports.Report = reports.NewCSV(io.Discard, study, planner.Options{})
	if kind == "xlsx" {
		workbook := check.Must(reports.NewWorkbook(io.Discard, study, planner.Options{}))
		defer workbook.Close()
		report = workbook
	}
	if err := reports.Write(b.Context(), study, planner.Options{}, report, reports.NewText(io.Discard, study)); err != nil {
		b.Fatal(err)
	}
}

func BenchmarkSweep(b *testing.B) {
	const points = 100_000
	for _, job := range [][]string{
		{"csv", "target.rate_over_jobs=40M"},
		{"csv", "target.blocking=1%", "max_flows=20"},
		{"xlsx", "target.rate_over_time=40M", "capacity=100M"},
	} {
		b.Run(job[0]+"/"+job[1], func(b *testing.B) {
			for b.Loop() {
				answer(b, job[0], append(job[1:], fmt.Sprintf("sweep.traffic={from=10M,to=90M,steps=%d}", points))...)
			}
			b.ReportMetric(float64(points*b.N)/b.Elapsed().Seconds(), "points/s")
		})
	}
}

func writeTable(b *testing.B, header string, rows int, row func(w io.Writer, i int)) string {
	path := filepath.Join(b.TempDir(), "table.csv")
	file := check.Must(os.Create(path))
	defer file.Close()
	w := bufio.NewWriter(file)
	defer w.Flush()
	fmt.Fprintln(w, header)
	for i := range rows {
		row(w, i)
	}
	return path
}

func writeInventory(b *testing.B, links int) string {
	random := rand.New(rand.NewPCG(1, 1))
	return writeTable(b, "name,capacity (Mbit/s),traffic (Mbit/s),region", links, func(w io.Writer, i int) {
		capacity := []float64{1e3, 1e4, 1e5}[i%3]
		fmt.Fprintf(w, "link-%d,%.0f,%.1f,region-%d\n", i, capacity, capacity*(0.05+0.9*random.Float64()), i%7)
	})
}

func BenchmarkInventoryToWorkbook(b *testing.B) {
	for _, links := range []int{10_000, 100_000} {
		b.Run(strconv.Itoa(links), func(b *testing.B) {
			path := writeInventory(b, links)
			for b.Loop() {
				answer(b, "xlsx", "table="+path, "peak_rate=100M", "target.flow_throughput=90M", "growth=20%", "horizon=3y")
			}
		})
	}
}
