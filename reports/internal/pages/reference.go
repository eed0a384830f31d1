package pages

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dimension/dimension/cellmodel"
	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/distinct"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
	"github.com/dimension/dimension/reports/internal/summary"
	"github.com/dimension/dimension/reports/internal/words"
)

// An entry is one row of the reference page.
type entry struct{ label, text string }

// referencePage tells what went in, what was assumed, and what the words mean.
func (b *Builder) referencePage() *page.Page {
	p := &page.Page{Role: page.Reference, Name: "Inputs and notes", Title: "Inputs, assumptions and definitions"}
	s := p.Section("")
	add := func(title string, entries []entry) {
		if len(entries) == 0 {
			return
		}
		t := s.Table(page.Words(title), page.Words(""))
		for _, e := range entries {
			t.Add(page.Text(e.label), page.Text(e.text))
		}
	}
	add("Inputs", b.inputRanges())
	addSources(s, b.Study.Sources)
	add("Assumptions", b.applying(assumptions))
	add("Definitions", b.definitions())
	return p
}

func (b *Builder) definitions() []entry {
	entries := b.applying(terms)
	for m := range guarantees.Metrics() {
		if m.OfLink() || len(b.Classes) > 0 {
			entries = append(entries, entry{m.String(), m.Meaning()})
		}
	}
	for _, status := range summary.WorstFirst {
		entries = append(entries, entry{"verdict: " + status.String(), words.Sentence(summary.StatusSpecs[status].Meaning)})
	}
	entries = append(entries, entry{"verdict: " + summary.NotJudged, words.Sentence(summary.NotJudgedMeaning)})
	if b.Some((*planner.Description).HasChanges) {
		entries = append(entries, entry{"verdict: " + summary.NotBuilt, words.Sentence(summary.NotBuiltMeaning)})
	}
	return append(entries, entry{"verdict with " + summary.NoteMark, words.Sentence(summary.NoteMarkMeaning)})
}

func (b *Builder) inputRanges() (entries []entry) {
	keys := append(summary.InputKeys(), planner.FailureKeys()...)
	for _, class := range b.Classes {
		keys = append(keys, planner.ClassKeys(class)...)
	}
	for i := range keys {
		if text := rangeInWords(&keys[i], b.Study.Elements); text != "" {
			entries = append(entries, entry{keys[i].Label, text + ". " + keys[i].Meaning})
		}
	}
	for i := range b.Samples {
		for _, input := range wordedInputs(&b.Samples[i]) {
			entries = distinct.Append(entries, input)
		}
	}
	return entries
}

// rangeInWords gives a key's value, or its range where the elements differ. It is empty if none has the key.
func rangeInWords(k *planner.Key, elements []*planner.Element) string {
	least, most, given, swept := math.Inf(1), math.Inf(-1), 0, false
	include := func(values ...float64) {
		least, most = min(least, slices.Min(values)), max(most, slices.Max(values))
		given++
	}
	for _, e := range elements {
		if i := slices.IndexFunc(e.Sweeps, func(s planner.Sweep) bool { return s.Key.Name == k.Name }); i >= 0 {
			sweep := &e.Sweeps[i]
			include(append(slices.Clip(sweep.Values), sweep.At(0), sweep.At(sweep.Len()-1))...)
			swept = true
		} else if value, found := k.Get(&e.Description); found {
			include(value)
		}
	}
	if given == 0 {
		return ""
	}
	unit := units.Dimension(k.Unit)
	text := units.FormatDigits(least, unit, 6)
	if most > least {
		text = "from " + units.FormatDigits(least, unit, 4) + " to " + units.FormatDigits(most, unit, 4)
	}
	share := fmt.Sprintf(", for %d of %d", given, len(elements))
	return text + phrase.If(swept, ", swept") + phrase.If(given < len(elements), share)
}

// wordedInputs lists the inputs that are not one number.
func wordedInputs(d *planner.Description) (inputs []entry) {
	add := func(label, text string) { inputs = append(inputs, entry{label, text}) }
	if d.Sizes != nil {
		add("flow sizes", d.Sizes.String())
	}
	if d.Arrivals != nil {
		add("gaps between arrivals", d.Arrivals.String())
	}
	for _, class := range d.Classes {
		if class.Sizes != nil {
			add(class.Name+" flow sizes", class.Sizes.String())
		}
	}
	if len(d.Trace) > 0 {
		add("trace", words.Plural(float64(len(d.Trace)), "flow")+", replayed exactly")
	}
	if len(d.Radio.Curve) > 0 {
		add("rate curve", curveInWords(d.Radio.Curve))
	}
	if len(d.Radio.CQIShares) > 0 {
		add("CQI table", string(d.Radio.CQITable)+", with shares of traffic")
	}
	if len(d.Radio.CQISamples) > 0 {
		add("CQI table", string(d.Radio.CQITable)+", with counts of reports")
	}
	if len(d.Ports) > 0 {
		add("ports", portsInWords(d.Ports, d.Budget.Currency))
	}
	return inputs
}

func curveInWords(curve cellmodel.Points) string {
	const mostPoints = 12
	var points []string
	for _, i := range thinned(int64(len(curve)), mostPoints) {
		rate, distance := units.Format(curve[i].Rate, units.Rate), units.Format(curve[i].Distance, units.Distance)
		points = append(points, rate+" at "+distance)
	}
	return strings.Join(points, ", ")
}

func portsInWords(ports []planner.Port, currency string) string {
	var parts []string
	for _, port := range ports {
		parts = append(parts, units.FormatDigits(port.Rate, units.Rate, 6)+" at "+words.Money(port.Cost, currency)+
			phrase.If(port.MonthlyCost > 0, " and "+words.Money(port.MonthlyCost, currency)+" a month")+
			phrase.If(port.MonthlyCostPerKm > 0, " and "+words.Money(port.MonthlyCostPerKm, currency)+" a km a month"))
	}
	return strings.Join(parts, ", ")
}

func addSources(s *page.Section, sources []planner.Source) {
	const mostWords = 120 // a list of thousands of names takes several rows, as a row can only be so tall
	if len(sources) == 0 {
		return
	}
	t := s.Table(page.Words("Files read"), page.Words(""))
	for _, source := range sources {
		var lines []page.Cell
		for _, warning := range source.Warnings {
			lines = append(lines, page.Text("Warning: "+warning+".").Toned(page.Warning))
		}
		for _, fact := range source.Facts {
			for part := range slices.Chunk(strings.Fields(words.Sentence(fact)), mostWords) {
				lines = append(lines, page.Text(strings.Join(part, " ")))
			}
		}
		if len(lines) == 0 {
			lines = []page.Cell{page.Text("The scenario.")}
		}
		for i, line := range lines {
			t.Add(page.Text(phrase.If(i == 0, source.Name)), line)
		}
	}
}

// pointToWarnings tells the reader of a page that the files read gave some.
func (b *Builder) pointToWarnings(p *page.Page) {
	warnings := 0.0
	for _, source := range b.Study.Sources {
		warnings += float64(len(source.Warnings))
	}
	if warnings > 0 {
		text := "Read the " + words.Plural(warnings, "warning") + " about the data, in " + b.reference.Name + "."
		p.Notes = append(p.Notes, page.Note{Text: text, Tone: page.Doubtful, Link: b.reference})
	}
}
