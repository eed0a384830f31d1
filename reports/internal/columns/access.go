package columns

import (
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/summary"
)

// accessColumns say how an access port stands today.
func accessColumns(o *summary.Outline) []Column {
	port := part[planner.Access]((*planner.Result).Access)
	counted := o.Some(func(d *planner.Description) bool { return d.Complete() && d.HasSubscribers() })
	tier := textual("access.binding_tier", "binding tier", func(r *planner.Result) string {
		if a := r.Access(); a != nil && a.Binding != nil {
			return a.Binding.Class
		}
		return ""
	})
	return append(
		when(counted,
			port.optional("access.most_subscribers", "subscribers that fit", units.Count,
				func(a *planner.Access) planner.Optional { return a.Most }),
			port.optional("access.room", "room for more subscribers", units.Count,
				func(a *planner.Access) planner.Optional { return a.Room }),
			port.optional("access.subscribers_by_rule", "subscribers by the trade's rule", units.Count,
				func(a *planner.Access) planner.Optional { return a.MostByRule })),
		when(o.Some(func(d *planner.Description) bool { return d.Complete() && d.IsAccess() }),
			port.optional("access.top_speed", "top speed that can be sold", units.Rate,
				func(a *planner.Access) planner.Optional { return a.TopSpeed }),
			port.optional("access.top_speed_at_share", "top speed at the target's share", units.Rate,
				func(a *planner.Access) planner.Optional { return a.TopSpeedAtShare }),
			tier)...)
}
