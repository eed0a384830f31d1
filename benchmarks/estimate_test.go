package benchmarks

import (
	"encoding/csv"
	"flag"
	"math"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/network"
)

var (
	linksFile   = flag.String("links", "", "for BenchmarkEstimateError: a CSV of name, from, to, capacity and metric")
	demandsFile = flag.String("demands", "", "for BenchmarkEstimateError: a CSV of time, from, to and traffic")
)

func csvRows(path string) [][]string {
	file := check.Must(os.Open(path))
	defer file.Close()
	return check.Must(csv.NewReader(file).ReadAll())[1:]
}

// readMatrices returns the graph, its number of links, and a matrix for each run of rows with one time.
func readMatrices() (graph *network.Graph, links int, matrices [][]network.Demand) {
	var names []string
	node := func(name string) int {
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
		return slices.Index(names, name)
	}
	number := func(text string) float64 { return check.Must(strconv.ParseFloat(text, 64)) }
	var list []network.Link
	for _, row := range csvRows(*linksFile) {
		list = append(list, network.Link{Name: row[0], From: node(row[1]), To: node(row[2]), Metric: number(row[4])})
	}
	time := ""
	for _, row := range csvRows(*demandsFile) {
		if row[0] != time {
			time, matrices = row[0], append(matrices, nil)
		}
		last := &matrices[len(matrices)-1]
		*last = append(*last, network.Demand{From: node(row[1]), To: node(row[2]), Traffic: number(row[3])})
	}
	return check.Must(network.New(names, list, false)), len(list), matrices
}

func totalsOf(demands []network.Demand) map[int]network.Total {
	totals := map[int]network.Total{}
	for _, d := range demands {
		totals[d.From] = network.Total{In: totals[d.From].In + d.Traffic, Out: totals[d.From].Out}
		totals[d.To] = network.Total{In: totals[d.To].In, Out: totals[d.To].Out + d.Traffic}
	}
	return totals
}

// BenchmarkEstimateError estimates each of some measured matrices from the loads that it gives, and reports how far off
// each link's worst-failure traffic then is.
func BenchmarkEstimateError(b *testing.B) {
	if *linksFile == "" {
		b.Skip("give -links and -demands")
	}
	graph, links, matrices := readMatrices()
	options := network.Options{Failures: check.Must(graph.Failures(network.LinkFailure, network.NodeFailure))}
	errorsOf := func(truth []network.Demand, totals map[int]network.Total) (errs []float64) {
		want := check.Must(graph.Analyze(b.Context(), truth, options))
		measured := []network.Measurement{{Links: check.Must(want.During(network.Failure{}, 0)), Nodes: totals}}
		estimate := check.Must(graph.Estimate(b.Context(), measured, network.EstimateOptions{}))
		got := check.Must(graph.Analyze(b.Context(), estimate.Demands, options))
		for link := range links {
			wanted, _ := want.Worst(link, 0)
			found, _ := got.Worst(link, 0)
			errs = append(errs, 100*(found/wanted-1))
		}
		return errs
	}
	for _, known := range []string{"loads", "totals"} {
		b.Run(known, func(b *testing.B) {
			var errs []float64
			for b.Loop() {
				errs = nil
				for _, truth := range matrices {
					var totals map[int]network.Total
					if known == "totals" {
						totals = totalsOf(truth)
					}
					errs = append(errs, errorsOf(truth, totals)...)
				}
			}
			reportErrors(b, errs)
		})
	}
}

func reportErrors(b *testing.B, errs []float64) {
	b.ReportMetric(slices.Min(errs), "%lowest")
	b.ReportMetric(slices.Max(errs), "%highest")
	mean := 0.0
	for i, e := range errs {
		errs[i] = math.Abs(e)
		mean += errs[i] / float64(len(errs))
	}
	slices.Sort(errs)
	b.ReportMetric(mean, "%mean")
	b.ReportMetric(errs[len(errs)*95/100], "%p95")
}
