package guarantees_test

import (
	"context"
	"fmt"
	"log"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/queue"
)

func ExampleLeastCapacity() {
	system := guarantees.System{Link: queue.Link{Traffic: 80e6}}
	targets := guarantees.Targets{guarantees.FlowThroughput: 30e6, guarantees.Load: 0.8}
	answer, err := guarantees.LeastCapacity(context.Background(), system, targets)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f Mbit/s, limited by %v\n", answer.Plan.Capacity/1e6, answer.Binding[0])
	// Output: 110 Mbit/s, limited by flow throughput
}

func ExampleAdmissionLimit() {
	// At full load a limit of K refuses one flow in K+1, and gives those admitted 2/(K+1) of the link.
	system := guarantees.System{Link: queue.Link{Capacity: 100e6, Traffic: 100e6}}
	targets := guarantees.Targets{guarantees.FlowThroughput: 9e6, guarantees.Blocking: 0.07}
	answer, err := guarantees.AdmissionLimit(context.Background(), system, targets)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("admit from", answer.Limits.Smallest, "to", answer.Limits.Largest, "flows")
	// Output: admit from 14 to 21 flows
}
