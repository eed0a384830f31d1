package scenarios

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/dimension/dimension/internal/check"
)

const poll = 5 * time.Minute

// A polled is one of 100 samples, 5 minutes apart, whose 95th percentile is 95 Mbit/s.
type polled struct {
	time.Time
	bits, bytes int // a second
}

func (p polled) iso() string { return p.Format(time.RFC3339) }

func polls(between string, write func(polled) string) string {
	parts, order := make([]string, 100), check.Seeded(1).Perm(100)
	for i := range parts {
		mbits := order[i] + 1
		parts[i] = write(polled{midnight.Add(time.Duration(i) * poll), 1e6 * mbits, 125e3 * mbits})
	}
	return strings.Join(parts, between)
}

func newestFirst(lines string) string {
	all := strings.Split(lines, "\n")
	slices.Reverse(all)
	return strings.Join(all, "\n")
}

func gzipped(text string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	check.Must(w.Write([]byte(text)))
	check.Must(0, w.Close())
	return packed.String()
}

func promSeries(labels string, scale int) string {
	values := polls(",", func(p polled) string { return fmt.Sprintf(`[%d,"%d"]`, p.Unix(), scale*p.bits) })
	return `{"metric":{` + labels + `},"values":[` + values + `]}`
}

func promAnswer(more string, series ...string) string {
	return `{"status":"success",` + more + `"data":{"resultType":"matrix","result":[` + strings.Join(series, ",") + `]}}`
}

func cloudWatchStatistics(statistic string) string {
	return `{"Label":"NetworkIn","Datapoints":[` + polls(",", func(p polled) string {
		return fmt.Sprintf(`{"Timestamp":%q,%q:%d.0,"Unit":"Bytes"}`, p.iso(), statistic, 300*p.bytes)
	}) + `]}`
}

func cloudWatchResult(label string, divisor int) string {
	return fmt.Sprintf(`{"Id":"m","Label":%q,"Timestamps":[%s],"Values":[%s],"StatusCode":"Complete"}`, label,
		polls(",", func(p polled) string { return strconv.Quote(p.iso()) }),
		polls(",", func(p polled) string { return fmt.Sprint(300 * p.bytes / divisor) }))
}

