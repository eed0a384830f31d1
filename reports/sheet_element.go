package reports

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/grid"
)

// element lays out one result.
func (p *page) element(r *result, details *planner.Details) {
	e := r.Element
	p.banner(r.Status, strings.ToUpper(r.Status.String())+": "+e.Name+" "+headline(r)+".")
	p.prose(r.Reason)
	p.prose(outlook(r))
	for _, remark := range remarks(r) {
		p.prose(remark)
	}
	for _, note := range r.Notes {
		p.prose("note: " + note)
	}
	p.figures(r, "", "Figures")
	for _, class := range asked(r).Classes {
		p.figures(r, class.Name, "Class "+class.Name)
	}
	p.otherInputs(r)
	p.simulation(r)
	p.loadBands(e.Measured)
	p.sensitivity(r, details.Sensitivity)
	p.fifo(r.Subject(), details.FIFO)
	p.whatIf(r)
	p.charts(details.Curves)
}

func (p *page) figures(r *result, class, title string) {
	p.table(title, phrase.If(r.Current.Exists(), "today"), phrase.If(r.Plan.Exists(), "plan"), phrase.If(r.Unknown != "", "target"))
	for _, f := range figuresOf(r, class) {
		today, plan := quantity(f.today, f.unit, 4), quantity(f.plan, f.unit, 4)
		for cell, value := range map[*grid.Cell]planner.Optional{&today: f.today, &plan: f.plan} {
			if value.Known && f.input {
				*cell = grid.Given(value.Value, f.unit, 4)
			}
		}
		if f.missed {
			today.Fill = verdictColours[planner.Short]
		}
		if f.solved {
			plan = exactly(f.plan, f.unit)
			plan.Bold = true
		}
		p.row(grid.Labelled(f.label, f.unit), today, plan, exactly(f.target, f.unit), grid.Text(f.remark()).As(grid.Wrapped))
	}
	if class == "" && r.Marginal > 0 {
		p.row("marginal capacity", grid.Text(""), grid.Quantity(r.Marginal, units.Number, 4), grid.Text(""), grid.Text("per unit of the rate target"))
	}
}

// otherInputs says in words what the table of figures has no row for.
func (p *page) otherInputs(r *result) {
	d := asked(r)
	if d.Growth != 0 && d.Horizon > 0 && r.Unknown != planner.ForTraffic && r.Plan.Exists() {
		p.aside(fmt.Sprintf("The plan is for the traffic in %s, at a growth of %s a year.", units.Format(d.Horizon, units.Years), units.Format(d.Growth, units.Share)))
	}
	if m := r.Element.Measured; m != nil {
		text := fmt.Sprintf("Traffic is the %s of %s; %d dropped.", strings.ReplaceAll(m.Statistic, "_", " "), plural(float64(m.Samples), "sample"), m.Dropped)
		if !m.From.IsZero() {
			text += " They run from " + m.From.Format("2006-01-02") + " to " + m.To.Format("2006-01-02") + "."
		}
		p.aside(text)
	}
	for _, input := range wordedInputs(d) {
		p.aside(capitalised(input.label) + ": " + input.value + ".")
	}
}

func (p *page) simulation(r *result) {
	if len(r.Checks) == 0 {
		return
	}
	p.table("Simulation of "+plural(float64(r.Subject().Run.Flows), "flow"), "formula", "simulated", "± at 95%", "<")
	for i := range r.Checks {
		c := &r.Checks[i]
		unit, verdict := units.Dimension(c.Metric.Unit()), grid.Text(agreement(c))
		if c.Disagrees {
			verdict.Fill = verdictColours[planner.Overloaded]
		}
		p.row(grid.Labelled(c.Goal.String(), unit), quantity(c.Formula, unit, 4), grid.Quantity(c.Value, unit, 4), grid.Quantity(max(c.High-c.Value, c.Value-c.Low), unit, 2), verdict)
	}
}

func (p *page) loadBands(m *planner.Measurement) {
	if m == nil || len(m.Bands) == 0 {
		return
	}
	p.table(grid.Labelled("User throughput", units.Rate), "measured", "modelled", "ratio", "samples")
	for _, b := range m.Bands {
		p.row(fmt.Sprintf("at a load of %.0f to %.0f%%", 100*b.From, 100*b.To),
			grid.Quantity(b.Measured, units.Rate, 3), grid.Quantity(b.Modelled, units.Rate, 3), grid.Quantity(b.Ratio, units.Number, 3), count(b.Samples))
	}
}

func changeCell(change planner.Optional) grid.Cell {
	if !change.Known {
		return grid.Cell{Text: "no answer", Style: grid.Style{Role: grid.Body, Right: true}}
	}
	c := grid.Quantity(change.Value, units.Share, 2)
	if c.Format = "+0.0%;-0.0%;0.0%"; math.Abs(change.Value) < 0.0005 {
		c.Number = 0
	}
	return c
}

func (p *page) sensitivity(r *result, rows []planner.Sensitivity) {
	if len(rows) == 0 {
		return
	}
	p.table("Change in the answer if an input is", "as given", "10% less", "10% more")
	for _, s := range rows {
		unit := units.Dimension(s.Key.Unit)
		p.row(grid.Labelled(s.Key.Label, unit), grid.Given(s.Value, unit, 4), changeCell(s.Less), changeCell(s.More))
	}
	if slices.ContainsFunc(rows, func(s planner.Sensitivity) bool { return !s.Less.Known || !s.More.Known }) {
		p.aside("No answer: the targets could then not be met, or would be met at any " + unknownFields[r.Unknown].Label + ".")
	}
}

func (p *page) fifo(s *planner.State, fifo *planner.FIFO) {
	if fifo == nil {
		return
	}
	p.table("Against first come, first served", "sharing", "in turn")
	p.row("mean transfer time (s)", quantity(known(s.Value("mean_transfer_time")), units.Time, 4), grid.Quantity(fifo.MeanTransferTime, units.Time, 4))
	if deviation := known(s.Value("transfer_time_sd")); deviation.Known && fifo.TransferTimeSD.Known {
		p.row("transfer time deviation (s)", quantity(deviation, units.Time, 4), quantity(fifo.TransferTimeSD, units.Time, 4))
	}
}
