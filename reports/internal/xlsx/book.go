// Package xlsx renders a page.Document as an Excel workbook. It writes through excelize's stream writer, which alone
// stores a formula together with its value.
package xlsx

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

	"github.com/dimension/dimension/reports/internal/page"
)

// MaxColumns is the most that a sheet can have.
const MaxColumns = 16_384

// MaxRows is the most that a sheet can have.
const MaxRows = excelize.TotalRows

// DataSheet is the name of the hidden sheet with the numbers behind the charts.
const DataSheet = "Chart data"

// firstSheet is the one that excelize starts with and selects. It becomes the document's first page.
const firstSheet = "Sheet1"

// A Book is a workbook in the making. It keeps the first error, and Write returns it.
type Book struct {
	file   *excelize.File
	title  string
	styles map[style]int
	taken  []string // names of sheets
	names  map[*page.Page]string
	flat   *Flat
	data   *sheet
	charts int
	err    error
}

// NewBook starts a workbook. Close it when done.
func NewBook(title string) *Book {
	b := &Book{file: excelize.NewFile(), title: title, styles: map[style]int{}, names: map[*page.Page]string{}}
	b.taken = []string{"", "History", DataSheet} // Excel keeps History for itself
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

// Close removes the temporary files of large sheets.
func (b *Book) Close() error { return b.file.Close() }

// Write renders the document's pages, and saves the workbook.
func (b *Book) Write(w io.Writer, document *page.Document) error {
	b.addSheets(document.Pages)
	if b.flat != nil {
		b.flat.stream.close()
	}
	if slices.ContainsFunc(document.Pages, (*page.Page).HasCharts) {
		b.newSheet(DataSheet)
		b.data = newDataSheet()
	}
	for _, p := range document.Pages {
		b.fill(layOut(p, b.names))
	}
	if b.data != nil {
		b.fill(b.data)
		// SetSheetVisible would read every sheet back, so the list of sheets is changed directly.
		sheets := b.file.WorkBook.Sheets.Sheet
		sheets[len(sheets)-1].State = "hidden"
	}
	if b.err != nil {
		return b.err
	}
	return b.file.Write(w)
}

// addSheets gives each page an empty sheet. The flat table goes after all but the reference pages.
func (b *Book) addSheets(pages []*page.Page) {
	// The report's own pages choose their names before those that are named by the user.
	for _, namedByUser := range []bool{false, true} {
		for _, p := range pages {
			if namedByUser == (p.Role == page.Element || p.Role == page.Sweep || p.Role == page.Network) {
				b.names[p] = b.freeName(p.Name)
			}
		}
	}
	b.check(b.file.SetSheetName(firstSheet, b.names[pages[0]]))
	for _, p := range pages[1:] {
		b.newSheet(b.names[p])
		if b.flat != nil && p.Role != page.Reference {
			b.check(b.file.MoveSheet(b.names[p], b.flat.stream.name))
		}
	}
}

func (b *Book) newSheet(name string) {
	_, err := b.file.NewSheet(name)
	b.check(err)
}

// freeName takes the nearest name that Excel allows and no sheet has.
func (b *Book) freeName(wanted string) string {
	wanted = strings.Map(func(r rune) rune {
		if strings.ContainsRune(`[]:*?/\'!`, r) || unicode.IsControl(r) {
			return '_'
		}
		return r
	}, wanted)
	name := shortened(wanted, 31)
	isTaken := func(other string) bool { return strings.EqualFold(other, name) }
	for n := 2; slices.ContainsFunc(b.taken, isTaken); n++ {
		name = fmt.Sprintf("%s (%d)", shortened(wanted, 26), n)
	}
	b.taken = append(b.taken, name)
	return name
}

// shortened cuts from the middle, as names often differ only at the end.
func shortened(name string, most int) string {
	runes := []rune(name)
	for keep := min(most, len(runes)); len(utf16.Encode([]rune(name))) > most; keep-- {
		name = string(runes[:keep/2]) + "…" + string(runes[len(runes)-(keep-1)/2:])
	}
	return name
}

// A place is a cell's column and row, each from 0.
type place struct{ column, row int }

// fixed names the place as "$B$3".
func (p place) fixed() string {
	name, _ := excelize.CoordinatesToCellName(p.column+1, p.row+1, true) // callers stay inside a sheet
	return name
}

func (p place) String() string { return strings.ReplaceAll(p.fixed(), "$", "") }
