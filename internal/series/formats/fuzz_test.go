package formats

import (
	"errors"
	"testing"

	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
)

// fuzz checks that a reader never panics, places each error in the file, and gives the same rows on every pass.
func fuzz(f *testing.F, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) {
		x, err := open(content)
		if err == nil {
			err = readAll(t, x)
		}
		if _, placed := errors.AsType[*table.Error](err); err != nil && !placed {
			t.Errorf("the error %q names no file", err)
		}
	})
}

func readAll(t *testing.T, x *Export) error {
	if x.Headers == nil {
		x.SetHeader(0)
	}
	times := x.Times(0, -1, table.DayFirst, "")
	var columns []*table.Column
	for i := range min(len(x.Headers), 8) {
		columns = append(columns, x.Column(i, table.ColumnSpec{Dimensions: []units.Dimension{units.Rate, units.Size}, Unit: "B/s"}))
		x.Headers[i].Direction()
	}
	count := 0
	for row, err := range x.Rows() {
		if err != nil {
			return err
		}
		if count < len(x.Head) && (row.Line != x.Head[count].Line || len(row.Cells) != len(x.Head[count].Cells)) {
			t.Fatalf("row %d is %v, and was %v", count, row, x.Head[count])
		}
		count++
		times.Read(row)
		for _, c := range columns {
			c.ReadRow(row)
		}
	}
	return nil
}

func FuzzPrometheus(f *testing.F)       { fuzz(f, sample("prometheus.json")) }
func FuzzMetricStatistics(f *testing.F) { fuzz(f, sample("cloudwatch-statistics.json")) }
func FuzzMetricData(f *testing.F)       { fuzz(f, sample("cloudwatch-data.json")) }
func FuzzInfluxCSV(f *testing.F)        { fuzz(f, sample("influx.csv")) }
func FuzzInfluxShell(f *testing.F)      { fuzz(f, sample("influx-shell.txt")) }
func FuzzMRTG(f *testing.F)             { fuzz(f, sample("mrtg.log")) }
func FuzzSadf(f *testing.F)             { fuzz(f, sample("sadf.csv")) }
func FuzzNfdump(f *testing.F)           { fuzz(f, sample("nfdump.csv"), sample("nfdump-duration.csv")) }
func FuzzCacti(f *testing.F)            { fuzz(f, sample("cacti.csv")) }
func FuzzPRTG(f *testing.F)             { fuzz(f, sample("prtg.csv")) }
func FuzzFetch(f *testing.F)            { fuzz(f, sample("fetch.txt")) }
func FuzzXportXML(f *testing.F)         { fuzz(f, sample("xport.xml")) }
func FuzzXportJSON(f *testing.F)        { fuzz(f, sample("xport.json")) }
func FuzzVnstat(f *testing.F)           { fuzz(f, sample("vnstat.json"), sample("vnstat-1.json")) }
func FuzzAzure(f *testing.F)            { fuzz(f, sample("azure.json")) }
func FuzzZabbix(f *testing.F)           { fuzz(f, sample("zabbix.txt")) }
func FuzzDstat(f *testing.F)            { fuzz(f, sample("dstat.csv")) }
func FuzzPerfmon(f *testing.F)          { fuzz(f, sample("perfmon.csv")) }
func FuzzHoursAcross(f *testing.F)      { fuzz(f, sample("hours.csv")) }
func FuzzGzip(f *testing.F)             { fuzz(f, gzipped(sample("cacti.csv"))) }

func FuzzHTML(f *testing.F) {
	fuzz(f, `<table><tr><th rowspan=2>a<th colspan=2>b<tr><td>1<td><table><tr><td>2</table><tr><td>3<td>4 Mb/s</table>`)
}

func FuzzAligned(f *testing.F) {
	fuzz(f, "Time              rxBytesPerSec  eth0 - Out\n----\n2026-05-18 00:00          1.5 K      2 mb/s\n2026-05-18 00:05                     3 Mb/s\n")
}
