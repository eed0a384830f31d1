package reports

import (
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/network"
	"github.com/dimension/dimension/planner"
)

// networkSize is as "12 nodes, 15 links, 27 failures tried".
func networkSize(n *planner.Network, review *planner.NetworkReview) string {
	tried := "no failure"
	if len(review.Failures) > 0 {
		tried = plural(float64(len(review.Failures)), "failure")
	}
	nodes, links := plural(float64(len(n.Nodes)), "node"), plural(float64(len(n.Links)), "link")
	return nodes + ", " + links + ", " + tried + " tried"
}

// cutOffLines tell of the failures that leave traffic with no path: the worst few, and a count of the rest.
func cutOffLines(review *planner.NetworkReview, most int) (lines []string) {
	for _, f := range review.Unserved[:min(len(review.Unserved), most)] {
		demands := plural(float64(f.CutOff), "demand")
		lines = append(lines, "CUT OFF "+during(f.Name, string(f.Kind))+": "+rateInWords(f.Unserved)+" in "+demands)
	}
	if more := len(review.Unserved) - len(lines); more > 0 {
		lines = append(lines, "traffic is also cut off by "+plural(float64(more), "other failure"))
	}
	if len(lines) == 0 && len(review.Failures) > 0 {
		return []string{"no failure cuts traffic off"}
	}
	return lines
}

// networkLines tell of the fullest link, the room to grow, and what the targets need against the rule of thumb.
func networkLines(review *planner.NetworkReview) []string {
	var headroom string
	if h := review.Headroom; h.Known && h.Value > 0 {
		headroom = "all demands can grow " + units.Format(units.Round(h.Value, 2, units.Down), units.Share)
	}
	return []string{joined(fullestInWords(review), headroom), capacityInWords(review)}
}

func fullestInWords(review *planner.NetworkReview) string {
	if len(review.Links) == 0 || !review.Links[0].NormalLoad.Known {
		return ""
	}
	l := &review.Links[0]
	load := func(o planner.Optional) string { return quantity(o, units.Share, 3).String() }
	text := "the fullest link is " + l.Result.Element.Name + ": " + load(l.NormalLoad) + " normally"
	if f := l.Result.Failure; f != nil && l.Worst > l.Normal {
		text += ", " + load(l.WorstLoad) + " " + during(f.Name, f.Kind)
	}
	return text
}

var ruleName = units.Format(planner.RuleLoad, units.Share) + " rule"

func capacityInWords(review *planner.NetworkReview) string {
	if !review.Needed.Known || review.Needed.Value == 0 {
		return ""
	}
	needed := rateInWords(units.Round(review.Needed.Value, 3, units.Up))
	installed := phrase.If(review.Installed > 0, " ("+rateInWords(review.Installed)+" installed)")
	tooLittle := ", yet too little on " + plural(float64(review.RuleTooLittle), "link")
	if review.ByRule < review.Needed.Value {
		tooLittle = strings.Replace(tooLittle, "yet ", "", 1)
	}
	return inYears(review) + "the targets need " + needed + " in all" + installed + "; a " + ruleName + " would buy " +
		rateInWords(review.ByRule) + phrase.If(review.RuleTooLittle > 0, tooLittle)
}

// networkOf names a link's network if its scenario has another, whose links may have the same names.
func networkOf(study *planner.Study, d *digest) string {
	route := d.element.Route
	isSibling := func(n *planner.Network) bool { return n != route.Network && n.Scenario == route.Network.Scenario }
	if route == nil || !slices.ContainsFunc(study.Networks, isSibling) {
		return ""
	}
	return route.Network.Name
}

// inYears says when the plans are for, unless that is today.
func inYears(review *planner.NetworkReview) string {
	horizon := asked(review.Links[0].Result).Horizon
	switch {
	case slices.ContainsFunc(review.Links, func(l planner.LinkReview) bool { return asked(l.Result).Horizon != horizon }):
		return "at each link's horizon "
	case horizon > 0:
		return "in " + units.Format(horizon, units.Years) + " "
	}
	return ""
}

// during words a failure as a condition: "when node Denver fails".
func during(name, kind string) string {
	switch network.Kind(kind) {
	case network.LinkPairFailure:
		return "when " + name + " fail"
	case network.LinkFailure:
		return "when " + name + " fails"
	}
	return "when " + kind + " " + name + " fails"
}
