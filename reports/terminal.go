package reports

import (
	"bytes"
	"fmt"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/dimension/dimension/reports/internal/page"
)

// A terminal gathers lines and tables as plain text.
type terminal struct{ bytes.Buffer }

// printable keeps control characters in users' names from reaching the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}

// line writes one, unless its text is empty.
func (t *terminal) line(indent int, text string) {
	if text != "" {
		fmt.Fprintf(t, "%*s%s\n", indent, "", printable(text))
	}
}

func (t *terminal) blank() { t.WriteByte('\n') }

// table aligns one. Rows and columns with nothing in them take no room.
func (t *terminal) table(indent int, table *page.Table) {
	var aligned bytes.Buffer
	w := tabwriter.NewWriter(&aligned, 0, 0, 3, ' ', tabwriter.DiscardEmptyColumns)
	for _, column := range table.Columns {
		fmt.Fprint(w, printable(column.Title), "\v")
	}
	for _, row := range table.Rows {
		fmt.Fprintln(w)
		for _, cell := range row {
			fmt.Fprint(w, printable(cell.String()), "\v")
		}
	}
	fmt.Fprintln(w)
	w.Flush()
	for line := range strings.Lines(aligned.String()) {
		t.line(indent, strings.TrimRight(line, " \n"))
	}
}
