package benchmarks

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/scenarios"
)

// writeScenario writes the backbone's tables, and a scenario of them with some more text.
func (n backbone) writeScenario(b *testing.B, more string) string {
	links := writeTable(b, "name,from,to,in_place.rate,in_place.count,metric", len(n.Links), func(w io.Writer, i int) {
		fmt.Fprintf(w, "l%d,n%d,n%d,10G,1,%g\n", i, n.Links[i].From, n.Links[i].To, n.Links[i].Metric)
	})
	demands := writeTable(b, "from,to,traffic (Mbit/s)", len(n.Demands), func(w io.Writer, i int) {
		fmt.Fprintf(w, "n%d,n%d,%.4f\n", n.Demands[i].From, n.Demands[i].To, 3*n.Demands[i].Traffic/1e6)
	})
	path := filepath.Join(b.TempDir(), "backbone.toml")
	text := "as_of = 2027-01-01\n" + fmt.Sprintf(backboneScenario, links, demands) + more
	check.Must(0, os.WriteFile(path, []byte(text), 0o644))
	return path
}

// BenchmarkAppraise prices one design after another, each with a different metric.
func BenchmarkAppraise(b *testing.B) {
	bySize(b, []int{30, 100, 300}, func(b *testing.B, n backbone) {
		start := planner.NewDesign(check.Must(scenarios.Read(b.Context(), []string{n.writeScenario(b, "")}, scenarios.Options{})))
		for i := 0; b.Loop(); i++ {
			edit := planner.Edit{Name: fmt.Sprint("l", i%len(n.Links)), Metric: 21}
			check.Must(check.Must(start.With(&planner.Change{Edits: []planner.Edit{edit}})).Appraise(b.Context(), nil))
		}
	})
}
