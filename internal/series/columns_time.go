package series

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
)

var (
	timeHeader = regexp.MustCompile(
		`(?i)time|date|stamp|period|epoch|zeit|datum|clock|^(ts|te|t|start|end|from|to|first|last|column 1)$`)
	lengthHeader = regexp.MustCompile(`(?i)duration|elapsed`)
	hourHeader   = regexp.MustCompile(`^(hours?|hr|hour ?id|hour of( the)? day)$`)
)

// findTimes claims the columns of times. A number is a time only under a header that says so, or else in a steady
// first column.
func (l *layout) findTimes(named []int, end int) error {
	date, clock := -1, -1
	l.claimOtherTimes()
	switch {
	case len(named) == 2:
		date, clock = named[0], named[1]
	case len(named) == 1:
		date = named[0]
	case len(l.otherTimes) > 0:
		first := max(slices.IndexFunc(l.otherTimes, func(column int) bool { return !l.Headers[column].SaysEnd() }), 0)
		if !l.Headers[l.otherTimes[first]].SaysStart() {
			first = 0
		}
		date = l.otherTimes[first]
		l.otherTimes = slices.Delete(l.otherTimes, first, first+1)
	case !l.taken[0] && !hasUnit(l.Headers[0]) && l.Mostly(0, table.Cell.IsTime) && l.keepsTime():
		date = 0
	case end >= 0:
		return l.Errorf(0, "flow records need a start as well as an end; set measured.time to one of %s", l.Listed())
	default:
		return nil
	}
	if clock < 0 {
		clock = l.findClock(date)
	}
	l.taken[date], l.taken[clock] = true, true
	l.times = l.Times(date, clock, l.spec.DateOrder, keys.MeasuredDateOrder)
	l.timeColumn, l.clockColumn = date, clock
	return nil
}

func hasUnit(h table.Header) bool { return h.Subject() != string(h) }

func (l *layout) claimOtherTimes() {
	for i, header := range l.Headers {
		titled := timeHeader.MatchString(string(header))
		if l.taken[i] || hasUnit(header) && !titled {
			continue
		}
		timed, numeric := l.Mostly(i, table.Cell.IsTime), l.Mostly(i, table.Cell.Numeric)
		switch {
		case timed && (titled || !numeric):
			l.taken[i], l.otherTimes = true, append(l.otherTimes, i)
		case titled && !numeric && l.unreadTimes == "" && len(l.Head) > 0 && l.Head[0].At(i).Text != "":
			first := phrase.Clipped(l.Head[0].At(i).Text, 60)
			l.unreadTimes = fmt.Sprintf("%q in column %q is not a time as in 2026-03-04 20:00", first, header)
		}
	}
}

// keepsTime reports a first column that goes in mostly equal steps, as times do and traffic does not.
func (l *layout) keepsTime() bool {
	steps, last := map[string]int{}, 0.0
	for i := range l.Head {
		n, _ := units.ParseNumeral(l.Head[i].Cells[0].Text)
		if n.Value != last {
			steps[units.Digits(n.Value-last, 2)]++
		}
		last = n.Value
	}
	return len(l.Headers) > 1 && len(steps) <= 2+len(l.Head)/10
}

// findClock returns the column that gives the dates their time of day, or -1.
func (l *layout) findClock(date int) int {
	var clocks, hours []int
	for i, header := range l.Headers {
		switch {
		case l.taken[i] || i == date:
		case l.Roles()[i] == table.PeriodRole && (lengthHeader.MatchString(string(header)) || !l.onlyDates(date)):
			// 00:15:00 is then a length. Beside bare dates, an "Interval" may be the time of day.
		case l.Mostly(i, table.Cell.IsClock) && !l.Mostly(i, table.Cell.Numeric):
			clocks = append(clocks, i)
		case hourHeader.MatchString(table.Fold(string(header))) && l.Mostly(i, isHour):
			hours = append(hours, i)
		}
	}
	switch {
	case slices.Contains(clocks, date+1):
		return date + 1
	case !l.onlyDates(date):
		return -1
	case len(clocks) == 1:
		return clocks[0]
	case len(clocks) == 0 && len(hours) == 1:
		return hours[0]
	}
	return -1
}

