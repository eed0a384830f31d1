package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"github.com/dimension/dimension/network"
)

func backboneGraph() *network.Graph {
	var names []string
	for _, c := range cities {
		names = append(names, c.name)
	}
	var links []network.Link
	for _, s := range spans {
		metric := math.Round(kilometres(cityNamed(s.from), cityNamed(s.to)))
		from, to := slices.Index(names, s.from), slices.Index(names, s.to)
		links = append(links, network.Link{Name: s.from + "-" + s.to, From: from, To: to, Metric: metric})
	}
	graph, err := network.New(names, links, false)
	if err != nil {
		log.Fatal(err)
	}
	return graph
}

// backboneLoads is Prometheus's answer to a range query for the traffic in and out at each link's first end.
func backboneLoads() string {
	noise, graph := rand.New(rand.NewPCG(5, 6)), backboneGraph()
	in, out := make([][]string, len(spans)), make([][]string, len(spans))
	for t := range hours {
		analysis, err := graph.Analyze(context.Background(), hourlyDemands(t, noise), network.Options{})
		if err != nil {
			log.Fatal(err)
		}
		for i := range spans {
			load := analysis.Normal(i, 0)
			in[i] = append(in[i], fmt.Sprintf(`[%d,"%.0f"]`, t.Unix(), load.Backward))
			out[i] = append(out[i], fmt.Sprintf(`[%d,"%.0f"]`, t.Unix(), load.Forward))
		}
	}
	const form = `{"metric":{"job":"synthetic","ifAlias":"%s-%s","direction":"%s"},"values":[%s]}`
	var series []string
	for i, s := range spans {
		series = append(series, fmt.Sprintf(form, s.from, s.to, "in", strings.Join(in[i], ",")))
		series = append(series, fmt.Sprintf(form, s.from, s.to, "out", strings.Join(out[i], ",")))
	}
	return `{"status":"success","data":{"resultType":"matrix","result":[` + "\n" + strings.Join(series, ",\n") + "\n]}}\n"
}

func hourlyDemands(t time.Time, noise *rand.Rand) (demands []network.Demand) {
	level := 1.3e9 * dailyShape(t, 20.5)
	for i, from := range cities {
		for j, to := range cities {
			if i != j {
				traffic := level * from.weight * to.weight * math.Exp(0.1*noise.NormFloat64())
				demands = append(demands, network.Demand{From: i, To: j, Traffic: traffic})
			}
		}
	}
	return demands
}
