// Package formats reads what monitoring tools export. Each format is recognised by its content and presented as a
// table, with what its definition says about units, times and columns.
package formats

import (
	"time"

	"github.com/dimension/dimension/internal/table"
)

// An Export is a table of samples. Its Headers are nil if it is a plain table, whose header is still to be found.
type Export struct {
	*table.File
	Layout
}

// A Layout is what a format says about its table.
type Layout struct {
	Tool string // "MRTG log"; empty for a plain table

	// The columns to use where the scenario names none. Rows that have an End are flow records.
	Time, Traffic, By []string
	End               string
	TrafficNote       string // what misleads in that choice of traffic

	Labels     []string      // columns that name series, and so hold neither traffic nor times
	NoCounters bool          // the tool has made rates of them, whatever the columns are called
	StampsEnd  bool          // a time marks the end of its interval
	Step       time.Duration // if the file states it

	Notes []string // what makes a verdict mislead, such as partial data
	Facts []string // what was left out or assumed
}

// Format says in words how the file was read.
func (x *Export) Format() string {
	if x.Tool == "" {
		return x.File.Format()
	}
	return x.File.Format() + " (" + x.Tool + ")"
}

// A format is one tool's way of writing samples.
type format[T any] struct {
	tool      string
	recognise func(T) bool
	read      func(T) (*Export, error)
}

// documents are the formats that are no table, and are known by the start of their text.
var documents = []format[*table.Content]{
	{"CloudWatch get-metric-statistics", isJSONWith("Datapoints"), readMetricStatistics},
	{"CloudWatch get-metric-data", isJSONWith("MetricDataResults"), readMetricData},
	{"rrdtool xport, JSON", isXportJSON, readXportJSON},
	{"VictoriaMetrics export", starts(rawExport), refuse(rawExportAdvice)},
	{prometheusTool, isJSONWith("resultType", "errorType", "metric"), readPrometheus},
	{"JSON", isJSON, refuseJSON},
	{"rrdtool xport, XML", isXportXML, readXportXML},
	{"rrdtool dump", isDump, refuseDump},
	{"rrdtool fetch", isFetch, readFetch},
	{"InfluxDB 1 shell", isInfluxShell, readInfluxShell},
	{"InfluxDB CSV", isInfluxCSV, readInfluxCSV},
	{"JSON below text", starts(lateJSON), refuse(lateJSONAdvice)},
	{"sar", starts(sarReport), refuse(sarAdvice)},
	{"nfdump listing", starts(nfdumpListing), refuse(nfdumpAdvice)},
}

// tables are the formats that are known by their first rows, however a spreadsheet has saved them since.
var tables = []format[*table.File]{
	{"MRTG log", isMRTG, readMRTG},
	{"sadf", isSadf, readSadf},
	{"nfdump", isNfdump, readNfdump},
	{"PRTG", isPRTG, readPRTG},
	{"Cacti", isCacti, readCacti},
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
		x.Tool, x.Monitored = f.tool, true
		return x, nil
	}
	return nil, nil
}
