package keys

// Keys of changes, alternatives and money.
const (
	Change      = "change"
	Changes     = "changes"
	Alternative = "alternative"
	Currency    = "currency"
	Length      = "length"

	Network      = "network"
	Date         = "date"
	Demands      = "demands"
	Remove       = "remove"
	AddNodes     = "add.nodes"
	AddTraffic   = "add_traffic"
	ScaleTraffic = "scale_traffic"
	Cost         = "cost"
	MonthlyCost  = "monthly_cost"

	From       = "from"
	To         = "to"
	Metric     = "metric"
	MetricBack = "metric_back"
	Risks      = "risks"
	Delay      = "delay"
)
