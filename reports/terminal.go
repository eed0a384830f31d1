package reports

import (
	"bytes"
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/reports/internal/page"
)

// A terminal gathers lines and tables as plain text.
type terminal struct{ bytes.Buffer }

// line writes one, unless its text is empty.
func (t *terminal) line(indent int, text string) {
	if text != "" {
		fmt.Fprintf(t, "%*s%s\n", indent, "", phrase.Printable(text))
	}
}

func (t *terminal) blank() { t.WriteByte('\n') }

// table aligns one. Rows and columns with nothing in them take no room.
func (t *terminal) table(indent int, table *page.Table) {
	var aligned bytes.Buffer
	w := tabwriter.NewWriter(&aligned, 0, 0, 3, ' ', tabwriter.DiscardEmptyColumns)
	for _, column := range table.Columns {
		fmt.Fprint(w, phrase.Printable(column.Title), "\v")
	}
	for _, row := range table.Rows {
		fmt.Fprintln(w)
		for _, cell := range row {
			fmt.Fprint(w, phrase.Printable(cell.String()), "\v")
		}
	}
	fmt.Fprintln(w)
	w.Flush()
	for line := range strings.Lines(aligned.String()) {
		t.line(indent, strings.TrimRight(line, " \n"))
	}
}
