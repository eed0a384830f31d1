package series

import (
	"cmp"
	"fmt"
	"maps"
	"math"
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
	if l.times == nil || l.spec.End != "" { // the flows of one link overlap, and have every kind of label
		l.labels = nil
		return
	}
	isWord := func(c table.Cell) bool { return !c.Missing() && !c.Numeric() && !c.IsClock() }
	for i, header := range l.Headers {
		if !l.taken[i] && l.Roles()[i] != table.UnitRole && (identifier.MatchString(string(header)) || l.Mostly(i, isWord)) {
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
	label    string
	from, to int64
	rows     int

	// A device's rows keep no rhythm if its ports are polled seconds apart, but the first row of each visit does.
	ofRows, ofVisits rhythm
}

// A rhythm counts the gaps between times that are like the gap before.
type rhythm struct {
	last, gap    int64
	gaps, steady int
}

func (r *rhythm) beat(nanos int64) {
	gap := max(nanos-r.last, r.last-nanos)
	if gap == 0 {
		return
	}
	if 10*max(gap-r.gap, r.gap-gap) <= gap {
		r.steady++
	}
	r.last, r.gap = nanos, gap
	r.gaps++
}

func (r *rhythm) regular() bool { return r.steady >= 2 && 2*r.steady > r.gaps }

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
		c = &cadence{label: strings.Clone(label), from: nanos, to: nanos}
		c.ofRows.last, c.ofVisits.last = nanos, nanos
		if w.latest != nil && w.cadences == nil {
			w.cadences = map[string]*cadence{w.latest.label: w.latest}
		}
		if w.latest != nil {
			w.cadences[c.label] = c
			*room--
		}
	}
	if c != w.latest {
		c.ofVisits.beat(nanos)
	}
	w.latest = c
	c.ofRows.beat(nanos)
	c.from, c.to = min(c.from, nanos), max(c.to, nanos)
	c.rows++
}

// concurrent returns the labels, if they stand for series that run side by side. meanGap is that between all the rows.
func (w *labelWatch) concurrent(rows int, meanGap float64, step time.Duration, summed bool) (labels []string) {
	if w.declared && !summed {
		return w.overlapping()
	}
	// Each keeps a cadence slower than the whole. So do days of the week, but in a series whose own step is even.
	uneven := float64(step) < 0.75*meanGap || float64(step) > 1.25*meanGap
	runsBeside := func(r rhythm, atAnyPace bool) bool {
		return r.regular() && float64(r.gap) > 1.5*meanGap && (atAnyPace || time.Duration(r.gap) < 2*time.Hour)
	}
	covered := 0
	for _, c := range w.cadences {
		if runsBeside(c.ofRows, uneven) || uneven && runsBeside(c.ofVisits, false) {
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

// nameParts are the headers that make up a name, in the order that people say them.
var nameParts = []*regexp.Regexp{
	regexp.MustCompile(`(?i)(host|device|instance|router|switch|node|site|sys).?(name)?$`),
	regexp.MustCompile(`(?i)name$|^(interface|iface|port|link|circuit|cell)$`),
}

// NameRank orders columns of labels: a device's name, then a port's, then any other, and last a bare number.
func NameRank(header string) int {
	for rank, part := range nameParts {
		if part.MatchString(header) {
			return rank
		}
	}
	if table.Header(header).IsIdentifier() {
		return len(nameParts) + 1
	}
	return len(nameParts)
}

// NamesDevice reports a header such as "instance" or "Host name".
func NamesDevice(header string) bool { return NameRank(header) == 0 }

// Device returns the first unread column that puts the whole series on one device, and that device.
func (s *Series) Device() (header, name string) {
	for _, t := range s.tracks {
		for _, w := range t.labels {
			if w.cadences == nil && NamesDevice(string(w.header)) {
				return string(w.header), w.latest.label
			}
		}
	}
	return "", ""
}

// checkSingle refuses a track, in order of time, that is several series, or still is once its rows are summed.
func (t *track) checkSingle(s *Series, nanos []int64, rowsRead int, step time.Duration, summed bool) error {
	meanGap := float64(nanos[len(nanos)-1]-nanos[0]) / float64(rowsRead)
	if summed {
		meanGap *= float64(rowsRead) / float64(len(nanos))
	}
	var headers []string
	found := map[string][]string{}
	for i := range t.labels {
		if labels := t.labels[i].concurrent(rowsRead, meanGap, step, summed); labels != nil {
			header := string(t.labels[i].header)
			headers, found[header] = append(headers, header), labels
		}
	}
	if headers == nil {
		return nil
	}
	rank := func(header string) int {
		if found[header][0] == "" { // it would leave some series without a name
			return math.MaxInt
		}
		return NameRank(header)
	}
	slices.SortStableFunc(headers, func(a, b string) int { return cmp.Compare(rank(a), rank(b)) })
	first, labels := headers[0], found[headers[0]]
	q := &Question{Key: keys.MeasuredBy, Choices: headers, Likely: headers[:1]}
	fix := "add it to measured.by, which takes a list"
	if summed {
		fix += ", as measured.sum adds only the rows that have the very same time"
	} else if 3*len(slices.Compact(slices.Clone(nanos))) <= 2*rowsRead {
		fix, q.Parts = fix+"; "+offerSum, true
	}
	q.assume = func(s *Spec) { s.By = append(slices.Clone(s.By), first) }
	if len(labels) == 2 && table.Opposite(table.Header(labels[0]), table.Header(labels[1])) {
		q.Key, fix = keys.MeasuredDirection, fmt.Sprintf("set measured.direction = %q, and the larger counts", first)
		q.assume = func(s *Spec) { s.Direction = first }
	}
	q.Err = fmt.Errorf("%scolumn %q splits the samples into several series, %s; %s",
		s.about(), first, phrase.Quoted(labels, "and"), fix)
	return q
}

// mostTelling returns the column that parts the rows into the most series, or nil. It is for rows that share their times
// and are too few to show a cadence, as those of a daily table are.
func (t *track) mostTelling() (header []string) {
	most, rank := 1, 0
	for _, w := range t.labels {
		count, own := len(w.cadences), NameRank(string(w.header))
		if w.cadences[""] == nil && (count > most || count == most && own < rank) {
			header, most, rank = []string{string(w.header)}, count, own
		}
	}
	return header
}
