package reports

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/distinct"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/grid"
)

type wordedInput struct{ label, value string }

// wordedInputs lists the inputs that are not one number.
func wordedInputs(d *description) (inputs []wordedInput) {
	add := func(given bool, label string, value func() string) {
		if given {
			inputs = append(inputs, wordedInput{label, value()})
		}
	}
	add(d.Sizes != nil, "flow sizes", func() string { return d.Sizes.String() })
	add(d.Arrivals != nil, "gaps between arrivals", func() string { return d.Arrivals.String() })
	for _, class := range d.Classes {
		add(class.Sizes != nil, class.Name+" flow sizes", func() string { return class.Sizes.String() })
	}
	add(len(d.Trace) > 0, "trace", func() string { return plural(float64(len(d.Trace)), "flow") + ", replayed exactly" })
	add(len(d.Radio.Curve) > 0, "rate curve", func() string {
		var points []string
		for _, i := range thinned(int64(len(d.Radio.Curve)), 12) {
			point := d.Radio.Curve[i]
			points = append(points, units.Format(point.Rate, units.Rate)+" at "+units.Format(point.Distance, units.Distance))
		}
		return strings.Join(points, ", ")
	})
	add(len(d.Radio.CQIShares) > 0, "CQI table", func() string { return string(d.Radio.CQITable) + ", with shares of traffic" })
	add(len(d.Radio.CQISamples) > 0, "CQI table", func() string { return string(d.Radio.CQITable) + ", with counts of reports" })
	add(len(d.Ports) > 0, "ports", func() string {
		var ports []string
		for _, port := range d.Ports {
			ports = append(ports, units.FormatDigits(port.Rate, units.Rate, 6)+" at "+amount(port.Cost))
		}
		return strings.Join(ports, ", ")
	})
	return inputs
}

var assumptions = [][2]string{
	{"fair sharing", "Flows in progress share the capacity equally, or by their class's weight, and never exceed their peak rate."},
	{"arrivals", "Flows start at random (Poisson) at a steady rate, unless arrivals, users or a trace is given. Figures are long-run averages at that traffic."},
	{"flow sizes", "Exponential unless given. Rate over jobs and the spread of transfer times depend on this; the other figures need only the mean."},
	{"refused flows", "A flow that an admission limit refuses does not try again."},
	{"cells", "Flows share airtime equally and stay where they start. Traffic is even over the disk. Gains from scheduling are not counted."},
	{"left out", "TCP start-up and latency, streaming traffic, and routing. Short flows on long paths are slower than shown."},
	{"rounding", "The plan in the summary is rounded towards safety. Results holds the unrounded figures."},
	{"charts", "Their numbers are on the hidden sheet " + dataSheet + "."},
}

var terms = [][2]string{
	{"flow", "One transfer, such as a download or a page's worth of data."},
	{"plan", "The link or cell with the unknown solved so that it just meets every target, for the traffic at the horizon."},
	{"binding target", "The target that decides the plan. Relaxing any other changes nothing."},
	{"marginal capacity", "The capacity that one more Mbit/s of the binding rate target takes."},
	{"headroom", "How much today's traffic can grow before a target fails. It is negative if one has."},
	{"years left", "How long that growth takes."},
	{"method", "Exact figures come from formulas. Fitted ones replace the flow sizes by a near match that has a formula. Simulated ones have a 95% interval."},
}

// inputs lays out what went in, what was assumed, and what the words mean.
func (w *Workbook) inputs() *grid.Sheet {
	s := &grid.Sheet{Name: inputsSheet, Layout: grid.Layout{Widths: []float64{30, 110}, Across: 1}}
	s.Span(grid.Text("Inputs, assumptions and definitions").As(grid.Title), 2)
	section := func(title string, rows [][2]string) {
		if len(rows) > 0 {
			s.Add()
			s.Headers(title, "")
		}
		for _, row := range rows {
			text := grid.Text(row[1]).As(grid.Wrapped)
			if strings.HasPrefix(row[1], "Warning: ") {
				text.Fill = verdictColours[planner.Short]
			}
			s.Add(grid.Text(row[0]).As(grid.Wrapped), text)
		}
	}
	section("Inputs", w.inputRanges())
	section("Files read", w.sourceNotes())
	section("Assumptions", assumptions)
	definitions := slices.Clone(terms)
	for m := range guarantees.Metrics() {
		if m.OfLink() || len(w.classes) > 0 {
			definitions = append(definitions, [2]string{m.String(), m.Meaning()})
		}
	}
	for _, status := range worstFirst {
		definitions = append(definitions, [2]string{"verdict: " + status.String(), capitalised(verdictMeanings[status]) + "."})
	}
	section("Definitions", definitions)
	return s
}

// inputRanges gives each input's value, or its range where the elements differ.
func (w *Workbook) inputRanges() (rows [][2]string) {
	keys := inputKeys()
	for _, class := range w.classes {
		keys = append(keys, planner.ClassKeys(class)...)
	}
	for _, k := range keys {
		least, most, given, swept := math.Inf(1), math.Inf(-1), 0, false
		for _, e := range w.study.Elements {
			values := []float64{}
			if i := slices.IndexFunc(e.Sweeps, func(s planner.Sweep) bool { return s.Key.Name == k.Name }); i >= 0 {
				values, swept = append(slices.Clip(e.Sweeps[i].Values), e.Sweeps[i].At(0), e.Sweeps[i].At(e.Sweeps[i].Len()-1)), true
			} else if value, found := k.Get(&e.Description); found {
				values = append(values, value)
			}
			if len(values) > 0 {
				least, most, given = min(least, slices.Min(values)), max(most, slices.Max(values)), given+1
			}
		}
		if given == 0 {
			continue
		}
		text := units.FormatDigits(least, units.Dimension(k.Unit), 6)
		if most > least {
			text = "from " + units.FormatDigits(least, units.Dimension(k.Unit), 4) + " to " + units.FormatDigits(most, units.Dimension(k.Unit), 4)
		}
		if swept {
			text += ", swept"
		}
		if given < len(w.study.Elements) {
			text += fmt.Sprintf(", for %d of %d", given, len(w.study.Elements))
		}
		rows = append(rows, [2]string{k.Label, text + ". " + k.Meaning})
	}
	for i := range w.samples {
		for _, input := range wordedInputs(&w.samples[i]) {
			rows = distinct.Append(rows, [2]string{input.label, input.value})
		}
	}
	return rows
}

func (w *Workbook) sourceNotes() (rows [][2]string) {
	for _, source := range w.study.Sources {
		var lines []string
		for _, warning := range source.Warnings {
			lines = append(lines, "Warning: "+warning+".")
		}
		for _, fact := range source.Facts {
			// A list of thousands of names takes several rows, as a row can only be so tall.
			for part := range slices.Chunk(strings.Fields(capitalised(fact)+"."), 120) {
				lines = append(lines, strings.Join(part, " "))
			}
		}
		if len(lines) == 0 {
			lines = []string{"The scenario."}
		}
		for i, line := range lines {
			rows = append(rows, [2]string{phrase.If(i == 0, source.Name), line})
		}
	}
	return rows
}
