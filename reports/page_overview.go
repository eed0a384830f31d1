package reports

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
)

// overviewPage tells the state of the estate, or of each if there are several scenario files.
func (b *pageBuilder) overviewPage(ranked digestList) *page.Page {
	p := &page.Page{Role: page.Overview, Name: "Overview", Title: b.study.Title}
	for _, e := range ranked.estates(b.study) {
		p.Say(e.digestList[0].verdict.tone(), e.sentence(e.noun()+": "+e.verdicts().String()))
		p.Say(page.Neutral, e.sentence(e.upgrades()))
		s := p.Section(e.scenario)
		addVerdicts(s, e.digestList)
		b.addMostUrgent(s, e.digestList)
		if e.upgrades() == "" || !e.any(func(d *digest) bool { return d.due }) {
			s.Charts = append(s.Charts, loadChart(e.digestList))
			continue
		}
		addFallingDue(s, e.digestList)
	}
	p.Say(page.Neutral, sentence(ranked.verification()))
	b.pointToWarnings(p)
	return p
}

var elementsAxis = page.Axis{Label: "links and cells", Unit: units.Count}

func addVerdicts(s *page.Section, all digestList) {
	t := s.Table(page.Words("Verdict"), mixed("count"), mixed("share"), page.Words("meaning"))
	add := func(name page.Cell, count int64, meaning string) {
		share := page.Quantity(float64(count)/float64(len(all)), units.Share, 2)
		t.Add(name, page.Count(count), share, page.Text(meaning))
	}
	chart := barChart("The estate today", "verdict", elementsAxis, nil, nil)
	bars, counts := &chart.Series[0], all.verdicts()
	for _, status := range worstFirst {
		spec, count := statusSpecs[status], counts.status[status]
		if count == 0 && !slices.Contains([]planner.Status{planner.OK, planner.Short, planner.Overloaded}, status) {
			continue
		}
		add(page.Text(status.String()).Toned(spec.tone), count, spec.meaning)
		chart.Categories = append(chart.Categories, status.String())
		bars.Y, bars.Tones = append(bars.Y, float64(count)), append(bars.Tones, spec.tone)
	}
	for _, status := range worstFirst {
		if count := counts.hidden[status]; count > 0 {
			name := page.Text("of these, also " + status.String() + " today").Toned(statusSpecs[status].tone)
			add(name, count, "behind the verdict on its plan")
		}
	}
	if counts.noted > 0 {
		add(page.Text("of these, marked "+noteMark).Toned(page.Doubtful), counts.noted, noteMarkMeaning)
	}
	s.Charts = append(s.Charts, chart)
}

func (b *pageBuilder) addMostUrgent(s *page.Section, ranked digestList) {
	const mostListed = 10
	margin := summaryColumn{mixed("headroom"), headroomCell}
	if ranked.any(func(d *digest) bool { return d.yearsLeft.Known }) {
		margin = summaryColumn{mixed("years left"), yearsCell}
	}
	t := s.Table(page.Words("Most urgent"), page.Words("verdict"), mixed("load"), margin.Column, page.Words("plan"))
	for _, d := range ranked[:min(len(ranked), mostListed)] {
		t.Add(b.nameCell(d), d.verdict.cell(), loadCell(d), margin.cell(d), page.Text(d.planInBrief()))
	}
}

func (d *digest) planInBrief() string {
	switch {
	case d.order != nil:
		return "order " + orderInWords(d.order)
	case !d.needs.Known:
		return ""
	case d.unknown == planner.ForCarriers:
		return plural(d.needs.Value, "carrier")
	}
	return unknownFields[d.unknown].Label + " " + d.show(d.needs.Value)
}

func loadChart(all digestList) page.Chart {
	const bands = 10
	counts := make([]float64, bands+1)
	for _, d := range all {
		if d.load.Known {
			counts[int(min(bands*d.load.Value, bands))]++
		}
	}
	var names []string
	for band := range bands {
		names = append(names, fmt.Sprintf("%d–%d", 100*band/bands, 100*(band+1)/bands))
	}
	return barChart("How full the estate is", "load (%)", elementsAxis, append(names, "over"), counts)
}

// addFallingDue counts the upgrades by when they fall due: by quarter, or by year for a horizon past three.
func addFallingDue(s *page.Section, all digestList) {
	horizon := slices.MaxFunc(all, func(a, b *digest) int { return cmp.Compare(a.horizon, b.horizon) }).horizon
	length, period := 0.25, "quarter"
	if horizon > 3 {
		length, period = 1, "year"
	}
	upgrades := make([]float64, 1+int(math.Ceil(horizon/length)))
	for _, d := range all {
		if d.due {
			upgrades[min(int(math.Ceil(d.yearsLeft.Value/length)), len(upgrades)-1)]++
		}
	}
	names := []string{"now"}
	for i := 1; i < len(upgrades); i++ {
		names = append(names, strconv.Itoa(i))
	}
	axis := page.Axis{Label: "upgrades", Unit: units.Count}
	s.Charts = append(s.Charts, barChart("Upgrades by "+period, period+" from now", axis, names, upgrades))
}
