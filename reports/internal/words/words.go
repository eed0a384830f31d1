// Package words holds the turns of phrase that every report shares.
package words

import (
	"math"
	"slices"
	"strings"
	"time"

	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
)

func Date(day time.Time) string {
	if day.IsZero() {
		return ""
	}
	return day.Format(time.DateOnly)
}

// Sentence makes one of a phrase, unless that is empty.
func Sentence(text string) string {
	if text == "" {
		return ""
	}
	return Capitalised(text) + "."
}

// Joined puts semicolons between the parts that are not empty.
func Joined(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), "; ")
}

func Plural(count float64, noun string) string {
	if count != 1 {
		noun += "s"
	}
	return Grouped(int64(count)) + " " + noun
}

func Grouped(n int64) string { return page.Amount(float64(n)) }

func Rate(rate float64) string { return units.Format(rate, units.Rate) }

func Capitalised(text string) string {
	if text == "" || text[0] < 'a' || text[0] > 'z' {
		return text
	}
	return strings.ToUpper(text[:1]) + text[1:]
}

// Duration says how long something lasts, rounded down.
func Duration(years float64) string {
	switch {
	case years < 2.0/12:
		return Plural(math.Floor(365*years), "day")
	case years < 1:
		return Plural(math.Floor(12*years), "month")
	}
	return units.Format(units.Round(years, 2, units.Down), units.Years)
}

// During words a failure as a condition: "when node Denver fails".
func During(name, kind string) string { return planner.Failure{Name: name, Kind: kind}.During() }
