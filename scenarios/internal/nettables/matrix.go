package nettables

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/network"
)

// A matrixColumn is the traffic to one node.
type matrixColumn struct {
	*table.Column
	node int
}

// A strayColumn is under no node. It may hold remarks, and is a fault once it holds a figure.
type strayColumn struct {
	index int
	fault error
}

// readMatrix reads a row for each source and a column for each destination.
func (r *demandReader) readMatrix(format Format) error {
	at := slices.IndexFunc(r.Head, r.namesDestinations)
	if at < 0 || at == len(r.Head)-1 {
		return r.Errorf(0, "it is neither a list, with the columns from, to and traffic, nor a matrix, with nodes "+
			"of the links table across the top and down the side; correct its header")
	}
	header := r.Head[at]
	side := r.sourceColumn(&header, r.Head[at+1:])
	r.SetNoHeader(at + 1) // a node's name must not be read as a unit
	columns, err := r.matrixColumns(&header, side, format)
	if err != nil {
		return err
	}
	sourceLines := map[int]int{}
	err = r.eachRow(func(row *table.Row) error {
		from, err := r.nodes.node(row.At(side).Text)
		switch {
		case err != nil && isAside(row, r.nodes):
			return errNotData
		case err != nil:
			return err
		case sourceLines[from] > 0:
			return fmt.Errorf("%s has row %d already; keep one, or list a series as time, from, to and traffic",
				r.nodes.Spelt[from], sourceLines[from])
		}
		sourceLines[from] = row.Line
		return r.readMatrixRow(row, from, columns)
	})
	r.Facts = append(r.Facts, "a matrix, with a row for each source and a column for each destination")
	r.warnOfHalfMatrix(sourceLines)
	if len(r.unknown) > 0 {
		r.demands.Doubts = append(r.demands.Doubts, "the traffic is not known for "+
			phrase.Few(r.unknown, "and", strings.Clone)+", and counts as zero; give it, or write 0")
	}
	return err
}

func (r *demandReader) isNode(c table.Cell) bool {
	_, found := r.nodes.Index(c.Text)
	return found
}

// sourceColumn is the one under no node that names the most nodes, or failing that the first that is filled.
func (r *demandReader) sourceColumn(header *table.Row, rows []table.Row) int {
	side, most := slices.IndexFunc(rows[0].Cells, func(c table.Cell) bool { return c.Text != "" }), 0
	for column := range rows[0].Cells {
		if r.isNode(header.At(column)) {
			continue
		}
		named := 0
		for i := range rows {
			if r.isNode(rows[i].At(column)) {
				named++
			}
		}
		if named > most {
			side, most = column, named
		}
	}
	return side
}

// namesDestinations reports a row in which half or more of the cells past the corner are nodes.
func (r *demandReader) namesDestinations(row table.Row) bool {
	nodes := 0
	for _, cell := range row.Cells[1:] {
		if r.isNode(cell) {
			nodes++
		}
	}
	return nodes > 0 && 2*nodes >= row.Filled()-1
}

func (r *demandReader) matrixColumns(header *table.Row, side int, format Format) (columns []matrixColumn, err error) {
	corner := header.At(side).Text
	unit := cornerUnit(corner)
	if unit != "" && format.Unit != "" && unit != format.Unit {
		r.Warnings = append(r.Warnings, fmt.Sprintf("the corner gives the unit %s, so %s is not used", unit, format.UnitKey))
	}
	if unit != "" {
		format.Unit = unit
	}
	width := max(len(header.Cells), side+1) // the corner may be blank
	for len(r.Headers) < width {
		r.Headers = append(r.Headers, "")
	}
	r.Headers = r.Headers[:width]
	margin := side // if the sources stand before the destinations, what stands before them is such as a row's number
	if slices.IndexFunc(header.Cells, r.isNode) < side {
		margin = 0
	}
	for i, cell := range header.Cells {
		text := cell.Text
		node, err := r.nodes.node(text)
		switch {
		case i == side, err != nil && (i < margin || table.IsTotal(text)):
			continue
		case err != nil:
			if text == "" {
				err = fmt.Errorf("column %d has no node; name it, or remove the column", i+1)
			}
			r.strays = append(r.strays, strayColumn{i, r.Errorf(header.Line, "%v", err)})
			continue
		case slices.ContainsFunc(columns, func(c matrixColumn) bool { return c.node == node }):
			return nil, r.Errorf(header.Line, "%s has two columns; keep one", r.nodes.Spelt[node])
		}
		r.Headers[i] = ""
		columns = append(columns, matrixColumn{r.column(i, format.of(units.Rate)), node})
		r.Headers[i] = table.Header(text) // for messages, now that the unit is settled
	}
	return columns, nil
}

// cornerUnit reads "Mbit/s", or the unit in such as "from / to (Mbit/s)".
func cornerUnit(corner string) string {
	f := table.File{Headers: []table.Header{table.Header(corner)}}
	if _, err := units.Factor(corner, units.Rate); err == nil && corner != "" {
		return corner
	}
	return f.StatedUnit(0, units.Rate)
}

func (r *demandReader) readMatrixRow(row *table.Row, from int, columns []matrixColumn) error {
	if len(row.Cells) > len(r.Headers) {
		return errors.New("it has more cells than there are nodes across the top; check the corner and the header")
	}
	for _, stray := range r.strays {
		if strings.IndexAny(row.At(stray.index).Text, "0123456789.,") == 0 {
			return stray.fault
		}
	}
	for _, c := range columns {
		if c.node == from {
			continue
		}
		amount, found, err := traffic(c.Column, row)
		if text := row.At(c.Index).Text; !found && err == nil && strings.ContainsFunc(text, unicode.IsLetter) {
			r.unknown = append(r.unknown, fmt.Sprintf("%s > %s (%s)", r.nodes.Spelt[from], r.nodes.Spelt[c.node], text))
		}
		if errors.Is(err, units.ErrNoUnit) {
			return r.Errorf(0, "its traffic has no unit; write one in the corner, as in Mbit/s, or set %s", c.UnitKey)
		}
		if err == nil && amount > 0 {
			err = r.add(network.Demand{From: from, To: c.node, Traffic: amount, Growth: math.NaN()}, row.Line)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// warnOfHalfMatrix tells of a triangle, which is often meant to stand for both directions.
func (r *demandReader) warnOfHalfMatrix(sourceLines map[int]int) {
	list := r.demands.List
	if len(sourceLines) < 4 || len(list) < len(sourceLines)*(len(sourceLines)-1)/2 {
		return
	}
	above := func(d network.Demand) bool { return sourceLines[d.From] < sourceLines[d.To] }
	if !slices.ContainsFunc(list, func(d network.Demand) bool { return above(d) != above(list[0]) }) {
		r.Warnings = append(r.Warnings, "only half of the matrix is filled in, so no traffic flows the other way")
	}
}
