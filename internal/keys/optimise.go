package keys

// Keys of the search for a better design.
const (
	Optimise           = "optimise"
	OptimiseMetrics    = "optimise.metrics"
	OptimiseMaxMetric  = "optimise.max_metric"
	OptimisePinned     = "optimise.pinned"
	OptimiseCandidates = "optimise.candidates"
	OptimiseGoal       = "optimise.goal"
	OptimiseEffort     = "optimise.effort"
	OptimiseSeed       = "optimise.seed"
)
