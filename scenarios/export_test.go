package scenarios

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/scenarios/internal/keyset"
)

var midnight = time.Date(2026, 3, 11, 0, 0, 0, 0, time.UTC)

// hourly writes an export with a row for each of 100 hours.
func hourly(header string, row func(stamp time.Time, i int) string) string {
	lines := []string{header}
	for i := range 100 {
		lines = append(lines, row(midnight.Add(time.Duration(i)*time.Hour), i))
	}
	return strings.Join(lines, "\n")
}

// sample is each of 1 to 100 once, out of order.
func sample(i int) int { return i*37%100 + 1 }

func iso(stamp time.Time) string { return stamp.Format(time.DateTime) }

var plainExport = hourly("time,x (Mbit/s)", func(at time.Time, i int) string { return fmt.Sprint(iso(at), ",", sample(i)) })

func measuredLink(keys string) string {
	return "[link.a]\ncapacity = \"1G\"\n[link.a.measured]\nfile = \"x\"\n" + keys
}

func trafficOf(e *planner.Element) float64 {
	value, _ := keyset.Link.NumericKey("traffic").Get(&e.Description)
	return value
}

func TestEveryKindOfExportGivesOneTraffic(t *testing.T) {
	counter := func(start uint64, mask uint64) string {
		total := start
		return hourly("time,ifInOctets\n"+fmt.Sprint(midnight.Unix()-300, ",", start), func(_ time.Time, i int) string {
			total += uint64(sample(i)) * 300e6 / 8
			return fmt.Sprint(midnight.Unix()+300*int64(i), ",", total&mask)
		})
	}
	for name, c := range map[string]struct{ keys, content string }{
		"plain": {"", plainExport},
		"preamble, in and out": {`traffic = ["In", "Out"]` + "\nunit = \"bit/s\"", hourly("Title,edge\nStart,2026-03-11 00:00:00\nStep,3600\n\nDate,In,Out", func(at time.Time, i int) string {
			return fmt.Sprintf("%s,5e6,%e", iso(at), 1e6*float64(sample(i)))
		})},
		"epoch and decimal commas": {"", hourly("sep=;\nTime;wan (MB/s)", func(at time.Time, i int) string {
			return strings.Replace(fmt.Sprintf("%d;%.4f", at.UnixMilli(), float64(sample(i))/8), ".", ",", 1)
		})},
		"ranges and sums": {"", hourly("Date Time,Speed", func(at time.Time, i int) string {
			return fmt.Sprintf(`%s - 1:00:00 AM,"%d,000 kbit/s"`, at.Format("1/2/2006 3:04:05 PM"), sample(i))
		}) + "\nSums (of 100 values),\"999,999 kbit/s\""},
		"volumes":          {"", hourly("time,volume (MB)", func(at time.Time, i int) string { return fmt.Sprint(iso(at), ",", sample(i)*450) })},
		"share of link":    {"", hourly("time,in (%)", func(at time.Time, i int) string { return fmt.Sprint(iso(at), ",", float64(sample(i))/10) })},
		"date and clock":   {"", hourly("date,time,x (Mbps)", func(at time.Time, i int) string { return fmt.Sprint(at.Format("02/01/2006,15:04,"), sample(i)) })},
		"no header":        {`unit = "Mbit/s"`, strings.SplitN(plainExport, "\n", 2)[1]},
		"no times":         {"", hourly("x (Mbps)", func(_ time.Time, i int) string { return fmt.Sprint(sample(i)) })},
		"32-bit counter":   {"counter = 32", counter(4e9, 1<<32-1)},
		"64-bit counter":   {"counter = 64", counter(1<<63+12345, 1<<64-1) + fmt.Sprint("\n", midnight.Unix()+30000, ",17")},
		"exported twice":   {"", plainExport + "\n" + plainExport},
		"missing and wild": {"", strings.Replace(plainExport, "\n", "\n2026-03-10 20:00,n/a\n2026-03-10 21:00,\n2026-03-10 22:00,9999\n2026-03-10 23:00,oops\n", 1)},
	} {
		t.Run(name, func(t *testing.T) {
			e := only(t, measuredLink(c.keys), disk{"x": c.content})
			check.Close(t, "p95", trafficOf(e), 95e6, 1e-12)
			wantEqual(t, "samples", e.Measured.Samples, 100)
		})
	}
}

func TestStatistics(t *testing.T) {
	busiest := 0.0
	for hour := range 24 {
		sum, count := 0, 0
		for i := hour; i < 100; i += 24 {
			sum, count = sum+sample(i), count+1
		}
		busiest = max(busiest, float64(sum)/float64(count))
	}
	for name, want := range map[string]float64{"p50": 50, "p7": 7, "p99.5": 100, "peak": 100, "mean": 50.5, "busy_hour": busiest} {
		check.Close(t, name, trafficOf(only(t, measuredLink(fmt.Sprintf("statistic = %q", name)), disk{"x": plainExport})), want*1e6, 1e-12)
	}
}

func TestWhatIfCapacityDropsNoSample(t *testing.T) {
	wantEqual(t, "traffic", trafficOf(only(t, measuredLink(""), disk{"x": plainExport}, "capacity=90M")), 95e6)
}

