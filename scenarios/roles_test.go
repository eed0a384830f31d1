package scenarios

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/planner"
)

// said is all that a study says of its first element and its files.
func said(study *planner.Study) string {
	return fmt.Sprint(study.Elements[0].Notes, study.Sources)
}

func resultNotes(t *testing.T, study *planner.Study) (notes []string) {
	check.Must(0, planner.Run(t.Context(), study, planner.Options{}, func(results []planner.Result) func() error {
		var own []string
		for i := range results {
			own = append(own, fmt.Sprint(results[i].Notes))
		}
		return func() error { notes = append(notes, own...); return nil }
	}))
	return notes
}

// each is hourly for a format that takes the time, and the level in Mbit/s times a factor.
func each(header, format string, factor float64) string {
	return hourly(header, func(at time.Time, i int) string {
		return strings.NewReplacer("@", iso(at), "#", strconv.FormatFloat(factor*float64(sample(i)), 'f', -1, 64)).Replace(format)
	})
}

// uneven writes volumes in MB over periods of one hour and, for every fifth row, of two.
func uneven(header string, row func(start, end time.Time, megabytes int) string) string {
	start := midnight
	return hourly(header, func(_ time.Time, i int) string {
		hours := 1 + i%5/4
		end := start.Add(time.Duration(hours) * time.Hour)
		defer func() { start = end }()
		return row(start, end, 450*hours*sample(i))
	})
}

func periods(header string, period func(time.Duration) any) string {
	return uneven("time,"+header+",volume (MB)", func(start, end time.Time, mb int) string {
		return fmt.Sprint(iso(end), ",", period(end.Sub(start)), ",", mb)
	})
}

func inSeconds(d time.Duration) any { return d.Seconds() }

// prtg writes a report in which the raw values are in bytes a second.
func prtg(header string, shown func(mbits int) string) string {
	return hourly(header, func(at time.Time, i int) string {
		serial := 25569 + float64(at.Unix()+3600)/86400
		return fmt.Sprintf(`"%s - %s","%.8f","%s","%d.0000"`, at.Format("02.01.2006 15:04:05"), at.Add(time.Hour).Format(time.TimeOnly), serial, shown(sample(i)), 125_000*sample(i))
	})
}

func hoursAcross(title func(hour int) string, unit string) string {
	text := "Date"
	for hour := range 24 {
		text += "," + title(hour)
	}
	text += ",Total"
	for i := range 120 {
		if i%24 == 0 {
			text += "\n" + midnight.AddDate(0, 0, i/24).Format(time.DateOnly)
		}
		text += "," + phrase.If(i < 100, fmt.Sprint(sample(i), unit)) + phrase.If(i%24 == 23, ",9999")
	}
	return text
}

