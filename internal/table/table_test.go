package table

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/internal/units"
)

func open(content, sheet string) (*File, error) {
	return Open(check.Must(fstest.MapFS{"t": {Data: []byte(content)}}.Open("t")).(Source), "t", sheet)
}

func withHeader(content string) *File {
	f := check.Must(open(content, ""))
	f.SetHeader(0)
	return f
}

func texts(f *File) (rows []string, err error) {
	for row, err := range f.Rows() {
		if err != nil {
			return nil, err
		}
		var cells []string
		for _, cell := range row.Cells {
			cells = append(cells, cell.Text)
		}
		rows = append(rows, strings.Join(cells, "|"))
	}
	return rows, nil
}

func TestEverySavedFormReadsAlike(t *testing.T) {
	const clean = "name,note\nKöln,\"a, \"\"b\"\"\"\n0042,x\n"
	want := []string{"name|note", `Köln|a, "b"`, "0042|x"}
	for form, content := range map[string]string{
		"clean":        clean,
		"BOM and CRLF": "\ufeff" + strings.ReplaceAll(clean, "\n", "\r\n"),
		"lone CR":      strings.ReplaceAll(clean, "\n", "\r"),
		"UTF-16":       check.Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)),
		"bare UTF-16":  check.Must(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(clean)),
		"Windows-1252": check.Must(charmap.Windows1252.NewEncoder().String(clean)),
		"tabs":         "name\tnote\nKöln\t\"a, \"\"b\"\"\"\n0042\tx",
		"declared":     "sep=;\nname;note\n;\n\u00a0Köln ;a, \"b\";;\n=\"0042\";x\n",
	} {
		if got, err := texts(check.Must(open(content, ""))); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: got %q, %v", form, got, err)
		}
	}
}

func readColumn(f *File, spec ColumnSpec) (values []float64, err error) {
	spec.UnitKey, spec.DecimalKey = "UNIT", "DECIMAL"
	c := f.Column(1, spec)
	for row := range f.Rows() {
		q, err := c.Read(row.At(1))
		if err == nil {
			values = append(values, q.Value)
		} else if !errors.Is(err, ErrMissing) {
			return nil, err
		}
	}
	return values, nil
}

func TestNumbersAndUnits(t *testing.T) {
	for _, c := range []struct {
		content   string
		dimension units.Dimension
		want      []float64
		refusal   string
	}{
		{"n;x [Mbps]\na;1.234,5\nb;1.000\nc;NaN\nd;-", units.Rate, []float64{1234.5e6, 1000e6}, ""},
		{"n,x_kbps\na,\"1,234.5\"\nb,\"1,000\"", units.Rate, []float64{1234.5e3, 1e6}, ""},
		{"n,x\na,1 Gbit/s\nb,12.5 MB/s\nc,10G", units.Rate, []float64{1e9, 1e8, 1e10}, ""},
		{"n,x\n,Mbit/s\na,3", units.Rate, []float64{3e6}, ""},
		{"n,x (%)\na,0.5\nb,40", units.Share, []float64{0.005, 0.4}, ""},
		{"n,x\na,0.5\nb,3%", units.Share, []float64{0.5, 0.03}, ""},
		{"n;x (Mbps)\na;1,234", units.Rate, nil, "DECIMAL"},
		{"n,x (%)\na,0.5\nb,0.25", units.Share, nil, "UNIT"},
		{"n,x\na,100", units.Rate, nil, "UNIT"},
		{"n,x (mb)\na,100", units.Size, nil, "bits or bytes"},
		{"n,x (ms)\na,100", units.Rate, nil, "a time"},
	} {
		got, err := readColumn(withHeader(c.content), ColumnSpec{Dimensions: []units.Dimension{c.dimension}})
		if !slices.Equal(got, c.want) || (err != nil) != (c.refusal != "") || !strings.Contains(fmt.Sprint(err), c.refusal) {
			t.Errorf("%q: got %v, %v", c.content, got, err)
		}
	}
}

