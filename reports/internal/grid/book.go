package grid

import (
	"archive/zip"
	"compress/flate"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"
	"unicode/utf16"

	"github.com/xuri/excelize/v2"
)

// MaxRows is the most that a sheet can have.
const MaxRows = excelize.TotalRows

// A Book is a workbook in the making. It keeps the first error, and Write returns it.
type Book struct {
	file   *excelize.File
	styles map[Style]int
	names  []string
	hidden []string
	charts int
	title  string
	err    error
}

// NewBook starts a workbook with the given first sheet. Close it when done.
func NewBook(title, first string) *Book {
	b := &Book{file: excelize.NewFile(), styles: map[Style]int{}, names: []string{first}, title: title}
	b.check(b.file.SetSheetName("Sheet1", first))
	b.check(b.file.SetDocProps(&excelize.DocProperties{Title: title, Creator: "dimension"}))
	b.file.SetZipWriter(func(w io.Writer) excelize.ZipWriter {
		z := zip.NewWriter(w)
		// The default level takes longer than all else, for a file a fifth smaller.
		z.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) { return flate.NewWriter(w, 2) })
		return z
	})
	return b
}

func (b *Book) check(err error) {
	if b.err == nil {
		b.err = err
	}
}

// Err is the first error so far.
func (b *Book) Err() error { return b.err }

// Add makes an empty sheet before another, or last, under the nearest name that Excel allows. Add all sheets that go
// before others before filling any but a Stream.
func (b *Book) Add(wanted, before string) (name string) {
	wanted = strings.Map(func(r rune) rune {
		if strings.ContainsRune(`[]:*?/\'!`, r) || unicode.IsControl(r) {
			return '_'
		}
		return r
	}, wanted)
	taken := func(name string) bool {
		return name == "" || strings.EqualFold(name, "History") || slices.ContainsFunc(b.names, func(other string) bool { return strings.EqualFold(other, name) })
	}
	name = shortened(wanted, 31)
	for n := 2; taken(name); n++ {
		name = fmt.Sprintf("%s (%d)", shortened(wanted, 26), n)
	}
	b.names = append(b.names, name)
	_, err := b.file.NewSheet(name)
	if b.check(err); before != "" {
		b.check(b.file.MoveSheet(name, before))
	}
	return name
}

// shortened cuts from the middle, as names often differ only at the end.
func shortened(name string, most int) string {
	runes := []rune(name)
	for keep := most; len(utf16.Encode([]rune(name))) > most; keep-- {
		name = string(runes[:min(keep, len(runes))/2]) + "…" + string(runes[len(runes)-(min(keep, len(runes))-1)/2:])
	}
	return name
}

// Write saves the workbook.
func (b *Book) Write(w io.Writer) error {
	if b.err != nil {
		return b.err
	}
	// SetSheetVisible would read every sheet back, so the list of sheets is changed directly.
	for i, sheet := range b.file.WorkBook.Sheets.Sheet {
		if slices.Contains(b.hidden, sheet.Name) {
			b.file.WorkBook.Sheets.Sheet[i].State = "hidden"
		}
	}
	return b.file.Write(w)
}

// Close removes the temporary files of large sheets.
func (b *Book) Close() error { return b.file.Close() }

const (
	ink, mutedInk = "1F2933", "616E7C"
	navy, rule    = "1F3A5F", "D9DEE4"
)

func solid(colour string) excelize.Fill {
	return excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{colour}}
}

func (b *Book) styleID(s Style) int {
	if id, found := b.styles[s]; found || s == (Style{}) {
		return id
	}
	look := excelize.Style{Font: &excelize.Font{Family: "Calibri", Size: 11, Color: ink, Bold: s.Bold}, Alignment: &excelize.Alignment{Vertical: "top"}}
	switch s.Role {
	case Header:
		look.Font.Bold, look.Font.Color, look.Fill, look.Alignment.WrapText = true, "FFFFFF", solid(navy), true
	case Title:
		look.Font.Bold, look.Font.Color, look.Font.Size = true, navy, 16
	case Heading:
		look.Font.Bold, look.Font.Color = true, navy
	case Wrapped, Prose, Long:
		look.Alignment.WrapText = true
	case Aside:
		look.Font.Color, look.Alignment.WrapText = mutedInk, true
	case Input:
		look.Font.Color, look.Fill = "0000FF", solid("FFF9DB")
	case Link:
		look.Font.Color, look.Font.Underline = "0B5CAD", "single"
	}
	if s.Role == Body || s.Role == Wrapped || s.Role == Input || s.Role == Link {
		look.Border = []excelize.Border{{Type: "bottom", Color: rule, Style: 1}}
	}
	if s.Format != "" {
		look.CustomNumFmt = &s.Format
	}
	if s.Fill != "" {
		look.Fill = solid(s.Fill)
	}
	if s.Right {
		look.Alignment.Horizontal = "right"
	} else if s.Format == "" && (look.Border != nil || s.Role == Header || s.Role == Plain || s.Role == Long) {
		look.Alignment.Horizontal, look.Alignment.Indent = "left", 1
	}
	id, err := b.file.NewStyle(&look)
	b.check(err)
	b.styles[s] = id
	return id
}

// Ref names a cell by its column and row, each from 0: "$B$3".
func Ref(column, row int) string {
	name, _ := excelize.CoordinatesToCellName(column+1, row+1, true) // callers stay inside a sheet
	return name
}

func plainRef(column, row int) string { return strings.ReplaceAll(Ref(column, row), "$", "") }
