package inspect

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/dimension/dimension/internal/check"
)

// A file is a name and what it holds.
type file struct{ name, content string }

// inspected returns the report on the files or its error, with each run of spaces as one.
func inspected(t *testing.T, options Options, files ...file) string {
	t.Chdir(t.TempDir())
	var paths []string
	for _, f := range files {
		check.Must(0, os.WriteFile(f.name, []byte(f.content), 0o600))
		paths = append(paths, f.name)
	}
	report, err := Files(t.Context(), paths, options)
	if err != nil {
		return "refused: " + err.Error()
	}
	return regexp.MustCompile(` +`).ReplaceAllString(report.String(), " ")
}

// wantLines fails unless the text holds each piece, or for one that starts with "!", lacks it.
func wantLines(t *testing.T, text string, pieces ...string) {
	t.Helper()
	for _, piece := range pieces {
		if rest, lacks := strings.CutPrefix(piece, "!"); strings.Contains(text, rest) == lacks {
			t.Errorf("want %q in\n%s", piece, text)
		}
	}
}

// timed writes a header, and for each step the rows that a function gives, in which @ stands for the time.
func timed(header string, steps int, step time.Duration, rows func(i int) string) string {
	text := header + "\n"
	for i := range steps {
		at := time.Date(2026, 5, 18, 0, 0, 0, 0, time.UTC).Add(time.Duration(i) * step)
		if row := rows(i); row != "" {
			text += strings.ReplaceAll(row, "@", at.Format(time.DateTime)) + "\n"
		}
	}
	return text
}

// level is each of 1 to 100 once in a hundred, out of order.
func level(i int) int { return i*37%100 + 1 }

// hours is timed for 100 hours, with the level for the first argument of a format.
func hours(header, format string) string {
	return timed(header, 100, time.Hour, func(i int) string { return fmt.Sprintf(format, level(i)) })
}

func TestWhatIsFoundAndDrafted(t *testing.T) {
	links := file{"links.csv", "Circuit,Speed (Mbps),Peak (Mbps)\neast,1000,400\nwest,100,50\n"}
	for name, c := range map[string]struct {
		options Options
		files   []file
		want    []string
	}{
		"one series": {Options{Capacity: 1e9}, []file{{"wan.csv", hours("time,in (Mbit/s)", "@,%d")}}, []string{
			"period 2026-05-18 00:00 to 2026-05-22 03:00 (4.12 days)", "step 1 h", "unit Mbit/s",
			"wan 100 none 95 Mbit/s 100 Mbit/s", "[link.wan]\ntarget.load", "\ncapacity = \"1 Gbit/s\"", "!TO SET",
		}},
		"gaps": {Options{}, []file{{"wan.csv", timed("time,Mbps", 100, time.Hour, func(i int) string {
			return map[bool]string{true: fmt.Sprint("@,", level(i))}[i != 10 && (i < 50 || i > 52)]
		})}}, []string{"wan 96 2, up to 3 h", "\n# capacity = "}},
		"no unit": {Options{Capacity: 1e9}, []file{{"wan.csv", hours("time,value", "@,%d000000")}}, []string{
			"unit not stated", "Still to set, below: measured.unit", `# measured.unit = "B/s" # p95 would be 760 Mbit/s`,
			`# measured.unit = "kB" # as a volume, p95 would be 211 Mbit/s`, `!"kbit/s"`,
		}},
		"a unit given": {Options{Unit: "B/s"}, []file{{"wan.csv", hours("time,value", "@,%d000000")}}, []string{
			"\nmeasured.unit = \"B/s\"", "760 Mbit/s 800 Mbit/s",
		}},
		"shares": {Options{}, []file{{"wan.csv", hours("time,in (%)", "@,%d")}}, []string{"95% 100%", "Still to set, below: capacity"}},
		"a row for each port": {Options{}, []file{{"wan.csv", hours("time,port,Mbps", "@,e0,%d\n@,e1,2")}}, []string{
			"\nmeasured.by = \"port\"", "e0 100 none 95 Mbit/s", "e1 100 none 2 Mbit/s",
		}},
		"a column for each link": {Options{}, []file{{"wan.csv", hours("time,east (Mbps),west (Mbps)", "@,%d,2")}}, []string{
			"[defaults.link]", "[link.west]\nmeasured.traffic = \"west (Mbps)\"",
		}},
		"cells": {Options{}, []file{{"kpi.csv", hours("time,DL volume (MB),PRB usage (%),User throughput (Mbps)", "@,%[1]d00,%[1]d,9")}}, []string{
			"[cell.kpi]", "\nmeasured.utilisation = \"PRB usage (%)\"", "\nmeasured.throughput = \"User throughput (Mbps)\"", "!capacity =",
		}},
		"an inventory": {Options{}, []file{links}, []string{
			`rows 2, an inventory named by "Circuit"`, `capacity "Speed (Mbps)", from 100 Mbit/s to 1 Gbit/s`,
			"\ncolumns.name = \"Circuit\"", "\ncolumns.traffic = \"Peak (Mbps)\" # check this", "\n# ports = ",
		}},
		"an inventory and its export": {Options{}, []file{links, {"wan.csv", hours("time,link,Mbps", "@,east,%d\n@,west,2")}}, []string{
			"\ntable = \"links.csv\"", "\nmeasured.file = \"wan.csv\"", "\nmeasured.by = \"link\"", "!columns.traffic",
		}},
		"two inventories": {Options{}, []file{links, {"more.csv", links.content}}, []string{"refused: links.csv and more.csv each list links"}},
		"a trace":         {Options{}, []file{{"t.csv", "arrival,size\n1,2\n3,4\n"}}, []string{"refused: t.csv: it is a trace of flows"}},
	} {
		t.Run(name, func(t *testing.T) { wantLines(t, inspected(t, c.options, c.files...), c.want...) })
	}
}

