package summary

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/note"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
	"github.com/dimension/dimension/reports/internal/words"
)

// ProposalLines say what the search found in a network, how much more there may be to find, and what to beware of.
func ProposalLines(p *planner.Proposal, currency string) []Line {
	lines := []Line{{page.Good, proposalHeadline(p, currency)}}
	if len(p.Steps) == 0 {
		lines[0].Tone = page.Neutral
	}
	if p.Bound != nil {
		lines = append(lines, Line{page.Neutral, boundInWords(p)})
	}
	for _, warning := range p.Warnings {
		tone := [...]page.Tone{note.Remark: page.Neutral, note.Caution: page.Doubtful, note.Warning: page.Warning}[warning.Gravity]
		lines = append(lines, Line{tone, warning.String()})
	}
	return lines
}

func proposalHeadline(p *planner.Proposal, currency string) string {
	before, after := p.Before, p.After()
	if len(p.Steps) == 0 {
		aim := phrase.If(p.Goal == planner.LeastCost, "lowers the present cost") + phrase.If(p.Goal == planner.MostHeadroom, "gives more headroom")
		if p.Exact {
			return "nothing helps in " + p.Network + ": no change that is allowed " + aim
		}
		return "the search found nothing in " + p.Network + " that " + aim
	}
	money := func(amount float64) string { return words.Money(words.Whole(amount), currency) }
	var gains []string
	if p.Goal == planner.LeastCost {
		gains = append(gains, "the present cost from "+money(before.Cost)+" to "+money(after.Cost))
	}
	if was, now := FineRoomCell(before.Headroom).String(), FineRoomCell(after.Headroom).String(); was != now && was != "" && now != "" {
		gains = append(gains, "the headroom from "+was+" to "+now)
	}
	if len(gains) == 0 {
		gains = []string{"the headroom up a little"}
	}
	return "in " + p.Network + ", " + words.Plural(float64(len(p.Steps)), "change") + " take" + phrase.If(len(p.Steps) == 1, "s") + " " +
		units.List(gains, "and") + phrase.If(p.Exact, "; no other choice that is allowed does better")
}

// FineRoomCell is a headroom to a tenth of a percent. As in RoomCell, only room that is there is rounded down.
func FineRoomCell(headroom planner.Optional) page.Cell {
	if tenths := 1000 * headroom.Value; tenths > -1 {
		headroom.Value = math.Floor(tenths+1e-6) / 1000
	} else {
		headroom.Value = math.Round(tenths) / 1000
	}
	return tenths(OrNaN(headroom))
}

func tenths(share float64) page.Cell {
	if math.Abs(share) >= 1 {
		return page.Quantity(share, units.Share, 4)
	}
	return page.Quantity(share, units.Share, 3)
}

func boundInWords(p *planner.Proposal) string {
	b, reached := p.Bound, p.After().Headroom
	most := tenths(math.Ceil(1000*b.Headroom-1e-6) / 1000).String()
	isReached := 1+reached.Value >= (1+b.Headroom)*(1-1e-4)
	if isReached {
		most = FineRoomCell(reached).String()
	}
	up := slices.DeleteFunc(slices.Clone(b.Links), func(name string) bool { return name == b.Failure.Name })
	text := "no metrics can give more headroom than " + phrase.If(b.Rough, "about ") + most + ", as all traffic to and from " +
		phrase.Few(b.Nodes, "and", strings.Clone) + " must use " + phrase.Few(up, "or", strings.Clone) +
		phrase.If(b.Failure.Name != "", " "+b.Failure.During())
	return text + phrase.If(isReached, "; that is reached, so only more capacity there gives more")
}

// StepAction says what to do in one step of a proposal.
func StepAction(s *planner.ProposalStep) string {
	links := units.List(s.Links, "and")
	if s.Built {
		return "build " + links + phrase.If(!s.Change.Date.IsZero(), " for "+words.Date(s.Change.Date))
	}
	was := units.Digits(s.Was, 9) + phrase.If(s.WasBack != 0, " and "+units.Digits(s.WasBack, 9)+" back")
	return fmt.Sprint("metric of ", links, ": ", was, " to ", units.Digits(s.Metric, 9))
}
