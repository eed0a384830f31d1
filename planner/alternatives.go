package planner

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/units"
)

// A Comparison sets a study's alternatives side by side.
type Comparison struct {
	Alternatives []*Appraisal // cheapest first, with Base among them
	Chosen       string       // the one that the study's elements follow

	// Down lists what changes that override take out for an outage, as Removal.Parts.
	Down []string

	// Unchanged is the chosen alternative with nothing Down. If nothing is, it is Base with only the changes that
	// override, or nil if Base has no other.
	Unchanged *Appraisal
}

// Named returns the alternative of that name, or nil.
func (c *Comparison) Named(name string) *Appraisal {
	if i := slices.IndexFunc(c.Alternatives, func(a *Appraisal) bool { return a.Name == name }); i >= 0 {
		return c.Alternatives[i]
	}
	return nil
}

// DesignOf returns the design of Base, or of one of the study's Alternatives.
func (s *Study) DesignOf(alternative string) (Design, error) {
	return s.designOf(NewDesign(s), alternative)
}

func (s *Study) designOf(d Design, alternative string) (Design, error) {
	chosen, named := map[string]bool{}, map[string]bool{}
	for _, a := range s.Alternatives {
		for _, name := range a.Changes {
			named[name], chosen[name] = true, chosen[name] || a.Name == alternative
		}
	}
	if names := s.alternativeNames(); !slices.Contains(names, alternative) {
		return Design{}, new(Change).unknown("", "alternative", alternative, names)
	}
	changes := slices.DeleteFunc(slices.Clone(s.Changes), func(c *Change) bool { return named[c.Name] && !chosen[c.Name] })
	d, err := Design{origin: d.origin}.With(changes...)
	if fault, isFault := err.(*ChangeError); isFault && len(s.Alternatives) > 0 && fault.Unknown == "" {
		fault.Cause = "in the alternative " + alternative + ", " + fault.Cause
	}
	return d, err
}

func (s *Study) alternativeNames() []string {
	return append([]string{Base}, namesOf(s.Alternatives, func(a Alternative) string { return a.Name })...)
}

// Check returns the first fault in the study's networks, changes and alternatives that shows without routing. It solves
// nothing. The error is a *ChangeError or a *NetworkError.
func (s *Study) Check() error {
	designs, err := s.designs()
	for i := 0; i < len(designs) && err == nil; i++ {
		err = designs[i].check()
	}
	return err
}

// designs gives that of each of alternativeNames.
func (s *Study) designs() (all []Design, err error) {
	if err := s.checkAlternatives(); err != nil {
		return nil, err
	}
	start := NewDesign(s)
	for _, name := range s.alternativeNames() {
		d, err := s.designOf(start, name)
		if err != nil {
			return nil, err
		}
		all = append(all, d)
	}
	return all, nil
}

func (s *Study) checkAlternatives() error {
	changes, names := namesOf(s.Changes, func(c *Change) string { return c.Name }), s.alternativeNames()
	fault := func(a Alternative, cause, fix string) error {
		return &ChangeError{Key: keys.Alternative + "." + a.Name, Cause: cause, Fix: fix}
	}
	for i, a := range s.Alternatives {
		switch {
		case i == MaxAlternatives:
			return fault(a, fmt.Sprintf("there are more than %d alternatives, which is the limit", MaxAlternatives), "compare them in groups")
		case slices.Contains(names[:i+1], a.Name):
			return fault(a, "that name is taken; base is the alternative with only the changes that no other names", "choose another")
		case s.hasSeveralFiles():
			return fault(a, "alternatives are totalled over a whole study, and this one compares several files", "run its file alone")
		}
		for _, name := range a.Changes {
			if !slices.Contains(changes, name) {
				return new(Change).unknown(keys.Alternative+"."+a.Name, "change", name, changes)
			}
		}
	}
	return nil
}

func (s *Study) hasSeveralFiles() bool {
	return slices.ContainsFunc(s.Elements, func(e *Element) bool { return e.Scenario != s.Elements[0].Scenario })
}

// Resolve routes one alternative, as Design.Route does, or Base if the name is empty. If the study has changes or
// alternatives, the result has their Comparison too. Periods that they have in common are routed once.
func (s *Study) Resolve(ctx context.Context, alternative string, progress Progress) (*Study, error) {
	designs, err := s.designs()
	if err != nil {
		return nil, err
	}
	alternative = cmp.Or(alternative, Base)
	chosen, err := s.designOf(designs[0], alternative)
	if err != nil {
		return nil, err
	}
	study, err := chosen.Route(ctx, progress)
	if err != nil {
		return nil, err
	}
	study.Changes, study.Alternatives = s.Changes, s.Alternatives
	if len(s.Alternatives) > 0 || slices.ContainsFunc(s.Changes, func(c *Change) bool { return isPlanned(c) || isOutage(c) }) && !s.hasSeveralFiles() {
		study.Comparison, err = s.compare(ctx, designs, study, alternative, progress)
	}
	return study, err
}

func isPlanned(c *Change) bool { return !c.Overrides }
func isOutage(c *Change) bool  { return c.Overrides && len(c.Remove.Parts) > 0 }

func (s *Study) compare(
	ctx context.Context, designs []Design, routed *Study, chosen string, progress Progress,
) (c *Comparison, err error) {
	c = &Comparison{Chosen: chosen}
	for i, name := range s.alternativeNames() {
		d, study := designs[i], routed
		if name != chosen {
			if study, err = d.Route(ctx, progress.in(name)); err != nil {
				return nil, err
			}
		}
		a, err := study.appraise(ctx)
		if err != nil {
			return nil, err
		}
		a.Name, c.Alternatives = name, append(c.Alternatives, a)
	}
	for _, change := range routed.design.changes {
		if isOutage(change) {
			c.Down = append(c.Down, change.Remove.Parts...)
		}
	}
	if base := designs[0]; len(c.Down) > 0 {
		c.Unchanged = routed.design.without(ctx, isOutage, progress)
	} else if slices.ContainsFunc(base.changes, isPlanned) {
		c.Unchanged = base.without(ctx, isPlanned, progress)
	}
	slices.SortFunc(c.Alternatives, cheaper)
	return c, ctx.Err()
}

// without appraises the design less some changes. It is nil if the rest cannot stand alone, as when they name a link
// that one of those builds.
func (d Design) without(ctx context.Context, left func(*Change) bool, progress Progress) *Appraisal {
	d.changes = slices.DeleteFunc(d.Changes(), left)
	a, _ := d.Appraise(ctx, progress)
	return a
}

func (p Progress) in(alternative string) Progress {
	if p == nil {
		return nil
	}
	return func(part string, done, total int64) { p(alternative+": "+part, done, total) }
}

// cheaper puts the safer first of two that cost the same, and then the one with fewer changes.
func cheaper(a, b *Appraisal) int {
	rounded := func(x float64) float64 { return units.Round(x, 9, units.Nearest) }
	return cmp.Or(
		cmp.Compare(rounded(a.Present), rounded(b.Present)), cmp.Compare(a.Unpriced, b.Unpriced),
		cmp.Compare(a.ShortDays, b.ShortDays), cmp.Compare(rounded(a.CutOff), rounded(b.CutOff)),
		cmp.Compare(rounded(b.Headroom.Value), rounded(a.Headroom.Value)),
		cmp.Compare(len(a.Changes), len(b.Changes)), cmp.Compare(a.Name, b.Name))
}
