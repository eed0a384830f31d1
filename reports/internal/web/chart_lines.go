package web

import (
	"slices"
	"strconv"
	"strings"

	"github.com/dimension/dimension/reports/internal/page"
)

// mostPoints is as many of one series as can be told apart. A longer one is thinned evenly.
const mostPoints = 600

// A linePlot draws series between two scales.
type linePlot struct {
	*chartView
	x, y   *scale
	counts map[page.Style]int // of the series so far
}

func (v *chartView) drawLines(c *page.Chart) {
	xs, ys := valuesOf(c)
	p := linePlot{v, newScale(c.X, xs, false), newScale(c.Y, ys, false), map[page.Style]int{}}
	v.upright(p.y, p.x.title())
	for _, t := range p.x.ticks {
		at := point{p.leftOf(t.value), v.bottom}
		v.Rules = append(v.Rules, path{D: through(at, at.plus(point{0, 4}))})
		v.write(at.x, at.y+17, t.text, "")
	}
	for i := range c.Series {
		p.draw(&c.Series[i])
	}
}

func (p *linePlot) leftOf(value float64) float64 { return p.left + (p.right-p.left)*p.x.share(value) }

func (p *linePlot) draw(s *page.Series) {
	runs := p.place(s)
	if len(runs) == 0 {
		return
	}
	var d strings.Builder
	for _, run := range runs {
		switch s.Style {
		case page.Marks, page.Samples:
			for _, at := range run {
				d.WriteString(through(at) + "h0")
			}
		case page.Band:
			d.WriteString(through(run...) + "Z")
		default:
			d.WriteString(through(run...) + "h0") // so that a lone point shows
		}
	}
	class := p.classOf(s.Style)
	p.Paths, p.Legend = append(p.Paths, path{d.String(), class}), append(p.Legend, legendEntry{s.Name, class})
}

func (p *linePlot) classOf(style page.Style) string {
	if style == page.Bars {
		style = page.Line
	}
	count := p.counts[style]
	p.counts[style]++
	switch style {
	case page.Guide:
		return "guide guide" + strconv.Itoa(count%3)
	case page.Marks:
		return "marks marks" + strconv.Itoa(count%3)
	case page.Samples:
		return "samples"
	case page.Band:
		return "band"
	}
	return "line " + seriesClass(count)
}

// place gives the runs of a series' points between its gaps, and notes their readings. That of a band goes out along
// its lower edge, and back along the upper.
func (p *linePlot) place(s *page.Series) (runs [][]point) {
	r := p.read(s.Name)
	var run, upper []point
	end := func() {
		if len(run) > 0 {
			slices.Reverse(upper)
			runs = append(runs, append(run, upper...))
		}
		run, upper = nil, nil
	}
	count := min(len(s.Y), mostPoints)
	for k := range count {
		i := k * (len(s.Y) - 1) / max(count-1, 1)
		if !p.x.shows(s.X[i]) || !p.y.shows(s.Y[i]) || s.High != nil && !p.y.shows(s.High[i]) {
			end()
			continue
		}
		at, value := point{p.leftOf(s.X[i]), p.heightOf(p.y, s.Y[i])}, p.y.valueInWords(s, s.Y[i])
		if s.High != nil {
			upper = append(upper, point{at.x, p.heightOf(p.y, s.High[i])})
			value += " to " + p.y.valueInWords(s, s.High[i])
		}
		run = append(run, at)
		r.add(at, p.x.inWords(s.X[i], 4), value)
	}
	end()
	return runs
}
