package nettables

import (
	"errors"
	"fmt"
	"strings"

	"github.com/dimension/dimension/internal/topology"

	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/network"
)

// Links is what a links table says of the graph. Its other columns are those of any inventory.
type Links struct {
	Record
	File         string
	Nodes, Risks Names
	Rows         []Link

	FromTopology bool // its rows are no user's
	HasMetrics   bool // set by Settle
}

// A Link is one row.
type Link struct {
	Line     int
	From, To int
	Figures
}

// ReadLinks reads a table whose header is set. isLink says which lines the inventory took for links; any other with
// both ends is a fault, since it would leave the network quietly.
func ReadLinks(f *table.File, c LinkColumns, isLink func(line int) bool) (*Links, error) {
	r, links := &reader{File: f, columns: c.numbers()}, &Links{File: f.Name}
	err := r.eachRow(func(row *table.Row) error {
		if len(links.Rows) == network.MaxLinks {
			return f.Errorf(0, "it has more than %d links, which is the limit; plan the network in parts", network.MaxLinks)
		}
		if isLink(row.Line) {
			return links.read(row, c)
		}
		return c.checkAside(row)
	})
	links.Record = r.Record
	return links, err
}

// checkAside takes a row that the inventory has left out, and tells of.
func (c *LinkColumns) checkAside(row *table.Row) error {
	if min(c.From, c.To) >= 0 && row.At(c.From).Text != "" && row.At(c.To).Text != "" && !isComment(row) {
		return errors.New("it joins two nodes, but its name is missing or reads as a total or a note; name the link")
	}
	return nil
}

func (l *Links) read(row *table.Row, c LinkColumns) (err error) {
	from, to := row.At(c.From).Text, row.At(c.To).Text
	if topology.Tidy(from) == "" || topology.Tidy(to) == "" || spreadsheetError.MatchString(from) || spreadsheetError.MatchString(to) {
		return errors.New("a link needs a node at each end; fill in from and to")
	}
	link := Link{Line: row.Line, From: l.Nodes.add(from, row.Line), To: l.Nodes.add(to, row.Line)}
	if link.From == link.To {
		return fmt.Errorf("it joins %s to itself; correct one end, or remove the row", l.Nodes.Spelt[link.To])
	}
	link.Figures, err = c.read(row)
	link.Risks = l.spellRisks(link.Risks, row.Line)
	l.Rows = append(l.Rows, link)
	return err
}

// spellRisks gives each its first spelling.
func (l *Links) spellRisks(risks []string, line int) []string {
	for i, name := range risks {
		risks[i] = l.Risks.Spelt[l.Risks.add(name, line)]
	}
	return risks
}

// warnOfSlips tells of what is allowed, but changes the routing and is more often a mistake.
func (l *Links) warnOfSlips() {
	for i, name := range l.Risks.Spelt {
		if strings.ContainsAny(name, ",|") {
			l.Warnings = append(l.Warnings, fmt.Sprintf(
				`%q in row %d is taken for one risk; if it is several, join them by ";"`, name, l.Risks.Lines[i]))
		}
	}
	if !l.FromTopology {
		l.warnOfTwins(&l.Nodes, "nodes")
	}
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
