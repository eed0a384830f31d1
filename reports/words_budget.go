package reports

import (
	"fmt"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
)

// purchase is what a step buys: "1 × 10 Gbit/s (3 in all)", or "1 carrier (2 in all)".
func purchase(s *planner.Step) string {
	return portsOrCarriers(s.Added, s.Count, s.Rate, s.MaxFlows)
}

func portsOrCarriers(added, count int, rate float64, maxFlows int) string {
	limit := "a limit of " + plural(float64(maxFlows), "flow")
	if added == 0 && maxFlows > 0 {
		return limit
	}
	text := plural(float64(added), "carrier")
	if rate > 0 {
		text = fmt.Sprintf("%d × %s", added, units.FormatDigits(rate, units.Rate, 6))
	}
	return text + phrase.If(added != count, fmt.Sprintf(" (%d in all)", count)) + phrase.If(maxFlows > 0, " with "+limit)
}

// stepInWords is as "order 1 × 10 Gbit/s (3 in all) by 2027-03-01 for 1,200".
func stepInWords(s *planner.Step) string {
	by := " by " + isoDate(s.OrderBy)
	if s.Late {
		by = " now (late since " + isoDate(s.OrderBy) + ")"
	} else if s.Years == 0 {
		by = " now"
	}
	return "order " + purchase(s) + by + phrase.If(s.Cost > 0, " for "+page.Amount(s.Cost))
}
