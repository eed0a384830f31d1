package keys

// Keys of a routed network.
const (
	LinksFile   = "links.file"
	DemandsFile = "demands.file"
	DemandsUnit = "demands.unit"
	NodesFile   = "nodes.file"
	NodesUnit   = "nodes.unit"
	Directed    = "directed"
	Failures    = "failures"
	Statistic   = "statistic"
	Window      = "window"
	DateOrder   = "date_order"
)
