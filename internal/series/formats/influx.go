package formats

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/distinct"
	"github.com/dimension/dimension/internal/table"
)

// influxHeader matches the header of a table of results, or of an error. Its first column is for the annotations' names.
var influxHeader = regexp.MustCompile(`(?m)(?:^|\r)[" ]*[,;\t][" ]*(?:result[" ]*[,;\t][" ]*table|error[" ]*[,;\t][" ]*reference)\b`)

func isInfluxCSV(c *table.Content) bool {
	possible := strings.Contains(c.Start, "result") || strings.Contains(c.Start, "reference") // the pattern is slow
	return possible && influxHeader.MatchString(c.Start)
}

// influxColumns lists the columns of every table in the file, but for those that describe the query.
func influxColumns(c *table.Content) (columns []string, err error) {
	err = eachLine(c, func(line int, text string) (bool, error) {
		if !strings.Contains(text[:min(len(text), 24)], "table") || !influxHeader.MatchString(text) {
			return true, nil
		}
		for name := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(",;\t\"", r) }) {
			if name = strings.TrimSpace(name); !slices.Contains([]string{"", "result", "table", "_start", "_stop"}, name) {
				columns = distinct.Append(columns, strings.Clone(name))
			}
		}
		if len(columns) > maxTags {
			return false, errTooManyTags
		}
		return true, nil
	})
	return columns, err
}

const maxTags = 1000

var errTooManyTags = errors.New("it has more than 1000 fields and tags, which is the limit; query fewer")

func readInfluxCSV(c *table.Content) (*Export, error) {
	columns, err := influxColumns(c)
	if err != nil {
		return nil, err
	}
	all, err := c.Table("")
	if err != nil {
		return nil, err
	}
	// Results that were yielded under several names are told apart by this column alone.
	columns = append(columns, "result")
	f, err := all.Reshaped(columns, func(yield rowFunc) error { return scanInfluxCSV(all, columns, yield) })
	if err != nil {
		return nil, err
	}
	if !slices.Contains(columns, "_time") {
		return nil, errors.New("it has no column _time; query the samples, and not one figure for the whole range")
	}
	x := &Export{f, Layout{Time: []string{"_time"}}}
	if slices.Contains(columns, "_value") { // otherwise a pivot has made a column of each field
		x.Traffic = []string{"_value"}
		x.Labels = slices.DeleteFunc(slices.Clone(columns), func(name string) bool { return name == "_time" || name == "_value" })
	}
	return x, nil
}

func scanInfluxCSV(all *table.File, columns []string, yield rowFunc) error {
	cells := make([]table.Cell, len(columns))
	var from []int // where the current table has each column
	var defaults table.Row
	width, failed, annotated := 0, false, false
	return eachRow(all, func(r *table.Row) (bool, error) {
		first := r.Cells[0].Text
		switch {
		case strings.HasPrefix(first, "#"):
			if !annotated {
				defaults = table.Row{}
			}
			if first == "#default" {
				defaults = r.Clone()
			}
			annotated = true
		case r.At(1).Text == "error" && r.At(2).Text == "reference":
			failed = true
		case failed:
			return false, fmt.Errorf("the query failed, and InfluxDB says: %s", quoted(r.At(1).Text))
		case r.At(1).Text == "result" && r.At(2).Text == "table":
			from, width = from[:0], len(r.Cells)
			for _, name := range columns {
				from = append(from, slices.IndexFunc(r.Cells, func(c table.Cell) bool { return c.Text == name }))
			}
		case from == nil:
			all.LeaveOut(r.Line, "skipped as titles above the table")
		case len(r.Cells) > width:
			return false, table.Faultf(r.Line, "it has %d cells and its header %d; export it again", len(r.Cells), width)
		default:
			annotated = false
			for i, at := range from {
				cells[i] = r.At(at)
				if cells[i].Text == "" {
					cells[i] = defaults.At(at)
				}
			}
			return yield(r.Line, cells), nil
		}
		return true, nil
	})
}

var shellStart = regexp.MustCompile(`(?m)(?:^|\r)name: .*[\r\n]+(?:tags: .*[\r\n]+)?time +\S.*[\r\n]+---- +-`)

