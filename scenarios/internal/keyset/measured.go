package keyset

import (
	"errors"
	"slices"
	"strconv"
	"time"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/series"
	"github.com/dimension/dimension/internal/series/formats"
	"github.com/dimension/dimension/internal/series/prometheus"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/scenarios/internal/parse"
)

// Measured holds the measured.* keys.
type Measured struct {
	series.Spec
	Files []string // each a name or a pattern
	Sheet string

	Prometheus prometheus.Query
	Window     time.Duration
	Calibrate  bool
}

// Given reports whether there is anything to read.
func (m *Measured) Given() bool { return len(m.Files) > 0 || m.Prometheus != prometheus.Query{} }

var measuredKeys = slices.Concat(exportKeys, columnKeys, prometheusKeys, []TextKey{whereKey, measuredWhereKey})

var exportKeys = about(Export,
	TextKey{
		Name:    keys.MeasuredFile,
		Meaning: "A monitoring export that gives traffic; or a list or a pattern of several, read as one table.",
		Form:    texts(func(d *Draft) *[]string { return &d.Measured.Files }),
	},
	TextKey{
		Name: keys.Measured + ".sheet", Meaning: "The sheet of the export, if its workbook has several.",
		Form: text(func(d *Draft) *string { return &d.Measured.Sheet }),
	},
	TextKey{
		Name:    keys.Measured + ".statistic",
		Meaning: "What counts as the traffic: p95 (the default) or any pNN, busy_hour, peak or mean.",
		Form:    statistic(func(d *Draft) *series.Statistic { return &d.Measured.Statistic }),
	},
	TextKey{
		Name: keys.MeasuredWindow, Meaning: `The last stretch, over which the statistic is taken, as in "28 days".`,
		Form: duration(func(d *Draft) *time.Duration { return &d.Measured.Window }),
	},
)

var columnKeys = about(Export,
	TextKey{
		Name: keys.MeasuredTime, Meaning: "The column of times, or those of date and time of day.",
		Form: headers(func(d *Draft) *[]string { return &d.Measured.Time }),
	},
	TextKey{
		Name:    keys.MeasuredTraffic,
		Meaning: "The column of traffic, or two (in, out), of which the larger statistic counts.",
		Form:    headers(func(d *Draft) *[]string { return &d.Measured.Traffic }),
	},
	TextKey{
		Name: keys.MeasuredUnit,
		Meaning: "The unit of traffic, where neither header nor cells give one. " +
			"A size means volume per sampling interval.",
		Form: unitOf(func(d *Draft) *string { return &d.Measured.Unit }, series.TrafficDimensions...),
	},
	TextKey{
		Name:    keys.MeasuredCounter,
		Meaning: "The traffic column is a running octet counter of this many bits; false says that it is none.",
		Form: into(func(d *Draft) *int { return &d.Measured.Counter },
			either(&schema{Type: "integer", Minimum: new(32.0), Maximum: new(64.0), MultipleOf: 32}, ofType("boolean")),
			readCounterBits),
	},
	TextKey{
		Name: keys.MeasuredInterval, Meaning: "The time that each volume covers, if that is not the step between rows.",
		Form: duration(func(d *Draft) *time.Duration { return &d.Measured.Interval }),
	},
	TextKey{
		Name:    keys.MeasuredBy,
		Meaning: "The column that names the link or cell, or several that do together: one result a name.",
		Form:    texts(func(d *Draft) *[]string { return &d.Measured.By }),
	},
	TextKey{
		Name: keys.MeasuredDirection, Meaning: "The column that says in or out. The larger statistic counts.",
		Form: text(func(d *Draft) *string { return &d.Measured.Direction }),
	},
	TextKey{
		Name:    keys.MeasuredUptime,
		Meaning: "The column of sysUpTime, in hundredths of a second. A sample across a restart is dropped.",
		Form:    text(func(d *Draft) *string { return &d.Measured.Uptime }),
	},
	TextKey{
		Name:    keys.MeasuredEnd,
		Meaning: "The column of a flow record's end. Its bytes are spread from start to end, into bins of interval.",
		Form:    text(func(d *Draft) *string { return &d.Measured.End }),
	},
	TextKey{
		Name: keys.MeasuredPeriod, Meaning: "The column of the time that each row's volume covers, if its header does not say so.",
		Form: text(func(d *Draft) *string { return &d.Measured.Period }),
	},
	TextKey{
		Name:    keys.MeasuredSampling,
		Meaning: "The packets that each sampled one stands for: a column, or a number. 1 says that the bytes are already scaled.",
		Form:    into(func(d *Draft) *series.Sampling { return &d.Measured.Sampling }, either(ofType("string"), ofType("number")), readSampling),
	},
	TextKey{
		Name: keys.MeasuredSum, Meaning: "Add up the rows that share a time, as those of each source do.",
		Form: into(func(d *Draft) *bool { return &d.Measured.Sum }, ofType("boolean"), readFlag),
	},
	TextKey{
		Name: keys.MeasuredStamps, Meaning: "Whether a time marks the start or the end of its interval, in place of what the format says.",
		Form: choice(func(d *Draft) *formats.Stamps { return &d.Measured.Stamps }, formats.Starts, formats.Ends),
	},
	TextKey{
		Name: keys.MeasuredDateOrder, Meaning: "How to read 03/04/2026, where the column cannot tell.",
		Form: choice(func(d *Draft) *table.DateOrder { return &d.Measured.DateOrder }, table.DayFirst, table.MonthFirst),
	},
	TextKey{
		Name: keys.MeasuredDecimal, Meaning: "The decimal mark of the export, where the numbers cannot tell.",
		Form: decimalMark(func(d *Draft) *byte { return &d.Measured.Decimal }),
	},
)

