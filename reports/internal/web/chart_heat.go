package web

import (
	"math"
	"slices"
	"strconv"

	"github.com/dimension/dimension/internal/distinct"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/reports/internal/page"
)

const shades = 9

// heatMapOf shades each cell by its value, and puts a sign on those whose verdict needs action.
func heatMapOf(h *page.HeatMap) *chartView {
	v := &chartView{Title: h.Title, Width: chartWidth, Height: chartHeight + 30, Readings: readings{Apart: true}}
	widest := 0.0
	for _, name := range h.Rows {
		widest = max(widest, textWidth(name))
	}
	v.frame(widest, h.Across, h.Up)
	v.nameSlots(h.Columns)
	ramp := rampOf(h)
	v.Legend = ramp.legend()
	height := (v.bottom - v.top) / float64(len(h.Rows))
	every := int(math.Ceil(1.3 * textHeight / height))
	signs := map[page.Tone]string{}
	for k, row := range h.Cells {
		middle := v.bottom - (float64(k)+0.5)*height
		if k%every == 0 {
			v.write(v.left-6, middle+4, h.Rows[k], "end")
		}
		r := v.read(h.Up + " " + h.Rows[k])
		for i, c := range row {
			centre, width := v.slot(i, len(row))
			v.Boxes = append(v.Boxes, box{
				length(centre - width/2), length(middle - height/2), length(width), length(height), ramp.class(c.Value),
			})
			at, tone := point{centre, middle}, c.Verdict.Tone
			if sign := signOf(toneClasses[tone], at, min(0.24*width, 0.24*height, 4.5)); sign != "" {
				v.Legend = distinct.Append(v.Legend, legendEntry{c.Verdict.Text, "sign " + toneClasses[tone]})
				signs[tone] += sign
			}
			value := phrase.If(c.Value.IsFigure(), h.Label+" "+c.Value.String()+"; ")
			r.add(at, h.Across+" "+h.Columns[i], value+c.Verdict.Text+phrase.If(c.Remark != "", "; "+c.Remark))
		}
	}
	for _, tone := range worstFirst {
		if signs[tone] != "" {
			v.Paths = append(v.Paths, path{signs[tone], "sign"})
		}
	}
	return v
}

// signOutlines are the shapes that the style sheet puts before a verdict's words, one unit in radius.
var signOutlines = map[string][]point{
	"warning":    {{0, -1}, {1.1, 0.9}, {-1.1, 0.9}},
	"bad":        {{-1, -1}, {1, -1}, {1, 1}, {-1, 1}},
	"impossible": {{0, -1.2}, {1.2, 0}, {0, 1.2}, {-1.2, 0}},
	"faulty":     {{0, 1}, {1.1, -0.9}, {-1.1, -0.9}},
}

func signOf(tone string, at point, radius float64) string {
	outline := slices.Clone(signOutlines[tone])
	for i := range outline {
		outline[i] = at.plus(outline[i].times(radius))
	}
	return through(outline...) + phrase.If(len(outline) > 0, "Z")
}

// A ramp shades values from the least to the most: by their ratio if they span decades, and otherwise evenly.
type ramp struct{ least, most page.Cell }

func rampOf(h *page.HeatMap) (r ramp) {
	for _, c := range slices.Concat(h.Cells...) {
		if !c.Value.IsFigure() {
			continue
		}
		if !r.least.IsFigure() || c.Value.Value < r.least.Value {
			r.least = c.Value
		}
		if !r.most.IsFigure() || c.Value.Value > r.most.Value {
			r.most = c.Value
		}
	}
	return r
}

func (r ramp) isLog() bool { return r.least.Value > 0 && r.most.Value > 30*r.least.Value }

func (r ramp) class(c page.Cell) string {
	if !c.IsFigure() {
		return "shade blank"
	}
	share := (c.Value - r.least.Value) / (r.most.Value - r.least.Value)
	if r.isLog() {
		share = math.Log(c.Value/r.least.Value) / math.Log(r.most.Value/r.least.Value)
	}
	if !page.IsFinite(share) {
		share = 0
	}
	return shadeClass(min(int(share*shades), shades-1))
}

func shadeClass(shade int) string { return "shade shade" + strconv.Itoa(shade) }

func (r ramp) legend() []legendEntry {
	if !r.least.IsFigure() {
		return nil
	}
	entries := []legendEntry{{Text: r.least.String()}}
	for shade := range shades {
		entries = append(entries, legendEntry{"", shadeClass(shade)})
	}
	entries[shades].Text = r.most.String() + phrase.If(r.isLog(), " (log scale)")
	return entries
}
