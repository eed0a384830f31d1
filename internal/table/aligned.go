package table

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// An alignedFile is a table as a terminal shows it, with runs of spaces between its columns.
type alignedFile struct {
	content *Content
	first   int    // the line of the header; those above are titles
	width   int    // the number of columns
	spans   []span // where the columns lie; nil if they do not line up
	byWords bool   // a single space sets cells apart, except a date from its time
}

// A span is the characters of a line from start up to end.
type span struct{ start, end int }

func (a *alignedFile) describe() string { return a.content.describe() + ", aligned in columns" }

// isRule reports a line that is drawn under a header or round a table.
func isRule(line string) bool {
	return line != "" && line[0]-'0' >= 10 && strings.Trim(line, "-=+|: \t─") == "" &&
		(strings.Contains(line, "--") || strings.Contains(line, "==") || strings.Contains(line, "──"))
}

// withPlainSpaces mends a line that was copied from a web page or a mail.
func withPlainSpaces(line string) string { return strings.ReplaceAll(line, "\u00a0", " ") }

// splitRuns cuts a line at each run of two spaces or more.
func splitRuns(cells []Cell, line string) []Cell {
	for line = trim(line); line != ""; line = strings.TrimLeft(line, " ") {
		var text string
		text, line, _ = strings.Cut(line, "  ")
		cells = append(cells, Cell{Text: trim(text)})
	}
	return cells
}

// splitWords cuts a line at each space, except that between a date and a time of day.
func splitWords(cells []Cell, line string) []Cell {
	for line = trim(line); line != ""; line = strings.TrimLeft(line, " ") {
		text, rest, _ := strings.Cut(line, " ")
		if next, after, _ := strings.Cut(rest, " "); len(cells) == 0 && strings.Contains(next, ":") && !strings.Contains(text, ":") {
			text, rest = strings.TrimSuffix(line[:len(line)-len(after)], " "), after
		}
		cells, line = append(cells, Cell{Text: text}), rest
	}
	return cells
}

// findAlignment returns the file as aligned text if that explains more of its first lines than the delimiter does,
// which was found in a run of so many.
func findAlignment(c *Content, head []string, delimiter byte, run int) *alignedFile {
	head = slices.Clone(head)
	for i := range head {
		head[i] = withPlainSpaces(head[i])
	}
	first, last, count := alignedBlock(head)
	if count < 2 || count <= run || touches(head[last], delimiter) {
		return findWords(c, head, run)
	}
	var block []string
	widths := map[int]int{}
	for _, line := range head[first : last+1] {
		if trim(line) != "" && !isRule(line) {
			block = append(block, line)
			widths[len(splitRuns(nil, line))]++
		}
	}
	a := &alignedFile{content: c, first: first + 1, width: len(splitRuns(nil, block[0])), spans: columnSpans(block)}
	switch agreed := 2*widths[a.width] > len(block) && widths[a.width] > 1; {
	case agreed && (len(a.spans) != a.width || slices.ContainsFunc(block, a.misplaces)):
		a.spans = nil
	case !agreed && len(a.spans) < 2:
		return findWords(c, head, run)
	case !agreed:
		a.width = len(a.spans)
	}
	return a
}

// misplaces reports a full row whose cells do not lie in the spans.
func (a *alignedFile) misplaces(line string) bool {
	cells := splitRuns(nil, line)
	return len(cells) == a.width && !slices.Equal(cells, a.place(nil, line))
}

// alignedBlock finds the header and the last of the rows that have the commonest number of cells. count is the lines
// from one to the other.
func alignedBlock(head []string) (first, last, count int) {
	widths, tally, usual := make([]int, len(head)), map[int]int{}, 0
	for i, line := range head {
		if !isRule(line) {
			widths[i] = len(splitRuns(nil, line))
		}
		if widths[i] > 1 {
			tally[widths[i]]++
		}
		if widths[i] > 1 && tally[widths[i]] >= tally[usual] {
			usual, last = widths[i], i
		}
	}
	if usual == 0 {
		return 0, 0, 0
	}
	first = slices.IndexFunc(widths, func(width int) bool { return width >= usual })
	for above := first - 1; above >= 0 && hasFigures(head[first]); above-- {
		if widths[above] > 0 {
			first = above
		}
	}
	for _, width := range widths[first : last+1] {
		count += min(width, 1)
	}
	if 2*tally[usual] < count {
		return 0, 0, 0
	}
	return first, last, count
}

func hasFigures(line string) bool {
	return slices.ContainsFunc(splitRuns(nil, line), func(c Cell) bool { return c.Numeric() || c.IsTime() })
}

