package planner_test

import (
	"context"
	"fmt"
	"log"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/planner"
)

func ExampleSolve() {
	result, err := planner.Solve(context.Background(), planner.Description{
		Capacity: 100e6,
		Demand:   planner.Traffic(40e6),
		Targets:  guarantees.Targets{guarantees.FlowThroughput: 20e6},
		Growth:   1, // traffic doubles each year
		Horizon:  2,
	})
	if err != nil {
		log.Fatal(err)
	}
	capacity, _ := result.Plan.Value("capacity")
	fmt.Printf("%v for %.1f years; then plan for %.0f Mbit/s\n", result.Status, result.YearsLeft.Value, capacity/1e6)
	// Output: ok for 1.0 years; then plan for 180 Mbit/s
}
