package table

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"

	"github.com/dimension/dimension/internal/charset"
	"github.com/dimension/dimension/internal/units"
)

// A page is one table of an HTML file, which many tools save under the name of a workbook.
type page struct {
	content *Content
	table   int // which of the page's, from 1
}

func (p *page) describe() string {
	return fmt.Sprintf("%s, HTML table %d", p.content.describe(), p.table)
}

var markup = regexp.MustCompile(`(?i)^\s*<(\?xml|!doctype|!--|(html|head|body|table|meta|style|div|title|link|script|h\d|p|br|center|font)[\s>/])`)

func isMarkup(start string) bool { return markup.MatchString(start) }

// openPage chooses the table with data, from among those that only lay the page out. The sheet is a table's number.
func openPage(c *Content, sheet string) (*page, error) {
	if strings.Contains(c.Start, "<Workbook") {
		return nil, errors.New("it is an Excel 2003 XML workbook; open it, and save it as .xlsx or CSV")
	}
	if number, err := strconv.Atoi(sheet); err == nil {
		return &page{c, number}, nil
	}
	wide := map[int]int{} // rows of two cells or more, in each table
	var found []string
	err := walkPage(c, func(table, _ int, cells []Cell) bool {
		if (&Row{Cells: cells}).Filled() > 1 {
			wide[table]++
			if wide[table] == 2 {
				found = append(found, strconv.Itoa(table))
			}
		}
		return wide[table] < headRows // so long a table is the one, and the rest need not be read twice
	})
	for table, rows := range wide {
		if rows == headRows || rows > 1 && len(found) == 1 {
			return &page{c, table}, err
		}
	}
	switch {
	case err != nil:
		return nil, err
	case len(found) == 0:
		return nil, errors.New("it is HTML or XML with no table of data, perhaps a login or error page; export it again, as CSV")
	}
	for i := range found {
		found[i] = strconv.Quote(found[i])
	}
	return nil, fmt.Errorf("it is HTML with several tables; set sheet to the number of one: %s", units.List(found[:min(len(found), 12)], "or"))
}

func (p *page) scan(yield func(line int, cells []Cell) bool) error {
	return walkPage(p.content, func(table, line int, cells []Cell) bool { return table != p.table || yield(line, cells) })
}

// An openTable is a table whose end has not come yet.
type openTable struct {
	number, line int
	cells        []Cell
	text         []byte
	inRow        bool
	inCell       bool
	across, down int               // the open cell's spans
	spanning     map[int]openMerge // by column
}

// maxNesting bounds the tables within tables.
const maxNesting = 100

// walkPage yields the rows of every table. End tags of rows and cells may be left out, as HTML allows.
func walkPage(c *Content, yield func(table, line int, cells []Cell) bool) error {
	tokens := html.NewTokenizer(c.Reader())
	tokens.SetMaxBuf(16 * maxLine) // a script may be long
	var open []*openTable
	count, hidden := 0, false
	for {
		kind := tokens.Next()
		if kind == html.ErrorToken {
			return endOfPage(tokens.Err(), len(open))
		}
		var t *openTable
		if len(open) > 0 {
			t = open[len(open)-1]
		}
		if kind == html.TextToken {
			if t != nil && t.inCell && !hidden && len(t.text) < maxLine {
				t.text = append(t.text, tokens.Text()...)
			}
			continue
		}
		tag, hasAttributes := tagOf(tokens)
		starts := kind != html.EndTagToken
		hidden = starts && (tag == atom.Script || tag == atom.Style)
		switch {
		case tag == atom.Table && starts && len(open) == maxNesting:
			return errors.New("its tables lie too deep within each other; export it as CSV")
		case tag == atom.Table && starts:
			count++
			open = append(open, &openTable{number: count, spanning: map[int]openMerge{}})
		case t == nil:
		case tag == atom.Tr || tag == atom.Table:
			if t.endRow(c) && !yield(t.number, t.line, t.cells) {
				return nil
			}
			if tag == atom.Table {
				open = open[:len(open)-1]
			}
		case tag == atom.Td || tag == atom.Th:
			t.endCell(c)
			if starts {
				t.startCell(tokens, hasAttributes)
			}
			if len(t.cells) > maxColumns {
				return tooManyColumns(t.line)
			}
		case tag == atom.Br || tag == atom.P || tag == atom.Div:
			t.text = append(t.text, ' ')
		}
	}
}

// tagOf knows the commonest tags by sight, since TagName allocates, and took a fifth of the time.
func tagOf(tokens *html.Tokenizer) (tag atom.Atom, hasAttributes bool) {
	switch string(tokens.Raw()) {
	case "<td>", "</td>":
		return atom.Td, false
	case "<tr>", "</tr>":
		return atom.Tr, false
	}
	name, hasAttributes := tokens.TagName()
	return atom.Lookup(name), hasAttributes
}

func endOfPage(err error, openTables int) error {
	switch {
	case errors.Is(err, html.ErrBufferExceeded):
		return errors.New("a piece of its HTML is longer than 16 MiB, which is the limit; export it as CSV")
	case err != io.EOF:
		return err
	case openTables > 0:
		return errors.New("its HTML ends inside a table, so it was cut short; export it again")
	}
	return nil
}

func (t *openTable) startCell(tokens *html.Tokenizer, hasAttributes bool) {
	if !t.inRow {
		t.inRow, t.line, t.cells = true, t.line+1, t.cells[:0]
	}
	t.fillFromAbove()
	t.inCell, t.text, t.across, t.down = true, t.text[:0], 1, 1
	for hasAttributes {
		var key, value []byte
		key, value, hasAttributes = tokens.TagAttr()
		switch string(key) {
		case "colspan":
			t.across, _ = strconv.Atoi(string(value))
		case "rowspan":
			t.down, _ = strconv.Atoi(string(value))
		}
	}
}

// fillFromAbove repeats the cells that reach down into the next places of the row.
func (t *openTable) fillFromAbove() {
	for len(t.spanning) > 0 {
		above, found := t.spanning[len(t.cells)]
		if !found || above.last < t.line {
			return
		}
		t.cells = append(t.cells, above.cell)
	}
}

func (t *openTable) endCell(c *Content) {
	if !t.inCell {
		return
	}
	text, legacy := charset.Repair(t.text)
	if legacy {
		c.encoding = charset.Legacy
	}
	text = trim(text)
	if strings.Contains(text, "\n") || strings.Contains(text, "\t") || strings.Contains(text, "  ") {
		text = strings.Join(strings.Fields(text), " ")
	}
	t.inCell = false
	for range min(max(t.across, 1), 1000) { // the bound is HTML's
		if t.down > 1 {
			t.spanning[len(t.cells)] = openMerge{Cell{Text: text, merged: true}, t.line + min(t.down, maxRows) - 1}
		}
		t.cells, text = append(t.cells, Cell{Text: text}), ""
	}
}

// endRow reports whether there was a row to end.
func (t *openTable) endRow(c *Content) bool {
	if !t.inRow {
		return false
	}
	t.endCell(c)
	t.fillFromAbove()
	t.inRow = false
	return true
}
