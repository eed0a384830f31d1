package summary

import (
	"maps"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
	"github.com/dimension/dimension/reports/internal/words"
)

// NetworkSize is as "12 nodes, 15 links, 27 failures tried".
func NetworkSize(n *planner.Network, review *planner.NetworkReview) string {
	tried := "no failure"
	if len(review.Failures) > 0 {
		tried = words.Plural(float64(len(review.Failures)), "failure")
	}
	nodes, links := words.Plural(float64(len(n.Nodes)), "node"), words.Plural(float64(len(n.Links)), "link")
	return nodes + ", " + links + ", " + tried + " tried"
}

// CutOffLines tell of the failures that leave traffic with no path: the worst few, and a count of the rest.
func CutOffLines(review *planner.NetworkReview, periods []planner.NetworkPeriod, most int) (lines []string) {
	for _, f := range review.Unserved[:min(len(review.Unserved), most)] {
		demands := words.Plural(float64(f.CutOff), "demand")
		lines = append(lines, "CUT OFF "+words.During(f.Name, string(f.Kind))+": "+words.Rate(f.Unserved)+" in "+demands)
	}
	if more := len(review.Unserved) - len(lines); more > 0 {
		lines = append(lines, "traffic is also cut off by "+words.Plural(float64(more), "other failure"))
	}
	if len(lines) == 0 && len(review.Failures) > 0 {
		return []string{"no failure cuts traffic off" + phrase.If(len(periods) > 1, " today")}
	}
	return lines
}

// When says from when a period holds, and by what changes.
func When(p planner.NetworkPeriod) string {
	when := "today"
	if p.Years > 0 {
		when = "from " + words.Date(p.Day)
	}
	return when + phrase.If(p.Changes != nil, ", with "+phrase.Few(p.Changes, "and", strings.Clone))
}

// UnroutedLines tell of the traffic that has no path with nothing failed, or is lost with a node that is taken out: for
// the first few dates on which more is.
func UnroutedLines(periods []planner.NetworkPeriod, most int) (lines []string) {
	var before planner.NetworkPeriod
	for _, p := range periods {
		if count := len(p.Unrouted); count > 0 && !samePairs(p.Unrouted, before.Unrouted) {
			lines = append(lines, "NO PATH "+When(p)+": "+words.Rate(p.UnroutedTraffic)+" in "+words.Plural(float64(count), "demand")+
				phrase.If(count > 1, "; the largest is ")+phrase.If(count == 1, ", ")+p.Unrouted[0].Name())
		}
		if p.Lost > 0 && (before.Lost == 0 || p.Lost > before.Lost) {
			lines = append(lines, "LOST "+When(p)+": "+words.Rate(p.Lost)+" to and from the nodes that are out, which have no failover")
		}
		before = p
	}
	return firstLines(lines, most)
}

func samePairs(a, b []planner.Pair) bool {
	ends := func(pairs []planner.Pair) map[[2]string]bool {
		set := map[[2]string]bool{}
		for _, p := range pairs {
			set[[2]string{p.From, p.To}] = true
		}
		return set
	}
	return len(a) == len(b) && maps.Equal(ends(a), ends(b))
}

func firstLines(lines []string, most int) []string {
	if len(lines) > most {
		return append(lines[:most], "there is more on later dates; JSON has each, in periods")
	}
	return lines
}

// LaterCutOffLines tell of the first few later dates on which more failures cut traffic off, or another one cuts most.
func LaterCutOffLines(periods []planner.NetworkPeriod, most int) (lines []string) {
	for i := 1; i < len(periods); i++ {
		p, before := periods[i], periods[i-1]
		if p.CutOffFailures > before.CutOffFailures || p.CutOffFailures > 0 && p.CutOffFailure != before.CutOffFailure {
			others := phrase.If(p.CutOffFailures > 1, ", and less by "+words.Plural(float64(p.CutOffFailures-1), "other failure"))
			lines = append(lines, "CUT OFF "+When(p)+": "+words.Rate(p.CutOff)+" "+p.CutOffFailure.During()+others)
		}
	}
	return firstLines(lines, most)
}

// DelayLines count the pairs past the limit, if there is one, and then tell of each that is given.
func DelayLines(limit float64, late []planner.DemandReview, count int) []string {
	seconds := func(delay float64) string { return units.Format(delay, units.Time) }
	switch {
	case limit == 0:
		return nil
	case count == 0:
		return []string{"no known delay is past max_delay (" + seconds(limit) + ")"}
	}
	lines := []string{"PAST max_delay (" + seconds(limit) + "): " + words.Plural(float64(count), "pair")}
	for _, d := range late {
		line := "  " + d.Name() + ": " + seconds(d.Delay.Value) + " normally"
		if f := d.WorstDelayFailure; f.Name != "" {
			line += ", " + seconds(d.WorstDelay.Value) + " " + f.During()
		}
		lines = append(lines, line)
	}
	return lines
}

// NetworkLines tell of the fullest link, the room to grow, and what the targets need against the rule of thumb.
func NetworkLines(review *planner.NetworkReview) []string {
	var headroom string
	if h := review.Headroom; h.Known && h.Value > 0 {
		headroom = "all demands can grow " + units.Format(units.Round(h.Value, 2, units.Down), units.Share)
	}
	return []string{words.Joined(fullestInWords(review), headroom), capacityInWords(review)}
}

func fullestInWords(review *planner.NetworkReview) string {
	if len(review.Links) == 0 || !review.Links[0].NormalLoad.Known {
		return ""
	}
	l := &review.Links[0]
	load := func(o planner.Optional) string { return page.Quantity(OrNaN(o), units.Share, 3).String() }
	text := "the fullest link is " + l.Result.Element.Name + ": " + load(l.NormalLoad) + " normally"
	if f := l.Result.Failure; f != nil && l.WorstLoad.Value > l.NormalLoad.Value {
		text += ", " + load(l.WorstLoad) + " " + words.During(f.Name, f.Kind)
	}
	return text
}

var RuleName = units.Format(planner.RuleLoad, units.Share) + " rule"

func capacityInWords(review *planner.NetworkReview) string {
	if !review.Needed.Known || review.Needed.Value == 0 {
		return ""
	}
	needed := words.Rate(units.Round(review.Needed.Value, 3, units.Up))
	installed := phrase.If(review.Installed > 0, " ("+words.Rate(review.Installed)+" installed)")
	tooLittle := ", " + phrase.If(review.ByRule >= review.Needed.Value, "yet ") + "too little on " +
		words.Plural(float64(review.RuleTooLittle), "link")
	return inYears(review) + "the targets need " + needed + " in all" + installed + "; a " + RuleName + " would buy " +
		words.Rate(review.ByRule) + phrase.If(review.RuleTooLittle > 0, tooLittle)
}

// NetworkOf names a link's network if its scenario has another, whose links may have the same names.
func NetworkOf(study *planner.Study, row *Row) string {
	route := row.Element.Route
	isSibling := func(n *planner.Network) bool { return n != route.Network && n.Scenario == route.Network.Scenario }
	if route == nil || !slices.ContainsFunc(study.Networks, isSibling) {
		return ""
	}
	return route.Network.Name
}

// inYears says when the plans are for, unless that is today.
func inYears(review *planner.NetworkReview) string {
	horizon := Asked(review.Links[0].Result).Horizon
	switch {
	case slices.ContainsFunc(review.Links, func(l planner.LinkReview) bool { return Asked(l.Result).Horizon != horizon }):
		return "at each link's horizon "
	case horizon > 0:
		return "in " + units.Format(horizon, units.Years) + " "
	}
	return ""
}
