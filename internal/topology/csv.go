package topology

import (
	"encoding/csv"
	"io"
	"strings"

	"github.com/dimension/dimension/internal/table"
)

// WriteCSV puts an apostrophe before text that a spreadsheet would run as a formula.
func (t *Table) WriteCSV(out io.Writer) error {
	w := csv.NewWriter(out)
	write := func(cells []table.Cell) {
		fields := make([]string, len(cells))
		for i, c := range cells {
			if fields[i] = c.Text; c.Kind == table.Text && strings.IndexAny(c.Text, "=+-@\t\r") == 0 {
				fields[i] = "'" + c.Text
			}
		}
		w.Write(fields) // Error has any fault
	}
	write(t.header())
	for _, row := range t.Rows {
		write(row)
	}
	w.Flush()
	return w.Error()
}
