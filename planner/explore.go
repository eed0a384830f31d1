package planner

import (
	"context"
	"math"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/queue"
	"github.com/dimension/dimension/queue/sizes"
)

// Details put one result in context.
type Details struct {
	Curves      []Curve // those that bear on the result's question
	Sensitivity []Sensitivity
	FIFO        *FIFO
	CutShort    bool // simulated curves were left out for lack of time
}

// FIFO is what the same link would give if it served one flow at a time, in order of arrival.
type FIFO struct {
	MeanTransferTime float64
	TransferTimeSD   Optional
}

// A Curve is the data of one chart.
type Curve struct {
	Title      string
	X, Y       Axis
	Categories []string // if given, the series are Bars, and these are their X values
	Series     []Series
}

// An Axis is a quantity, with its unit as for a Key.
type Axis struct {
	Label, Unit string
	Log         bool
}

// A Series is one set of points.
type Series struct {
	Name  string
	Style Style
	X, Y  []float64
}

// A Style says what a series is.
type Style int

// The styles.
const (
	Line      Style = iota
	Reference       // a target or an asymptote
	Mark            // single points
	Bars
	Measured // many single points
	Edge     // of a range; they come in pairs with the same name and X, the lower first
)

func axis(label string, unit units.Dimension) Axis { return Axis{Label: label, Unit: string(unit)} }

// add appends a series, unless it has no points.
func (c *Curve) add(s Series) {
	if len(s.Y) > 0 {
		c.Series = append(c.Series, s)
	}
}

// trace appends the line of f over the xs, leaving out points that it has no value for.
func (c *Curve) trace(name string, xs []float64, f func(x float64) Optional) {
	line := Series{Name: name}
	for _, x := range xs {
		if y := f(x); y.Known && !math.IsNaN(y.Value) && !math.IsInf(y.Value, 0) {
			line.X, line.Y = append(line.X, x), append(line.Y, y.Value)
		}
	}
	if len(line.X) > 1 {
		c.add(line)
	}
}

func (c *Curve) mark(name string, x, y float64) {
	c.add(Series{name, Mark, []float64{x}, []float64{y}})
}

// level draws a horizontal reference across the xs.
func (c *Curve) level(name string, xs []float64, y float64) {
	c.add(Series{name, Reference, []float64{xs[0], xs[len(xs)-1]}, []float64{y, y}})
}

func spaced(from, to float64, points int) []float64 {
	xs := make([]float64, points)
	for i := range xs {
		xs[i] = from + (to-from)*float64(i)/float64(points-1)
	}
	return xs
}

// An explorer draws the curves around one result.
type explorer struct {
	ctx     context.Context
	result  *Result
	subject *State
	steady  *queue.Steady // of the subject's link, if formulas hold for it
	curves  []Curve
}

// keep adds a curve that has more to show than references and marks.
func (x *explorer) keep(c Curve) {
	for _, s := range c.Series {
		if s.Style == Line || s.Style == Bars {
			x.curves = append(x.curves, c)
			return
		}
	}
}

// Explore computes the details of a result. Curves that need simulation get a third of the result's time limit.
func Explore(ctx context.Context, r *Result) (Details, error) {
	details := Details{Sensitivity: r.Sensitivity}
	x := explorer{ctx: ctx, result: r, subject: r.Subject()}
	if !x.subject.Exists() {
		return details, nil
	}
	if x.subject.Description.MaySimulate() {
		var cancel context.CancelFunc
		x.ctx, cancel = context.WithTimeout(ctx, x.subject.Description.timeLimit()/3)
		defer cancel()
	}
	s := &x.subject.System
	steady, err := s.Solve()
	if err == nil && len(s.Classes)+len(s.Trace) == 0 && !s.Tiered() && s.Split <= 1 && sizes.IsExponential(s.Arrivals) {
		x.steady = &steady
		details.FIFO = x.fifo()
	}
	for _, draw := range []func(){
		x.growth, x.dailyProfile, x.measuredThroughput, x.speedBySubscribers, x.region, x.classes, x.capacityByWeight, x.byDistance,
		x.airtime, x.practicalByLoad, x.practicalByCapacity,
		x.ratesByLoad, x.capacityByTarget, x.limitByTarget, x.blockingByLoad, x.distributions, x.bySize,
	} {
		inTime, drawn := x.ctx.Err() == nil, len(x.curves)
		draw()
		if inTime && x.ctx.Err() != nil { // it broke off part way
			x.curves = x.curves[:drawn]
		}
	}
	if r.Plan.Exists() && r.Sensitivity == nil {
		d := r.Element.At(r.Point)
		d.allowRounding = r.Plan.Description.allowRounding
		if rows := sensitivities(x.ctx, &d); x.ctx.Err() == nil {
			details.Sensitivity = rows
		}
	}
	details.Curves, details.CutShort = x.curves, x.ctx.Err() != nil
	return details, ctx.Err()
}

func (x *explorer) fifo() *FIFO {
	s := &x.subject.System
	mean, err := x.steady.FIFOTransferTime(sizes.OrExponential(s.Sizes).CV())
	if err != nil || s.Coverage != nil || !(mean > 0) || math.IsInf(mean, 0) {
		return nil
	}
	return &FIFO{mean, Optional{mean, sizes.IsExponential(s.Sizes)}}
}

// targets reports whether any of the metrics has a target.
func (x *explorer) targets(metrics ...guarantees.Metric) bool {
	return x.subject.Description.targeted()&guarantees.SetOf(metrics...) != 0
}

// stateName says which state the curves are drawn for.
func (x *explorer) stateName() string {
	if x.result.Plan.Exists() {
		return "plan"
	}
	return "today"
}
