package planner

import (
	"cmp"
	"math"
	"slices"

	"github.com/dimension/dimension/cellmodel"
)

// counters are one interval of a cell, with NaN for what is missing.
type counters = cellmodel.Sample

// A CounterVerdict says where a cell's own counters speak against its result. Each finding has a note too.
type CounterVerdict struct {
	MissTarget   bool // in the busiest tenth of the samples
	FarFromModel bool // from that on which the cell is planned
}

// A LoadBand compares a cell's measured throughput with the model's, by their medians, over a range of load.
type LoadBand struct {
	From, To                  float64
	Samples                   int
	Measured, Modelled, Ratio float64
}

// A ThroughputSample is one interval of a cell's counters.
type ThroughputSample struct {
	Traffic     float64
	Utilisation Optional // if unknown, load is traffic over capacity
	Throughput  float64
}

func cellSamples(samples []ThroughputSample) []counters {
	converted := make([]counters, len(samples))
	for i, s := range samples {
		converted[i] = counters{Traffic: s.Traffic, Utilisation: math.NaN(), Throughput: s.Throughput}
		if s.Utilisation.Known {
			converted[i].Utilisation = s.Utilisation.Value
		}
	}
	return converted
}

// Calibrate fits the cell's throughput to its counters, so that it is planned on the fit, and then does what
// CompareThroughput does. With too few samples the cell keeps the ideal model, and gets a note.
func (e *Element) Calibrate(samples []ThroughputSample) {
	e.CalibrateAmong(samples, new(cellmodel.Peers))
}

// CalibrateAmong is Calibrate for one of several cells, on which it leans if its own samples are few.
func (e *Element) CalibrateAmong(samples []ThroughputSample, peers *cellmodel.Peers) {
	calibration, err := peers.Calibrate(cellSamples(samples))
	if err != nil {
		e.Notes = append(e.Notes, "the cell is not calibrated, and keeps the ideal model; there are "+err.Error())
	}
	e.Description.Calibration = calibration
	e.CompareThroughput(samples)
}

// CompareThroughput sets the cell's measured user throughput beside the ideal model's, C(1 − ρ), in e.Measured.
func (e *Element) CompareThroughput(samples []ThroughputSample) {
	if e.Measured == nil {
		e.Measured = new(Measurement)
	}
	awake := cellmodel.Awake(cellSamples(samples))
	// The counters' own capacity comes first, as the description may have been changed to ask what if.
	capacity := cellmodel.CapacityOf(awake)
	s, err := e.Description.system()
	if capacity == 0 && err == nil && e.Description.hasCapacity() {
		capacity = s.Capacity
	}
	awake = slices.DeleteFunc(awake, func(s counters) bool { return !(s.Throughput > 0) })
	for i := range awake {
		s := &awake[i]
		if math.IsNaN(s.Utilisation) && capacity > 0 {
			s.Utilisation = s.Traffic / capacity
		} else if s.Utilisation > 1+1e-9 {
			s.Utilisation = math.NaN()
		}
	}
	if capacity == 0 {
		e.Measured.findBusyThroughput(awake, func(s counters) float64 { return s.Traffic })
		return
	}
	busiest := e.Measured.findBusyThroughput(awake, func(s counters) float64 { return s.Utilisation })
	e.Measured.compareByLoad(awake, capacity)
	e.Measured.compareBusiest(busiest, capacity, e.Description.Calibration)
}

// findBusyThroughput returns the busiest tenth of the samples, and keeps their median throughput.
func (m *Measurement) findBusyThroughput(all []counters, load func(counters) float64) []counters {
	busiest := slices.DeleteFunc(slices.Clone(all), func(s counters) bool { return !(load(s) >= 0) })
	slices.SortStableFunc(busiest, func(a, b counters) int { return cmp.Compare(load(b), load(a)) })
	busiest = busiest[:(len(busiest)+9)/10]
	m.BusyThroughput = medianOf(busiest, func(s counters) float64 { return s.Throughput })
	return busiest
}

// compareBusiest sets the busy throughput beside that of the model on which the cell is planned.
func (m *Measurement) compareBusiest(busiest []counters, capacity float64, fit *cellmodel.Calibration) {
	m.BusyUtilisation = medianOf(busiest, func(s counters) float64 { return s.Utilisation })
	load := m.BusyUtilisation.Value
	if !m.BusyUtilisation.Known || load >= 1 {
		return
	}
	m.busyModelled = capacity * (1 - load)
	if fit != nil {
		m.busyModelled = fit.Throughput(fit.Capacity, load)
	}
}

func (m *Measurement) compareByLoad(samples []counters, capacity float64) {
	const bands = 5
	modelled := func(s counters) float64 { return capacity * (1 - s.Utilisation) }
	ratio := func(s counters) float64 { return s.Throughput / modelled(s) }
	var inBand [bands][]counters
	for _, s := range samples {
		if s.Utilisation >= 0 && s.Utilisation < 1 {
			band := int(s.Utilisation * bands)
			inBand[band] = append(inBand[band], s)
		}
	}
	m.Bands = nil
	for band, own := range inBand {
		if len(own) == 0 {
			continue
		}
		m.Bands = append(m.Bands, LoadBand{
			From: float64(band) / bands, To: float64(band+1) / bands, Samples: len(own),
			Measured: medianOf(own, func(s counters) float64 { return s.Throughput }).Value,
			Modelled: medianOf(own, modelled).Value,
			Ratio:    medianOf(own, ratio).Value,
		})
	}
	m.ThroughputRatio = medianOf(slices.Concat(inBand[:]...), ratio)
}

func medianOf(samples []counters, figure func(counters) float64) Optional {
	if len(samples) == 0 {
		return Optional{}
	}
	values := make([]float64, len(samples))
	for i, s := range samples {
		values[i] = figure(s)
	}
	slices.Sort(values)
	return known((values[len(values)/2] + values[(len(values)-1)/2]) / 2)
}
