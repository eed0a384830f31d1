package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/dimension/dimension/internal/check"
)

// traffics are those of each result, in Mbit/s.
type traffics map[string]float64

func (a traffics) near(b traffics) bool {
	return maps.EqualFunc(a, b, func(x, y float64) bool { return math.Abs(x-y) <= 1e-9*y })
}

// review goes from inspect to a run, and on the way uncomments one line of the draft, unless kept is empty.
func review(t *testing.T, name, content, kept string) traffics {
	folder := t.TempDir()
	check.Must(0, os.WriteFile(filepath.Join(folder, name), []byte(content), 0o666))
	draft, err := shell(t, folder, "dimension inspect "+name)
	if err != nil {
		t.Fatalf("%v: %s", err, draft)
	}
	edits := min(len(kept), 1)
	if strings.Count(draft, "TO SET") != edits || kept != "" && strings.Count(draft, "\n# "+kept) != 1 {
		t.Fatalf("want %d edits, of %q, in\n%s", edits, kept, draft)
	}
	edited := strings.Replace(draft, "\n# "+kept, "\n"+kept, edits)
	check.Must(0, os.WriteFile(filepath.Join(folder, "draft.toml"), []byte(edited), 0o666))
	if out, err := shell(t, folder, "dimension run draft.toml -o out.json"); err != nil {
		t.Fatalf("%v: %s\n%s", err, out, edited)
	}
	var report struct {
		Results []struct {
			Name          string
			Current, Plan struct{ Traffic float64 }
		}
	}
	check.Must(0, json.Unmarshal(check.Must(os.ReadFile(filepath.Join(folder, "out.json"))), &report))
	got := traffics{}
	for _, result := range report.Results {
		got[result.Name] = cmp.Or(result.Current.Traffic, result.Plan.Traffic) / 1e6
	}
	return got
}

func TestEachFormatGoesFromInspectToAReview(t *testing.T) {
	const bits, bytes, volume = `measured.unit = "kbit/s"`, `measured.unit = "kB/s"`, `measured.unit = "MB"`
	cases := map[string]struct {
		kept string
		want traffics
	}{
		"azure.json":                 {"", traffics{"azure": 800e-6 / 300}},
		"cacti.csv":                  {"", traffics{"cacti": 5680e-6}},
		"cloudwatch-data.json":       {volume, traffics{"cloudwatch-data": 48.0 / 300}},
		"cloudwatch-statistics.json": {"", traffics{"cloudwatch-statistics": 800e-6 / 300}},
		"dstat.csv":                  {"", traffics{"dstat": 48e-6}},
		"fetch.txt":                  {bytes, traffics{"fetch": 24e-3}},
		"hours.csv":                  {"", traffics{"hours": 8e-3}},
		"influx.csv":                 {bits, traffics{"Gi0/1": 1.5e-3, "Gi0/2, spare": 7e-3}},
		"influx-shell.txt":           {`measured.unit = "B"`, traffics{"eth0": 8e3 / 600, "eth1": 72e-6 / 600}},
		"mrtg.log":                   {"", traffics{"mrtg": 80e-6}},
		"nfdump.csv":                 {"", traffics{"nfdump": 12000e-6 / 300}},
		"nfdump-duration.csv":        {"", traffics{"nfdump-duration": 12000e-6 / 300}},
		"perfmon.csv":                {"", traffics{"perfmon": 16e-6}},
		"prometheus.json":            {bits, traffics{"Gi0/1": 3e3, "Gi0/2": 7e-3}},
		"prtg.csv":                   {"", traffics{"prtg": 2.048}},
		"sadf.csv":                   {"", traffics{"sadf": 32768e-6}},
		"vnstat.json":                {"", traffics{"vnstat": 32e-6 / 300}},
		"vnstat-1.json":              {"", traffics{"vnstat-1": 3 * 8192e-6 / 3600}},
		"xport.json":                 {bytes, traffics{"xport": 24e-3}},
		"xport.xml":                  {bytes, traffics{"xport": 24e-3}},
		"zabbix.txt":                 {bits, traffics{"zabbix": 64}},
	}
	for _, path := range check.Must(filepath.Glob("../../internal/series/formats/testdata/*.*")) {
		name := filepath.Base(path)
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if got := review(t, name, string(check.Must(os.ReadFile(path))), cases[name].kept); !got.near(cases[name].want) {
				t.Errorf("got %v, want %v", got, cases[name].want)
			}
		})
	}
}

