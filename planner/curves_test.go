package planner_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/network"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/queue/dps"
)

// A chart is one of a result's curves, to be held against the truth.
type chart struct {
	planner.Curve
	t *testing.T
}

// chartsOf answers an element, and returns a way to find its charts by title.
func chartsOf(t *testing.T, e planner.Element) func(title string) chart {
	var details planner.Details
	study := &planner.Study{Elements: []*planner.Element{&e}}
	check.Must(0, planner.Run(t.Context(), study, planner.Options{}, func(results []planner.Result) func() error {
		var err error
		details, err = planner.Explore(t.Context(), &results[0])
		return func() error { return err }
	}))
	return func(title string) chart {
		t.Helper()
		var titles []string
		for _, c := range details.Curves {
			if titles = append(titles, c.Title); c.Title == title {
				return chart{c, t}
			}
		}
		t.Fatalf("there is no chart %q among %q", title, titles)
		return chart{}
	}
}

func chartsFor(t *testing.T, d planner.Description) func(title string) chart {
	return chartsOf(t, planner.Element{Description: d})
}

func (c chart) series(name string) planner.Series {
	c.t.Helper()
	var names []string
	for _, s := range c.Series {
		if names = append(names, s.Name); s.Name == name {
			return s
		}
	}
	c.t.Fatalf("%s has no series %q among %q", c.Title, name, names)
	return planner.Series{}
}

// follows wants every point of a line on the true function.
func (c chart) follows(name string, tolerance float64, truth func(x float64) float64) {
	c.t.Helper()
	s := c.series(name)
	for i, x := range s.X {
		check.Close(c.t, fmt.Sprintf("%s: %s at %g", c.Title, name, x), s.Y[i], truth(x), tolerance)
	}
}

func (c chart) level(name string, y float64) {
	c.t.Helper()
	c.follows(name, 1e-6, func(float64) float64 { return y })
}

func (c chart) values(what string, got, want []float64) {
	c.t.Helper()
	if len(got) != len(want) {
		c.t.Fatalf("%s: %s is %v, want %v", c.Title, what, got, want)
	}
	for i := range got {
		check.Close(c.t, c.Title+": "+what, got[i], want[i], 1e-6)
	}
}

func (c chart) bars(name string, want ...float64) {
	c.t.Helper()
	c.values(name, c.series(name).Y, want)
}

func (c chart) points(name string, xs, ys []float64) {
	c.t.Helper()
	c.values(name+" across", c.series(name).X, xs)
	c.bars(name, ys...)
}

func (c chart) mark(name string, x, y float64) {
	c.t.Helper()
	c.points(name, []float64{x}, []float64{y})
}

// least finds by bisection the least value that is enough.
func least(low, high float64, enough func(float64) bool) float64 {
	for range 100 {
		if middle := (low + high) / 2; enough(middle) {
			high = middle
		} else {
			low = middle
		}
	}
	return high
}

func rateOverTime(capacity, load float64) float64 {
	return -capacity * (1 - load) / load * math.Log(1-load)
}

// limited sums the states of a link that admits at most so many flows.
func limited(capacity, traffic float64, limit int) (throughput, blocking float64) {
	var total, flows, weight float64
	for n := range limit + 1 {
		weight = math.Pow(traffic/capacity, float64(n))
		total, flows = total+weight, flows+float64(n)*weight
	}
	return capacity * (total - 1) / flows, weight / total
}

// shared replays flows of mean size 1 on a link of capacity 1, and gives each one's size and transfer time. A probe, if
// given, is the size of one flow in fifty, and only those are returned.
func shared(load float64, count int, probe float64) (sizes, times []float64) {
	type flow struct{ size, start, left float64 }
	random := rand.New(rand.NewPCG(1, 2))
	var active []flow
	for now, arrival := 0.0, 0.0; len(sizes) < count; {
		step, n := arrival-now, float64(len(active))
		for _, f := range active {
			step = min(step, f.left*n)
		}
		now += step
		for i := range active {
			active[i].left -= step / n
		}
		active = slices.DeleteFunc(active, func(f flow) bool {
			if f.left < 1e-9 && (probe == 0 || f.size == probe) {
				sizes, times = append(sizes, f.size), append(times, now-f.start)
			}
			return f.left < 1e-9
		})
		if now >= arrival-1e-9 {
			size := random.ExpFloat64() + 1e-6
			if probe > 0 && random.Float64()*50*max(probe, 1) < 1 {
				size = probe
			}
			active, arrival = append(active, flow{size, now, size}), now+random.ExpFloat64()/load
		}
	}
	return sizes, times
}

