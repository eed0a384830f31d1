package benchmarks

import (
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/internal/check/browser"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports"
	"github.com/dimension/dimension/scenarios"
)

const webPlan = `
target.load = "70%"
growth = "25%"
horizon = "3 years"
ports = [{rate = "10G", cost = 1200}, {rate = "100G", cost = 6500}]
`

// webMesh is a network of 2,000 nodes in a ring, each with links to five others.
func webMesh(b *testing.B) string {
	const nodes = 2000
	random := rand.New(rand.NewPCG(1, 1))
	links := writeTable(b, "name,from,to,capacity", 5*nodes, func(w io.Writer, i int) {
		from, to := i/5, (i/5+[]int{1, 2, 7, 45, 46}[i%5])%nodes
		fmt.Fprintf(w, "router%d-router%d,router%[1]d,router%[2]d,10G\n", from, to)
	})
	demands := writeTable(b, "from,to,traffic", 3000, func(w io.Writer, _ int) {
		fmt.Fprintf(w, "router%d,router%d,%dM\n", random.IntN(nodes), 40*random.IntN(nodes/40), 10+random.IntN(900))
	})
	return fmt.Sprintf("[network.mesh]\nlinks = %q\ndemands = %q\nfailures = ['links', 'nodes']", links, demands)
}

// webBackbone is a network of 300 nodes and 900 links with a demand between each pair, and a dated change.
func webBackbone(b *testing.B) string {
	const nodes = 300
	random := rand.New(rand.NewPCG(1, 1))
	links := writeTable(b, "name,from,to,capacity", 3*nodes, func(w io.Writer, i int) {
		fmt.Fprintf(w, "router%d-router%d,router%[1]d,router%[2]d,100G\n", i/3, (i/3+[]int{1, 4, 17}[i%3])%nodes)
	})
	demands := writeTable(b, "from,to,traffic,growth", nodes*(nodes-1), func(w io.Writer, i int) {
		from := i % nodes
		fmt.Fprintf(w, "router%d,router%d,%.3fM,%d%%\n", from, (from+1+i/nodes)%nodes, 50*random.Float64(), 10*random.IntN(4))
	})
	return fmt.Sprintf("as_of = 2027-01-01\n[change.more]\ndate = 2028-01-01\ndemands = [{scale = 1.1}]\n"+
		"[network.mesh]\nlinks = %q\ndemands = %q\nfailures = ['links', 'nodes']", links, demands)
}

// BenchmarkWebPage times a browser's opening of a large page at its heaviest view, until that is drawn.
func BenchmarkWebPage(b *testing.B) {
	for _, c := range []struct{ name, scenario, address string }{
		{"inventory", fmt.Sprintf("[link.all]\ntable = %q", writeInventory(b, 10_000)), "#summary?sort=name"},
		{"network", webMesh(b), "#network-mesh?fail=node:router7"},
		{"backbone", webBackbone(b), "#network-mesh?fail=node:router7&date=2029-01-01"},
	} {
		b.Run(c.name, func(b *testing.B) {
			tab, folder := browser.Start(b, browser.Chromium).Tab(b), b.TempDir()
			scenario, page := filepath.Join(folder, "review.toml"), filepath.Join(folder, "review.html")
			check.Must(0, os.WriteFile(scenario, []byte(c.scenario+webPlan), 0o666))
			study := check.Must(scenarios.Load(b.Context(), []string{scenario}, scenarios.Options{}))
			file := check.Must(os.Create(page))
			defer file.Close()
			report := reports.NewWebPage(file, study, planner.Options{})
			check.Must(0, reports.Write(b.Context(), study, planner.Options{}, report))
			for b.Loop() {
				tab.Open(page, c.address)
				tab.Settle()
			}
			megabytes := float64(check.Must(file.Stat()).Size()) / 1e6
			b.ReportMetric(megabytes, "MB")
			if megabytes >= 10 {
				b.Errorf("the file has %.1f MB", megabytes)
			}
		})
	}
}
