package planner

import (
	"slices"

	"github.com/dimension/dimension/cellmodel"
	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/units"
)

func (x *explorer) byDistance() {
	d, s := &x.subject.Description, &x.subject.System
	disk, round := s.Coverage.(*cellmodel.Disk)
	if !round {
		return
	}
	distances := spaced(0, disk.Radius(), 41)
	c := Curve{Title: x.ideal("Rate and throughput against distance"), X: axis("distance", units.Distance), Y: axis("rate", units.Rate)}
	c.trace("rate when alone", distances, func(r float64) Optional { return known(d.curve().Rate(r) * d.carriers()) })
	c.trace("flow throughput", distances, func(r float64) Optional {
		if x.steady == nil {
			return Optional{}
		}
		return known(disk.ThroughputAt(r, x.steady))
	})
	if target := d.Targets[guarantees.EdgeThroughput]; target > 0 {
		c.level("edge target", distances, target)
	}
	x.keep(c)

	if x.steady != nil && s.FlowSize > 0 {
		times := Curve{Title: x.ideal("Transfer time against distance"), X: c.X, Y: axis("mean transfer time", units.Time)}
		times.trace("mean transfer time", distances, func(r float64) Optional { return known(s.FlowSize / disk.ThroughputAt(r, x.steady)) })
		x.keep(times)
	}
}

func (x *explorer) airtime() {
	coverage := x.subject.System.Coverage
	if coverage == nil || cellmodel.Uniform(coverage) {
		return
	}
	bands := coverage.Bands()
	c := Curve{Title: "Who takes the airtime", X: axis("ring, out to (m)", units.Number), Y: axis("share of the cell", units.Share)}
	if bands[0].Level > 0 {
		slices.Reverse(bands)
		c.X.Label = "CQI"
	}
	traffic, airtime := Series{Name: "traffic", Style: Bars}, Series{Name: "airtime", Style: Bars}
	for _, band := range bands {
		c.Categories = append(c.Categories, units.Digits(band.Outer+float64(band.Level), 3))
		traffic.Y, airtime.Y = append(traffic.Y, band.Traffic), append(airtime.Y, band.Airtime)
	}
	c.Series = []Series{traffic, airtime}
	x.keep(c)
}
