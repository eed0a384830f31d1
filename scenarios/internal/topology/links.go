package topology

import (
	"errors"
	"fmt"
	"strings"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/network"
)

// Links is what a links table says of the graph. Its other columns are those of any inventory.
type Links struct {
	Record
	File         string
	Nodes, Risks Names
	Rows         []Link

	blankMetrics []string // their rows
}

// A Link is one row.
type Link struct {
	Line     int
	From, To int
	Metric   float64
	Risks    []string
	Load     network.Load // if the loads were asked for
}

// LinkColumns gives the index of each column, or -1, and how to read those of numbers.
type LinkColumns struct {
	From, To, Risks int
	Metric          *table.Column

	// Forward and Backward are the measured loads, if they are wanted. A directed link has no Backward.
	Forward, Backward *table.Column
}

// ReadLinks reads a table whose header is set. isLink says which lines the inventory took for links; any other with
// both ends is a fault, since it would leave the network quietly.
func ReadLinks(f *table.File, c LinkColumns, isLink func(line int) bool) (*Links, error) {
	r, links := &reader{File: f}, &Links{File: f.Name}
	for _, column := range []*table.Column{c.Metric, c.Forward, c.Backward} {
		if column != nil {
			r.columns = append(r.columns, column)
		}
	}
	err := r.eachRow(func(row *table.Row) error {
		if len(links.Rows) == network.MaxLinks {
			return f.Errorf(0, "it has more than %d links, which is the limit; plan the network in parts", network.MaxLinks)
		}
		if isLink(row.Line) {
			return links.read(row, c)
		}
		if row.At(c.From).Text != "" && row.At(c.To).Text != "" && !isComment(row) {
			return errors.New("it joins two nodes, but its name is missing or reads as a total or a note; name the link")
		}
		return nil // the inventory tells of it
	})
	links.Record = r.Record
	links.warnOfSlips()
	return links, err
}

func (l *Links) read(row *table.Row, c LinkColumns) error {
	from, to := row.At(c.From).Text, row.At(c.To).Text
	if tidy(from) == "" || tidy(to) == "" || spreadsheetError.MatchString(from) || spreadsheetError.MatchString(to) {
		return errors.New("a link needs a node at each end; fill in from and to")
	}
	link := Link{Line: row.Line, From: l.Nodes.add(from, row.Line), To: l.Nodes.add(to, row.Line)}
	if link.From == link.To {
		return fmt.Errorf("it joins %s to itself; correct one end, or remove the row", l.Nodes.Spelt[link.To])
	}
	metric, given, err := number(c.Metric, row)
	switch {
	case err != nil:
		return err
	case !given:
		metric = 1
	case metric <= 0:
		return fmt.Errorf("the metric is %s, with which traffic could loop; give one above 0", units.Digits(metric, 7))
	}
	if !given && c.Metric != nil {
		l.blankMetrics = append(l.blankMetrics, fmt.Sprint(row.Line))
	}
	link.Metric = metric
	if c.Risks >= 0 && spreadsheetError.MatchString(row.At(c.Risks).Text) {
		return fmt.Errorf("its risks are %s, from a formula that failed; mend it", row.At(c.Risks).Text)
	}
	if c.Risks >= 0 && !row.At(c.Risks).Missing() {
		link.Risks = l.readRisks(row.At(c.Risks).Text, row.Line)
	}
	link.Load.Forward, err = load(c.Forward, row)
	if err != nil {
		return err
	}
	link.Load.Backward, err = load(c.Backward, row)
	l.Rows = append(l.Rows, link)
	return err
}

func (l *Links) readRisks(text string, line int) (risks []string) {
	for name := range strings.SplitSeq(text, ";") {
		if tidy(name) != "" {
			risks = append(risks, l.Risks.Spelt[l.Risks.add(name, line)])
		}
	}
	return risks
}

func load(c *table.Column, row *table.Row) (float64, error) {
	value, found, err := traffic(c, row)
	if c != nil && !found && err == nil {
		err = fmt.Errorf("column %q is empty, and an estimate needs every link's load; write 0 if it is idle", c.Header())
	}
	return value, err
}

// warnOfSlips tells of what is allowed, but changes the routing and is more often a mistake.
func (l *Links) warnOfSlips() {
	if blank := l.blankMetrics; len(blank) > 0 && len(blank) < len(l.Rows) {
		l.Warnings = append(l.Warnings, fmt.Sprintf("the metric is blank in row %s, and is taken as 1",
			phrase.Few(blank, "and", strings.Clone)))
	}
	for i, name := range l.Risks.Spelt {
		if strings.ContainsAny(name, ",|") {
			l.Warnings = append(l.Warnings, fmt.Sprintf(
				`%q in row %d is taken for one risk; if it is several, join them by ";"`, name, l.Risks.Lines[i]))
		}
	}
	l.warnOfTwins(&l.Nodes, "nodes")
	l.warnOfTwins(&l.Risks, "risks")
}

func (l *Links) warnOfTwins(names *Names, what string) {
	for _, pair := range names.twins() {
		first, second := pair[0], pair[1]
		l.Warnings = append(l.Warnings, fmt.Sprintf(
			"%q in row %d and %q in row %d are taken for two %s; if they are one, spell them alike",
			names.Spelt[first], names.Lines[first], names.Spelt[second], names.Lines[second], what))
	}
}
