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

func isPRTG(f *table.File) bool {
	at := rowWith(f, "Date Time", "Coverage")
	return at >= 0 && slices.ContainsFunc(texts(f.Head[at].Cells), prtgChannel.MatchString)
}

func readPRTG(f *table.File) (*Export, error) {
	f.SetHeader(rowWith(f, "Date Time", "Coverage"))
	x := &Export{f, Layout{Time: []string{"Date Time"}}}
	decimal := prtgDecimal(f)
	var speeds []string
	for column, header := range f.Headers {
		match := prtgChannel.FindStringSubmatch(string(header))
		if match == nil {
			continue
		}
		isSpeed, isRaw := strings.EqualFold(match[1], "speed"), match[2] != ""
		switch {
		case isRaw && isSpeed:
			f.Define(column, table.Definition{Unit: "B/s", Source: "PRTG"})
		case isRaw:
			f.Define(column, table.Definition{Unit: "B", Source: "PRTG"})
		default:
			f.Define(column, table.Definition{Source: "PRTG", Binary: true, Decimal: decimal})
		}
		channel := strings.ToLower(string(header))
		if isSpeed && !isRaw && strings.HasPrefix(channel, "traffic") && !strings.Contains(channel, "total") {
			speeds = append(speeds, string(header))
		}
	}
	x.Traffic = inAndOut(speeds)
	if len(speeds) == 1 {
		x.Traffic = speeds
	}
	if shown := columnNamed(f, "Date Time"); shown >= 0 {
		definePRTGTimes(f, shown)
	}
	return x, nil
}

// rawTwin returns the column that holds another's values unformatted, or -1.
func rawTwin(f *table.File, column int) int {
	return max(columnNamed(f, string(f.Headers[column])+"(RAW)"), columnNamed(f, string(f.Headers[column])+" (RAW)"))
}

// prtgDecimal settles the mark in "52,694 kbit/s", by any channel whose spelling or raw value proves it. It may be 0.
func prtgDecimal(f *table.File) byte {
	for column, header := range f.Headers {
		if match := prtgChannel.FindStringSubmatch(string(header)); match == nil || match[2] != "" {
			continue
		}
		twin := rawTwin(f, column)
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
	raw := rawTwin(f, shown)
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
