// Package columns lists the flat fields of a result, for JSON, CSV and the workbook's Results sheet.
package columns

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
	"github.com/dimension/dimension/reports/internal/summary"
	"github.com/dimension/dimension/reports/internal/words"
)

// A Column is one field of the results. JSON, CSV and the workbook's flat table all come from one list of them.
type Column struct {
	Path  []string
	Label string
	Unit  units.Dimension

	// A column has a number, a text or a list. One of the user's own has a text, and perhaps a number too.
	number  func(*planner.Result) (float64, bool)
	Text    func(*planner.Result) string
	List    func(*planner.Result) []string
	Boolean bool // the text is true or false

	// The rest is for flat tables.
	inTable   func(*planner.Result) bool      // which results show the field, since people add columns up; nil for all
	Date      func(*planner.Result) time.Time // that the text stands for
	tone      func(*planner.Result) page.Tone
	tableOnly bool // JSON has it in another form
	jsonOnly  bool // a flat table has no place for it
	ofElement bool // its text is known before any result is
	width     int  // otherwise about how many characters it takes, if that is more than a number does
}

func numeric(path, label string, unit units.Dimension, get func(*planner.Result) (float64, bool)) Column {
	return Column{Path: strings.Split(path, "."), Label: label, Unit: unit, number: get}
}

func optional(path, label string, unit units.Dimension, get func(*planner.Result) planner.Optional) Column {
	return numeric(path, label, unit, func(r *planner.Result) (float64, bool) {
		value := get(r)
		return value.Value, value.Known
	})
}

func textual(path, label string, get func(*planner.Result) string) Column {
	return Column{Path: strings.Split(path, "."), Label: label, Text: get}
}

// truth is a column of true or false, or of nothing where it does not apply.
func truth(path, label string, get func(*planner.Result) (value, applies bool)) Column {
	c := textual(path, label, func(r *planner.Result) string {
		value, applies := get(r)
		return phrase.If(applies, strconv.FormatBool(value))
	})
	c.Boolean = true
	return c
}

// dated is a column of ISO dates, or of nothing for the zero time.
func dated(path, label string, get func(*planner.Result) time.Time) Column {
	c := textual(path, label, func(r *planner.Result) string { return words.Date(get(r)) })
	c.Date = get
	return c
}

func listing(path, label string, get func(*planner.Result) []string) Column {
	return Column{Path: []string{path}, Label: label, List: get}
}

// A part finds something that only some results have, or nil.
type part[T any] func(*planner.Result) *T

// number is the column of a figure that the part always has.
func (p part[T]) number(path, label string, unit units.Dimension, get func(*T) float64) Column {
	return p.optional(path, label, unit, func(t *T) planner.Optional { return summary.Known(get(t), true) })
}

func (p part[T]) optional(path, label string, unit units.Dimension, get func(*T) planner.Optional) Column {
	return numeric(path, label, unit, func(r *planner.Result) (float64, bool) {
		t := p(r)
		if t == nil {
			return 0, false
		}
		value := get(t)
		return value.Value, value.Known
	})
}

// under returns the column inside an object whose names may have dots of their own.
func (c Column) under(path ...string) Column {
	c.Path = slices.Concat(path, c.Path)
	return c
}

// money names the study's currency in the column's label.
func (c Column) money(o *summary.Outline) Column {
	if currency := o.Study.Currency(); currency != "" {
		c.Label += " (" + currency + ")"
	}
	return c
}

func (c Column) wide(characters int) Column {
	c.width = characters
	return c
}

func (c Column) toned(tone func(*planner.Result) page.Tone) Column {
	c.tone = tone
	return c
}

// elemental is a column of text that the element alone decides.
func elemental(path, label string, get func(*planner.Element) string) Column {
	c := textual(path, label, func(r *planner.Result) string { return get(r.Element) })
	c.ofElement = true
	return c
}

func when(wanted bool, columns ...Column) []Column {
	if wanted {
		return columns
	}
	return nil
}

// NumberOf is the column's number, if the result has a finite one.
func (c *Column) NumberOf(r *planner.Result) (float64, bool) {
	if c.number == nil {
		return 0, false
	}
	value, found := c.number(r)
	return value, found && math.Abs(value) <= math.MaxFloat64
}

// FlatNumber is numberOf in a flat table.
func (c *Column) FlatNumber(r *planner.Result) (float64, bool) {
	if c.inTable != nil && !c.inTable(r) {
		return 0, false
	}
	return c.NumberOf(r)
}

// FlatText is the column's text, with a list joined.
func (c *Column) FlatText(r *planner.Result) string {
	switch {
	case c.List != nil:
		return strings.Join(c.List(r), "; ")
	case c.Text != nil:
		return c.Text(r)
	}
	return ""
}

// nested reorders columns as little as it must for those of one object to be together, which JSON needs.
func nested(columns []Column) []Column {
	first := map[string]int{} // for each path and each start of one, the first column that has it
	rank := func(c Column) (ranks []int) {
		for depth := range c.Path {
			start := strings.Join(c.Path[:depth+1], "\x00")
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
	slices.SortStableFunc(columns, func(a, b Column) int { return slices.Compare(rank(a), rank(b)) })
	return columns
}

// LongestText must be judged before any result is known.
func (c *Column) LongestText(study *planner.Study) (longest string) {
	if !c.ofElement {
		return strings.Repeat("0", c.width)
	}
	var r planner.Result
	for _, r.Element = range study.Elements {
		if text := c.Text(&r); len(text) > len(longest) {
			longest = text
		}
	}
	return longest
}

// Cell is the column's value in a flat table.
func (c *Column) Cell(r *planner.Result) page.Cell {
	value, found := c.FlatNumber(r)
	switch {
	case found && c.Text != nil:
		return page.Number(value, "")
	case found:
		return page.Quantity(value, c.Unit, 4)
	case c.Date != nil:
		return page.Date(c.Date(r))
	case c.tone != nil:
		return page.Text(c.Text(r)).Toned(c.tone(r))
	}
	return page.Text(c.FlatText(r))
}