// touches reports a delimiter beside a run of spaces, as in CSV that is padded to line up.
func touches(line string, delimiter byte) bool {
	padded := strings.Contains(line, string(delimiter)+" ") || strings.Contains(line, " "+string(delimiter))
	return padded && delimiter != ' ' || strings.Contains(line, "\t")
}

// findWords returns the file as rows of a time and numbers with one space between them, if it is that.
func findWords(c *Content, head []string, run int) *alignedFile {
	a := &alignedFile{content: c, byWords: true}
	count := 0
	for i, line := range head {
		cells := splitWords(nil, line)
		if len(cells) < 2 || !cells[0].IsTime() || !cells[len(cells)-1].Numeric() || cells[1].IsClock() && !cells[1].Numeric() {
			continue
		}
		if count == 0 {
			a.first, a.width = i, len(cells)
		}
		count++
	}
	if count <= run || 2*count < len(head) || a.first == 0 || len(splitWords(nil, head[a.first-1])) != a.width {
		return nil
	}
	return a
}

// columnSpans finds the columns between the gutters that run through all lines, of which the first is the header. A
// space inside a title or a time can line up too. It leaves a piece with no title or no values, which joins the piece
// before it, or else the one after.
func columnSpans(lines []string) []span {
	const inHeader, inData = 1, 2
	var ink []byte
	for i, line := range lines {
		for at, r := range []rune(line) {
			if at == len(ink) {
				ink = append(ink, 0)
			}
			if r != ' ' {
				ink[at] |= inHeader << min(i, 1)
			}
		}
	}
	var spans []span
	var holds []byte
	for at, mark := range ink {
		switch last := len(spans) - 1; {
		case mark == 0:
		case last >= 0 && spans[last].end == at:
			spans[last].end, holds[last] = at+1, holds[last]|mark
		default:
			spans, holds = append(spans, span{at, at + 1}), append(holds, mark)
		}
	}
	header := []rune(lines[0])
	beforeUnit := func(i int) bool { // as the "In" of "In (Mbit/s)" is
		return holds[i] == inHeader && spans[i].end+1 < len(header) && strings.ContainsRune("([", header[spans[i].end+1])
	}
	for i := 0; i+1 < len(spans); i++ {
		if spans[i+1].start-spans[i].end == 1 && holds[i]&holds[i+1] != inHeader|inData && !beforeUnit(i+1) {
			spans[i].end, holds[i] = spans[i+1].end, holds[i]|holds[i+1]
			spans, holds = slices.Delete(spans, i+1, i+2), slices.Delete(holds, i+1, i+2)
			i--
		}
	}
	return spans
}

func (a *alignedFile) scan(yield func(line int, cells []Cell) bool) error {
	var cells []Cell
	var fault error
	err := a.content.Lines(func(line int, text string) bool {
		text = withPlainSpaces(text)
		if isRule(text) {
			return true
		}
		cells = splitRuns(cells[:0], text)
		if a.byWords || len(cells) < a.width && onlyNumbers(text) { // a wide number may leave one space
			cells = splitWords(cells[:0], text)
		}
		switch {
		case len(cells) == a.width || line < a.first:
		case a.spans != nil:
			cells = a.place(cells[:0], text)
		case len(cells) > 1 && len(cells) < a.width && cells[0].IsTime():
			fault = Faultf(line, "it has %d cells and the header %d, and the columns do not line up to show which are empty; "+
				"write NaN in them, or export the table as CSV", len(cells), a.width)
			return false
		}
		return yield(line, cells)
	})
	if err != nil {
		return err
	}
	return fault
}

// place gives each word of a line to the column that it overlaps most, or lies nearest to.
func (a *alignedFile) place(cells []Cell, line string) []Cell {
	cells = append(cells, make([]Cell, len(a.spans))...)
	column, columnStart, at := 0, 0, 0
	for offset := 0; offset < len(line); {
		text, _, _ := strings.Cut(line[offset:], " ")
		word := span{at, at + utf8.RuneCountInString(text)}
		if text != "" {
			for column+1 < len(a.spans) && word.overlap(a.spans[column+1]) > word.overlap(a.spans[column]) {
				column++
			}
			if cells[column].Text == "" {
				columnStart = offset
			}
			cells[column].Text = trim(line[columnStart : offset+len(text)])
		}
		offset, at = offset+len(text)+1, word.end+1
	}
	return cells
}

// overlap is negative for spans that lie apart.
func (s span) overlap(other span) int { return min(s.end, other.end) - max(s.start, other.start) }
