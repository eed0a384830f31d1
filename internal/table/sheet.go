package table

import (
	"bufio"
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"
)

// maxSharedText bounds the memory of a workbook's shared strings.
const maxSharedText = 256 << 20

// A meteredReader keeps the XML decoder from gathering one endless token.
type meteredReader struct {
	*bufio.Reader
	sinceToken int
}

func (m *meteredReader) ReadByte() (byte, error) {
	if m.sinceToken++; m.sinceToken > maxLine {
		return 0, errors.New("a cell is longer than 1 MiB")
	}
	return m.Reader.ReadByte()
}

// walk calls start and end for each element of a part. end gets the text of the <t> elements within, or else of the
// <v>, and returns whether to go on.
func (w *workbook) walk(name string, start func(xml.StartElement), end func(element, text string) bool) error {
	part := w.parts[name]
	if part == nil {
		return errors.New("a sheet is missing")
	}
	r, err := part.Open()
	if err != nil {
		return err
	}
	defer r.Close()
	metered := &meteredReader{Reader: bufio.NewReader(r)}
	decoder := xml.NewDecoder(metered)
	var text, value []byte
	var depth int
	var inText, inValue, phonetic, begun bool
	for {
		metered.sinceToken = 0
		token, err := decoder.RawToken()
		if err == io.EOF && (depth != 0 || !begun) {
			return io.ErrUnexpectedEOF
		} else if err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
		switch token := token.(type) {
		case xml.StartElement:
			element := token.Name.Local
			depth, begun = depth+1, true
			inText, inValue, phonetic = element == "t", element == "v", phonetic || element == "rPh"
			start(token)
		case xml.CharData:
			if inText && !phonetic && len(text) < maxLine {
				text = append(text, token...)
			} else if inValue && len(value) < maxLine {
				value = append(value, token...)
			}
		case xml.EndElement:
			element, content := token.Name.Local, ""
			depth, inText, inValue, phonetic = depth-1, false, false, phonetic && element != "rPh"
			if element == "c" || element == "si" {
				content = unescape(cmp.Or(string(text), string(value)))
				text, value = text[:0], value[:0]
			}
			if !end(element, content) {
				return nil
			}
		}
	}
}

var escapes = regexp.MustCompile(`(?:_x[[:xdigit:]]{4}_)+`)

// unescape decodes the likes of _x0020_, each a unit of UTF-16. A carriage return is dropped, as in text files.
func unescape(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return escapes.ReplaceAllStringFunc(text, func(run string) string {
		var codes []uint16
		for ; run != ""; run = run[len("_x0020_"):] {
			if code, _ := strconv.ParseUint(run[2:6], 16, 16); code != '\r' {
				codes = append(codes, uint16(code))
			}
		}
		return string(utf16.Decode(codes))
	})
}

// uncalculated stands for a formula without a value, which must pass for neither an empty cell nor a zero.
const uncalculated = "(a formula never calculated)"

func (w *workbook) readStrings(name string) error {
	if w.parts[name] == nil {
		return nil
	}
	size := 0
	err := w.walk(name, func(xml.StartElement) {}, func(element, text string) bool {
		if element == "si" {
			w.strings, size = append(w.strings, trim(text)), size+len(text)+16
		}
		return size < maxSharedText
	})
	if size >= maxSharedText {
		return errors.New("it holds more than 256 MiB of text")
	}
	return err
}

func (w *workbook) scan(yield func(line int, cells []Cell) bool) error {
	var cells []Cell
	var line, column, styleIndex int
	var cellType string
	var formula, valued bool
	var fault error
	merged := mergeFiller{w.merges, map[int]openMerge{}}
	start := func(e xml.StartElement) {
		switch e.Name.Local {
		case "row":
			line, column, cells = line+1, -1, cells[:0]
			if number, err := strconv.Atoi(attribute(e, "r")); err == nil && number > 0 {
				line = number
			}
		case "c":
			column, cellType = columnOf(attribute(e, "r"), column+1), attribute(e, "t")
			formula, valued = false, false
			styleIndex, _ = strconv.Atoi(attribute(e, "s"))
		case "f":
			formula = true
		case "v", "is":
			valued = true
		}
	}
	end := func(element, text string) bool {
		if element == "row" {
			return yield(line, merged.fill(line, cells))
		}
		if element != "c" {
			return true
		}
		if column >= maxColumns || column < 0 {
			fault = errors.New("a cell lies beyond the last column")
			return false
		}
		for len(cells) <= column {
			cells = append(cells, Cell{})
		}
		cells[column], fault = w.cell(cellType, styleIndex, text)
		emptyText := valued && (cellType == "str" || cellType == "inlineStr")
		if formula && (text == "" && !emptyText || text == "0" && w.recalculate) {
			cells[column] = Cell{Text: uncalculated}
		}
		return fault == nil
	}
	if err := errors.Join(w.walk(w.part, start, end), fault); err != nil {
		return damaged(err)
	}
	return nil
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// columnOf reads the letters of a reference such as "AB12", and counts from 0.
func columnOf(reference string, otherwise int) int {
	column := 0
	for i := 0; i < min(len(reference), 4) && reference[i] >= 'A' && reference[i] <= 'Z'; i++ {
		column = 26*column + int(reference[i]-'A') + 1
	}
	if column == 0 {
		return otherwise
	}
	return column - 1
}

func (w *workbook) cell(cellType string, styleIndex int, text string) (Cell, error) {
	switch {
	case text == "":
		return Cell{}, nil
	case cellType == "s":
		index, err := strconv.Atoi(text)
		if err != nil || index < 0 || index >= len(w.strings) {
			return Cell{}, errors.New("a cell's text is missing")
		}
		return Cell{Text: w.strings[index]}, nil
	case cellType == "b":
		return Cell{Text: strconv.FormatBool(text == "1")}, nil
	}
	value, err := strconv.ParseFloat(text, 64)
	if cellType != "" && cellType != "n" || err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		return Cell{Text: trim(text)}, nil
	}
	s := style{kind: Number}
	if styleIndex >= 0 && styleIndex < len(w.styles) {
		s = w.styles[styleIndex]
	}
	c := Cell{Text: strconv.FormatFloat(value, 'f', -1, 64), Number: value, Kind: s.kind}
	switch {
	case s.kind == Date && value >= 0 && value < lastSerial:
		if w.from1904 && value >= 1 {
			c.Number += 1462
		}
		c.Text = serialText(c.Number)
	case s.kind == Date:
		c.Kind = Number
	case s.kind == Percent:
		c.Text = strconv.FormatFloat(100*value, 'g', 12, 64) + "%"
	case len(c.Text) < s.digits && value >= 0:
		c.Text = strings.Repeat("0", s.digits-len(c.Text)) + c.Text
	}
	return c, nil
}