func TestEveryToolsExportGivesOneTraffic(t *testing.T) {
	lines := func(write func(polled) string) string { return polls("\n", write) + "\n" }
	const inBytes = "traffic = ['in', 'out']\nunit = 'B/s'"
	total := 7_000_000_000
	prtg := `"Date Time","Traffic In (volume)","Traffic In (speed)","Traffic In (speed)(RAW)","Coverage"` + "\n" +
		lines(func(p polled) string {
			return fmt.Sprintf(`"%s","%.6f KByte","%d kbit/s","%d.0000","100 %%"`,
				iso(p.Time), 300*float64(p.bytes)/1024, p.bits/1000, p.bytes)
		})
	for name, c := range map[string]struct{ keys, content string }{
		"Prometheus":            {"unit = 'bit/s'", promAnswer("", promSeries(`"ifName":"ge0"`, 1))},
		"CloudWatch statistics": {"", cloudWatchStatistics("Sum")},
		"CloudWatch data": {"traffic = ['NetworkIn', 'NetworkOut']\nunit = 'B'",
			`{"MetricDataResults":[` + cloudWatchResult("NetworkIn", 4) + "," + cloudWatchResult("NetworkOut", 1) + `],"Messages":[]}`},
		"xport JSON": {inBytes, `{"about":"RRDtool graph JSON output","meta":{"start":1773187200,"step":300,"legend":["in","out"]},"data":[` +
			polls(",", func(p polled) string { return fmt.Sprintf("[%e,1e3]", float64(p.bytes)) }) + ",[null,null]]}"},
		"xport XML": {inBytes, "<xport><meta><start>1773187200</start><step>300</step><legend><entry>in</entry><entry>out</entry></legend></meta><data>" +
			lines(func(p polled) string { return fmt.Sprintf("<row><v>1e3</v><v>%d</v></row>", p.bytes) }) + "</data></xport>"},
		"fetch": {inBytes, "      in      out\n\n" +
			lines(func(p polled) string { return fmt.Sprintf("%d: %e 1.0e+03", p.Unix(), float64(p.bytes)) }) + "1773217200: -nan -nan\n"},
		"MRTG": {"", "1773216900 81726354 9182736\n" + newestFirst(polls("\n", func(p polled) string {
			return fmt.Sprint(p.Unix(), " 1000 ", p.bytes, " 2000 ", p.bytes+9)
		})) + "\n1773186900 9 9 9 9\n1773185100 9 9 9 9\n1773183300 0 0 0 0\n"},
		"Cacti": {"traffic = ['Inbound', 'Outbound']", "Title,edge\nVertical Label,bits per second\n\nDate,Inbound,Outbound\n" +
			lines(func(p polled) string { return fmt.Sprint(iso(p.Time), ",5,", p.bits) })},
		"PRTG volume": {"traffic = 'Traffic In (volume)'", prtg},
		"PRTG raw":    {"traffic = 'Traffic In (speed)(RAW)'", prtg},
		"InfluxDB": {"unit = 'bit/s'", "#group,false,false,true,true,false,false,true\n#default,_result,,,,,,\n,result,table,_start,_stop,_time,_value,_field\n" +
			lines(func(p polled) string {
				return fmt.Sprint(",,0,2026-03-01T00:00:00Z,2026-04-01T00:00:00Z,", p.iso(), ",", p.bits, ",in")
			})},
		"InfluxDB 1": {"counter = 64", "name: net\ntime                bytes_recv\n----                ----------\n1773186900000000000 7000000000\n" +
			lines(func(p polled) string {
				total += 300 * p.bytes
				return fmt.Sprint(p.UnixNano(), " ", total)
			})},
		"sadf": {"by = 'IFACE'", "# hostname;interval;timestamp;IFACE;rxpck/s;txpck/s;rxkB/s;txkB/s\n" +
			lines(func(p polled) string {
				return fmt.Sprintf("gw;300;%s UTC;eth0;1.00;2.00;%.7f;3.00", iso(p.Time), float64(p.bytes)/1024)
			})},
		"nfdump": {"", "ts,te,td,sa,da,ipkt,ibyt\n" + lines(func(p polled) string {
			return fmt.Sprint(iso(p.Time), ",", iso(p.Add(poll)), ",300,198.51.100.4,203.0.113.2,1,", 300*p.bytes)
		}) + "Summary\nflows,bytes,packets\n100,189375000000,100\n"},
		"Grafana": {"", "Time,wan\n" + strings.Replace(lines(func(p polled) string { return fmt.Sprint(iso(p.Time), ",", p.bits/1e6, " Mb/s") }),
			",1 Mb/s", ",900 mb/s", 1)},
		"Grafana, short": {"unit = 'bit/s'", "Time,wan\n" + lines(func(p polled) string { return fmt.Sprint(iso(p.Time), ",", p.bits/1e6, " Mil") })},
		"drawn downwards": {"traffic = ['Receive', 'Transmit']", "Time,Receive,Transmit\n" +
			lines(func(p polled) string { return fmt.Sprint(iso(p.Time), ",2 Mb/s,-", p.bits/1e6, " Mb/s") })},
		"aligned": {"", "Time                  In (Mbit/s)\n-------------------   -----------\n" +
			lines(func(p polled) string { return fmt.Sprintf("%s   %11d", iso(p.Time), p.bits/1e6) })},
		"unit among words": {"", "time,rx_bytes_per_sec\n" + lines(func(p polled) string { return fmt.Sprint(p.iso(), ",", p.bytes) })},
		"a row each way": {"direction = 'way'", "time,way,in_mbps_avg\n" +
			lines(func(p polled) string { return fmt.Sprint(p.iso(), ",RX,3\n", p.iso(), ",TX,", p.bits/1e6) })},
		"date and hour": {"", hourly("Date,x (Mbit/s),Hour", func(at time.Time, i int) string {
			return fmt.Sprint(at.Format(time.DateOnly), ",", sample(i), ",", at.Hour())
		})},
	} {
		t.Run(name, func(t *testing.T) {
			for _, content := range []string{c.content, gzipped(c.content)} {
				e := only(t, measuredLink(c.keys), disk{"x": content})
				check.Close(t, "p95", trafficOf(e), 95e6, 1e-9)
				wantEqual(t, "samples", e.Measured.Samples, 100)
			}
		})
	}
}

func TestSavedAnswersThatAreNoSamples(t *testing.T) {
	for says, content := range map[string]string{
		"Sum":                 cloudWatchStatistics("Average"),
		"the query timed out": `{"status":"error","errorType":"timeout","error":"the query timed out"}`,
		"measured.by":         promAnswer("", promSeries(`"ifName":"ge0"`, 1), promSeries(`"ifName":"ge1"`, 2)),
	} {
		_, err := load(measuredLink("unit = 'B'"), disk{"x": content})
		wantSays(t, says, err, says)
	}
	partial := promAnswer(`"warnings":["a store is down"],`, promSeries("", 1))
	wantSays(t, "a partial answer", only(t, measuredLink("unit = 'bit/s'"), disk{"x": partial}).Notes, "a store is down")
}

