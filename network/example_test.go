package network_test

import (
	"context"
	"fmt"
	"log"

	"github.com/dimension/dimension/network"
)

func ExampleGraph_Analyze() {
	links := []network.Link{
		{Name: "A-B", From: 0, To: 1, Metric: 1},
		{Name: "B-C", From: 1, To: 2, Metric: 1},
		{Name: "C-A", From: 2, To: 0, Metric: 1},
	}
	graph, err := network.New([]string{"A", "B", "C"}, links, false)
	if err != nil {
		log.Fatal(err)
	}
	failures, err := graph.Failures(network.LinkFailure)
	if err != nil {
		log.Fatal(err)
	}
	demands := []network.Demand{{From: 0, To: 1, Traffic: 3e9}, {From: 0, To: 2, Traffic: 4e9}}
	analysis, err := graph.Analyze(context.Background(), demands, network.Options{Failures: failures})
	if err != nil {
		log.Fatal(err)
	}
	worst, failure := analysis.Worst(0, 0)
	fmt.Printf("A-B carries %g, and %g without %s\n", analysis.Normal(0, 0).Busier(), worst, failures[failure].Name)
	// Output: A-B carries 3e+09, and 7e+09 without C-A
}
