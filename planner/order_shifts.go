package planner

import (
	"cmp"
	"slices"
	"time"
)

// An OrderShift is an order that differs between two plans. One of its steps is nil if that plan does without it.
type OrderShift struct {
	Name, Network string // of the element
	Was, Now      *Step
}

// Day is the earlier of the days by which the order must be placed.
func (s OrderShift) Day() time.Time {
	if s.Was == nil || s.Now != nil && s.Now.OrderBy.Before(s.Was.OrderBy) {
		return s.Now.OrderBy
	}
	return s.Was.OrderBy
}

// ShiftsBetween lists the steps in which two schedules differ. It pairs those that end on the same equipment, and then
// the rest in order.
func ShiftsBetween(was, now []Step) (shifts []OrderShift) {
	paired := make([]bool, len(now))
	pair := func(shift *OrderShift, fits func(*Step) bool) {
		for k := 0; k < len(now) && shift.Now == nil; k++ {
			if !paired[k] && fits(&now[k]) {
				shift.Now, paired[k] = &now[k], true
			}
		}
	}
	for i := range was {
		shifts = append(shifts, OrderShift{Was: &was[i]})
		pair(&shifts[i], func(s *Step) bool { return s.Rate == was[i].Rate && s.Count == was[i].Count })
	}
	for i := range shifts {
		pair(&shifts[i], func(*Step) bool { return true })
	}
	for k := range now {
		if !paired[k] {
			shifts = append(shifts, OrderShift{Now: &now[k]})
		}
	}
	return slices.DeleteFunc(shifts, func(s OrderShift) bool { return s.SamePurchase() && s.Now.OrderBy.Equal(s.Was.OrderBy) })
}

// SamePurchase reports whether both plans have the order, and buy the same in it.
func (s OrderShift) SamePurchase() bool {
	return s.Was != nil && s.Now != nil && s.Was.Rate == s.Now.Rate && s.Was.Count == s.Now.Count && s.Was.Added == s.Now.Added
}

// ShiftsFrom lists how the design's orders differ from another's, the earliest first.
func (a *Appraisal) ShiftsFrom(other *Appraisal) (all []OrderShift) {
	add := func(o *Outcome, was, now []Step) {
		for _, shift := range ShiftsBetween(was, now) {
			shift.Name, shift.Network = o.Name, o.Network
			all = append(all, shift)
		}
	}
	theirs := other.outcomesByKey()
	for i := range a.Outcomes {
		o := &a.Outcomes[i]
		add(o, theirs[o.key].steps(), o.steps())
		delete(theirs, o.key)
	}
	for i := range other.Outcomes {
		if o := &other.Outcomes[i]; theirs[o.key] != nil {
			add(o, o.steps(), nil)
		}
	}
	slices.SortStableFunc(all, func(x, y OrderShift) int { return x.Day().Compare(y.Day()) })
	return all
}

// An elementKey finds an element in any design of its study.
type elementKey struct {
	name, network, origin string
	kind                  Kind
}

func (e *Element) key() elementKey {
	if e.Route != nil { // two alternatives may each build a link of one name
		return elementKey{name: e.Name, network: e.Route.Network.Name}
	}
	return elementKey{name: e.Name, origin: e.Origin, kind: e.Description.Kind}
}

func (a *Appraisal) outcomesByKey() map[elementKey]*Outcome {
	byKey := make(map[elementKey]*Outcome, len(a.Outcomes))
	for i := range a.Outcomes {
		byKey[a.Outcomes[i].key] = &a.Outcomes[i]
	}
	return byKey
}

// Finder returns a function that gives the design's outcome for an element of any design of the study, or nil.
func (a *Appraisal) Finder() func(*Element) *Outcome {
	byKey := a.outcomesByKey()
	return func(e *Element) *Outcome { return byKey[e.key()] }
}

func (o *Outcome) steps() []Step {
	if o == nil {
		return nil
	}
	return cmp.Or(o.Schedule, new(Schedule)).Steps
}

// ShorterThan names the elements that miss a target today, and in another design meet it or miss it by less.
func (a *Appraisal) ShorterThan(other *Appraisal) (names []string) {
	theirs := other.outcomesByKey()
	for _, o := range a.Outcomes {
		was := theirs[o.key]
		if o.Today != OK && (was == nil || was.Today < o.Today || o.Headroom.Value < was.Headroom.Value-1e-6) {
			names = append(names, o.Name)
		}
	}
	return names
}
