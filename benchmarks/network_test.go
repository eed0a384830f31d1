package benchmarks

import (
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/network"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports"
	"github.com/dimension/dimension/scenarios"
)

var networkFile = flag.String("network", "", "where BenchmarkNetworkPeer writes its job and answer, as JSON")

// A backbone has three links a node, and a demand between every two nodes.
type backbone struct {
	Nodes   int
	Links   []network.Link
	Demands []network.Demand
	graph   *network.Graph
}

// newBackbone makes a ring with random chords. Its metrics are whole numbers to 20, so that some paths tie.
func newBackbone(nodes int) backbone {
	random := rand.New(rand.NewPCG(1, uint64(nodes)))
	n := backbone{Nodes: nodes}
	for i := range 3 * nodes {
		from, to := i, (i+1)%nodes
		if i >= nodes {
			from = random.IntN(nodes)
			to = (from + 1 + random.IntN(nodes-1)) % nodes
		}
		metric := float64(1 + random.IntN(20))
		n.Links = append(n.Links, network.Link{Name: strconv.Itoa(i), From: from, To: to, Metric: metric, Capacity: 1e12})
		n.Links[i].Delay = float64(1+i%7) / 1000
	}
	names := make([]string, nodes)
	n.Demands = make([]network.Demand, 0, nodes*nodes)
	for from := range nodes {
		names[from] = "n" + strconv.Itoa(from)
		for to := range nodes {
			if from != to {
				n.Demands = append(n.Demands, network.Demand{From: from, To: to, Traffic: 1e6 * random.ExpFloat64()})
			}
		}
	}
	n.graph = check.Must(network.New(names, n.Links, false))
	return n
}

func (n backbone) singleFailures() []network.Failure {
	return check.Must(n.graph.Failures(network.LinkFailure, network.NodeFailure))
}

func (n backbone) analyze(b *testing.B, failures []network.Failure) *network.Analysis {
	return check.Must(n.graph.Analyze(b.Context(), n.Demands, network.Options{Failures: failures}))
}

func bySize(b *testing.B, sizes []int, run func(*testing.B, backbone)) {
	for _, nodes := range sizes {
		b.Run(fmt.Sprint(nodes, "nodes"), func(b *testing.B) { run(b, newBackbone(nodes)) })
	}
}

func BenchmarkNetworkSingleFailures(b *testing.B) {
	bySize(b, []int{30, 100, 300, 1000}, func(b *testing.B, n backbone) {
		defer reportCPU(b)()
		for b.Loop() {
			n.analyze(b, n.singleFailures())
		}
	})
}

// BenchmarkNetworkToWorkbook is the whole run: it reads the tables, tries every single failure, plans and writes.
func BenchmarkNetworkToWorkbook(b *testing.B) {
	bySize(b, []int{100, 300, 1000}, func(b *testing.B, n backbone) { n.toWorkbook(b, n.scenario(b, false)) })
}

// scenario writes the backbone's files. With ownGrowth, the demands' table has their growth.
func (n backbone) scenario(b *testing.B, ownGrowth bool) string {
	links := writeTable(b, "name,from,to,capacity (Gbit/s),metric", len(n.Links), func(w io.Writer, i int) {
		fmt.Fprintf(w, "l%d,n%d,n%d,20,%g\n", i, n.Links[i].From, n.Links[i].To, n.Links[i].Metric)
	})
	demands := writeTable(b, "from,to,traffic (Mbit/s)"+phrase.If(ownGrowth, ",growth"), len(n.Demands), func(w io.Writer, i int) {
		d := n.Demands[i]
		fmt.Fprintf(w, "n%d,n%d,%.4f%s\n", d.From, d.To, d.Traffic/1e6, phrase.If(ownGrowth, fmt.Sprintf(",%.4f%%", 100*d.Growth)))
	})
	scenario := filepath.Join(b.TempDir(), "backbone.toml")
	check.Must(0, os.WriteFile(scenario, fmt.Appendf(nil, backboneScenario, links, demands), 0o644))
	return scenario
}

func (n backbone) toWorkbook(b *testing.B, scenario string) {
	defer reportCPU(b)()
	for b.Loop() {
		study := check.Must(scenarios.Load(b.Context(), []string{scenario}, scenarios.Options{}))
		workbook := check.Must(reports.NewWorkbook(io.Discard, study, planner.Options{}))
		check.Must(0, reports.Write(b.Context(), study, planner.Options{}, workbook, reports.NewText(io.Discard, study)))
		workbook.Close()
	}
}

// BenchmarkNetworkOwnGrowth sets 100 nodes with one rate of growth beside the same with a rate for each demand, from
// -20% to +80% a year.
func BenchmarkNetworkOwnGrowth(b *testing.B) {
	n, random := newBackbone(100), rand.New(rand.NewPCG(2, 2))
	for _, name := range []string{"one rate", "own rates"} {
		b.Run(name+"/analyze", func(b *testing.B) {
			defer reportCPU(b)()
			for b.Loop() {
				n.analyze(b, n.singleFailures())
			}
		})
		b.Run(name+"/workbook", func(b *testing.B) { n.toWorkbook(b, n.scenario(b, name == "own rates")) })
		for i := range n.Demands {
			n.Demands[i].Growth = random.Float64() - 0.2
		}
	}
}

