package formats

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"golang.org/x/text/encoding/unicode"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
)

func sample(name string) string {
	return strings.ReplaceAll(string(check.Must(os.ReadFile("testdata/"+name))), "\r", "")
}

func open(content string) (*Export, error) {
	return Open(check.Must(fstest.MapFS{"f": {Data: []byte(content)}}.Open("f")).(table.Source), "f", "")
}

func trafficColumn(x *Export, name, unit string) *table.Column {
	spec := table.ColumnSpec{Dimensions: []units.Dimension{units.Rate, units.Size}, Unit: unit, UnitKey: "UNIT"}
	return x.Column(check.Must(x.Find(name)), spec)
}

// rows spells out each row as its layout says to read it: the times, the traffic in bit/s or bits, and the labels.
func rows(x *Export, unit string) (all []string, err error) {
	var clocks []*table.Times
	for _, name := range append(slices.Clone(x.Time), x.End) {
		if name != "" {
			clocks = append(clocks, x.Times(check.Must(x.Find(name)), -1, "", "ORDER"))
		}
	}
	var columns []*table.Column
	for _, name := range x.Traffic {
		columns = append(columns, trafficColumn(x, name, unit))
	}
	for row, err := range x.Rows() {
		if err != nil {
			return nil, err
		}
		var words []string
		for _, clock := range clocks {
			moment, err := clock.Read(row)
			if err != nil {
				return nil, err
			}
			words = append(words, time.Unix(0, moment.Nanos).UTC().Format("01-02T15:04:05.999"))
		}
		for _, c := range columns {
			switch q, err := c.ReadRow(row); {
			case errors.Is(err, table.ErrMissing):
				words = append(words, "gap")
			case err != nil:
				return nil, err
			default:
				words = append(words, fmt.Sprint(q.Value, " ", q.Dimension))
			}
		}
		for _, name := range x.Labels {
			words = append(words, row.At(check.Must(x.Find(name))).Text)
		}
		all = append(all, strings.Join(words, "|"))
	}
	return all, nil
}

func read(content, unit string) ([]string, error) {
	x, err := open(content)
	if err != nil {
		return nil, err
	}
	return rows(x, unit)
}

var rrdRows = []string{"05-18T00:05:00|8 bit/s|16 bit/s", "05-18T00:10:00|24 bit/s|gap"}

// samples gives each file's unit key, if it needs one, and what it holds.
var samples = map[string]struct {
	unit      string
	stampsEnd bool
	rows      []string
}{
	"prometheus.json": {"bit/s", true, []string{
		"05-18T00:05:00|1.234 bit/s|Gi0/1|rtr-ash|", "05-18T00:10:00.5|gap|Gi0/1|rtr-ash|", "05-18T00:15:00|3e+06 bit/s|Gi0/1|rtr-ash|",
		"05-18T00:05:00|gap|Gi0/2||Köln", "05-18T00:10:00|7 bit/s|Gi0/2||Köln",
	}},
	"cloudwatch-statistics.json": {"", false, []string{"05-18T00:05:00|800 bit", "05-18T00:00:00|401 bit"}},
	"cloudwatch-data.json": {"B", false, []string{
		"05-18T00:00:00|gap|32 bit", "05-18T00:05:00|16 bit|gap", "05-18T00:10:00|24 bit|48 bit",
	}},
	"influx.csv": {"bit/s", true, []string{
		"05-18T00:10:00|1.5 bit/s|Gi0/1||_result", "05-18T00:20:00|gap|Gi0/1||_result", "05-18T00:10:00|7 bit/s|Gi0/2, spare|ash|_result",
	}},
	"influx-shell.txt": {"B", false, []string{
		"05-18T00:00:00|8e+09 bit|9.872 bit|ash|eth0|net", "05-18T00:10:00|gap|40 bit|ash|eth0|net", "05-18T00:00:00|56 bit|gap|ash|eth1|net",
		"05-18T00:10:00|72 bit|gap|ash|eth1|net",
	}},
	"mrtg.log": {"", true, []string{
		"05-18T00:27:20|8 bit/s|16 bit/s", "05-18T00:22:20|24 bit/s|32 bit/s", "05-18T00:20:00|40 bit/s|48 bit/s",
		"05-18T00:15:00|0 bit/s|0 bit/s", "05-18T00:10:00|56 bit/s|64 bit/s", "05-18T00:05:00|72 bit/s|80 bit/s",
	}},
	"sadf.csv": {"", true, []string{
		"05-18T00:10:01|8192 bit/s|20480 bit/s|gw|eth0", "05-18T00:30:01|24576 bit/s|32768 bit/s|gw|eth0",
	}},
	"nfdump.csv":          {"", false, []string{"05-18T00:05:39|05-18T00:05:43|12000 bit", "05-18T00:01:00|05-18T00:01:00|480 bit"}},
	"nfdump-duration.csv": {"", false, []string{"05-18T00:05:39.25|05-18T00:06:10|12000 bit"}},
	"cacti.csv":           {"", true, []string{"05-18T00:00:00|5680 bit/s|960 bit/s", "05-18T00:05:00|gap|gap"}},
	"prtg.csv":            {"", false, []string{"06-05T00:00:00|2.048e+06 bit/s", "06-05T01:00:00|1.024e+06 bit/s"}},
	"vnstat.json":         {"", false, []string{"05-18T00:00:00|8 bit|16 bit|eth0", "05-18T00:05:00|24 bit|32 bit|eth0"}},
	"vnstat-1.json":       {"", false, []string{"05-18T00:00:00|8192 bit|16384 bit|eth0", "05-17T23:00:00|24576 bit|0 bit|eth0"}},
	"azure.json":          {"", false, []string{"05-18T00:00:00|800 bit|9 bit", "05-18T00:05:00|gap|56 bit"}},
	"zabbix.txt": {"bit/s", true, []string{
		"05-18T00:10:00|1.125 bit/s|edge-1: Interface eth0(uplink): Bits received", "05-18T00:05:00|64000 bit/s|edge-1: Interface eth0(uplink): Bits received",
	}},
	"dstat.csv":   {"", true, []string{"12-31T23:55:00|9 bit/s|16 bit/s", "01-01T00:00:00|24 bit/s|32 bit/s", "05-18T00:05:00|40 bit/s|48 bit/s"}},
	"perfmon.csv": {"", true, []string{"05-06T00:00:00|gap|gap", "05-06T00:05:00|12 bit/s|16 bit/s"}},
	"fetch.txt":   {"B/s", true, rrdRows},
	"xport.xml":   {"B/s", true, rrdRows},
	"xport.json":  {"B/s", true, rrdRows},
}

