package xlsx

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/internal/check/ooxml"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/reports/internal/page"
)

func randomChart(random check.Random) page.Chart {
	c := page.Chart{Title: "a <chart> & more", X: page.Axis{Label: "x"}, Y: page.Axis{Label: "y", Unit: units.Rate}}
	xs, ys := []float64{1.7e9, 1.8e9, 1.9e9}, []float64{random.Between(1, 1e9), math.NaN(), random.Between(1, 1e9)}
	if random.OneIn(3) {
		c.Categories = []string{"a", "<ser>", "</val>"}
		c.Series = []page.Series{{Style: page.Bars, Y: ys, Tones: []page.Tone{page.Good, page.Neutral, page.Bad}}}
		return c
	}
	c.X.Dates, c.Y.Log = random.OneIn(2), random.OneIn(2)
	c.X.Log = !c.X.Dates && random.OneIn(2)
	for _, style := range []page.Style{page.Line, page.Band, page.Guide, page.Marks, page.Samples} {
		c.Series = append(c.Series, page.Series{Name: "s", Style: style, X: xs, Y: ys, High: ys})
	}
	return c
}

func addRandomTable(random check.Random, s *page.Section) {
	t := s.Table()
	t.Sortable = random.OneIn(4)
	for range 1 + random.IntN(9) {
		t.Columns = append(t.Columns, page.Column{Title: "a column", Figures: random.OneIn(2)})
	}
	for range 1 + random.IntN(25) {
		var row []page.Cell
		for _, column := range t.Columns {
			cell := page.Text(strings.Repeat("word ", random.IntN(4)*random.IntN(8)))
			if column.Figures {
				cell = page.Money(random.Between(1, 1e9))
			}
			row = append(row, cell)
		}
		t.Add(row...)
	}
}

func randomPage(random check.Random) *page.Page {
	p := &page.Page{Role: page.Element, Name: "page", Title: "Title"}
	for range 1 + random.IntN(3) {
		s := p.Section([]string{"", "Heading"}[random.IntN(2)])
		for range random.IntN(3) {
			addRandomTable(random, s)
		}
		for range random.IntN(5) {
			s.Charts = append(s.Charts, randomChart(random))
		}
	}
	return p
}

// A box is the room that something takes: digits across, and rows down.
type box struct {
	left, right float64
	top, bottom int
}

func (b box) overlaps(other box) bool {
	return b.left < other.right-1e-6 && other.left < b.right-1e-6 && b.top < other.bottom && other.top < b.bottom
}

func TestChartsCoverNothing(t *testing.T) {
	random := check.Seeded(1)
	for i := range 500 {
		s := layOut(randomPage(random), nil)
		var taken []box
		for k, r := range s.rows {
			if len(r.cells) > 0 {
				taken = append(taken, box{0, sum(s.widths[:max(len(r.cells), r.mergeTo+1)]), k, k + 1})
			}
		}
		for _, c := range s.charts {
			left := sum(s.widths[:c.corner.column])
			room := box{left, left + c.width, c.corner.row, c.corner.row + c.rows}
			if slices.ContainsFunc(taken, room.overlaps) {
				t.Fatalf("on page %d, the chart at %v covers something", i, c.corner)
			}
			taken = append(taken, room)
		}
	}
}

func TestAnyDocumentMakesAValidWorkbook(t *testing.T) {
	random, document := check.Seeded(2), &page.Document{Title: "Test"}
	for range 12 {
		document.Pages = append(document.Pages, randomPage(random))
	}
	book := NewBook(document.Title)
	defer book.Close()
	var out bytes.Buffer
	check.Must(0, book.Write(&out, document))
	for _, fault := range ooxml.Faults(out.Bytes()) {
		t.Error(fault)
	}
}

func TestDateTicksFallInTheFirstMonthOfAQuarter(t *testing.T) {
	random := check.Seeded(3)
	for range 500 {
		s := scale{least: random.Between(1.5e9, 2e9)}
		s.most = s.least + random.Between(1e6, 5e8)
		var a excelize.ChartAxis
		s.inMonths(&a)
		if *a.Minimum > serialDay(s.least) || *a.Maximum < serialDay(s.most) {
			t.Fatalf("the axis from %v to %v leaves out some of %+v", *a.Minimum, *a.Maximum, s)
		}
		for tick := *a.Minimum; tick <= *a.Maximum; tick += a.MajorUnit {
			if day := check.Must(excelize.ExcelDateToTime(tick, false)); day.Month()%3 != 1 {
				t.Fatalf("a tick falls on %v", day)
			}
		}
	}
}
