package web

import (
	"math"
	"slices"
	"strconv"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/reports/internal/page"
)

// The size of a chart's drawing, in which its text is 12 high. The page scales it to fit.
const (
	chartWidth, chartHeight = 460, 270
	textHeight              = 12
	longestCategory         = 20
)

// A chartView is a drawing, and the values that show where the reader points.
type chartView struct {
	Title         string
	Width, Height length
	Rules         []path
	Boxes         []box
	Paths         []path
	Labels        []label
	Legend        []legendEntry
	Readings      readings

	left, top, right, bottom float64 // of the plot
}

type readings struct {
	Series []*reading `json:"series"`
	Apart  bool       `json:"apart,omitempty"` // series that share an X are not told together
}

// A reading is one series' points, each with its place in the drawing and its values in words.
type reading struct {
	Name   string   `json:"name"`
	Left   []int    `json:"left"`
	Top    []int    `json:"top"`
	X      []string `json:"x"`
	Values []string `json:"values"`
}

func (r *reading) add(at point, x, value string) {
	r.Left, r.Top = append(r.Left, int(math.Round(at.x))), append(r.Top, int(math.Round(at.y)))
	r.X, r.Values = append(r.X, x), append(r.Values, value)
}

func chartsOf(s *page.Section) (views []*chartView) {
	for i := range s.Charts {
		c := &s.Charts[i]
		v := &chartView{Title: c.Title, Width: chartWidth, Height: chartHeight}
		if len(c.Categories) > 0 {
			v.drawBars(c)
		} else {
			v.drawLines(c)
		}
		if len(v.Legend) == 1 {
			v.Legend = nil
		}
		views = append(views, v)
	}
	if s.HeatMap != nil {
		views = append(views, heatMapOf(s.HeatMap))
	}
	return views
}

func (v *chartView) read(name string) *reading {
	r := &reading{Name: name, Left: []int{}}
	v.Readings.Series = append(v.Readings.Series, r)
	return r
}

func (v *chartView) write(x, y float64, text, class string) {
	v.Labels = append(v.Labels, label{X: length(x), Y: length(y), Text: text, Class: class})
}

// frame places the plot, with room on its left for labels of the given width, and titles the axes.
func (v *chartView) frame(labelWidth float64, across, up string) {
	v.left, v.top, v.right, v.bottom = labelWidth+10, 28, chartWidth-20, float64(v.Height)-42
	v.write(0, textHeight, up, "title start")
	v.write((v.left+v.right)/2, float64(v.Height)-5, across, "title")
}

// upright frames the plot beside a scale, and rules it.
func (v *chartView) upright(y *scale, across string) {
	widest := 0.0
	for _, t := range y.ticks {
		widest = max(widest, textWidth(t.text))
	}
	v.frame(widest, across, y.title())
	for _, t := range y.ticks {
		height := v.heightOf(y, t.value)
		v.Rules = append(v.Rules, path{D: through(point{v.left, height}, point{v.right, height})})
		v.write(v.left-6, height+4, t.text, "end")
	}
}

func (v *chartView) heightOf(y *scale, value float64) float64 {
	return v.bottom - (v.bottom-v.top)*y.share(value)
}

// slot is the middle and the width of one of the equal parts of the plot's width.
func (v *chartView) slot(i, count int) (middle, width float64) {
	width = (v.right - v.left) / float64(count)
	return v.left + (float64(i)+0.5)*width, width
}

// nameSlots writes the names under their slots. Those that do not fit are slanted, and the drawing grows to hold them.
func (v *chartView) nameSlots(names []string) {
	const slant = 40 * math.Pi / 180
	_, width := v.slot(0, len(names))
	widest := 0.0
	for _, name := range names {
		widest = max(widest, textWidth(phrase.Clipped(name, longestCategory)))
	}
	slanted, every := widest > width-2, 1
	if slanted {
		every = int(math.Ceil(textHeight / math.Sin(slant) / width))
		extra := length(max(widest*math.Sin(slant)-textHeight/2, 0))
		v.Height += extra
		v.Labels[1].Y += extra // the axis's title
	}
	for i := 0; i < len(names); i += every {
		middle, _ := v.slot(i, len(names))
		name := label{X: length(middle), Y: length(v.bottom + 17), Text: phrase.Clipped(names[i], longestCategory)}
		if slanted {
			room := int((middle + 16) / math.Cos(slant) / textWidth("x"))
			name.Text = phrase.Clipped(names[i], min(room, longestCategory))
			name.X, name.Y, name.Class, name.Turn = name.X+4, name.Y-4, "end", -40
		}
		v.Labels = append(v.Labels, name)
	}
}

const colours = 8

func seriesClass(i int) string { return "series" + strconv.Itoa(i%colours) }

func valuesOf(c *page.Chart) (xs, ys []float64) {
	for _, s := range c.Series {
		xs, ys = append(xs, s.X...), slices.Concat(ys, s.Y, s.High)
	}
	return xs, ys
}

func (v *chartView) drawBars(c *page.Chart) {
	const widestBar = 44
	_, ys := valuesOf(c)
	y := newScale(c.Y, ys, true)
	v.upright(y, c.X.Label)
	v.nameSlots(c.Categories)
	base := v.heightOf(y, max(y.least, 0))
	for k, s := range c.Series {
		r := v.read(s.Name)
		v.Legend = append(v.Legend, legendEntry{s.Name, "box " + seriesClass(k)})
		for i, value := range s.Y {
			if !y.shows(value) {
				continue
			}
			middle, slot := v.slot(i, len(c.Categories))
			width := min(0.76*slot/float64(len(c.Series)), widestBar)
			end, class := v.heightOf(y, value), seriesClass(k)
			if s.Tones != nil {
				class = toneClasses[s.Tones[i]]
			}
			left := middle + width*(float64(k)-float64(len(c.Series))/2)
			v.Boxes = append(v.Boxes, box{
				length(left), length(min(end, base)), length(0.94 * width), length(math.Abs(base - end)), "bar " + class,
			})
			r.add(point{middle, end}, c.Categories[i], y.valueInWords(&s, value))
		}
	}
}