func gzipped(content string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	check.Must(w.Write([]byte(content)))
	check.Must(0, w.Close())
	return packed.String()
}

func TestEveryFormatInEverySavedForm(t *testing.T) {
	utf16 := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	for name, want := range samples {
		clean := sample(name)
		for form, content := range map[string]string{
			"clean":        clean,
			"BOM and CRLF": "\ufeff" + strings.ReplaceAll(clean, "\n", "\r\n"),
			"lone CR":      strings.ReplaceAll(clean, "\n", "\r"),
			"no last end":  strings.TrimSuffix(clean, "\n"),
			"blank lines":  "\n" + clean + "\n\n",
			"UTF-16":       check.Must(utf16.NewEncoder().String(clean)),
			"gzip":         gzipped(clean),
		} {
			if got, err := read(content, want.unit); err != nil || !slices.Equal(got, want.rows) {
				t.Errorf("%s, %s: got %q, %v", name, form, got, err)
			}
		}
		if x := check.Must(open(clean)); (x.Stamps == Ends) != want.stampsEnd || len(x.Notes) > 0 {
			t.Errorf("%s: the stamps mark the %v, with notes %q", name, x.Stamps, x.Notes)
		}
	}
}

func TestHeadersAndTimesSpelledAnotherWay(t *testing.T) {
	for _, c := range []struct{ name, old, new string }{
		{"sadf.csv", "interval;timestamp", "INTERVAL;TIMESTAMP"},
		{"sadf.csv", "# hostname", "hostname"},
		{"sadf.csv", "rxkB/s", "RXKB/S"},
		{"nfdump.csv", "ibyt", "IBYT"},
		{"cacti.csv", `"Date"`, `"DATE"`},
		{"cloudwatch-data.json", "18T00:10", "18 00:10"},
		{"cloudwatch-data.json", "+00:00", "+0000"},
	} {
		changed := strings.Replace(sample(c.name), c.old, c.new, 1)
		got, err := read(changed, samples[c.name].unit)
		if changed == sample(c.name) || err != nil || !slices.Equal(got, samples[c.name].rows) {
			t.Errorf("%s with %s: got %q, %v", c.name, c.new, got, err)
		}
	}
}

func TestNoUnitIsGuessed(t *testing.T) {
	for name, want := range samples {
		if _, err := read(sample(name), ""); (want.unit != "") != (errors.Is(err, units.ErrNoUnit) || errors.Is(err, table.ErrVolumeOrRate)) {
			t.Errorf("%s: got %v", name, err)
		}
	}
	for _, label := range []string{"bytes", "Traffic", "M"} {
		if _, err := read(strings.Replace(sample("cacti.csv"), "bytes per second", label, 1), ""); !errors.Is(err, units.ErrNoUnit) {
			t.Errorf("a vertical label of %q: got %v", label, err)
		}
	}
}

