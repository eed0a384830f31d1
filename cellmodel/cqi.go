package cellmodel

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/floats"
)

// A CQITable names a standard table of rates by channel quality indicator.
type CQITable string

// The tables. LTE's also hold for NR.
const (
	HSDPACategory10 CQITable = "hsdpa-cat10" // 3GPP TS 25.214, 6A.2
	LTE64QAM        CQITable = "lte-64qam"   // 3GPP TS 36.213, table 7.2.3-1
	LTE256QAM       CQITable = "lte-256qam"  // 3GPP TS 36.213, table 7.2.3-2
)

// hsdpaBlocks are transport block sizes in bit; one is sent every 2 ms.
var hsdpaBlocks = []float64{
	137, 173, 233, 317, 377, 461, 650, 792, 931, 1262, 1483, 1742, 2279, 2583, 3319,
	3565, 4189, 4664, 5287, 5887, 6554, 7168, 9719, 11418, 14411, 17237, 21754, 23370, 24222, 25558,
}

// lteEfficiencies are in bit per symbol. That would be bit/s per hertz but for the cyclic prefix, which takes 1/15 of the time.
var lteEfficiencies = map[CQITable][]float64{
	LTE64QAM: {
		0.1523, 0.2344, 0.3770, 0.6016, 0.8770, 1.1758, 1.4766, 1.9141,
		2.4063, 2.7305, 3.3223, 3.9023, 4.5234, 5.1152, 5.5547,
	},
	LTE256QAM: {
		0.1523, 0.3770, 0.8770, 1.4766, 1.9141, 2.4063, 2.7305, 3.3223,
		3.9023, 4.5234, 5.1152, 5.5547, 6.2266, 6.9141, 7.4063,
	},
}

// Rates returns the rate at each CQI, from CQI 1. For LTE that is efficiency × bandwidth (Hz) × layers ×
// (1 − overhead), where the overhead includes the cyclic prefix.
// HSDPA's rates are fixed and ignore the arguments.
func (t CQITable) Rates(bandwidth, layers, overhead float64) ([]float64, error) {
	values, scale := hsdpaBlocks, 500.0
	if t != HSDPACategory10 {
		values, scale = lteEfficiencies[t], bandwidth*layers*(1-overhead)
	}
	if values == nil {
		return nil, fmt.Errorf("there is no CQI table %q", string(t))
	}
	if !(scale > 0) {
		return nil, errors.New("an LTE table needs a bandwidth, layers, and an overhead below 1")
	}
	return floats.ScaleTo(make([]float64, len(values)), scale, values), nil
}
