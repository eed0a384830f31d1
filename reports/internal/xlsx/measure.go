package xlsx

import (
	"math"
	"strings"
)

// A spreadsheet sizes nothing for a file that it did not write, so widths and heights are estimated here. Widths are in
// digits of the usual font, and heights in points.
const (
	lineHeight  = 15.0
	titleHeight = 24.0
	cellPadding = 2.5
	boldness    = 1.08 // how much wider bold text is
)

// width is about how wide the cell's content is.
func (c *cell) width() float64 {
	if !c.isNumber {
		return textWidth(c.text)
	}
	whole := math.Floor(math.Log10(max(math.Abs(c.number), 1))) + 1
	if strings.HasSuffix(c.format, "%") {
		whole += 2
	}
	return min(whole*4/3, 16) + float64(max(len(c.format)-len("#,##0"), 0)) + 1
}

func textWidth(text string) (width float64) {
	for _, r := range text {
		switch {
		case r >= 0x2e80:
			width += 2
		case r >= 'A' && r <= 'Z' || r == 'm' || r == 'w':
			width += 1.3
		case strings.ContainsRune(" iljtfr.,;:()'", r):
			width += 0.6
		default:
			width += 1.02
		}
	}
	return width
}

// lines is how many the text takes when it is wrapped to a width.
func lines(text string, width float64) int {
	count := 0
	for paragraph := range strings.SplitSeq(text, "\n") {
		used := 0.0
		count++
		for word := range strings.FieldsSeq(paragraph) {
			w := textWidth(word)
			if used > 0 && used+w > width-1 {
				count, used = count+1, 0
			}
			for used += w + 0.6; used > width+0.6; used -= width {
				count++
			}
		}
	}
	return count
}

// columnWidth is that of its content within bounds, and enough for each word of its header.
func columnWidth(header string, content, most float64) float64 {
	width := min(content+cellPadding, most)
	for word := range strings.FieldsSeq(header) {
		width = max(width, min(textWidth(word)*boldness+3, most))
	}
	return max(width, min(textWidth(header)/2.4+2, most), 8)
}

func sum(widths []float64) (total float64) {
	for _, width := range widths {
		total += width
	}
	return total
}
