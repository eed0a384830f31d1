package queue

import (
	"errors"
	"math"

	"github.com/dimension/dimension/solver"
)

// ErrNotPlain is returned by formulas that hold only without a limit, a peak rate or finite users.
var ErrNotPlain = errors.New("the formula holds only without a limit, a peak rate or finite users")

// plainRateOverTime is equation (4) of Chen and Jordan.
func plainRateOverTime(capacity, traffic float64) float64 {
	spare := capacity - traffic
	odds := traffic / spare
	if odds < 1e-17 {
		return capacity
	}
	return capacity * math.Log1p(odds) / odds
}

// RateOf is the mean rate of flows of one size among flows of exponential size: Y(τ) of Chen and Jordan.
// It falls from m^T for the smallest to m^W for the largest.
func (s *Steady) RateOf(size float64) (float64, error) {
	if !s.link.Plain() {
		return 0, ErrNotPlain
	}
	if size == 0 || s.link.Traffic == 0 {
		return s.RateOverTime(), nil
	}
	v := size / s.link.FlowSize
	load, spare := s.link.Load(), s.FlowThroughput()/s.link.Capacity
	// Their c₂, rearranged so that it only adds positive terms.
	transform := func(u float64) float64 {
		root := math.Sqrt((spare+u)*(spare+u) + 4*load*u)
		r, q := 2/(1+load+u+root), 2*u/(spare+u+root)
		gap := spare + load*q*(1+r)
		return spare * gap * math.Exp(-v*(load*q+u)) / (spare*gap - load*q*q*math.Expm1(-v*gap/r))
	}
	return s.link.Capacity * v * solver.IntegrateHalfLine(transform, spare/v, 1/v, 0.25), nil
}

// FIFOTransferTime is the mean transfer time if the link served one flow at a time in order of arrival, by the
// Pollaczek-Khinchine formula. cv is the sizes' coefficient of variation. For exponential sizes, with cv 1, the result
// is also that time's standard deviation.
func (s *Steady) FIFOTransferTime(cv float64) (float64, error) {
	if !s.link.Plain() {
		return 0, ErrNotPlain
	}
	alone := s.link.FlowSize / s.link.Capacity
	return alone + s.link.Load()*s.MeanTransferTime()*(1+cv*cv)/2, nil
}

// jobsShortfall is (1 − m^J/m^T)/y, which on the plain link depends on the load alone. Dividing by y keeps its digits
// at light load.
var jobsShortfall = newLoadTable(func(y float64) float64 {
	s := plainAt(y)
	return (1 - s.followedRateOverJobs()/s.RateOverTime()) / y
}, 0, 1.5, 3, 6, 12, 24)

// plainJobsOverTime is m^J/m^T.
func plainJobsOverTime(capacity, traffic float64) float64 {
	y, end := logLoad(capacity, traffic), jobsShortfall.end()
	if y <= end {
		return 1 - y*jobsShortfall.at(y)
	}
	// This close to full load, m^T − m^J is a fixed multiple of m^W.
	return 1 - end*end*jobsShortfall.at(end)/y
}

// plainTails give the tail transfer time over the mean, for the usual percentiles, up to a load of 99%.
var plainTails = func() map[float64]loadTable {
	tables := map[float64]loadTable{}
	for _, share := range []float64{0.5, 0.9, 0.95, 0.98, 0.99} {
		tail := func(y float64) float64 { return plainAt(y).followedTail(share) }
		tables[share] = newLoadTable(tail, 0, 0.25, 0.75, 1.5, 2.5, 3.5, 4.6)
	}
	return tables
}()
