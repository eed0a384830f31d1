package summary

import (
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
	"github.com/dimension/dimension/reports/internal/words"
)

// A Choice is a study's alternatives, with the advice on them.
type Choice struct {
	*planner.Comparison
	Base     *planner.Appraisal
	Advised  *planner.Appraisal // the first that is no riskier than base
	Currency string
	Priced   bool
	swept    bool
}

// ChoiceOf is nil for a study with no changes and no alternatives.
func ChoiceOf(study *planner.Study) *Choice {
	if study.Comparison == nil {
		return nil
	}
	c := &Choice{Comparison: study.Comparison, Base: study.Comparison.Named(planner.Base), Currency: study.Currency()}
	c.Advised = c.Alternatives[slices.IndexFunc(c.Alternatives, func(a *planner.Appraisal) bool { return !a.RiskierThan(c.Base) })]
	c.Priced = slices.ContainsFunc(c.Alternatives, func(a *planner.Appraisal) bool { return a.Priced })
	c.swept = slices.ContainsFunc(study.Elements, func(e *planner.Element) bool { return len(e.Sweeps) > 0 })
	return c
}

// HasAlternatives reports whether there is any but base.
func (c *Choice) HasAlternatives() bool { return c != nil && len(c.Alternatives) > 1 }

func (c *Choice) money(amount float64) string { return words.Money(words.Whole(amount), c.Currency) }

// A Line is something to say, with its tone.
type Line struct {
	Tone page.Tone
	Text string
}

// Advice says which alternative to choose and why, and then what each other that is worth a thought would trade.
func (c *Choice) Advice() []Line {
	lines := []Line{{page.Good, c.headline()}}
	const mostTold = 3
	var cheaper, safer []*planner.Appraisal
	isAfter := false
	for _, a := range c.Alternatives {
		isCovered := func(other *planner.Appraisal) bool { return !other.RiskierThan(a) }
		switch {
		case a == c.Advised:
			isAfter = true
		case !isAfter:
			cheaper = append(cheaper, a)
		case c.Advised.RiskierThan(a) && !slices.ContainsFunc(safer, isCovered):
			safer = append(safer, a)
		}
	}
	for _, a := range cheaper[:min(len(cheaper), mostTold)] {
		lines = append(lines, Line{page.Warning, a.Name + " " + c.costAgainst(a, c.Advised) + ", but is riskier than base: it " + risks(a, c.Base, true)})
	}
	for _, a := range safer[:min(len(safer), mostTold)] {
		also := phrase.If(a.RiskierThan(c.Base), "; but beside base it "+risks(a, c.Base, true))
		lines = append(lines, Line{page.Neutral, a.Name + " is safer: it " + risks(a, c.Advised, false) + ", and " + c.costAgainst(a, c.Advised) + also})
	}
	for _, doubt := range c.doubts() {
		lines = append(lines, Line{page.Doubtful, doubt})
	}
	return lines
}

func (c *Choice) headline() string {
	a := c.Advised
	if a == c.Base {
		cost := phrase.If(c.Priced, ", at a present cost of "+c.money(a.Present))
		if a == c.Alternatives[0] {
			return "keep to base" + cost + ": no alternative " + phrase.If(c.Priced, "is cheaper") + phrase.If(!c.Priced, "does better")
		}
		return "keep to base" + cost + ": each cheaper alternative carries more risk"
	}
	var gains []string
	if saved := words.Whole(c.Base.Present) - words.Whole(a.Present); saved > 0 {
		gains = append(gains, "has a present cost of "+c.money(a.Present)+", which is "+c.money(saved)+" less than base")
	}
	if safer := risks(a, c.Base, false); safer != "" {
		gains = append(gains, safer)
	}
	if len(gains) == 0 || !c.Priced && a.Headroom.Value > c.Base.Headroom.Value {
		gains = append(gains, "leaves a headroom of "+headroom(a)+", against "+headroom(c.Base))
	}
	orders := ShiftCounts(a.ShiftsFrom(c.Base))
	return words.Joined("choose "+a.Name+": it "+strings.Join(gains, ", and "), phrase.If(orders != "", "it "+orders),
		phrase.If(!c.Base.RiskierThan(a), "it adds no risk"))
}

