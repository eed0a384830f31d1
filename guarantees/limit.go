package guarantees

import (
	"context"
	"fmt"
	"slices"

	"github.com/dimension/dimension/solver"
)

// mostCount bounds searches over flows and users.
const mostCount = 100_000_000

const noLimitWorks = "no admission limit meets the targets: "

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
	if limits := q.scanTraceLimits(); limits != nil {
		return q.planWithin(limits)
	}
	blocking, others := q.split()
	most := q.mostLimit()
	if !q.meetsWithLimit(others, 1) {
		missed := q.unmet(others)
		return Answer{Outcome: Infeasible, Binding: missed, Reason: noLimitWorks + "even with one flow at a time, " + q.report(missed)}
	}
	smallest, found := q.firstCount(func(k int) bool { return q.meetsWithLimit(blocking, k) }, 1, most)
	if !found {
		q.meetsWithLimit(nil, most)
		return Answer{Outcome: Infeasible, Binding: blocking, Reason: noLimitWorks + "however high it is, " + q.report(blocking)}
	}
	limits := &Limits{Smallest: smallest}
	if !q.meetsWithLimit(others, 0) {
		if tooMany, found := q.firstCount(func(k int) bool { return !q.meetsWithLimit(others, k) }, smallest, most); found {
			limits.Largest = tooMany - 1
		}
	}
	return q.planWithin(limits)
}

// mostScannedFlows bounds the work of replaying a trace at every limit.
const mostScannedFlows = 3_000_000

// scanTraceLimits finds the highest run of limits that meet the goals, since refusing a flow of a trace can help or harm
// any figure. It returns nil if there is no trace, it is too long, or no limit will do.
func (q *search) scanTraceLimits() *Limits {
	flows := len(q.system.Trace)
	if flows == 0 {
		return nil
	}
	refusal := Goal{Metric: Blocking, class: wholeLink}
	crowd, _ := solver.First(func(k int) bool { return q.meetsWithLimit(nil, k) && q.value(refusal) == 0 }, 1, 1, flows)
	if crowd*flows > mostScannedFlows {
		return nil
	}
	var limits *Limits
	for k := crowd; k >= 1; k-- {
		switch met := q.meetsWithLimit(q.goals, k); {
		case met && limits == nil:
			limits = &Limits{Smallest: k, Largest: k % crowd} // from crowd up, limits refuse nothing
		case met:
			limits.Smallest = k
		case limits != nil:
			return limits
		}
	}
	return limits
}

// planWithin picks the limit to plan, or says why the two ends clash.
func (q *search) planWithin(limits *Limits) Answer {
	blocking, others := q.split()
	answer, smallest := Answer{Limits: limits}, limits.Smallest
	switch {
	case limits.Largest > 0:
		q.meetsWithLimit(nil, max(limits.Largest+1, smallest))
		answer.Binding, answer.Value = q.unmet(others), float64(limits.Largest)
		if limits.Largest < smallest {
			reason := fmt.Sprintf("%sblocking needs a limit of %d or more, where %s. ", noLimitWorks, smallest, q.report(answer.Binding))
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