func meanRate(sizes, times []float64) (mean float64) {
	for i := range sizes {
		mean += sizes[i] / times[i] / float64(len(sizes))
	}
	return mean
}

func TestChartOfRatesAgainstLoad(t *testing.T) {
	d := planner.Description{Demand: planner.Traffic(60e6), Targets: guarantees.Targets{guarantees.FlowThroughput: 40e6}}
	c := chartsFor(t, d)("Rates against load (plan)")
	c.follows("flow throughput", 1e-6, func(load float64) float64 { return 100e6 * (1 - load) })
	c.follows("rate over time", 1e-6, func(load float64) float64 { return rateOverTime(100e6, load) })
	c.level("flow throughput target", 40e6)
	c.mark("plan", 0.6, 40e6)
	overJobs := c.series("rate over jobs")
	for _, i := range []int{0, 10, 22} {
		check.Close(t, "rate over jobs", overJobs.Y[i], 100e6*meanRate(shared(overJobs.X[i], 100_000, 0)), 0.02)
	}
}

func TestChartOfCapacityAgainstTheTarget(t *testing.T) {
	const title = "Least capacity against the target"
	d := planner.Description{Demand: planner.Traffic(60e6), Targets: guarantees.Targets{guarantees.FlowThroughput: 40e6}}
	c := chartsFor(t, d)(title)
	c.follows("least capacity", 1e-6, func(target float64) float64 { return 60e6 + target })
	c.level("traffic", 60e6)
	c.mark("plan", 40e6, 100e6)

	d.Targets = guarantees.Targets{guarantees.RateOverTime: 40e6}
	c = chartsFor(t, d)(title)
	c.follows("least capacity", 1e-6, func(target float64) float64 {
		return least(60e6, 1e9, func(capacity float64) bool { return rateOverTime(capacity, 60e6/capacity) >= target })
	})
	c.follows("asymptote", 1e-9, func(target float64) float64 { return target + 30e6 })
}

func TestChartsOfAnAdmissionLimit(t *testing.T) {
	const traffic, target, mostBlocking = 80e6, 20e6, 0.01
	charts := chartsFor(t, planner.Description{
		Demand: planner.Traffic(traffic), Solve: planner.ForCapacityAndLimit,
		Targets: guarantees.Targets{guarantees.FlowThroughput: target, guarantees.Blocking: mostBlocking},
	})
	forRate := func(limit float64) float64 {
		return least(1e6, 1e10, func(c float64) bool { got, _ := limited(c, traffic, int(limit)); return got >= target })
	}
	forBlocking := func(limit float64) float64 {
		return least(1e6, 1e10, func(c float64) bool { _, got := limited(c, traffic, int(limit)); return got <= mostBlocking })
	}
	limit, capacity := 0.0, math.Inf(1)
	for n := 1.0; n < 100; n++ {
		if needed := max(forRate(n), forBlocking(n)); needed < capacity {
			limit, capacity = n, needed
		}
	}
	c := charts("Feasible region: above both lines")
	c.follows("least for the service targets", 1e-6, forRate)
	c.follows("least for blocking", 1e-6, forBlocking)
	c.mark("optimum", limit, capacity)

	c = charts(fmt.Sprint("Blocking against load, with a limit of ", limit))
	blocking := func(load float64) float64 { _, got := limited(1, load, int(limit)); return got }
	c.follows("blocking", 1e-6, blocking)
	c.level("blocking target", mostBlocking)
	c.mark("plan", traffic/capacity, blocking(traffic/capacity))

	c = chartsFor(t, planner.Description{
		Capacity: 100e6, Demand: planner.Traffic(traffic), Solve: planner.ForMaxFlows,
		Targets: guarantees.Targets{guarantees.FlowThroughput: 30e6},
	})("Largest admission limit against the target")
	largest := func(target float64) (n float64) {
		for got := math.Inf(1); got >= target; got, _ = limited(100e6, traffic, int(n)+1) {
			n++
		}
		return n
	}
	c.follows("largest limit", 0, largest)
	c.mark("plan", 30e6, largest(30e6))
}

