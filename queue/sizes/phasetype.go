package sizes

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// PhaseType is the time until a Markov chain ends, scaled to a mean of 1.
type PhaseType struct {
	Start []float64   // probability of starting in each phase
	Rates [][]float64 // the sub-generator: rates between phases, and minus each phase's total rate on the diagonal
}

func (p *PhaseType) String() string { return fmt.Sprintf("phase type, %d phases", len(p.Start)) }

// Check implements Distribution.
func (p *PhaseType) Check() error {
	n := len(p.Start)
	if n == 0 || n > MaxPhases || len(p.Rates) != n {
		const needs = "phase_type needs start with 1 to %d probabilities, and rates with one row for each"
		return fmt.Errorf(needs, MaxPhases)
	}
	if floats.Min(p.Start) < 0 || !(math.Abs(floats.Sum(p.Start)-1) < 1e-6) {
		return errors.New("start must hold probabilities that sum to 1")
	}
	for i, row := range p.Rates {
		if len(row) != n {
			return fmt.Errorf("row %d of rates has %d numbers, not %d", i+1, len(row), n)
		}
		for j, rate := range row {
			if i == j && !(rate < 0) || i != j && !(rate >= 0) {
				return fmt.Errorf("row %d of rates must be negative on the diagonal and nowhere else", i+1)
			}
		}
		if !(floats.Sum(row) <= -1e-9*row[i]) {
			return fmt.Errorf("row %d of rates sums to more than 0", i+1)
		}
	}
	if mean, _ := p.moments(); !(mean > 0) {
		return errors.New("rates must let a flow end from every phase")
	}
	return nil
}

func (p *PhaseType) generator() *mat.Dense {
	rates := mat.NewDense(len(p.Start), len(p.Start), nil)
	for i, row := range p.Rates {
		rates.SetRow(i, row)
	}
	return rates
}

// moments returns the first two moments before scaling, or zeros if the chain never ends.
func (p *PhaseType) moments() (mean, square float64) {
	var lu mat.LU
	lu.Factorize(p.generator())
	var once, twice mat.VecDense
	err := lu.SolveVecTo(&once, true, mat.NewVecDense(len(p.Start), p.Start))
	if err == nil {
		err = lu.SolveVecTo(&twice, true, &once)
	}
	if err != nil {
		return 0, 0
	}
	return -mat.Sum(&once), 2 * mat.Sum(&twice)
}

// CV implements Distribution.
func (p *PhaseType) CV() float64 {
	mean, square := p.moments()
	return math.Sqrt(square/(mean*mean) - 1)
}

// Fill implements Distribution.
func (p *PhaseType) Fill(random *rand.Rand, samples []float64) {
	// pick returns the index at which the positive weights pass u, or −1.
	pick := func(weights []float64, u float64) int {
		for i, weight := range weights {
			u -= max(weight, 0)
			if u < 0 {
				return i
			}
		}
		return -1
	}
	mean, _ := p.moments()
	total := floats.Sum(p.Start)
	for i := range samples {
		samples[i] = 0
		for phase := pick(p.Start, total*random.Float64()); phase >= 0; {
			out := -p.Rates[phase][phase]
			samples[i] += random.ExpFloat64() / (out * mean)
			phase = pick(p.Rates[phase], out*random.Float64())
		}
	}
}

// AsPhases returns d in phase-type form, with rates that need no further scaling; the caller must not change them.
// If d NeedsFit, this is a fit of at most 24 phases to how the volume of data is spread over sizes, which is all that
// mean throughput depends on. A fit's own mean need not be 1.
func AsPhases(d Distribution) PhaseType { return OrExponential(d).phases() }

// PhasesOf is the most phases that AsPhases gives for d.
func PhasesOf(d Distribution) int {
	if erlang, ok := d.(Erlang); ok {
		return erlang.Phases
	}
	if NeedsFit(d) {
		return fitPhases
	}
	return len(AsPhases(d).Start)
}

// branch is an Erlang distribution that is taken with some probability.
type branch struct {
	share, rate float64
	phases      int
}

func erlangMixture(branches ...branch) PhaseType {
	total := 0
	for _, b := range branches {
		total += b.phases
	}
	p := PhaseType{Start: make([]float64, total)}
	for _, b := range branches {
		p.Start[len(p.Rates)] = b.share
		for phase := range b.phases {
			row, at := make([]float64, total), len(p.Rates)
			row[at] = -b.rate
			if phase+1 < b.phases {
				row[at+1] = b.rate
			}
			p.Rates = append(p.Rates, row)
		}
	}
	return p
}

func (Exponential) phases() PhaseType { return Erlang{Phases: 1}.phases() }

func (e Erlang) phases() PhaseType {
	return erlangMixture(branch{1, float64(e.Phases), e.Phases})
}

func (h Hyperexponential) phases() PhaseType {
	long := h.longShare()
	return erlangMixture(branch{1 - long, 2 * (1 - long), 1}, branch{long, 2 * long, 1})
}

func (p *PhaseType) phases() PhaseType {
	mean, _ := p.moments()
	scaled := PhaseType{Start: p.Start}
	for _, row := range p.Rates {
		scaled.Rates = append(scaled.Rates, floats.ScaleTo(make([]float64, len(row)), mean, row))
	}
	return scaled
}
