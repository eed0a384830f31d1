package expand

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/dimension/dimension/cellmodel"
	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/note"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/series"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/scenarios/internal/files"
	"github.com/dimension/dimension/scenarios/internal/keyset"
	"github.com/dimension/dimension/scenarios/internal/layer"
)

// A measurer gives the rows of one entry their measurements.
type measurer struct {
	*layer.Entry
	reader *files.Reader
	source *series.Source
	set    *series.Set

	traffic, capacity *layer.Slot
	draft             keyset.Draft // of the row in hand

	peers  *cellmodel.Peers
	asleep int // intervals, over all cells

	// The rows whose growth is fitted. They are forecast together, since they tell of each other.
	fitted []*Row
	trends []series.Trend
	priors []float64
}

// measure returns the rows of an inventory or the entry's own with their measurements, or else one for each series.
func measure(e *layer.Entry, x Expansion, reader *files.Reader) (rows []*Row, err error) {
	slot := func(key string) *layer.Slot { return layer.NewSlot(e.Section, key, layer.FromMeasurements) }
	m := &measurer{
		Entry: e, reader: reader, traffic: slot(keys.Traffic), capacity: slot(keys.Capacity),
		peers: new(cellmodel.Peers),
	}
	rows, found, err := m.read(x.Rows)
	if err != nil {
		return nil, err
	}
	var failures []error
	for i := range rows {
		if err := reader.Context.Err(); err != nil {
			return nil, err
		}
		err := m.measureRow(rows[i], found[i])
		if err != nil && !x.Many {
			return nil, m.source.WithOtherQuestions(err)
		}
		if err != nil {
			rows[i].Fault, failures = err.Error(), append(failures, err)
		}
		found[i] = nil
	}
	if q := series.CommonQuestion(failures); q != nil && len(failures) == len(rows) {
		return nil, m.source.WithOtherQuestions(q)
	}
	m.forecast()
	common := m.set.Notes()
	for _, r := range rows {
		if r.Measured != nil && r.Measured.Measurement != nil {
			r.Notes = slices.Concat(r.Notes, common)
		}
	}
	reader.Note(m.source.Name, m.set.Facts()...)
	if m.asleep > 0 {
		reader.Note(m.source.Name, "left out of a cell's capacity, as it slept: "+phrase.Counted(m.asleep, "interval"))
	}
	reader.Warn(m.source.Name, m.set.Warnings()...)
	return rows, nil
}

// read gathers the samples, and returns the rows with the series of each.
func (m *measurer) read(rows []*Row) (_ []*Row, found []*series.Series, err error) {
	m.source, err = Source(m.Entry, m.reader)
	if err != nil {
		return nil, nil, err
	}
	var listed []*Row
	if m.Draft.Names(keyset.Inventory) {
		listed = rows
	}
	listRows(m.source, m.Entry, listed)
	m.set, err = m.source.Read()
	switch {
	case err != nil:
		return nil, nil, err
	case m.Draft.Names(keyset.Inventory):
		found, err = Join(m.source, m.set, m.reader)
		return rows, found, err
	case m.Draft.Measured.By == nil:
		return rows, m.set.Series, nil
	}
	rows = make([]*Row, len(m.set.Series))
	for i, s := range m.set.Series {
		rows[i] = &Row{Name: s.Name, Origin: m.source.Name + ", " + s.Name}
	}
	return rows, m.set.Series, nil
}

func (m *measurer) measureRow(r *Row, s *series.Series) error {
	if r.Fault != "" {
		return nil
	}
	written := m.Plain.With(r.Given)
	d := &m.draft
	written.With(m.Overrides).Redraft(d, m.Section)
	if s == nil {
		if !slices.ContainsFunc(written.Layer, func(a layer.Assignment) bool { return keyset.GivesDemand(a.Key) }) {
			const fix = "check the name, or give its traffic in the table"
			return fmt.Errorf("%s: %s has no samples for it; %s", r.Origin, m.source.Name, fix)
		}
		r.Measured = new(Measured)
		r.Notes = slices.Concat(r.trafficNotes, r.Notes)
		m.awaitForecast(r, d, nil)
		return nil
	}
	window := d.Measured.Window
	if d.FitGrowth {
		window = cmp.Or(window, series.UsualWindow)
	}
	cleaned, err := m.set.Clean(s, r.limits(m.Entry))
	if err != nil {
		return err
	}
	summary, err := m.set.Summarise(cleaned, window)
	if err != nil {
		return err
	}
	r.remark(summary.Remarks...)
	if r.Capacities != nil {
		r.takeDirection(summary.Way)
	}
	r.Measured = &Measured{
		Given:       layer.Layer{{Slot: m.traffic, Number: summary.Traffic}},
		Measurement: measurementOf(summary, m.set.Spec().Statistic),
		LastSample:  summary.Last(),
		Counters:    countersOf(summary),
		Peers:       m.peers,
	}
	if m.Draft.Measured.Calibrate && summary.Utilisation != nil && summary.Throughput != nil {
		m.peers.Add(cellSamplesOf(summary))
	}
	if summary.Utilisation != nil {
		capacity := m.countedCapacity(summary) / carriers(written.Layer)
		r.Measured.Given = append(r.Measured.Given, layer.Assignment{Slot: m.capacity, Number: capacity})
		r.remark(changedCapacity(summary)...)
	}
	if d.FitGrowth && summary.UnevenHistory {
		r.Notes = append(slices.Clip(r.Notes), "the step between samples changes over the history; "+
			"longer steps average the peaks away, which the fit may take for growth")
	}
	m.awaitForecast(r, d, summary.Weeks)
	return nil
}

