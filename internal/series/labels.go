package series

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/table"
)

// A labelColumn is an unread column of an export, watched in case it tells apart links that would be taken for one.
// Where they are polled seconds apart, nothing else shows it.
type labelColumn struct {
	index    int
	declared bool // the format says that it names series
}

var identifier = regexp.MustCompile(`(?i)(id|index|port|slot|vlan|sector|cell|interface|link|node)$`)

func (l *layout) claimDeclaredLabels() {
	for i, header := range l.Headers {
		if !l.taken[i] && slices.Contains(l.Labels, string(header)) {
			l.taken[i], l.labels = true, append(l.labels, labelColumn{i, true})
		}
	}
}

func (l *layout) findLabels() {
	if l.times == nil || l.ends != nil { // the flows of one link overlap, and have every kind of label
		l.labels = nil
		return
	}
	isWord := func(c table.Cell) bool { return !c.Missing() && !c.Numeric() && !c.IsClock() }
	for i, header := range l.Headers {
		if !l.taken[i] && (identifier.MatchString(string(header)) || l.Mostly(i, isWord)) {
			l.labels = append(l.labels, labelColumn{index: i})
		}
	}
}

// A labelWatch follows one such column in one track.
type labelWatch struct {
	header   table.Header
	declared bool
	cadences map[string]*cadence // once there are two labels
	latest   *cadence
}

// A cadence is how regularly one label comes.
type cadence struct {
	label        string
	from, to     int64
	last, gap    int64
	rows, steady int
}

// mostCadences bounds the memory that a column of free text can take.
const mostCadences = 200_000

func (t *track) watch(header table.Header, declared bool) *labelWatch {
	for i := range t.labels {
		if t.labels[i].header == header {
			return &t.labels[i]
		}
	}
	t.labels = append(t.labels, labelWatch{header: header, declared: declared})
	return &t.labels[len(t.labels)-1]
}

// see takes a row's label. room is the number of further labels that may be followed.
func (w *labelWatch) see(label string, nanos int64, room *int) {
	c := w.latest
	if c == nil || c.label != label {
		c = w.cadences[label]
	}
	if c == nil && w.latest != nil && *room == 0 {
		return
	}
	if c == nil {
		c = &cadence{label: strings.Clone(label), from: nanos, to: nanos, last: nanos}
		if w.latest != nil && w.cadences == nil {
			w.cadences = map[string]*cadence{w.latest.label: w.latest}
		}
		if w.latest != nil {
			w.cadences[c.label] = c
			*room--
		}
	}
	w.latest = c
	gap := max(nanos-c.last, c.last-nanos)
	if gap > 0 && 10*max(gap-c.gap, c.gap-gap) <= gap {
		c.steady++
	}
	c.gap = cmp.Or(gap, c.gap)
	c.from, c.to, c.last = min(c.from, nanos), max(c.to, nanos), nanos
	c.rows++
}

// concurrent returns the labels, if they stand for series that run side by side. meanGap is that between all the rows.
func (w *labelWatch) concurrent(rows int, meanGap float64, step time.Duration) (labels []string) {
	if w.declared {
		return w.overlapping()
	}
	// Each keeps a cadence slower than the whole. So do days of the week, but in a series whose own step is even.
	uneven := float64(step) < 0.75*meanGap || float64(step) > 1.25*meanGap
	covered := 0
	for _, c := range w.cadences {
		regular := c.steady >= 2 && 2*c.steady >= c.rows
		if regular && float64(c.gap) > 1.5*meanGap && (uneven || time.Duration(c.gap) < 2*time.Hour) {
			labels, covered = append(labels, c.label), covered+c.rows
		}
	}
	if len(labels) < 2 || 2*covered < rows {
		return nil
	}
	slices.Sort(labels)
	return labels
}

// overlapping returns all the labels if one starts before another ends. One that follows another is a new name for
// the same port.
func (w *labelWatch) overlapping() []string {
	byStart := slices.SortedFunc(maps.Values(w.cadences), func(a, b *cadence) int {
		return cmp.Or(cmp.Compare(a.from, b.from), cmp.Compare(a.to, b.to))
	})
	for i := 1; i < len(byStart); i++ {
		if before := byStart[i-1]; byStart[i].from < before.to || byStart[i].from == before.from {
			return slices.Sorted(maps.Keys(w.cadences))
		}
	}
	return nil
}

// checkSingle refuses a track, in order of time, that is several series.
func (t *track) checkSingle(s *Series, nanos []int64, rowsRead int, step time.Duration) error {
	meanGap := float64(nanos[len(nanos)-1]-nanos[0]) / float64(rowsRead)
	var headers, labels []string
	for i := range t.labels {
		if found := t.labels[i].concurrent(rowsRead, meanGap, step); found != nil {
			headers = append(headers, string(t.labels[i].header))
			if labels == nil {
				labels = found
			}
		}
	}
	if headers == nil {
		return nil
	}
	first := headers[0]
	q := &Question{Key: keys.MeasuredBy, Choices: headers, Likely: headers[:1]}
	fix := "add it to measured.by, which takes a list"
	q.assume = func(s *Spec) { s.By = append(slices.Clone(s.By), first) }
	if len(labels) == 2 && table.Opposite(table.Header(labels[0]), table.Header(labels[1])) {
		q.Key, fix = keys.MeasuredDirection, fmt.Sprintf("set measured.direction = %q, and the larger counts", first)
		q.assume = func(s *Spec) { s.Direction = first }
	}
	q.Err = fmt.Errorf("%scolumn %q splits the samples into several series, %s; %s",
		s.about(), first, phrase.Quoted(labels, "and"), fix)
	return q
}
