package ooxml

import (
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/dimension/dimension/internal/check"
)

func TestWhatExcelizeWritesUnaidedIsCaught(t *testing.T) {
	file := excelize.NewFile()
	stream := check.Must(file.NewStreamWriter("Sheet1"))
	check.Must(0, stream.SetRow("A1", []any{1, 2}))
	check.Must(0, stream.SetRow("A2", []any{3, 4}))
	series := excelize.ChartSeries{Categories: "Sheet1!$A$1:$A$2", Values: "Sheet1!$B$1:$B$2"}
	chart := excelize.Chart{Type: excelize.Scatter, Series: []excelize.ChartSeries{series}}
	check.Must(0, file.AddChart("Sheet1", "D1", &chart))
	check.Must(0, stream.Flush())
	faults := strings.Join(Faults(check.Must(file.WriteToBuffer()).Bytes()), "\n")
	for _, want := range []string{
		"dimension ends at A1", "auto is out of place", "xVal is not a numRef", "does not count", "cache differs",
	} {
		if !strings.Contains(faults, want) {
			t.Errorf("%q is not among\n%s", want, faults)
		}
	}
}
