package keys

// Keys that say how a topology is read.
const (
	Topology         = "topology"
	TopologyFile     = Topology + ".file"
	TopologyUnit     = Topology + ".unit"
	TopologyLevel    = Topology + ".level"
	TopologyInstance = Topology + ".instance"
	TopologyArea     = Topology + ".area"
)

// Keys of the traffic and the delays of a network.
const (
	DemandsSheet  = "demands.sheet"
	DemandsEach   = "demands.each"
	MirrorDemands = "mirror_demands"
	MaxDelay      = "max_delay"
)

// DrainedMetric is the value of Metric for a direction that carries nothing (RFC 5305).
const DrainedMetric = 1<<24 - 1
