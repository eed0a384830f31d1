package planner

import (
	"context"
	"math"
	"slices"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/units"
)

// A Sensitivity says what 10% less or more of one input does to the answer. A count moves by at least 1.
type Sensitivity struct {
	Key   Key
	Value float64
	// Less and More are the answer's relative change. They are unknown where there is then no answer.
	Less, More Optional
}

// roughFlows is the length of simulations that only have to show a trend. All share one seed, so their noise cancels.
const roughFlows = 200_000

// rough returns the description as it is varied for tables and curves.
func (d *Description) rough() Description {
	rough := *d
	rough.Brief, rough.Simulate, rough.Ports = true, false, nil
	if !d.hasSpares() || d.Unknown().findsCapacity() {
		rough.SparePorts = 0
	}
	rough.Simulation.Flows, rough.Simulation.Precision = roughFlows, 0
	return rough
}

// unknownValue solves the description, and returns nothing if that fails for whatever reason.
func (d *Description) unknownValue(ctx context.Context) Optional {
	if ctx.Err() != nil || len(d.clashes()) > 0 {
		return Optional{}
	}
	answer, err := d.solveInto(ctx, new(Description))
	return Optional{answer.Value, err == nil && answer.Outcome == guarantees.Solved && answer.Value > 0}
}

func sensitivities(ctx context.Context, given *Description) (rows []Sensitivity) {
	d := given.rough()
	if d.Solve == ForWeights && (d.phases() > quickPhases || d.plansBySimulation()) {
		return nil
	}
	base := d.unknownValue(ctx)
	if !base.Known {
		return nil
	}
	for _, k := range d.Keys() {
		value, found := k.get(&d)
		if !found || value == 0 || k.role&sensitive == 0 || slices.Contains(k.replacedBy, d.Unknown()) {
			continue
		}
		if k.Name == keys.Growth && d.mixedGrowth() { // each demand has its own
			continue
		}
		step := value / 10
		if k.Unit == string(units.Count) {
			step = max(math.Round(step), 1)
		}
		change := func(value float64) Optional {
			if k.Check(value) != nil {
				return Optional{}
			}
			varied := d
			k.set(&varied, value)
			answer := varied.unknownValue(ctx)
			return Optional{answer.Value/base.Value - 1, answer.Known}
		}
		rows = append(rows, Sensitivity{k, value, change(value - step), change(value + step)})
	}
	return rows
}

func findSensitivity(j *job) error {
	if !j.d.Brief && j.Plan.Exists() && !j.d.slow() {
		j.Sensitivity = sensitivities(j.ctx, j.d)
	}
	return nil
}
