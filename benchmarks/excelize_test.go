package benchmarks

import (
	"io"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/dimension/dimension/internal/check"
)

// BenchmarkExcelizeAlone writes a sheet of the shape that compare.py's workbook has, with no planning and no styles.
func BenchmarkExcelizeAlone(b *testing.B) {
	const rows, numbers = 100_000, 20
	for b.Loop() {
		file := excelize.NewFile()
		stream := check.Must(file.NewStreamWriter("Sheet1"))
		for row := range rows {
			values := []any{"link", "link", "ok", "exact", "capacity", "rate_over_time"}
			for i := range numbers {
				if i < 6 { // as many of ours are round
					values = append(values, 100.0)
				} else {
					values = append(values, 100*rand.Float64())
				}
			}
			if err := stream.SetRow("A"+strconv.Itoa(row+1), values); err != nil {
				b.Fatal(err)
			}
		}
		for _, err := range []error{stream.Flush(), file.Write(io.Discard), file.Close()} {
			if err != nil {
				b.Fatal(err)
			}
		}
	}
}
