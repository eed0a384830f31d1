package pages

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
	"github.com/dimension/dimension/reports/internal/summary"
	"github.com/dimension/dimension/reports/internal/words"
)

// fillElementPage tells all about one result.
func fillElementPage(p *page.Page, row *summary.Row, r *planner.Result, details *planner.Details) {
	v := summary.VerdictOf(r)
	p.Say(v.Tone(), strings.ToUpper(v.String())+": "+r.Element.Name+" "+summary.Headline(r)+".")
	p.Say(page.Neutral, words.Sentence(r.Reason))
	if r.Unknown == "" && r.Status == planner.OK && r.Element.Route == nil {
		p.Say(page.Neutral, "No target is set, so the verdict says only that it is not overloaded.")
	}
	for _, text := range row.Orders(1) {
		p.Say(row.OrderTone(), words.Sentence(text))
	}
	for _, text := range slices.Concat(row.AccessInWords(), []string{row.Outlook(), row.Calibration}, summary.Extras(r)) {
		p.Say(page.Neutral, words.Sentence(text))
	}
	for _, note := range r.Notes {
		p.Say(page.Doubtful, summary.NoteMark+" "+words.Sentence(note))
	}
	if details.CutShort {
		p.Say(page.Neutral, "Some charts are left out for lack of time; raise simulate.time_limit to draw them.")
	}
	s := p.Section("")
	addSchedule(s, "Orders", row, row.Schedule, orderTerms(row, summary.Asked(r))...)
	addFigures(s, r, "").Notes = inputsInWords(r)
	for _, class := range summary.Asked(r).Classes {
		addFigures(s, r, class.Name)
	}
	addSchedule(s, "Orders at high growth", row, row.HighSchedule, row.HighGrowthInWords())
	addSimulation(s, r)
	addLoadBands(s, r.Element.Measured)
	addSensitivity(s, r, details.Sensitivity)
	addFIFO(s, r.Subject(), details.FIFO)
	addWhatIf(s, r)
	for _, curve := range details.Curves {
		s.Charts = append(s.Charts, chartOf(curve))
	}
}

// addFigures adds the table of a result as a whole, or of one of its classes.
func addFigures(s *page.Section, r *planner.Result, class string) *page.Table {
	title, states := "Figures", statesOf(r)
	if class != "" {
		title = "Class " + class
	}
	t := s.Table(figureColumns(title, r, states)...)
	for _, f := range figuresOf(r, states, class) {
		t.Add(f.row("", 4)...)
	}
	if class == "" && r.Marginal > 0 {
		row := make([]page.Cell, len(t.Columns))
		row[0], row[len(row)-1] = page.Text("marginal capacity"), page.Text("per unit of the rate target")
		row[len(states)] = page.Quantity(r.Marginal, units.Number, 4) // the plan is the last state
		t.Add(row...)
	}
	return t
}

// inputsInWords says what the table of figures has no row for.
func inputsInWords(r *planner.Result) (lines []string) {
	d := summary.Asked(r)
	if summary.TrafficChanges(d) && d.Horizon > 0 && r.Unknown != planner.ForTraffic && r.Plan.Exists() {
		growth := "with no growth"
		if r.Growth.Known {
			growth = "at a growth of " + units.Format(r.Growth.Value, units.Share) + " a year"
		} else if d.Duty != nil && d.Duty.Ahead != nil {
			growth = "with each demand at its own growth"
		}
		growth += phrase.If(d.HasChanges(), ", after the changes")
		lines = append(lines, "The plan is for the traffic in "+units.Format(d.Horizon, units.Years)+", "+growth+".")
	}
	if d.Unpooled {
		lines = append(lines, "The ports do not pool: each has an equal part of the subscribers. Capacity and traffic are those of all.")
	}
	if f := r.Forecast; f != nil && f.Low.Known {
		const fit = "The last %d weeks alone grew by %s a year, which has a weight of %s against the prior. " +
			"At the horizon, traffic is between %s and %s, at 80%%."
		lines = append(lines, fmt.Sprintf(fit, f.Weeks, units.Format(f.Fitted, units.Share),
			units.FormatDigits(f.Weight, units.Share, 2),
			units.Format(f.Low.Value, units.Rate), units.Format(f.High.Value, units.Rate)))
	}
	if c := r.Calibration; c != nil {
		const fit = "User throughput is fitted to %d samples as %s × (1 − %.2f × load)."
		lines = append(lines, fmt.Sprintf(fit, c.Samples, units.Format(c.IdleThroughput, units.Rate), c.Slope))
	}
	if f := r.Failure; f != nil {
		lines = append(lines, "Today it carries most "+words.During(f.Name, f.Kind)+".")
	}
	if f := r.PlanFailure; f.Name != "" && r.Plan.Exists() {
		lines = append(lines, "The plan's figures are those "+words.During(f.Name, f.Kind)+".")
	}
	if m := r.Element.Measured; m != nil {
		statistic, samples := strings.ReplaceAll(m.Statistic, "_", " "), words.Plural(float64(m.Samples), "sample")
		period := " They run from " + m.From.Format(time.DateOnly) + " to " + m.To.Format(time.DateOnly) + "."
		text := fmt.Sprintf("Traffic is the %s of %s; %d dropped.", statistic, samples, m.Dropped)
		lines = append(lines, text+phrase.If(!m.From.IsZero(), period))
	}
	for _, input := range wordedInputs(d) {
		lines = append(lines, words.Sentence(input.label+": "+input.text))
	}
	return lines
}

