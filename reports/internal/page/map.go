package page

// A Map is a network to draw, on each day of the document's Timeline. It names nodes and links by their index. An arc
// is one direction of a link: 2i is link i forward, and 2i+1 backward.
type Map struct {
	Directed bool // each link is one way

	Nodes []MapNode
	Links []MapLink
	Order []int // of the links, those that matter most first

	Proposed []MapLink // those that another alternative would build

	Tried   []string    // the kinds of failure that count in the verdicts
	Harmful []FailureID // the worst today, worst first
	Stages  []*Stage
	Days    []MapDay
	Notes   []string
}

// A MapNode has a place in degrees if it is Placed. The rest is as in network.Node.
type MapNode struct {
	Name                string
	Latitude, Longitude float64
	Placed              bool

	NoTransit, LAN bool
	Failover       []int
}

// A MapLink joins two nodes.
type MapLink struct {
	Name, Key string // Key is that of its page, whether or not it has one
	From, To  int
	Noted     bool   // its verdicts have the mark of a note
	Change    string // what an alternative does to it, if any does
}

// A FailureID is a kind of network.Failure, and the name of one.
type FailureID struct{ Kind, Name string }

// A Stage is the network between two dated changes.
type Stage struct {
	Changes  []string  // the names of all dated ones so far
	Metrics  []float64 // by arc; infinite if it is closed
	Absent   []int     // the links that are not built yet, or are gone
	NodesOut []int     // likewise
	Cuts     []Cut
	Residual []float64 // by arc, as in network.Options; may be nil

	Severing      int       // the failures that are tried, and cut traffic off
	WorstSevering FailureID // at the stage's start

	Growth     float64   // of every demand; NaN if they differ
	LinkGrowth []float64 // of all the traffic on each link; NaN where each demand keeps its own
	Demands    *Demands  // nil if the days have Figures instead
}

// A Cut is a failure that takes several links: a risk, or a link with its opposite.
type Cut struct {
	FailureID
	Links []int
}

// Demands are those of the stage before, all multiplied by a factor, and then with some put in at an index.
type Demands struct {
	Factor   float64
	Index    []int // nil for 0, 1, 2 and so on
	From, To []int
	Traffic  []float64 // that would be today's
	Growth   []float64 // nil unless they differ
}

// A MapDay is a network on one day.
type MapDay struct {
	Stage int
	Years float64 // from today
	Links []LinkDay

	Figures *Figured // nil if the stage has its Demands
}

// A LinkDay is a link on one day. It is zero if the link is absent.
type LinkDay struct {
	Normal, Worst  LinkState
	Cause          FailureID // of Worst; zero if no failure adds to the load
	Failed, Member Tolerance // during a failure elsewhere, and with one of its ports down
}

// A LinkState is how full a link is. Where nothing is installed it has traffic, and no load.
type LinkState struct {
	Load, Traffic, Verdict Cell
	Unjudged               bool // the Verdict says why there is none
}

// A Tolerance is as in package planner.
type Tolerance struct {
	Capacity, Most  float64
	Judged, Limited bool
}

// Figured is the planner's own outcome of as many failures as there is room for, the zero one among them. Where the
// stage has one Growth, the figures are those that would be today's, and all its days share them.
type Figured struct {
	Normal   []float64 // by arc
	Outcomes map[FailureID]Outcome
}

// An Outcome is how the traffic differs from normal.
type Outcome struct {
	Arcs     []int
	Traffic  []float64 // on each of those
	CutOff   Demands   // with their From, To and Traffic
	Unserved float64
}
