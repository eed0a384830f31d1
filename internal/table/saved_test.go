package table

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"io"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/dimension/dimension/internal/check"
)

func expectRows(t *testing.T, content string, want ...string) {
	t.Helper()
	f, err := open(content, "")
	var got []string
	if err == nil {
		got, err = texts(f)
	}
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("%.70q: got %q, %v; want %q", content, got, err, want)
	}
}

func expectRefusal(t *testing.T, content, says string) {
	t.Helper()
	f, err := open(content, "")
	if err == nil {
		_, err = texts(f)
	}
	if err == nil || !strings.Contains(err.Error(), says) {
		t.Errorf("%.70q: got %v, want %q", content, err, says)
	}
}

func TestAlignedText(t *testing.T) {
	want := []string{"Date Time|In (Mbit/s)|Out", "2026-05-18 00:00|165,5|7", "2026-05-18 00:15||418,3", "2026-05-18 00:30|2|9"}
	for _, content := range []string{`
Date Time          In (Mbit/s)     Out
2026-05-18 00:00         165,5       7
2026-05-18 00:15                 418,3
2026-05-18 00:30             2       9`, `
Date Time         In (Mbit/s)  Out
----------------  -----------  -----
2026-05-18 00:00  165,5        7
2026-05-18 00:15               418,3
2026-05-18 00:30  2            9`, `
       Date Time In (Mbit/s)   Out
2026-05-18 00:00       165,5     7
2026-05-18 00:15             418,3
2026-05-18 00:30           2     9`,
	} {
		expectRows(t, content, want...)
		expectRows(t, strings.ReplaceAll(content, " ", "\u00a0"), want...)
	}
	expectRows(t, "Ports, May\n\nName       Speed\nNew York   1 Gbit/s\nLeeds      10G\n", "Ports, May", "Name|Speed", "New York|1 Gbit/s", "Leeds|10G")
	expectRows(t, "time in\n2026-05-18 00:00 5\n2026-05-18 00:05 66\n", "time|in", "2026-05-18 00:00|5", "2026-05-18 00:05|66")
	expectRows(t, "name,   speed\na,      1G\nb c,    2G\n", "name|speed", "a|1G", "b c|2G")
	expectRows(t, "+---+---+\n| a | b |\n+---+---+\n| 1 | 2 |\n+---+---+\n", "|a|b", "|1|2")
	expectRefusal(t, "time  in  out\n2026-05-18  1  22222\n2026-05-19  33333  4\n2026-05-20  5\n2026-05-21  666  7\n", "line up")
}

func TestHTML(t *testing.T) {
	expectRows(t, `<html><style>td{}</style><table><tr><td><table>
		<tr><th>Site<th colspan=2>Port<th>Traffic<br>(Mbit/s)
		<tr><td rowspan="2">york &amp;
			selby</td><td>a<td>b<td><b>1</b>2&nbsp;<script>x = "<td>"</script>
		<tr><td>c<td><td>3</table></table>`, "Site|Port||Traffic (Mbit/s)", "york & selby|a|b|12", "york & selby|c||3")
	const table = "<table><tr><td>a<td>b<tr><td>1<td>2</table>"
	expectRefusal(t, table+table, `"1" or "2"`)
	expectRefusal(t, strings.TrimSuffix(table, "</table>"), "cut short")
	expectRefusal(t, "<html><body>Please log in</body></html>", "no table")
	if got := check.Must(texts(check.Must(open(table+strings.ReplaceAll(table, "2", "3"), "2")))); got[1] != "1|3" {
		t.Errorf("the second table is %q", got)
	}
}

func packed(content string) string {
	var buffer bytes.Buffer
	w := gzip.NewWriter(&buffer)
	check.Must(w.Write([]byte(content)))
	check.Must(0, w.Close())
	return buffer.String()
}

func TestGzip(t *testing.T) {
	expectRows(t, packed("a,b\n")+packed("1,2\n"), "a|b", "1|2")
	long := packed(strings.Repeat("1,2\n", 100_000))
	expectRefusal(t, long[:len(long)-9], "cut short")
	expectRefusal(t, packed(long), "twice")
	nearlyFull := &gzipReader{reader: check.Must(gzip.NewReader(strings.NewReader(long))), count: maxUnzipped - 1000}
	if _, err := io.ReadAll(nearlyFull); err == nil || !strings.Contains(err.Error(), "1 GiB") {
		t.Errorf("past the limit: got %v", err)
	}
}

