package planner

import (
	"fmt"
	"math"

	"github.com/dimension/dimension/internal/units"
)

// A Study is all that one run answers.
type Study struct {
	Title    string
	Elements []*Element
	Networks []*Network // their links are among the elements
	Sources  []Source   // what was read, dropped and assumed

	Changes      []*Change
	Alternatives []Alternative
	Earlier      *EarlierRun // for reports to compare with; may be nil

	// Routing sets these.
	Applied    []DatedChange // the changes that the elements follow, in order
	Comparison *Comparison   // nil unless Resolve found changes or alternatives
	design     Design
}

// Currency is the label of the study's sums of money, which is that of its first element.
func (s *Study) Currency() string {
	if len(s.Elements) == 0 {
		return ""
	}
	return s.Elements[0].Description.Budget.Currency
}

// A Source is a file that the study was read from.
type Source struct {
	Name     string
	Facts    []string
	Warnings []string // facts that may change an answer
}

// An Element is a named description, with the sweeps that make many of it.
type Element struct {
	Name     string
	Scenario string // the file that it is from
	Origin   string // its line or row, for messages

	Description Description
	Sweeps      []Sweep
	Columns     []Column // the user's own, from a table
	Measured    *Measurement
	Route       *Route   // nil unless it is a link of a network
	Remarks     []Note   // doubts about the input, which each of its results repeats
	Notes       []string // more of them as words alone, or the words of those
	Fault       string   // why the row cannot be planned, if it cannot
}

// A Column is a table cell that names no key.
type Column struct {
	Header, Text string
	Number       Optional
}

// A Sweep varies one key: over Values if there are any, and otherwise over Steps points from From to To.
type Sweep struct {
	Key      Key
	Values   []float64
	From, To float64
	Steps    int64
	Log      bool
}

// maxPoints is the most results that one run can have.
const maxPoints = 1_000_000_000

// Len is the number of values.
func (s *Sweep) Len() int64 {
	if len(s.Values) > 0 {
		return int64(len(s.Values))
	}
	return s.Steps
}

// At returns the i-th value. Counts are rounded.
func (s *Sweep) At(i int64) float64 {
	switch {
	case len(s.Values) > 0:
		return s.Values[i]
	case i == 0:
		return s.From
	case i == s.Steps-1:
		return s.To
	}
	value := s.From + (s.To-s.From)*float64(i)/float64(s.Steps-1)
	if s.Log {
		value = s.From * math.Pow(s.To/s.From, float64(i)/float64(s.Steps-1))
	}
	if s.Key.Unit == string(units.Count) {
		return math.Round(value)
	}
	// A point that is meant to be round, such as traffic equal to capacity, must not miss by rounding.
	if round := units.NearestRound(value); math.Abs(round-value) < 1e-14*math.Abs(value) {
		return round
	}
	return value
}

// Points is the number of the element's results. It is a float so that an absurd sweep cannot overflow.
func (e *Element) Points() float64 {
	points := 1.0
	for i := 0; i < len(e.Sweeps) && e.Fault == ""; i++ {
		points *= float64(e.Sweeps[i].Len())
	}
	return points
}

// At returns the description at one point of the sweep. The last sweep varies fastest.
func (e *Element) At(point int64) Description {
	if len(e.Sweeps) == 0 { // which spares each row of a long table a copy on the heap
		return e.Description
	}
	var d Description
	e.place(&d, point, make([]float64, len(e.Sweeps)))
	return d
}

func (e *Element) place(d *Description, point int64, swept []float64) {
	*d = e.Description
	for i := len(e.Sweeps) - 1; i >= 0; i-- {
		sweep := &e.Sweeps[i]
		swept[i] = sweep.At(point % sweep.Len())
		sweep.Key.set(d, swept[i])
		point /= sweep.Len()
	}
}

// Points is the number of the study's results, or an error if they are too many.
func (s *Study) Points() (int64, error) {
	points := 0.0
	for _, e := range s.Elements {
		for i := range e.Sweeps {
			if e.Sweeps[i].Len() < 1 {
				return 0, fmt.Errorf("the sweep of %s has no points", e.Sweeps[i].Key.Name)
			}
		}
		points += e.Points()
	}
	if points > maxPoints {
		return 0, fmt.Errorf("the sweep has %.4g points, and the limit is %d; use fewer steps or keys", points, maxPoints)
	}
	return int64(points), nil
}