func measurementOf(s *series.Summary, statistic series.Statistic) *planner.Measurement {
	m := &planner.Measurement{Samples: s.Used, Dropped: s.Dropped, Statistic: statistic.Name, From: s.From, To: s.To}
	for hour, count := range s.Profile.Count {
		if count > 0 && !s.To.IsZero() {
			m.HourlyMean[hour] = planner.Optional{Value: s.Profile.Sum[hour] / float64(count), Known: true}
			m.HourlyPeak[hour] = planner.Optional{Value: s.Profile.Peak[hour], Known: true}
		}
	}
	if len(s.Weeks) >= series.FewestWeeks {
		m.History = make([]planner.Level, len(s.Weeks))
		for i, week := range s.Weeks {
			m.History[i] = planner.Level{Time: week.End, Traffic: week.Level}
		}
	}
	return m
}

func countersOf(s *series.Summary) []planner.ThroughputSample {
	if s.Throughput == nil {
		return nil
	}
	counters := make([]planner.ThroughputSample, len(s.Rates))
	for i := range counters {
		counters[i] = planner.ThroughputSample{Traffic: s.Rates[i], Throughput: s.Throughput[i]}
		if s.Utilisation != nil {
			counters[i].Utilisation = planner.Optional{Value: s.Utilisation[i], Known: true}
		}
	}
	return counters
}

func cellSamplesOf(s *series.Summary) []cellmodel.Sample {
	samples := make([]cellmodel.Sample, len(s.Rates))
	for i := range samples {
		samples[i] = cellmodel.Sample{Traffic: s.Rates[i], Utilisation: s.Utilisation[i], Throughput: s.Throughput[i]}
	}
	return samples
}

func (m *measurer) countedCapacity(s *series.Summary) float64 {
	capacity, asleep := cellmodel.CountedCapacity(s.Rates, s.Utilisation)
	m.asleep += asleep
	return capacity
}

// changedCapacity is a note on a cell whose last week shows another capacity than the weeks before, as when a carrier
// was added or lost. It is nil if there is none to make.
func changedCapacity(s *series.Summary) []note.Note {
	const week, mostChange = 7 * 24 * time.Hour, 1.25
	if s.To.Sub(s.From)+s.Step < 2*week {
		return nil
	}
	split, _ := slices.BinarySearch(s.Nanos, s.To.Add(-week).UnixNano()+1)
	before, _ := cellmodel.CountedCapacity(s.Rates[:split], s.Utilisation[:split])
	now, _ := cellmodel.CountedCapacity(s.Rates[split:], s.Utilisation[split:])
	if before == 0 || now == 0 || max(now/before, before/now) < mostChange {
		return nil
	}
	return []note.Note{note.Inputf("the counters give a capacity of %s in the last week and %s before, and the plan mixes the two; "+
		`if the cell has changed, set measured.window = "7 days"`,
		units.Format(now, units.Rate), units.Format(before, units.Rate))}
}

func (m *measurer) awaitForecast(r *Row, d *keyset.Draft, weeks []series.Week) {
	if !d.FitGrowth {
		return
	}
	if m.Swept.Has(keys.Growth) || slices.ContainsFunc(m.Overrides, isSweepOfGrowth) {
		r.Notes = append(slices.Clip(r.Notes), "the sweep of growth takes the place of the fit")
		return
	}
	m.fitted = append(m.fitted, r)
	m.trends = append(m.trends, series.FitTrend(weeks))
	m.priors = append(m.priors, d.Prior())
}

func isSweepOfGrowth(a layer.Assignment) bool { return a.Key == keys.Growth && a.Part != "" }

func (m *measurer) forecast() {
	for i, f := range series.Forecasts(m.trends, m.priors) {
		m.fitted[i].takeForecast(f)
	}
}