func TestAFormatsUnitOverrulesTheKey(t *testing.T) {
	x := check.Must(open(sample("sadf.csv")))
	c := trafficColumn(x, "rxkB/s", "kB/s")
	if q := check.Must(c.Read(x.Head[0].At(c.Index))); q.Value != 8192 || len(c.Clashes) != 1 || !strings.Contains(c.Clashes[0], "UNIT") {
		t.Errorf("got %v, with %q", q, c.Clashes)
	}
}

func TestAFormatsVolumeIsNeverARate(t *testing.T) {
	for _, c := range []struct{ name, column, unit string }{
		{"cloudwatch-statistics.json", "Sum", "B/s"},
		{"prtg.csv", "Traffic In (Volume)(RAW)", "B/s"},
		{"prtg.csv", "Traffic In (Volume)", "kB/s"},
	} {
		x := check.Must(open(sample(c.name)))
		column := trafficColumn(x, c.column, c.unit)
		if q := check.Must(column.Read(x.Head[0].At(column.Index))); q.Dimension != units.Size || len(column.Clashes) != 1 {
			t.Errorf("%s: got %v, with %q", c.column, q, column.Clashes)
		}
	}
}

func TestANameIsNoProofOfAVolume(t *testing.T) {
	octets := strings.NewReplacer("traffic_in", "INOCTETS", "traffic_out", "OUTOCTETS").Replace(sample("fetch.txt"))
	for _, content := range []string{octets, sample("influx-shell.txt")} {
		if _, err := read(content, ""); !errors.Is(err, table.ErrVolumeOrRate) {
			t.Errorf("%.40q: got %v", content, err)
		}
	}
	if got := check.Must(read(octets, "B/s")); !slices.Equal(got, rrdRows) {
		t.Errorf("got %q", got)
	}
	legend := strings.NewReplacer("Inbound", "In bytes", "Outbound", "Out bytes").Replace(sample("cacti.csv"))
	if got := check.Must(read(legend, "")); !slices.Equal(got, samples["cacti.csv"].rows) {
		t.Errorf("got %q", got)
	}
}

func TestPRTGColumnsAgree(t *testing.T) {
	x := check.Must(open(sample("prtg.csv")))
	x.Time, x.Traffic = []string{"Date Time(RAW)"}, []string{"Traffic In (Volume)", "Traffic In (Volume)(RAW)", "Traffic In (Speed)(RAW)"}
	if got := check.Must(rows(x, ""))[0]; got != "06-05T00:00:00|7.3728e+09 bit|7.3728e+09 bit|2.048e+06 bit/s" {
		t.Errorf("got %s", got)
	}
}

