package planner

// These are earlier names, which stay for the programs that use them.
type (
	// Duty is RoutedTraffic.
	Duty = RoutedTraffic
	// Burden is LinkTraffic.
	Burden = LinkTraffic
	// Course is Projection.
	Course = Projection
	// Prospect is DayVerdict.
	Prospect = DayVerdict
)

// Course is Projection.
func (r *Result) Course() Projection { return r.Projection() }
