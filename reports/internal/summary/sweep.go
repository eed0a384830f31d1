package summary

import (
	"math"
	"unique"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/planner"
)

// A SweepMark is what is watched for changes along a sweep.
type SweepMark struct {
	Follows bool // the point before is its neighbour
	Verdict Verdict
	Binding unique.Handle[string]
}

func SweepMarkOf(r *planner.Result) SweepMark {
	if len(r.Swept) == 0 {
		return SweepMark{}
	}
	along := &r.Element.Sweeps[len(r.Swept)-1]
	return SweepMark{r.Point%along.Len() > 0, VerdictOf(r), unique.Make(bindingInWords(r))}
}

// A SweepChange is what differs between two points.
type SweepChange struct{ Verdict, Binding bool }

func (m SweepMark) ChangeFrom(before SweepMark) SweepChange {
	if !m.Follows {
		return SweepChange{}
	}
	return SweepChange{
		Verdict: m.Verdict.Status != before.Verdict.Status || m.Verdict.Today != before.Verdict.Today,
		Binding: m.Binding != before.Binding && m.Binding.Value() != "" && before.Binding.Value() != "",
	}
}

func (c SweepChange) String() string {
	and := phrase.If(c.Verdict && c.Binding, " and ")
	return phrase.If(c.Verdict, "verdict") + and + phrase.If(c.Binding, "binding target")
}

// SweptRates are drawn where there is no unknown.
var SweptRates = [...]guarantees.Metric{guarantees.FlowThroughput, guarantees.RateOverTime, guarantees.RateOverJobs}

// A SweepPoint holds the unknown's value or else the sweptRates, with NaN for what it lacks.
type SweepPoint struct {
	SweepMark
	Values [len(SweptRates)]float64
}

func SweepPointOf(r *planner.Result) SweepPoint {
	p := SweepPoint{SweepMark: SweepMarkOf(r)}
	if r.Unknown != "" {
		p.Values = [...]float64{OrNaN(PlannedValue(r)), math.NaN(), math.NaN()}
		return p
	}
	for i, m := range SweptRates {
		p.Values[i] = OrNaN(Known(r.Current.Get(m)))
	}
	return p
}
