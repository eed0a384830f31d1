package pages

import (
	"cmp"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
	"github.com/dimension/dimension/reports/internal/summary"
	"github.com/dimension/dimension/reports/internal/words"
)

// alternativesPage sets the alternatives side by side, and tells what each change does. It is nil if there are none.
func (b *Builder) alternativesPage() *page.Page {
	c := b.choice
	if c == nil {
		return nil
	}
	p := &page.Page{Role: page.Alternatives, Name: "Changes", Title: "What the changes do: " + b.Study.Title}
	if c.HasAlternatives() {
		p.Name, p.Title = "Alternatives", "The alternatives side by side: "+b.Study.Title
	}
	b.sayChoice(p)
	p.Say(page.Neutral, words.Sentence(summary.LeftOut(b.Study)))
	s := p.Section("")
	t := ChoiceTable(c, true)
	t.Note("Present cost is that of every order, all rent and the changes, up to the horizon. " +
		"Link-days short add up the days on which each link or cell misses a target, even if every order is placed in time or at once. " +
		"Cut off is the most traffic with no path at the horizon, in any one failure.")
	s.Tables = append(s.Tables, t)
	if c.Priced {
		s.Charts = append(s.Charts, b.spendOverTime(), b.presentCosts())
		b.addSpendByYear(s)
	}
	if len(b.Study.Changes) > 0 {
		b.addChanges(p.Section("The changes"))
	}
	b.addShifts(p)
	b.addShortfalls(p)
	return p
}

// sayChoice opens a page with the answer to the question that the changes ask.
func (b *Builder) sayChoice(p *page.Page) {
	c := b.choice
	if outage := c.Outage(); outage.Text != "" {
		p.Say(outage.Tone, outage.Text+". "+words.Sentence(summary.StaysOut))
	}
	if c.HasAlternatives() {
		for i, line := range c.Advice() {
			if i == 0 || line.Tone == page.Doubtful { // the others start with a name
				line.Text = words.Capitalised(line.Text)
			}
			p.Say(line.Tone, line.Text+".")
			if i == 0 {
				p.Say(page.Neutral, whatItIs(c.Advised, c.Base))
			}
		}
	}
	effect, _ := c.Effect()
	p.Say(page.Neutral, words.Sentence(effect))
	for _, wait := range c.Waits(3) {
		p.Say(page.Warning, wait+".")
	}
}

// whatItIs tells an alternative's first few changes, besides those of base.
func whatItIs(a, base *planner.Appraisal) string {
	const mostTold = 3
	var parts []string
	for _, c := range a.Changes {
		if !hasChange(base, c.Change) {
			parts = append(parts, "From "+words.Date(c.Day)+", "+c.Name+": "+phrase.Clipped(summary.ChangeInWords(c.Change), 240)+".")
		}
	}
	more := phrase.If(len(parts) > mostTold, " It has "+words.Plural(float64(len(parts)-mostTold), "more change")+".")
	return strings.Join(parts[:min(len(parts), mostTold)], " ") + more
}

// compared lists the alternatives, and then what base is set against.
func compared(c *summary.Choice) (all []*planner.Appraisal, names []string) {
	all = slices.Clone(c.Alternatives)
	for _, a := range all {
		names = append(names, a.Name)
	}
	if c.Unchanged != nil && !c.HasAlternatives() {
		all, names = append(all, c.Unchanged), append(names, phrase.If(len(c.Down) > 0, "no outage")+phrase.If(len(c.Down) == 0, "no changes"))
	}
	return all, names
}

// ChoiceTable has a row for each alternative, cheapest first. The brief one has only the risks in which they differ.
func ChoiceTable(c *summary.Choice, full bool) *page.Table {
	t := &page.Table{Columns: []page.Column{
		page.Words("alternative"), mixed("present cost"), mixed("against base"), mixed("one-off"), mixed("recurring"),
		mixed("short today"), mixed("link-days short"), mixed("headroom"), mixed("runs out"), page.Figures("cut off", units.Rate),
		page.Figures("dropped", units.Rate), mixed("not priced"), page.Words("its own changes"),
	}}
	all, names := compared(c)
	some := func(test func(*planner.Appraisal) bool) bool { return slices.ContainsFunc(all, test) }
	money := func(shown bool, amount float64) page.Cell {
		return page.Money(summary.OrNaN(summary.Known(words.Whole(amount), shown && c.Priced)))
	}
	risk := func(cell page.Cell, shown, isWorse bool) page.Cell {
		switch {
		case !shown:
			return page.Cell{}
		case isWorse:
			return cell.Toned(page.Warning)
		}
		return cell
	}
	apart := full && some(func(a *planner.Appraisal) bool { return a.Recurring != 0 })
	for i, a := range all {
		name := page.Text(names[i])
		if a == c.Advised && c.HasAlternatives() {
			name = name.Stressed().Toned(page.Good)
		}
		t.Add(name, money(true, a.Present).Stressed(), money(a != c.Base, words.Whole(a.Present)-words.Whole(c.Base.Present)),
			money(apart, a.OneOff), money(apart, a.Recurring),
			risk(page.Count(a.Short), true, a.Short > c.Base.Short),
			risk(page.Count(a.ShortDays), some(func(a *planner.Appraisal) bool { return a.ShortDays > 0 }), a.ShortDays > c.Base.ShortDays),
			summary.RoomCell(a.Headroom), page.Date(a.RunsOut),
			risk(page.Quantity(a.CutOff, units.Rate, 3), some(func(a *planner.Appraisal) bool { return a.Failures > 0 || a.CutOff > 0 }), a.CutsOffMore(c.Base)),
			risk(page.Quantity(a.Lost, units.Rate, 3), some(func(a *planner.Appraisal) bool { return a.Lost > 0 }), a.LosesMore(c.Base)),
			risk(page.Count(a.Unpriced), c.Priced && some(func(a *planner.Appraisal) bool { return a.Unpriced > 0 }), a.Unpriced > c.Base.Unpriced),
			page.Text(phrase.If(full, phrase.Few(ownChanges(a, c.Base), "and", strings.Clone))))
	}
	const firstRisk = 5
	for i := firstRisk; i < len(t.Columns) && !full; i++ {
		if !slices.ContainsFunc(t.Rows, func(row []page.Cell) bool { return row[i].String() != t.Rows[0][i].String() }) {
			for _, row := range t.Rows {
				row[i] = page.Cell{}
			}
		}
	}
	t.DropEmptyColumns()
	labelTable(t, c.Currency)
	return t
}

