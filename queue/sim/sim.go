// Package sim simulates processor sharing flow by flow: the GI/GI/1-PS queue of Sigman, "Processor sharing queues",
// with limits, peak rates, finite users, weighted classes, speed tiers, streams and radio cells.
//
// A run is 32 independent replicas, each warmed up, so its intervals allow for the correlation between flows, and one
// seed gives one result on any number of cores. Rates are in bit/s, sizes in bit and times in seconds.
package sim

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/dimension/dimension/internal/pace"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/queue"
	"github.com/dimension/dimension/queue/dps"
	"github.com/dimension/dimension/queue/sizes"
)

// A Class is the flows that have one weight.
type Class = dps.Class

// MaxClasses is the most classes that a link can have.
const MaxClasses = 64

// Config is the link to simulate.
type Config struct {
	queue.Link
	Sizes    sizes.Distribution
	Arrivals sizes.Distribution // the gaps between them
	Classes  []Class            // if given, these replace Traffic, FlowSize and Sizes
	// Speed, in a cell, maps a uniform share of the traffic to its rate over the capacity. Its harmonic mean is 1.
	Speed      func(share float64) float64
	Percentile float64 // for AssuredRate, SpeedTest and TailTransferTime; 0.95 if zero

	PeakRates []float64       // by class; the link's where zero or absent
	Streaming queue.Streaming // of each class alike; durations are exponential
}

// Options say how long to run. The zero value runs to a precision of 0.5%, or 32 million flows.
type Options struct {
	Flows     int64   // arrivals to count; if zero, the run grows until it has the precision
	Precision float64 // half-width of the intervals of the mean rates, over their value
	Budget    int64   // most flows to count for the precision
	Seed      uint64
	Progress  func(flows int64) // told of each batch simulated, from several goroutines; optional

	// TimeLimit ends the run with the intervals that it has reached, which then depend on the machine. Zero is none.
	TimeLimit time.Duration
	// Hurried warms up for no longer than the run itself. If that is too short, the intervals widen to match.
	Hurried bool
}

const (
	replicas = 32

	defaultPrecision = 0.005
	defaultBudget    = 32_000_000
	pilotFlows       = 256_000

	// longestWarmUp bounds each replica's warm-up when its counted run is shorter still.
	longestWarmUp = 500_000
)

// WithDefaults fills in the precision and budget. A precision that was asked for is worth a longer wait.
func (o Options) WithDefaults() Options {
	if o.Budget == 0 && o.Precision > 0 {
		o.Budget = 30 * defaultBudget
	}
	o.Precision, o.Budget = cmp.Or(o.Precision, defaultPrecision), cmp.Or(o.Budget, defaultBudget)
	return o
}

// Lengthen returns the flows that should bring a run's relative error down to the goal, within the budget.
func (o Options) Lengthen(flows int64, relativeError, goal float64) int64 {
	factor := min(max(1.3*math.Pow(relativeError/goal, 2), 2), 64)
	return min(int64(float64(flows)*factor), o.Budget)
}

// Run simulates the link. An unstable one gives queue.ErrUnstable.
func Run(ctx context.Context, c Config, o Options) (*Result, error) {
	if len(c.Classes) > 0 {
		c.Traffic = 0
		for _, class := range c.Classes {
			c.Traffic += class.Traffic
		}
	}
	if err := errors.Join(c.check(), c.checkTiers(), c.Streaming.Check()); err != nil {
		return nil, err
	}
	m, o := newModel(c), o.WithDefaults()
	if m.heldFlows() > maxHeldFlows {
		return nil, fmt.Errorf("the simulator holds %d flows at once at most", maxHeldFlows)
	}
	first := pace.Length{Flows: o.Flows, Hurried: o.Hurried}
	if o.Flows == 0 {
		first.Flows = int64(min(max(pilotFlows, 10*replicas*m.relaxation()), float64(o.Budget)))
	}
	var result *Result
	attempt := func(ctx context.Context, length pace.Length) (next, warmUp int64, err error) {
		run, err := m.run(ctx, o, length)
		if err != nil {
			return 0, 0, err
		}
		result = run
		if reached := run.relativeError(); o.Flows == 0 && reached > o.Precision && length.Flows < o.Budget {
			next = o.Lengthen(length.Flows, reached, o.Precision)
		}
		return next, run.WarmUp, nil
	}
	cutShort, err := pace.Fit(ctx, o.TimeLimit, first, attempt)
	if err != nil {
		return nil, err
	}
	result.CutShort = cutShort
	if reached := result.relativeError(); o.Flows == 0 && reached > o.Precision {
		const shortfall = "after %d flows the precision is %s, not %s"
		got, wanted := units.FormatDigits(reached, units.Share, 2), units.FormatDigits(o.Precision, units.Share, 2)
		result.Doubts = append(result.Doubts, fmt.Sprintf(shortfall, result.Flows, got, wanted))
	}
	return result, nil
}

func (c *Config) check() error {
	if err := errors.Join(c.Link.Check(), sizes.OrExponential(c.Sizes).Check(), sizes.OrExponential(c.Arrivals).Check()); err != nil {
		return err
	}
	for _, class := range c.Classes {
		if !(class.Traffic >= 0 && (class.FlowSize > 0 || class.FlowSize == 0 && c.describesAccess()) && class.Weight > 0) {
			return errors.New("each class needs traffic, and a positive flow size and weight")
		}
		if err := sizes.OrExponential(class.Sizes).Check(); err != nil {
			return err
		}
	}
	switch {
	case len(c.Classes) > MaxClasses:
		return fmt.Errorf("a link can have %d classes at most", MaxClasses)
	case c.Traffic == 0:
		return errors.New("there is no traffic to simulate")
	case c.Users > 0 && !sizes.IsExponential(c.Arrivals):
		return errors.New("finite users make their own arrivals")
	}
	return nil
}

func (c *Config) checkTiers() error {
	usable := func(x float64) bool { return x >= 0 && x <= math.MaxFloat64 }
	s := c.Streaming
	switch {
	case len(c.PeakRates) > len(c.Classes):
		return errors.New("there are more peak rates than classes")
	case slices.ContainsFunc(c.PeakRates, func(rate float64) bool { return !usable(rate) }):
		return errors.New("peak rates must be finite and not negative")
	case s.Share > 0 && (c.MaxFlows > 0 || !sizes.IsExponential(c.Arrivals)):
		return errors.New("streams need Poisson arrivals and no limit on flows")
	case c.hasTiers() && (c.Users > 0 || c.Speed != nil):
		return errors.New("streams and unequal peak rates cannot be simulated with finite users or in a cell")
	}
	return nil
}

const maxHeldFlows = 5_000_000

func (m *model) run(ctx context.Context, o Options, length pace.Length) (*Result, error) {
	counted := (length.Flows + replicas - 1) / replicas
	wanted := 8*m.relaxation() + 100
	warmUp := min(wanted, float64(max(counted, longestWarmUp)))
	if length.Hurried {
		warmUp = min(wanted, float64(counted))
	}
	tallies := make([]*tally, replicas)
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := range tallies {
		group.Go(func() (err error) {
			tallies[i], err = m.runReplica(ctx, o, uint64(i), int64(warmUp), counted)
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	result := m.summarise(tallies, wanted/warmUp)
	result.WarmUp = replicas * int64(warmUp)
	return result, nil
}
