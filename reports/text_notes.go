package reports

import (
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/note"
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
	first   string
	gravity note.Gravity
	varies  bool
	names   []string
}

// A noteKind tells groups apart. A note that came as words alone is of a kind with only those that read the same.
type noteKind struct {
	*note.Kind
	words string
}

// untoldNotes gives each kind of note once, with the elements that have it, so that none is lost among many elements.
// The first few elements have had lines of their own.
func (t *textReport) untoldNotes(all summary.Rows, told int) {
	var groups []*noteGroup
	groupOf := map[noteKind]*noteGroup{}
	for i, row := range all {
		for k, text := range row.Notes {
			if i < told && !t.shared[text] {
				continue
			}
			kind := noteKind{Kind: row.Remarks[k].Kind}
			if kind.Kind == note.Untyped {
				kind.words = text
			}
			if groupOf[kind] == nil {
				groupOf[kind] = &noteGroup{first: text, gravity: kind.Gravity}
				groups = append(groups, groupOf[kind])
			}
			g := groupOf[kind]
			g.names, g.varies = append(g.names, t.name(row)), g.varies || text != g.first
		}
	}
	slices.SortStableFunc(groups, func(a, b *noteGroup) int { return int(b.gravity - a.gravity) })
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
