package planner

import (
	"math"
	"slices"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/queue/sizes"
)

// distributions draws how transfer times and rates spread, where the question is about more than means.
func (x *explorer) distributions() {
	d, s := &x.subject.Description, x.subject.System
	asked := x.targets(guarantees.AssuredRate, guarantees.TailTransferTime, guarantees.MeanTransferTime) ||
		d.Percentile > 0 || d.Users > 0
	if !asked && x.result.Unknown != "" || !s.HasSteadyState() {
		return
	}
	percentile := x.subject.percentile()
	shares := slices.Concat(spaced(0.02, 0.9, 23), []float64{0.92, 0.94, 0.96, 0.97, 0.98, 0.99, 0.995, percentile})
	slices.Sort(shares)
	draw := func(title, share string, m guarantees.Metric, simulated func(share float64) float64) {
		method := s.Method(m)
		exact := (method == guarantees.Exact || method == guarantees.Approximate) && len(s.Trace) == 0
		if !s.Has(m) || !exact && x.subject.Run == nil {
			return
		}
		if !exact || s.LeavesIdeal(m) {
			title = x.ideal(title)
		}
		quantity := "rate"
		if m.Bound() == guarantees.AtMost {
			quantity = "transfer time"
		}
		c := Curve{Title: title, X: Axis{Label: quantity, Unit: m.Unit()}, Y: axis(share, units.Share)}
		line := Series{Name: x.stateName()}
		if method != guarantees.Exact {
			line.Name += " (" + method.String() + ")"
		}
		for _, s.Percentile = range shares {
			var value float64
			if !exact {
				value = simulated(s.Percentile)
			} else if f, err := guarantees.Evaluate(x.ctx, s, guarantees.SetOf(m)); err == nil {
				value, _ = f.Get(m)
			}
			if value > 0 {
				line.X, line.Y = append(line.X, value), append(line.Y, s.Percentile)
			}
		}
		c.add(line)
		if target := d.Targets[m]; target > 0 {
			c.mark("target", target, percentile)
		}
		x.keep(c)
	}
	draw("Distribution of transfer time", "flows that end within it", guarantees.TailTransferTime, x.subject.Run.TransferTimeWithin)
	draw("Distribution of rate", "flow time at this rate or more", guarantees.AssuredRate, x.subject.Run.RateExceeded)
}

// bySize draws what flows of each size get, and what they would get in order of arrival.
func (x *explorer) bySize() {
	s, run := &x.subject.System, x.subject.Run
	if s.FlowSize == 0 || run == nil && s.Sizes == nil && x.result.Unknown != "" && !x.targets(guarantees.RateOverJobs) {
		return
	}
	rate := Curve{Title: x.ideal("Mean rate by flow size"), X: axis("flow size", units.Size), Y: axis("rate", units.Rate)}
	rates, flowSizes := Series{Name: "processor sharing"}, []float64{}
	if x.steady != nil && s.Coverage == nil && sizes.IsExponential(s.Sizes) && s.Plain() {
		for octave := -6.0; octave <= 6; octave++ {
			size := s.FlowSize * math.Exp2(octave)
			value, _ := x.steady.RateOf(size) // the link is plain
			flowSizes, rates.Y = append(flowSizes, size), append(rates.Y, value)
		}
	} else if run != nil {
		if len(s.Trace) == 0 {
			rates.Name += " (simulated)"
		}
		for _, band := range run.BySize {
			if band.Flows >= min(run.Flows/100, 200) && band.MeanSize > s.FlowSize/500 {
				flowSizes, rates.Y = append(flowSizes, band.MeanSize), append(rates.Y, band.MeanRate)
			}
		}
	}
	if len(flowSizes) < 2 {
		return
	}
	rate.X.Log, rates.X = true, flowSizes
	rate.add(rates)
	x.keep(rate)

	if x.steady == nil || x.fifo() == nil {
		return
	}
	title := x.ideal("Transfer time by size: sharing against first come, first served")
	times := Curve{Title: title, X: rate.X, Y: axis("mean transfer time", units.Time)}
	times.Y.Log = true
	shared, queued := Series{Name: "processor sharing", X: flowSizes}, Series{Name: "first come, first served", X: flowSizes}
	wait := x.fifo().MeanTransferTime - s.FlowSize/s.Capacity
	for _, size := range flowSizes {
		shared.Y, queued.Y = append(shared.Y, x.steady.TransferTimeOf(size)), append(queued.Y, wait+size/s.Capacity)
	}
	times.Series = []Series{shared, queued}
	x.keep(times)
}
