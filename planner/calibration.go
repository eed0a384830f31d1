package planner

import (
	"context"

	"github.com/dimension/dimension/guarantees"
)

// A Calibration is the fit on which a cell was planned: a user throughput of IdleThroughput·(1 − Slope·utilisation).
type Calibration struct {
	IdleThroughput, Slope float64
	Low, High             float64 // the factors on the fit between which 80% of the samples lie
	Samples               int

	// PlanLow and PlanHigh are the least and the most that the unknown comes to over that range of throughput.
	// An end is unknown if there is no answer there.
	PlanLow, PlanHigh Optional
}

// findCalibratedRange plans again at each end of the calibration's range.
func findCalibratedRange(j *job) error {
	fit := j.d.Calibration
	if fit == nil {
		return nil
	}
	c := &Calibration{IdleThroughput: fit.IdleThroughput, Slope: fit.Slope, Low: fit.Low, High: fit.High}
	c.Samples = fit.Samples
	j.Calibration = c
	if !j.Plan.Exists() {
		return nil
	}
	answerAt := func(factor float64) Optional {
		d := j.d.rough()
		d.Calibration = fit.Scaled(factor)
		return d.unknownValue(j.ctx)
	}
	slow, fast := answerAt(fit.Low), answerAt(fit.High)
	switch j.Unknown {
	case ForTraffic:
		c.PlanLow, c.PlanHigh = known(slow.Value), fast // a cell that misses even when empty carries none
	case ForMaxFlows, ForRadius:
		c.PlanLow, c.PlanHigh = slow, fast
	default: // a faster cell needs less equipment
		c.PlanLow, c.PlanHigh = fast, slow
	}
	return nil
}

// scaledFigure is a calibrated metric, were the cell's throughput some factor times the fit.
func (s *State) scaledFigure(m guarantees.Metric, factor float64) (float64, bool) {
	system := s.System
	system.Calibration = system.Calibration.Scaled(factor)
	figures, err := guarantees.Evaluate(context.Background(), system, guarantees.SetOf(m)) // by formula, so at once
	if err != nil {
		return 0, false
	}
	return figures.Get(m)
}
