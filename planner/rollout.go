package planner

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/dimension/dimension/internal/keys"
)

// A rollout applies a design's changes in order of date, and keeps what they do to each element and network.
type rollout struct {
	*origin
	dated    []DatedChange
	plain    map[*Element]*history
	networks []*networkRollout
	written  map[written]writing
}

// rollOut applies the changes. Those after the horizon are applied only to find their faults.
func (d Design) rollOut() (*rollout, error) {
	if len(d.changes) > MaxChanges {
		return nil, &ChangeError{Cause: fmt.Sprintf("there are %d changes, and the limit is %d", len(d.changes), MaxChanges),
			Fix: "put those of one date in one change"}
	}
	for _, n := range d.networks {
		if len(n.Links) == 0 {
			return nil, n.failed(errors.New("it has no link"))
		}
	}
	r := d.newRollout()
	for _, c := range d.changes {
		dated, err := r.date(c)
		if err != nil {
			return nil, err
		}
		r.dated = append(r.dated, dated)
	}
	slices.SortStableFunc(r.dated, func(a, b DatedChange) int { return a.written().Compare(b.written()) })
	if err := r.applyAll(true); err != nil || !slices.ContainsFunc(r.dated, func(c DatedChange) bool { return c.PastHorizon }) {
		return r, err
	}
	within := d.newRollout()
	within.dated = r.dated
	return within, within.applyAll(false)
}

func (d Design) newRollout() *rollout {
	r := &rollout{origin: d.origin, plain: map[*Element]*history{}, written: map[written]writing{}}
	for _, n := range d.networks {
		r.networks = append(r.networks, newNetworkRollout(n))
	}
	return r
}

func (r *rollout) applyAll(pastHorizon bool) error {
	for i := range r.dated {
		if c := &r.dated[i]; pastHorizon || !c.PastHorizon {
			if err := r.apply(c); err != nil {
				return err
			}
		}
	}
	return nil
}

// written is the date that orders the change among others.
func (c *DatedChange) written() time.Time {
	if c.Date.IsZero() {
		return c.asOf
	}
	return c.Date
}

// date places a change in the time of what it alters, and prices it by the horizon and discount of that.
func (r *rollout) date(c *Change) (DatedChange, error) {
	subjects, err := r.subjectsOf(c)
	if err != nil {
		return DatedChange{}, err
	}
	terms := subjects[0].At(0)
	dated := DatedChange{Change: c, Scenario: subjects[0].Scenario, asOf: r.asOf(subjects[0]), horizon: terms.Horizon}
	dated.Years = yearsBetween(dated.asOf, c.Date)
	dated.Day = dated.asOf
	if dated.Years > 0 {
		dated.Day = c.Date
	}
	dated.PastHorizon = !slices.ContainsFunc(subjects, func(e *Element) bool {
		horizon := e.longestHorizon()
		return horizon == 0 || yearsBetween(r.asOf(e), c.Date) <= horizon
	})
	if dated.Years <= terms.Horizon {
		dated.Cost = costOfChange(c, dated.Years, &terms)
	}
	return dated, nil
}

func (o *origin) asOf(e *Element) time.Time {
	if e.Description.AsOf.IsZero() {
		return o.today()
	}
	return e.Description.AsOf
}

func (e *Element) longestHorizon() float64 {
	horizon := e.At(0).Horizon
	for i := range e.Sweeps {
		if s := &e.Sweeps[i]; s.Key.Name == keys.Horizon {
			horizon = max(s.From, s.To, slices.Max(append(slices.Clip(s.Values), 0)))
		}
	}
	return horizon
}

func (r *rollout) apply(c *DatedChange) error {
	n, _ := r.networkOf(c.Change) // it was found when the change was dated
	if n != nil {
		if err := cmp.Or(n.begin(r, c), n.addNodes(c)); err != nil {
			return err
		}
	}
	for i := range c.Edits {
		if err := r.edit(c, n, &c.Edits[i]); err != nil {
			return err
		}
	}
	if err := r.remove(c, n); err != nil || n == nil {
		return err
	}
	return n.editDemands(c)
}

