// Package dps is discriminatory processor sharing: each flow gets a share of the link in proportion to its class's
// weight. It follows van Kessel, Núñez-Queija and Borst, "Asymptotic Regimes and Approximations for Discriminatory
// Processor Sharing". Arrivals are Poisson. Rates are in bit/s, sizes in bit and times in seconds.
package dps

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/dimension/dimension/queue"
	"github.com/dimension/dimension/queue/sizes"
)

// The most phases, over all classes, for which means and variances are computed. Means cost J³, variances J⁴.
const (
	MaxPhases         = 400
	MaxVariancePhases = 100
)

// The ways in which a sound description can be beyond the method.
var (
	ErrTooManyPhases = errors.New("the classes' sizes have too many phases")
	ErrInaccurate    = errors.New("the classes' sizes and weights differ too much for an accurate answer at this load")
)

// A Class is the flows that have one weight.
type Class struct {
	Traffic  float64
	FlowSize float64
	Weight   float64 // of each flow, not of the class as a whole
	Sizes    sizes.Distribution
}

// A Model holds the classes' sizes in phase-type form, ready to be solved for any capacity, traffic and weights.
type Model struct {
	shapes []shape
	phases int
}

type shape struct {
	sizes.PhaseType
	visits []float64 // mean work done in each phase
}

// New prepares the classes' sizes, fitting those that are not of phase type.
func New(classes []Class) (*Model, error) {
	m := new(Model)
	for _, class := range classes {
		if err := sizes.OrExponential(class.Sizes).Check(); err != nil {
			return nil, err
		}
		phases := sizes.AsPhases(class.Sizes)
		n := len(phases.Start)
		m.phases += n
		if m.phases > MaxPhases {
			const limit = "%w: the limit is %d in all, and a fitted class takes up to 24"
			return nil, fmt.Errorf(limit, ErrTooManyPhases, MaxPhases)
		}
		// Rows are scaled to a unit diagonal, so that phases of very different speeds do not look singular.
		jumps := mat.NewDense(n, n, nil)
		for i, row := range phases.Rates {
			floats.ScaleTo(jumps.RawRowView(i), 1/row[i], row)
		}
		visits := mat.NewVecDense(n, nil)
		if err := visits.SolveVec(jumps.T(), mat.NewVecDense(n, phases.Start)); err != nil {
			return nil, ErrInaccurate
		}
		work := visits.RawVector().Data
		for i := range work {
			work[i] /= -phases.Rates[i][i]
		}
		m.shapes = append(m.shapes, shape{phases, work})
	}
	return m, nil
}

// Phases is the number of phases over all classes, J.
func (m *Model) Phases() int { return m.phases }

// Steady is the long-run behaviour of the classes on one link.
type Steady struct {
	classes  []Class
	capacity float64
	ends     []int // one past each class's last phase

	arrivals, weights []float64 // b and g, by phase
	second            []float64 // X, the second derivatives of the paper's r(z)
	flows             []float64 // mean flows by phase
	operator          *kroneckerSum
}

// idleLoad stands in for a class without traffic, so that it still gets the throughput of a first flow.
const idleLoad = 1e-15

