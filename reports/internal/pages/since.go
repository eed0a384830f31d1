package pages

import (
	"strings"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/reports/internal/page"
	"github.com/dimension/dimension/reports/internal/summary"
	"github.com/dimension/dimension/reports/internal/words"
)

// sincePage tells what has moved since an earlier run. It is nil if there is none.
func (b *Builder) sincePage() *page.Page {
	s := &b.movements
	if s.Earlier == nil {
		return nil
	}
	p := &page.Page{Role: page.Since, Name: "Since last time", Title: "What has moved " + s.Title()}
	for _, line := range s.Lines() {
		p.Say(line.Tone, words.Sentence(line.Text))
	}
	rate := func(title string) page.Column { return page.Figures(title, units.Rate) }
	t := p.Section("").Table(page.Words("name"), page.Words("verdict then").Filtered(), page.Words("verdict now").Filtered(),
		mixed("ran out"), mixed("runs out"), mixed("days gained"), rate("traffic then"), rate("forecast for now"), rate("traffic now"),
		mixed("against the forecast"), page.Words("orders"))
	t.Sortable = true
	all := s.MostMoved()
	for _, m := range all[:min(len(all), b.limits.Rows)] {
		verdict, ranOut := page.Text(m.Verdict), page.Cell{}
		if m.Worse {
			verdict.Tone = page.Warning
		}
		if m.Was != nil {
			ranOut = page.Date(m.Was.RunsOut)
		}
		t.Add(page.Text(m.Element.Name).Linked(b.pageOf[m.Element]), page.Text(m.WasVerdict+phrase.If(m.Was == nil, "new")), verdict,
			ranOut, page.Date(m.RunsOut), quantity(m.DaysGained(), units.Count, 1),
			quantity(m.WasTraffic, units.Rate, 3), quantity(m.Forecast, units.Rate, 3), quantity(m.Traffic, units.Rate, 3),
			page.Change(summary.OrNaN(m.Error())), page.Text(strings.Join(m.Orders(s.Currency), "; ")))
	}
	for _, r := range s.Gone[:min(len(s.Gone), b.limits.Rows)] {
		t.Add(page.Text(r.Name), page.Text(r.Status.String()), page.Text("gone"), page.Date(r.RunsOut))
	}
	t.DropEmptyColumns()
	if max(len(all), len(s.Gone)) > b.limits.Rows {
		t.Note("These have moved most; the JSON report has all.")
	}
	return p
}
