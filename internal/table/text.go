package table

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/dimension/dimension/internal/charset"
)

// A textFile is CSV or one of its kin. encoding/csv will not do: strictly it refuses a stray quote, and lazily it takes
// an unclosed one for a field that swallows the rest of the file.
type textFile struct {
	source    io.ReaderAt
	size      int64
	delimiter byte
	declared  bool // by a first line such as "sep=;"
	encoding  string
}

var delimiterNames = map[byte]string{',': "commas", ';': "semicolons", '\t': "tabs", '|': "bars", ' ': "spaces"}

func (t *textFile) describe() string {
	name, usual := delimiterNames[t.delimiter]
	if !usual {
		name = fmt.Sprintf("%q", t.delimiter)
	}
	return t.encoding + " text, separated by " + name
}

func openText(source io.ReaderAt, size int64) (*textFile, error) {
	t := &textFile{source: source, size: size}
	var head []string
	err := t.lines(func(line string) bool {
		head = append(head, line)
		return len(head) < headRows
	})
	if err != nil || len(head) == 0 {
		return t, err
	}
	if start := strings.TrimRight(strings.Join(head, ""), "\x00"); strings.Count(start, "\x00") > len(start)/20 || strings.ContainsAny(start, "\x01\x02\x03\x04") {
		return nil, errors.New("it is not text; save it as CSV or xlsx")
	}
	if first := strings.Trim(head[0], `" `); len(first) >= 5 && strings.EqualFold(first[:4], "sep=") {
		t.delimiter, t.declared = first[4], true
	} else {
		t.delimiter = likeliestDelimiter(head)
	}
	return t, nil
}

// likeliestDelimiter is the one found in the longest run of lines. The header has the true one too, so that beats a
// decimal comma; in a tie the comma loses, as it has the most other uses.
func likeliestDelimiter(lines []string) byte {
	best, longest := byte(','), 0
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
		if fields := strings.Fields(line); len(fields) > 1 && strings.Trim(line, " \t0123456789.eE+-") == "" {
			spaced++
		}
	}
	if spaced > longest && 2*spaced > len(lines) {
		return ' '
	}
	return best
}

// splitLines ends a line at LF, CRLF or a lone CR.
func splitLines(data []byte, atEOF bool) (advance int, line []byte, err error) {
	end := bytes.IndexByte(data[:min(len(data), 4096)], '\n')
	if end < 0 {
		end = bytes.IndexAny(data, "\r\n")
	} else if cr := bytes.IndexByte(data[:end], '\r'); cr >= 0 {
		end = cr
	}
	switch {
	case end < 0 && atEOF && len(data) > 0:
		return len(data), data, nil
	case end < 0, data[end] == '\r' && end+2 >= len(data) && !atEOF:
		return 0, nil, nil
	case bytes.HasPrefix(data[end:], []byte("\r\n")):
		return end + 2, data[:end], nil
	case bytes.HasPrefix(data[end:], []byte("\r\r\n")): // from a program that added a CR to each CRLF
		return end + 3, data[:end], nil
	}
	return end + 1, data[:end], nil
}

func (t *textFile) lines(yield func(string) bool) error {
	decoded, encoding := charset.NewReader(io.NewSectionReader(t.source, 0, t.size))
	if t.encoding == "" {
		t.encoding = encoding
	}
	scanner := bufio.NewScanner(decoded)
	scanner.Buffer(make([]byte, 64<<10), maxLine)
	scanner.Split(splitLines)
	count := 0
	for ; scanner.Scan(); count++ {
		line, legacy := charset.Repair(scanner.Bytes())
		if legacy {
			t.encoding = charset.Legacy
		}
		if !yield(line) {
			return nil
		}
	}
	if errors.Is(scanner.Err(), bufio.ErrTooLong) {
		return lineError{count + 1, "the row is longer than 1 MiB, which is the limit; check that this is the right file"}
	}
	return scanner.Err()
}

func (t *textFile) scan(yield func(line int, cells []Cell) bool) error {
	var cells []Cell
	var open strings.Builder // a row whose quoted cell runs over several lines
	var count, start int
	err := t.lines(func(line string) bool {
		count++
		if count == 1 && t.declared {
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
