package planner

import (
	"github.com/dimension/dimension/cellmodel"
	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/units"
)

func (d *Description) checkRadio(f *faults) {
	r, unknown, before := &d.Radio, d.Unknown(), len(*f)
	f.when(len(d.Classes) > 0 || len(d.Trace) > 0 || len(d.Ports) > 0 || d.Sizes != nil || d.Arrivals != nil,
		"kind", "classes, traces, ports, sizes and arrivals are for links", "remove them")
	var models []string
	for _, model := range []struct {
		key   string
		given bool
	}{{keys.PeakRate, d.hasPowerLaw()}, {keys.RateCurve, len(r.Curve) > 0}, {keys.CQITable, r.CQITable != ""}, {keys.Capacity, d.Capacity > 0}} {
		if model.given {
			models = append(models, model.key)
		}
	}
	const choices = "the power law (peak_rate, inner_radius, exponent), rate_curve, cqi_table or capacity"
	if len(models) > 1 {
		f.when(true, models[1], "it contradicts "+models[0], "describe the radio by one of "+choices)
		return
	}
	f.when(len(models) == 0 && unknown != ForCapacity, keys.Capacity, "nothing describes the radio", "give "+choices)
	f.when(unknown == ForCapacity && len(models) == 1 && d.Capacity == 0, keys.Solve,
		"the radio model gives this cell's capacity", "solve for carriers")
	f.when(unknown == ForPeakRate && !d.hasPowerLaw(), keys.Solve,
		"only the power law has a peak rate", "give inner_radius and exponent, or solve for carriers")
	if d.hasPowerLaw() {
		f.when(d.PeakRate == 0 && unknown != ForPeakRate, keys.PeakRate, "it is missing", "give it, or solve for it")
		f.when(r.InnerRadius == 0, keys.InnerRadius, "the power law needs it", `add it, such as inner_radius = "250 m"`)
		f.when(r.Exponent == 0, keys.Exponent, "the power law needs it", "add it, such as exponent = 3")
	}
	if d.hasDisk() {
		f.when(r.Radius == 0 && unknown != ForRadius, keys.Radius,
			"it is missing", `give it, or a target and solve = "radius"`)
	} else {
		const cause, fix = "it needs a disk", "describe the radio by the power law or rate_curve, or remove it"
		f.when(r.Radius > 0, keys.Radius, cause, fix)
		f.when(r.Area > 0, keys.Area, cause, fix)
		f.when(d.Demand.form == asDensity, keys.TrafficDensity, cause, fix)
		f.when(unknown == ForRadius, keys.Solve, cause, fix)
	}
	if len(r.Curve) > 0 {
		f.failed(r.Curve.Check(), keys.RateCurve, "list the points outwards, with rates that do not rise")
		if reach := r.Curve.Reach(); r.Radius > reach {
			f.when(true, keys.Radius,
				"it is beyond the last point of rate_curve, at "+units.Format(reach, units.Distance),
				"extend the curve, or shrink the radius")
		}
	}
	d.checkCQI(f, len(*f) == before)
	if len(*f) == before && d.pricesCarriers() && !d.Complete() {
		key := keys.CarrierCost
		if d.Budget.CarrierCost == 0 {
			key = keys.MaxCarriers
		}
		f.when(true, key, "a schedule starts from today's cell and its traffic", "give both, or remove it")
	}
}

func (d *Description) checkCQI(f *faults, soundSoFar bool) {
	r, before := &d.Radio, len(*f)
	list, lte := keys.CQIShares, r.CQITable != "" && r.CQITable != cellmodel.HSDPACategory10
	if len(r.CQISamples) > 0 {
		list = keys.CQISamples
	}
	listed := len(r.CQIShares)+len(r.CQISamples) > 0
	f.when(listed && r.CQITable == "", list, "it needs cqi_table", `add it, such as cqi_table = "lte-64qam"`)
	f.when(!listed && r.CQITable != "", keys.CQITable,
		"it needs cqi_shares or cqi_samples",
		"add shares of traffic from a coverage plan, or counts of reports from a counter")
	f.when(len(r.CQIShares) > 0 && len(r.CQISamples) > 0, list, "it contradicts cqi_shares", "keep one of the two")
	f.when(lte && r.Bandwidth == 0, keys.Bandwidth, "an LTE table needs it", `add it, such as bandwidth = "18 MHz"`)
	f.when(!lte && (r.Bandwidth > 0 || r.Layers > 0 || r.Overhead > 0), keys.Bandwidth,
		"bandwidth, layers and overhead apply only with an LTE cqi_table", "remove them")
	if soundSoFar && len(*f) == before && listed {
		_, err := d.coverage()
		f.failed(err, list, "give one entry for each CQI, starting at CQI 1")
	}
}
