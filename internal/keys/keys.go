// Package keys spells the names of the keys that code in more than one place refers to, so that the compiler checks
// each use. A key that only its declaration names needs no constant here.
package keys

// Numeric keys, which planner declares.
const (
	Capacity       = "capacity"
	InPlaceRate    = InPlace + ".rate"
	InPlaceCount   = InPlace + ".count"
	Traffic        = "traffic"
	ArrivalRate    = "arrival_rate"
	TrafficDensity = "traffic_density"
	FlowSize       = "flow_size"
	MaxFlows       = "max_flows"
	PeakRate       = "peak_rate"
	Users          = "users"
	RoundTrip      = "round_trip"
	InitialWindow  = "initial_window"
	Percentile     = "percentile"
	InnerRadius    = "inner_radius"
	Exponent       = "exponent"
	Radius         = "radius"
	Bandwidth      = "bandwidth"
	Layers         = "layers"
	Overhead       = "overhead"
	Carriers       = "carriers"
	Area           = "area"
	Growth         = "growth"
	Horizon        = "horizon"
	SparePorts     = "spare_ports"
	CarrierCost    = "carrier_cost"
	MaxCarriers    = "max_carriers"
	Weight         = "weight"

	Subscribers       = "subscribers"
	SubscriberTraffic = "subscriber_traffic"
	StreamingShare    = Streaming + ".share"
	StreamingRate     = Streaming + ".rate"

	SimulateFlows     = Simulate + ".flows"
	SimulatePrecision = Simulate + ".precision"
	SimulateTimeLimit = Simulate + ".time_limit"
)

// Other keys, which scenarios declares and planner names in its faults.
const (
	Solve      = "solve"
	Ports      = "ports"
	Pooled     = "pooled"
	RateCurve  = "rate_curve"
	CQITable   = "cqi_table"
	CQIShares  = "cqi_shares"
	CQISamples = "cqi_samples"
)

// Tables of keys.
const (
	InPlace      = "in_place"
	Target       = "target"
	UnderFailure = "under_failure"
	Class        = "class"
	Streaming    = "streaming"
	Sizes        = "sizes"
	Arrivals     = "arrivals"
	Trace        = "trace"
	Simulate     = "simulate"
	Measured     = "measured"
)
