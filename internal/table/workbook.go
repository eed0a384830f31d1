package table

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"strconv"
	"strings"

	"github.com/dimension/dimension/internal/units"
)

// A workbook is one sheet of an xlsx file. excelize's row reader will not do: it gives neither a cell's type nor its
// format, so it cannot tell 5% from 0.05, and it takes a truncated sheet for a shorter one.
type workbook struct {
	parts    map[string]*zip.File
	name     string // of the sheet
	part     string
	strings  []string
	styles   []style
	merges   []merge
	from1904 bool
}

// A style is what a number format says about a value.
type style struct {
	kind   CellKind
	digits int // shown with leading zeros, as in 0042
}

// maxIndexPart bounds the parts that are held in memory, apart from the shared strings.
const maxIndexPart = 32 << 20

func (w *workbook) describe() string { return fmt.Sprintf("workbook, sheet %q", w.name) }

func damaged(err error) error {
	return fmt.Errorf("the workbook is damaged or cut short (%v); save or download it again", err)
}

func openWorkbook(source io.ReaderAt, size int64, sheet string) (*workbook, error) {
	archive, err := zip.NewReader(source, size)
	if err != nil {
		return nil, damaged(err)
	}
	w := &workbook{parts: map[string]*zip.File{}}
	for _, part := range archive.File {
		// archive/zip holds each part to the size that it declares.
		if part.UncompressedSize64 > maxUnzipped {
			return nil, errors.New("the workbook unpacks to more than 1 GiB, which is the limit; save the sheet as CSV")
		}
		w.parts[strings.ToLower(strings.TrimPrefix(strings.ReplaceAll(part.Name, `\`, "/"), "/"))] = part
	}
	if w.parts["xl/workbook.xml"] == nil {
		return nil, errors.New("it is a zip archive but no xlsx workbook; save it as .xlsx or CSV")
	}
	if err := errors.Join(w.readStyles(), w.readStrings()); err != nil {
		return nil, damaged(err)
	}
	if err := w.chooseSheet(sheet); err != nil {
		return nil, err
	}
	return w, w.readMerges()
}

// decode reads a small part, which may be absent.
func decode[T any](w *workbook, name string) (content T, err error) {
	part := w.parts[name]
	if part == nil {
		return content, nil
	}
	r, err := part.Open()
	if err != nil {
		return content, err
	}
	defer r.Close()
	return content, xml.NewDecoder(io.LimitReader(r, maxIndexPart)).Decode(&content)
}

func (w *workbook) chooseSheet(wanted string) error {
	book, bookErr := decode[struct {
		Properties struct {
			From1904 bool `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Sheets []struct {
			Name  string `xml:"name,attr"`
			State string `xml:"state,attr"`
			ID    string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}](w, "xl/workbook.xml")
	links, linksErr := decode[struct {
		List []struct {
			ID     string `xml:"Id,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}](w, "xl/_rels/workbook.xml.rels")
	if err := errors.Join(bookErr, linksErr); err != nil {
		return damaged(err)
	}
	w.from1904 = book.Properties.From1904
	partOf := map[string]string{}
	for _, link := range links.List {
		if target, absolute := strings.CutPrefix(strings.ToLower(link.Target), "/"); absolute {
			partOf[link.ID] = target
		} else {
			partOf[link.ID] = path.Join("xl", target)
		}
	}
	var all, candidates []string
	var chosen workbook
	for _, sheet := range book.Sheets {
		w.name, w.part = sheet.Name, partOf[sheet.ID]
		all = append(all, strconv.Quote(sheet.Name))
		if wanted != "" && strings.EqualFold(trim(sheet.Name), trim(wanted)) {
			return nil
		}
		if wanted != "" || sheet.State != "" && sheet.State != "visible" {
			continue
		}
		if tabular, err := w.holdsTable(); err != nil {
			return err
		} else if tabular {
			chosen, candidates = *w, append(candidates, strconv.Quote(sheet.Name))
		}
	}
	switch {
	case wanted != "":
		return fmt.Errorf("it has no sheet %q; choose %s", wanted, units.List(all, "or"))
	case len(candidates) == 0:
		return errors.New("no sheet holds a table; check that this is the right file")
	case len(candidates) > 1:
		return fmt.Errorf("several sheets hold a table; set sheet to %s", units.List(candidates, "or"))
	}
	*w = chosen
	return nil
}

// holdsTable tells a sheet of data from an empty one, a cover or a page of notes.
func (w *workbook) holdsTable() (bool, error) {
	wide := 0
	err := w.scan(func(line int, cells []Cell) bool {
		if (&Row{Cells: cells}).Filled() > 1 {
			wide++
		}
		return wide < 2 && line < 2*headRows
	})
	return wide == 2, err
}

var (
	literals    = regexp.MustCompile(`"[^"]*"|\\.|_.|\*.|\[[^\]]*\]|(?i:general)`)
	dateFormats = regexp.MustCompile(`(?i)[ymdhs]`)
)

func (w *workbook) readStyles() error {
	sheet, err := decode[struct {
		Formats []struct {
			ID   int    `xml:"numFmtId,attr"`
			Code string `xml:"formatCode,attr"`
		} `xml:"numFmts>numFmt"`
		Cells []struct {
			ID int `xml:"numFmtId,attr"`
		} `xml:"cellXfs>xf"`
	}](w, "xl/styles.xml")
	codes := map[int]string{9: "%", 10: "%"}
	for _, id := range []int{14, 15, 16, 17, 18, 19, 20, 21, 22, 45, 46, 47} {
		codes[id] = "d"
	}
	for _, format := range sheet.Formats {
		codes[format.ID] = literals.ReplaceAllString(format.Code, "")
	}
	for _, cell := range sheet.Cells {
		s := style{kind: Number}
		switch code := codes[cell.ID]; {
		case strings.Contains(code, "%"):
			s.kind = Percent
		case dateFormats.MatchString(code):
			s.kind = Date
		case strings.Trim(code, "0") == "":
			s.digits = min(len(code), 40)
		}
		w.styles = append(w.styles, s)
	}
	return err
}
