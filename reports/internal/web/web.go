// Package web renders a document as one HTML file that asks for nothing else.
//
// The words and figures are written here, in Go, and so are the charts and maps, as SVG. The script chooses which of
// them to show. It works out only the totals of the rows on show, and a network's traffic in the failure that is
// picked. Without it, the pages follow one another as one long document.
package web

import (
	"bufio"
	"bytes"
	"html/template"
	"io"
	"slices"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/reports/internal/page"
)

// The pages of single elements come last, worst first. They lose their charts once they, or the file, fill this room.
const (
	detailBytes = 4_000_000
	fileBytes   = 9_000_000
)

const chartsLeftOut = "This page's charts are left out to keep the file small. Run the element alone to see them."

// Write renders the document.
func Write(out io.Writer, d *page.Document) error {
	r := newRenderer(d)
	w := bufio.NewWriter(out)
	templates, frame := parseTemplates(), r.frame()
	if err := templates.ExecuteTemplate(w, "top", frame); err != nil {
		return err
	}
	var rendered bytes.Buffer
	var written, inDetail int
	for _, p := range d.Pages {
		rendered.Reset()
		withCharts := !isDetail(p) || inDetail < detailBytes && written < fileBytes
		if err := templates.ExecuteTemplate(&rendered, "page", r.page(p, withCharts)); err != nil {
			return err
		}
		written += rendered.Len()
		if isDetail(p) {
			inDetail += rendered.Len()
		}
		if _, err := rendered.WriteTo(w); err != nil {
			return err
		}
	}
	if err := templates.ExecuteTemplate(w, "bottom", frame); err != nil {
		return err
	}
	return w.Flush()
}

// isDetail reports a page that is about one element, and is reached from its row.
func isDetail(p *page.Page) bool { return p.Role == page.Element || p.Role == page.Sweep }

// A renderer turns the parts of a document into what the templates need.
type renderer struct {
	document  *page.Document
	addresses map[*page.Page]string
	summary   *page.Page
	details   []*page.Page
	days      []string // of the timeline, if there is one
}

func newRenderer(d *page.Document) *renderer {
	r := &renderer{document: d, addresses: addressesOf(d.Pages)}
	for _, p := range d.Pages {
		if p.Role == page.Summary {
			r.summary = p
		}
		if isDetail(p) {
			r.details = append(r.details, p)
		}
	}
	if d.Timeline != nil {
		for _, day := range d.Timeline.Days {
			r.days = append(r.days, page.Date(day).String())
		}
	}
	return r
}

// A frameView is what surrounds the pages.
type frameView struct {
	Title, Policy string
	Style         template.CSS
	Script        template.JS
	Menu          []linkView
	Start         string // the address of the page that opens first
	Days          []string
	Slider        *sliderView
}

type linkView struct{ Text, Href string }

func (r *renderer) frame() frameView {
	style, script, policy := styleAndScript()
	f := frameView{
		Title: r.document.Title, Policy: policy, Style: template.CSS(style), Script: template.JS(script), Days: r.days,
		Slider: r.slider(),
	}
	pages := r.document.Pages
	for _, p := range pages {
		if r.isInMenu(p) {
			f.Menu = append(f.Menu, linkView{p.Name, r.href(p)})
		}
	}
	f.Start = r.addresses[pages[0]]
	if pages[0].Role == page.Summary && len(r.details) == 1 && len(pages[0].Briefs) == 0 {
		f.Start = r.addresses[r.details[0]] // a table of one row says less
	}
	return f
}

func (r *renderer) isInMenu(p *page.Page) bool {
	const mostDetails = 4
	return !isDetail(p) || len(r.details) <= mostDetails
}

// classOf names a page's kind. Those in front are the review, as it is printed whole.
func (r *renderer) classOf(p *page.Page) string {
	front := r.isInMenu(p) && p.Role != page.Reference
	return phrase.If(front, "front ") + map[page.Role]string{page.Overview: "overview", page.Summary: "summary"}[p.Role]
}

type pageView struct {
	Address, Title, Class string
	Up                    *linkView
	Stamp                 string // of its notes
	Briefs                []briefView
	Notes                 []noteView
	Map                   *mapView
	Sections              []sectionView
}

type briefView struct {
	Title     string
	Headlines []headlineView
}

type headlineView struct {
	Figure, Label, Detail, Class, Href string
	Counts                             encoded // by day; empty if it is of today alone
	None                               bool    // it counts nothing today
}

type noteView struct{ Text, Class, Href string }

type sectionView struct {
	Title   string
	Stamp   string // says which date it is of, while a later one is chosen
	Tables  []*tableView
	Charts  []*chartView
	Outlook *outlookView
}

// Split reports a section whose tables are narrow enough to have its charts beside them.
func (s sectionView) Split() bool {
	const mostColumns = 7
	isWide := func(t *tableView) bool { return len(t.Heads) > mostColumns }
	return len(s.Tables) > 0 && len(s.Charts) > 0 && !slices.ContainsFunc(s.Tables, isWide)
}

func (r *renderer) page(p *page.Page, withCharts bool) *pageView {
	v := &pageView{Address: r.addresses[p], Title: p.Title, Class: r.classOf(p), Notes: r.notes(p.Notes)}
	if r.slider() != nil && p.Role != page.Reference {
		v.Stamp = "As of today, " + r.days[0]
	}
	if isDetail(p) && r.summary != nil {
		v.Up = &linkView{r.summary.Name, r.href(r.summary)}
	}
	for _, brief := range p.Briefs {
		v.Briefs = append(v.Briefs, r.brief(brief))
	}
	if p.Map != nil {
		v.Map = networkMap(p.Map, p.Title)
	}
	for _, s := range p.Sections {
		section := sectionView{Title: s.Title, Stamp: v.Stamp, Outlook: r.outlook(s.Outlook)}
		for _, t := range s.Tables {
			if t.Future != nil {
				section.Stamp = "The shaded columns are of the date chosen. The others are as of today, " + r.days[0]
			}
			if !isCalculator(t) {
				section.Tables = append(section.Tables, r.table(t, p.Role))
			}
		}
		if withCharts {
			section.Charts = chartsOf(s)
		}
		v.Sections = append(v.Sections, section)
	}
	if !withCharts && p.HasCharts() {
		v.Notes = append(v.Notes, noteView{Text: chartsLeftOut})
	}
	return v
}

func (r *renderer) notes(notes []page.Note) []noteView {
	views := make([]noteView, len(notes))
	for i, n := range notes {
		views[i] = noteView{n.Text, toneClasses[n.Tone], r.href(n.Link)}
	}
	return views
}

func (r *renderer) brief(b page.Brief) briefView {
	v := briefView{Title: b.Title}
	for _, h := range b.Headlines {
		view := headlineView{
			Figure: h.Figure.String(), Label: h.Label, Detail: h.Detail, Class: toneClasses[h.Figure.Tone],
			Href: r.href(h.Figure.Link, h.Filters...),
		}
		if h.Counts != nil {
			view.Figure, view.Counts, view.None = page.Amount(float64(h.Counts[0])), numbers(h.Counts), h.Counts[0] == 0
		}
		v.Headlines = append(v.Headlines, view)
	}
	return v
}

var toneClasses = map[page.Tone]string{
	page.Good: "good", page.Doubtful: "doubtful", page.Warning: "warning", page.Bad: "bad",
	page.Impossible: "impossible", page.Ample: "ample", page.Faulty: "faulty",
}