func TestALiveServerIsAskedOnce(t *testing.T) {
	t.Setenv("METRICS_TOKEN", "sesame")
	var asked []string
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		asked = append(asked, strings.Join([]string{r.URL.Path, r.Header.Get("Authorization"), r.FormValue("start"), r.FormValue("end")}, " "))
		fmt.Fprint(w, promAnswer("", promSeries(`"instance":"r1","ifName":"ge0"`, 1), promSeries(`"instance":"r2","ifName":"ge0"`, 2)))
	}))
	defer server.Close()
	scenario := fmt.Sprintf(`[link.a]
capacity = "1G"
measured.prometheus = {url = %q, query = "x", range = "500 min", step = "5 min", end = 2026-03-11T09:15:00+01:00, token_env = "METRICS_TOKEN"}`,
		server.URL+"/prom")

	_, err := load(scenario, nil)
	wantSays(t, "with no other key", err, "measured.unit", "measured.by")
	wantEqual(t, "requests", asked, []string{"/prom/api/v1/query_range Bearer sesame 1773187200 1773216900"})

	study := check.Must(load(scenario, nil, "measured.unit=bit/s", "measured.by=[instance,ifName]"))
	wantEqual(t, "traffic", trafficByName(study), map[string]float64{"r1 ge0": 95e6, "r2 ge0": 190e6})
	if strings.Contains(fmt.Sprint(err, study.Sources), "sesame") {
		t.Error("the token is shown")
	}

	_, err = load("[link.a]\nmeasured.prometheus.url = "+strconv.Quote(server.URL), nil)
	wantSays(t, "with only a server", err, "prometheus.query", "prometheus.range", "prometheus.step")
}

func TestSeveralFilesAreOneTable(t *testing.T) {
	rows := strings.Split(plainExport, "\n")
	part := func(from, to int) string { return rows[0] + "\n" + strings.Join(rows[from:to], "\n") }
	folder := disk{"d/1.csv": part(1, 50), "d/2.csv.gz": gzipped(part(40, 80)), "d/3.csv": part(80, 101), "d/4.csv": rows[0], "d/.lock": "?"}
	for _, files := range []string{`"d/*"`, `'d\*.csv*'`, `"d/1.csv, d/2*,d/3.csv"`, `["d/3.csv", "d/2*", "d/1.csv", "d/1.csv"]`} {
		e := only(t, "[link.a]\ncapacity = '1G'\nmeasured.file = "+files, folder)
		wantEqual(t, files, [2]any{trafficOf(e), e.Measured.Samples}, [2]any{95e6, 100})
	}
	folder["d/5.csv"] = strings.Replace(part(1, 50), "x (", "errors (", 1)
	for files, says := range map[string]string{"d/*": "exports of one kind", "e/*": "no file matches"} {
		_, err := load("[link.a]\nmeasured.file = "+strconv.Quote(files), folder)
		wantSays(t, files, err, says)
	}
}

func TestAWideExportPairsDirections(t *testing.T) {
	content := hourly("time,eth0 in,eth0 - Out,eth1 rx,eth1 tx", func(at time.Time, i int) string {
		return fmt.Sprint(iso(at), ",1,", sample(i), ",", 2*sample(i), ",1")
	})
	study := check.Must(load(inventoryScenario+"measured = {file = 'x', unit = 'Mbit/s'}", disk{"t.csv": "name\neth0\neth1", "x": content}))
	wantEqual(t, "traffic", trafficByName(study), map[string]float64{"eth0": 95e6, "eth1": 190e6})

	half := strings.Replace(content, "eth1 rx", "stray", 1)
	study = check.Must(load(inventoryScenario+"measured = {file = 'x', unit = 'Mbit/s'}", disk{"t.csv": "name\neth1", "x": half}))
	wantSays(t, "half of a pair", study.Elements[0].Notes, "only one direction")
}

func TestAQuestionOfEverySeriesIsAskedOnce(t *testing.T) {
	content := hourly("time,link,way,x (Mbps)", func(at time.Time, i int) string {
		return fmt.Sprintf("%s,a,in,%d\n%[1]s,a,out,500\n%[1]s,b,in,%[2]d\n%[1]s,b,out,600", iso(at), sample(i))
	})
	_, err := load(measuredLink("by = 'link'"), disk{"x": content})
	wantEqual(t, fmt.Sprint(err), strings.Count(fmt.Sprint(err), `measured.direction = "way"`), 1)
}