func TestLinesEndAlikeAcrossBlocks(t *testing.T) {
	random := check.Seeded(1)
	for _, ending := range []string{"\n", "\r\n", "\r", "\r\r\n"} {
		var want []string
		for range 30_000 {
			want = append(want, "é"+strings.Repeat("x", random.IntN(20)))
		}
		want[15_000] = strings.Repeat("y", 200_000)
		count := 0
		for row, err := range check.Must(open(strings.Join(want, ending), "")).Rows() {
			if err != nil || row.Line != count+1 || row.Cells[0].Text != want[count] {
				t.Fatalf("%q: line %d is wrong: %v", ending, count+1, err)
			}
			count++
		}
		if count != len(want) {
			t.Errorf("%q: got %d lines", ending, count)
		}
	}
}

func TestQuickWaysAgreeWithTheLibrary(t *testing.T) {
	random := check.Seeded(2)
	for range 20_000 {
		text := strconv.FormatFloat(random.Between(1e-3, 1e13), 'f', random.IntN(9), 64)
		if got, ok := plainNumber(text, '.'); ok != (len(text) <= 15) || ok && got != check.Must(strconv.ParseFloat(text, 64)) {
			t.Fatalf("%s: got %v, %v", text, got, ok)
		}
		at := time.Unix(1e9+random.Int64N(3e9), 0).UTC()
		for _, text := range []string{at.Format(time.RFC3339), at.Format(time.DateTime), strconv.FormatInt(at.Unix(), 10)} {
			if got, ok := plainTime(text); ok && got != at.UnixNano() || !ok && at.Day() < 29 {
				t.Fatalf("%s: got %v, %v", text, got, ok)
			}
		}
	}
}

// oddWorkbook has parts with unusual names, and one row.
func oddWorkbook(properties, cells string) string {
	link := func(kind, target string) string {
		return `<Relationship Id="` + kind + `" Type="http://x/` + kind + `" Target="` + target + `"/>`
	}
	var buffer bytes.Buffer
	archive := zip.NewWriter(&buffer)
	for name, content := range map[string]string{
		"_rels/.rels":           "<R>" + link("officeDocument", "/b/Book.xml") + "</R>",
		"b/Book.xml":            `<workbook><sheets><sheet name="a" id="worksheet"/></sheets>` + properties + `</workbook>`,
		"b/_rels/Book.xml.rels": "<R>" + link("worksheet", "../s%201.xml") + link("styles", "y.xml") + link("sharedStrings", "/t.xml") + "</R>",
		"b/y.xml":               `<s><cellXfs><xf/><xf numFmtId="9"/><xf numFmtId="57"/><xf numFmtId="32"/></cellXfs></s>`,
		"t.xml":                 `<sst><si><t>K_x00f6_ln_x0020__x005F_x0041__xD83D__xDE00_</t></si></sst>`,
		"s 1.xml":               `<w><row><c><v>1</v></c><c><v>2</v></c></row><row><c><v>3</v></c>` + cells + `</row></w>`,
	} {
		check.Must(check.Must(archive.Create(name)).Write([]byte(content)))
	}
	check.Must(0, archive.Close())
	return buffer.String()
}

func TestWorkbooksOfOtherPrograms(t *testing.T) {
	const recalculate, zero = `<calcPr fullCalcOnLoad="1"/>`, `<c><f>A1</f><v>0</v></c>`
	for _, c := range []struct{ properties, cells, want string }{
		{"", `<c t="s"><v>0</v></c>`, "Köln _x0041_😀"},
		{"", `<c s="1"><v>0.2</v></c><c s="2"><v>46160</v></c><c s="3"><v>0.25</v></c>`, "20%|2026-05-18|06:00:00"},
		{"", `<c t="inlineStr"><v>60</v><is><t>60</t></is></c>`, "60"},
		{"", `<c t="str"><f>A1</f><v></v></c><c t="str"><f>A1</f></c>`, "|" + uncalculated},
		{"", zero, "0"},
		{recalculate, zero + `<c><v>0</v></c>`, uncalculated + "|0"},
		{recalculate, zero + `<c><f>B1</f><v>2</v></c>`, uncalculated + "|2"},
	} {
		expectRows(t, oddWorkbook(c.properties, c.cells), "1|2", "3|"+c.want)
	}
}

func TestAnotherCodePageIsNamed(t *testing.T) {
	f := withHeader("\x8b\x92\x93\x5f,x\na,1\n")
	if err := f.Errorf(0, "no such column"); !strings.Contains(err.Error(), "UTF-8") {
		t.Errorf("got %v", err)
	}
}