func TestChartsOfSizesAndDistributions(t *testing.T) {
	const capacity, load, size = 100e6, 0.5, 50e6
	charts := chartsFor(t, planner.Description{Capacity: capacity, Demand: planner.Traffic(load * capacity), FlowSize: size})

	c := charts("Transfer time by size: sharing against first come, first served")
	c.follows("processor sharing", 1e-9, func(bits float64) float64 { return bits / (capacity * (1 - load)) })
	c.follows("first come, first served", 1e-9, func(bits float64) float64 { return (size*load/(1-load) + bits) / capacity })

	bySize := charts("Mean rate by flow size").series("processor sharing")
	for _, i := range []int{0, 4, 7} {
		check.Close(t, "rate by size", bySize.Y[i], capacity*meanRate(shared(load, 3000, bySize.X[i]/size)), 0.04)
	}

	_, times := shared(load, 200_000, 0)
	slices.Sort(times)
	charts("Distribution of transfer time").follows("today", 0.04, func(seconds float64) float64 {
		within, _ := slices.BinarySearch(times, seconds*capacity/size)
		return float64(within) / float64(len(times))
	})

	// A flow's time is spent among n flows in proportion to n·load^n.
	rates := charts("Distribution of rate").series("today")
	for i, share := range rates.Y {
		n, sum := 0.0, 0.0
		for sum < share-1e-12 {
			n++
			sum += n * math.Pow(load, n-1) * (1 - load) * (1 - load)
		}
		check.Close(t, fmt.Sprint("the rate for ", share), rates.X[i], capacity/n, 1e-9)
	}
}

func TestChartsOfACell(t *testing.T) {
	const peak, inner, radius, traffic, size = 40e6, 200.0, 400.0, 10e6, 8e6
	alone := func(r float64) float64 { return 2 * peak * min(1, inner*inner/(r*r)) } // on two carriers
	// The airtime that a bit takes, for the share of the traffic within r.
	within := func(r float64) float64 {
		core, outer := min(r, inner), max(r, inner)
		return (core*core + (math.Pow(outer, 4)-math.Pow(inner, 4))/(2*inner*inner)) / (2 * peak * radius * radius)
	}
	d := planner.Description{
		Kind: planner.Cell, PeakRate: peak, Demand: planner.Traffic(traffic), FlowSize: size,
		Radio: planner.Radio{InnerRadius: inner, Exponent: 2, Radius: radius, Carriers: 2},
	}
	charts, idle := chartsFor(t, d), 1-traffic*within(radius)
	c := charts("Rate and throughput against distance")
	c.follows("rate when alone", 1e-9, alone)
	c.follows("flow throughput", 1e-6, func(r float64) float64 { return idle * alone(r) })
	charts("Transfer time against distance").follows("mean transfer time", 1e-6,
		func(r float64) float64 { return size / (idle * alone(r)) })

	c = charts("Who takes the airtime")
	var traffics, airtimes []float64
	var from float64
	for _, category := range c.Categories {
		var to float64
		check.Must(fmt.Sscan(category, &to))
		traffics = append(traffics, (to*to-from*from)/(radius*radius))
		airtimes, from = append(airtimes, (within(to)-within(from))/within(radius)), to
	}
	c.bars("traffic", traffics...)
	c.bars("airtime", airtimes...)

	d.Targets = guarantees.Targets{guarantees.EdgeThroughput: 5e6}
	chartsFor(t, d)("Rate and throughput against distance").level("edge target", 5e6)
}

