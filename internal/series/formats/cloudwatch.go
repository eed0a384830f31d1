package formats

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dimension/dimension/internal/distinct"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
)

var errNoDatapoints = errors.New("it has no data points; check the metric's name and dimensions, and that CloudWatch " +
	"still keeps that period at so fine a step")

// statistics are those that a data point may hold, the likeliest to be the traffic first.
var statistics = []string{"Sum", "Average", "Maximum", "Minimum"}

// A datapoint is one of get-metric-statistics. Its values are in the order of statistics, and empty where absent.
type datapoint struct {
	time, unit string
	values     [4]string
}

// walkDatapoints calls each until it returns false.
func walkDatapoints(c *table.Content, each func(*datapoint) bool) error {
	j := newJSONReader(c.Reader())
	var p datapoint
	member := func(key string) {
		switch at := slices.Index(statistics, key); {
		case key == "Timestamp":
			p.time = j.text()
		case key == "Unit":
			p.unit = j.text()
		case at >= 0:
			p.values[at] = j.text()
		default:
			j.skip()
		}
	}
	label := ""
	for more := true; more; more = j.anotherDocument() {
		j.object(func(key string) {
			switch key {
			case "Label":
				before := label
				label = j.text()
				if before != "" && label != before {
					j.fail(fmt.Errorf("it holds both %q and %q; save one metric a file, or use get-metric-data", before, label))
				}
			case "Datapoints":
				j.array(func() {
					p = datapoint{}
					j.object(member)
					if j.err == nil && !each(&p) {
						j.fail(errEnough)
					}
				})
			default:
				j.skip()
			}
		})
	}
	return j.finish()
}

func readMetricStatistics(c *table.Content) (*Export, error) {
	var first *datapoint
	err := walkDatapoints(c, func(p *datapoint) bool {
		first = p
		return false
	})
	if err != nil || first == nil {
		return nil, cmp.Or(err, errNoDatapoints)
	}
	unit, kept, err := meaningfulStatistics(first)
	if err != nil {
		return nil, err
	}
	headers := []string{"Timestamp"}
	for _, at := range kept {
		headers = append(headers, statistics[at])
	}
	f, err := c.New(headers, func(yield rowFunc) error {
		cells, line := make([]table.Cell, len(headers)), 0
		var fault error
		err := walkDatapoints(c, func(p *datapoint) bool {
			if p.unit != first.unit {
				fault = fmt.Errorf("its data points are in both %q and %q; ask for one with --unit", first.unit, p.unit)
				return false
			}
			cells[0] = table.Cell{Text: p.time}
			for i, at := range kept {
				cells[1+i] = number(p.values[at])
			}
			line++
			return yield(line, cells)
		})
		return cmp.Or(err, fault)
	})
	if err != nil {
		return nil, err
	}
	for column := 1; column < len(headers) && unit != ""; column++ {
		f.Define(column, table.Definition{Unit: unit, Source: "CloudWatch"})
	}
	x := &Export{f, Layout{Time: headers[:1], Sums: true}}
	if unit != "" || len(kept) == 1 {
		x.Traffic = headers[1:2]
	}
	if headers[1] == "Maximum" || headers[1] == "Minimum" {
		x.Notes = []string{"the samples are each period's " + headers[1] + ", and not its mean traffic"}
	}
	return x, nil
}

// meaningfulStatistics returns the unit, if it is one of traffic, and the statistics that give traffic in it. Each of
// a period's observations covers an unknown time, so only the sum of sizes is a volume, and a sum of rates is no rate.
func meaningfulStatistics(p *datapoint) (unit string, kept []int, err error) {
	_, notSize := units.Factor(p.unit, units.Size)
	_, notRate := units.Factor(p.unit, units.Rate)
	isSize, isRate := notSize == nil, notRate == nil || p.unit == "Percent"
	for at, name := range statistics {
		if p.values[at] != "" && !(isSize && name != "Sum") && !(isRate && name == "Sum") {
			kept = append(kept, at)
		}
	}
	switch {
	case kept == nil && isSize:
		return "", nil, fmt.Errorf("of %s, only the Sum covers a known time; ask again with --statistics Sum", p.unit)
	case kept == nil && isRate:
		return "", nil, fmt.Errorf("it has no Average of its %s; ask again with --statistics Average", p.unit)
	case kept == nil:
		return "", nil, errors.New("it has no Sum or Average; ask again with one of them in --statistics")
	case isSize || isRate:
		return p.unit, kept, nil
	}
	return "", kept, nil
}

// A metric is one result of get-metric-data, over all of its pages.
type metric struct {
	id, label, status string
	times             []int64 // epoch seconds
	values            []float64
}

// metricData is an answer of get-metric-data. Its metrics stand one after another, so all are held to make rows.
type metricData struct {
	metrics  []*metric
	byID     map[[2]string]*metric
	messages []string
	nextPage bool
}

func readMetricData(c *table.Content) (*Export, error) {
	j, d := newJSONReader(c.Reader()), metricData{byID: map[[2]string]*metric{}}
	for more := true; more; more = j.anotherDocument() {
		d.nextPage = false
		j.object(func(key string) {
			switch key {
			case "MetricDataResults":
				j.array(func() { d.readResult(j) })
			case "NextToken":
				d.nextPage = j.text() != ""
			case "Messages":
				d.readMessages(j)
			default:
				j.skip()
			}
		})
	}
	if err := j.finish(); err != nil {
		return nil, err
	}
	f, headers, err := d.table(c)
	if f == nil {
		return nil, cmp.Or(err, errors.New(strings.Join(append([]string{errNoDatapoints.Error()}, d.notes()...), "; ")))
	}
	return &Export{f, Layout{Time: headers[:1], Traffic: inAndOut(headers[1:]), Notes: d.notes(), Sums: true}}, nil
}