// day writes a header, and the rows for every five minutes of a day. The rates go round 100, 300 and 200 Mbit/s. The
// rows hold their place in any of: TIME and EPOCH, a few seconds late if +N follows; DATE and HOUR, an hour a step;
// MEGA and BITS, the rate; VOLUME, the megabytes of an hour; COUNT, the octets so far.
func day(header, rows string) string {
	var text strings.Builder
	text.WriteString(header + "\n")
	start, count := time.Date(2026, 5, 18, 0, 0, 0, 0, time.UTC), int64(1e12)
	for i := range 288 {
		at, hour := start.Add(time.Duration(i)*5*time.Minute), start.Add(time.Duration(i)*time.Hour)
		mega := []int64{100, 300, 200}[i%3]
		count += mega * 1e6 / 8 * 300
		var pairs []string
		for late := range int64(10) {
			pairs = append(pairs, fmt.Sprint("EPOCH+", late), fmt.Sprint(at.Unix()+late))
		}
		text.WriteString(strings.NewReplacer(append(pairs,
			"EPOCH", fmt.Sprint(at.Unix()), "TIME", at.Format(time.DateTime),
			"DATE", hour.Format(time.DateOnly), "HOUR", fmt.Sprint(hour.Hour()),
			"MEGA", fmt.Sprint(mega), "BITS", fmt.Sprint(mega*1e6), "VOLUME", fmt.Sprint(mega*450), "COUNT", fmt.Sprint(count),
		)...).Replace(rows + "\n"))
	}
	return text.String()
}

func TestTablesGoFromInspectToAReview(t *testing.T) {
	const bits = `measured.unit = "bit/s"`
	one := traffics{"wan": 300}
	for name, c := range map[string]struct {
		content, kept string
		want          traffics
	}{
		"no unit":        {day("time,value", "TIME,BITS"), bits, one},
		"a counter":      {day("time,Received (bytes)", "TIME,COUNT"), "", one},
		"Zabbix trends":  {day("itemid,clock,num,value_min,value_avg,value_max", "48211,EPOCH,5,1,BITS,9BITS"), bits, one},
		"SolarWinds":     {day("DateTime,In_Maxbps,In_Averagebps,Out_Maxbps,Out_Averagebps", "TIME,9BITS,5,9,BITS"), "", one},
		"camel case":     {day("time,NetworkIn,NetworkOut", "TIME,5,BITS"), bits, one},
		"up and down":    {day("time,Upload (Mbps),Download (Mbps)", "TIME,5,MEGA"), "", one},
		"two candidates": {day("time,Rate (Mbps),Load (Mbps)", "TIME,5,MEGA"), `measured.traffic = "Load (Mbps)"`, one},
		"Performance Monitor": {
			day(`(PDH-CSV 4.0),\\A\NIC(Intel[R] X)\Bytes Received/sec,\\A\NIC(Intel[R] X)\Bytes Sent/sec`, "TIME,5,BITS"),
			"", traffics{"wan": 2400},
		},
		"a column for each link": {day("Time,east,west", "TIME,BITS,2000000"), bits, traffics{"east": 300, "west": 2}},
		"a pair for each link": {
			day("Time,e0: Bits received,e0: Bits sent,e1: Bits received,e1: Bits sent", "TIME,1 Mb/s,MEGA Mb/s,2 Mb/s,1 Mb/s"),
			"", traffics{"e0: Bits": 300, "e1: Bits": 2},
		},
		"a row for each direction": {
			day("time,port,way,Mbit/s", "TIME,e0,in,1\nTIME,e0,out,MEGA\nTIME,e1,in,2\nTIME,e1,out,1"),
			"", traffics{"e0": 300, "e1": 2},
		},
		"ports of several devices, polled seconds apart": {
			day("time,ifIndex,ifName,host,Mbit/s", "EPOCH+1,1,e0,a,MEGA\nEPOCH+2,2,e1,a,2\nEPOCH+5,1,e0,b,3\nEPOCH+7,2,e1,b,4"),
			"", traffics{"a e0": 300, "a e1": 2, "b e0": 3, "b e1": 4},
		},
		"cell counters": {
			day("DATE_ID,HOUR_ID,Cell,UL volume (MB),DL volume (MB),DL PRB usage (%)", "DATE,HOUR,A,9,VOLUME,60\nDATE,HOUR,B,9,900,40"),
			"", traffics{"A": 300, "B": 2},
		},
		"an inventory with means and peaks": {
			"Port,Device,Speed,Avg in,Peak in,Avg out,Peak out\ne0,a,1G,1 Mbps,3 Mbps,2 Mbps,4 Mbps\n" +
				"e1,a,1G,1 Mbps,6 Mbps,2 Mbps,5 Mbps\ne0,b,1G,1 Mbps,7 Mbps,2 Mbps,3 Mbps\n",
			"", traffics{"a e0": 4, "a e1": 6, "b e0": 7},
		},
		"an inventory of utilisation": {
			"Circuit,Bandwidth,CPU load,Peak utilisation\na,1G,9%,40%\nb,100M,9%,50%\n", "", traffics{"a": 400, "b": 50},
		},
		"utilisation in and out": {
			"Circuit,Speed,In util (%),Out util (%)\na,1G,40,5\nb,100M,9,50\n", "", traffics{"a": 400, "b": 50},
		},
		"in and out with no unit": {
			"name,capacity,In errors,Out errors,In,Out\na,1G,1,2,40,5\nb,1G,3,4,5,50\n", `units.traffic = "Mbit/s"`,
			traffics{"a": 40, "b": 50},
		},
		"an inventory with no unit": {
			"name,capacity,traffic\na,1G,40\nb,1G,50\n", `units.traffic = "Mbit/s"`, traffics{"a": 40, "b": 50},
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if got := review(t, "wan.csv", c.content, c.kept); !got.near(c.want) {
				t.Errorf("got %v, want %v", got, c.want)
			}
		})
	}
}
