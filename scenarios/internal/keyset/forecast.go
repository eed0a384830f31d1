package keyset

import (
	"strings"
	"time"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/scenarios/internal/parse"
)

// A word is text that a numeric key takes in place of a number.
type word struct {
	text  string
	apply func(*Draft)
}

var words = map[string]word{keys.Growth: {"fit", func(d *Draft) { d.FitGrowth = true }}}

// ReadWord returns what text does as the value of a numeric key, or nil if it is no word of that key.
func ReadWord(key, text string) (apply func(*Draft)) {
	if w, found := words[key]; found && strings.EqualFold(w.text, strings.TrimSpace(text)) {
		return w.apply
	}
	return nil
}

// usualPrior is a typical yearly growth of Internet traffic.
const usualPrior = 0.25

// Prior is the growth that a fit is pulled towards.
func (d *Draft) Prior() float64 {
	if d.GrowthPrior == nil {
		return usualPrior
	}
	return *d.GrowthPrior
}

// DateOf returns the day that a time is on, in its own zone, at midnight UTC.
func DateOf(t time.Time) time.Time {
	year, month, day := t.Date()
	return time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
}

var asOfKey = TextKey{
	Name: keys.AsOf, InTables: true,
	Meaning: "The date that counts as today. If absent, that of the last sample, or else the clock's.",
	Form: into(func(d *Draft) *time.Time { return &d.AsOf }, ofType("string"), func(v parse.Value) (time.Time, error) {
		t, err := v.AsTime()
		return DateOf(t), err
	}),
}

var forecastKeys = []TextKey{
	asOfKey,
	{
		Name: keys.GrowthPrior, InTables: true,
		Meaning: `The yearly growth that growth = "fit" is pulled towards; 25% if absent.`,
		Form:    likeNumeric(keys.Growth, func(d *Draft, rate float64) { d.GrowthPrior = &rate }),
	},
}

// likeNumeric reads a quantity with the unit and the range of one of the planner's keys.
func likeNumeric(name string, store func(*Draft, float64)) Form {
	k := Keys{Numeric: planner.Link.Keys()}.NumericKey(name)
	f := Form{schema: quantitySchema(units.Dimension(k.Unit)), Dimension: units.Dimension(k.Unit)}
	f.ReadNumber = func(number float64) (func(*Draft), error) {
		return func(d *Draft) { store(d, number) }, CheckNumber(k, number)
	}
	f.Read = func(v parse.Value) (func(*Draft), error) {
		number, err := ReadNumber(k, v)
		return func(d *Draft) { store(d, number) }, err
	}
	return f
}
