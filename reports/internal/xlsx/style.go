package xlsx

import (
	"github.com/xuri/excelize/v2"

	"github.com/dimension/dimension/reports/internal/page"
)

// A style is the look of a cell.
type style struct {
	format string // of a number
	role   role
	tone   page.Tone
	bold   bool
	right  bool // text that stands in a column of numbers
	wrap   bool
}

// A role is a kind of cell.
type role uint8

const (
	bare  role = iota
	body       // of a table
	plain      // of a table that is ruled by the grid
	header
	title
	heading
	prose
	aside
	input // for the reader to change
	link
	proseLink
)

const (
	ink, mutedInk = "1F2933", "616E7C"
	navy, rule    = "1F3A5F", "D9DEE4"
	linkInk       = "0B5CAD"
)

// toneColours go behind text.
var toneColours = map[page.Tone]string{
	page.Good: "C8E6C9", page.Doubtful: "F4F1C1", page.Warning: "FFE0A3", page.Bad: "F5B7B1",
	page.Impossible: "E1BEE7", page.Ample: "D6E6F5", page.Faulty: "D5D8DC",
}

func solid(colour string) excelize.Fill {
	return excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{colour}}
}

func (b *Book) styleID(s style) int {
	if id, found := b.styles[s]; found || s == (style{}) {
		return id
	}
	id, err := b.file.NewStyle(s.look())
	b.check(err)
	b.styles[s] = id
	return id
}

func (s style) look() *excelize.Style {
	font := &excelize.Font{Family: "Calibri", Size: 11, Color: ink, Bold: s.bold}
	alignment := &excelize.Alignment{Vertical: "top", WrapText: s.wrap}
	look := &excelize.Style{Font: font, Alignment: alignment}
	switch s.role {
	case header:
		font.Bold, font.Color, look.Fill = true, "FFFFFF", solid(navy)
		look.Border = []excelize.Border{{Type: "left", Color: "FFFFFF", Style: 1}} // or long titles run together
	case title:
		font.Bold, font.Color, font.Size = true, navy, 16
	case heading:
		font.Bold, font.Color, font.Size = true, navy, 13
	case aside:
		font.Color = mutedInk
	case input:
		font.Color, look.Fill = "0000FF", solid("FFF9DB")
	case link, proseLink:
		font.Color, font.Underline = linkInk, "single"
	}
	ruled := s.role == body || s.role == input || s.role == link
	if ruled {
		look.Border = []excelize.Border{{Type: "bottom", Color: rule, Style: 1}}
	}
	if s.format != "" {
		look.CustomNumFmt = &s.format
	}
	if s.tone != page.Neutral {
		look.Fill = solid(toneColours[s.tone])
	}
	if s.right {
		alignment.Horizontal = "right"
	} else if s.format == "" && (ruled || s.role == header || s.role == plain) {
		alignment.Horizontal, alignment.Indent = "left", 1
	}
	return look
}
