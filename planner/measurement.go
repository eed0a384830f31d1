package planner

import (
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

	// BusyThroughput and BusyUtilisation are a cell's medians over the busiest tenth of its samples.
	BusyThroughput, BusyUtilisation Optional
	busyModelled                    float64 // the throughput that the cell's model gives at that utilisation
}
