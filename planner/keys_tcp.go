package planner

import (
	"github.com/dimension/dimension/cellmodel"
	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/queue/tcp"
)

var pathKeys = []Key{
	{
		Name: keys.RoundTrip, Label: "round trip", Unit: string(units.Time),
		span: span{least: 1e-6, most: 10}, role: modelled,
		Meaning: "The idle round-trip time of the flows' paths. " +
			"With it, transfer times and flow throughput are those of TCP. Needs flow_size.",
		accessor: field(func(d *Description) *float64 { return &d.RoundTrip }),
	},
	{
		Name: keys.InitialWindow, Label: "initial window", Unit: string(units.Count),
		span: span{least: 1, most: 1e5}, role: modelled,
		Meaning:  "The segments of 1,448 bytes that TCP sends in its first round trip; 10 if absent.",
		accessor: field(func(d *Description) *int { return &d.InitialWindow }),
	},
}

func (d *Description) checkPath(f *faults) {
	if d.RoundTrip == 0 {
		f.when(d.InitialWindow > 0, keys.InitialWindow, "it needs round_trip", `add it, such as round_trip = "20 ms"`)
		return
	}
	f.when(len(d.Classes) > 0, keys.RoundTrip, "classes and tiers have no model of TCP", "remove it, or the classes")
	f.when(len(d.Trace) > 0, keys.RoundTrip, "a trace is replayed on the ideal link only", "remove it, or the trace")
	f.when(!d.isSized(), keys.RoundTrip,
		"it needs flow_size, since a round trip costs small flows most", `add it, such as flow_size = "500 kB"`)
}

func (d *Description) path() tcp.Path {
	return tcp.Path{RoundTrip: d.RoundTrip, InitialWindow: d.InitialWindow}
}

func (d *Description) correction(m guarantees.Metric) guarantees.Method {
	s := guarantees.System{Path: d.path(), Calibration: d.Calibration}
	return s.Correction(m)
}

func (d *Description) hasRoundTrip() bool { return d.RoundTrip > 0 }

func (d *Description) isCalibrated() bool { return d.Calibration != nil }

// practicalFields stand beside the metrics that a round trip or a calibration corrects.
func practicalFields() (all []Field) {
	all = []Field{
		calibratedRange("low", func(c *cellmodel.Calibration) float64 { return c.Low }),
		calibratedRange("high", func(c *cellmodel.Calibration) float64 { return c.High }),
	}
	for _, metric := range metricFields() {
		m := metric.Metric
		if !m.Correctable() {
			continue
		}
		all = append(all, Field{
			Name: "ideal." + m.Key(), Label: "ideal " + m.String(), Unit: m.Unit(), Metric: m,
			get: func(s *State) (float64, bool) { return s.Ideal(m) },
			applies: func(d *Description) bool {
				return metric.applies(d) && (d.hasRoundTrip() || d.isCalibrated() && !m.Costly())
			},
		})
	}
	for _, m := range []guarantees.Metric{guarantees.FlowThroughput, guarantees.MeanTransferTime} {
		all = append(all, Field{
			Name: "best." + m.Key(), Label: m.String() + " at any capacity", Unit: m.Unit(), Metric: m,
			get:     func(s *State) (float64, bool) { return s.System.Best(m) },
			applies: (*Description).hasRoundTrip,
		})
	}
	return all
}

// calibratedRange is one end of the range of a calibrated cell's flow throughput.
func calibratedRange(end string, factor func(*cellmodel.Calibration) float64) Field {
	const m = guarantees.FlowThroughput
	return Field{
		Name: m.Key() + "_" + end, Label: m.String() + ", " + end, Unit: m.Unit(), Metric: m,
		applies: (*Description).isCalibrated,
		get: func(s *State) (float64, bool) {
			if s.System.Calibration == nil {
				return 0, false
			}
			return s.scaledFigure(m, factor(s.System.Calibration))
		},
	}
}
