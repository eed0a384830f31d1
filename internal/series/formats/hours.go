package formats

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/table"
)

// hourTitle matches a time of day as a header, alone or as a range: "20", "H20", "20h", "20:15", "8 PM", "20:00-21:00".
var hourTitle = regexp.MustCompile(`(?i)^(?:h(?:ou)?r?[ _]?)?(\d\d?)(?:[:.h](\d\d)(?::00)?)? ?(?:h|uhr|([ap])m)?( ?[-–] ?\d[\d:. ]*(?:h|[ap]m)?)?$`)

// An across is the header of a table that has a row for each day and a column for each time of day.
type across struct {
	row, date int
	columns   []int
	starts    []time.Duration // of each
}

// leastAcross is the fewest such columns: the hours of a working day.
const leastAcross = 8

func findAcross(f *table.File) *across {
	for i := range min(len(f.Head)-1, 20) {
		a := readAcross(&f.Head[i])
		if a == nil {
			continue
		}
		// A row of samples can pass for such a header, but has a date of its own.
		isDate := func(c table.Cell) bool { return c.IsTime() && (!c.Numeric() || c.Kind == table.Date) }
		if slices.ContainsFunc(f.Head[i].Cells, isDate) {
			return nil
		}
		for _, below := range f.Head[i+1 : min(i+3, len(f.Head))] {
			for column, cell := range below.Cells {
				titled := cell.IsTime() && dateTitle.MatchString(f.Head[i].At(column).Text)
				if (isDate(cell) || titled) && !slices.Contains(a.columns, column) {
					a.row, a.date = i, column
					return a
				}
			}
		}
	}
	return nil
}

var dateTitle = regexp.MustCompile(`(?i)date|day|datum|fecha`)

// readAcross returns nil unless the row's times of day go in equal steps.
func readAcross(r *table.Row) *across {
	if len(r.Cells) <= leastAcross {
		return nil
	}
	a, bare := new(across), false
	for column, cell := range r.Cells {
		parts := hourTitle.FindStringSubmatch(table.Header(cell.Text).Subject())
		if parts == nil {
			continue
		}
		hour, _ := strconv.Atoi(parts[1])
		minute, _ := strconv.Atoi(parts[2])
		if parts[3] != "" {
			hour = hour%12 + 12*strings.Index("ap", strings.ToLower(parts[3]))
		}
		a.columns, a.starts = append(a.columns, column), append(a.starts, time.Duration(hour)*time.Hour+time.Duration(minute)*time.Minute)
		bare = bare || parts[0] == parts[1]
	}
	sorted := slices.Sorted(slices.Values(a.starts))
	// Bare numbers could as well be ports or weeks, unless there is one for each hour.
	if len(sorted) < leastAcross || bare && len(sorted) != 24 || sorted[len(sorted)-1] > 24*time.Hour {
		return nil
	}
	step := sorted[1] - sorted[0]
	for i := 1; i < len(sorted); i++ {
		if step == 0 || sorted[i]-sorted[i-1] != step {
			return nil
		}
	}
	if sorted[len(sorted)-1] == 24*time.Hour { // 1 to 24 name each hour by its end
		for i := range a.starts {
			a.starts[i] -= step
		}
	}
	if slices.Min(a.starts) < 0 {
		return nil
	}
	return a
}

func hasHoursAcross(f *table.File) bool { return findAcross(f) != nil }

// readHoursAcross gives each time of day a row. Other columns of numbers, such as a day's total, are left out.
func readHoursAcross(all *table.File) (*Export, error) {
	a := findAcross(all)
	header := all.Head[a.row]
	unitOf := func(column int) string {
		title := header.At(column).Text
		return strings.TrimPrefix(title, table.Header(title).Subject())
	}
	if slices.ContainsFunc(a.columns, func(column int) bool { return unitOf(column) != unitOf(a.columns[0]) }) {
		return nil, table.Faultf(header.Line, "the columns of the hours differ in their units; give them all one")
	}
	headers := []string{cmp.Or(header.At(a.date).Text, "date"), "time of day", "traffic" + unitOf(a.columns[0])}
	layout := Layout{Time: headers[:2:2], Traffic: headers[2:3:3], unshaped: all}
	var kept []int
	var others []string
	for column, cell := range header.Cells {
		switch {
		case column == a.date || slices.Contains(a.columns, column):
		case column > a.columns[0] && all.Mostly(column, table.Cell.Numeric):
			others = append(others, cell.Text)
		default:
			kept, headers = append(kept, column), append(headers, cell.Text)
		}
	}
	if others != nil {
		layout.Facts = []string{"left out, as they are of no time of day: columns " + phrase.Quoted(others, "and")}
	}
	f, err := all.Reshaped(headers, func(yield rowFunc) error {
		cells := make([]table.Cell, len(headers))
		return eachRow(all, func(r *table.Row) (bool, error) {
			if r.Line < header.Line {
				all.LeaveOut(r.Line, "skipped as titles above the table")
			}
			switch date := r.At(a.date); {
			case r.Line <= header.Line:
				return true, nil
			case len(r.Cells) > len(header.Cells):
				return false, table.Faultf(r.Line, "it has %d cells and the header %d; put quotes around a value that holds the separator", len(r.Cells), len(header.Cells))
			case !date.IsTime() && (table.IsTotal(r.FirstText()) || date.Text == header.At(a.date).Text || !r.At(a.columns[0]).Numeric()):
				all.LeaveOut(r.Line, "skipped as totals, headings or notes")
				return true, nil
			}
			cells[0] = r.At(a.date)
			for i, column := range kept {
				cells[3+i] = r.At(column)
			}
			for i, column := range a.columns {
				cells[1], cells[2] = table.Cell{Text: time.Time{}.Add(a.starts[i]).Format("15:04")}, r.At(column)
				if !yield(r.Line, cells) {
					return false, nil
				}
			}
			return true, nil
		})
	})
	return &Export{f, layout}, err
}
