package web

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/reports/internal/page"
)

func rendered(pages ...*page.Page) string {
	var out strings.Builder
	check.Must(0, Write(&out, &page.Document{Title: "Test", Pages: pages}))
	_, body, _ := strings.Cut(out.String(), "<body>")
	return body
}

func TestTicks(t *testing.T) {
	const year2027, day = 1798761600, 86400
	for want, s := range map[string]*scale{
		"0 20 40 60 80 100":                   newScale(page.Axis{Unit: units.Rate}, []float64{12e6, 93e6}, false),
		"0% 50% 100% 150%":                    newScale(page.Axis{Unit: units.Share}, []float64{1, 1.3}, true),
		"0 1 2":                               newScale(page.Axis{Unit: units.Count}, []float64{2}, true),
		"-2,000 -1,000 0 1,000 2,000 3,000":   newScale(page.Axis{}, []float64{-1500, 2100}, false),
		"10% 1% 0.1%":                         newScale(page.Axis{Unit: units.Share, Log: true}, []float64{0, 0.002, 0.1}, false),
		"Jan 2027 Apr 2027 Jul 2027 Oct 2027": newScale(page.Axis{Dates: true}, []float64{year2027, year2027 + 300*day}, false),
	} {
		var texts []string
		for _, tick := range s.ticks {
			texts = append(texts, tick.text)
		}
		if got := strings.Join(texts, " "); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

var brokenNumber = regexp.MustCompile(`NaN|Inf|ZgotmplZ`)

func TestAnyChartStaysInItsDrawing(t *testing.T) {
	random := check.Seeded(1)
	for range 300 {
		size, spread := random.Between(1e-12, 1e15), []float64{1, 1 + 1e-12, 1.001, 3, 1e9}[random.IntN(5)]
		values := func(count int) (all []float64) {
			for range count {
				odd := []float64{0, math.NaN(), math.Inf(1), -size}
				all = append(all, size*random.Between(1, spread))
				if random.OneIn(8) {
					all[len(all)-1] = odd[random.IntN(len(odd))]
				}
			}
			return all
		}
		axis := func() page.Axis {
			kinds := []units.Dimension{units.Rate, units.Share, units.Count, units.Number, units.Time}
			return page.Axis{Unit: kinds[random.IntN(len(kinds))], Log: random.OneIn(3)}
		}
		c, count := page.Chart{X: axis(), Y: axis()}, random.IntN(30)
		if random.OneIn(3) {
			c.Categories = slices.Repeat([]string{strings.Repeat("x", random.IntN(40))}, count)
		}
		for range 1 + random.IntN(3) {
			s := page.Series{Style: page.Style(random.IntN(6)), X: values(count), Y: values(count)}
			if s.Style == page.Band {
				s.High = values(count)
			}
			c.Series = append(c.Series, s)
		}
		section := &page.Section{Charts: []page.Chart{c}}
		if text := rendered(&page.Page{Sections: []*page.Section{section}}); brokenNumber.MatchString(text) {
			t.Fatalf("%+v is drawn with %s", c, brokenNumber.FindString(text))
		}
		v := chartsOf(section)[0]
		for _, r := range v.Readings.Series {
			for i := range r.Left {
				if r.Left[i] < 0 || r.Left[i] > chartWidth || r.Top[i] < 0 || length(r.Top[i]) > v.Height {
					t.Fatalf("%+v has a point at %d, %d", c, r.Left[i], r.Top[i])
				}
			}
		}
	}
}

func TestPagesPastTheRoomLoseTheirChartsAndSaySo(t *testing.T) {
	chart := page.Chart{Series: []page.Series{{X: []float64{1, 2}, Y: []float64{1, 2}}}}
	var pages []*page.Page
	for i := range 3 {
		p := &page.Page{Role: page.Element, Key: fmt.Sprint(i)}
		p.Say(page.Neutral, strings.Repeat("x", detailBytes/2))
		p.Section("").Charts = []page.Chart{chart}
		pages = append(pages, p)
	}
	text := rendered(pages...)
	if charts, told := strings.Count(text, "<figure"), strings.Count(text, "charts are left out"); charts != 2 || told != 1 {
		t.Errorf("%d pages have charts, and %d say that they do not", charts, told)
	}
}

func TestALoadHasTheColourOfWhatIsWritten(t *testing.T) {
	for load, want := range map[float64]int{0: 0, 0.494: 0, 0.498: 1, 0.7: 2, 0.85: 3, 0.9999: 3, 1: 4, 30: 4} {
		if got := bandOf(page.Quantity(load, units.Share, 2)); got != bandClass(want) {
			t.Errorf("%g is in %s", load, got)
		}
	}
}

func TestAHeatMapsLegendNamesEachVerdictThatHasASign(t *testing.T) {
	var row []page.HeatCell
	for _, verdict := range []string{"infeasible, overloaded today", "overloaded", "overloaded"} {
		row = append(row, page.HeatCell{Verdict: page.Text(verdict).Toned(page.Bad)})
	}
	v := heatMapOf(&page.HeatMap{Columns: make([]string, 3), Rows: []string{""}, Cells: [][]page.HeatCell{row}})
	want := []legendEntry{{"infeasible, overloaded today", "sign bad"}, {"overloaded", "sign bad"}}
	if !slices.Equal(v.Legend, want) {
		t.Errorf("got %v", v.Legend)
	}
}