// Each file holds 1 to 100 Mbit/s once.
func TestColumnsBesideTheNumbersAreUsed(t *testing.T) {
	thousands := func(m int) string { return fmt.Sprint(m, ".000 kbit/s") }
	for name, c := range map[string]struct{ keys, content, says string }{
		"a unit in each row": {"", hourly("time,value,unit", func(at time.Time, i int) string {
			return iso(at) + []string{fmt.Sprint(",", sample(i), ",Mbps"), fmt.Sprint(",", 1000*sample(i), ",kbit/s")}[i%2]
		}), `"unit" gives the unit`},
		"a unit that steps up":    {"", strings.Replace(each("time;value;unit", "@;#.000;Mbps", 1), ";1.000;Mbps", ";999;kbps", 1), "the unit changes"},
		"units under any header":  {"", each("time,Maß,Wert", "@,Mbit/s,#", 1), `"Maß" gives the unit`},
		"a unit against the key":  {`unit = "Gbit/s"`, each("time,value,unit", "@,#,Mbps", 1), `"Gbit/s" is not used`},
		"cells against the key":   {`unit = "kbit/s"`, each("time,value", "@,# Mbps", 1), `"kbit/s" is not used`},
		"raw, in Spanish":         {"", prtg(`Fecha Hora,Fecha Hora(RAW),Tráfico (velocidad),Tráfico (velocidad)(RAW)`, thousands), "is read from"},
		"raw, under another word": {"", prtg(`Дата,Дата(ИСХ),Скорость,Скорость(ИСХ)`, thousands), "is read from"},
		"raw, beside the rounded": {"", prtg(`Date Time,Date Time(RAW),Traffic In (Speed),Traffic In (Speed)(RAW)`, func(m int) string {
			return fmt.Sprintf("%.2f Gbit/s", float64(m)/1000)
		}), "is read from"},
		"raw, in a plain table": {"", hourly("time,in,in raw", func(at time.Time, i int) string {
			return fmt.Sprintf("%s,%.2f Gbit/s,%d", iso(at), float64(sample(i))/1000, 1e6*int64(sample(i)))
		}), "agree with it in bit/s"},
		"periods in seconds":             {"", periods("period", inSeconds), `column "period" gives it`},
		"periods in minutes":             {"", periods("Duration", func(d time.Duration) any { return d.Minutes() }), `column "Duration" gives it`},
		"periods with a unit":            {"", periods("interval", func(d time.Duration) any { return fmt.Sprint("PT", d.Hours(), "H") }), "gives it"},
		"a sampling interval of time":    {"", periods("Sampling interval", inSeconds), "gives it"},
		"periods by key":                 {`period = "dt"`, periods("dt", inSeconds), `column "dt" gives it`},
		"a period shorter than the step": {"", each("time,period (min),volume (MB)", "@,15,#", 112.5), "gives it"},
		"a period beside rates":          {"", each("time,period,x (Mbps)", "@,300,#", 1), "not needed"},
		"a period against the key":       {`interval = "1 h"`, each("time,period (s),volume (MB)", "@,300,#", 450), "gives other periods"},
		"end times": {"", uneven("start,end,volume (MB)", func(start, end time.Time, mb int) string {
			return fmt.Sprint(iso(start), ",", iso(end), ",", mb)
		}), `column "end" gives it`},
		"last seconds, first": {"", uneven("Period end,Period start,volume (MB)", func(start, end time.Time, mb int) string {
			return fmt.Sprint(iso(end.Add(-time.Second)), ",", iso(start), ",", mb)
		}), `column "Period end" gives it`},
		"ends on the clock": {"", uneven("Date,From,To,volume (MB)", func(start, end time.Time, mb int) string {
			return fmt.Sprint(start.Format("2006-01-02,15:04,"), end.Format("15:04,"), mb)
		}), `column "To" gives it`},
		"the end of the query": {`time = "time"`, each("time,stop,volume (MB)", "@,2026-04-01 00:00,#", 450), "is not used"},
		"traffic to somewhere": {`unit = "bit/s"`, each("time,Traffic to peers", "@,#", 1e6), ""},
		"sampling by column": {`sampling = "rate"`, hourly("time,rate,volume (kB)", func(at time.Time, i int) string {
			return iso(at) + []string{fmt.Sprint(",1:1000,", 450*sample(i)), fmt.Sprint(",100,", 4500*sample(i))}[i%2]
		}), "multiplied by its sampling rate"},
		"sampling by number":      {"sampling = 1000", each("time,volume (kB)", "@,#", 450), "multiplied by 1000"},
		"already scaled":          {"sampling = 1", each("time,sampling_rate,volume (MB)", "@,100,#", 450), `"sampling_rate" seems to hold`},
		"not sampled":             {"", each("time,sampling_rate,volume (MB)", "@,0,#", 450), ""},
		"a mean of volumes":       {`interval = "1 min"`, each("time,Network Out (Avg) (MB)", "@,#", 7.5), ""},
		"equal parts":             {"sum = true", each("time,source,x (Mbps)", "@,a,#\n@,b,#", 0.5), "added to another of the same time: 100 rows"},
		"parts with no label":     {"sum = true", each("time,x (Mbps)", "@,#\n@,#\n@,", 0.5), "the sums may be too low"},
		"picked rows":             {`where.Kind = "WAN"`, each("time,kind,x (Mbps)", "@,wan,#\n@,lan,900", 1), `picks "WAN": 100 rows`},
		"a value that no row has": {`where.vlan = [7, 8]`, each("time,vlan,x (Mbps)", "@,7,#\n@,9,900", 1), `lists "8", which no row has`},
		"a status":                {"", strings.Replace(each("time,Oper state,x (Mbps)", "@,up,#", 1), "up", "down", 1), `measured.where."Oper state"`},
		"titles":                  {"", "Report\nof May\n" + plainExport, "titles above the table: 2 rows"},
		"hours across":            {"", hoursAcross(func(h int) string { return fmt.Sprintf("%02d:00", h) }, " Mbps"), `columns "Total"`},
		"hours from 1 to 24":      {`unit = "Mbit/s"`, hoursAcross(func(h int) string { return fmt.Sprint("H", h+1) }, ""), ""},
		"hours as ranges":         {"", hoursAcross(func(h int) string { return fmt.Sprintf("%d:00-%d:00 (Mbps)", h, h+1) }, ""), ""},
	} {
		t.Run(name, func(t *testing.T) {
			study, err := load(measuredLink(c.keys), disk{"x": c.content})
			if err != nil {
				t.Fatal(err)
			}
			check.Close(t, "p95", trafficOf(study.Elements[0]), 95e6, 1e-9)
			wantEqual(t, "samples", study.Elements[0].Measured.Samples, 100)
			wantSays(t, "the notes", said(study), c.says)
		})
	}
}