func isHour(c table.Cell) bool {
	hour, err := strconv.Atoi(strings.TrimSuffix(c.Text, ".0"))
	return err == nil && hour >= 0 && hour < 24
}

func (l *layout) longestRange() (longest time.Duration) {
	for i := 0; i < len(l.Head) && l.times != nil; i++ {
		longest = max(longest, l.Head[i].At(max(l.timeColumn, l.clockColumn)).RangeLength())
	}
	return longest
}

// firstMoments reads the times of a column in the first rows. An unreadable one is zero.
func (l *layout) firstMoments(times *table.Times) []table.Moment {
	moments := make([]table.Moment, len(l.Head))
	for i := range l.Head {
		moments[i], _ = times.Read(&l.Head[i])
	}
	return moments
}

// onlyDates reports a column whose first times are all at midnight.
func (l *layout) onlyDates(column int) bool {
	const quarter = int64(15 * time.Minute) // every zone is a multiple of it from UTC
	moments := l.firstMoments(l.Times(column, -1, l.spec.DateOrder, keys.MeasuredDateOrder))
	return !slices.ContainsFunc(moments, func(m table.Moment) bool { return m.Hour != 0 || m.Nanos%quarter != 0 })
}

// checkNotFlows refuses rows that have a start and an end, and overlap as samples never do.
func (l *layout) checkNotFlows() error {
	if l.times == nil || l.spec.End != "" {
		return nil
	}
	for _, column := range l.otherTimes {
		ends := l.firstMoments(l.Times(column, -1, l.spec.DateOrder, keys.MeasuredDateOrder))
		if !overlapLikeFlows(l.firstMoments(l.times), ends) {
			continue
		}
		return l.flowsQuestion(column)
	}
	if l.span.column < 0 || l.span.times != nil {
		return nil
	}
	// The times of rows that have periods may mark either end.
	if times := l.firstMoments(l.times); overlapLikeFlows(times, l.shifted(1)) && overlapLikeFlows(l.shifted(-1), times) {
		return l.flowsQuestion(l.span.column)
	}
	return nil
}

// shifted moves the first times on or back by their periods, taking bare ones for seconds.
func (l *layout) shifted(sign float64) []table.Moment {
	ends := l.firstMoments(l.times)
	for i := range ends {
		length, bare, _ := l.Head[i].At(l.span.column).Period()
		if bare {
			length *= cmp.Or(l.span.seconds, 1)
		}
		ends[i].Nanos += int64(sign * 1e9 * length)
	}
	return ends
}

func (l *layout) flowsQuestion(column int) error {
	header := string(l.Headers[column])
	return &Question{
		Key: keys.MeasuredEnd, Choices: []string{header}, Likely: []string{header},
		Err: l.Errorf(0, "its rows have a start and an end, and overlap, so they are flow records and not samples; "+
			"set measured.end = %q", header),
		assume: func(s *Spec) { s.End = header },
	}
}

// overlapLikeFlows reports spans of unequal lengths, some of which start while another runs. The samples of several
// links overlap too, but are of one length, and the range of a whole query has one end.
func overlapLikeFlows(starts, ends []table.Moment) bool {
	type span struct{ start, end int64 }
	var spans []span
	var lengths []int64
	distinctEnds := map[int64]bool{}
	for i := range starts {
		start, end := starts[i].Nanos, ends[i].Nanos
		if start != 0 && end >= start {
			spans, lengths = append(spans, span{start, end}), append(lengths, end-start)
			distinctEnds[end] = true
		}
	}
	if len(spans) < 3 || 10*len(spans) < 9*len(starts) || 5*len(distinctEnds) < len(spans) {
		return false
	}
	slices.Sort(lengths)
	if short, long := lengths[len(lengths)/10], lengths[len(lengths)*9/10]; 2*long <= 3*short {
		return false
	}
	slices.SortFunc(spans, func(a, b span) int { return cmp.Or(cmp.Compare(a.start, b.start), cmp.Compare(a.end, b.end)) })
	spans = slices.Compact(spans)
	overlaps, reach := 0, spans[0].end
	for _, s := range spans[1:] {
		if s.start < reach {
			overlaps++
		}
		reach = max(reach, s.end)
	}
	return overlaps >= 2 && 20*overlaps >= len(spans)
}
