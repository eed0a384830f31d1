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

// sadfColumn does without the # that starts the header, and the order of the columns: a spreadsheet may lose both.
func sadfColumn(cells []table.Cell, name string) int {
	return slices.IndexFunc(cells, func(c table.Cell) bool { return strings.EqualFold(strings.TrimLeft(c.Text, "# "), name) })
}

func isSadfHeader(r table.Row) bool {
	return sadfColumn(r.Cells, "interval") >= 0 && sadfColumn(r.Cells, "timestamp") >= 0 && sadfColumn(r.Cells, "hostname") >= 0
}

func isSadf(f *table.File) bool {
	return slices.ContainsFunc(f.Head, func(r table.Row) bool {
		return isSadfHeader(r) && (strings.HasPrefix(r.Cells[0].Text, "#") || hasSadfTraffic(&r))
	})
}

func hasSadfTraffic(r *table.Row) bool {
	return slices.ContainsFunc(r.Cells, func(c table.Cell) bool { return sadfUnit(c.Text) != "" })
}

func readSadf(all *table.File) (*Export, error) {
	var headers, labels []string
	interval := 0
	err := eachRow(all, func(r *table.Row) (bool, error) {
		if isSadfHeader(*r) && hasSadfTraffic(r) {
			headers, interval = texts(r.Cells), sadfColumn(r.Cells, "interval")
		}
		return headers == nil, nil
	})
	if len(headers) < 4 || strings.HasSuffix(headers[len(headers)-1], "[...]") {
		return nil, cmp.Or(err, errors.New("it has no row for each interface and time; export it with sadf -d FILE -- -n DEV"))
	}
	for i := range headers {
		headers[i] = strings.TrimLeft(headers[i], "# ")
		if strings.EqualFold(headers[i], "hostname") || strings.EqualFold(headers[i], "IFACE") {
			labels = append(labels, headers[i])
		}
	}
	sameHeader := func(c table.Cell, header string) bool {
		return strings.EqualFold(strings.TrimLeft(c.Text, "# "), header)
	}
	f, err := all.Reshaped(headers, func(yield rowFunc) error {
		wanted := false // other activities have headers of their own
		return eachRow(all, func(r *table.Row) (bool, error) {
			switch {
			case isSadfHeader(*r):
				wanted = hasSadfTraffic(r)
				isOfTraffic := wanted || cellNamed(r.Cells, "rxpck/s") >= 0
				if isOfTraffic && !slices.EqualFunc(r.Cells, headers, sameHeader) {
					return false, table.Faultf(r.Line, "the columns change here; write each export to a file of its own, and list them")
				}
			case wanted && r.At(interval).Text != "-1": // a restart or a comment covers no interval
				return yield(r.Line, r.Cells), nil
			case wanted:
				all.LeaveOut(r.Line, "skipped as restarts or comments")
			default:
				all.LeaveOut(r.Line, "skipped, being of other activities")
			}
			return true, nil
		})
	})
	if err != nil {
		return nil, err
	}
	layout := Layout{Time: []string{"timestamp"}, Labels: labels}
	for column, header := range headers {
		if unit := sadfUnit(header); unit != "" {
			f.Define(column, table.Definition{Unit: unit, Source: "sadf"})
			layout.Traffic = append(layout.Traffic, header)
		}
	}
	return &Export{f, layout}, nil
}