func TestColumnsThatLeaveADoubtAreRefused(t *testing.T) {
	const cloudWatch = `{"Datapoints":[{"Timestamp":"2026-05-18T00:00:00Z","Sum":5,"Unit":"None"}]}`
	const azure = `{"interval":"PT1H","value":[{"name":{"value":"Out"},"unit":"UNIT","timeseries":[{"data":[{"timeStamp":"2026-05-18T00:00:00Z","HOW":5}]}]}]}`
	ofAzure := func(unit, how string) string { return strings.NewReplacer("UNIT", unit, "HOW", how).Replace(azure) }
	apart := hourly("time,source,x (Mbps)", func(at time.Time, _ int) string {
		return fmt.Sprintf("%[1]s,a,1\n%[1]s,b,1\n%s,c,1", iso(at), iso(at.Add(7*time.Second)))
	})
	for _, c := range []struct{ keys, content, says string }{
		{"", each("time,SamplingRate,volume (MB)", "@,100,#", 1), `measured.sampling = "SamplingRate"`},
		{"sampling = -1", plainExport, "not a sampling rate"},
		{"sampling = 10", each("time,ifHCInOctets", "@,#", 1), "remove measured.sampling"},
		{"", each("time,Network Out (Avg) Bytes", "@,#", 1), "measured.interval"},
		{"", ofAzure("Bytes", "average"), "measured.interval"},
		{"", ofAzure("BitsPerSecond", "total"), "Average of a rate"},
		{`unit = "bit/s"`, cloudWatch, "no rate"},
		{"", each("time,period,volume (MB)", "@,15,#", 1), `"period (s)"`},
		{"", each("time,x (Mbps),unit", "@,#,Gbps", 1), "the header says Mbps"},
		{"", each("time,source,x (Mbps)", "@,a,#\n@,b,1", 1), "measured.sum = true"},
		{"", each("time,x (Mbps)", "@,#\n@,0.5", 1), "measured.sum = true"},
		{"sum = true", apart, "only the rows that have the very same time"},
		{"sum = true", each("time,ifHCInOctets", "@,#", 1), "counters cannot be added"},
		{"sum = true", each("time,x (%)", "@,#", 1), "shares of a capacity cannot be added"},
		{`where.kind = "wan"`, plainExport, `no column is named "kind", as measured.where.kind needs`},
		{`where.kind = "wan"`, each("time,kind,x (Mbps)", "@,lan,#", 1), `the rows left out have "lan"`},
		{`where.kind = []`, plainExport, "the list is empty"},
	} {
		_, err := load(measuredLink(c.keys), disk{"x": c.content})
		wantSays(t, c.keys+phrase.Clipped(c.content, 60), err, c.says)
	}
}

func TestWhichEndOfItsIntervalATimeMarks(t *testing.T) {
	// Only the row that is stamped 21:00 has traffic.
	rows := func(header, format string) string {
		return hourly(header, func(at time.Time, _ int) string {
			return fmt.Sprintf(format, iso(at), map[bool]int{true: 8}[at.Hour() == 21])
		})
	}
	for name, c := range map[string]struct {
		keys, content string
		hour          int
	}{
		"a plain table":   {"", rows("time,x (Mbps)", "%s,%d"), 21},
		"by key":          {`stamps = "end"`, rows("time,x (Mbps)", "%s,%d"), 20},
		"by header":       {"", rows("End time,x (Mbps)", "%s,%d"), 20},
		"Cacti":           {"", rows("Vertical Label,Mbit/s\n\nDate,x", "%s,%d"), 20},
		"Flux":            {`unit = "Mbit/s"`, rows(",result,table,_time,_value", ",,0,%s,%d"), 20},
		"Flux, overruled": {"unit = 'Mbit/s'\nstamps = 'start'", rows(",result,table,_time,_value", ",,0,%s,%d"), 21},
		"by uneven periods": {"", uneven("time,period,volume (MB)", func(start, end time.Time, _ int) string {
			return fmt.Sprint(iso(end), ",", end.Sub(start).Seconds(), ",", map[bool]int{true: 3600}[start.Hour() == 20])
		}), 20},
	} {
		wantEqual(t, name, only(t, measuredLink(c.keys), disk{"x": c.content}).Measured.HourlyMean[c.hour].Value, 8e6)
	}
}

