package reports

import (
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
)

// orderTerms say what an element's orders rest on besides the prices of ports.
func orderTerms(d *digest, question *description) (lines []string) {
	var terms []string
	if visit := question.Budget.VisitCost; visit > 0 {
		terms = append(terms, "includes "+page.Amount(visit)+" for the visit")
	}
	if d.leadDays > 0 {
		terms = append(terms, "takes "+plural(float64(d.leadDays), "day")+" to reach service")
	}
	eachOrder := phrase.If(len(terms) > 0, " Each order "+units.List(terms, "and")+".")
	lines = append(lines, "As of "+isoDate(d.asOf)+"."+eachOrder)
	if d.replaces {
		lines = append(lines, sentence(noCreditForPorts))
	}
	return lines
}

// orderTone is that of the first order's timing: an element that is ok today may be late all the same.
func (d *digest) orderTone() page.Tone {
	if steps := stepsOf(d.schedule); len(steps) > 0 {
		return timingSpecs[order{&steps[0], d}.timing()].tone
	}
	return page.Neutral
}

func (d *digest) highGrowthInWords() string {
	if d.fitted {
		return fittedHighGrowth
	}
	return typedHighGrowth
}

func addSchedule(s *page.Section, title string, d *digest, schedule *planner.Schedule, notes ...string) {
	steps := stepsOf(schedule)
	if len(steps) == 0 {
		return
	}
	t := s.Table(page.Words(title), mixed("order by"), mixed("needed by"), mixed("cost"), page.Words("why"))
	t.Notes = notes
	for i := range steps {
		step := &steps[i]
		by, why := page.Date(step.OrderBy), phrase.If(step.Late, "late: ")+d.stepReason(step)
		if step.Late {
			by.Tone = page.Bad
		}
		t.Add(page.Text(purchase(step)), by, page.Date(step.NeededBy), page.Money(step.Cost), page.Text(why))
	}
	if len(steps) > 1 {
		t.Add(page.Text("total").Stressed(), page.Cell{}, page.Cell{}, page.Money(costOf(steps)).Stressed())
	}
}