// table has a column for each metric. It is nil if none has a time.
func (d *metricData) table(c *table.Content) (f *table.File, headers []string, err error) {
	var times []int64
	for _, m := range d.metrics {
		m.sort()
		times = append(times, m.times...)
	}
	if len(times) == 0 {
		return nil, nil, nil
	}
	slices.Sort(times)
	times = slices.Compact(times)
	headers = d.headers()
	f, err = c.New(headers, func(yield rowFunc) error { return d.scan(times, yield) })
	return f, headers, err
}

func (d *metricData) readResult(j *jsonReader) {
	page := new(metric)
	j.object(func(key string) {
		switch key {
		case "Id":
			page.id = j.text()
		case "Label":
			page.label = j.text()
		case "StatusCode":
			page.status = j.text()
		case "Timestamps":
			j.array(func() { page.times = append(page.times, readTimestamp(j)) })
		case "Values":
			j.array(func() { page.values = append(page.values, readValue(j)) })
		case "Messages":
			d.readMessages(j)
		default:
			j.skip()
		}
	})
	if len(page.times) != len(page.values) {
		j.fail(fmt.Errorf("%q has %d times and %d values; save it again", page.label, len(page.times), len(page.values)))
	}
	d.add(page)
}

// add takes a page of a metric, and reports whether it is the first.
func (d *metricData) add(page *metric) bool {
	key := [2]string{page.id, page.label}
	if m := d.byID[key]; m != nil { // each page but the last calls itself partial
		m.times, m.values, m.status = append(m.times, page.times...), append(m.values, page.values...), page.status
		return false
	}
	d.byID[key], d.metrics = page, append(d.metrics, page)
	return true
}

// cloudWatchTimes are the spellings of the command line, and of scripts that save the answer themselves.
var cloudWatchTimes = []string{time.RFC3339, "2006-01-02 15:04:05Z07:00", "2006-01-02T15:04:05Z0700"}

func readTimestamp(j *jsonReader) int64 {
	text := j.text()
	for _, layout := range cloudWatchTimes {
		if t, err := time.Parse(layout, text); err == nil {
			return t.Unix()
		}
	}
	seconds := number(text)
	if seconds.Kind != table.Number || math.Abs(seconds.Number) > 1e10 {
		j.fail(fmt.Errorf("%q is not a time as the tool writes them; save it again", quoted(text)))
	}
	return int64(seconds.Number)
}

func readValue(j *jsonReader) float64 {
	if cell := number(j.text()); cell.Kind == table.Number {
		return cell.Number
	}
	return math.NaN()
}

func (d *metricData) readMessages(j *jsonReader) {
	var messages []struct{ Value string }
	j.decode(&messages)
	for _, message := range messages {
		if len(d.messages) < phrase.MostListed {
			d.messages = distinct.Append(d.messages, quoted(message.Value))
		}
	}
}

func (m *metric) sort() {
	order := make([]int32, len(m.times))
	for i := range order {
		order[i] = int32(i)
	}
	slices.SortFunc(order, func(a, b int32) int { return cmp.Compare(m.times[a], m.times[b]) })
	times, values := make([]int64, len(order)), make([]float64, len(order))
	for i, from := range order {
		times[i], values[i] = m.times[from], m.values[from]
	}
	m.times, m.values = times, values
}

// headers names each metric by its label, and by its Id too if another has that label.
func (d *metricData) headers() []string {
	count := map[string]int{}
	for _, m := range d.metrics {
		count[m.label]++
	}
	headers := []string{"Timestamp"}
	for _, m := range d.metrics {
		if count[m.label] > 1 || m.label == "" {
			headers = append(headers, strings.TrimSpace(m.id+" "+m.label))
		} else {
			headers = append(headers, m.label)
		}
	}
	return headers
}

func (d *metricData) notes() (notes []string) {
	if d.nextPage {
		notes = append(notes, "the data is partial: a NextToken shows that CloudWatch has more pages")
	}
	for _, m := range d.metrics {
		if m.status != "Complete" && m.status != "" && len(notes) < phrase.MostListed {
			notes = append(notes, fmt.Sprintf("the data is partial: CloudWatch marks %q as %s", quoted(m.label), quoted(m.status)))
		}
	}
	for _, message := range d.messages {
		notes = append(notes, "the data may be partial, as CloudWatch warns: "+message)
	}
	return notes
}

// scan yields a row for each time, and more where a metric has that time again.
func (d *metricData) scan(times []int64, yield rowFunc) error {
	cells, next := make([]table.Cell, 1+len(d.metrics)), make([]int, len(d.metrics))
	for line := 1; len(times) > 0; line++ {
		at, again := times[0], false
		cells[0] = epoch(at)
		for i, m := range d.metrics {
			cells[1+i] = gap
			if n := next[i]; n < len(m.times) && m.times[n] == at {
				if value := m.values[n]; !math.IsNaN(value) {
					cells[1+i] = table.Cell{Text: strconv.FormatFloat(value, 'f', -1, 64), Number: value, Kind: table.Number}
				}
				next[i]++
				again = again || n+1 < len(m.times) && m.times[n+1] == at
			}
		}
		if !yield(line, cells) {
			break
		}
		if !again {
			times = times[1:]
		}
	}
	return nil
}