func TestOneHourOfSeveralAcrossCanStillBeNamed(t *testing.T) {
	content := hoursAcross(func(h int) string { return fmt.Sprintf("%02d:00", h) }, " Mbps")
	wantEqual(t, "samples", only(t, measuredLink(`traffic = "20:00"`), disk{"x": content}).Measured.Samples, 4)
}

// rowsOf spells out each element as its name, and its traffic and capacity in Mbit/s.
func rowsOf(study *planner.Study) string {
	var rows []string
	for _, e := range study.Elements {
		if e.Fault != "" {
			rows = append(rows, e.Name+" error")
			continue
		}
		rows = append(rows, fmt.Sprint(e.Name, " ", trafficOf(e)/1e6, "/", e.Description.Capacity/1e6))
	}
	return strings.Join(rows, ", ")
}

func TestRolesAndDirectionsInAnInventory(t *testing.T) {
	const statuses = "name,Status,Site,capacity (Mbps),traffic (Mbps)\na,Planned,x,100,1\nb,ACTIVE,x,100,2\nc,active,y,100,3\nd,,y,100,4"
	const lines = "name,Down (Mbps),Up (Mbps),Peak down (Mbps),Peak up (Mbps),In (%),Out (%)\na,500,20,150,19,10,50\nb,100,10,90,1,50,10\nc,50,,1,2,1,2"
	const pair = "columns.capacity = ['Down', 'Up']\n"
	export := each("time,link,kind,in (Mbps),out (Mbps)", "@,a,wan,150,19\n@,b,wan,90,1\n@,c,wan,1,2\n@,a,lan,1,1", 1)
	const measured = "measured = {file = 'x', by = 'link', traffic = ['in', 'out']}\nwhere.kind = 'wan'\n"
	for name, c := range map[string]struct{ keys, table, want, says string }{
		"one unit for each":         {"", "name,capacity,capacity unit,traffic,traffic unit\na,1,Gbps,40,Mbps\nb,100,Mbps,500,kbps\nc,1,,1,Mbps", "a 40/1000, b 0.5/100, c error", "gives the unit"},
		"units after their numbers": {"", "name,capacity,unit,traffic,unit\na,1,Gbps,40,Mbps", "a 40/1000", ""},
		"ifSpeed overflows":         {"columns.capacity = 'ifSpeed'", "name,ifSpeed,ifHighSpeed,traffic (Mbps)\na,4294967295,10000,1\nb,4294967295,,1\nc,1544000,2,1", "a 1/10000, b error, c 1/1.544", "overflows"},
		"a full port":               {"", "name,ifSpeed,ifInOctets_rate\na,1000000000,120000000", "a 960/1000", "20 bytes"},
		"no where":                  {"", statuses, "a 1/100, b 2/100, c 3/100, d 4/100", `"Status" is "Planned"`},
		"where":                     {"where.status = ['Active', '']", statuses, "b 2/100, c 3/100, d 4/100", ": 1 row"},
		"where twice":               {"where = {Status = 'active', Site = 'y'}", statuses, "c 3/100", `picks "y": 1 row`},
		"two speeds":                {pair + "columns.traffic = ['Peak down', 'Peak up']", lines, "a 19/20, b 90/100, c 2/50", "the fuller"},
		"in another order":          {pair + "columns.traffic = ['Peak up', 'Peak down']", lines, "a 19/20, b 90/100, c 2/50", ""},
		"one direction":             {pair + "columns.traffic = 'Peak up'", lines, "a 19/20, b 1/10, c 2/50", ""},
		"shares of two speeds":      {pair + "columns.traffic = ['In', 'Out']", lines, "a 10/20, b 50/100, c 1/50", ""},
		"two speeds, measured":      {pair + measured, lines, "a 19/20, b 90/100, c 2/50", `"out (Mbps)" is judged against "Up (Mbps)"`},
		"one speed for both":        {"columns.capacity = 'Down'\ncolumns.traffic = ['Peak down', 'Peak up']", lines, "a 150/500, b 90/100, c 2/50", `columns.capacity = ["Down (Mbps)", "Up (Mbps)"]`},
	} {
		t.Run(name, func(t *testing.T) {
			study, err := load("[link.all]\ntable = 't'\n"+c.keys, disk{"t": c.table, "x": export})
			if err != nil {
				t.Fatal(err)
			}
			wantEqual(t, "rows", rowsOf(study), c.want)
			wantSays(t, "the notes", said(study), c.says)
		})
	}
	for scenario, says := range map[string]string{
		"[link.a]\ntable = 't'\ncolumns.traffic = 'Peak up'\nwhere.state = 'up'":       `no column is named "state"`,
		"[link.a]\ntraffic = '1M'\nwhere.state = 'up'":                                 "no table or export",
		"[link.a]\ntable = 't'\ntraffic = '1M'\n" + pair:                               "nothing gives the traffic of each",
		"[cell.a]\ntable = 't'\ntraffic = '1M'\n" + pair:                               "only a table of plain links",
		"[link.a]\ntable = 't'\n" + pair + strings.Replace(measured, ", 'out'", "", 1): "the samples are not of two",
	} {
		study, err := load(scenario, disk{"t": lines, "x": export})
		if err == nil {
			err = errors.New(study.Elements[0].Fault)
		}
		wantSays(t, scenario, err, says)
	}
}

