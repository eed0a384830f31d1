package cellmodel_test

import (
	"fmt"
	"log"

	"github.com/dimension/dimension/cellmodel"
	"github.com/dimension/dimension/queue"
)

func ExampleNewDisk() {
	disk, err := cellmodel.NewDisk(cellmodel.PowerLaw{PeakRate: 17e6, InnerRadius: 250, Exponent: 2}, 500)
	if err != nil {
		log.Fatal(err)
	}
	// A cell is a link whose capacity is the harmonic mean of its users' rates.
	cell, err := queue.Link{Capacity: disk.Capacity(), Traffic: 4e6}.Solve()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("capacity %.0f Mbit/s; %.3f Mbit/s at the edge\n", disk.Capacity()/1e6,
		disk.ThroughputAt(500, &cell)/1e6)
	// Output: capacity 8 Mbit/s; 2.125 Mbit/s at the edge
}
