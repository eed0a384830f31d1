package formats

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/dimension/dimension/internal/distinct"
	"github.com/dimension/dimension/internal/table"
)

func isAzure(c *table.Content) bool { return isJSONWith("timeseries")(c) && isJSONWith("value")(c) }

// aggregations are those that a data point may hold, with the names that CloudWatch has for them in statistics.
var aggregations = []string{"total", "average", "maximum", "minimum"}

// azureUnits are the units of traffic, as the units package spells them.
var azureUnits = map[string]string{"Bytes": "B", "BytesPerSecond": "B/s", "BitsPerSecond": "bit/s", "Percent": "%"}

// An azureSeries is one metric for one set of values of its dimensions.
type azureSeries struct {
	dimensions []string
	times      []int64
	values     [4][]float64 // in the order of aggregations
}

func (s *azureSeries) read(j *jsonReader) {
	point := func() {
		at, values := int64(0), [4]float64{math.NaN(), math.NaN(), math.NaN(), math.NaN()}
		j.object(func(key string) {
			if i := slices.Index(aggregations, key); i >= 0 {
				values[i] = readValue(j)
			} else if key == "timeStamp" || key == "time_stamp" {
				at = readTimestamp(j)
			} else {
				j.skip()
			}
		})
		if at == 0 {
			j.fail(errShape)
		}
		s.times = append(s.times, at)
		for i, value := range values {
			s.values[i] = append(s.values[i], value)
		}
	}
	j.object(func(key string) {
		switch key {
		case "data":
			j.array(point)
		case "metadatavalues":
			var all []struct {
				Value string `json:"value"`
			}
			j.decode(&all)
			for _, dimension := range all {
				s.dimensions = append(s.dimensions, dimension.Value)
			}
		default:
			j.skip()
		}
	})
}

type azureMetric struct {
	name, unit, failure string
	series              []*azureSeries
}

func (m *azureMetric) read(j *jsonReader) {
	j.object(func(key string) {
		switch key {
		case "name":
			var name struct {
				Value string `json:"value"`
			}
			j.decode(&name)
			m.name = name.Value
		case "unit":
			m.unit = j.text()
		case "errorCode":
			m.failure = j.text()
		case "timeseries":
			j.array(func() {
				m.series = append(m.series, new(azureSeries))
				m.series[len(m.series)-1].read(j)
			})
		default:
			j.skip()
		}
	})
}

// aggregation returns the first that has values and can be traffic, or -1. A total of rates is no rate, and in a unit
// that is not known the average is the safer, as a size then asks for its interval.
func (m *azureMetric) aggregation() int {
	order := []int{1, 2, 3}
	switch azureUnits[m.unit] {
	case "B":
		order = []int{0, 1, 2, 3}
	case "":
		order = []int{1, 0, 2, 3}
	}
	for _, i := range order {
		for _, s := range m.series {
			if slices.ContainsFunc(s.values[i], func(value float64) bool { return !math.IsNaN(value) }) {
				return i
			}
		}
	}
	return -1
}

// readAzure reads the answer of az monitor metrics list, or of the REST call behind it. Each series is a column.
func readAzure(c *table.Content) (*Export, error) {
	var metrics []*azureMetric
	var step float64
	j := newJSONReader(c.Reader())
	for more := true; more; more = j.anotherDocument() {
		j.object(func(key string) {
			switch key {
			case "interval":
				before := step
				step, _, _ = table.Cell{Text: j.text()}.Period()
				if before != 0 && step != before {
					j.fail(errors.New("its answers have different intervals; ask for all with one --interval"))
				}
			case "value":
				j.array(func() {
					metrics = append(metrics, new(azureMetric))
					metrics[len(metrics)-1].read(j)
				})
			default:
				j.skip()
			}
		})
	}
	if err := j.finish(); err != nil {
		return nil, err
	}
	return azureExport(c, metrics, time.Duration(min(step, 1e9)*1e9))
}

func azureExport(c *table.Content, metrics []*azureMetric, step time.Duration) (*Export, error) {
	d, layout := metricData{byID: map[[2]string]*metric{}}, Layout{Step: step, Sums: true}
	var columnUnits []string
	for _, m := range metrics {
		taken := m.aggregation()
		switch {
		case m.failure != "" && m.failure != "Success":
			layout.Notes = distinct.Append(layout.Notes, fmt.Sprintf("the data is partial: Azure marks %q as %s", quoted(m.name), quoted(m.failure)))
		case taken < 0:
			layout.Notes = distinct.Append(layout.Notes, fmt.Sprintf("%q is left out, having no value that can be traffic", quoted(m.name)))
		case taken > 1:
			layout.Notes = distinct.Append(layout.Notes, "the samples are each period's "+aggregations[taken]+", and not its mean traffic")
		}
		for i := 0; taken >= 0 && i < len(m.series); i++ {
			s := m.series[i]
			label := strings.Join(append(s.dimensions, m.name), " ")
			if unit := azureUnits[m.unit]; unit == "" || unit == "B" && taken > 0 { // the header must then say what it is
				label += " (" + statistics[taken] + ")"
			}
			if d.add(&metric{label: label, times: slices.Clone(s.times), values: s.values[taken]}) {
				columnUnits = append(columnUnits, azureUnits[m.unit])
			}
		}
	}
	f, headers, err := d.table(c)
	if f == nil {
		return nil, cmp.Or(err, errors.New("it has no data points that can be traffic; "+
			"ask for --aggregation Total of a metric in bytes, or Average of a rate, over a period that has data"))
	}
	for i, unit := range columnUnits {
		if unit != "" {
			f.Define(1+i, table.Definition{Unit: unit, Source: "Azure"})
		}
	}
	layout.Time, layout.Traffic = headers[:1], inAndOut(headers[1:])
	return &Export{f, layout}, nil
}
