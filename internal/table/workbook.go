package table

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"net/url"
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

	// A program that writes formulas without working them out asks for that on loading, and stores 0 for each
	// whose value it was not given. A true 0 looks the same.
	recalculate bool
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
	root, err := w.linksOf("")
	if err != nil {
		return nil, damaged(err)
	}
	book := root.ofKind("officeDocument", "xl/workbook.xml")
	if w.parts[book] == nil || strings.HasPrefix(book, "word/") || strings.HasPrefix(book, "ppt/") || path.Ext(book) == ".bin" {
		return nil, errors.New("it is a zip archive but no xlsx workbook; unpack it, or save it as .xlsx or CSV")
	}
	links, err := w.linksOf(book)
	if err == nil {
		err = errors.Join(w.readStyles(links.ofKind("styles", "xl/styles.xml")), w.readStrings(links.ofKind("sharedStrings", "xl/sharedstrings.xml")))
	}
	if err != nil {
		return nil, damaged(err)
	}
	if err := w.chooseSheet(book, links, sheet); err != nil {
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

// A link leads from one part to another. Parts may have any names, and only the links say which is which.
type link struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:"Type,attr"`
	Target string `xml:"Target,attr"`
}

type links []link

// linksOf returns the links from a part, or from the archive itself if the name is empty. Each target is a key of parts.
func (w *workbook) linksOf(name string) (links, error) {
	folder, base := path.Split(name)
	found, err := decode[struct {
		List links `xml:"Relationship"`
	}](w, folder+"_rels/"+base+".rels")
	for i, l := range found.List {
		target, absolute := strings.CutPrefix(strings.ToLower(strings.ReplaceAll(l.Target, `\`, "/")), "/")
		if !absolute {
			target = path.Join(folder, target)
		}
		if unescaped, err := url.PathUnescape(target); err == nil && w.parts[target] == nil {
			target = unescaped
		}
		found.List[i].Target = target
	}
	return found.List, err
}

func (all links) ofKind(kind, otherwise string) string {
	for _, l := range all {
		if path.Base(l.Type) == kind {
			return l.Target
		}
	}
	return otherwise
}

func (w *workbook) chooseSheet(part string, links links, wanted string) error {
	book, err := decode[struct {
		Properties struct {
			From1904 bool `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Calculation struct {
			OnLoad bool `xml:"fullCalcOnLoad,attr"`
		} `xml:"calcPr"`
		Sheets []struct {
			Name  string `xml:"name,attr"`
			State string `xml:"state,attr"`
			ID    string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}](w, part)
	if err != nil {
		return damaged(err)
	}
	w.from1904, w.recalculate = book.Properties.From1904, book.Calculation.OnLoad
	partOf := map[string]string{}
	for _, l := range links {
		partOf[l.ID] = l.Target
	}
	var all, candidates []string
	var chosen workbook
	for _, sheet := range book.Sheets {
		sheet.Name = unescape(sheet.Name)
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

func (w *workbook) readStyles(part string) error {
	sheet, err := decode[struct {
		Formats []struct {
			ID   int    `xml:"numFmtId,attr"`
			Code string `xml:"formatCode,attr"`
		} `xml:"numFmts>numFmt"`
		Cells []struct {
			ID int `xml:"numFmtId,attr"`
		} `xml:"cellXfs>xf"`
	}](w, part)
	codes := map[int]string{9: "%", 10: "%", 67: "%", 68: "%"}
	// The built-in dates and times: of every locale, of East Asia, and of Thailand.
	for _, ids := range [][2]int{{14, 22}, {45, 47}, {27, 36}, {50, 58}, {71, 81}} {
		for id := ids[0]; id <= ids[1]; id++ {
			codes[id] = "d"
		}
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
