package series

import (
	"cmp"
	"errors"
	"slices"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/series/formats"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
)

// A role is what a column beside the traffic holds.
type role int

const (
	utilisationRole role = iota
	throughputRole
	uptimeRole
	periodRole
	flowEndRole
	identityRole
)

// A layout is what each column of one export is.
type layout struct {
	*formats.Export
	spec  Spec
	taken map[int]bool

	times                   *table.Times // nil if there is no such column
	timeColumn, clockColumn int          // or -1
	span                    span
	sampling                int // or -1
	statuses                []int
	idle                    []int // for each of those, the rows that it says are out of service
	stampsEnd               bool
	otherTimes              []int // columns of times that are not read
	unreadTimes             string

	names     []int
	direction int // or -1
	labels    []labelColumn
	groups    []group
	skipped   []string

	utilisation, available, throughput *table.Column
	uptime                             int // or -1
}

// A group is the traffic of one track. A wide export has one for each column.
type group struct {
	name, direction string // empty unless the header gives them
	traffic         []trafficColumn
}

type trafficColumn struct {
	*table.Column
	counter int // its bits, or 0
}

// withDefaults fills in the columns that the format suggests.
func (s Spec) withDefaults(x *formats.Export) Spec {
	s.Statistic = cmp.Or(s.Statistic, P95)
	s.End = cmp.Or(s.End, x.End)
	if s.Time == nil {
		s.Time = x.Time
	}
	if s.Traffic == nil {
		s.Traffic = x.Traffic
	}
	if s.By == nil {
		s.By = x.By
	}
	return s
}

// headers lists the columns that the spec names.
func (s *Spec) headers() []string {
	single := []string{s.Direction, s.Uptime, s.End, s.Period, s.Sampling.Column, s.Utilisation, s.UtilisationOf, s.Throughput}
	return slices.DeleteFunc(slices.Concat(s.Time, s.Traffic, s.By, single), func(name string) bool { return name == "" })
}

// findLayout decides what each column is. If the export has no column of names, its headers may be among those given.
func findLayout(x *formats.Export, spec Spec, inventory []string) (*layout, error) {
	x = x.Naming(spec.headers())
	l := &layout{Export: x, spec: spec.withDefaults(x), taken: map[int]bool{}, timeColumn: -1, clockColumn: -1}
	if err := l.findHeader(); err != nil {
		return nil, err
	}
	if err := l.pick(); err != nil {
		return nil, err
	}
	s := &l.spec
	s.Time, s.Traffic, s.By = l.SplitList(s.Time, 2), l.SplitList(s.Traffic, 2), l.SplitList(s.By, len(l.Headers))

	c := claimer{layout: l}
	l.names = c.all(s.By, keys.MeasuredBy)
	utilisation := c.one(s.Utilisation, keys.MeasuredUtilisation)
	available := c.one(s.UtilisationOf, keys.MeasuredUtilisationOf)
	throughput := c.one(s.Throughput, keys.MeasuredThroughput)
	traffic := c.all(s.Traffic, keys.MeasuredTraffic)
	l.direction, l.uptime = c.one(s.Direction, keys.MeasuredDirection), c.one(s.Uptime, keys.MeasuredUptime)
	end, period := c.one(s.End, keys.MeasuredEnd), c.one(s.Period, keys.MeasuredPeriod)
	l.sampling = c.one(s.Sampling.Column, keys.MeasuredSampling)
	times := c.all(s.Time, keys.MeasuredTime)
	if err := errors.Join(c.errs...); err != nil {
		return nil, err
	}
	l.claimDeclaredLabels()
	if err := l.findTimes(times, end); err != nil {
		return nil, err
	}
	l.findRoles(end, period)
	if inventory != nil && len(l.names) == 0 {
		return l, cmp.Or(l.findWide(inventory), l.checkRoles())
	}
	if err := l.chooseTraffic(traffic); err != nil {
		return nil, err
	}
	l.findLabels()
	l.chooseCellCounters(utilisation, available, throughput)
	return l, cmp.Or(l.checkNotFlows(), l.checkRoles())
}

// A claimer finds the columns that keys name, and keeps every error.
type claimer struct {
	*layout
	errs []error
}

func (c *claimer) one(header, key string) int {
	if header == "" {
		return -1
	}
	index, err := c.Require(header, key)
	c.taken[index], c.errs = true, append(c.errs, err)
	return index
}

