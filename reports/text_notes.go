package reports

import (
	"regexp"
	"strings"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/reports/internal/summary"
	"github.com/dimension/dimension/reports/internal/words"
)

// sharedNotes are those that several elements have, word for word.
func sharedNotes(all summary.Rows) map[string]bool {
	shared := map[string]bool{}
	for _, row := range all {
		for _, note := range row.Notes {
			_, seen := shared[note]
			shared[note] = seen
		}
	}
	return shared
}

func (t *textReport) ownNotes(indent int, lead string, row *summary.Row) {
	for _, note := range row.Notes {
		if !t.shared[note] {
			t.line(indent, lead+note)
		}
	}
}

// A noteGroup is the elements whose notes differ only in their figures.
type noteGroup struct {
	first  string
	varies bool
	names  []string
}

var figureInText = regexp.MustCompile(`\d[\d.,-]*( [kMGT]?bit/s| [mµ]?s\b)?|"[^"]*"`)

// untoldNotes gives each kind of note once, with the elements that have it, so that none is lost among many elements.
// The first few elements have had lines of their own.
func (t *textReport) untoldNotes(all summary.Rows, told int) {
	var groups []*noteGroup
	groupOf := map[string]*noteGroup{} // by a note, and by its words without the figures
	for i, row := range all {
		for _, note := range row.Notes {
			if i < told && !t.shared[note] {
				continue
			}
			if groupOf[note] == nil {
				kind := figureInText.ReplaceAllString(note, "#")
				if groupOf[kind] == nil {
					groupOf[kind] = &noteGroup{first: note}
					groups = append(groups, groupOf[kind])
				}
				groupOf[note] = groupOf[kind]
			}
			g := groupOf[note]
			g.names, g.varies = append(g.names, t.name(row)), g.varies || note != g.first
		}
	}
	if len(groups) > 0 {
		t.blank()
	}
	for _, g := range groups[:min(len(groups), mostLines)] {
		t.line(0, summary.NoteMark+" "+phrase.Few(g.names, "and", strings.Clone))
		t.line(2, "note"+phrase.If(g.varies, ", with the figures of "+g.names[0])+": "+g.first)
	}
	if more := len(groups) - mostLines; more > 0 {
		t.line(0, summary.NoteMark+" and "+words.Plural(float64(more), "other note")+", which the report has")
	}
}
