package main

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
	"golang.org/x/net/html"

	"github.com/dimension/dimension/internal/check"
)

// brokenInHTML finds a number that is none, a bad format, and what html/template writes for a value that it refuses.
var brokenInHTML = regexp.MustCompile(`.{0,40}(NaN|Inf\b|%!|ZgotmplZ)`)

func tagged(within *html.Node, tag string) (nodes []*html.Node) {
	for n := range within.Descendants() {
		if n.Type == html.ElementNode && n.Data == tag {
			nodes = append(nodes, n)
		}
	}
	return nodes
}

func textIn(node *html.Node) (text string) {
	for n := range node.Descendants() {
		if n.Type == html.TextNode {
			text += n.Data
		}
	}
	return text
}

// rowsByTitle reads a web page's tables, under the titles of their pages. Empty cells are left out.
func rowsByTitle(path string) map[string][][]string {
	rows := map[string][][]string{}
	document := check.Must(html.Parse(strings.NewReader(string(check.Must(os.ReadFile(path))))))
	for _, article := range tagged(document, "article") {
		title := textIn(tagged(article, "h1")[0])
		for _, row := range tagged(article, "tr") {
			var cells []string
			for _, cell := range slices.Concat(tagged(row, "th"), tagged(row, "td")) {
				cells = append(cells, textIn(cell))
			}
			rows[title] = append(rows[title], slices.DeleteFunc(cells, func(text string) bool { return text == "" }))
		}
	}
	return rows
}

// sheetFactors turn the units of the web page into the workbook's.
var sheetFactors = map[string]float64{
	"": 1, "%": 0.01, "year": 1, "years": 1, "bit/s": 1e-6, "kbit/s": 1e-3, "Mbit/s": 1, "Gbit/s": 1e3, "Tbit/s": 1e6,
	"kB": 1e-3, "MB": 1, "µs": 1e-6, "ms": 1e-3, "s": 1, "m": 1, "km": 1e3, "MHz": 1, "/s": 1,
}

var writtenFigure = regexp.MustCompile(`^([-+]?[\d,]+(?:\.(\d+))?) ?(\S*)$`)

// agrees reports whether a web page's text is a sheet's raw value, to the last digit that it shows.
func agrees(text, raw string) bool {
	value, err := strconv.ParseFloat(raw, 64)
	if err != nil || text == raw {
		return text == raw || strings.HasPrefix(raw, text+" (") // a label with its unit
	}
	if day, err := time.Parse(time.DateOnly, text); err == nil {
		return day.Equal(check.Must(excelize.ExcelDateToTime(value, false)))
	}
	parts := writtenFigure.FindStringSubmatch(text)
	if parts == nil || sheetFactors[parts[3]] == 0 {
		return false
	}
	shown := check.Must(strconv.ParseFloat(strings.ReplaceAll(parts[1], ",", ""), 64))
	lastDigit := math.Pow10(-len(parts[2]))
	if parts[3] != "" && math.Abs(shown) >= 1000 { // such as 1230%, to three digits
		lastDigit = math.Abs(shown) / 100
	}
	return math.Abs(value/sheetFactors[parts[3]]-shown) <= 0.5001*lastDigit
}

// sameRow allows the columns to be in another order.
func sameRow(texts, raws []string) bool {
	if len(texts) != len(raws) || len(raws) == 0 {
		return len(texts) == len(raws)
	}
	for i, text := range texts {
		if agrees(text, raws[0]) && sameRow(slices.Delete(slices.Clone(texts), i, i+1), raws[1:]) {
			return true
		}
	}
	return false
}

func TestWebPageShowsTheWorkbooksFigures(t *testing.T) {
	for _, args := range [][]string{
		{"demo"},
		{"run", "testdata/web/review.toml"},
		{"link", "capacity=100M", "target.rate_over_time=20M", "sweep.traffic={from=10M,to=120M,steps=30}"},
		{"link", "capacity=100M", "sweep.target.flow_throughput=[10M,20M]", "sweep.traffic=[40M,60M,85M,130M]"},
	} {
		path := filepath.Join(t.TempDir(), "review")
		if out, err := exec.Command("dimension", append(args, "-o", path+".html", "-o", path+".xlsx")...).CombinedOutput(); err != nil {
			t.Fatalf("%v: %v\n%s", args, err, out)
		}
		shown := rowsByTitle(path + ".html")
		book := check.Must(excelize.OpenFile(path+".xlsx", excelize.Options{RawCellValue: true}))
		defer book.Close()
		compared := 0
		for _, sheet := range book.GetSheetList() {
			if sheet == "Results" || !check.Must(book.GetSheetVisible(sheet)) {
				continue
			}
			rows := check.Must(book.GetRows(sheet))
			for _, row := range rows {
				row = slices.DeleteFunc(slices.Clone(row), func(raw string) bool { return raw == "" })
				if len(row) > 0 && strings.HasPrefix(row[0], "What if") { // only a spreadsheet has it
					break
				}
				isNumber := func(raw string) bool { _, err := strconv.ParseFloat(raw, 64); return err == nil }
				if !slices.ContainsFunc(row, isNumber) {
					continue
				}
				compared++
				if !slices.ContainsFunc(shown[rows[0][0]], func(texts []string) bool { return sameRow(texts, row) }) {
					t.Errorf("%v: the web page lacks this row of %s: %q", args, sheet, row)
				}
			}
		}
		if compared < 5 {
			t.Errorf("%v: only %d rows were compared", args, compared)
		}
		t.Logf("%v: %d rows", args, compared)
	}
}