// counters writes a table of cells in which utilisation follows the volume, and the other columns do not.
func counters(days int, columns ...string) string {
	return timed("Date,Cell name,"+strings.Join(columns, ","), days, 24*time.Hour, func(day int) string {
		var rows []string
		for cell := range 12 {
			load := level(12*day + cell)
			row := fmt.Sprint("@,c", cell)
			for _, column := range columns {
				value, known := map[string]int{
					"DL volume (GB)": 3 * load, "Traffic (Erl)": load / 4, "DL PRB usage (%)": load, "RRU.PrbTotUl (%)": load / 2,
					"Cell throughput (Mbps)": 120 - load, "Signalling volume (GB)": 1 + cell%2,
				}[column]
				if !known {
					value = 97 + (day+cell)%3
				}
				row += fmt.Sprint(",", value)
			}
			rows = append(rows, row)
		}
		return strings.Join(rows, "\n")
	})
}

func TestADraftOfCellsTestsItsColumns(t *testing.T) {
	const volume, usage, success = "DL volume (GB)", "DL PRB usage (%)", "Data RB setup SR (%)"
	sound := []string{
		"[cell.kpi]", "\nmeasured.by = \"Cell name\"", "\nmeasured.traffic = \"" + volume, "\nmeasured.utilisation = \"" + usage, "!does not rise",
	}
	for name, c := range map[string]struct {
		table string
		want  []string
	}{
		"a success rate first":            {counters(21, success, volume, usage), sound},
		"erlangs and a rate while active": {counters(21, "Traffic (Erl)", "Cell throughput (Mbps)", volume, usage), sound},
		"only the numbers tell":           {counters(21, "PRB index B (%)", "Signalling volume (GB)", volume, usage), sound},
		"the uplink first":                {counters(21, volume, "RRU.PrbTotUl (%)", usage), sound},
		"two days":                        {counters(2, volume, usage), sound},
		"one day":                         {counters(1, volume, usage), append(sound, "Still to set, below: measured.interval")},
		"no utilisation":                  {counters(21, success, volume), []string{"[cell.kpi]", "!measured.utilisation", "capacity must be given"}},
		"a utilisation that is none":      {counters(21, volume, "PRB index B (%)"), []string{"check this: it does not rise with the traffic"}},
		"only erlangs":                    {counters(21, "Traffic (Erl)", usage), []string{"Still to set, below: measured.traffic", "!measured.unit"}},
		"only a rate while active":        {counters(21, "Cell throughput (Mbps)", usage), []string{"not the rate while active", "correlation -1.00"}},
	} {
		t.Run(name, func(t *testing.T) { wantLines(t, inspected(t, Options{}, file{"kpi.csv", c.table}), c.want...) })
	}
}

func TestRolesAreShownAndDrafted(t *testing.T) {
	for name, c := range map[string]struct {
		table string
		want  []string
	}{
		"a unit":   {hours("time,value,unit", "@,%d,Mbps"), []string{`role "unit": each row's unit`, "95 Mbit/s", "!TO SET"}},
		"a period": {hours("time,period,volume (MB)", "@,3600,%d00"), []string{`role "period": the time that each row covers`, "21.1 Mbit/s"}},
		"sampling": {hours("time,sampling rate,volume (MB)", "@,100,%d"), []string{
			"# measured.sampling = \"sampling rate\"\n# measured.sampling = 1\n", "!p95",
		}},
		"a mean of volumes":   {hours("time,Out (Avg) Bytes", "@,%d"), []string{"Still to set, below: measured.interval", "!p95"}},
		"parts":               {hours("time,source,volume (MB)", "@,a,%d\n@,b,1"), []string{"measured.sum = true"}},
		"bytes are no bits":   {hours("time,in_octets_rate", "@,%d000"), []string{`"B/s"`, `!unit = "bit/s"`, `!unit = "kbit/s"`, `!"B" #`, `!"%"`}},
		"a volume is no rate": {hours("time,DL volume", "@,%d000"), []string{`"MB" #`, `!/s" # p95`, `!unit = "bit/s"`}},
		"erlangs are neither": {hours("time,Traffic (Erl)", "@,%d"), []string{"speaks against every unit", `!unit = "bit/s"`}},
		"a status": {"Name,Admin state,Capacity (Mbps),Traffic (Mbps)\na,Active,100,4\nb,Planned,100,0\nc,active,100,5\n", []string{
			`says "Planned" in 1 row`, `# where."Admin state" = "Active"`,
		}},
		"two speeds": {"Name,Down speed (Mbps),Up speed (Mbps),Peak down (Mbps),Peak up (Mbps)\nshop,500,20,150,19\nyard,9,9,1,1\n", []string{
			`columns.capacity = ["Down speed (Mbps)", "Up speed (Mbps)"]`, `columns.traffic = ["Peak down (Mbps)", "Peak up (Mbps)"]`,
		}},
		"ifSpeed overflows": {"ifName,ifSpeed,ifHighSpeed,Peak (Mbps)\nte1,4294967295,10000,1\nge1,1000000000,1000,1\n", []string{
			`capacity "ifSpeed", from 1 Gbit/s to 10 Gbit/s`,
		}},
		"sizes": {"0 0\n10000 0.15\n50000 0.4\n30000000 1\n", []string{"refused: ", "a distribution of flow sizes"}},
	} {
		t.Run(name, func(t *testing.T) { wantLines(t, inspected(t, Options{}, file{"x.csv", c.table}), c.want...) })
	}
}
