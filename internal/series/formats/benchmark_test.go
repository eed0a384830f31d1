package formats

import (
	"bufio"
	"compress/gzip"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/internal/table"
)

const (
	benchmarkSamples = 5_000_000
	benchmarkStart   = 1_500_000_000
)

// A recipe writes a file. Its row is a format of an epoch time, the same as text, and a value.
type recipe struct {
	head, row, between, tail string
	backwards, packed        bool
}

const csvRow = "%[2]s,%[3]d\n"

var recipes = map[string]recipe{
	"CSV":        {head: "time,in (bit/s)\n", row: csvRow},
	"gzip":       {head: "time,in (bit/s)\n", row: csvRow, packed: true},
	"aligned":    {head: "time                  in (bit/s)\n", row: "%[2]s  %10[3]d\n"},
	"HTML":       {head: "<table><tr><th>time<th>in</tr>\n", row: "<tr><td>%[2]s</td><td>%[3]d</td></tr>\n", tail: "</table>"},
	"Cacti":      {head: "\"Vertical Label\",\"bits per second\"\n\n\"Date\",\"In\"\n", row: "\"%[2]s\",\"1.%[3]de+07\"\n"},
	"PRTG":       {head: "\"Date Time\",\"Traffic In (speed)\",\"Coverage\"\n", row: "\"%[2]s\",\"%[3]d kbit/s\",\"100 %%\"\n"},
	"MRTG":       {head: "1900000000 1 2\n", row: "%[1]d %[3]d %[3]d %[3]d %[3]d\n", backwards: true},
	"fetch":      {head: "   in\n\n", row: "%[1]d: 1.%[3]de+07\n"},
	"xportXML":   {head: "<xport><meta><start>1500000000</start><step>60</step><entry>in</entry></meta>", row: "<row><v>1.%[3]de+07</v></row>\n", tail: "</xport>"},
	"xportJSON":  {head: `{"meta":{"start":1500000000,"step":60,"legend":["in"]},"data":[`, row: "[ 1.%[3]de+07 ]", between: ",\n", tail: "]}"},
	"Prometheus": {head: `{"data":{"resultType":"matrix","result":[{"metric":{"a":"b"},"values":[`, row: `[%[1]d,"%[3]d.25"]`, between: ",", tail: "]}]}}"},
	"CloudWatch": {head: `{"Datapoints":[`, row: `{"Timestamp":"%[2]s","Sum":%[3]d.0,"Unit":"Bytes"}`, between: ",\n", tail: "]}"},
	"InfluxCSV":  {head: ",result,table,_start,_stop,_time,_value,_field\n", row: ",,0,%[2]s,%[2]s,%[2]s,%[3]d,in\n"},
	"Influx1":    {head: "name: net\ntime                bytes\n----                -----\n", row: "%[1]d000000000 %[3]d\n"},
	"sadf":       {head: "# hostname;interval;timestamp;IFACE;rxpck/s;txpck/s;rxkB/s;txkB/s\n", row: "gw;60;%[2]s;eth0;1.00;2.00;%[3]d.25;%[3]d.50\n"},
	"nfdump":     {head: "ts,te,td,sa,da,ipkt,ibyt\n", row: "%[2]s,%[2]s,0.000,198.51.100.40,203.0.113.20,1,%[3]d\n"},
}

func (r recipe) write(path string) {
	file := check.Must(os.Create(path))
	defer file.Close()
	var sink io.Writer = file
	if r.packed {
		packer := check.Must(gzip.NewWriterLevel(file, gzip.BestSpeed))
		defer packer.Close()
		sink = packer
	}
	w, random := bufio.NewWriter(sink), check.Seeded(1)
	w.WriteString(r.head)
	for i := range int64(benchmarkSamples) {
		at := benchmarkStart + 60*i
		if r.backwards {
			at = benchmarkStart + 60*(benchmarkSamples-i)
		}
		if i > 0 {
			w.WriteString(r.between)
		}
		fmt.Fprintf(w, r.row, at, time.Unix(at, 0).UTC().Format(time.RFC3339), 1+random.IntN(1e9))
	}
	w.WriteString(r.tail)
	check.Must(0, w.Flush())
}

// BenchmarkRead opens a file of 5 million rows, and reads the time and the traffic of each.
func BenchmarkRead(b *testing.B) {
	for _, name := range slices.Sorted(maps.Keys(recipes)) {
		b.Run(name, func(b *testing.B) {
			path := filepath.Join(b.TempDir(), "export")
			recipes[name].write(path)
			b.ReportAllocs()
			for b.Loop() {
				if count := readFile(path); count != benchmarkSamples {
					b.Fatalf("read %d samples", count)
				}
			}
		})
	}
}

func readFile(path string) (count int) {
	file := check.Must(os.Open(path))
	defer file.Close()
	x := check.Must(Open(file, path, ""))
	if x.Headers == nil {
		x.SetHeader(0)
	}
	first := func(names []string, otherwise table.Header) string {
		return append(slices.Clone(names), string(otherwise))[0]
	}
	times := x.Times(check.Must(x.Find(first(x.Time, x.Headers[0]))), -1, "", "")
	traffic := trafficColumn(x, first(x.Traffic, x.Headers[1]), "B/s")
	for row, err := range x.Rows() {
		check.Must(0, err)
		check.Must(times.Read(row))
		check.Must(traffic.Read(row.At(traffic.Index)))
		count++
	}
	return count
}
