//go:build unix

package benchmarks

import (
	"syscall"
	"testing"

	"github.com/dimension/dimension/internal/check"
)

// reportCPU returns a function that reports the CPU time since, which a busy machine changes less than the clock's.
func reportCPU(b *testing.B) func() {
	used := func() int64 {
		var usage syscall.Rusage
		check.Must(0, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
		return usage.Utime.Nano() + usage.Stime.Nano()
	}
	start := used()
	return func() { b.ReportMetric(float64(used()-start)/1e6/float64(b.N), "cpu-ms/op") }
}