// The keys of a live query.
const (
	PrometheusURL   = keys.MeasuredPrometheus + ".url"
	PrometheusQuery = keys.MeasuredPrometheus + ".query"
	PrometheusRange = keys.MeasuredPrometheus + ".range"
	PrometheusStep  = keys.MeasuredPrometheus + ".step"
)

var prometheusKeys = about(Export,
	TextKey{
		Name: PrometheusURL, Meaning: "The server to ask, in place of a file: Prometheus, VictoriaMetrics or Thanos.",
		Form: text(func(d *Draft) *string { return &d.Measured.Prometheus.URL }),
	},
	TextKey{
		Name: PrometheusQuery, Meaning: "The PromQL expression that gives the traffic.",
		Form: text(func(d *Draft) *string { return &d.Measured.Prometheus.Query }),
	},
	TextKey{
		Name: PrometheusRange, Meaning: `How far back to ask, as in "7 days".`,
		Form: duration(func(d *Draft) *time.Duration { return &d.Measured.Prometheus.Range }),
	},
	TextKey{
		Name: PrometheusStep, Meaning: `The time between samples, as in "5 min".`,
		Form: duration(func(d *Draft) *time.Duration { return &d.Measured.Prometheus.Step }),
	},
	TextKey{
		Name: keys.MeasuredPrometheus + ".end", Meaning: "The time of the last sample; the last whole step before now if absent.",
		Form: into(func(d *Draft) *time.Time { return &d.Measured.Prometheus.End }, ofType("string"), parse.Value.AsTime),
	},
	TextKey{
		Name: keys.MeasuredPrometheus + ".token_env", Meaning: "The environment variable that holds a bearer token.",
		Form: text(func(d *Draft) *string { return &d.Measured.Prometheus.TokenEnv }),
	},
	TextKey{
		Name: keys.MeasuredPrometheus + ".tenant", Meaning: "The tenant, sent as X-Scope-OrgID, as Mimir and Cortex ask.",
		Form: text(func(d *Draft) *string { return &d.Measured.Prometheus.Tenant }),
	},
)

var cellCounterKeys = about(Export,
	TextKey{
		Name:    keys.MeasuredUtilisation,
		Meaning: "The column of the cell's utilisation, from which its capacity is calibrated.",
		Form:    text(func(d *Draft) *string { return &d.Measured.Utilisation }),
	},
	TextKey{
		Name: keys.MeasuredUtilisationUnit, Meaning: "The unit of utilisation, where the column cannot tell.",
		Form: choice(func(d *Draft) *string { return &d.Measured.UtilisationUnit }, "%", "fraction"),
	},
	TextKey{
		Name:    keys.MeasuredUtilisationOf,
		Meaning: "The column of resources available, such as PRBs. utilisation is then a count of those used.",
		Form:    text(func(d *Draft) *string { return &d.Measured.UtilisationOf }),
	},
	TextKey{
		Name:    keys.MeasuredCalibrate,
		Meaning: "Fit the cell's throughput to its counters, and plan on the fit. Needs utilisation and throughput.",
		Form:    into(func(d *Draft) *bool { return &d.Measured.Calibrate }, ofType("boolean"), readFlag),
	},
	TextKey{
		Name: keys.MeasuredThroughput, Meaning: "The column of measured user throughput, to set beside the model's.",
		Form: text(func(d *Draft) *string { return &d.Measured.Throughput }),
	},
	TextKey{
		Name: keys.MeasuredThroughputUnit, Meaning: "The unit of throughput, where neither header nor cells give one.",
		Form: unitOf(func(d *Draft) *string { return &d.Measured.ThroughputUnit }, units.Rate),
	},
)

func readCounterBits(v parse.Value) (int, error) {
	bits, err := v.AsChoice([]string{"32", "64", "false"})
	if err != nil || bits == "false" {
		return series.NoCounter, err
	}
	return strconv.Atoi(bits)
}

// readSampling takes for a header whatever is no rate.
func readSampling(v parse.Value) (series.Sampling, error) {
	text, err := v.AsText()
	cell := table.Cell{Text: text}
	if v.Kind == parse.Number {
		cell.Number, err = v.AsNumber()
		cell.Kind = table.Number
	}
	rate, notRate := cell.Sampling()
	switch {
	case err != nil:
	case notRate == nil && text != "0" && rate <= table.MostSampling:
		return series.Sampling{Rate: rate}, nil
	case cell.Numeric() || cell.Missing():
		err = errors.New("it is not a sampling rate; write 1000 for one packet in 1000, or name the column")
	}
	return series.Sampling{Column: text}, err
}

func statistic(field func(*Draft) *series.Statistic) Form {
	names := &schema{Type: "string", Pattern: `^(p[0-9.]+|busy_hour|peak|mean)$`}
	return into(field, names, func(v parse.Value) (series.Statistic, error) {
		s, known := series.ParseStatistic(v.Text)
		if known {
			return s, nil
		}
		_, err := v.AsChoice(series.StatisticNames())
		return s, err
	})
}
