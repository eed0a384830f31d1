package page

import "time"

// The types of this file are for a format that the reader can explore. One that cannot leaves them out.

// A Brief is the state of one scenario at a glance.
type Brief struct {
	Title     string // may be empty
	Headlines []Headline
}

// A Headline is one figure that stands alone.
type Headline struct {
	Figure        Cell // with its tone, and the page that tells more
	Label, Detail string
	Filters       []Filter // to apply to that page's table
	Counts        []int64  // the figure on each day of the Timeline; nil if it is of today alone
}

// A Filter is the value chosen for the Facet, or the filtered column, with a key.
type Filter struct{ Key, Text string }

// A Facet sorts a table's rows into kinds by which a reader may pick them. A row may be of several.
type Facet struct {
	Key, Title string
	Choices    []Choice
	Of         func(row, day int) []string // the Values that keep a row
	Dated      bool                        // the day matters
}

// A Choice is one of a Facet's. Its Label may be empty if it is the Value.
type Choice struct{ Value, Label string }

// A Timeline is the days to which a reader can move. The first is today.
type Timeline struct {
	Days  []time.Time
	About string // what is assumed for the later ones
}

// An Outlook counts the verdicts on each day of the document's Timeline.
type Outlook struct {
	Title    string
	Verdicts []Cell
	Counts   [][]int64 // by day, then by verdict
	Words    []string  // the counts as a sentence, by day
	Link     *Page     // which lists the elements
}

// A Future gives the cells of some of a table's columns on the later days of the document's Timeline.
type Future struct {
	Columns []FutureColumn
	Cells   func(row, day int) []Cell // one for each of Columns; nil if the row stays as it is today
}

// A FutureColumn names a column by its key, and gives it a title that a date can follow.
type FutureColumn struct{ Key, Title string }

// A HeatMap is a value and a verdict at each pair of two inputs.
type HeatMap struct {
	Title, Label  string // Label is that of the values
	Across, Up    string // the inputs
	Columns, Rows []string
	Cells         [][]HeatCell // by row, then by column
}

// A HeatCell is one point of a HeatMap. Its Value is empty where it has none.
type HeatCell struct {
	Value, Verdict Cell
	Remark         string
}
