package web

import (
	"github.com/dimension/dimension/reports/internal/page"
)

// A sliderView moves the date. There is one for the whole file.
type sliderView struct {
	Last              int
	Today, End, About string
}

func (r *renderer) slider() *sliderView {
	if len(r.days) < 2 {
		return nil
	}
	last := len(r.days) - 1
	return &sliderView{last, r.days[0], r.days[last], r.document.Timeline.About}
}

// An outlookView is a stack of verdicts for each day, over a slider.
type outlookView struct {
	Title  string
	Legend []legendEntry
	Days   []outlookDay
	Href   string
	Ends   *sliderView
}

type outlookDay struct {
	Words string
	Boxes []box // in a drawing that is one unit wide for each day, and 100 high
}

func (r *renderer) outlook(o *page.Outlook) *outlookView {
	if o == nil || r.slider() == nil {
		return nil
	}
	v := &outlookView{Title: o.Title, Href: r.href(o.Link), Ends: r.slider()}
	for _, verdict := range o.Verdicts {
		v.Legend = append(v.Legend, legendEntry{verdict.Text, "box " + toneClasses[verdict.Tone]})
	}
	const gap = 0.12
	for day, counts := range o.Counts {
		var total int64
		for _, count := range counts {
			total += count
		}
		stack, top := outlookDay{Words: o.Words[day]}, 100.0
		for i, count := range counts {
			if count == 0 {
				continue
			}
			height := 100 * float64(count) / float64(total)
			top -= height
			stack.Boxes = append(stack.Boxes, box{
				X: length(float64(day) + gap/2), Y: length(top), Width: 1 - gap, Height: length(height),
				Class: toneClasses[o.Verdicts[i].Tone],
			})
		}
		v.Days = append(v.Days, stack)
	}
	return v
}
