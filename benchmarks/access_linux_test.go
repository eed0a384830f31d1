package benchmarks

import (
	"fmt"
	"io"
	"math/rand/v2"
	"testing"
)

// accessPorts gives the keys of a table of ports, each with its own mix of three tiers and a load of 5 to 90%.
func accessPorts(b *testing.B, ports int, capacity float64) []string {
	random := rand.New(rand.NewPCG(1, 1))
	const header = "name,capacity (Mbit/s),class.basic.subscribers,class.fast.subscribers,class.giga.subscribers,region"
	path := writeTable(b, header, ports, func(w io.Writer, i int) {
		subscribers := capacity * (0.05 + 0.85*random.Float64()) / 6
		fast, giga := subscribers*(0.2+0.2*random.Float64()), subscribers*(0.1+0.2*random.Float64())
		fmt.Fprintf(w, "port-%d,%.0f,%.0f,%.0f,%.0f,region-%d\n", i, capacity, subscribers-fast-giga, fast, giga, i%7)
	})
	return []string{
		"table=" + path, "subscriber_traffic=6M", "streaming={share=65%,rate=8M}",
		"class.basic.peak_rate=100M", "class.fast.peak_rate=500M", "class.giga.peak_rate=1G",
		"target.speed_share=80%", "percentile=80%", "growth=20%", "horizon=3y",
	}
}

// BenchmarkCommandAccess sets 10,000 access ports of three sizes beside as many plain links.
func BenchmarkCommandAccess(b *testing.B) {
	const ports = 10_000
	toWorkbook := func(b *testing.B, keys ...string) {
		runCommand(b, append([]string{"link", "-o", "report.xlsx"}, keys...)...)
	}
	b.Run("plain", func(b *testing.B) {
		toWorkbook(b, "table="+writeInventory(b, ports), "peak_rate=100M", "target.flow_throughput=90M", "growth=20%", "horizon=3y")
	})
	for _, capacity := range []float64{2300, 100_000, 10_000_000} {
		b.Run(fmt.Sprint(capacity/1000, "G"), func(b *testing.B) { toWorkbook(b, accessPorts(b, ports, capacity)...) })
	}
}
