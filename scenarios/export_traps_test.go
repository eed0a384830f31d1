package scenarios

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/internal/phrase"
)

// These files could each be misread into a plausible, wrong traffic.

func stamped(header, layout string, value func(mbits int) string) string {
	return hourly(header, func(at time.Time, i int) string { return at.Format(layout) + "," + value(sample(i)) })
}

func times(factor float64) func(int) string {
	return func(mbits int) string { return fmt.Sprintf("%.2f", factor*float64(mbits)) }
}

func TestTrapsThatCanBeRead(t *testing.T) {
	daily := func(_ time.Time, i int) string { return fmt.Sprint(iso(midnight.AddDate(0, 0, i)), ",", sample(i)*450) }
	for name, c := range map[string]struct{ keys, content string }{
		"date and hour":   {"", stamped("time,volume (MB)", "2006010215", times(450))},
		"Unix date":       {"", stamped("time,volume (MB)", time.UnixDate, times(450))},
		"spaced p. m.":    {"", strings.NewReplacer("AM", "a. m.", "PM", "p. m.").Replace(stamped("time,volume (kilobytes)", "02/01/2006 03:04 PM", times(450e3)))},
		"prefix apart":    {"", stamped("time,In K Bytes/sec", time.DateTime, times(125))},
		"prefix in words": {"", stamped("time,Traffic in million bps", time.DateTime, times(1))},
		"French bytes":    {"", stamped("time,Débit (ko/s)", time.DateTime, times(125))},
		"Mb for Mb/s":     {`unit = "Mb/s"`, stamped("time,Traffic (Mb)", time.DateTime, times(1))},
		"id first":        {`traffic = "x"`, hourly("item,clock,x (Mbps)", func(at time.Time, i int) string { return fmt.Sprint("42231,", at.Unix(), ",", sample(i)) })},
		"busy hours only": {`interval = "1 h"`, hourly("day,volume (MB)", daily)},
		"two-row header":  {`traffic = "In Avg,Out Avg"`, stamped(",In,,Out\ntime,Avg (Mbps),Max (Mbps),Avg (Mbps),Max (Mbps)", time.DateTime, func(m int) string { return fmt.Sprint("1,2,", m, ",500") })},
		"next to nothing": {"", strings.Replace(stamped("time,x", time.DateTime, func(m int) string { return fmt.Sprint(m, " Mbit/s") }), ",1 M", ",< 0.01 M", 1)},
		"wide digits":     {"", strings.Replace(plainExport, ",38", ",３８", 1)},
		"an hour with a point": {"", hourly("date,hour,x (Mbps)", func(at time.Time, i int) string {
			return fmt.Sprintf("%s,%d.0,%d", at.Format(time.DateOnly), at.Hour(), sample(i))
		})},
		"an accent apart": {`by = "port"`, strings.Replace(stamped("time,port,x (Mbps)", time.DateTime, func(m int) string {
			return fmt.Sprint("Köln,", m)
		}), "ö", "o\u0308", 1)},
		"a label that goes round": {"", hourly("time,quarter,x (Mbps)", func(_ time.Time, i int) string {
			return fmt.Sprint(iso(midnight.Add(time.Duration(i)*5*time.Minute)), ",Q", i/3%4, ",", sample(i))
		})},
		"a label that changes": {"", hourly("time,day,state,x (Mbps)", func(at time.Time, i int) string {
			return fmt.Sprint(iso(at), ",", at.Weekday(), ",", []string{"up", "busy"}[sample(i)/80], ",", sample(i))
		})},
	} {
		t.Run(name, func(t *testing.T) {
			e := only(t, measuredLink(c.keys), disk{"x": c.content})
			check.Close(t, "p95", trafficOf(e), 95e6, 1e-12)
			wantEqual(t, "samples", e.Measured.Samples, 100)
		})
	}
}

var twoNodes = hourly("time,node,port,x (Mbps)", func(_ time.Time, i int) string {
	at := midnight.Add(time.Duration(i) * 5 * time.Minute)
	return fmt.Sprintf("%s,r1,ge0,%d\n%s,r2,ge0,1", iso(at), sample(i), iso(at.Add(7*time.Second)))
})

func TestTrapsThatAreRefused(t *testing.T) {
	finer := ""
	for i := range 20 {
		finer += fmt.Sprint("\n", iso(midnight.Add(time.Duration(-5*i-5)*time.Minute)), ",1")
	}
	for says, content := range map[string]string{
		`column "node" splits`:           twoNodes,
		`or "Mb/s" for a rate`:           stamped("time,Traffic (Mb)", time.DateTime, times(1)),
		`or "B/s" for a rate`:            stamped("time,Rate (bytes)", time.DateTime, times(1)),
		`"GB/month" is not a known unit`: stamped("time,x (GB/month)", time.DateTime, times(1)),
		`"x1000" is not a known unit`:    stamped("time,x1000 (bps)", time.DateTime, times(1)),
		"the header changes":             plainExport + "\ntime,x (Gbit/s)\n2026-04-01 00:00,0.8",
		"others 5 min":                   stamped("time,x (MB)", time.DateTime, times(1)) + finer,
		`"in (Mbps)" and "out (Mbps)"`:   stamped("time,in (Mbps),out (Mbps)", time.DateTime, times(1)),
		`"speed (Mbps)" and "use (%)"`:   stamped("time,speed (Mbps),use (%)", time.DateTime, func(m int) string { return fmt.Sprint("1000,", m) }),
	} {
		_, err := load(measuredLink(""), disk{"x": content})
		wantSays(t, phrase.Clipped(content, 60), err, says)
	}
}