// find looks up an element: outside any network, or else as an index in the links of the given one.
func (r *rollout) find(c *DatedChange, n *networkRollout, key string, kind Kind, name string) (*history, int, error) {
	plain := r.plainNamed(c.Change, kind, name)
	if kind == Link && len(plain) > 0 && slices.ContainsFunc(r.networks, func(n *networkRollout) bool {
		return c.isAbout(n.Scenario) && n.link(name) >= 0
	}) || len(plain) > 1 {
		return nil, 0, c.fault(key, "several "+kind.String()+"s are named "+name,
			`give them names of their own, or for that of a network add network = "NAME"`)
	}
	if len(plain) == 1 {
		if r.plain[plain[0]] == nil {
			r.plain[plain[0]] = newHistory(plain[0])
		}
		return r.plain[plain[0]], -1, nil
	}
	if n != nil && kind == Link {
		if link := n.link(name); link >= 0 {
			return n.historyOf(link), link, nil
		}
	}
	return nil, 0, r.notFound(c, n, key, kind, name)
}

// notFound tells a link that is built later from a name that is wrong.
func (r *rollout) notFound(c *DatedChange, n *networkRollout, key string, kind Kind, name string) error {
	for i := range r.dated {
		later := &r.dated[i]
		if slices.ContainsFunc(later.Edits, func(e Edit) bool { return e.builds() && strings.EqualFold(e.Name, name) }) {
			return c.fault(key, fmt.Sprintf("%s does not exist until the change %s builds it on %s", name, later.Name,
				later.Day.Format(time.DateOnly)), "give this change a later date")
		}
	}
	var known []string
	for _, e := range r.study.Elements {
		if e.Description.Kind == kind && c.isAbout(e.Scenario) {
			known = append(known, e.Name)
		}
	}
	return c.unknown(key, kind.String(), name, known)
}

func (r *rollout) edit(c *DatedChange, n *networkRollout, e *Edit) error {
	if e.builds() {
		return n.build(r, c, e)
	}
	h, link, err := r.find(c, n, e.key(), e.Kind, e.Name)
	switch {
	case err != nil || h.Fault != "":
		return err
	case h.removedBy != nil:
		return h.gone(c, e.key())
	case link >= 0:
		return n.edit(r, c, e, link)
	case e.reroutes():
		return c.fault(e.key(), "only a link of a network has a metric, risks or a delay", "remove them")
	}
	years := yearsBetween(r.asOf(h.Element), c.Date)
	return cmp.Or(h.set(r, c, e, years), h.alterTraffic(c, e, years-c.age(r.asOf(h.Element))))
}

func (r *rollout) remove(c *DatedChange, n *networkRollout) error {
	links := c.Remove.Links
	for _, name := range c.Remove.Parts {
		isPlain := len(r.plainNamed(c.Change, Link, name)) > 0
		if isPlain || n == nil {
			links = append(slices.Clip(links), name)
		} else if err := n.removePart(c, name); err != nil {
			return err
		}
	}
	for kind, names := range [...][]string{Link: links, Cell: c.Remove.Cells} {
		key := keys.Remove + "." + Kind(kind).String() + "s"
		for _, name := range names {
			switch h, link, err := r.find(c, n, key, Kind(kind), name); {
			case err != nil:
				return err
			case h.removedBy != nil && h.removedBy != c && !c.Overrides && !h.removedBy.Overrides:
				return h.gone(c, key)
			case link >= 0:
				n.removeLink(c, link)
			default:
				h.removedBy = c
				h.events = append(h.events, event{years: yearsBetween(r.asOf(h.Element), c.Date), change: c.Name, absent: new(true)})
			}
		}
	}
	for _, name := range c.Remove.Nodes {
		if err := n.removeNode(c, name); err != nil {
			return err
		}
	}
	return nil
}

// written names something that a change can set.
type written struct {
	*history
	what string
}

// A writing is the last change to set something, with what that was before its date.
type writing struct {
	by            *DatedChange
	before, value string
}

// write refuses a value that contradicts another change's on the same date. Putting back what was there is no
// contradiction.
func (r *rollout) write(c *DatedChange, e *Edit, w written, was, value string) error {
	last, found := r.written[w]
	if !found || !last.by.written().Equal(c.written()) {
		last = writing{by: c, before: was}
	}
	if last.by != c && value != last.value && value != last.before && !c.Overrides {
		return c.fault(e.key(), fmt.Sprintf("it sets the %s to %s, and the change %s sets it to %s on the same date",
			w.what, value, last.by.Name, last.value), "keep one, give them different dates, or put each in an alternative of its own")
	}
	r.written[w] = writing{c, last.before, value}
	return nil
}
