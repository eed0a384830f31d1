package scenarios

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/dimension/dimension/internal/table"
)

// A labelColumn is an unread column of an export, watched in case it tells apart links that would be taken for one.
// Where they are polled seconds apart, nothing else shows it.
type labelColumn struct {
	index  int
	header table.Header
	beats  map[seriesLabel]*beat
	of     map[*series][]*beat
}

type seriesLabel struct {
	series *series
	label  string
}

// A beat is how regularly one label comes.
type beat struct {
	label        string
	last, gap    int64
	rows, steady int
}

// mostBeats bounds the memory that a column of free text can take.
const mostBeats = 200_000

var identifier = regexp.MustCompile(`(?i)(id|index|port|slot|vlan|sector|cell|interface|link|node)$`)

func (x *export) findLabels(taken map[int]bool) {
	isWord := func(c table.Cell) bool { return !c.Missing() && !c.Numeric() && !c.IsClock() }
	for i, header := range x.file.Headers {
		if !taken[i] && x.times != nil && (identifier.MatchString(string(header)) || mostly(x.file, i, isWord)) {
			x.labels = append(x.labels, labelColumn{i, header, map[seriesLabel]*beat{}, map[*series][]*beat{}})
		}
	}
}

func (c *labelColumn) note(s *series, r *table.Row, moment table.Moment) {
	label := r.At(c.index).Text
	b := c.beats[seriesLabel{s, label}]
	if b == nil {
		if len(c.beats) < mostBeats {
			b = &beat{label: strings.Clone(label), last: moment.Nanos, rows: 1}
			c.beats[seriesLabel{s, b.label}], c.of[s] = b, append(c.of[s], b)
		}
		return
	}
	gap := max(moment.Nanos-b.last, b.last-moment.Nanos)
	if gap > 0 && 10*max(gap-b.gap, b.gap-gap) <= gap {
		b.steady++
	}
	if b.last, b.rows = moment.Nanos, b.rows+1; gap > 0 {
		b.gap = gap
	}
}

// checkSingle refuses a series, in order of time, that is several: labels that each keep a beat slower than the whole.
func (c *labelColumn) checkSingle(read, s *series, step time.Duration) error {
	meanGap := float64(s.nanos[len(s.nanos)-1]-s.nanos[0]) / float64(len(read.nanos))
	// Days of the week keep a slow beat too, in a series whose own step is even.
	uneven := float64(step) < 0.75*meanGap || float64(step) > 1.25*meanGap
	var labels []string
	rows := 0
	for _, b := range c.of[read] {
		if b.steady >= 2 && 2*b.steady >= b.rows && float64(b.gap) > 1.5*meanGap && (uneven || time.Duration(b.gap) < 2*time.Hour) {
			labels, rows = append(labels, b.label), rows+b.rows
		}
	}
	if len(labels) < 2 || 2*rows < len(read.nanos) {
		return nil
	}
	slices.Sort(labels)
	return fmt.Errorf("%scolumn %q splits the samples into several series, %s; add it to measured.by, which takes a list", about(s), c.header, listed(labels, "and"))
}
