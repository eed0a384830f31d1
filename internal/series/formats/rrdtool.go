package formats

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"html"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dimension/dimension/internal/charset"
	"github.com/dimension/dimension/internal/table"
)

// rrdExport presents rows of a time and one value for each source.
func rrdExport(c *table.Content, sources []string, step int64, rows table.Scan) (*Export, error) {
	headers := []string{"time"}
	for i, name := range sources {
		headers = append(headers, cmp.Or(strings.TrimSpace(name), fmt.Sprint("column ", i+2)))
	}
	f, err := c.New(headers, rows)
	layout := Layout{Time: headers[:1], Traffic: inAndOut(headers[1:]), NoCounters: true, Step: time.Duration(step) * time.Second}
	return &Export{f, layout}, err
}

var fetchStart = regexp.MustCompile(`^\s*([\w-][\w \t-]*)[\r\n]\s*\d{9,10}: +\S`)

func isFetch(c *table.Content) bool { return fetchStart.MatchString(c.Start) }

func readFetch(c *table.Content) (*Export, error) {
	sources := strings.Fields(fetchStart.FindStringSubmatch(c.Start)[1])
	return rrdExport(c, sources, 0, func(yield rowFunc) error {
		var cells []table.Cell
		return eachLine(c, func(line int, text string) (bool, error) {
			stamp, values, found := strings.Cut(text, ":")
			if !found {
				if names := strings.Fields(text); len(names) > 0 && !slices.Equal(names, sources) {
					return false, table.Faultf(line, "this is neither a row of samples nor the sources of the first line; fetch into a file of its own")
				}
				return true, nil
			}
			cells = append(cells[:0], table.Cell{Text: strings.TrimSpace(stamp)})
			for value := range strings.FieldsSeq(values) {
				cells = append(cells, number(value))
			}
			if len(cells) != 1+len(sources) {
				return false, table.Faultf(line, "it has %d values for %d sources, so the file is cut short or edited; fetch it again", len(cells)-1, len(sources))
			}
			return yield(line, cells), nil
		})
	})
}

// xportMeta is what xport says before its rows.
type xportMeta struct {
	Start  int64    `json:"start"`
	Step   int64    `json:"step"`
	Legend []string `json:"legend"`
}

func (m *xportMeta) check() error {
	if m.Start <= 0 || m.Start > 1e10 || m.Step <= 0 || m.Step > 1e9 || len(m.Legend) == 0 {
		return errors.New("it lacks the start, step or legend that rrdtool xport writes first; export it again")
	}
	return nil
}

// row completes row i, from 0. Its first cell is empty unless --showtime filled it.
func (m *xportMeta) row(i int, cells []table.Cell) error {
	if len(cells) != 1+len(m.Legend) {
		return table.Faultf(i+1, "it has %d values for %d legends; export it again", len(cells)-1, len(m.Legend))
	}
	if cells[0].Text == "" {
		cells[0] = epoch(m.Start + int64(i)*m.Step)
	}
	return nil
}

func isXportJSON(c *table.Content) bool { return isJSONWith("meta")(c) && isJSONWith("legend")(c) }

func readXportJSON(c *table.Content) (*Export, error) {
	var meta xportMeta
	j := newJSONReader(c.Reader())
	j.object(func(key string) {
		if key == "meta" {
			j.decode(&meta)
			j.fail(errEnough)
		}
		j.skip()
	})
	if err := cmp.Or(j.finish(), meta.check()); err != nil {
		return nil, err
	}
	return rrdExport(c, meta.Legend, meta.Step, func(yield rowFunc) error { return meta.scanJSON(c, yield) })
}