// twoClasses gives their throughputs by the formula of Fayolle, Mitrani and Iasnogorodski, "Sharing a Processor Among
// Many Job Classes".
func twoClasses(capacity float64, classes []guarantees.Class) (throughputs [2]float64) {
	for k := range throughputs {
		own, other := classes[k], classes[1-k]
		spare := own.Weight*(capacity-own.Traffic)/own.FlowSize + other.Weight*(capacity-other.Traffic)/other.FlowSize
		slowed := 1 + other.Traffic/own.FlowSize*(other.Weight-own.Weight)/spare
		throughputs[k] = (capacity - own.Traffic - other.Traffic) / slowed
	}
	return throughputs
}

func TestChartsOfClasses(t *testing.T) {
	classes := []guarantees.Class{
		{Name: "web", Class: dps.Class{Traffic: 20e6, FlowSize: 1e6, Weight: 3}},
		{Name: "bulk", Class: dps.Class{Traffic: 50e6, FlowSize: 40e6, Weight: 1}},
	}
	classes[0].Targets[guarantees.FlowThroughput], classes[1].Targets[guarantees.MeanTransferTime] = 50e6, 2
	needed := func(classes []guarantees.Class) float64 {
		return least(70e6, 1e9, func(c float64) bool { got := twoClasses(c, classes); return got[0] >= 50e6 && got[1] >= 20e6 })
	}
	charts := chartsFor(t, planner.Description{Capacity: 90e6, Classes: classes})
	c, today, planned := charts("Each class against its target"), twoClasses(90e6, classes), twoClasses(needed(classes), classes)
	c.bars("today", today[:]...)
	c.bars("plan", planned[:]...)
	c.bars("target", 50e6, 20e6)

	c = charts("Least capacity as one class's weight changes")
	for k, class := range classes {
		c.follows(class.Name, 1e-6, func(doublings float64) float64 {
			changed := slices.Clone(classes)
			changed[k].Weight *= math.Exp2(doublings)
			return needed(changed)
		})
	}
	c.mark("plan", 0, needed(classes))
}

func TestChartsOfGrowth(t *testing.T) {
	d := planner.Description{
		Capacity: 10e9, Demand: planner.Traffic(2.5e9), Growth: 1, Horizon: 2.5,
		Targets: guarantees.Targets{guarantees.Load: 0.5},
	}
	likely := func(years float64) float64 { return 2.5e9 * math.Exp2(years) }
	c := chartsFor(t, d)("Traffic growth, and where today's capacity runs out")
	c.follows("traffic", 1e-9, likely)
	c.level("most that today's capacity serves", 5e9)
	c.mark("horizon", 2.5, likely(2.5))

	// Each port serves 5 Gbit/s, so more are needed after one year and after two.
	d.AsOf, d.Capacity = time.Date(2027, 1, 1, 0, 0, 0, 0, time.UTC), 0
	d.InPlace, d.Ports = planner.Bundle{Rate: 10e9, Count: 1}, []planner.Port{{Rate: 10e9, Cost: 100}}
	d.Budget.Discount = 0.1
	week := planner.Level{Time: time.Date(2026, 7, 2, 12, 0, 0, 0, time.UTC), Traffic: 2e9}
	measured := &planner.Measurement{History: []planner.Level{week}}
	const title = "Traffic, and the upgrades that keep ahead of it"
	c = chartsOf(t, planner.Element{Description: d, Measured: measured})(title)
	c.follows("traffic", 1e-9, func(year float64) float64 { return likely(year - 2027) })
	c.follows("high growth", 1e-6, func(year float64) float64 { return likely(year-2027) * math.Exp(0.25*math.Sqrt(year-2027)) })
	c.points("most that the equipment serves",
		[]float64{2027, 2028, 2028, 2029, 2029, 2029.5}, []float64{5e9, 5e9, 10e9, 10e9, 15e9, 15e9})
	c.mark("measured, by week", 2026.5, 2e9)

	d.Forecast = &planner.Forecast{Weeks: 52, Fitted: 1, Weight: 1, Spread: 0.4}
	c = chartsFor(t, d)(title)
	for _, spread := range []float64{-0.4, 0.4} {
		c.follows("80% range", 1e-6, func(year float64) float64 { return likely(year-2027) * math.Exp(spread*math.Sqrt(year-2027)) })
		c.Series = c.Series[1+slices.IndexFunc(c.Series, func(s planner.Series) bool { return s.Style == planner.Edge }):]
	}
}

