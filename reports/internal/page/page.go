// Package page is what a report says, with no format in it: pages of notes, tables and charts. The package reports
// builds a Document from results, and each format renders it, so that no two formats can disagree.
//
// Values are in base units. Sizes, colours and the units shown are the renderer's to choose.
package page

import "slices"

// A Document is a whole report, with its pages in the order of reading.
type Document struct {
	Title string
	Pages []*Page

	Timeline *Timeline // may be nil
}

// A Page is one subject: a sheet of a workbook, or a view of a web page.
type Page struct {
	Role     Role
	Name     string // short, for a tab or a menu; it may be a user's text, and need not be unique
	Title    string
	Tone     Tone
	Notes    []Note // what to read first
	Sections []*Section

	Key    string // of the element that it is about, if any; unique, and the same from run to run
	Briefs []Brief
	Map    *Map
}

// A Role says what a page is for, so that a format can place it or leave it out.
type Role uint8

// The roles.
const (
	Overview     Role = iota // the state of an estate
	Budget                   // what to spend, and when
	Summary                  // a row for each element
	Comparison               // scenario files side by side
	Network                  // one routed network
	Element                  // one link or cell
	Sweep                    // one element over a range of inputs
	Listing                  // one long table of details
	Reference                // inputs, assumptions and definitions
	Alternatives             // designs side by side, and what their changes do
	Since                    // what has moved since an earlier run
)

// A Section is tables, and the charts that go with them.
type Section struct {
	Title  string // may be empty
	Tables []*Table
	Charts []Chart

	HeatMap *HeatMap
	Outlook *Outlook
}

// A Note is a paragraph.
type Note struct {
	Text string
	Tone Tone  // one with a tone stands out
	Link *Page // where to read more; may be nil
}

// A Tone is the judgement that goes with a text or a figure. The words always say it too.
type Tone uint8

// The tones.
const (
	Neutral    Tone = iota
	Good            // meets its targets
	Doubtful        // meets them, but has a note
	Warning         // misses a target, or soon will
	Bad             // overloaded, cut off or late
	Impossible      // no plan will do
	Ample           // any plan will
	Faulty          // the input is at fault
)

// Say adds a note, unless its text is empty.
func (p *Page) Say(tone Tone, text string) {
	if text != "" {
		p.Notes = append(p.Notes, Note{Text: text, Tone: tone})
	}
}

// Section starts a new one.
func (p *Page) Section(title string) *Section {
	s := &Section{Title: title}
	p.Sections = append(p.Sections, s)
	return s
}

// Table starts a new one. By custom its first column's title says what the table is.
func (s *Section) Table(columns ...Column) *Table {
	t := &Table{Columns: columns}
	s.Tables = append(s.Tables, t)
	return t
}

// HasCharts reports whether any section has one.
func (p *Page) HasCharts() bool {
	return slices.ContainsFunc(p.Sections, func(s *Section) bool { return len(s.Charts) > 0 })
}
