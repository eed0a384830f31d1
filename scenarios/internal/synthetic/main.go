// Command synthetic writes the made-up data of the built-in examples into the folder that it is given.
package main

import (
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"time"
)

const (
	label = "# Synthetic data for the dimension examples: no real network was measured\n"
	days  = 4
	stamp = "2006-01-02 15:04"
)

var (
	random = rand.New(rand.NewPCG(1, 2))
	start  = time.Date(2026, 3, 2, 0, 0, 0, 0, time.UTC)
)

// A link's figures are in Mbit/s.
type link struct {
	name, region            string
	capacity, peak, target  float64
	busyLoad, growthPerCent float64
	busyHour                float64
}

func links() (all []link) {
	loads := []float64{0.22, 0.86, 0.48, 0.61, 0.35, 0.74, 0.15, 0.55, 0.42, 0.67, 0.29, 0.91, 0.51}
	for _, region := range []string{"north", "east", "south", "west"} {
		for i, role := range []link{
			{name: "core", capacity: 100_000, peak: 1000, target: 950},
			{name: "agg-1", capacity: 10_000, peak: 1000, target: 900},
			{name: "agg-2", capacity: 10_000, peak: 1000, target: 900},
			{name: "access-1", capacity: 1000, peak: 300, target: 200},
			{name: "access-2", capacity: 1000, peak: 300, target: 200},
			{name: "office", capacity: 1000, peak: 100, target: 90, busyHour: 11},
		} {
			role.name, role.region, role.busyLoad = region+"-"+role.name, region, loads[len(all)%len(loads)]*(0.95+0.1*random.Float64())
			if role.busyHour == 0 {
				role.busyHour = 20.5
			}
			if i >= 3 {
				role.growthPerCent = float64(10 + 5*random.IntN(6))
			}
			all = append(all, role)
		}
	}
	return all
}

// dailyShape is traffic over the day as a share of the busy hour's.
func dailyShape(t time.Time, busyHour float64) float64 {
	wave := (1 + math.Cos(2*math.Pi*(float64(t.Hour())-busyHour)/24)) / 2
	return 0.15 + 0.85*wave*wave
}

// daily is that with noise.
func daily(t time.Time, busyHour float64) float64 {
	return dailyShape(t, busyHour) * (1 + 0.04*random.NormFloat64())
}

func hours(yield func(time.Time) bool) {
	for h := 0; h < 24*days && yield(start.Add(time.Duration(h)*time.Hour)); h++ {
	}
}

func linkFiles() (inventory, traffic string) {
	var table, samples strings.Builder
	table.WriteString(label + "name,region,in_place.rate (Gbit/s),in_place.count,peak rate (Mbit/s),target flow throughput (Mbit/s),growth (%)\n")
	samples.WriteString(label + "time,link,in (Mbit/s),out (Mbit/s)\n")
	for _, l := range links() {
		growth := strings.TrimPrefix(fmt.Sprint(l.growthPerCent), "0")
		fmt.Fprintf(&table, "%s,%s,%g,1,%g,%g,%s\n", l.name, l.region, l.capacity/1000, l.peak, l.target, growth)
		for t := range hours {
			in := min(l.busyLoad*daily(t, l.busyHour), 0.99) * l.capacity
			if random.IntN(150) == 0 { // a missed poll
				fmt.Fprintf(&samples, "%s,%s,,\n", t.Format(stamp), l.name)
				continue
			}
			fmt.Fprintf(&samples, "%s,%s,%.0f,%.0f\n", t.Format(stamp), l.name, in, in*(0.15+0.05*random.Float64()))
		}
	}
	return table.String(), samples.String()
}

func cellFile() string {
	var b strings.Builder
	b.WriteString(label + "time,cell,DL volume (MB),PRB usage (%),User throughput (Mbit/s)\n")
	for i, busyLoad := range []float64{0.82, 0.45, 0.63, 0.3} {
		capacity := 32 + 20*random.Float64()
		for t := range hours {
			load := min(busyLoad*daily(t, 19), 0.97)
			throughput := capacity * (1 - load) * (1.1 + 0.2*load + 0.05*random.NormFloat64())
			fmt.Fprintf(&b, "%s,cell-%d,%.0f,%.1f,%.1f\n", t.Format(stamp), i+1, load*capacity*3600/8, 100*load, throughput)
		}
	}
	return b.String()
}

func traceFile() string {
	var b strings.Builder
	b.WriteString(label + "arrival (s),size (kB)\n")
	for i, now := 0, 0.0; i < 600; i++ {
		now += random.ExpFloat64() * []float64{0.08, 0.4}[i/50%2] // bursts and lulls
		fmt.Fprintf(&b, "%.4f,%.0f\n", now, 1+400*math.Exp(random.NormFloat64()))
	}
	return b.String()
}

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: synthetic FOLDER")
	}
	inventory, traffic := linkFiles()
	for name, text := range map[string]string{
		"review-links.csv": inventory, "review-traffic.csv": traffic, "review-cells.csv": cellFile(),
		"simulation-trace.csv": traceFile(),
		"backbone-links.csv":   backboneLinks(), "backbone-nodes.csv": backboneNodes(),
		"backbone-demands.csv": backboneDemands(), "budget-history.csv": transitHistory(),
		"backbone-loads.json": backboneLoads(),
	} {
		if err := os.WriteFile(filepath.Join(os.Args[1], name), []byte(text), 0o666); err != nil {
			log.Fatal(err)
		}
	}
}