// BenchmarkNetworkSearch is the whole search for ten metrics under all single link failures, at the usual effort.
func BenchmarkNetworkSearch(b *testing.B) {
	bySize(b, []int{30, 100, 300}, func(b *testing.B, n backbone) {
		for _, goal := range []string{"headroom", "cost"} {
			b.Run(goal, func(b *testing.B) {
				set := []string{"optimise.metrics=10", "optimise.goal=" + goal, "failures=links", "growth=70%", "discount=10%"}
				scenario := n.loaded(b).scenario(b, false)
				defer reportCPU(b)()
				for b.Loop() {
					p := check.Must(scenarios.Load(b.Context(), []string{scenario}, scenarios.Options{Set: set})).Proposals()[0]
					b.ReportMetric((1+p.After().Headroom.Value)/(1+p.Before.Headroom.Value), "headroom-factor")
					b.ReportMetric(p.After().Cost/p.Before.Cost, "cost-factor")
				}
			})
		}
	})
}

// loaded is the backbone with its demands scaled, so that the fullest link has 15 Gbit/s in its worst failure.
func (n backbone) loaded(b *testing.B) backbone {
	a, most := n.analyze(b, n.singleFailures()), 0.0
	for link := range n.Links {
		worst, _ := a.Worst(link, 0)
		most = max(most, worst)
	}
	n.Demands = slices.Clone(n.Demands)
	for i := range n.Demands {
		n.Demands[i].Traffic *= 15e9 / most
	}
	return n
}

const backboneScenario = `[network.backbone]
links = %q
demands = %q
failures = ["links", "nodes"]
peak_rate = "1G"
target.flow_throughput = "900M"
growth = "20%%"
horizon = "3 years"
ports = [{rate = "10G", cost = 1200}, {rate = "100G", cost = 6500}]
`

func BenchmarkNetworkLinkPairs(b *testing.B) {
	bySize(b, []int{30, 100}, func(b *testing.B, n backbone) {
		for b.Loop() {
			n.analyze(b, check.Must(n.graph.Failures(network.LinkPairFailure)))
		}
	})
}

// BenchmarkNetworkGrowth spreads the demands' growth from 0 to 50% a year, over a few rates or a rate for each.
func BenchmarkNetworkGrowth(b *testing.B) {
	n := newBackbone(300)
	for _, rates := range []int{4, len(n.Demands)} {
		random := rand.New(rand.NewPCG(2, 2))
		for i := range n.Demands {
			n.Demands[i].Growth = 0.5 * float64(random.IntN(rates)) / float64(rates-1)
		}
		var a *network.Analysis
		b.Run(fmt.Sprint(rates, "rates/analyze"), func(b *testing.B) {
			for b.Loop() {
				a = n.analyze(b, n.singleFailures())
			}
		})
		b.Run(fmt.Sprint(rates, "rates/worst"), func(b *testing.B) {
			if a == nil {
				a = n.analyze(b, n.singleFailures())
			}
			for i := 0; b.Loop(); i++ {
				a.Worst(i%len(n.Links), 7.5)
			}
		})
	}
}

func BenchmarkNetworkChanges(b *testing.B) {
	bySize(b, []int{300}, func(b *testing.B, n backbone) {
		a, failures := n.analyze(b, nil), n.singleFailures()
		for b.Loop() {
			check.Must(a.Changes(b.Context(), failures, 0))
		}
	})
}

func BenchmarkNetworkDelays(b *testing.B) {
	bySize(b, []int{300, 1000}, func(b *testing.B, n backbone) {
		a, failures := n.analyze(b, nil), n.singleFailures()
		for b.Loop() {
			check.Must(a.Delays(b.Context(), failures))
		}
	})
}

func BenchmarkNetworkThroughputs(b *testing.B) {
	bySize(b, []int{1000}, func(b *testing.B, n backbone) {
		a := n.analyze(b, nil)
		for b.Loop() {
			a.Throughputs(1e9)
		}
	})
}

// BenchmarkNetworkEstimate works from the loads alone, which is the slower case.
func BenchmarkNetworkEstimate(b *testing.B) {
	bySize(b, []int{30, 100, 300}, func(b *testing.B, n backbone) {
		loads := check.Must(n.analyze(b, nil).During(network.Failure{}, 0))
		for b.Loop() {
			check.Must(n.graph.Estimate(b.Context(), []network.Measurement{{Links: loads}}, network.EstimateOptions{}))
		}
	})
}

// BenchmarkNetworkPeer is the job that peers/failures.py repeats in SciPy.
func BenchmarkNetworkPeer(b *testing.B) {
	if *networkFile == "" {
		b.Skip("run by peers/failures.py")
	}
	n := newBackbone(300)
	var a *network.Analysis
	for b.Loop() {
		a = n.analyze(b, n.singleFailures())
	}
	worst := make([]float64, len(n.Links))
	for link := range worst {
		worst[link], _ = a.Worst(link, 0)
	}
	job := struct {
		backbone
		Worst []float64
	}{n, worst}
	if err := os.WriteFile(*networkFile, check.Must(json.Marshal(job)), 0o644); err != nil {
		b.Fatal(err)
	}
}
