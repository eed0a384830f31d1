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
}

// A Filter keeps the rows that have a text in the column with a key.
type Filter struct{ Key, Text string }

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

// A Map is a network to draw. It names nodes and links by their index.
type Map struct {
	Directed bool // each link is one way

	Nodes []MapNode
	Links []MapLink // those that matter most first
	Faint [][2]int  // the ends of the links that there is no room to tell of

	// Normal and Worst hold each link's state on each day of the document's Timeline, or today alone.
	// Worst is nil if no failure was tried.
	Normal, Worst [][]LinkState

	Failures []Failure // most harmful first
	Untold   struct {
		Link, Node string // why the failure of one may not be among them
	}
	Notes []string
}

// A MapNode has a place in degrees if it is Placed.
type MapNode struct {
	Name                string
	Latitude, Longitude float64
	Placed              bool
}

// A MapLink joins two nodes.
type MapLink struct {
	Name, Key string // Key is that of its page, whether or not it has one
	From, To  int
	About     string
}

// A LinkState is how full a link is. Where nothing is installed it has traffic, and no load.
type LinkState struct{ Load, Traffic, Verdict Cell }

// A Failure is how a network differs from its normal state while a part of it is down.
type Failure struct {
	Name, Kind, Title    string
	DownNodes, DownLinks []int
	Notes                []Note
	Days                 []Rerouting // for each day of the Timeline, or for today alone
}

// A Rerouting is the links that a failure changes, the most harmed first.
type Rerouting struct {
	Changes []LinkChange
	Omitted int
}

// A LinkChange is a link during a failure.
type LinkChange struct {
	Link int
	LinkState
	Shift    Cell // the traffic that it gains, or else loses; empty if that is none
	Backward bool // the shift is from the link's To towards its From
}
