package guarantees

import (
	"context"
	"errors"

	"github.com/dimension/dimension/cellmodel"
	"github.com/dimension/dimension/internal/units"
)

// A Site is what stays the same as a cell's radius changes.
type Site struct {
	Curve          cellmodel.Curve
	Carriers       int     // 1 if zero
	TrafficDensity float64 // bit/s per m²; if zero, the system's traffic is spread over whatever the radius is
}

// furthest bounds the radius where the curve does not.
const furthest = 1e6

// LargestRadius finds the largest disk on which the cell meets the targets. If they hold out to the end of the curve,
// the outcome is Unbounded and the plan is for that radius.
func LargestRadius(ctx context.Context, s System, site Site, targets Targets) (Answer, error) {
	if site.Curve == nil {
		return Answer{}, errors.New("the site needs a curve")
	}
	if err := site.Curve.Check(); err != nil {
		return Answer{}, err
	}
	reach := min(site.Curve.Reach(), furthest)
	widest, err := cellmodel.NewDisk(site.Curve, reach)
	if err != nil {
		return Answer{}, err
	}
	s.Coverage = widest
	return solve(ctx, &s, &targets, func(q *search) Answer {
		ax := axis{guess: min(500, reach), easiest: 1e-6 * min(reach, 1e3), hardest: reach}
		ax.place = func(s *System, radius float64) {
			disk, err := cellmodel.NewDisk(site.Curve, min(radius, reach))
			if err != nil {
				q.fail(err)
				return
			}
			s.Coverage, s.Capacity = disk, disk.Capacity()*float64(max(site.Carriers, 1))
			if site.TrafficDensity > 0 {
				s.Traffic = site.TrafficDensity * disk.Area()
			}
		}
		ax.place(&q.system, ax.easiest)
		if !q.system.Stable() {
			const cause = "the traffic is more than the cell carries even at its peak rate"
			return Answer{Outcome: Infeasible, Reason: "no radius meets the targets: " + cause}
		}
		answer := q.solveFor(ax, "radius", "even beside the mast")
		if answer.Outcome == Unbounded && reach < furthest {
			answer.Plan, answer.Value = q.system, reach
			answer.Reason += " out to the curve's last point, at " + units.Format(reach, units.Distance) +
				"; extend the curve to plan further"
		}
		return answer
	})
}

// LeastCarriers finds the fewest pooled carriers with which the cell meets the targets.
func LeastCarriers(ctx context.Context, s System, targets Targets) (Answer, error) {
	if s.Coverage == nil {
		return Answer{}, errors.New("only a cell has carriers")
	}
	return solve(ctx, &s, &targets, func(q *search) Answer {
		meets := func(carriers int) bool {
			return q.meets(q.goals, func(s *System) { s.Capacity = s.Coverage.Capacity() * float64(carriers) })
		}
		carriers, found := q.firstCount(meets, 1, mostCount)
		if !found {
			meets(mostCount)
			missed := q.unmet(q.goals)
			reason := "no number of carriers meets the targets"
			if q.system.Stable() {
				reason += ": however many there are, " + q.report(missed)
			}
			return Answer{Outcome: Infeasible, Binding: missed, Reason: reason}
		}
		answer := Answer{Value: float64(carriers)}
		if carriers > 1 {
			meets(carriers - 1)
			answer.Binding = q.unmet(q.goals)
		}
		meets(carriers)
		answer.Plan = q.system
		return answer
	})
}
