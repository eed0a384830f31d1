package formats

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dimension/dimension/internal/distinct"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/table"
)

const (
	prometheusTool = "Prometheus range query"
	maxSeries      = 1_000_000 // over all answers
)

// Answers gathers answers of the Prometheus range-query API, which VictoriaMetrics and Thanos also speak.
type Answers struct {
	// Hide, if set, takes secrets out of the server's words.
	Hide func(string) string

	First, Last float64 // the times of the earliest and the latest sample, in epoch seconds

	sources           []func() io.Reader
	labels            []map[string]string // of each series, in the order of the sources
	samples           bool
	warnings, remarks []string
}

func readPrometheus(c *table.Content) (*Export, error) {
	var a Answers
	if err := a.Add(c.Reader); err != nil {
		return nil, err
	}
	return a.export(c.New)
}

// Export returns the samples as one table, with a column for each label.
func (a *Answers) Export(name string) (*Export, error) {
	x, err := a.export(func(headers []string, rows table.Scan) (*table.File, error) {
		return table.New(name, "a server's answer", headers, rows)
	})
	if err != nil {
		return nil, table.Located(name, err)
	}
	x.Tool, x.Stamps, x.Monitored = prometheusTool, Ends, true
	return x, nil
}

// A ServerError is an answer that reports a failure.
type ServerError struct{ Kind, Words string }

func (e *ServerError) Error() string {
	return fmt.Sprintf("the query failed, and the server says: %s%s", e.Words, phrase.If(e.Kind != "", " ("+e.Kind+")"))
}

func (a *Answers) quote(words string) string {
	if a.Hide != nil {
		words = a.Hide(words)
	}
	return quoted(words)
}

// Add checks one answer, or several that follow each other, and keeps the way to read it again.
func (a *Answers) Add(open func() io.Reader) error {
	j := newJSONReader(open())
	for more := true; more; more = j.anotherDocument() {
		var failure ServerError
		var status string
		walkAnswer(j, func() { a.addSeries(j) }, func(key string) {
			switch key {
			case "status":
				status = j.text()
			case "errorType":
				failure.Kind = a.quote(j.text())
			case "error":
				failure.Words = a.quote(j.text())
			case "warnings":
				j.array(func() { a.warn(a.quote(j.text())) })
			case "isPartial": // VictoriaMetrics
				if j.text() == "true" {
					a.warn("some storage nodes did not answer")
				}
			default:
				j.skip()
			}
		})
		if status != "success" && status != "" && j.err == nil {
			failure.Words = cmp.Or(failure.Words, a.quote(status))
			return &failure
		}
	}
	a.sources = append(a.sources, open)
	return j.finish()
}

// warn keeps a warning of the server. Older ones list among them mere remarks on the query, marked as such.
func (a *Answers) warn(words string) {
	if strings.HasPrefix(words, "PromQL info:") {
		if len(a.remarks) < phrase.MostListed {
			a.remarks = distinct.Append(a.remarks, "the server remarks: "+words)
		}
	} else if len(a.warnings) < phrase.MostListed {
		a.warnings = distinct.Append(a.warnings, "the data may be partial, as the server warns: "+words)
	}
}

// walkAnswer calls series at each series of one answer, and other at each key outside its data. promtool prints the
// list of series alone.
func walkAnswer(j *jsonReader, series func(), other func(key string)) {
	if j.peek() == '[' {
		j.array(series)
		return
	}
	var member func(key string)
	member = func(key string) {
		switch key {
		case "data":
			j.object(member)
		case "result":
			j.array(series)
		case "resultType":
			if j.text() != "matrix" {
				j.fail(errInstant)
			}
		default:
			other(key)
		}
	}
	j.object(member)
}

var errInstant = errors.New("it holds the values of one instant; ask /api/v1/query_range for a period")

func (a *Answers) addSeries(j *jsonReader) {
	labels := map[string]string{}
	j.object(func(key string) {
		switch key {
		case "metric":
			j.decode(&labels)
		case "values":
			a.addSpan(j)
		case "value":
			j.fail(errInstant)
		default:
			j.skip()
		}
	})
	a.labels = append(a.labels, labels)
	if len(a.labels) > maxSeries {
		j.fail(errors.New("it has more than a million series, which is the limit; narrow the query"))
	}
}

// addSpan widens First and Last to a series' samples.
func (a *Answers) addSpan(j *jsonReader) {
	j.array(func() {
		at := math.NaN()
		j.array(func() {
			if t := j.token(); t.Kind() == '0' && math.IsNaN(at) {
				at, _ = strconv.ParseFloat(t.String(), 64)
			} else if t.Kind() == '[' || t.Kind() == '{' {
				j.fail(errShape)
			}
		})
		if math.IsNaN(at) {
			j.fail(errShape)
		} else if !a.samples {
			a.First, a.Last, a.samples = at, at, true
		}
		a.First, a.Last = min(a.First, at), max(a.Last, at)
	})
}

func (a *Answers) export(newTable func([]string, table.Scan) (*table.File, error)) (*Export, error) {
	if !a.samples {
		return nil, errors.New("the query gave no series; check its metric and labels, and that the server keeps that period" +
			phrase.If(len(a.warnings) > 0, "; "+strings.Join(a.warnings, "; ")))
	}
	used := map[string]bool{}
	for _, labels := range a.labels {
		for name := range labels {
			used[name] = true
		}
	}
	names := slices.Sorted(maps.Keys(used))
	headers := []string{"time", "value"}
	for _, name := range names {
		switch folded := table.Fold(name); { // columns are found by their folded names
		case name == "__name__" && used["name"]:
			name = "metric name"
		case folded == "time" || folded == "value":
			name = "label " + name
		}
		headers = append(headers, name)
	}
	f, err := newTable(headers, func(yield rowFunc) error { return a.scan(names, yield) })
	layout := Layout{Time: headers[:1], Traffic: headers[1:2], Labels: headers[2:], Notes: a.warnings, Facts: a.remarks}
	return &Export{f, layout}, err
}

func (a *Answers) scan(names []string, yield rowFunc) error {
	cells := make([]table.Cell, 2+len(names))
	line, count := 0, 0
	for _, open := range a.sources {
		j := newJSONReader(open())
		sample := func() {
			j.token()
			cells[0], cells[1] = table.Cell{Text: j.text()}, number(j.text())
			if j.token().Kind() != ']' {
				j.fail(errShape)
			}
			line++
			if j.err == nil && !yield(line, cells) {
				j.fail(errEnough)
			}
		}
		series := func() {
			if count == len(a.labels) {
				j.fail(errors.New("it changed while it was read; run again"))
				return
			}
			for i, name := range names {
				cells[2+i].Text = strings.TrimSpace(a.labels[count][name])
			}
			count++
			j.object(func(key string) {
				if key == "values" {
					j.array(sample)
				} else {
					j.skip()
				}
			})
		}
		for more := true; more; more = j.anotherDocument() {
			walkAnswer(j, series, func(string) { j.skip() })
		}
		if j.err != nil {
			return j.finish()
		}
	}
	return nil
}
