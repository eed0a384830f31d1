package guarantees

import (
	"context"
	"errors"
	"math"
)

// MostUsers finds the most users with which the system meets the targets, each with the traffic that its own have.
func MostUsers(ctx context.Context, s System, targets Targets) (Answer, error) {
	if err := s.canScale(); err != nil {
		return Answer{}, err
	}
	if s.Users == 0 {
		return Answer{}, errors.New("the system needs users, to give the traffic of each")
	}
	s.total()
	meets := func(q *search, users int) bool {
		return q.meets(q.goals, func(moved *System) {
			moved.Users, moved.Traffic, moved.Classes = users, s.Traffic, s.Classes
			if s.Traffic > 0 {
				moved.setTraffic(s.Traffic * float64(users) / float64(s.Users))
			}
		})
	}
	return solve(ctx, &s, &targets, func(q *search) Answer {
		most := mostCount
		if q.simulates() {
			most = int(min(30*float64(s.Users)/s.Load(), 1e6)) + 1
		}
		tooMany, found := q.firstCount(func(users int) bool { return !meets(q, users) }, s.Users, most)
		if !found {
			return Answer{Outcome: Unbounded, Reason: "any number of users meets the targets"}
		}
		meets(q, tooMany)
		answer := Answer{Binding: q.unmet(q.goals), Value: float64(tooMany - 1)}
		if tooMany == 1 {
			return q.infeasible("no number of users meets the targets: even with one", answer.Binding)
		}
		meets(q, tooMany-1)
		answer.Plan = q.system
		return answer
	})
}

// MostSubscribers finds the most subscribers, each with the given traffic, with which the system meets the targets.
// Classes keep their mix. Subscribers are a large population: unlike Users, they start flows at a steady rate.
func MostSubscribers(ctx context.Context, s System, each float64, targets Targets) (Answer, error) {
	if !(each > 0) {
		return Answer{}, errors.New("subscribers need some traffic")
	}
	a, err := mostTraffic(ctx, s, targets, "number of subscribers")
	if err != nil || a.Outcome != Solved {
		return a, err
	}
	whole := func(traffic float64) float64 { return math.Floor(traffic / each * (1 + 1e-12)) }
	if whole(a.Value) == 0 {
		reason := "no number of subscribers meets the targets: the traffic of one is already too much"
		return Answer{Outcome: Infeasible, Binding: a.Binding, Reason: reason}, nil
	}
	a.Value, a.Low, a.High = whole(a.Value), whole(a.Low), whole(a.High)
	a.Plan.setTraffic(a.Value * each)
	return a, nil
}
