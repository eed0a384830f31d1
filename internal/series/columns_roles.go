package series

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/dimension/dimension/internal/distinct"
	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/series/formats"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
)

// A span is the column that says how long each row lasts, by a period or by the time at its other end.
type span struct {
	column  int          // or -1
	times   *table.Times // nil if it holds periods
	isStart bool         // the row's own time is its end
	isClock bool         // it has a time of day alone
	seconds float64      // in the unit of its bare periods; 0 if the header states none
}

// pick leaves out the rows that fail a condition of where.
func (l *layout) pick() error {
	lacking, err := l.Pick(l.spec.Where)
	if err == nil && len(lacking) > 0 {
		return l.NoColumn(lacking[0])
	}
	return err
}

// findRoles claims the columns that qualify the samples: those that keys name, or else those that have the role.
func (l *layout) findRoles(end, period int) {
	l.findSpan(end, period)
	for _, column := range l.InRole(table.SamplingRole) {
		if l.sampling < 0 && l.spec.Sampling.Rate == 0 && !l.taken[column] {
			l.sampling = column
		}
	}
	for _, column := range l.InRole(table.StatusRole) {
		if !l.taken[column] && !l.PicksBy(column) {
			l.statuses, l.idle = append(l.statuses, column), append(l.idle, 0)
		}
	}
	stamps := l.Stamps
	if l.timeColumn >= 0 && (l.span.isStart || l.Headers[max(l.timeColumn, l.clockColumn)].SaysEnd()) {
		stamps = formats.Ends
	}
	l.stampsEnd = cmp.Or(l.spec.Stamps, stamps) == formats.Ends
}

func (l *layout) findSpan(end, period int) {
	l.span = span{column: max(end, period)}
	if l.span.column < 0 && l.times != nil {
		l.span.column = l.findOtherEnd()
	}
	for _, column := range l.InRole(table.PeriodRole) {
		if l.span.column < 0 && !l.taken[column] {
			l.span.column = column
		}
	}
	s := &l.span
	if s.column < 0 {
		return
	}
	l.taken[s.column] = true
	isPeriod := func(c table.Cell) bool { _, _, err := c.Period(); return err == nil }
	switch header := l.Headers[s.column]; {
	case period >= 0, l.Roles()[s.column] == table.PeriodRole, !l.Mostly(s.column, table.Cell.IsTime) && header.SecondsIn() > 0 && l.Mostly(s.column, isPeriod):
		s.seconds = header.SecondsIn()
		return
	case l.clockColumn >= 0 && l.isClock(s.column):
		s.times, s.isClock = l.Times(l.timeColumn, s.column, l.spec.DateOrder, keys.MeasuredDateOrder), true
	default:
		s.times = l.Times(s.column, -1, l.spec.DateOrder, keys.MeasuredDateOrder)
	}
	s.isStart = end < 0 && l.Headers[s.column].SaysStart()
}

func (l *layout) isClock(column int) bool {
	return l.Mostly(column, table.Cell.IsClock) && !l.Mostly(column, table.Cell.Numeric)
}

// findOtherEnd returns the column of the rows' ends, or of their starts if their times are the ends; or -1. The end of
// a whole query, which is the same in every row, is neither.
func (l *layout) findOtherEnd() int {
	says := table.Header.SaysEnd
	if l.Headers[max(l.timeColumn, l.clockColumn)].SaysEnd() {
		says = table.Header.SaysStart
	}
	changes := func(column int) bool {
		return slices.ContainsFunc(l.Head, func(r table.Row) bool { return r.At(column).Text != l.Head[0].At(column).Text })
	}
	for i, header := range l.Headers {
		isTime := slices.Contains(l.otherTimes, i) || !l.taken[i] && l.clockColumn >= 0 && says(header) && l.isClock(i)
		if isTime && says(header) && (changes(i) || !changes(max(l.timeColumn, l.clockColumn))) {
			return i
		}
	}
	return -1
}

