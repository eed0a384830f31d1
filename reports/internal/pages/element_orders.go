package pages

import (
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
	"github.com/dimension/dimension/reports/internal/summary"
	"github.com/dimension/dimension/reports/internal/words"
)

// orderTerms say what an element's orders rest on besides the prices of ports.
func orderTerms(row *summary.Row, question *planner.Description) (lines []string) {
	var terms []string
	if visit := question.Budget.VisitCost; visit > 0 {
		terms = append(terms, "includes "+row.Money(visit)+" for the visit")
	}
	if row.LeadDays > 0 {
		terms = append(terms, "takes "+words.Plural(float64(row.LeadDays), "day")+" to reach service")
	}
	eachOrder := phrase.If(len(terms) > 0, " Each order "+units.List(terms, "and")+".")
	lines = append(lines, "As of "+words.Date(row.AsOf)+"."+eachOrder)
	if s := row.Schedule; s != nil && s.PresentRent > 0 {
		lines = append(lines, "Rent comes to "+row.Money(words.Whole(s.Cost().Recurring))+" by the horizon.")
	}
	if row.Replaces {
		lines = append(lines, words.Sentence(summary.NoCreditForPorts))
	}
	return lines
}

func addSchedule(s *page.Section, title string, row *summary.Row, schedule *planner.Schedule, notes ...string) {
	steps := summary.Steps(schedule)
	if len(steps) == 0 {
		return
	}
	t := s.Table(page.Words(title), mixed("order by"), mixed("needed by"), mixed("cost"), page.Words("why"))
	t.Notes = notes
	for i := range steps {
		step := &steps[i]
		by, why := page.Date(step.OrderBy), phrase.If(step.Late, "late: ")+row.StepReason(step)
		if step.Late {
			by.Tone = page.Bad
		}
		t.Add(page.Text(summary.Purchase(step)), by, page.Date(step.NeededBy), page.Money(step.Cost), page.Text(why))
	}
	if len(steps) > 1 {
		t.Add(page.Text("total").Stressed(), page.Cell{}, page.Cell{}, page.Money(schedule.Cost().OneOff).Stressed())
	}
}
