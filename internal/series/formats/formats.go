// Package formats reads what monitoring tools export. Each format is recognised by its content and presented as a
// table, with what its definition says about units, times and columns.
package formats

import (
	"slices"
	"time"

	"github.com/dimension/dimension/internal/table"
)

// An Export is a table of samples. Its Headers are nil if it is a plain table, whose header is still to be found.
type Export struct {
	*table.File
	Layout
}

// Stamps say which end of its interval a time marks.
type Stamps string

// The two ends.
const (
	Starts Stamps = "start"
	Ends   Stamps = "end"
)

// A Layout is what a format says about its table.
type Layout struct {
	Tool string // "MRTG log"; empty for a plain table

	// The columns to use where the scenario names none. Rows that have an End are flow records.
	Time, Traffic, By []string
	End               string
	TrafficNote       string // what misleads in that choice of traffic

	Labels     []string      // columns that name series, and so hold neither traffic nor times
	NoCounters bool          // the tool has made rates of them, whatever the columns are called
	Sums       bool          // a column that is called a sum adds up observations, and so is no rate
	Stamps     Stamps        // empty for a plain table
	Step       time.Duration // if the file states it

	Notes []string // what makes a verdict mislead, such as partial data
	Facts []string // what was left out or assumed

	unshaped *table.File // the plain table that this one was made from, if a scenario may name its columns
}

// Format says in words how the file was read.
func (x *Export) Format() string {
	if x.Tool == "" {
		return x.File.Format()
	}
	return x.File.Format() + " (" + x.Tool + ")"
}

// Naming returns the export in which to look for the columns that a scenario names: this one, unless only the plain
// table that it was made from has them.
func (x *Export) Naming(columns []string) *Export {
	lacks := func(name string) bool { column, _ := x.Find(name); return column < 0 }
	if x.unshaped == nil || !slices.ContainsFunc(columns, lacks) {
		return x
	}
	if !slices.ContainsFunc(x.unshaped.Head, func(r table.Row) bool {
		return !slices.ContainsFunc(columns, func(name string) bool { return !r.Has(name) })
	}) {
		return x
	}
	x.unshaped.Monitored = true
	return &Export{File: x.unshaped}
}

// A format is one tool's way of writing samples.
type format[T any] struct {
	tool      string
	stamps    Stamps // empty if it is refused
	recognise func(T) bool
	read      func(T) (*Export, error)
}

// documents are the formats that are no table, and are known by the start of their text.
var documents = []format[*table.Content]{
	{"CloudWatch get-metric-statistics", Starts, isJSONWith("Datapoints"), readMetricStatistics},
	{"CloudWatch get-metric-data", Starts, isJSONWith("MetricDataResults"), readMetricData},
	{"vnStat", Starts, isJSONWith("vnstatversion"), readVnstat},
	{"Azure Monitor", Starts, isAzure, readAzure},
	{"rrdtool xport, JSON", Ends, isXportJSON, readXportJSON},
	{"VictoriaMetrics export", "", starts(rawExport), refuse(rawExportAdvice)},
	{prometheusTool, Ends, isJSONWith("resultType", "errorType", "metric"), readPrometheus},
	{"JSON", "", isJSON, refuseJSON},
	{"rrdtool xport, XML", Ends, isXportXML, readXportXML},
	{"rrdtool dump", "", isDump, refuseDump},
	{"rrdtool fetch", Ends, isFetch, readFetch},
	{"InfluxDB 1 shell", Starts, isInfluxShell, readInfluxShell},
	{"InfluxDB CSV", Ends, isInfluxCSV, readInfluxCSV},
	{"Zabbix plain text", Ends, isZabbixText, readZabbixText},
	{"JSON below text", "", starts(lateJSON), refuse(lateJSONAdvice)},
	{"sar", "", starts(sarReport), refuse(sarAdvice)},
	{"nfdump listing", "", starts(nfdumpListing), refuse(nfdumpAdvice)},
}

// tables are the formats that are known by their first rows, however a spreadsheet has saved them since.
var tables = []format[*table.File]{
	{"MRTG log", Ends, isMRTG, readMRTG},
	{"sadf", Ends, isSadf, readSadf},
	{"nfdump", Starts, isNfdump, readNfdump},
	{"PRTG", Starts, isPRTG, readPRTG},
	{"Cacti", Ends, isCacti, readCacti},
	{"dstat", Ends, isDstat, readDstat},
	{"Windows Performance Monitor", Ends, isPerfmon, readPerfmon},
	{"a column for each time of day", Starts, hasHoursAcross, readHoursAcross},
}

// Open recognises an export and reads its first rows. A sheet is needed only in a workbook that has several with data.
func Open(source table.Source, name, sheet string) (*Export, error) {
	content, err := table.Unpack(source, name)
	if err != nil {
		return nil, err
	}
	x, err := readKnown(documents, content, name)
	if err != nil {
		return nil, err
	}
	if x != nil {
		x.Queried = true
		return x, nil
	}
	f, err := content.Table(sheet)
	if err != nil {
		return nil, err
	}
	if x, err := readKnown(tables, f, name); x != nil || err != nil {
		return x, err
	}
	f.Monitored = true
	return &Export{File: f}, nil
}

// readKnown returns nothing for input of none of the formats.
func readKnown[T any](formats []format[T], input T, name string) (*Export, error) {
	for _, f := range formats {
		if !f.recognise(input) {
			continue
		}
		x, err := f.read(input)
		if err != nil {
			return nil, table.Located(name, err)
		}
		x.Tool, x.Stamps, x.Monitored = f.tool, f.stamps, true
		return x, nil
	}
	return nil, nil
}
