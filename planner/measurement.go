package planner

import (
	"slices"
	"time"
)

// A Measurement says what a monitoring export gave for an element.
type Measurement struct {
	Samples   int // used
	Dropped   int // missing, repeated or faulty
	Statistic string
	From, To  time.Time
	History   []Level // the statistic of each week, oldest first

	// HourlyMean and HourlyPeak are the daily profile, by clock hour.
	HourlyMean, HourlyPeak [24]Optional

	ThroughputRatio Optional // for a cell, the median of measured over modelled user throughput
	Bands           []LoadBand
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

// CompareThroughput sets the cell's measured user throughput beside the model's, C(1 − ρ), in e.Measured.
func (e *Element) CompareThroughput(samples []ThroughputSample) {
	s, err := e.Description.system()
	if err != nil || !e.Description.hasCapacity() {
		return
	}
	const bands = 5
	var measured, modelled, ratios [bands][]float64
	for _, sample := range samples {
		load := sample.Traffic / s.Capacity
		if sample.Utilisation.Known {
			load = sample.Utilisation.Value
		}
		if load < 1 && sample.Throughput > 0 {
			band, model := int(load*bands), s.Capacity*(1-load)
			measured[band], modelled[band] = append(measured[band], sample.Throughput), append(modelled[band], model)
			ratios[band] = append(ratios[band], sample.Throughput/model)
		}
	}
	for band := range bands {
		if n := len(ratios[band]); n > 0 {
			e.Measured.Bands = append(e.Measured.Bands, LoadBand{
				float64(band) / bands, float64(band+1) / bands, n, median(measured[band]), median(modelled[band]), median(ratios[band]),
			})
		}
	}
	if all := slices.Concat(ratios[:]...); len(all) > 0 {
		e.Measured.ThroughputRatio = known(median(all))
	}
}

func median(values []float64) float64 {
	slices.Sort(values)
	return (values[len(values)/2] + values[(len(values)-1)/2]) / 2
}
