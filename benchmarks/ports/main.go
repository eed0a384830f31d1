// Ports simulates access ports drawn at random, to judge the formula for tiers and streams. It prints the tables of
// queue/access/testdata:
//
//	go run ./benchmarks/ports > held_out.csv
//	go run ./benchmarks/ports -seed 1 -ports 60 > tuned.csv
//	go run ./benchmarks/ports -seed 3 -ports 30 -size 4 -flows 6000000 > small_downloads.csv
//	go run ./benchmarks/ports -seed 3 -ports 30 -size 100 -flows 2000000 > large_downloads.csv
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/dimension/dimension/queue"
	"github.com/dimension/dimension/queue/sim"
)

// Rates are in Mbit/s, and sizes in Mbit.
var (
	speeds      = []float64{10, 25, 50, 100, 200, 300, 500, 1000, 2000, 5000}
	streamRates = []float64{3, 5, 8, 12, 16}
	percentiles = []float64{0.8, 0.9, 0.95}
)

func main() {
	seed := flag.Uint64("seed", 2, "of the ports and their flows")
	ports := flag.Int("ports", 120, "how many")
	flows := flag.Int64("flows", 3_000_000, "to count on each")
	size := flag.Float64("size", 20, "mean size of a download, MB")
	flag.Parse()
	random := rand.New(rand.NewPCG(*seed, 0))
	fmt.Println("capacity,peak_rates,traffics,streaming_share,streaming_rate,percentile," +
		"speed_test,degraded_streaming,flow_throughputs,assured_rates")
	for i := range *ports {
		c := draw(random, i%5, 8**size)
		r, err := sim.Run(context.Background(), c, sim.Options{Flows: *flows, Seed: *seed<<32 + uint64(i)})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%g,%s,%s,%g,%g,%g,%.5g,%.4g,%s,%s\n", c.Capacity,
			list(c.PeakRates, func(rate float64) float64 { return rate }),
			list(c.Classes, func(c sim.Class) float64 { return c.Traffic }),
			c.Streaming.Share, c.Streaming.Rate, c.Percentile, r.SpeedTest.Value, r.DegradedStreaming.Value,
			list(r.Classes, func(c sim.ClassResult) float64 { return c.FlowThroughput.Value }),
			list(r.Classes, func(c sim.ClassResult) float64 { return c.AssuredRate.Value }))
	}
}

// draw makes a port of 100 Mbit/s to 10 Gbit/s. Of the five kinds, 0 has no streams, and 3 and 4 are so full that
// their streams are degraded.
func draw(random *rand.Rand, kind int, size float64) sim.Config {
	between := func(low, high float64) float64 { return low + (high-low)*random.Float64() }
	pick := func(from []float64) float64 { return from[random.IntN(len(from))] }
	c := sim.Config{Percentile: pick(percentiles)}
	c.Capacity = 10 * math.Round(math.Pow(10, between(1, 3)))
	load := between(0.55, 0.92)
	if kind > 0 {
		c.Streaming = queue.Streaming{Share: math.Round(between(40, 85)) / 100, Rate: pick(streamRates)}
	}
	if kind >= 3 {
		deviation := math.Sqrt(c.Streaming.Share * c.Streaming.Rate / c.Capacity)
		load = min(max(1-between(0.4, 1.8)*deviation, 0.55), 0.98)
	}
	sold := slices.DeleteFunc(slices.Clone(speeds), func(s float64) bool { return s > 0.9*c.Capacity || s < c.Capacity/200 })
	random.Shuffle(len(sold), func(i, j int) { sold[i], sold[j] = sold[j], sold[i] })
	c.PeakRates = sold[:min(2+random.IntN(3), len(sold))]
	slices.Sort(c.PeakRates)
	var mix []float64
	sum := 0.0
	for range c.PeakRates {
		mix = append(mix, between(0.1, 1))
		sum += mix[len(mix)-1]
	}
	for _, part := range mix {
		c.Classes = append(c.Classes, sim.Class{Traffic: math.Round(10*load*c.Capacity*part/sum) / 10, FlowSize: size, Weight: 1})
	}
	return c
}

func list[T any](items []T, value func(T) float64) string {
	words := make([]string, len(items))
	for i, item := range items {
		words[i] = fmt.Sprintf("%.5g", value(item))
	}
	return strings.Join(words, " ")
}
