// Package table reads CSV, aligned text, HTML and xlsx as people really save them. It streams, so a file can be of any
// length, and reads a file again where a whole column has to be seen to settle what one cell means.
package table

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/dimension/dimension/internal/charset"
)

// The limits of a table.
const (
	maxRows     = 200_000_000
	maxColumns  = 16_384
	maxLine     = 1 << 20 // bytes in one row of text
	maxUnzipped = 1 << 30 // bytes in a gzip file, or in one part of a workbook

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

	// Monitored marks a monitoring tool's export, whose units are read as such tools write them, and not as people type.
	Monitored bool

	// Queried marks the answer of a database, in which a column keeps the name of what was stored. One named after
	// octets may hold their rate, so the name alone does not make it a volume.
	Queried bool

	format    format
	delimiter byte // 0 in a workbook
	lastTitle int  // the last line before the data
	columns   []*Column
	defined   map[int]Definition
	ahead     *sync.WaitGroup // the goroutine of RowsAhead

	*omissions
	pickers  []*picker
	roles    []Role
	figures  []bool
	statuses map[statusKey]bool
}

// An Error is a fault at a place in a table.
type Error struct {
	Place, Cause string
	Choices      []string // the values of a key that would settle it, if they are few

	kind error // what callers may test for
}

func (e *Error) Error() string { return e.Place + ": " + e.Cause }
func (e *Error) Unwrap() error { return e.kind }

// Errorf makes an error about a line, or about the whole file if the line is 0.
func (f *File) Errorf(line int, format string, args ...any) error {
	cause := fmt.Sprintf(format, args...)
	if f.Garbled() {
		cause += "; also, the file is not UTF-8 and its text looks wrong, so save it as UTF-8"
	}
	return &Error{Place: f.Place(line), Cause: cause}
}

// Garbled reports a file that is probably in a code page other than the one it was read in.
func (f *File) Garbled() bool {
	if f.format == nil || !strings.HasPrefix(f.Format(), charset.Legacy) {
		return false
	}
	return slices.ContainsFunc(f.Headers, func(h Header) bool { return charset.Garbled(string(h)) }) ||
		slices.ContainsFunc(f.Head, func(r Row) bool {
			return slices.ContainsFunc(r.Cells, func(c Cell) bool { return charset.Garbled(c.Text) })
		})
}

// Place names a line as an editor or a spreadsheet counts it.
func (f *File) Place(line int) string { return place(f.Name, line) }

func place(name string, line int) string {
	if line == 0 {
		return name
	}
	return fmt.Sprintf("%s, row %d", name, line)
}

// A lineError is a fault that a format found.
type lineError struct {
	line  int
	cause string
}

func (e lineError) Error() string { return e.cause }

// Faultf makes the error that a Scan returns about a line, or about the whole file if the line is 0.
func Faultf(line int, format string, args ...any) error {
	return lineError{line, fmt.Sprintf(format, args...)}
}

var errTooManyRows = Faultf(0, "it has more than %d rows, which is the limit; split it", maxRows)

func tooManyColumns(line int) error {
	return Faultf(line, "it has more than %d columns, which is the limit; export fewer", maxColumns)
}

// Located gives an error its place in a file, unless it has one.
func Located(name string, err error) error {
	if placed, found := errors.AsType[*Error](err); found {
		return placed
	}
	at, _ := errors.AsType[lineError](err)
	return &Error{Place: place(name, at.line), Cause: err.Error(), kind: err}
}

// Open reads the start of a table. A sheet is needed only in a workbook that has several with data.
func Open(source Source, name, sheet string) (*File, error) {
	content, err := Unpack(source, name)
	if err != nil {
		return nil, err
	}
	return content.Table(sheet)
}

func (f *File) readHead() error {
	for row, err := range f.Rows() {
		if err != nil {
			return err
		}
		f.Head = append(f.Head, row.Clone())
		if len(f.Head) == headRows {
			break
		}
	}
	return nil
}

// Format says in words how the file was read.
func (f *File) Format() string {
	f.awaitAhead()
	return f.format.describe()
}

// HasSheets reports a workbook or a web page, in which a sheet can be chosen.
func (f *File) HasSheets() bool {
	switch f.format.(type) {
	case *workbook, *page:
		return true
	}
	return false
}

// Rows yields the rows below the header, leaving out blank ones. A row is valid until the next.
func (f *File) Rows() iter.Seq2[*Row, error] {
	f.awaitAhead()
	return f.scanRows
}

func (f *File) scanRows(yield func(*Row, error) bool) {
	var row Row
	var fault error
	err := f.format.scan(func(line int, cells []Cell) bool {
		for len(cells) > 0 && cells[len(cells)-1].Text == "" {
			cells = cells[:len(cells)-1]
		}
		switch {
		case line > maxRows:
			fault = errTooManyRows
		case len(cells) > maxColumns:
			fault = tooManyColumns(line)
		case len(cells) > 0 && line > f.lastTitle:
			row = Row{line, cells, line > max(row.Line, f.lastTitle)+1}
			return f.pickers != nil && !f.picks(&row) || yield(&row, nil)
		}
		return fault == nil
	})
	if err = errors.Join(err, fault); err != nil {
		yield(nil, Located(f.Name, err))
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
