package nettables

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/topology"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/network"
)

// Figures are what a row says of routing over its link.
type Figures struct {
	Metric, MetricBack float64 // 0 if blank
	Delay              float64 // one way, in seconds
	Risks              []string
	Load               network.Load // if the loads were asked for

	Pinned bool // no search may change its metric

	HasDelay, HasLoad, hasPinned bool
}

// LinkColumns gives the index of each column, or -1, and how to read those of numbers.
type LinkColumns struct {
	Name, From, To, Risks, Pinned int
	Metric, MetricBack, Delay     *table.Column

	// Forward and Backward are the measured loads, if they are wanted. A directed link has no Backward.
	Forward, Backward *table.Column
	LoadsElsewhere    bool // another table may give them
}

func (c *LinkColumns) numbers() []*table.Column {
	all := []*table.Column{c.Metric, c.MetricBack, c.Delay, c.Forward, c.Backward}
	return slices.DeleteFunc(all, func(column *table.Column) bool { return column == nil })
}

// mostDelay is past that of any satellite, in seconds.
const mostDelay = 10

func (c *LinkColumns) read(row *table.Row) (f Figures, err error) {
	if f.Metric, err = metric(c.Metric, row); err != nil {
		return f, err
	}
	if f.MetricBack, err = metric(c.MetricBack, row); err != nil {
		return f, err
	}
	if f.Delay, f.HasDelay, err = number(c.Delay, row); err != nil {
		return f, err
	}
	if f.Delay < 0 || f.Delay > mostDelay {
		return f, fmt.Errorf("the delay is %s; give one from 0 to %d s, and check the unit", units.Format(f.Delay, units.Time), mostDelay)
	}
	if f.Pinned, f.hasPinned, err = flag(row, c.Pinned, Pinned); err != nil {
		return f, err
	}
	if c.Risks >= 0 && spreadsheetError.MatchString(row.At(c.Risks).Text) {
		return f, fmt.Errorf("its risks are %s, from a formula that failed; mend it", row.At(c.Risks).Text)
	}
	if c.Risks >= 0 && !row.At(c.Risks).Missing() {
		f.Risks = splitNames(row.At(c.Risks).Text)
	}
	blank := func(column *table.Column) bool { return column == nil || row.At(column.Index).Text == "" }
	if c.Forward == nil || c.LoadsElsewhere && blank(c.Forward) && blank(c.Backward) {
		return f, nil
	}
	if f.Load.Forward, err = load(c.Forward, row); err != nil {
		return f, err
	}
	f.Load.Backward, err = load(c.Backward, row)
	f.HasLoad = true
	return f, err
}

func metric(c *table.Column, row *table.Row) (float64, error) {
	value, given, err := number(c, row)
	if given && value <= 0 {
		return 0, fmt.Errorf("the metric is %s, with which traffic could loop; give one above 0", units.Digits(value, 7))
	}
	return value, err
}

// splitNames reads names that are joined by ";".
func splitNames(text string) (names []string) {
	for name := range strings.SplitSeq(text, ";") {
		if name = topology.Tidy(name); name != "" {
			names = append(names, strings.Clone(name))
		}
	}
	return names
}

func load(c *table.Column, row *table.Row) (float64, error) {
	value, found, err := traffic(c, row)
	if c != nil && !found && err == nil {
		err = fmt.Errorf("column %q is empty, and an estimate needs every link's load; write 0 if it is idle", c.Header())
	}
	return value, err
}

// An Addition is a row of a table of links that stands beside a topology.
type Addition struct {
	topology.Mention
	Figures
}

// ReadAdditions reads a table whose header is set, as ReadLinks does. Each row has a name, its ends, or both.
func ReadAdditions(f *table.File, c LinkColumns, isLink func(line int) bool) (additions []Addition, _ Record, err error) {
	r := &reader{File: f, columns: c.numbers()}
	text := func(row *table.Row, column int) string {
		if column < 0 {
			return ""
		}
		return strings.Clone(row.At(column).Text)
	}
	err = r.eachRow(func(row *table.Row) (err error) {
		a := Addition{Mention: topology.Mention{Line: row.Line, Name: text(row, c.Name), From: text(row, c.From), To: text(row, c.To)}}
		if !isLink(row.Line) {
			return c.checkAside(row)
		}
		a.Figures, err = c.read(row)
		a.Mention.Metric = a.Figures.Metric
		additions = append(additions, a)
		return err
	})
	return additions, r.Record, err
}

// Override lays what an addition gives over a link's figures. If it is reversed, its directions are the link's swapped.
// A metric alone holds both ways, unless the link has one for each.
func (l *Links) Override(link int, a Addition, reversed bool) {
	f, given := &l.Rows[link].Figures, a.Figures
	if reversed {
		given.Load = network.Load{Forward: given.Load.Backward, Backward: given.Load.Forward}
	}
	if reversed && (f.MetricBack != 0 || given.MetricBack != 0) {
		given.Metric, given.MetricBack = given.MetricBack, cmp.Or(given.Metric, f.MetricBack, f.Metric, 1)
	}
	f.Metric, f.MetricBack = cmp.Or(given.Metric, f.Metric), cmp.Or(given.MetricBack, f.MetricBack)
	if given.HasDelay {
		f.Delay, f.HasDelay = given.Delay, true
	}
	if given.hasPinned {
		f.Pinned = given.Pinned
	}
	if given.HasLoad {
		f.Load, f.HasLoad = given.Load, true
	}
	if given.Risks != nil {
		f.Risks = l.spellRisks(given.Risks, a.Line)
	}
}

// Settle gives each link the metrics that it is routed by, and tells of what is more often a mistake than not.
// name is that of a link, for messages. It returns the links that are drained in one direction or both.
func (l *Links) Settle(name func(link int) string) (drained []int) {
	var blank, closed []string
	for i := range l.Rows {
		f := &l.Rows[i].Figures
		l.HasMetrics = l.HasMetrics || f.Metric+f.MetricBack > 0
		if f.Metric == 0 {
			f.Metric, blank = 1, append(blank, name(i))
		}
		if f.Metric == keys.DrainedMetric || f.MetricBack == keys.DrainedMetric {
			drained, closed = append(drained, i), append(closed, name(i))
		}
		for _, metric := range []*float64{&f.Metric, &f.MetricBack} {
			if *metric == keys.DrainedMetric {
				*metric = math.Inf(1)
			}
		}
	}
	if len(blank) > 0 && len(blank) < len(l.Rows) {
		l.Warnings = append(l.Warnings, fmt.Sprintf("the metric is blank in %s, and is taken as 1", l.listed(blank)))
	}
	if closed != nil {
		l.Warnings = append(l.Warnings, fmt.Sprintf("the metric %d in %s carries nothing in that direction, even in a failure; "+
			"if the link is drained only for now, give its usual metric", keys.DrainedMetric, l.listed(closed)))
	}
	l.warnOfSlips()
	return drained
}

func (l *Links) listed(links []string) string {
	return phrase.If(!l.FromTopology, "row ") + phrase.Few(links, "and", strings.Clone)
}