func (c *claimer) all(headers []string, key string) (columns []int) {
	for _, header := range headers {
		columns = append(columns, c.one(header, key))
	}
	return columns
}

// isSample reports a row that has a time, and a number or nothing else.
func isSample(r *table.Row) bool {
	when := slices.IndexFunc(r.Cells, table.Cell.IsTime)
	if when < 0 {
		return false
	}
	others := slices.Delete(slices.Clone(r.Cells), when, when+1)
	filled := slices.ContainsFunc(others, func(c table.Cell) bool { return !c.Missing() })
	return !filled || slices.ContainsFunc(others, table.Cell.Numeric)
}

func hasNumber(r *table.Row) bool { return slices.ContainsFunc(r.Cells, table.Cell.Numeric) }

func (l *layout) findHeader() error {
	if l.Headers != nil {
		return nil
	}
	names := l.spec.headers()
	width := len(l.Head[len(l.Head)/2].Cells)
	for i := 0; i < len(l.Head) && len(names) > 0; i++ {
		r := &l.Head[i]
		if len(r.Cells) >= width && !slices.ContainsFunc(names, func(name string) bool { return !r.Has(name) }) {
			l.SetHeader(i)
			return nil
		}
	}
	if !l.SetHeaderAboveData(isSample, hasNumber) {
		return l.Errorf(0, "its first rows hold no samples; export a table with a column of times and one of traffic")
	}
	return nil
}

func (l *layout) column(index int, unit, unitKey string, of ...units.Dimension) *table.Column {
	if index < 0 {
		return nil
	}
	return l.Column(index, table.ColumnSpec{
		Dimensions: of, Unit: unit, UnitKey: unitKey, Decimal: l.spec.Decimal, DecimalKey: keys.MeasuredDecimal,
	})
}

func (l *layout) trafficColumn(index int) trafficColumn {
	s := &l.spec
	counter := max(s.Counter, 0)
	if s.Counter == 0 && s.Unit == "" && !l.NoCounters {
		counter = l.Headers[index].CounterBits()
	}
	l.taken[index] = true
	switch {
	case counter > 0:
		spec := table.ColumnSpec{Dimensions: []units.Dimension{units.Size}, Unit: s.Unit, UnitKey: keys.MeasuredUnit, Usual: "B"}
		spec.Decimal, spec.DecimalKey = s.Decimal, keys.MeasuredDecimal
		return trafficColumn{l.Column(index, spec), counter}
	case s.End != "":
		return trafficColumn{Column: l.column(index, s.Unit, keys.MeasuredUnit, units.Size)}
	}
	return trafficColumn{Column: l.column(index, s.Unit, keys.MeasuredUnit, TrafficDimensions...)}
}

func (l *layout) chooseCellCounters(utilisation, available, throughput int) {
	s := &l.spec
	l.throughput = l.column(throughput, s.ThroughputUnit, keys.MeasuredThroughputUnit, units.Rate)
	if available < 0 {
		l.utilisation = l.column(utilisation, s.UtilisationUnit, keys.MeasuredUtilisationUnit, units.Share)
		return
	}
	l.utilisation = l.column(utilisation, "", keys.MeasuredUtilisationUnit, units.Number)
	l.available = l.column(available, "", keys.MeasuredUtilisationUnit, units.Number)
}

// extras lists the columns of a log after the traffic.
func (l *layout) extras() (roles []role) {
	if l.utilisation != nil {
		roles = append(roles, utilisationRole)
	}
	if l.throughput != nil {
		roles = append(roles, throughputRole)
	}
	if l.uptime >= 0 {
		roles = append(roles, uptimeRole)
	}
	if l.spec.End != "" {
		roles = append(roles, flowEndRole)
	} else if l.span.column >= 0 {
		roles = append(roles, periodRole)
	}
	if l.spec.End != "" || l.spec.Sum {
		roles = append(roles, identityRole)
	}
	return roles
}

// titles returns the headers of the columns, or of all that are not taken.
func (l *layout) titles(columns ...int) (headers []string) {
	for i, header := range l.Headers {
		if header != "" && (slices.Contains(columns, i) || len(columns) == 0 && !l.taken[i]) {
			headers = append(headers, string(header))
		}
	}
	return headers
}
