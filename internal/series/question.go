package series

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
)

// A Question is something that an export leaves open, and that a key must settle.
type Question struct {
	Key     string
	Choices []string // the values that the file allows, if they can be listed
	Likely  []string // the value that it points to, if any; never a unit
	Parts   bool     // the rows share their times, and so could be added up instead
	Err     error

	assume func(*Spec) // answers for the time being, so that the next question can be found; nil if nothing can
}

func (q *Question) Error() string { return q.Err.Error() }
func (q *Question) Unwrap() error { return q.Err }

// questionOf finds the key that a table's doubt asks for.
func questionOf(err error) error {
	doubt, _ := errors.AsType[*table.Error](err)
	q := &Question{Err: err}
	switch asks := func(key string) bool { return strings.Contains(doubt.Cause, key) }; {
	case asks(keys.MeasuredDateOrder):
		q.Key, q.Choices = keys.MeasuredDateOrder, []string{string(table.DayFirst), string(table.MonthFirst)}
		q.assume = func(s *Spec) { s.DateOrder = table.DayFirst }
	case asks(keys.MeasuredDecimal):
		q.Key, q.Choices = keys.MeasuredDecimal, []string{".", ","}
		q.assume = func(s *Spec) { s.Decimal = '.' }
	case asks(keys.MeasuredUtilisationUnit):
		q.Key, q.Choices = keys.MeasuredUtilisationUnit, []string{"%", "fraction"}
		q.assume = func(s *Spec) { s.UtilisationUnit = "%" }
		if errors.Is(err, units.ErrNoUnit) {
			doubt.Cause += "; if it counts resources used, such as PRBs, name the column of those available in " +
				keys.MeasuredUtilisationOf
		}
	case asks(keys.MeasuredThroughputUnit):
		q.Key = keys.MeasuredThroughputUnit
		q.assume = func(s *Spec) { s.ThroughputUnit = string(units.Rate) }
	case errors.Is(err, table.ErrVolumeOrRate):
		q.Key, q.Choices = keys.MeasuredUnit, doubt.Choices
		q.assume = func(s *Spec) { s.Unit, s.unitAssumed = q.Choices[0], true }
	case asks(keys.MeasuredUnit):
		q.Key, q.assume = keys.MeasuredUnit, assumeUnit
	default:
		return err
	}
	return q
}

// assumeUnit has the numbers read as they stand.
func assumeUnit(s *Spec) {
	s.Unit, s.unitAssumed = string(units.Rate), true
	if s.End != "" {
		s.Unit = string(units.Size)
	}
}

const (
	mostQuestions = 10
	surveyedRows  = 2_000_000 // of each export, once it is certain to be refused
	surveyedNames = 50
)

// WithOtherQuestions joins to a refusal all the questions that answering it would lead to.
func (src *Source) WithOtherQuestions(first error) error {
	_, questions := src.follow(first)
	if len(questions) == 0 {
		return first
	}
	errs := make([]error, len(questions))
	for i, q := range questions {
		errs[i] = q
	}
	return errors.Join(errs...)
}

// CommonQuestion returns the first of the errors that are questions, if all of those ask for the same key, or else nil.
func CommonQuestion(errs []error) (first *Question) {
	for _, err := range errs {
		q, _ := errors.AsType[*Question](err)
		if q != nil && first != nil && q.Key != first.Key {
			return nil
		}
		first = cmp.Or(first, q)
	}
	return first
}

// Survey reads as far as it can without the keys that are missing, and lists those. The set is nil if it got no
// samples. Where the unit is a question, its rates are the bare numbers, or if only volume or rate is in doubt, rates.
func (src *Source) Survey() (*Set, []*Question, error) {
	set, err := src.read(src.Spec, math.MaxInt)
	if err == nil {
		err = set.firstQuestion()
	}
	if err == nil {
		return set, nil, nil
	}
	set, questions := src.follow(err)
	if len(questions) == 0 {
		return nil, nil, err
	}
	return set, questions, nil
}

// follow assumes an answer to each question in turn and reads again, until one is no longer found.
func (src *Source) follow(err error) (set *Set, questions []*Question) {
	spec := src.Spec
	for len(questions) < mostQuestions {
		q, _ := errors.AsType[*Question](err)
		if q == nil || slices.ContainsFunc(questions, func(asked *Question) bool { return asked.repeatedBy(q) }) {
			break
		}
		questions = append(questions, q)
		if q.assume == nil {
			break
		}
		q.assume(&spec)
		set, err = src.read(spec, surveyedRows)
		if err == nil {
			err = set.firstQuestion()
		}
	}
	unit := slices.IndexFunc(questions, func(q *Question) bool {
		return q.Key == keys.MeasuredUnit && (errors.Is(q, units.ErrNoUnit) || errors.Is(q, table.ErrVolumeOrRate))
	})
	switch {
	case unit < 0:
	case !spec.unitAssumed: // it is a counter, which needs none
		questions = slices.Delete(questions, unit, unit+1)
	case set != nil && errors.Is(questions[unit], units.ErrNoUnit):
		set.offerUnits(questions[unit])
	}
	return set, questions
}

// repeatedBy reports a question that the assumed answer did not settle. Names may take several columns.
func (q *Question) repeatedBy(next *Question) bool {
	return q.Key == next.Key && (q.Key != keys.MeasuredBy || slices.Equal(q.Likely, next.Likely))
}

// firstQuestion cleans the first series, to see whether they raise one.
func (set *Set) firstQuestion() error {
	trial := *set // so that the tally counts nothing twice
	trial.tally = tally{}
	for _, s := range set.Series[:min(len(set.Series), surveyedNames)] {
		_, err := trial.Clean(s, set.source.limitsOf(s))
		if q, _ := errors.AsType[*Question](err); q != nil {
			return q
		}
	}
	return nil
}

// placed gives an error about a series the name of its source.
func (set *Set) placed(err error) error {
	located := &table.Error{Place: set.source.Name, Cause: err.Error()}
	if q, _ := errors.AsType[*Question](err); q != nil {
		q.Err = located
		return q
	}
	return located
}
