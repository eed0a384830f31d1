package table

import (
	"errors"
	"fmt"
	"strings"
)

// A textFile is CSV or one of its kin. encoding/csv will not do: strictly it refuses a stray quote, and lazily it takes
// an unclosed one for a field that swallows the rest of the file.
type textFile struct {
	content   *Content
	delimiter byte
	declared  bool // by a first line such as "sep=;"
}

var delimiterNames = map[byte]string{',': "commas", ';': "semicolons", '\t': "tabs", '|': "bars", ' ': "spaces"}

func (t *textFile) describe() string {
	name, usual := delimiterNames[t.delimiter]
	if !usual {
		name = fmt.Sprintf("%q", t.delimiter)
	}
	return t.content.describe() + ", separated by " + name
}

// openText settles how the text's cells are set apart.
func openText(c *Content) (_ format, delimiter byte, err error) {
	var head []string
	err = c.Lines(func(_ int, line string) bool {
		head = append(head, line)
		return len(head) < headRows
	})
	if err != nil || len(head) == 0 {
		return &textFile{content: c, delimiter: ','}, ',', err
	}
	start := strings.TrimRight(strings.Join(head, ""), "\x00")
	if strings.Count(start, "\x00") > len(start)/20 || strings.ContainsAny(start, "\x01\x02\x03\x04") {
		return nil, 0, errors.New("it is not text; save it as CSV or xlsx")
	}
	if first := strings.Trim(head[0], `" `); len(first) >= 5 && strings.EqualFold(first[:4], "sep=") {
		return &textFile{content: c, delimiter: first[4], declared: true}, first[4], nil
	}
	delimiter, run := likeliestDelimiter(head)
	if aligned := findAlignment(c, head, delimiter, run); aligned != nil {
		return aligned, ' ', nil
	}
	return &textFile{content: c, delimiter: delimiter}, delimiter, nil
}

func onlyNumbers(line string) bool { return strings.Trim(line, " \t0123456789.eE+-") == "" }

// likeliestDelimiter is the one found in the longest run of lines. The header has the true one too, so that beats a
// decimal comma; in a tie the comma loses, as it has the most other uses.
func likeliestDelimiter(lines []string) (best byte, longest int) {
	best = ','
	for _, delimiter := range []byte("\t;|,") {
		run, quoted := 0, false
		for _, line := range lines {
			found, continued := false, quoted
			for i := range len(line) {
				if line[i] == '"' && (quoted || i == 0 || strings.IndexByte("\t;|, =\"", line[i-1]) >= 0) {
					quoted = !quoted
				}
				found = found || line[i] == delimiter && !quoted
			}
			if found && !continued {
				run++
			} else if !continued && !quoted && trim(line) != "" {
				run = 0
			}
			if run > longest {
				best, longest = delimiter, run
			}
		}
	}
	spaced := 0 // lines of numbers with only spaces between, as distributions are published
	for _, line := range lines {
		if fields := strings.Fields(line); len(fields) > 1 && onlyNumbers(line) {
			spaced++
		}
	}
	if spaced > longest && 2*spaced > len(lines) {
		return ' ', spaced
	}
	return best, longest
}

func (t *textFile) scan(yield func(line int, cells []Cell) bool) error {
	var cells []Cell
	var open strings.Builder // a row whose quoted cell runs over several lines
	var start int
	err := t.content.Lines(func(count int, line string) bool {
		if count == 1 && t.declared || t.delimiter == '|' && open.Len() == 0 && isRule(line) {
			return true
		}
		if open.Len() == 0 {
			start = count
		} else if open.WriteString("\n" + line); closingQuote(line) < 0 {
			return open.Len() < maxLine
		} else {
			line = open.String()
		}
		var closed bool
		if cells, closed = t.split(cells[:0], line); !closed {
			if open.Len() == 0 {
				open.WriteString(line)
			}
			return open.Len() < maxLine && count < start+1000
		}
		if open.Len() > 0 && !quotesAreSound(line, t.delimiter) {
			return false
		}
		open.Reset()
		return yield(start, cells)
	})
	if err == nil && open.Len() > 0 {
		return lineError{start, `a quote (") opens a cell and is never closed; close it, or export the file again`}
	}
	return err
}

// quotesAreSound reports whether every closing quote ends a cell. If not, a stray quote has joined two rows.
func quotesAreSound(row string, delimiter byte) bool {
	for i, part := range strings.Split(row, `"`) {
		if part = strings.TrimLeft(part, " "); i > 0 && i%2 == 0 && part != "" && part[0] != delimiter {
			return false
		}
	}
	return true
}

// closingQuote finds the first quote that is not doubled.
func closingQuote(text string) int {
	for i := 0; i < len(text); i++ {
		if text[i] != '"' {
			continue
		}
		if i+1 == len(text) || text[i+1] != '"' {
			return i
		}
		i++
	}
	return -1
}

func (t *textFile) split(cells []Cell, line string) (_ []Cell, closed bool) {
	if t.delimiter == ' ' {
		for field := range strings.FieldsSeq(line) {
			cells = append(cells, Cell{Text: trim(field)})
		}
		return cells, true
	}
	if strings.IndexByte(line, '"') < 0 {
		return splitPlain(cells, line, t.delimiter), true
	}
	for {
		var quoted string
		// ="0042" is how some exporters keep Excel from reading a name as a number.
		if rest, found := strings.CutPrefix(strings.TrimPrefix(strings.TrimLeft(line, " \ufeff"), "="), `"`); found {
			end := closingQuote(rest)
			if end < 0 {
				return cells, false
			}
			quoted, line = strings.ReplaceAll(rest[:end], `""`, `"`), rest[end+1:]
			if inner, found := strings.CutPrefix(quoted, `="`); found && strings.IndexByte(inner, '"') == len(inner)-1 {
				quoted = strings.TrimSuffix(inner, `"`)
			}
		}
		end := strings.IndexByte(line, t.delimiter)
		if end < 0 {
			return append(cells, Cell{Text: trim(quoted + line)}), true
		}
		cells, line = append(cells, Cell{Text: trim(quoted + line[:end])}), line[end+1:]
	}
}

func splitPlain(cells []Cell, line string, delimiter byte) []Cell {
	start := 0
	for i := range len(line) {
		if line[i] == delimiter {
			cells, start = append(cells, Cell{Text: trim(line[start:i])}), i+1
		}
	}
	return append(cells, Cell{Text: trim(line[start:])})
}