func (m *xportMeta) scanJSON(c *table.Content, yield rowFunc) error {
	j, count := newJSONReader(c.Reader()), 0
	var cells []table.Cell
	value := func() {
		switch kind, text := j.peek(), j.text(); {
		case len(cells) > 1+len(m.Legend):
		case kind == '"' && len(cells) == 1:
			cells[0].Text = text
		case kind == 'n':
			cells = append(cells, gap)
		default:
			cells = append(cells, number(text))
		}
	}
	row := func() {
		cells = append(cells[:0], table.Cell{})
		j.array(value)
		j.fail(m.row(count, cells))
		count++
		if j.err == nil && !yield(count, cells) {
			j.fail(errEnough)
		}
	}
	j.object(func(key string) {
		if key == "data" {
			j.array(row)
		} else {
			j.skip()
		}
	})
	if j.anotherDocument() {
		return errSeveralXports
	}
	return j.finish()
}

var errSeveralXports = errors.New("more follows the end of the export; write each to a file of its own, and list them")

var (
	xportStart = regexp.MustCompile(`^\s*(<\?xml[^>]*>)?\s*<xport>`)
	dumpStart  = regexp.MustCompile(`^\s*(<[?!][^>]*>\s*)*<rrd[\s>]`)

	// rrdtool does not escape a legend, so what it writes need not be XML that a parser accepts.
	xportNumber = regexp.MustCompile(`<(start|step)>\s*(\d+)\s*<`)
	xportLegend = regexp.MustCompile(`(?s)<entry>(.*?)</entry>|<entry ?/>`)
)

func isXportXML(c *table.Content) bool { return xportStart.MatchString(c.Start) }
func isDump(c *table.Content) bool     { return dumpStart.MatchString(c.Start) }

func refuseDump(*table.Content) (*Export, error) {
	return nil, errors.New("it is a dump of a whole round-robin database; export its samples with rrdtool xport or rrdtool fetch")
}

// maxXportMeta bounds the legends.
const maxXportMeta = 4 << 20

func readXportXML(c *table.Content) (*Export, error) {
	start, err := io.ReadAll(io.LimitReader(c.Reader(), maxXportMeta))
	if err != nil {
		return nil, err
	}
	start, _, _ = bytes.Cut(start, []byte("</meta>"))
	text, _ := charset.Repair(start)
	var meta xportMeta
	for _, match := range slices.Backward(xportNumber.FindAllStringSubmatch(text, -1)) {
		if value, _ := strconv.ParseInt(match[2], 10, 64); match[1] == "start" {
			meta.Start = value
		} else {
			meta.Step = value
		}
	}
	for _, match := range xportLegend.FindAllStringSubmatch(text, -1) {
		meta.Legend = append(meta.Legend, html.UnescapeString(match[1]))
	}
	if err := meta.check(); err != nil {
		return nil, err
	}
	return rrdExport(c, meta.Legend, meta.Step, func(yield rowFunc) error { return meta.scanXML(c, len(start), yield) })
}

// scanXML reads the rows, which start after so many bytes. A piece runs from one "<" to the next: a tag and its text.
func (m *xportMeta) scanXML(c *table.Content, offset int, yield rowFunc) error {
	r := bufio.NewReaderSize(c.Reader(), 64<<10)
	r.Discard(offset) // a failed read comes again with the next
	var cells []table.Cell
	count, ended := 0, false
	for {
		piece, err := r.ReadSlice('<')
		tag, text, _ := bytes.Cut(bytes.TrimSuffix(piece, []byte("<")), []byte(">"))
		switch {
		case ended:
			return errSeveralXports
		case string(tag) == "row":
			cells = append(cells[:0], table.Cell{})
		case string(tag) == "t" && len(cells) > 0:
			cells[0].Text = string(bytes.TrimSpace(text))
		case len(tag) > 0 && tag[0] == 'v' && len(cells) <= 1+len(m.Legend): // v0, v1 and so on with --enumds
			cells = append(cells, number(string(bytes.TrimSpace(text))))
		case string(tag) == "/row":
			if err := m.row(count, cells); err != nil {
				return err
			}
			count++
			if !yield(count, cells) {
				return nil
			}
		case string(tag) == "/xport":
			ended = true
		}
		switch {
		case err == io.EOF && ended:
			return nil
		case err == io.EOF, err == bufio.ErrBufferFull:
			return errors.New("its XML is cut short or damaged; export it again")
		case err != nil:
			return err
		}
	}
}
