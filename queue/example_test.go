package queue_test

import (
	"fmt"
	"log"

	"github.com/dimension/dimension/queue"
)

func ExampleLink_Solve() {
	link, err := queue.Link{Capacity: 100e6, Traffic: 80e6, FlowSize: 16e6}.Solve()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f flows at %.0f Mbit/s take %.1f s each\n", link.MeanFlows(), link.FlowThroughput()/1e6,
		link.MeanTransferTime())
	// Output: 4 flows at 20 Mbit/s take 0.8 s each
}
