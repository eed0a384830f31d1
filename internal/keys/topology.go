package keys

// Keys that say how a topology is read.
const (
	Topology         = "topology"
	TopologyFile     = Topology + ".file"
	TopologyUnit     = Topology + ".unit"
	TopologyLevel    = Topology + ".level"
	TopologyInstance = Topology + ".instance"
	TopologyArea     = Topology + ".area"

	MirrorDemands = "mirror_demands"
)
