package reports

import (
	"context"
	"encoding/json"
	"io"
	"math"
	"strings"

	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/columns"
	"github.com/dimension/dimension/reports/internal/summary"
)

// resultsFormat is the version of the results' fields.
const resultsFormat = 1

type jsonReport struct {
	out     io.Writer
	columns []columns.Column
	opening []byte // until it is written

	networks []*planner.Network
}

// NewJSON writes the results in bit, bit/s, s and m, one to a line. It holds none of them in memory.
func NewJSON(out io.Writer, study *planner.Study, options planner.Options) Report {
	type source struct {
		Name     string   `json:"name"`
		Facts    []string `json:"facts,omitempty"`
		Warnings []string `json:"warnings,omitempty"`
	}
	head := struct {
		Format  int      `json:"format"`
		Title   string   `json:"title"`
		Sources []source `json:"sources,omitempty"`
		choiceFields
		Since *sinceHead `json:"since,omitempty"`
	}{Format: resultsFormat, Title: study.Title, choiceFields: newChoiceFields(study), Since: newSinceHead(study)}
	for _, s := range study.Sources {
		head.Sources = append(head.Sources, source(s))
	}
	opening := appendJSON(nil, head)
	fields := columns.Nested(summary.NewOutline(study, options))
	return &jsonReport{out, fields, append(opening[:len(opening)-1], `,"results":[`...), study.Networks}
}

func (j *jsonReport) Stage(results []planner.Result) func() error {
	return staged(results, j.appendResult, j.write)
}

func (j *jsonReport) Finish(ctx context.Context) error {
	_, err := j.out.Write(append(j.opening, "\n]"...))
	if err == nil {
		err = writeNetworks(ctx, j.out, j.networks)
	}
	if err == nil {
		_, err = io.WriteString(j.out, "}\n")
	}
	return err
}

func (j *jsonReport) write(results []byte) error {
	if j.opening != nil {
		results, j.opening = append(j.opening, results[len(","):]...), nil
	}
	_, err := j.out.Write(results)
	return err
}

func appendJSON[T any](text []byte, value T) []byte {
	encoded, _ := json.Marshal(value) // only finite numbers and strings come here
	return append(text, encoded...)
}

func appendString(text []byte, s string) []byte {
	if strings.ContainsFunc(s, func(r rune) bool { return r < ' ' || r > '~' || r == '"' || r == '\\' }) {
		return appendJSON(text, s)
	}
	return append(append(append(text, '"'), s...), '"')
}

// An object writes fields by their paths, opening and closing the objects that they are in.
type object struct {
	text []byte
	open []string
}

// field writes the name, for the caller to append the value.
func (o *object) field(path ...string) []byte {
	shared := 0
	for shared < min(len(o.open), len(path)-1) && o.open[shared] == path[shared] {
		shared++
	}
	o.closeTo(shared)
	if o.text[len(o.text)-1] != '{' {
		o.text = append(o.text, ',')
	}
	for _, name := range path[shared:] {
		o.text = append(appendString(o.text, name), ":{"...)
	}
	o.open = path[:len(path)-1]
	return o.text[:len(o.text)-1]
}

func (o *object) closeTo(depth int) {
	for range len(o.open) - depth {
		o.text = append(o.text, '}')
	}
}

func (j *jsonReport) appendResult(text []byte, r *planner.Result) []byte {
	o := object{text: append(text, ",\n{"...)}
	for i := range j.columns {
		switch c := &j.columns[i]; {
		case c.List != nil:
			if list := c.List(r); len(list) > 0 {
				o.text = appendJSON(o.field(c.Path...), list)
			}
		case c.Text != nil:
			if value := c.Text(r); value != "" && c.Boolean {
				o.text = append(o.field(c.Path...), value...)
			} else if value != "" {
				o.text = appendString(o.field(c.Path...), value)
			}
		default:
			if value, found := c.NumberOf(r); found {
				o.text = appendNumber(o.field(c.Path...), value)
			}
		}
	}
	o.addLists(r)
	o.closeTo(0)
	return append(o.text, '}')
}

func pointer(o planner.Optional) *float64 {
	if !o.Known || math.IsInf(o.Value, 0) || math.IsNaN(o.Value) {
		return nil
	}
	return &o.Value
}

func addList[T, U any](o *object, name string, items []T, convert func(int, T) U) {
	if len(items) == 0 {
		return
	}
	converted := make([]U, len(items))
	for i, item := range items {
		converted[i] = convert(i, item)
	}
	o.text = appendJSON(o.field(name), converted)
}