// agreement says how a simulated figure stands against its formula.
func agreement(c *planner.Check) page.Cell {
	switch {
	case c.Disagrees:
		return page.Text("DISAGREES").Toned(page.Bad)
	case c.Imprecise && c.Formula.Known:
		return page.Text("too rough to tell").Toned(page.Doubtful)
	case c.Imprecise:
		return page.Text("missed its precision").Toned(page.Doubtful)
	}
	return page.Text(phrase.If(c.Formula.Known, "agrees"))
}

func addSimulation(s *page.Section, r *planner.Result) {
	if len(r.Checks) == 0 {
		return
	}
	title := "Simulation of " + words.Plural(float64(r.Subject().Run.Flows), "flow")
	t := s.Table(page.Words(title), mixed("formula"), mixed("simulated"), mixed("± at 95%"), page.Words(""))
	for i := range r.Checks {
		c := &r.Checks[i]
		unit := units.Dimension(c.Metric.Unit())
		margin := page.Quantity(max(c.High-c.Value, c.Value-c.Low), unit, 2)
		label := page.Label(c.Goal.String(), unit)
		t.Add(label, quantity(c.Formula, unit, 4), page.Quantity(c.Value, unit, 4), margin, agreement(c))
	}
}

func addLoadBands(s *page.Section, m *planner.Measurement) {
	if m == nil || len(m.Bands) == 0 {
		return
	}
	t := s.Table(page.Words("User throughput"), page.Figures("measured", units.Rate),
		page.Figures("ideal", units.Rate), mixed("ratio"), mixed("samples"))
	for _, b := range m.Bands {
		t.Add(page.Text(fmt.Sprintf("at a load of %.0f to %.0f%%", 100*b.From, 100*b.To)),
			page.Quantity(b.Measured, units.Rate, 3), page.Quantity(b.Modelled, units.Rate, 3),
			page.Quantity(b.Ratio, units.Number, 3), page.Count(b.Samples))
	}
}

var sensitivityColumns = []page.Column{mixed("as given"), mixed("10% less"), mixed("10% more")}

func sensitivityRow(s planner.Sensitivity) []page.Cell {
	unit := units.Dimension(s.Key.Unit)
	label, given := page.Label(s.Key.Label, unit), page.Given(s.Value, unit, 4)
	return []page.Cell{label, given, changeCell(s.Less), changeCell(s.More)}
}

func addSensitivity(s *page.Section, r *planner.Result, rows []planner.Sensitivity) {
	if len(rows) == 0 {
		return
	}
	t := s.Table(append([]page.Column{page.Words("Change in the answer if an input is")}, sensitivityColumns...)...)
	for _, row := range rows {
		t.Add(sensitivityRow(row)...)
	}
	if slices.ContainsFunc(rows, func(s planner.Sensitivity) bool { return !s.Less.Known || !s.More.Known }) {
		unknown := summary.UnknownFields[r.Unknown].Label
		t.Note("No answer: the targets could then not be met, or would be met at any " + unknown + ".")
	}
}

func addFIFO(s *page.Section, state *planner.State, fifo *planner.FIFO) {
	if fifo == nil {
		return
	}
	title := "Against first come, first served" + phrase.If(state.System.Practical(), " (both ideal)")
	t := s.Table(page.Words(title), mixed("sharing"), mixed("in turn"))
	add := func(m guarantees.Metric, inTurn planner.Optional) {
		sharing := summary.Known(state.Ideal(m))
		if !sharing.Known {
			sharing = summary.Known(state.Get(m))
		}
		if sharing.Known && inTurn.Known {
			t.Add(page.Label(m.String(), units.Time), quantity(sharing, units.Time, 4), quantity(inTurn, units.Time, 4))
		}
	}
	add(guarantees.MeanTransferTime, summary.Known(fifo.MeanTransferTime, true))
	add(guarantees.TransferTimeSD, fifo.TransferTimeSD)
}