func firstTime(stamps ...string) (Moment, error) {
	f := withHeader("time;x\n" + strings.Join(stamps, ";1\n") + ";1\n")
	return f.Times(0, -1, "", "ORDER").Read(&f.Head[0])
}

func TestTimes(t *testing.T) {
	want := time.Date(2026, 3, 4, 15, 0, 0, 0, time.UTC)
	for _, stamps := range [][]string{
		{"2026-03-04 15:00"}, {"2026-03-04T15:00:00.000Z"}, {"2026/03/04 15:00:00"}, {"04.03.2026 15:00"}, {"4 Mar 2026 15:00"},
		{"04/03/2026 15:00", "13/03/2026 15:00"}, {"3/4/2026 3:00:00 PM - 4:00:00 PM", "3/13/2026 1:00:00 AM - 2:00:00 AM"},
		{"46085.625"}, {"1772636400"}, {"1772636400000"},
	} {
		if got, err := firstTime(stamps...); err != nil || got != (Moment{want.UnixNano(), 15}) {
			t.Errorf("%q: got %v, %v", stamps, time.Unix(0, got.Nanos).UTC(), err)
		}
	}
	if got, _ := firstTime("2026-03-04T17:00:00+02:00"); got != (Moment{want.UnixNano(), 17}) {
		t.Errorf("a zone moves the moment and keeps the hour on the wall, but got %v", got)
	}
	if _, err := firstTime("03/04/2026 15:00", "03/05/2026 15:00"); !strings.Contains(fmt.Sprint(err), "ORDER") {
		t.Errorf("day or month first was guessed: %v", err)
	}
	if _, err := firstTime("2026-02-30 15:00"); !errors.Is(err, ErrNoTime) {
		t.Errorf("30 February: %v", err)
	}
}

func sampleWorkbook(sheets ...string) string {
	f := excelize.NewFile()
	percent, rounded := check.Must(f.NewStyle(&excelize.Style{NumFmt: 9})), check.Must(f.NewStyle(&excelize.Style{NumFmt: 1}))
	for _, sheet := range append(sheets, "Sheet1") {
		check.Must(f.NewSheet(sheet))
		check.Must(0, errors.Join(
			f.SetSheetRow(sheet, "A1", &[]string{"name", "x (%)"}), f.SetSheetRow(sheet, "A2", &[]any{"0042", 0.125}), f.SetSheetRow(sheet, "A3", &[]any{sheet, 37.4}),
			f.SetCellStyle(sheet, "B2", "B2", percent), f.SetCellStyle(sheet, "B3", "B3", rounded)))
	}
	return check.Must(f.WriteToBuffer()).String()
}

func TestWorkbookNumbersAreAsStored(t *testing.T) {
	f := withHeader(sampleWorkbook())
	if got, err := readColumn(f, ColumnSpec{Dimensions: []units.Dimension{units.Share}}); !slices.Equal(got, []float64{0.125, 0.374}) || f.Head[0].Cells[0].Text != "0042" {
		t.Errorf("got %v, %v, named %q", got, err, f.Head[0].Cells[0].Text)
	}
	if f := check.Must(open(sampleWorkbook("Links"), "links")); f.Head[2].Cells[0].Text != "Links" {
		t.Errorf("read the sheet %q", f.Head[2].Cells[0].Text)
	}
}

// withSheet returns the sample with its sheet rewritten, and the size that the archive claims for it.
func withSheet(change func(string) string, claimed uint64) string {
	sample := sampleWorkbook()
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for _, part := range check.Must(zip.NewReader(strings.NewReader(sample), int64(len(sample)))).File {
		content := string(check.Must(io.ReadAll(check.Must(part.Open()))))
		if !strings.HasSuffix(part.Name, "sheet1.xml") {
			check.Must(io.WriteString(check.Must(w.Create(part.Name)), content))
		} else if claimed > 0 {
			check.Must(w.CreateRaw(&zip.FileHeader{Name: part.Name, UncompressedSize64: claimed}))
		} else {
			check.Must(io.WriteString(check.Must(w.Create(part.Name)), change(content)))
		}
	}
	check.Must(0, w.Close())
	return out.String()
}

