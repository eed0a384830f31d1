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
func CutOffLines(review *planner.NetworkReview, most int) (lines []string) {
	for _, f := range review.Unserved[:min(len(review.Unserved), most)] {
		demands := words.Plural(float64(f.CutOff), "demand")
		lines = append(lines, "CUT OFF "+words.During(f.Name, string(f.Kind))+": "+words.Rate(f.Unserved)+" in "+demands)
	}
	if more := len(review.Unserved) - len(lines); more > 0 {
		lines = append(lines, "traffic is also cut off by "+words.Plural(float64(more), "other failure"))
	}
	if len(lines) == 0 && len(review.Failures) > 0 {
		return []string{"no failure cuts traffic off"}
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
	if f := l.Result.Failure; f != nil && l.Worst > l.Normal {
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
	tooLittle := ", yet too little on " + words.Plural(float64(review.RuleTooLittle), "link")
	if review.ByRule < review.Needed.Value {
		tooLittle = strings.Replace(tooLittle, "yet ", "", 1)
	}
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
