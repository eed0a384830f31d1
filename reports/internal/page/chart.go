package page

import "github.com/dimension/dimension/internal/units"

// A Chart is series on two axes.
type Chart struct {
	Title      string
	X, Y       Axis
	Categories []string // if given, the series are Bars, and these are their X values
	Series     []Series
}

// An Axis is a quantity, or time.
type Axis struct {
	Label string
	Unit  units.Dimension
	Log   bool
	Dates bool // its values are seconds since 1970, UTC
}

// A Series is one set of points. A Y of NaN is a gap.
type Series struct {
	Name  string
	Style Style
	X, Y  []float64
	High  []float64 // the upper edge of a Band, whose lower edge is Y
	Tones []Tone    // of each of the Bars; nil if they are all alike

	Cell func(y float64) Cell // how a table shows one of its values; may be nil
}

// A Style says what a series is.
type Style uint8

// The styles.
const (
	Line  Style = iota
	Guide       // a target, a limit or an asymptote
	Marks       // a few points that matter
	Bars
	Band    // the range around the Line before it
	Samples // many measured points
)
