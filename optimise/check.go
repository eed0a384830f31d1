package optimise

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/note"
	"github.com/dimension/dimension/planner"
)

// An Error is a fault in a network's Search. It comes in a *planner.NetworkError, as does a CandidateError.
type Error struct{ Key, Cause, Fix string }

func (e *Error) Error() string { return e.Key + ": " + e.Cause + "; " + e.Fix }

// A CandidateError is a fault in one of a network's candidates.
type CandidateError struct{ Fault *planner.ChangeError }

func (e *CandidateError) Error() string { return keys.OptimiseCandidates + ": " + e.Fault.Error() }

// MaxCandidates is the most that one network may have.
const MaxCandidates = 1000

// Check returns the first fault in the searches of a study that shows without routing.
func Check(study *planner.Study) error {
	if !Wanted(study) {
		return nil
	}
	_, _, err := prepare(study)
	return err
}

func prepare(study *planner.Study) (base planner.Design, searches []*search, err error) {
	if base, err = study.DesignOf(planner.Base); err != nil {
		return base, nil, err
	}
	for i, n := range study.Networks {
		if n.Search == nil {
			continue
		}
		s := &search{Search: *n.Search, network: n, index: i, from: base}
		if err := cmp.Or(s.checkStudy(study), s.checkKeys(), s.chooseGoal(), s.checkCandidates()); err != nil {
			return base, nil, s.failed(err)
		}
		searches = append(searches, s)
	}
	return base, searches, study.Propose(base, nil).Check()
}

// failed says which network an error is of, unless it says so itself.
func (s *search) failed(err error) error {
	if _, placed := errors.AsType[*planner.NetworkError](err); placed {
		return err
	}
	return &planner.NetworkError{Network: s.network, Err: err}
}

func (s *search) checkStudy(study *planner.Study) error {
	switch {
	case slices.ContainsFunc(study.Alternatives, func(a planner.Alternative) bool { return a.Name == planner.Optimised }):
		return &Error{keys.Optimise, "the search adds the alternative " + planner.Optimised + ", and the scenario has one of that name", "rename it"}
	case slices.ContainsFunc(study.Elements, func(e *planner.Element) bool { return e.Scenario != s.network.Scenario }):
		return &Error{keys.Optimise, "the search totals a whole study, and this one compares several files", "run its file alone"}
	}
	return nil
}

func (s *search) checkKeys() error {
	switch {
	case s.Metrics < 0 || s.MaxMetric < 0 || s.MaxMetric >= keys.DrainedMetric || !(s.Effort >= 0 && s.Effort <= 1e6):
		return &Error{keys.Optimise, "a count of changes, a metric or an effort is out of range", "correct it"}
	case len(s.Candidates) > MaxCandidates:
		return &Error{keys.OptimiseCandidates, "there are more than 1,000, which is the limit", "leave out the dearest"}
	}
	for _, name := range s.Pinned {
		if !slices.ContainsFunc(s.network.Links, func(l planner.NetworkLink) bool { return strings.EqualFold(l.Element.Name, name) }) {
			return &Error{keys.OptimisePinned, "there is no link named " + name, "correct it"}
		}
	}
	return nil
}

func (s *search) chooseGoal() error {
	priced := slices.ContainsFunc(s.network.Links, isPriced)
	if s.goal = s.Goal; s.goal == "" {
		s.goal = map[bool]planner.Goal{true: planner.LeastCost, false: planner.MostHeadroom}[priced]
	}
	hasCapacity := func(l planner.NetworkLink) bool { d := l.Element.At(0); return d.Capacity > 0 || d.InPlace.Count > 0 }
	switch {
	case s.goal != planner.LeastCost && s.goal != planner.MostHeadroom:
		return &Error{keys.OptimiseGoal, "it is neither cost nor headroom", "choose one"}
	case s.goal == planner.LeastCost && !priced:
		return &Error{keys.OptimiseGoal, "the goal is cost, and no port has a price",
			`add prices, as in ports = [{rate = "10G", cost = 1200}], or make the goal "headroom"`}
	case s.goal == planner.MostHeadroom && !slices.ContainsFunc(s.network.Links, hasCapacity):
		return &Error{keys.OptimiseGoal, "the goal is headroom, and no link has a capacity", "give the links one, or give prices in ports"}
	}
	return nil
}

var builtAlready = note.Declare("candidate_built", note.Remark, "the candidate {name} is left out, as the change {change} builds it")

// checkCandidates tries each alone, and then all together.
func (s *search) checkCandidates() error {
	for _, given := range s.Candidates {
		c := new(*given)
		c.Scenario, c.Network = s.network.Scenario, s.network.Name
		if builder := s.builderOf(c); builder != nil {
			s.warnings = append(s.warnings, builtAlready.With(note.Text(c.Name), note.Text(builder.Name)))
			continue
		}
		if err := s.checkCandidate(c); err != nil {
			return err
		}
		s.candidates = append(s.candidates, c)
	}
	if _, err := s.from.With(s.candidates...); err != nil {
		return asCandidateError(err)
	}
	for _, c := range s.candidates { // until now, faults named them as they were given
		c.Name = "build-" + c.Name
	}
	return nil
}

func (s *search) checkCandidate(c *planner.Change) error {
	fault := func(cause, fix string) error {
		return &CandidateError{&planner.ChangeError{Change: c.Name, Cause: cause, Fix: fix}}
	}
	others := len(c.Demands) + len(c.Remove.Links) + len(c.Remove.Cells) + len(c.Remove.Nodes) + len(c.Remove.Parts)
	if len(c.Edits) == 0 || others > 0 || slices.ContainsFunc(c.Edits, func(e planner.Edit) bool { return !builds(e) }) {
		return fault("a candidate is new links and nothing else", "give each a name, from and to, and put any other change in the scenario")
	}
	_, err := s.from.With(c)
	switch {
	case err != nil:
		return asCandidateError(err)
	case slices.ContainsFunc(c.Edits, s.lacksCapacity):
		return fault("the candidate "+c.Name+" has no capacity, so it cannot be judged", "give it capacity, or in_place.rate and in_place.count")
	case c.Cost < 0 || c.MonthlyCost < 0:
		return fault("the candidate "+c.Name+" costs less than nothing", "correct its cost and monthly_cost")
	}
	return nil
}

func builds(e planner.Edit) bool { return e.From != "" || e.To != "" }

func (s *search) lacksCapacity(e planner.Edit) bool {
	if usual := s.network.NewLink; usual != nil && (usual.Description.Capacity > 0 || usual.Description.InPlace.Count > 0) {
		return false
	}
	return !slices.ContainsFunc(e.Settings, func(s planner.Setting) bool {
		return s.Key == keys.Capacity || s.Key == keys.InPlaceRate || s.Key == keys.InPlaceCount
	})
}

// builderOf finds the change of base that builds one of a candidate's links, as one pasted from an earlier search does.
func (s *search) builderOf(candidate *planner.Change) *planner.Change {
	for _, c := range s.from.Changes() {
		for _, e := range c.Edits {
			same := func(own planner.Edit) bool {
				return strings.EqualFold(own.Name, e.Name) && strings.EqualFold(own.From, e.From) && strings.EqualFold(own.To, e.To)
			}
			if builds(e) && slices.ContainsFunc(candidate.Edits, same) {
				return c
			}
		}
	}
	return nil
}

func asCandidateError(err error) error {
	if fault, found := errors.AsType[*planner.ChangeError](err); found {
		return &CandidateError{fault}
	}
	return err
}
