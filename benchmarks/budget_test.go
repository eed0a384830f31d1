package benchmarks

import (
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"testing"
	"time"
)

// BenchmarkBudget reads two years of daily samples for each link, fits its growth and schedules its orders.
func BenchmarkBudget(b *testing.B) {
	const links, days = 10_000, 730
	random, start := rand.New(rand.NewPCG(1, 1)), time.Date(2025, 1, 1, 0, 0, 0, 0, time.UTC)
	level, daily := make([]float64, links), make([]float64, links)
	for i := range links {
		growth := 0.6 * random.Float64()
		level[i], daily[i] = (1000+17_000*random.Float64())/math.Pow(1+growth, 2), math.Pow(1+growth, 1/365.25)
	}
	path := writeTable(b, "date,link,busy hour (Mbit/s)", links*days, func(w io.Writer, row int) {
		i, date := row%links, start.AddDate(0, 0, row/links).Format(time.DateOnly)
		level[i] *= daily[i]
		fmt.Fprintf(w, "%s,link-%d,%.1f\n", date, i, level[i]*math.Exp(0.05*random.NormFloat64()))
	})
	for b.Loop() {
		answer(b, "xlsx", "measured.file="+path, "measured.by=link", "measured.interval=1h", "growth=fit", "horizon=3y",
			"in_place={rate=10G,count=2}", "peak_rate=1G", "target.flow_throughput=900M",
			"ports=[{rate=10G,cost=1200},{rate=100G,cost=6500}]", "visit_cost=800", "lead_time=3 months", "discount=10%")
	}
}
