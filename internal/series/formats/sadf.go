package formats

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/table"
)

// sadfUnits are those of sysstat's traffic columns. Its kB is 1024 bytes, and old versions count bytes.
var sadfUnits = map[string]string{"rxkb/s": "KiB/s", "txkb/s": "KiB/s", "rxbyt/s": "B/s", "txbyt/s": "B/s"}

func sadfUnit(header string) string { return sadfUnits[strings.ToLower(header)] }

// isSadfHeader does without the # at its start, which people take out for a spreadsheet.
func isSadfHeader(r table.Row) bool {
	return strings.EqualFold(r.At(1).Text, "interval") && strings.EqualFold(r.At(2).Text, "timestamp") &&
		table.Fold(r.Cells[0].Text) == "hostname"
}

func isSadf(f *table.File) bool {
	return slices.ContainsFunc(f.Head, func(r table.Row) bool {
		return isSadfHeader(r) && (r.Cells[0].Text[0] == '#' || hasSadfTraffic(&r))
	})
}

func hasSadfTraffic(r *table.Row) bool {
	return slices.ContainsFunc(r.Cells, func(c table.Cell) bool { return sadfUnit(c.Text) != "" })
}

func readSadf(all *table.File) (*Export, error) {
	var headers []string
	err := eachRow(all, func(r *table.Row) (bool, error) {
		if isSadfHeader(*r) && hasSadfTraffic(r) {
			headers = texts(r.Cells)
		}
		return headers == nil, nil
	})
	if len(headers) < 4 || strings.HasSuffix(headers[len(headers)-1], "[...]") {
		return nil, cmp.Or(err, errors.New("it has no row for each interface and time; export it with sadf -d FILE -- -n DEV"))
	}
	headers[0] = strings.TrimLeft(headers[0], "# ")
	f, err := all.Reshaped(headers, func(yield rowFunc) error {
		wanted := false // other activities have headers of their own
		return eachRow(all, func(r *table.Row) (bool, error) {
			switch {
			case isSadfHeader(*r):
				wanted = hasSadfTraffic(r)
				isOfTraffic := wanted || cellNamed(r.Cells, "rxpck/s") >= 0
				if isOfTraffic && !slices.EqualFunc(texts(r.Cells[1:]), headers[1:], strings.EqualFold) {
					return false, table.Faultf(r.Line, "the columns change here; write each export to a file of its own, and list them")
				}
			case wanted && r.At(1).Text != "-1": // a restart or a comment covers no interval
				return yield(r.Line, r.Cells), nil
			}
			return true, nil
		})
	})
	if err != nil {
		return nil, err
	}
	layout := Layout{Time: []string{"timestamp"}, Labels: []string{headers[0], headers[3]}, StampsEnd: true}
	for column, header := range headers {
		if unit := sadfUnit(header); unit != "" {
			f.Define(column, table.Definition{Unit: unit, Source: "sadf"})
			layout.Traffic = append(layout.Traffic, header)
		}
	}
	return &Export{f, layout}, nil
}