func hasChange(a *planner.Appraisal, change *planner.Change) bool {
	return slices.ContainsFunc(a.Changes, func(c planner.DatedChange) bool { return c.Change == change })
}

// ownChanges names those of an alternative that base lacks.
func ownChanges(a, base *planner.Appraisal) (names []string) {
	for _, c := range a.Changes {
		if !hasChange(base, c.Change) {
			names = append(names, c.Name)
		}
	}
	return names
}

func (b *Builder) addChanges(s *page.Section) {
	t := s.Table(page.Words("change"), mixed("from"), mixed("cost"), mixed("a month"), page.Words("in"), page.Words("what it does"))
	t.Sortable = true
	for _, change := range b.Study.Changes {
		var in []string
		var dated planner.DatedChange
		for _, a := range b.choice.Alternatives {
			if i := slices.IndexFunc(a.Changes, func(c planner.DatedChange) bool { return c.Change == change }); i >= 0 {
				in, dated = append(in, a.Name), a.Changes[i]
			}
		}
		if len(in) == len(b.choice.Alternatives) {
			in = []string{phrase.If(b.choice.HasAlternatives(), "all")}
		}
		money := func(amount float64) page.Cell { return page.Money(summary.OrNaN(summary.Known(amount, amount != 0))) }
		t.Add(page.Text(change.Name), page.Date(dated.Day), money(change.Cost), money(change.MonthlyCost), page.Text(strings.Join(in, ", ")),
			page.Text(words.Joined(phrase.If(dated.PastHorizon, "after the horizon, so left out"), summary.ChangeInWords(change))))
	}
	t.DropEmptyColumns()
}

// addShifts lists the orders in which each alternative differs from base, and base from no changes.
func (b *Builder) addShifts(p *page.Page) {
	c := b.choice
	t := &page.Table{Sortable: true, Columns: []page.Column{
		page.Words("with").Filtered(), page.Words("link or cell"), page.Words("the order is").Filtered(), page.Words("what to buy"),
		mixed("place by"), mixed("otherwise by"), mixed("cost"), mixed("otherwise"), page.Words("why it is needed"),
	}}
	count := 0
	add := func(name string, shifts []planner.OrderShift) {
		for _, s := range shifts {
			if count++; count > b.limits.Rows {
				continue
			}
			var days, costs [2]page.Cell
			for i, step := range []*planner.Step{s.Now, s.Was} {
				if step != nil {
					days[i], costs[i] = page.Date(step.OrderBy), page.Money(step.Cost)
				}
			}
			step := cmp.Or(s.Now, s.Was)
			purchase := summary.Purchase(step)
			if s.Was != nil && s.Now != nil && !s.SamePurchase() {
				purchase += ", not " + summary.Purchase(s.Was)
			}
			t.Add(page.Text(name), page.Text(s.Name), page.Text(summary.KindOf(s).String()), page.Text(purchase),
				days[0], days[1], costs[0], costs[1], page.Text(summary.Cause(step)))
		}
	}
	for _, a := range c.Alternatives {
		add(a.Name, a.ShiftsFrom(c.Base))
	}
	if _, shifts := c.Effect(); len(shifts) > 0 {
		add("base's changes", shifts)
		t.Note("Base's changes are set against no changes at all" + phrase.If(c.HasAlternatives(), ", and each alternative against base") + ".")
	}
	if count > len(t.Rows) {
		t.Note("These are the first " + words.Grouped(int64(len(t.Rows))) + " of " + words.Grouped(int64(count)) + "; the JSON report has all.")
	}
	if count > 0 {
		s := p.Section("Orders that differ")
		s.Tables = append(s.Tables, t)
	}
}

// addShortfalls lists those that the alternatives do not all share, and the waits for equipment.
func (b *Builder) addShortfalls(p *page.Page) {
	type stretch struct {
		name, network string
		planner.Shortfall
	}
	var stretches []stretch
	in := map[stretch][]string{}
	all, names := compared(b.choice)
	for i, a := range all {
		for _, o := range a.Outcomes {
			for _, s := range o.Shortfalls {
				key := stretch{o.Name, o.Network, s}
				if in[key] == nil {
					stretches = append(stretches, key)
				}
				in[key] = append(in[key], names[i])
			}
		}
	}
	stretches = slices.DeleteFunc(stretches, func(s stretch) bool { return len(in[s]) == len(all) && s.Awaited == "" })
	if len(stretches) == 0 {
		return
	}
	t := p.Section("When links are short").Table(page.Words("link or cell"), mixed("short from"), mixed("until"), mixed("days"),
		page.Words("in"), page.Words("waiting for"))
	t.Sortable = true
	for _, s := range stretches[:min(len(stretches), b.limits.Rows)] {
		t.Add(page.Text(s.name), page.Date(s.From), page.Date(s.Until), page.Count(s.Days()), page.Text(strings.Join(in[s], ", ")), page.Text(s.Awaited))
	}
	t.DropEmptyColumns()
	t.Note("What is the same in every alternative is not listed.")
}