func TestZerosBeforeAnMRTGLogBegan(t *testing.T) {
	young := strings.NewReplacer("50 60 70 80", "0 0 0 0", "9 10 11 12", "0 0 0 0").Replace(sample("mrtg.log"))
	if got, want := check.Must(read(young, "")), samples["mrtg.log"].rows[:5]; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

// Every piece of a document that stops before its end is refused, and not taken for a shorter series.
func TestNothingCutShortIsRead(t *testing.T) {
	for _, name := range []string{"prometheus.json", "cloudwatch-statistics.json", "cloudwatch-data.json", "xport.json", "xport.xml"} {
		for _, whole := range []string{strings.TrimSpace(sample(name)), gzipped(sample(name))} {
			for length := 3; length < len(whole)-1; length++ {
				if got, err := read(whole[:length], samples[name].unit); err == nil && length > 20 {
					t.Fatalf("%s, cut to %d bytes: got %q", name, length, got)
				}
			}
		}
	}
}

func TestPartialDataIsNoted(t *testing.T) {
	for _, c := range []struct{ name, old, new, says string }{
		{"prometheus.json", `]}}`, `]},"warnings":["store-b\ndid not answer"]}`, "store-b did not answer"},
		{"prometheus.json", `"data"`, `"isPartial":true,"data"`, "partial"},
		{"cloudwatch-data.json", `"Messages"`, `"NextToken":"x","Messages"`, "NextToken"},
		{"cloudwatch-data.json", `4], "StatusCode": "Complete"`, `4], "StatusCode": "InternalError"`, "InternalError"},
		{"cloudwatch-data.json", `"Messages": []`, `"Messages": [{"Code":"x","Value":"too many"}]`, "too many"},
	} {
		x := check.Must(open(strings.Replace(sample(c.name), c.old, c.new, 1)))
		if len(x.Notes) != 1 || !strings.Contains(x.Notes[0], c.says) {
			t.Errorf("%s: got %q, want %q", c.name, x.Notes, c.says)
		}
	}
}

func TestRefusals(t *testing.T) {
	changed := func(name, old, new string) string { return strings.ReplaceAll(sample(name), old, new) }
	for _, c := range []struct{ content, says string }{
		{`{"status":"error","errorType":"timeout","error":"query timed out"}`, "query timed out"},
		{sample("prometheus.json") + `{"status":"error","error":"second page"}`, "second page"},
		{`{"status":"success","data":{"resultType":"matrix","result":[]}}`, "no series"},
		{`{"status":"success","data":{"resultType":"vector","result":[{"metric":{},"value":[1,"2"]}]}}`, "query_range"},
		{`{"ports":[{"id":1}]}`, "JSON, but not"},
		{"HTTP/1.1 200 OK\n\n" + sample("prometheus.json"), "text above its JSON"},
		{strings.Replace(sample("sadf.csv"), "xkB/s", "x", 2), "the columns change"},
		{`{"metric":{"job":"a"},"values":[1,2],"timestamps":[1779062400000,1779062700000]}`, "query_range"},
		{"Linux 6.1 (gw)\n\n12:00:01 AM  IFACE  rxpck/s  rxkB/s\n12:10:01 AM   eth0     1.00    2.00\n", "sadf -d"},
		{"Date first seen          Duration Bytes\n2026-05-18 00:00:00.123     1.500 1.2 M\n", "-o csv"},
		{changed("cloudwatch-statistics.json", `"Sum"`, `"Maximum"`), "--statistics Sum"},
		{changed("cloudwatch-statistics.json", `50.125, "Unit": "Bytes"`, `5, "Unit": "Bits"`), "--unit"},
		{`{"Label":"NetworkIn","Datapoints":[]}`, "no data points"},
		{changed("cloudwatch-data.json", "[6, 4]", "[6]"), "2 times and 1 values"},
		{sample("influx.csv") + "\n#datatype,string,string\n,error,reference\n,out of memory,\n", "out of memory"},
		{"#datatype,string,string\n,error,reference\n,no such bucket,\n", "no such bucket"},
		{sample("influx-shell.txt") + "ERR: max-select-point limit\n", "max-select-point"},
		{changed("fetch.txt", " -nan", ""), "row 4"},
		{sample("xport.xml") + sample("xport.xml"), "more follows"},
		{sample("xport.json") + sample("xport.json"), "more follows"},
		{"<?xml version=\"1.0\"?>\n<!-- Round Robin Database Dump -->\n<rrd>\n</rrd>", "rrdtool xport"},
		{"RRD\x000003\x00", "rrdtool xport"},
		{changed("sadf.csv", "xkB/s", "xerr/s"), "-n DEV"},
		{"1779064040 1 2\n1779064040 0 0 0 0\n1779063740 0 0 0 0\n", "only zeros"},
	} {
		if _, err := read(c.content, "B/s"); err == nil || !strings.Contains(err.Error(), c.says) || !strings.HasPrefix(err.Error(), "f") {
			t.Errorf("%.60q: got %v, want %q", c.content, err, c.says)
		}
	}
}

func TestCloudWatchRatesAreAverages(t *testing.T) {
	got := check.Must(read(strings.ReplaceAll(sample("cloudwatch-statistics.json"), "Bytes", "Kilobits/Second"), ""))
	if got[0] != "05-18T00:05:00|20000 bit/s" {
		t.Errorf("got %q", got)
	}
}

func TestPorts(t *testing.T) {
	x := check.Must(open("ifName,ifSpeed,ifInOctets,ifInOctets_rate,ifOutOctets_rate\nGi0/1,1000,77,5,6\n"))
	x.SetHeader(0)
	capacity, traffic, _ := Ports(x.File)
	x.Traffic = append(traffic, capacity)
	if got := check.Must(rows(x, "")); !slices.Equal(got, []string{"40 bit/s|48 bit/s|1000 bit/s"}) {
		t.Errorf("got %q", got)
	}
}

func TestSadfWithItsColumnsMoved(t *testing.T) {
	x := check.Must(open("IFACE;rxkB/s;txkB/s;timestamp;interval;hostname\n" +
		"eth0;1.00;2.00;2026-05-04 20:00:00 UTC;600;gw\n;;;2026-05-04 20:05:00 UTC;-1;gw\n"))
	rows := 0
	for range x.Rows() {
		rows++
	}
	if unit := x.StatedUnit(1, units.Rate); unit != "KiB/s" || rows != 1 || x.Stamps != Ends {
		t.Errorf("got %d rows in %q, stamped at the end: %v; want 1 in KiB/s", rows, unit, x.Stamps == Ends)
	}
}
