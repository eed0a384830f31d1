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

// splitBlocking parts the goals into those that a higher admission limit helps and the others, which it cannot help.
func (q *search) splitBlocking() (blocking, others []Goal) {
	for _, g := range q.goals {
		if g.Metric.NeedsLimit() {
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

// admissionLimit uses that a higher limit lowers blocking and worsens all else, so each end is one monotone search.
func (q *search) admissionLimit() Answer {
	scanned := q.scanTraceLimits()
	if scanned != nil {
		return q.planWithin(scanned)
	}
	blocking, others := q.splitBlocking()
	most := q.mostLimit()
	if !q.meetsWithLimit(others, 1) {
		missed := q.unmet(others)
		return q.infeasible(noLimitWorks+"even with one flow at a time", missed)
	}
	smallest, found := q.firstCount(func(k int) bool { return q.meetsWithLimit(blocking, k) }, 1, most)
	if !found {
		q.meetsWithLimit(nil, most)
		return q.infeasible(noLimitWorks+"however high it is", blocking)
	}
	limits := &Limits{Smallest: smallest}
	if !q.meetsWithLimit(others, 0) {
		tooMany, found := q.firstCount(func(k int) bool { return !q.meetsWithLimit(others, k) }, smallest, most)
		if found {
			limits.Largest = tooMany - 1
		}
	}
	return q.planWithin(limits)
}

// mostScannedFlows bounds the work of replaying a trace at every limit.
const mostScannedFlows = 3_000_000

// scanTraceLimits finds the highest run of limits that meet the goals, since refusing a flow of a trace can help or
// harm any figure. It returns nil if there is no trace, it is too long, or no limit will do.
func (q *search) scanTraceLimits() *Limits {
	flows := len(q.system.Trace)
	if flows == 0 {
		return nil
	}
	refusal := Goal{Metric: Blocking, class: wholeLink}
	refusesNone := func(k int) bool { return q.meetsWithLimit(nil, k) && q.value(refusal) == 0 }
	mostAtOnce, _ := solver.First(refusesNone, 1, 1, flows)
	if mostAtOnce*flows > mostScannedFlows {
		return nil
	}
	var limits *Limits
	for k := mostAtOnce; k >= 1; k-- {
		met := q.meetsWithLimit(q.goals, k)
		switch {
		case met && limits == nil:
			limits = &Limits{Smallest: k, Largest: k % mostAtOnce} // from mostAtOnce up, limits refuse nothing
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
	blocking, others := q.splitBlocking()
	answer, smallest := Answer{Limits: limits}, limits.Smallest
	switch {
	case limits.Largest > 0:
		q.meetsWithLimit(nil, max(limits.Largest+1, smallest))
		answer.Binding, answer.Value = q.unmet(others), float64(limits.Largest)
		if limits.Largest < smallest {
			const clash = noLimitWorks + "blocking needs a limit of %d or more, where %s. "
			reason := fmt.Sprintf(clash, smallest, q.report(answer.Binding))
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
