package guarantees

import (
	"context"
	"errors"
	"fmt"
	"slices"
)

// mostCount bounds searches over flows and users.
const mostCount = 100_000_000

// Limits is the range of admission limits that meet all targets.
type Limits struct {
	Smallest int
	Largest  int // 0 if there is no largest
}

// split parts the goals into those that a higher admission limit helps and the others, which it cannot help.
func (q *search) split() (blocking, others []Goal) {
	for _, g := range q.goals {
		if g.Metric == Blocking {
			blocking = append(blocking, g)
		} else {
			others = append(others, g)
		}
	}
	return blocking, others
}

func (q *search) meetsWithLimit(goals []Goal, limit int) bool {
	return q.meets(goals, func(s *System) { s.MaxFlows = limit })
}

// mostLimit is the highest admission limit worth trying.
func (q *search) mostLimit() int {
	switch s := &q.system; {
	case len(s.Trace) > 0:
		return len(s.Trace)
	case s.Users > 0:
		return s.Users
	case q.simulates():
		return 100_000
	}
	return mostCount
}

// AdmissionLimit finds the limits that meet the targets, and plans the largest. Where there is no largest, it plans no
// limit if that is stable, and otherwise the smallest.
func AdmissionLimit(ctx context.Context, s System, targets Targets) (Answer, error) {
	return solve(ctx, &s, &targets, (*search).admissionLimit)
}

func (q *search) admissionLimit() Answer {
	const none = "no admission limit meets the targets: "
	blocking, others := q.split()
	most := q.mostLimit()
	if !q.meetsWithLimit(others, 1) {
		missed := q.unmet(others)
		return Answer{Outcome: Infeasible, Binding: missed, Reason: none + "even with one flow at a time, " + q.report(missed)}
	}
	smallest, found := q.firstCount(func(k int) bool { return q.meetsWithLimit(blocking, k) }, 1, most)
	if !found {
		q.meetsWithLimit(nil, most)
		return Answer{Outcome: Infeasible, Binding: blocking, Reason: none + "however high it is, " + q.report(blocking)}
	}
	limits := &Limits{Smallest: smallest}
	if !q.meetsWithLimit(others, 0) {
		if tooMany, found := q.firstCount(func(k int) bool { return !q.meetsWithLimit(others, k) }, smallest, most); found {
			limits.Largest = tooMany - 1
		}
	}
	answer := Answer{Limits: limits}
	switch {
	case limits.Largest > 0:
		q.meetsWithLimit(nil, max(limits.Largest+1, smallest))
		answer.Binding, answer.Value = q.unmet(others), float64(limits.Largest)
		if limits.Largest < smallest {
			reason := fmt.Sprintf("%sblocking needs a limit of %d or more, where %s. ", none, smallest, q.report(answer.Binding))
			q.meetsWithLimit(nil, limits.Largest)
			reason += fmt.Sprintf("The other targets allow %d at most, where %s", limits.Largest, q.report(blocking))
			return Answer{Outcome: Infeasible, Binding: slices.Concat(answer.Binding, blocking), Reason: reason}
		}
	case !q.meetsWithLimit(nil, 0):
		answer.Binding, answer.Value = blocking, float64(smallest)
	}
	if limits.Largest == 0 && smallest == 1 {
		answer.Outcome, answer.Reason = Unbounded, "every admission limit meets the targets"
	}
	q.system.MaxFlows = int(answer.Value)
	answer.Plan = q.system
	return answer
}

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
			answer.Outcome, answer.Reason = Infeasible, "no number of users meets the targets: even with one, "+q.report(answer.Binding)
			return answer
		}
		meets(q, tooMany-1)
		answer.Plan = q.system
		return answer
	})
}