func headroom(a *planner.Appraisal) string {
	if !a.Headroom.Known {
		return "none known"
	}
	return RoomCell(a.Headroom).String()
}

// RoomCell is a headroom, rounded down.
func RoomCell(headroom planner.Optional) page.Cell {
	if headroom.Value > 0 {
		headroom.Value = units.Round(headroom.Value, 2, units.Down)
	}
	return page.Quantity(OrNaN(headroom), units.Share, 2)
}

func (c *Choice) costAgainst(a, other *planner.Appraisal) string {
	switch more := words.Whole(a.Present) - words.Whole(other.Present); {
	case more > 0:
		return "costs " + c.money(more) + " more than " + other.Name
	case more < 0:
		return "costs " + c.money(-more) + " less than " + other.Name
	}
	return "costs the same as " + other.Name
}

// risks lists the ways in which a design is worse than another, or else those in which it is better.
func risks(a, other *planner.Appraisal, worse bool) string {
	high, low, amount, count := a, other, "more", "more"
	against := func(higher, lower float64) string {
		return " (" + trafficOrNone(higher) + " against " + trafficOrNone(lower) + ")"
	}
	if !worse {
		high, low, amount, count = other, a, "less", "fewer"
		against = func(higher, lower float64) string {
			return " (" + trafficOrNone(lower) + " against " + trafficOrNone(higher) + ")"
		}
	}
	var parts []string
	if excess, found := high.CutOffExcess(low); found {
		parts = append(parts, "can have "+amount+" traffic cut off"+phrase.If(!excess.Day.IsZero(), " from "+words.Date(excess.Day))+
			against(excess.Traffic, excess.Other))
	}
	if high.LosesMore(low) {
		parts = append(parts, "drops "+amount+" traffic with the nodes that it closes"+against(high.Lost, low.Lost))
	}
	if days := high.ShortDays - low.ShortDays; days > 0 {
		parts = append(parts, "is short for "+words.Plural(float64(days), count+" link-day"))
	}
	if links := high.Unpriced - low.Unpriced; links > 0 {
		parts = append(parts, "has "+words.Plural(float64(links), count+" link")+" with an upgrade or rent that has no price")
	}
	return units.List(parts, "and")
}

func trafficOrNone(traffic float64) string {
	if traffic == 0 {
		return "none"
	}
	return words.Rate(traffic)
}

// doubts say what the comparison leaves out.
func (c *Choice) doubts() (lines []string) {
	add := func(applies bool, text string) {
		if applies {
			lines = append(lines, text)
		}
	}
	a := c.Advised
	add(c.Priced && a.Unpriced > 0, "the cost of "+a.Name+" leaves out upgrades or rent with no price, on "+words.Plural(float64(a.Unpriced), "link"))
	for _, other := range c.Alternatives {
		for _, change := range other.Changes {
			isOwn := !slices.ContainsFunc(c.Base.Changes, func(b planner.DatedChange) bool { return b.Change == change.Change })
			add(isOwn && change.PastHorizon, other.Name+" leaves out the change "+change.Name+", which comes after the horizon")
		}
	}
	add(a.Unjudged > 0, words.Plural(float64(a.Unjudged), "element")+" with no capacity, or with an error, could not be judged")
	add(c.swept, "a sweep counts at its first point")
	add(c.Chosen != a.Name, "the rest of this report is of "+c.Chosen+"; for "+a.Name+", add --alternative "+a.Name)
	add(c.Chosen == a.Name && a != c.Base, "the rest of this report is of "+c.Chosen)
	return lines
}
