package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
)

// A city sends and receives in proportion to its weight.
type city struct {
	name                        string
	latitude, longitude, weight float64
}

var cities = []city{
	{"Madrid", 40.42, -3.70, 6.5}, {"Barcelona", 41.39, 2.17, 5}, {"Valencia", 39.47, -0.38, 2},
	{"Sevilla", 37.39, -5.98, 1.8}, {"Zaragoza", 41.65, -0.89, 0.9}, {"Bilbao", 43.26, -2.93, 1.3},
	{"Porto", 41.15, -8.61, 1.6}, {"Lisboa", 38.72, -9.14, 2.8}, {"Palma", 39.57, 2.65, 0.6},
}

// spans are the links, each of so many 100 Gbit/s ports. Palma has only one, and two pairs share a duct.
var spans = []struct {
	from, to string
	ports    int
	risk     string
}{
	{"Madrid", "Zaragoza", 3, ""}, {"Zaragoza", "Barcelona", 3, ""}, {"Barcelona", "Valencia", 2, ""},
	{"Madrid", "Valencia", 3, "Madrid south duct"}, {"Madrid", "Sevilla", 2, "Madrid south duct"},
	{"Valencia", "Sevilla", 1, ""}, {"Sevilla", "Lisboa", 2, "Tagus crossing"},
	{"Madrid", "Lisboa", 2, "Tagus crossing"}, {"Lisboa", "Porto", 2, ""}, {"Porto", "Bilbao", 1, ""},
	{"Madrid", "Bilbao", 2, ""}, {"Bilbao", "Zaragoza", 2, ""}, {"Valencia", "Palma", 1, ""},
}

func cityNamed(name string) city {
	return cities[slices.IndexFunc(cities, func(c city) bool { return c.name == name })]
}

// kilometres takes the earth to be flat, which will do for a metric.
func kilometres(a, b city) float64 {
	return 111 * math.Hypot(a.latitude-b.latitude, (a.longitude-b.longitude)*math.Cos(a.latitude*math.Pi/180))
}

func backboneLinks() string {
	var b strings.Builder
	b.WriteString(label + "name,from,to,in_place.rate,in_place.count,metric,risks\n")
	for _, s := range spans {
		metric := kilometres(cityNamed(s.from), cityNamed(s.to))
		fmt.Fprintf(&b, "%[1]s-%[2]s,%[1]s,%[2]s,100G,%d,%.0f,%s\n", s.from, s.to, s.ports, metric, s.risk)
	}
	return b.String()
}

func backboneNodes() string {
	var b strings.Builder
	b.WriteString(label + "name,latitude,longitude\n")
	for _, c := range cities {
		fmt.Fprintf(&b, "%s,%.2f,%.2f\n", c.name, c.latitude, c.longitude)
	}
	return b.String()
}

// backboneDemands is a gravity matrix with noise.
func backboneDemands() string {
	random := rand.New(rand.NewPCG(3, 4))
	var b strings.Builder
	b.WriteString(label + "Gbit/s")
	for _, to := range cities {
		b.WriteString("," + to.name)
	}
	for _, from := range cities {
		b.WriteString("\n" + from.name)
		for _, to := range cities {
			b.WriteString(",")
			if to != from {
				fmt.Fprintf(&b, "%.1f", 1.3*from.weight*to.weight*math.Exp(0.25*random.NormFloat64()))
			}
		}
	}
	return b.String() + "\n"
}
