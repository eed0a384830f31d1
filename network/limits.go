package network

// Limits on size. A job past one of them is refused with a *LimitError before the bulk of its work.
const (
	MaxNodes    = 2_000
	MaxLinks    = 20_000
	MaxDemands  = 10_000_000 // over all samples, given or estimated
	MaxSamples  = 110_000    // a year of five-minute samples
	MaxFailures = 510_000    // the pairs of 1,000 links, and their single failures

	// MaxValues bounds memory, at 16 bytes a value. An analysis holds (nodes × destinations + 2 × links) × samples ×
	// growth classes values. Each distinct rate of growth is a class, but over 21 rates need only 15.
	// The failures that may become a link's worst get as many values again.
	MaxValues = 32_000_000

	// MaxWork bounds the time of an analysis or an estimate, in steps of roughly a nanosecond on one core.
	MaxWork = 300_000_000_000
)

// MaxMetricRatio is the most that one metric may be of another. Beyond it, a whole link is shorter than a tie is wide.
const MaxMetricRatio = 1e9

// MaxYears is how far ahead traffic can be asked for.
const MaxYears = 100
