package formats

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dimension/dimension/internal/table"
)

// nfdumpHeader finds the header of either layout. From version 1.7.5 a record has a duration in place of its end.
func nfdumpHeader(f *table.File) int {
	return max(rowWith(f, "ts", "te", "td", "ibyt"), rowWith(f, "firstSeen", "duration", "bytes"))
}

// isNfdump also asks for a field of a flow, since the statistics of nfdump -s have times and bytes too.
func isNfdump(f *table.File) bool {
	at := nfdumpHeader(f)
	return at >= 0 && cellNamed(f.Head[at].Cells, "val") < 0
}

func readNfdump(all *table.File) (*Export, error) {
	header := all.Head[nfdumpHeader(all)]
	headers := texts(header.Cells)
	layout := Layout{Time: []string{"ts"}, End: "te", Traffic: []string{"ibyt"}}
	start, duration := cellNamed(header.Cells, "firstSeen"), cellNamed(header.Cells, "duration")
	addEnd := false
	if cellNamed(header.Cells, "ibyt") < 0 {
		layout = Layout{Time: []string{"firstSeen"}, End: "lastSeen", Traffic: []string{"bytes"}}
		if addEnd = cellNamed(header.Cells, "lastSeen") < 0; addEnd {
			headers = append(headers, "lastSeen")
		}
	}
	f, err := all.Reshaped(headers, func(yield rowFunc) error {
		var cells []table.Cell
		inRecords := false
		return eachRow(all, func(r *table.Row) (bool, error) {
			switch first := r.Cells[0].Text; {
			case strings.EqualFold(first, headers[0]):
				inRecords = true
			case first == "Summary", first == "No matching flows":
				inRecords = false
			case inRecords && addEnd && len(r.Cells) == len(header.Cells):
				cells = append(append(cells[:0], r.Cells...), flowEnd(r.At(start), r.At(duration)))
				return yield(r.Line, cells), nil
			case inRecords:
				return yield(r.Line, r.Cells), nil
			default:
				all.LeaveOut(r.Line, "skipped as titles or summaries")
			}
			return true, nil
		})
	})
	if err != nil {
		return nil, err
	}
	for column, name := range headers {
		if slices.Contains([]string{"ibyt", "obyt", "bytes"}, strings.ToLower(name)) {
			f.Define(column, table.Definition{Unit: "B", Source: "nfdump"})
		}
	}
	back := columnNamed(f, "obyt")
	if slices.ContainsFunc(f.Head, func(r table.Row) bool { return number(r.At(back).Text).Number > 0 }) {
		layout.TrafficNote = `the flows also count bytes the other way, which may be the busier; set measured.traffic = ["ibyt", "obyt"]`
	}
	return &Export{f, layout}, nil
}

// flowEnd is empty where the start or the duration cannot be read.
func flowEnd(start, duration table.Cell) table.Cell {
	at, timeErr := time.Parse(time.DateTime, start.Text)
	seconds, numberErr := strconv.ParseFloat(duration.Text, 64)
	if timeErr != nil || numberErr != nil || !(seconds >= 0 && seconds < 1e9) {
		return table.Cell{}
	}
	end := at.Add(time.Duration(seconds * 1e9)).Round(time.Millisecond)
	return table.Cell{Text: end.Format(time.DateTime + ".000")}
}