func TestCounterGapThatCouldHideATurnIsDropped(t *testing.T) {
	e := only(t, measuredLink("counter = 32\nstatistic = \"mean\""), disk{"x": "time,octets\n1773187200,0\n1773187500,3000000000\n1773187800,1705032704\n1773188400,3410065408"})
	wantEqual(t, "traffic and dropped", [2]any{trafficOf(e), e.Measured.Dropped}, [2]any{80e6, 1})
}

func TestExportDoubts(t *testing.T) {
	for says, content := range map[string]string{
		"measured.unit":       strings.Replace(plainExport, " (Mbit/s)", "", 1),
		"check the unit":      strings.Replace(plainExport, "Mbit/s", "Gbit/s", 1),
		"measured.date_order": "time,x (Mbps)\n03/04/2026 10:00,1\n03/04/2026 11:00,1",
		"measured.counter":    hourly("time,octets", func(at time.Time, i int) string { return fmt.Sprint(iso(at), ",", 7+i*i) }),
		"could each be":       "time,in (Mbps),out (Mbps)\n2026-03-04 10:00,1,2\n2026-03-04 11:00,1,2",
		"measured.by":         hourly("time,link,x (Mbps)", func(_ time.Time, i int) string { return fmt.Sprint("2026-03-04 10:00,l", i, ",", i) }),
		"cannot be read":      strings.ReplaceAll(plainExport, "0\n", "0?\n") + strings.Repeat("\n2026-04-01 00:00,-1", 20),
	} {
		_, err := load(measuredLink(""), disk{"x": content})
		wantSays(t, phrase.Clipped(content, 60), err, says)
	}
}

func TestJoinListsNamesOnOneSide(t *testing.T) {
	for keys, content := range map[string]string{
		`by = "link"`: hourly("time,link,x (Mbps)", func(at time.Time, i int) string { return fmt.Sprintf("%s,KÖLN,%d\n%[1]s,stray,1", iso(at), sample(i)) }),
		"":            hourly("time,stray (Mbps),Köln (Mbps)", func(at time.Time, i int) string { return fmt.Sprint(iso(at), ",1,", sample(i)) }),
	} {
		study := check.Must(load(inventoryScenario+"[link.all.measured]\nfile = \"x\"\n"+keys, disk{"t.csv": "name,traffic\nKöln,1M\nquiet,\nplanned,7M", "x": content}))
		wantEqual(t, "traffic", [2]float64{trafficOf(study.Elements[0]), trafficOf(study.Elements[2])}, [2]float64{95e6, 7e6})
		wantSays(t, "unmeasured", study.Elements[1].Fault, "no samples")
		wantSays(t, "warnings", study.Sources[2].Warnings, `not measured: "quiet" and "planned"`, `not planned: "stray"`)
	}
}

func TestCellCountersCalibrateTheModel(t *testing.T) {
	e := only(t, "[cell.a]\ncarriers = 2\nmeasured = {file = \"x\", utilisation = \"PRB\", throughput = \"user\"}", disk{
		"x": hourly("time,DL (Mbit/s),PRB (%),user (Mbit/s)", func(at time.Time, i int) string {
			load := 0.009 * float64(sample(i))
			return fmt.Sprintf("%s,%.6f,%.6f,%.6f", iso(at), 40*load, 100*load, 1.25*40*(1-load))
		}),
	})
	check.Close(t, "capacity of one carrier", e.Description.Capacity, 20e6, 1e-9)
	check.Close(t, "measured over modelled", e.Measured.ThroughputRatio.Value, 1.25, 1e-9)
	wantEqual(t, "bands", len(e.Measured.Bands), 5)
}

func TestACellThatChangedInTheWindow(t *testing.T) {
	notes := func(lately float64) []string {
		counters := "time,DL (Mbit/s),PRB (%)\n"
		for i := range 28 * 24 {
			at, capacity := time.Date(2026, 3, 1, i, 0, 0, 0, time.UTC), 40.0
			if i >= 21*24 {
				capacity = lately
			}
			traffic := 0.2 * float64(sample(i))
			counters += fmt.Sprintf("%s,%.3f,%.6f\n", iso(at), traffic, 100*traffic/capacity)
		}
		return only(t, "[cell.a]\nmeasured = {file = \"x\", utilisation = \"PRB\"}", disk{"x": counters}).Notes
	}
	wantSays(t, "a carrier lost", notes(25), "25 Mbit/s in the last week and 40 Mbit/s before")
	wantEqual(t, "notes on a steady cell", len(notes(44)), 0)
}

func TestCountersOfOppositeDirections(t *testing.T) {
	for headers, opposite := range map[[2]string]bool{
		{"UL traffic", "DL PRB"}: true, {"pmVolDl", "prb_ul"}: true,
		{"DL traffic", "DL PRB"}: false, {"Full traffic", "DL PRB"}: false, {"UL traffic", "Idle PRB"}: false,
	} {
		scenario := fmt.Sprintf("[cell.a]\nmeasured = {file = 'x', utilisation = %q}", headers[1])
		counters := hourly("time,"+headers[0]+" (Mbit/s),"+headers[1]+" (%)", func(at time.Time, i int) string {
			return fmt.Sprint(iso(at), ",", sample(i), ",", float64(sample(i))/2)
		})
		notes := fmt.Sprint(only(t, scenario, disk{"x": counters}).Notes)
		wantEqual(t, fmt.Sprint(headers), strings.Contains(notes, "opposite directions"), opposite)
	}
}
