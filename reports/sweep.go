package reports

import (
	"math"
	"unique"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/phrase"
)

// A sweepMark is what is watched for changes along a sweep.
type sweepMark struct {
	follows bool // the point before is its neighbour
	verdict verdict
	binding unique.Handle[string]
}

func sweepMarkOf(r *result) sweepMark {
	if len(r.Swept) == 0 {
		return sweepMark{}
	}
	along := &r.Element.Sweeps[len(r.Swept)-1]
	return sweepMark{r.Point%along.Len() > 0, verdictOf(r), unique.Make(bindingInWords(r))}
}

// A sweepChange is what differs between two points.
type sweepChange struct{ verdict, binding bool }

func (m sweepMark) changeFrom(before sweepMark) sweepChange {
	if !m.follows {
		return sweepChange{}
	}
	return sweepChange{
		verdict: m.verdict.status != before.verdict.status || m.verdict.today != before.verdict.today,
		binding: m.binding != before.binding && m.binding.Value() != "" && before.binding.Value() != "",
	}
}

func (c sweepChange) String() string {
	and := phrase.If(c.verdict && c.binding, " and ")
	return phrase.If(c.verdict, "verdict") + and + phrase.If(c.binding, "binding target")
}

// sweptRates are drawn where there is no unknown.
var sweptRates = [...]guarantees.Metric{guarantees.FlowThroughput, guarantees.RateOverTime, guarantees.RateOverJobs}

// A sweepPoint holds the unknown's value or else the sweptRates, with NaN for what it lacks.
type sweepPoint struct {
	sweepMark
	values [len(sweptRates)]float64
}

func sweepPointOf(r *result) sweepPoint {
	p := sweepPoint{sweepMark: sweepMarkOf(r)}
	if r.Unknown != "" {
		p.values = [...]float64{orNaN(plannedValue(r)), math.NaN(), math.NaN()}
		return p
	}
	for i, m := range sweptRates {
		p.values[i] = orNaN(known(r.Current.Get(m)))
	}
	return p
}
