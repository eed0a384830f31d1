package expand

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/series"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/network"
	"github.com/dimension/dimension/scenarios/internal/keyset"
	"github.com/dimension/dimension/scenarios/internal/nettables"
)

// readLoads gathers the measurements from which the demands are estimated.
func (r *networkReader) readLoads() error {
	if pieces := r.Links.Pieces(); len(pieces) > 1 && r.file == nil {
		smallest := slices.MinFunc(pieces, func(a, b []int) int { return len(a) - len(b) })
		r.reader.Warn(r.Links.File, fmt.Sprintf("the network is in %d pieces: nothing joins %s to the rest",
			len(pieces), r.Links.Named(smallest)))
	}
	if r.Draft.Names(keyset.Export) {
		return r.readExport()
	}
	m := network.Measurement{}
	for _, link := range r.Links.Rows {
		m.Links = append(m.Links, link.Load)
	}
	if len(r.Nodes.Totals) > 1 {
		return r.nodesFault("it has several times, and the links table one load; " +
			"keep one time, or name an export in measured.file")
	}
	for _, totals := range r.Nodes.Totals {
		m.Nodes = totals
	}
	r.Traffic.Measurements = []network.Measurement{m}
	return nil
}

func (r *networkReader) nodesFault(cause string) error {
	return &table.Error{Place: r.nodesFile(), Cause: cause}
}

func (r *networkReader) readExport() error {
	source, err := Source(r.Entry, r.reader)
	if err != nil {
		return err
	}
	source.Spec.Statistic = cmp.Or(source.Spec.Statistic, r.Draft.Routing.Statistic)
	listRows(source, r.Entry, r.Rows)
	set, err := source.Read()
	if err != nil {
		return err
	}
	if columns := set.Spec().Traffic; len(columns) == 2 && listsOutFirst(columns) {
		return &table.Error{Place: source.Name, Cause: keys.MeasuredTraffic + " lists out before in; swap them"}
	}
	reversed, err := r.chooseEnds(set, source.Name)
	if err != nil {
		return err
	}
	found, err := Join(source, set, r.reader)
	if err != nil {
		return err
	}
	r.doubtEnds(found, source.Name)
	var arcs []*series.Samples
	var failures []error
	for i := range r.Rows {
		directions, err := r.measureLink(r.Rows[i], set, found[i], reversed[found[i]], source.Name)
		if err != nil {
			r.Rows[i].Fault, failures = err.Error(), append(failures, err)
		}
		arcs = append(arcs, directions...)
	}
	if q := series.CommonQuestion(failures); q != nil && len(failures) == len(r.Rows) {
		return source.WithOtherQuestions(q)
	}
	isOther := func(err error) bool { return !errors.Is(err, errOneWay) }
	if len(failures) == len(r.Rows) && !slices.ContainsFunc(failures, isOther) {
		return &table.Error{Place: source.Name, Cause: "it " + errOneWay.Error()}
	}
	if err := rowFaults(r.Rows); err != nil {
		return err
	}
	r.noteAll(set.Notes()...)
	r.reader.Note(source.Name, set.Facts()...)
	r.reader.Warn(source.Name, set.Warnings()...)
	return r.takeLoads(source.Name, arcs, set.Spec().Statistic)
}

var errOneWay = errors.New("has one direction only; export both, and name their columns in " + keys.MeasuredTraffic +
	" or their label in " + keys.MeasuredDirection + "; or if each row of links is one way, set directed = true")

func listsOutFirst(columns []string) bool {
	_, first := table.Header(columns[0]).Direction()
	_, second := table.Header(columns[1]).Direction()
	return first == table.Out && second == table.In
}

// measureLink returns the samples of a link's forward direction, and unless it is directed those of its backward one.
func (r *networkReader) measureLink(
	row *Row, set *series.Set, s *series.Series, reversed bool, export string,
) ([]*series.Samples, error) {
	if s == nil {
		return nil, fmt.Errorf("%s: %s has no samples for %s, and an estimate needs every link's load; check the name",
			row.Origin, export, row.Name)
	}
	cleaned, err := set.Clean(s, Limits(r.Entry, row.Given))
	if err != nil {
		return nil, err
	}
	summary, err := set.Summarise(cleaned, r.window())
	if err != nil {
		return nil, err
	}
	row.remark(summary.Remarks...)
	row.Measured.Measurement = measurementOf(summary, set.Spec().Statistic)
	in, out := cleaned.Directions[0], cleaned.Directions[len(cleaned.Directions)-1]
	if reversed {
		in, out = out, in
	}
	switch {
	case r.Draft.Routing.Directed:
		return []*series.Samples{out}, nil
	case in == out:
		return nil, fmt.Errorf("%s: for %s, %s %w", row.Origin, row.Name, export, errOneWay)
	}
	return []*series.Samples{out, in}, nil
}

