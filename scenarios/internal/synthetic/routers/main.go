// Command routers writes the made-up loads of the example "routers", for the capture in the folder that it is given.
package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/topology"
	"github.com/dimension/dimension/network"
)

//go:generate go run . ../../../examples

// sizes say how much each router sends and receives.
var sizes = map[string]float64{
	"leeds": 5, "york": 3, "hull": 2, "derby": 3, "ripon": 1, "selby": 1, "whitby": 0.7, "scarborough-pe1.lab": 1,
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: routers FOLDER")
	}
	path := filepath.Join(os.Args[1], "routers-isis.txt")
	n := must(topology.Read([]*table.Content{must(table.Unpack(must(os.Open(path)), path))}, topology.Options{}))
	graph, noise := graphOf(n), rand.New(rand.NewPCG(7, 8))
	var text strings.Builder
	text.WriteString("# Synthetic data for the dimension examples: no real network was measured\n")
	text.WriteString("time,device,description,in (Mbit/s),out (Mbit/s)\n")
	for hour := range 24 {
		level := 1.1e8 * (1.3 + math.Cos(2*math.Pi*float64(hour-20)/24))
		var demands []network.Demand
		for i, from := range n.Nodes {
			for j, to := range n.Nodes {
				traffic := level * sizes[from.Name] * sizes[to.Name] * math.Exp(0.1*noise.NormFloat64())
				demands = append(demands, network.Demand{From: i, To: j, Traffic: traffic})
			}
		}
		analysis := must(graph.Analyze(context.Background(), demands, network.Options{}))
		stamp := time.Date(2026, 3, 2, hour, 0, 0, 0, time.UTC).Format("2006-01-02 15:04")
		for i, l := range n.Links {
			load := analysis.Normal(i, 0)
			if n.Nodes[l.From].LAN {
				load.Forward, load.Backward = load.Backward, load.Forward
			}
			fmt.Fprintf(&text, "%s,%s,%.0f,%.0f\n", stamp, port(n, l), load.Backward/1e6, load.Forward/1e6)
		}
	}
	must(0, os.WriteFile(filepath.Join(os.Args[1], "routers-loads.csv"), []byte(text.String()), 0o666))
}

func graphOf(n *topology.Network) *network.Graph {
	var nodes []network.Node
	var links []network.Link
	for _, node := range n.Nodes {
		nodes = append(nodes, network.Node{Name: node.Name, NoTransit: node.NoTransit, LAN: node.LAN})
	}
	for _, l := range n.Links {
		links = append(links, network.Link{Name: l.Name, From: l.From, To: l.To, Metric: l.Metric, MetricBack: l.MetricBack})
	}
	return must(network.NewGraph(nodes, links, false))
}

// port is a device and a description, as an operator would write it.
func port(n *topology.Network, l topology.Link) string {
	from, to := n.Nodes[l.From], n.Nodes[l.To]
	switch {
	case from.LAN:
		return to.Name + ",core LAN"
	case from.Name == "leeds" && to.Name == "york": // which three links join
		return from.Name + ",to york " + l.Attributes[0].Value
	}
	return from.Name + ",to " + to.Name
}
