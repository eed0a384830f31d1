package reports

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
)

// A column is one field of the results. JSON, CSV and the workbook's flat table all come from one list of them.
type column struct {
	path  []string
	label string
	unit  units.Dimension

	// A column has a number, a text or a list. One of the user's own has a text, and perhaps a number too.
	number  func(*result) (float64, bool)
	text    func(*result) string
	list    func(*result) []string
	boolean bool // the text is true or false

	// The rest is for flat tables.
	inTable   func(*result) bool      // which results show the field, since people add columns up; nil for all
	date      func(*result) time.Time // that the text stands for
	tone      func(*result) page.Tone
	tableOnly bool // JSON has it in another form
	ofElement bool // its text is known before any result is
	width     int  // otherwise about how many characters it takes, if that is more than a number does
}

func numeric(path, label string, unit units.Dimension, get func(*result) (float64, bool)) column {
	return column{path: strings.Split(path, "."), label: label, unit: unit, number: get}
}

func optional(path, label string, unit units.Dimension, get func(*result) planner.Optional) column {
	return numeric(path, label, unit, func(r *result) (float64, bool) {
		value := get(r)
		return value.Value, value.Known
	})
}

func textual(path, label string, get func(*result) string) column {
	return column{path: strings.Split(path, "."), label: label, text: get}
}

// truth is a column of true or false, or of nothing where it does not apply.
func truth(path, label string, get func(*result) (value, applies bool)) column {
	c := textual(path, label, func(r *result) string {
		value, applies := get(r)
		return phrase.If(applies, strconv.FormatBool(value))
	})
	c.boolean = true
	return c
}

// dated is a column of ISO dates, or of nothing for the zero time.
func dated(path, label string, get func(*result) time.Time) column {
	c := textual(path, label, func(r *result) string { return isoDate(get(r)) })
	c.date = get
	return c
}

func isoDate(day time.Time) string {
	if day.IsZero() {
		return ""
	}
	return day.Format(time.DateOnly)
}

func listing(path, label string, get func(*result) []string) column {
	return column{path: []string{path}, label: label, list: get}
}

// A part finds something that only some results have, or nil.
type part[T any] func(*result) *T

// number is the column of a figure that the part always has.
func (p part[T]) number(path, label string, unit units.Dimension, get func(*T) float64) column {
	return p.optional(path, label, unit, func(t *T) planner.Optional { return known(get(t), true) })
}

func (p part[T]) optional(path, label string, unit units.Dimension, get func(*T) planner.Optional) column {
	return numeric(path, label, unit, func(r *result) (float64, bool) {
		t := p(r)
		if t == nil {
			return 0, false
		}
		value := get(t)
		return value.Value, value.Known
	})
}

// under returns the column inside an object whose names may have dots of their own.
func (c column) under(path ...string) column {
	c.path = slices.Concat(path, c.path)
	return c
}

func (c column) wide(characters int) column {
	c.width = characters
	return c
}

func (c column) toned(tone func(*result) page.Tone) column {
	c.tone = tone
	return c
}

// elemental is a column of text that the element alone decides.
func elemental(path, label string, get func(*planner.Element) string) column {
	c := textual(path, label, func(r *result) string { return get(r.Element) })
	c.ofElement = true
	return c
}

func when(wanted bool, columns ...column) []column {
	if wanted {
		return columns
	}
	return nil
}

// numberOf is the column's number, if the result has a finite one.
func (c *column) numberOf(r *result) (float64, bool) {
	if c.number == nil {
		return 0, false
	}
	value, found := c.number(r)
	return value, found && math.Abs(value) <= math.MaxFloat64
}

// flatNumber is numberOf in a flat table.
func (c *column) flatNumber(r *result) (float64, bool) {
	if c.inTable != nil && !c.inTable(r) {
		return 0, false
	}
	return c.numberOf(r)
}

// flatText is the column's text, with a list joined.
func (c *column) flatText(r *result) string {
	switch {
	case c.list != nil:
		return strings.Join(c.list(r), "; ")
	case c.text != nil:
		return c.text(r)
	}
	return ""
}

// nested reorders columns as little as it must for those of one object to be together, which JSON needs.
func nested(columns []column) []column {
	first := map[string]int{} // for each path and each start of one, the first column that has it
	rank := func(c column) (ranks []int) {
		for depth := range c.path {
			start := strings.Join(c.path[:depth+1], "\x00")
			if _, found := first[start]; !found {
				first[start] = len(first)
			}
			ranks = append(ranks, first[start])
		}
		return ranks
	}
	for _, c := range columns {
		rank(c)
	}
	slices.SortStableFunc(columns, func(a, b column) int { return slices.Compare(rank(a), rank(b)) })
	return columns
}