// takeLoads makes a measurement of each time that most links have. arcs has one or two for each link, as measureLink.
// A link's traffic today is the statistic of its own samples, whatever the others lack.
func (r *networkReader) takeLoads(export string, arcs []*series.Samples, statistic series.Statistic) error {
	grid := alignSamples(arcs)
	timed := slices.ContainsFunc(arcs[0].Nanos, func(nanos int64) bool { return nanos != 0 })
	switch {
	case !timed && slices.ContainsFunc(arcs, func(arc *series.Samples) bool { return len(arc.Rates) > 1 }):
		const cause = "an estimate needs the links' loads at the same times; name their column in " + keys.MeasuredTime
		return &table.Error{Place: export, Cause: cause}
	case grid.whole == 0:
		const cause = "no time has a sample of every link; export them all for one period, at one step"
		return &table.Error{Place: export, Cause: cause}
	case float64(grid.whole) < leastWhole*float64(grid.most):
		const format = "only %d of %d times have a sample of every link; " +
			"the estimate fills each gap with that link's usual traffic at that hour"
		r.doubt(export, fmt.Sprintf(format, grid.whole, grid.most))
	case grid.whole < len(grid.moments):
		r.reader.Note(export, fmt.Sprintf("%d of %d times lack a link; the estimate fills each gap with that link's "+
			"usual traffic at that hour", len(grid.moments)-grid.whole, len(grid.moments)))
	}
	first := r.firstInWindow(grid.moments)
	moments, totals := grid.moments[first:], make([]float64, len(grid.moments))
	byTime := make(map[int64]*network.Measurement, len(moments))
	r.Traffic.Measurements, r.Traffic.Loads = make([]network.Measurement, len(moments)), make([]network.Load, len(r.Rows))
	for i, moment := range moments {
		r.Traffic.Measurements[i].Links = make([]network.Load, len(r.Rows))
		byTime[moment.Nanos] = &r.Traffic.Measurements[i]
	}
	perLink := len(arcs) / len(r.Rows)
	for i, arc := range arcs {
		direction := func(loads []network.Load) *float64 {
			if i%perLink == 0 {
				return &loads[i/perLink].Forward
			}
			return &loads[i/perLink].Backward
		}
		*direction(r.Traffic.Loads) = r.ownStatistic(arc, arcs[i-i%perLink:][:perLink], statistic)
		for k, rate := range grid.filled(arc) {
			if totals[k] += rate; k >= first {
				*direction(r.Traffic.Measurements[k-first].Links) = rate
			}
		}
	}
	if timed {
		if _, err := r.summarise(grid.moments, totals, statistic); err != nil { // each link has its own notes
			return table.Located(export, err)
		}
		r.takeSeries(export, moments, statistic)
	}
	return r.addTotals(byTime, grid.clock)
}

// leastWhole is the share of an export's times that must have every link for the estimate to go without a doubt.
const leastWhole = 0.8

// ownStatistic is that of one direction's samples in the window, which ends at the link's last value.
func (r *networkReader) ownStatistic(arc *series.Samples, link []*series.Samples, statistic series.Statistic) float64 {
	first := 0
	if window := r.window(); window > 0 {
		last := int64(math.MinInt64 / 2)
		for _, direction := range link {
			for k, rate := range direction.Rates {
				if !math.IsNaN(rate) {
					last = max(last, direction.Nanos[k])
				}
			}
		}
		first, _ = slices.BinarySearch(arc.Nanos, last-int64(window)+1)
	}
	value, used := statistic.Of(slices.Clone(arc.Rates[first:]), arc.Hours[first:])
	if used == 0 { // this direction has nothing so recent
		value, _ = statistic.Of(slices.Clone(arc.Rates), arc.Hours)
	}
	return value
}

// addTotals gives each measurement the nodes' totals of its time. Of those with no time only zeros hold at all times.
func (r *networkReader) addTotals(byTime map[int64]*network.Measurement, matched clock) error {
	always := r.Nodes.Totals[nettables.Always]
	for _, total := range always {
		if len(byTime) > 1 && (total.In > 0 || total.Out > 0) {
			return r.nodesFault("its totals have no time, and the export has many; " +
				`add a column "time", or keep only the zeros of transit nodes`)
		}
	}
	for _, m := range byTime {
		m.Nodes = always
	}
	timed := slices.DeleteFunc(slices.Sorted(maps.Keys(r.Nodes.Totals)), func(at int64) bool { return at == nettables.Always })
	used := 0
	for _, at := range timed {
		if m := byTime[matched(at)]; m != nil {
			if m.Nodes == nil {
				m.Nodes, used = map[int]network.Total{}, used+1
			}
			maps.Copy(m.Nodes, r.Nodes.Totals[at])
		}
	}
	if len(timed) > 0 && used == 0 {
		return r.nodesFault("none of its times is one of the export's; give both for one period, in one time zone")
	}
	if len(timed) > 0 && used < len(byTime) {
		r.reader.Warn(r.nodesFile(),
			fmt.Sprintf("it has totals for %d of the export's %d times; the rest go by the loads alone", used, len(byTime)))
	}
	return nil
}