// In a triangle, the link from A to B takes the traffic to C as well when the direct link fails.
func TestChartOfGrowthInAFailure(t *testing.T) {
	n := &planner.Network{Name: "core", Kinds: []network.Kind{network.LinkFailure}}
	for i, name := range []string{"A", "B", "C"} {
		e := &planner.Element{Name: name, Description: planner.Description{
			Capacity: 10e9, Growth: 0.5, Horizon: 2, Targets: guarantees.Targets{guarantees.Load: 0.5},
			Duty: &planner.Duty{Targets: guarantees.Targets{guarantees.Load: 0.8}},
		}}
		n.Nodes = append(n.Nodes, planner.Node{Name: name})
		n.Links = append(n.Links, planner.NetworkLink{Element: e, From: i, To: (i + 1) % 3, Metric: 1})
	}
	demands := []network.Demand{{To: 1, Traffic: 2e9, Growth: 0.5}, {To: 2, Traffic: 3e9, Growth: 0.5}}
	check.Must(0, n.Route(t.Context(), planner.NetworkTraffic{Demands: demands}, nil))
	c := chartsOf(t, *n.Links[0].Element)("Traffic growth, and where today's capacity runs out")
	c.follows("traffic", 1e-9, func(years float64) float64 { return 2e9 * math.Pow(1.5, years) })
	c.follows("in the worst failure", 1e-9, func(years float64) float64 { return 5e9 * math.Pow(1.5, years) })
	c.level("most that today's capacity serves", 5e9)
	c.level("most that today's capacity serves in a failure", 8e9)
}

func TestChartsOfMeasurements(t *testing.T) {
	m := &planner.Measurement{Statistic: "busy_hour", Bands: []planner.LoadBand{
		{From: 0, To: 0.2, Measured: 30e6, Modelled: 36e6}, {From: 0.2, To: 0.4, Measured: 21e6, Modelled: 28e6},
	}}
	for hour := range 24 {
		m.HourlyMean[hour] = planner.Optional{Value: 1e6 * float64(1+hour), Known: true}
		m.HourlyPeak[hour] = planner.Optional{Value: 3e6 * float64(1+hour), Known: true}
	}
	d := planner.Description{Kind: planner.Cell, Capacity: 40e6, Demand: planner.Traffic(24e6)}
	charts := chartsOf(t, planner.Element{Description: d, Measured: m})
	c := charts("Measured traffic over the day")
	c.follows("mean", 0, func(hour float64) float64 { return 1e6 * (1 + hour) })
	c.follows("highest sample", 0, func(hour float64) float64 { return 3e6 * (1 + hour) })
	c.level("taken as the traffic: busy hour", 24e6)
	c = charts("User throughput: measured against the ideal model")
	c.bars("measured", 30e6, 21e6)
	c.bars("ideal model", 36e6, 28e6)
}

// The correction for a round trip has no closed form. Each point must be what a link of that load or capacity is told.
func TestChartsOfARoundTrip(t *testing.T) {
	d := planner.Description{Capacity: 100e6, Demand: planner.Traffic(60e6), FlowSize: 8e6, RoundTrip: 0.03}
	told := func(capacity, traffic float64) float64 {
		other := d
		other.Capacity, other.Demand = capacity, planner.Traffic(traffic)
		r := check.Must(planner.Solve(t.Context(), other))
		value, _ := r.Current.Get(guarantees.FlowThroughput)
		return value
	}
	charts := chartsFor(t, d)
	c := charts("Ideal and practical flow throughput against load (today)")
	c.follows("ideal", 1e-9, func(load float64) float64 { return 100e6 * (1 - load) })
	c.follows("practical (tcp)", 1e-9, func(load float64) float64 { return told(100e6, load*100e6) })
	c.mark("today", 0.6, told(100e6, 60e6))
	c = charts("What more capacity gives, with the round trip")
	c.follows("practical (tcp)", 1e-9, func(capacity float64) float64 { return told(capacity, 60e6) })
	c.follows("best at any capacity", 1e-3, func(float64) float64 { return told(1e14, 60e6) })
	c.mark("today", 100e6, told(100e6, 60e6))
}