// checkRoles refuses keys that mean nothing together, once the traffic is known.
func (l *layout) checkRoles() error {
	s := &l.spec
	counter := slices.ContainsFunc(l.groups, func(g group) bool {
		return slices.ContainsFunc(g.traffic, func(c trafficColumn) bool { return c.counter > 0 })
	})
	switch {
	case counter && (s.Sampling.Column != "" || s.Sampling.Rate > 1):
		return l.Errorf(0, "a running counter counts every packet; remove %s", keys.MeasuredSampling)
	case counter && s.Sum:
		return l.Errorf(0, "running counters cannot be added, as each wraps and restarts alone; export their rates, or remove %s", keys.MeasuredSum)
	case s.Sum && (s.Utilisation != "" || s.Throughput != "" || s.Uptime != ""):
		return l.Errorf(0, "%s adds traffic alone, and no utilisation, throughput or uptime; remove it, or those keys", keys.MeasuredSum)
	case s.Sum && l.times == nil:
		return l.Errorf(0, "%s needs times; name their column in %s", keys.MeasuredSum, keys.MeasuredTime)
	case s.End != "" && s.Period != "":
		return l.Errorf(0, "%s contradicts %s; keep one of the two", keys.MeasuredPeriod, keys.MeasuredEnd)
	case counter:
		l.sampling = -1
	}
	return nil
}

// samplingOf returns the factor on a row's traffic. Collectors differ on whether they have applied a column of rates
// already, so only the key can say.
func (l *layout) samplingOf(row *table.Row) (float64, error) {
	if l.sampling < 0 {
		return cmp.Or(l.spec.Sampling.Rate, 1), nil
	}
	rate, err := row.At(l.sampling).Sampling()
	switch header := string(l.Headers[l.sampling]); {
	case l.spec.Sampling.Column != "" && errors.Is(err, table.ErrMissing):
		return 0, fmt.Errorf("it has no sampling rate in %q", header)
	case l.spec.Sampling.Column != "":
		return rate, err
	case err == nil && rate > 1:
		return 0, &Question{
			Key: keys.MeasuredSampling, Choices: []string{header, "1"},
			Err: l.Errorf(row.Line, "column %[1]q says that one packet in %[2]s was counted, and collectors differ on whether "+
				"they scale the bytes up; set measured.sampling = %[1]q to multiply by it, or 1 if they are already scaled",
				header, units.Digits(rate, 10)),
			assume: func(s *Spec) { s.Sampling.Rate = 1 },
		}
	}
	return 1, nil
}

func (l *layout) countIdle(row *table.Row) {
	for i, column := range l.statuses {
		if l.OutOfService(row, column) {
			l.idle[i]++
		}
	}
}

// recordRoles says what each column with a role did to the samples.
func (r *reader) recordRoles() {
	t, l := &r.tally, r.layout
	switch sampling := l.spec.Sampling; {
	case sampling.Column != "":
		t.fact(fmt.Sprintf("each row's traffic is multiplied by its sampling rate in %q", l.Headers[l.sampling]))
	case sampling.Rate > 1:
		t.fact(fmt.Sprintf("the traffic is multiplied by %s, as measured.sampling says", units.Digits(sampling.Rate, 10)))
	}
	for i, column := range l.statuses {
		if l.idle[i] > 0 {
			t.notes = distinct.Append(t.notes, fmt.Sprintf("column %q marks some rows as out of service or not valid, "+
				"yet they count; to pick rows, list values in %s", l.Headers[column], l.Headers[column].Under(keys.MeasuredWhere)))
		}
	}
	t.fact(l.UnusedRoles(func(column int) bool {
		isDuration := l.spec.End != "" && l.Roles()[column] == table.PeriodRole // which the ends of the flows repeat
		return isDuration || column == l.sampling || l.taken[column] && !slices.Contains(l.otherTimes, column) || column == l.span.column
	})...)
	for reason, rows := range l.LeftOut {
		t.add(rows, "row", reason)
	}
	for _, doubt := range l.Unmet() {
		t.warn(doubt)
	}
	if l.stampsEnd && l.spec.End == "" && l.times != nil {
		t.fact("each time is taken for the end of its interval (measured.stamps overrides this)")
	}
}
