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