func TestADirectionWithNoValueIsNoted(t *testing.T) {
	content := stamped("time,in (Mbps),out (Mbps)", time.DateTime, func(m int) string { return fmt.Sprint(m, ",") })
	e := only(t, measuredLink(`traffic = ["in", "out"]`), disk{"x": content})
	wantEqual(t, "notes", fmt.Sprint(e.Notes), `[one direction has no value in column "out (Mbps)", and it may be the busier]`)
}

func TestFlowsInBothDirections(t *testing.T) {
	files := disk{"x": "ts,te,td,ibyt,obyt\n2026-05-18 00:00:10,2026-05-18 00:00:20,10,300,600"}
	one, both := only(t, measuredLink(""), files), only(t, measuredLink(`traffic = ["ibyt", "obyt"]`), files)
	wantEqual(t, "traffic", fmt.Sprint(trafficOf(one), trafficOf(both)), "8 16")
	noted := func(notes []string) bool { return strings.Contains(fmt.Sprint(notes), "the other way") }
	wantEqual(t, "notes", fmt.Sprint(noted(one.Notes), noted(both.Notes)), "true false")
}

func TestASeriesMayLackALabel(t *testing.T) {
	const answer = `[{"metric":{"host":"a","port":"e0"},"values":[[1779062400,"1"]]},{"metric":{"port":"e1"},"values":[[1779062400,"2"]]}]`
	study := check.Must(load(measuredLink("unit = 'Mbit/s'\nby = ['host', 'port']"), disk{"x": answer}))
	wantEqual(t, "names", study.Elements[0].Name+", "+study.Elements[1].Name, "a e0, e1")
}

func TestSeveralColumnsNameASeries(t *testing.T) {
	study := check.Must(load(measuredLink(`by = ["node", "port"]`), disk{"x": twoNodes}))
	a, b := study.Elements[0], study.Elements[1]
	wantEqual(t, "links", fmt.Sprint(a.Name, " ", trafficOf(a), ", ", b.Name, " ", trafficOf(b)), "r1 ge0 9.5e+07, r2 ge0 1e+06")
}

func TestAFullLinkIsNoPollingFault(t *testing.T) {
	full := stamped("time,x (Mbps)", time.DateTime, func(m int) string { return map[bool]string{true: "1003", false: "300"}[m > 88] })
	wantEqual(t, "traffic", trafficOf(only(t, measuredLink(""), disk{"x": full})), 1e9)
}

func TestAFailedPollIsNoReset(t *testing.T) {
	log := "time,octets\n1773187200,Counter64: 9000000000\n1773187500,Counter64: 0\n1773187800,Counter64: 9750000000"
	wantEqual(t, "traffic", trafficOf(only(t, measuredLink("counter = 64"), disk{"x": log})), 10e6)
}

func TestMergedCellsCountInEachOfTheirRows(t *testing.T) {
	book := excelize.NewFile()
	for i, row := range [][]any{{"name", "region", "capacity", "traffic"}, {nil, nil, "Gbit/s", "Mbit/s"}, {"a", "north", 10, 1}, {"b", nil, nil, 2}, {"c", "south", nil, 3}} {
		check.Must(0, book.SetSheetRow("Sheet1", fmt.Sprint("A", i+1), &row))
	}
	for _, span := range [][2]string{{"A1", "A2"}, {"B1", "B2"}, {"C3", "C4"}, {"B3", "B4"}} {
		check.Must(0, book.MergeCell("Sheet1", span[0], span[1]))
	}
	var got []string
	for _, e := range check.Must(load("[link.all]\ntable = \"t\"\ncapacity = \"1G\"", disk{"t": check.Must(book.WriteToBuffer()).String()})).Elements {
		got = append(got, fmt.Sprint(e.Name, " ", e.Columns[0].Text, " ", e.Description.Capacity/1e9))
	}
	wantEqual(t, "rows", got, []string{"a north 10", "b north 10", "c south 1"})
}

func TestInventoryTraps(t *testing.T) {
	study := check.Must(load("[link.all]\ntable = \"t\"\ntarget.load = \"70%\"", disk{"t": "name,capacity,traffic,annual growth (%)\na,1G,1M,30\nb,#N/A,1M,30\nNorth Total,2G,2M,\n"}))
	wantEqual(t, "rows", len(study.Elements), 2)
	wantSays(t, "a failed lookup", study.Elements[1].Fault, "row 3", "#N/A")
	wantSays(t, "warnings", study.Sources[1].Warnings, "set columns.growth", "North Total")
}

func TestNamesThatNeedQuotes(t *testing.T) {
	for scenario, says := range map[string]string{"[link.ge-0/0/1]": `[link."ge-0/0/1"]`, "[link.core1.ams]\ncapacity = \"1G\"": `"ams" is part of the name`} {
		_, err := load(scenario, nil)
		wantSays(t, scenario, err, says)
	}
}

func TestAShareIsOfAllCarriers(t *testing.T) {
	e := only(t, "[cell.a]\ncapacity = \"50M\"\ncarriers = 2\nmeasured = \"x\"", disk{"x": stamped("time,use (%)", time.DateTime, times(1))})
	check.Close(t, "traffic", trafficOf(e), 95e6, 1e-12)
}

func TestAnUnreadableCounterIsReported(t *testing.T) {
	content := strings.Replace(stamped("time,x (Mbps),use (%)", time.DateTime, func(m int) string { return fmt.Sprint(m, ",", m) }), ",38,38", ",38,#DIV/0!", 1)
	study := check.Must(load("[cell.a]\nmeasured = {file = \"x\", utilisation = \"use\"}", disk{"x": content}))
	wantSays(t, "warnings", study.Sources[1].Warnings, "unreadable", "row 3")
}