func TestWhereCanBeChangedAndRemoved(t *testing.T) {
	files := disk{"t": "name,Status,capacity,traffic\na,Planned,1G,1M\nb,Active,1G,2M"}
	for override, want := range map[string]string{"where.Status=planned": "a 1/1000", "where.Status=": "a 1/1000, b 2/1000", "where=": "a 1/1000, b 2/1000"} {
		wantEqual(t, override, rowsOf(check.Must(load("[link.all]\ntable = 't'\nwhere.Status = 'Active'", files, override))), want)
	}
}

func TestDailyCountersOfSeveralCellsAreCalibrated(t *testing.T) {
	export := "date,cell,traffic (Mbps),RRU.PrbTotDl (%),user (Mbps)"
	for day := range 21 {
		for cell, percent := range []int{3 + day%5, 20 + 2*day, 30 + day} {
			export += fmt.Sprintf("\n%s,c%d,%d,%[3]d,%g", iso(midnight.AddDate(0, 0, day)), cell, percent, float64(40+cell)*(1-0.009*float64(percent)))
		}
	}
	study := check.Must(load(`[cell.all.measured]
file = "x"
by = "cell"
utilisation = "RRU.PrbTotDl"
throughput = "user"
calibrate = true`, disk{"x": export}))
	for i, e := range study.Elements {
		check.Close(t, "idle throughput", e.Description.Calibration.IdleThroughput, float64(40+i)*1e6, 1e-3)
		wantEqual(t, "a note on rounding", strings.Contains(fmt.Sprint(e.Notes), "about 10% too high"), i == 0)
	}
	wantSays(t, "notes", resultNotes(t, study)[1], "lean on the other cells")
}

func TestAMeasuredLinkNearItsLineRateIsToldSo(t *testing.T) {
	for capacity, near := range map[string]bool{"99M": true, "120M": false} {
		study := check.Must(load("[link.a]\nmeasured = 'x'\ncapacity = '"+capacity+"'", disk{"x": plainExport}))
		wantEqual(t, capacity, strings.Contains(resultNotes(t, study)[0], "20 bytes"), near)
	}
}

func TestAColumnOfPricesThatSetsNothingIsNamed(t *testing.T) {
	const ports = "ports = [{rate = '10G', cost = 1}]\n"
	for _, c := range []struct {
		keys, header string
		warned       bool
	}{{ports, "MRC (EUR)", true}, {ports, "Cost centre", false}, {"", "Price", false}, {ports + "columns.price_factor = ''", "Price", false}} {
		study := check.Must(load("[link.a]\ntable = 't'\ntarget.load = 0.8\n"+c.keys, disk{"t": "name,traffic," + c.header + "\na,1G,€ 900"}))
		wantEqual(t, c.keys+c.header, strings.Contains(said(study), "looks like a price"), c.warned)
	}
}

func TestNotesThatDifferInTheirFiguresAreOfOneKind(t *testing.T) {
	export := hourly("time,link,x (Mbps)", func(at time.Time, i int) string {
		return fmt.Sprint(iso(at), ",a,", phrase.If(i%2 == 0, "1"), "\n", iso(at), ",b,", phrase.If(i%3 == 0, "1"))
	})
	study := check.Must(load(measuredLink(`by = "link"`), disk{"x": export}))
	a, b := study.Elements[0].Remarks[0], study.Elements[1].Remarks[0]
	if a.Kind != b.Kind || a.Equal(b) {
		t.Errorf("got %q and %q", a, b)
	}
}
