package web

import (
	"math"
	"strconv"
	"strings"
	"unicode/utf8"
)

// A length is a coordinate of a drawing. It is written with no more digits than can be seen.
type length float64

func (l length) String() string {
	return strconv.FormatFloat(math.Round(100*float64(l))/100, 'f', -1, 64)
}

// MarshalJSON writes it as String does.
func (l length) MarshalJSON() ([]byte, error) { return []byte(l.String()), nil }

type point struct{ x, y float64 }

func (p point) String() string {
	return length(math.Round(10*p.x)/10).String() + " " + length(math.Round(10*p.y)/10).String()
}

func (p point) plus(q point) point       { return point{p.x + q.x, p.y + q.y} }
func (p point) minus(q point) point      { return point{p.x - q.x, p.y - q.y} }
func (p point) times(k float64) point    { return point{k * p.x, k * p.y} }
func (p point) distance(q point) float64 { return math.Hypot(p.x-q.x, p.y-q.y) }

type box struct {
	X, Y, Width, Height length
	Class               string
}

type path struct{ D, Class string }

type label struct {
	X, Y        length
	Text, Class string
	Turn        int // degrees about its place
}

// A legendEntry explains what is drawn with some classes. The first of them says what shape that is.
type legendEntry struct{ Text, Class string }

// Swatch is the path of a sample, in a drawing of 24 by 12.
func (e legendEntry) Swatch() string {
	middle := point{12, 6}
	switch shape, tone, _ := strings.Cut(e.Class, " "); shape {
	case "box":
		return "M10 0h12v12H10Z"
	case "band", "shade":
		return "M0 0h24v12H0Z"
	case "marks", "samples":
		return through(middle) + "h0"
	case "sign":
		return signOf(tone, middle, 4.5)
	}
	return "M4 6H22"
}

// through is the path along some points.
func through(points ...point) string {
	var d strings.Builder
	for i, p := range points {
		d.WriteString([]string{"M", "L"}[min(i, 1)] + p.String())
	}
	return d.String()
}

// textWidth guesses that of a chart's label, generously, since the reader's font is unknown.
func textWidth(text string) float64 { return 6.8 * float64(utf8.RuneCountInString(text)) }