func isInfluxShell(c *table.Content) bool {
	return strings.Contains(c.Start, "name: ") && shellStart.MatchString(c.Start)
}

// A shellBlock is the lines above one series in the shell's output.
type shellBlock struct {
	labels map[string]string // the tags, and the measurement under "name"
	header string
	starts []int // where each column does
}

// read takes a line, and reports whether it is a row of samples.
func (b *shellBlock) read(text string) (isRow bool) {
	switch {
	case text != "" && text[0]-'0' < 10:
		return b.starts != nil
	case strings.HasPrefix(text, "name: "):
		*b = shellBlock{labels: map[string]string{"name": strings.TrimSpace(text[len("name: "):])}}
	case b.labels == nil:
	case strings.HasPrefix(text, "tags: "):
		last := "name"
		for pair := range strings.SplitSeq(strings.TrimSpace(text[len("tags: "):]), ", ") {
			if tag, value, found := strings.Cut(pair, "="); found {
				b.labels[tag], last = value, tag
			} else {
				b.labels[last] += ", " + pair
			}
		}
	case strings.HasPrefix(text, "time "):
		b.header = text
	case strings.HasPrefix(text, "----"):
		b.starts = []int{0}
		for i := 1; i < len(text); i++ {
			if text[i] == '-' && text[i-1] == ' ' {
				b.starts = append(b.starts, i)
			}
		}
	}
	return false
}

// cut splits a line where the rule's dashes start. The shell counts characters, and not bytes.
func (b *shellBlock) cut(cells []table.Cell, text string) []table.Cell {
	start, next, count := 0, 1, 0
	for offset := range text {
		if next == len(b.starts) {
			break
		}
		if count == b.starts[next] {
			cells = append(cells, table.Cell{Text: strings.TrimSpace(text[start:offset])})
			start, next = offset, next+1
		}
		count++
	}
	return append(cells, table.Cell{Text: strings.TrimSpace(text[start:])})
}

func readInfluxShell(c *table.Content) (*Export, error) {
	var block shellBlock
	var fields, tags []string
	err := eachLine(c, func(line int, text string) (bool, error) {
		if strings.HasPrefix(text, "ERR:") {
			return false, fmt.Errorf("the query failed, and InfluxDB says: %s", quoted(text[len("ERR:"):]))
		}
		if block.read(text) || !strings.HasPrefix(text, "----") || block.labels == nil {
			return true, nil
		}
		names := texts(block.cut(nil, block.header))
		if fields != nil && !slices.Equal(names, fields) {
			return false, table.Faultf(line, "the columns change here; write each query to a file of its own")
		}
		fields = names
		for tag := range block.labels {
			tags = distinct.Append(tags, strings.Clone(tag))
		}
		if len(tags) > maxTags {
			return false, errTooManyTags
		}
		return true, nil
	})
	if err != nil || fields == nil {
		return nil, cmp.Or(err, errors.New("it has no table; export it again"))
	}
	slices.Sort(tags)
	tags = slices.DeleteFunc(tags, func(tag string) bool { return slices.Contains(fields, tag) })
	f, err := c.New(slices.Concat(fields, tags), func(yield rowFunc) error { return scanInfluxShell(c, len(fields), tags, yield) })
	if err != nil {
		return nil, err
	}
	for column := range fields {
		f.Define(column, table.Definition{Decimal: '.'})
	}
	return &Export{f, Layout{Time: fields[:1], Traffic: inAndOut(fields[1:]), Labels: tags}}, nil
}

func scanInfluxShell(c *table.Content, fields int, tags []string, yield rowFunc) error {
	var block shellBlock
	var cells, labels []table.Cell
	return eachLine(c, func(line int, text string) (bool, error) {
		if !block.read(text) {
			labels = labels[:0]
			for _, tag := range tags {
				labels = append(labels, table.Cell{Text: block.labels[tag]})
			}
			return true, nil
		}
		cells = block.cut(cells[:0], text)
		for len(cells) < fields {
			cells = append(cells, table.Cell{})
		}
		if strings.Contains(cells[0].Text, " ") {
			return false, table.Faultf(line, "the row does not line up with its header; export it again, with -format csv")
		}
		cells = append(cells, labels...)
		return yield(line, cells), nil
	})
}