// Solve returns the steady state of classes that have the sizes given to New.
//
// Method: Theorem 3 of the paper is the Lyapunov equation MX + XMᵀ = −(buᵀ + ubᵀ), with M = (Sᵀ + b1ᵀ)diag(g),
// S the phases' sub-generator and u their loads. Mean flows are Xg + u.
func (m *Model) Solve(capacity float64, classes []Class) (*Steady, error) {
	if err := m.check(capacity, classes); err != nil {
		return nil, err
	}
	n := m.phases
	s := &Steady{classes: classes, capacity: capacity}
	generator := mat.NewDense(n, n, nil)
	var loads []float64
	for k, class := range classes {
		shape, first := m.shapes[k], len(loads)
		speed := classes[0].FlowSize / class.FlowSize
		rate := max(class.Traffic/capacity, idleLoad) / floats.Sum(shape.visits)
		for i, row := range shape.Rates {
			loads = append(loads, rate*shape.visits[i])
			s.arrivals = append(s.arrivals, rate*speed*shape.Start[i])
			s.weights = append(s.weights, class.Weight/classes[0].Weight)
			for j, move := range row {
				generator.Set(first+j, first+i, move*speed)
			}
		}
		s.ends = append(s.ends, len(loads))
	}
	generator.Apply(func(i, j int, move float64) float64 { return (move + s.arrivals[i]) * s.weights[j] }, generator)
	source := make([]float64, n*n)
	for i := range n {
		for j := range n {
			source[i*n+j] = -s.arrivals[i]*loads[j] - loads[i]*s.arrivals[j]
		}
	}
	var err error
	s.operator, err = newKroneckerSum(generator)
	if err != nil {
		return nil, err
	}
	s.second, s.flows, err = s.operator.solve(source, 2, func(x []float64) []float64 {
		flows := make([]float64, n)
		for i := range flows {
			flows[i] = floats.Dot(x[i*n:(i+1)*n], s.weights) + loads[i]
		}
		return s.byClass(flows)
	})
	return s, err
}

func (m *Model) check(capacity float64, classes []Class) error {
	positive := func(x float64) bool { return x > 0 && x <= math.MaxFloat64 }
	if len(classes) == 0 || len(classes) != len(m.shapes) {
		return errors.New("the classes must be those that the model was made for")
	}
	traffic := 0.0
	for _, class := range classes {
		if !(class.Traffic >= 0) || !positive(class.FlowSize) || !positive(class.Weight) {
			return errors.New("each class needs traffic, and a positive flow size and weight")
		}
		traffic += class.Traffic
	}
	return queue.Link{Capacity: capacity, Traffic: traffic}.Check()
}

func (s *Steady) byClass(byPhase []float64) []float64 {
	sums, first := make([]float64, len(s.ends)), 0
	for k, end := range s.ends {
		sums[k], first = floats.Sum(byPhase[first:end]), end
	}
	return sums
}

// MeanFlows is the mean number of flows of class k.
func (s *Steady) MeanFlows(k int) float64 { return s.classes[k].Traffic / s.FlowThroughput(k) }

// FlowThroughput is class k's mean size over its mean transfer time.
func (s *Steady) FlowThroughput(k int) float64 {
	return min(max(s.classes[k].Traffic, idleLoad*s.capacity)/s.flows[k], s.capacity)
}

// MeanTransferTime is the mean sojourn time of class k.
func (s *Steady) MeanTransferTime(k int) float64 { return s.classes[k].FlowSize / s.FlowThroughput(k) }

// Variances returns the variance of each class's number of flows, or ErrTooManyPhases past MaxVariancePhases.
//
// Method: one more derivative of the paper's equation (3) gives the third derivatives Y by
// (M⊕M⊕M)Y = −Σ b_a (g_b + g_c) X_bc, summed over the three ways to single out one index.
func (s *Steady) Variances() ([]float64, error) {
	n := len(s.weights)
	if n > MaxVariancePhases {
		return nil, fmt.Errorf("%w: variances are given up to %d", ErrTooManyPhases, MaxVariancePhases)
	}
	pair := func(i, j int) float64 { return (s.weights[i] + s.weights[j]) * s.second[i*n+j] }
	source := make([]float64, 0, n*n*n)
	for a := range n {
		for b := range n {
			for c := range n {
				source = append(source, -s.arrivals[a]*pair(b, c)-s.arrivals[b]*pair(a, c)-s.arrivals[c]*pair(a, b))
			}
		}
	}
	_, variances, err := s.operator.solve(source, 3, func(y []float64) []float64 {
		variances, first := make([]float64, len(s.ends)), 0
		for k, end := range s.ends {
			variances[k] = s.flows[k] * (1 - s.flows[k])
			for i := first; i < end; i++ {
				for j := first; j < end; j++ {
					variances[k] += floats.Dot(y[(i*n+j)*n:(i*n+j+1)*n], s.weights) + pair(i, j)
				}
			}
			first = end
		}
		return variances
	})
	for k := range variances {
		if s.classes[k].Traffic == 0 {
			variances[k] = 0
		}
	}
	return variances, err
}
