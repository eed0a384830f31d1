package network

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
)

// Options says what an analysis covers. The zero value is one matrix, with nothing failed.
type Options struct {
	Failures []Failure

	// Down is what is out in every state: the failures are tried on top of it, and any that adds nothing is skipped.
	// The demands of its nodes fail over.
	Down Failure

	// AllowCutOff accepts demands that have no path with nothing failed. Analysis.Unrouted lists them.
	AllowCutOff bool

	// Residual is, by link, its measured traffic less what the demands put on it; optional. It is added to the link
	// whenever that is up, to no less than zero in all, and grows as the link's traffic does. When the link is cut,
	// its residual takes the shortest paths that are left between its ends. When an end fails, it is dropped.
	// If the demands grow at several rates, every link needs a LinkGrowth.
	Residual []Load

	// Samples is the length of a series of matrices. With more than one, Statistic turns the samples of some traffic,
	// in order of time, into the figure that counts. It is taken for each direction and failure. It must scale with
	// the samples and never fall when one rises, as percentiles, means and peaks do. It may overwrite its argument,
	// must not keep it, and is called from several goroutines, for as long as the Analysis is used.
	Samples   int
	Statistic func(samples []float64) float64

	LinkGrowth map[int]float64 // by link: a growth that replaces that of all the traffic on it
	Limits     []float64       // by link: the traffic that Impact.PushedLinks counts against; optional

	Workers  int                   // the most goroutines to use; zero for every core
	Progress func(done, total int) // told of the failures tried, by one goroutine at a time; optional
}

func (g *Graph) checkOptions(opt Options) error {
	switch {
	case opt.Samples > MaxSamples:
		return tooMany("samples", opt.Samples, MaxSamples)
	case opt.Samples > 1 && opt.Statistic == nil:
		return errors.New("a series of matrices needs a statistic")
	case opt.Limits != nil && len(opt.Limits) != len(g.links):
		return fmt.Errorf("there are %d limits for %d links", len(opt.Limits), len(g.links))
	}
	if err := g.checkResiduals(opt.Residual); err != nil {
		return err
	}
	if err := g.checkFailures([]Failure{opt.Down}); err != nil {
		return err
	}
	for _, link := range slices.Sorted(maps.Keys(opt.LinkGrowth)) {
		if !isIndex(link, len(g.links)) {
			return fmt.Errorf("there is a growth for link %d, but no such link", link)
		}
		if !isGrowth(opt.LinkGrowth[link]) {
			return g.linkError(link, ErrGrowth)
		}
	}
	return g.checkFailures(opt.Failures)
}

// Analyze routes the demands, and again for each failure. It is Prepare, and then Analyze with the graph's metrics.
// A fault in a demand, such as traffic with no path when all is up, is a *DemandError. A job that is too large is a
// *LimitError.
func (g *Graph) Analyze(ctx context.Context, demands []Demand, opt Options) (*Analysis, error) {
	p, err := g.Prepare(demands, opt)
	if err != nil {
		return nil, err
	}
	return p.Analyze(ctx, nil)
}

// CheckDemands returns the errors of Analyze that show without routing. It costs one search of the graph for each
// destination.
func (g *Graph) CheckDemands(demands []Demand, opt Options) error {
	m, err := g.layOutDemands(demands, opt)
	if err != nil || opt.AllowCutOff {
		return err
	}
	return m.checkPaths(g.without(m.down), demands)
}

// A Prepared is a graph with its demands, ready to be routed by any metrics. It is safe for concurrent use.
type Prepared struct {
	graph   *Graph
	demands []Demand // to name one that has no path
	matrix  *demandMatrix
	options Options
}

// Prepare checks the demands and sums them by pair. It keeps the demands and options, which must not change afterwards.
func (g *Graph) Prepare(demands []Demand, opt Options) (*Prepared, error) {
	m, err := g.layOutDemands(demands, opt)
	if err != nil {
		return nil, err
	}
	m.add(demands)
	return &Prepared{g, demands, m, opt}, nil
}

var errStatistic = errors.New("the statistic of the samples is negative or not a number")

// Analyze routes the demands by the metrics, and again for each failure. The metrics are laid out as Graph.Metrics
// gives them, and nil stands for those. The errors are those of Graph.Analyze, and a *LinkError for a bad metric.
func (p *Prepared) Analyze(ctx context.Context, metrics []float64) (*Analysis, error) {
	return p.analyze(ctx, metrics, nil)
}

// WithMetrics is the same study routed by other metrics, on so many goroutines at most, or with zero on every core. It
// finds new paths only to the destinations that the difference touches. The metrics and errors are as in Prepared.Analyze.
func (a *Analysis) WithMetrics(ctx context.Context, metrics []float64, workers int) (*Analysis, error) {
	p := a.prepared
	p.options.Workers = workers
	return p.analyze(ctx, metrics, a.routing)
}

func (p *Prepared) analyze(ctx context.Context, metrics []float64, like *routing) (*Analysis, error) {
	g := p.graph
	if metrics != nil {
		var err error
		if g, err = g.withMetrics(metrics); err != nil {
			return nil, err
		}
	}
	r, err := p.route(ctx, g, like)
	if err != nil {
		return nil, err
	}
	a := newAnalysis(r, p.options)
	a.prepared, a.steps = Prepared{graph: g, matrix: p.matrix, options: p.options}, r.steps
	a.prepared.options.Progress = nil
	if a.prepareLater(); a.later != nil {
		a.prepared.demands = p.demands
	}
	if err := a.survey(ctx, p.options); err != nil {
		return nil, err
	}
	return a, nil
}

func (p *Prepared) route(ctx context.Context, g *Graph, like *routing) (r *routing, err error) {
	if r, err = g.route(ctx, p.matrix, p.options, like); err != nil {
		return nil, err
	}
	if !p.options.AllowCutOff && len(r.unrouted()) > 0 {
		return nil, cmp.Or(p.matrix.checkPaths(r.Graph, p.demands), ErrNoPath)
	}
	if slices.ContainsFunc(r.routed, func(traffic float64) bool { return !(traffic >= 0) }) {
		return nil, errStatistic
	}
	return r, nil
}