func TestRefusals(t *testing.T) {
	whole := sampleWorkbook()
	for name, c := range map[string]struct{ content, says string }{
		"empty":           {" \n", "empty"},
		"binary":          {"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x00\x00\x01\x02", "not text"},
		"old workbook":    {"\xd0\xcf\x11\xe0", ".xls"},
		"open quote":      {"a,b\n\"x,1\ny,2\n", "row 2"},
		"endless row":     {strings.Repeat("x", 2*maxLine), "limit"},
		"too wide":        {strings.Repeat("x,", maxColumns+1), "limit"},
		"two sheets":      {sampleWorkbook("Links"), "sheet"},
		"cut archive":     {whole[:len(whole)/2], "damaged"},
		"cut sheet":       {withSheet(func(xml string) string { return xml[:strings.Index(xml, `<row r="3"`)] }, 0), "damaged"},
		"huge when whole": {withSheet(nil, 1<<40), "limit"},
	} {
		if _, err := open(c.content, ""); err == nil || !strings.Contains(err.Error(), c.says) {
			t.Errorf("%s: got %v, want a message with %q", name, err, c.says)
		}
	}
}

func FuzzTable(f *testing.F) {
	for _, seed := range []string{"time,x (Mbps)\n2026-03-04 15:00,1.5\n", "sep=;\na;b (%)\n\"1\n2\";1,5\n", "\xff\xfea\x00\t\x00", "0 0\n1 1\n", sampleWorkbook()} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) {
		file, err := open(content, "")
		if err != nil {
			return
		}
		file.SetHeader(0)
		last := len(file.Headers) - 1
		column, times := file.Column(last, ColumnSpec{Dimensions: []units.Dimension{units.Rate, units.Share}}), file.Times(0, -1, "", "")
		line := 0
		for row, err := range file.Rows() {
			if err != nil {
				return
			}
			if row.Line <= line || row.Cells[len(row.Cells)-1].Text == "" {
				t.Fatalf("row %d after row %d: %v", row.Line, line, row.Cells)
			}
			line = row.Line
			if q, err := column.Read(row.At(last)); err == nil && q.Value-q.Value != 0 {
				t.Fatalf("%q read as %v", row.At(last).Text, q)
			}
			times.Read(row)
		}
	})
}

func FuzzTime(f *testing.F) {
	for _, seed := range []string{"2026-03-04T15:00:00+02:00", "3/4/2026 3:00:00 PM - 4:00:00 PM", "46085.625", "1772636400000", "Mar 4, 2026 15:00"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		times := (&File{Headers: []Header{"time"}}).Times(0, -1, DayFirst, "")
		m, err := times.Read(&Row{Cells: []Cell{{Text: text}}})
		if year := time.Unix(0, m.Nanos).Year(); err == nil && (m.Hour > 23 || year < 1899 || year > 2200) {
			t.Fatalf("%q read as %v", text, time.Unix(0, m.Nanos).UTC())
		}
	})
}

func TestARowOfNamesIsNoRowOfUnits(t *testing.T) {
	for content, rows := range map[string]int{
		"name,from,to\nab,A,B\nbc,B,C\n":               2,
		"name,from,to\nab,A,B\n":                       1,
		"name,from,to\nab,A,B\nbc,1,2\n":               2,
		"name,country,site\nlondon,GB,M\nparis,FR,S\n": 2,
		"name,capacity,volume\n,Mbit/s,B\nab,100,7\n":  1,
	} {
		if got := check.Must(texts(withHeader(content))); len(got) != rows {
			t.Errorf("%q: got the rows %q", content, got)
		}
	}
}
