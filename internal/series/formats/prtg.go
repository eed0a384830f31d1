package formats

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
)

var prtgChannel = regexp.MustCompile(`(?i)[(（](volume|speed)[)）] ?([(（]RAW[)）])?$`)

// prtgHeader finds the header and its column of times, or gives -1: by their English words, or in any language by a
// twin of that column which holds the times as serial numbers.
func prtgHeader(f *table.File) (row, date int) {
	if at := rowWith(f, "Date Time", "Coverage"); at >= 0 && slices.ContainsFunc(texts(f.Head[at].Cells), prtgChannel.MatchString) {
		return at, cellNamed(f.Head[at].Cells, "Date Time")
	}
	for at := range min(len(f.Head)-1, 20) {
		header := &f.Head[at]
		for raw, cell := range header.Cells {
			open := strings.LastIndexAny(cell.Text, "(（")
			if open <= 0 || !slices.ContainsFunc(f.Head[at+1:min(at+4, len(f.Head))], func(r table.Row) bool { return isSerial(r.At(raw)) }) {
				continue
			}
			if shown := cellNamed(header.Cells, strings.TrimSpace(cell.Text[:open])); shown >= 0 && f.Mostly(shown, table.Cell.IsTime) {
				return at, shown
			}
		}
	}
	return -1, -1
}

func isSerial(c table.Cell) bool {
	n, ok := units.ParseNumeral(c.Text)
	return ok && n.Value < 1e5 && c.IsTime()
}

func isPRTG(f *table.File) bool { row, _ := prtgHeader(f); return row >= 0 }

func readPRTG(f *table.File) (*Export, error) {
	row, date := prtgHeader(f)
	f.SetHeader(row)
	x := &Export{f, Layout{Time: []string{string(f.Headers[date])}}}
	decimal := prtgDecimal(f)
	var speeds []string
	for column, header := range f.Headers {
		raw := prtgRawUnit(f, column)
		if raw == "" {
			continue
		}
		if f.Roles()[column] == table.RawRole || strings.HasSuffix(strings.ToUpper(string(header)), "(RAW)") {
			f.Define(column, table.Definition{Unit: raw, Source: "PRTG"})
			continue
		}
		f.Define(column, table.Definition{Source: "PRTG", Binary: true, Decimal: decimal})
		if twin := f.RawTwin(column); twin >= 0 {
			f.Define(twin, table.Definition{Unit: raw, Source: "PRTG"})
		}
		name := strings.ToLower(string(header))
		if raw == "B/s" && !strings.Contains(name, "total") && (strings.HasPrefix(name, "traffic") || !prtgChannel.MatchString(name)) {
			speeds = append(speeds, string(header))
		}
	}
	if len(speeds) > 2 { // one is the total, in some language
		speeds = slices.DeleteFunc(speeds, func(name string) bool { return !table.Header(name).HasDirection() })
	}
	x.Traffic = inAndOut(speeds)
	if len(speeds) == 1 {
		x.Traffic = speeds
	}
	definePRTGTimes(f, date)
	return x, nil
}

// prtgRawUnit is the unit of a channel's raw values, by its header or else by the cells that show it. It is empty for
// a column that is no speed and no volume.
func prtgRawUnit(f *table.File, column int) string {
	match := prtgChannel.FindStringSubmatch(string(f.Headers[column]))
	switch {
	case match != nil && strings.EqualFold(match[1], "speed"), match == nil && f.StatedUnit(column, units.Rate) != "":
		return "B/s"
	case match != nil, f.StatedUnit(column, units.Size) != "":
		return "B"
	}
	return ""
}

// prtgDecimal settles the mark in "52,694 kbit/s", by any channel whose spelling or raw value proves it. It may be 0.
func prtgDecimal(f *table.File) byte {
	for column := range f.Headers {
		if f.StatedUnit(column, units.Rate, units.Size) == "" {
			continue
		}
		twin := f.RawTwin(column)
		for _, row := range f.Head {
			digits, unit := units.Split(row.At(column).Text)
			shown, _ := units.ParseNumeral(digits)
			if shown.Decimal != 0 {
				return shown.Decimal
			}
			size, _ := units.Factor(unit, units.Size)
			rate, _ := units.Factor(unit, units.Rate)
			ratio := 8 * number(row.At(twin).Text).Number / (shown.Value * max(size, rate))
			switch { // 1024 for 1000 moves the ratio by a few percent
			case shown.Doubtful == 0:
			case math.Abs(ratio-1) < 0.2:
				return shown.Doubtful
			case math.Abs(ratio/1000-1) < 0.2:
				return '.' + ',' - shown.Doubtful
			}
		}
	}
	return 0
}

// definePRTGTimes learns the order of the dates from the raw times, and moves those from the end of a range to its start.
func definePRTGTimes(f *table.File, shown int) {
	raw := f.RawTwin(shown)
	if raw < 0 || len(f.Head) < 2 {
		return
	}
	ends := f.Times(raw, -1, "", "")
	var fitting []table.DateOrder
	for _, order := range []table.DateOrder{table.DayFirst, table.MonthFirst} {
		starts := f.Times(shown, -1, order, "")
		fits := !slices.ContainsFunc(f.Head, func(r table.Row) bool {
			end, endErr := ends.Read(&r)
			start, startErr := starts.Read(&r)
			return endErr == nil && (startErr != nil || time.Duration(end.Nanos-start.Nanos).Abs() > 48*time.Hour)
		})
		if fits {
			fitting = append(fitting, order)
		}
	}
	if len(fitting) == 1 {
		f.Define(shown, table.Definition{Order: fitting[0]})
	}
	first, firstErr := ends.Read(&f.Head[0])
	second, secondErr := ends.Read(&f.Head[1])
	if firstErr == nil && secondErr == nil {
		f.Define(raw, table.Definition{Late: time.Duration(second.Nanos - first.Nanos).Abs()})
	}
}
