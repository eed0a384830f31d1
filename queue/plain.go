package queue

import (
	"errors"
	"math"
	"sync"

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

// On the plain link m^J/m^T depends on the load alone. In y = −ln(1−ρ) it is smooth enough for a short Chebyshev
// series on each of a few panels, fitted to the exact integral when the panel is first needed.
var jobsPanels = func() []jobsPanel {
	edges := []float64{0, 1.5, 3, 6, 12, 24}
	panels := make([]jobsPanel, len(edges)-1)
	for i := range panels {
		from, to := edges[i], edges[i+1]
		panels[i] = jobsPanel{from, to, sync.OnceValue(func() *chebyshev { return fitShortfall(from, to) })}
	}
	return panels
}()

type jobsPanel struct {
	from, to float64
	series   func() *chebyshev
}

type chebyshev [16]float64

// fitShortfall fits (1 − m^J/m^T)/y, which keeps its digits at light load.
func fitShortfall(from, to float64) *chebyshev {
	var series chebyshev
	const nodes = float64(len(series))
	for k := range series {
		angle := math.Pi * (float64(k) + 0.5) / nodes
		y := from + (to-from)*(1+math.Cos(angle))/2
		traffic := math.Expm1(y)
		s, _ := Link{Capacity: traffic + 1, Traffic: traffic}.Solve() // stable by construction
		shortfall := (1 - s.followedRateOverJobs()/s.RateOverTime()) / y
		for j := range series {
			series[j] += 2 / nodes * shortfall * math.Cos(float64(j)*angle)
		}
	}
	return &series
}

func (c *chebyshev) at(x float64) float64 {
	var next, afterNext float64
	for j := len(c) - 1; j > 0; j-- {
		next, afterNext = c[j]+2*x*next-afterNext, next
	}
	return c[0]/2 + x*next - afterNext
}

func plainJobsOverTime(capacity, traffic float64) float64 {
	y := math.Log1p(traffic / (capacity - traffic))
	for _, panel := range jobsPanels {
		if y <= panel.to {
			return 1 - y*panel.series().at(2*(y-panel.from)/(panel.to-panel.from)-1)
		}
	}
	// This close to full load, m^T − m^J is a fixed multiple of m^W.
	last := jobsPanels[len(jobsPanels)-1]
	return 1 - last.to*last.to*last.series().at(1)/y
}
