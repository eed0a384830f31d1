// Package table reads CSV, TSV and xlsx files as people really save them. It streams, so a file can be of any length,
// and reads a file again where a whole column has to be seen to settle what one cell means.
package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"slices"
	"strings"
	"unicode"
)

// The limits of a table.
const (
	maxRows     = 200_000_000
	maxColumns  = 16_384
	maxLine     = 1 << 20 // bytes in one row of text
	maxUnzipped = 1 << 30 // bytes in one part of a workbook

	// headRows is how far down the header may be.
	headRows = 200
)

// A Row is a row that is not blank. Its last cell is not empty.
type Row struct {
	Line       int // from 1
	Cells      []Cell
	AfterBlank bool
}

// At returns a cell, which is empty if the row is shorter.
func (r *Row) At(column int) Cell {
	if column >= 0 && column < len(r.Cells) {
		return r.Cells[column]
	}
	return Cell{}
}

// Clone returns a row that stays valid when the next is read.
func (r *Row) Clone() Row { return Row{r.Line, slices.Clone(r.Cells), r.AfterBlank} }

// Filled is the number of cells that are not empty.
func (r *Row) Filled() (count int) {
	for _, cell := range r.Cells {
		if cell.Text != "" {
			count++
		}
	}
	return count
}

// A Source is an open file.
type Source interface {
	io.ReaderAt
	io.Closer
	Stat() (fs.FileInfo, error)
}

// format reads rows of one kind of file. The cells that it yields are reused.
type format interface {
	scan(yield func(line int, cells []Cell) bool) error
	describe() string
}

// A File is a table, with its header once SetHeader has found it.
type File struct {
	Name    string
	Head    []Row // the first rows
	Headers []Header

	format    format
	delimiter byte // 0 in a workbook
	lastTitle int  // the last line before the data
	columns   []*Column
}

// An Error is a fault at a place in a table.
type Error struct {
	Place, Cause string
}

func (e *Error) Error() string { return e.Place + ": " + e.Cause }

// Errorf makes an error about a line, or about the whole file if the line is 0.
func (f *File) Errorf(line int, format string, args ...any) error {
	return &Error{f.Place(line), fmt.Sprintf(format, args...)}
}

// Place names a line as an editor or a spreadsheet counts it.
func (f *File) Place(line int) string {
	if line == 0 {
		return f.Name
	}
	return fmt.Sprintf("%s, row %d", f.Name, line)
}

// A lineError is a fault that a format found.
type lineError struct {
	line  int
	cause string
}

func (e lineError) Error() string { return e.cause }

// Open reads the start of a table. A sheet is needed only in a workbook that has several with data.
func Open(source Source, name, sheet string) (*File, error) {
	f := &File{Name: name}
	info, err := source.Stat()
	if err != nil || !info.Mode().IsRegular() {
		return nil, f.Errorf(0, "it is not a plain file; name a CSV or xlsx file")
	}
	magic := make([]byte, 4)
	source.ReadAt(magic, 0) // a shorter file is text
	switch {
	case bytes.Equal(magic, []byte("PK\x03\x04")):
		f.format, err = openWorkbook(source, info.Size(), sheet)
	case bytes.Equal(magic, []byte("\xd0\xcf\x11\xe0")):
		err = errors.New("it is an old .xls workbook or has a password; save it as a plain .xlsx or as CSV")
	case bytes.HasPrefix(magic, []byte("\x1f\x8b")):
		err = errors.New("it is compressed; unpack it first")
	default:
		var text *textFile
		if text, err = openText(source, info.Size()); err == nil {
			f.format, f.delimiter = text, text.delimiter
		}
	}
	if err != nil {
		return nil, f.located(err)
	}
	for row, err := range f.Rows() {
		if err != nil {
			return nil, err
		}
		if f.Head = append(f.Head, row.Clone()); len(f.Head) == headRows {
			break
		}
	}
	if len(f.Head) == 0 {
		return nil, f.Errorf(0, "it is empty; export it again")
	}
	return f, nil
}

func (f *File) located(err error) error {
	at, _ := errors.AsType[lineError](err)
	return f.Errorf(at.line, "%v", err)
}

// Format says in words how the file was read.
func (f *File) Format() string { return f.format.describe() }

// Rows yields the rows below the header, leaving out blank ones. A row is valid until the next.
func (f *File) Rows() iter.Seq2[*Row, error] {
	return func(yield func(*Row, error) bool) {
		var row Row
		var fault error
		err := f.format.scan(func(line int, cells []Cell) bool {
			for len(cells) > 0 && cells[len(cells)-1].Text == "" {
				cells = cells[:len(cells)-1]
			}
			switch {
			case line > maxRows:
				fault = lineError{0, fmt.Sprintf("it has more than %d rows, which is the limit; split it", maxRows)}
			case len(cells) > maxColumns:
				fault = lineError{line, fmt.Sprintf("it has more than %d columns, which is the limit; export fewer", maxColumns)}
			case len(cells) > 0 && line > f.lastTitle:
				row = Row{line, cells, line > max(row.Line, f.lastTitle)+1}
				return yield(&row, nil)
			}
			return fault == nil
		})
		if err = errors.Join(err, fault); err != nil {
			yield(nil, f.located(err))
		}
	}
}

func isBlank(r rune) bool {
	return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' || r == '\u200e' || r == '\u200f' || r == '\x1a' || r == 0
}

func trim(text string) string {
	if n := len(text); n == 0 || text[0]-'!' < 94 && text[n-1]-'!' < 94 {
		return text
	}
	return strings.TrimFunc(text, isBlank)
}
