package benchmarks

import (
	"fmt"
	"io"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/dimension/dimension/internal/check"
)

// runCommand times the whole command, and reports its processor time and its peak resident size.
func runCommand(b *testing.B, arguments ...string) {
	folder := b.TempDir()
	program := filepath.Join(folder, "dimension")
	if out, err := exec.Command("go", "build", "-o", program, "../cmd/dimension").CombinedOutput(); err != nil {
		b.Fatalf("%v: %s", err, out)
	}
	for b.Loop() {
		command := exec.Command(program, arguments...)
		command.Dir = folder
		if err := command.Run(); err != nil {
			b.Fatal(err)
		}
		state := command.ProcessState
		b.ReportMetric((state.UserTime() + state.SystemTime()).Seconds(), "cpu-s")
		b.ReportMetric(float64(state.SysUsage().(*syscall.Rusage).Maxrss)/1024, "peak-MiB")
	}
}

func BenchmarkCommandInventory(b *testing.B) {
	path := writeInventory(b, 500_000)
	for name, output := range map[string][]string{"csv": {"--format", "csv"}, "csv+summary": {"-o", "report.csv"}} {
		b.Run(name, func(b *testing.B) {
			runCommand(b, append([]string{"link", "table=" + path, "target.flow_throughput=90M"}, output...)...)
		})
	}
}

func BenchmarkCommandWorkbook(b *testing.B) {
	for _, links := range []int{10_000, 100_000} {
		b.Run(fmt.Sprint(links), func(b *testing.B) {
			runCommand(b, "link", "table="+writeInventory(b, links), "peak_rate=100M", "target.flow_throughput=90M",
				"growth=20%", "horizon=3y", "-o", "report.xlsx")
		})
	}
}

// BenchmarkCommandExport reviews exports that each ask for other work on their samples.
func BenchmarkCommandExport(b *testing.B) {
	const start = 1_500_000_000
	random := check.Seeded(1)
	stamp := func(seconds int) string { return time.Unix(start+int64(seconds), 0).UTC().Format(time.DateTime) }
	rates := func(w io.Writer, i int) {
		fmt.Fprintf(w, "%s,link-%d,%.2f\n", stamp(i/1000*300), i%1000, 1+900*random.Float64())
	}
	octets := 0
	for _, export := range []struct {
		name, header, key string
		rows              int
		row               func(w io.Writer, i int)
	}{
		{"rates", "time,link,traffic (Mbit/s)", "measured.by=link", 5e6, rates},
		{"backwards", "time,in (bit/s)", "measured.statistic=p95", 5e6, func(w io.Writer, i int) {
			fmt.Fprintf(w, "%s,%d\n", stamp(60*(5e6-i)), random.IntN(1e9))
		}},
		{"counter", "time,octets", "measured.counter=64", 5e6, func(w io.Writer, i int) {
			octets += random.IntN(1e9)
			fmt.Fprintf(w, "%s,%d\n", stamp(60*i), octets)
		}},
		{"flows", "ts,te,td,sa,da,ipkt,ibyt", "measured.interval=5min", 5e6, func(w io.Writer, i int) {
			from := i/10 + random.IntN(300)
			fmt.Fprintf(w, "%s,%s,0,198.51.100.4,203.0.113.2,1,%d\n", stamp(from), stamp(from+random.IntN(99)), random.IntN(1e6))
		}},
		{"50-million", "time,link,traffic (Mbit/s)", "measured.by=link", 50e6, rates},
	} {
		b.Run(export.name, func(b *testing.B) {
			path := writeTable(b, export.header, export.rows, export.row)
			runCommand(b, "link", "measured.file="+path, export.key, "target.flow_throughput=90M", "-o", "report.xlsx")
		})
	}
}
