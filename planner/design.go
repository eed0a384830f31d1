package planner

import (
	"context"
	"slices"
	"strings"
	"sync"
	"time"
)

// A Design is a study with some changes. It is a value that never changes: With gives a new one, and Route and Appraise
// only read it. Designs that come from one NewDesign share what they have worked out in common, and are safe for
// concurrent use.
type Design struct {
	*origin
	changes []*Change // in the order given
}

// An origin is the study that designs start from, with the work that they share.
type origin struct {
	study    *Study
	today    func() time.Time
	named    func() map[string][]*Element // those outside any network, by their names in lower case
	networks []*networkOrigin

	limits   limitCache
	routings routingCache
	outcomes sync.Map // by *Element of the study: its Outcome where no change touches it
}

// NewDesign returns the study as it is described, with none of its Changes. The study must not be altered afterwards.
// If it came from Route or Resolve, the result is the design that it came from.
func NewDesign(s *Study) Design {
	if s.design.origin != nil {
		return s.design
	}
	o := &origin{study: s, named: sync.OnceValue(s.plainElementsByName)}
	o.today = sync.OnceValue(func() time.Time { return dateOf(time.Now()) })
	for _, n := range s.Networks {
		o.networks = append(o.networks, &networkOrigin{Network: n})
	}
	return Design{origin: o}
}

func (s *Study) plainElementsByName() map[string][]*Element {
	routed := map[*Element]bool{}
	for _, n := range s.Networks {
		for _, link := range n.Links {
			routed[link.Element] = true
		}
	}
	named := map[string][]*Element{}
	for _, e := range s.Elements {
		if name := strings.ToLower(e.Name); !routed[e] {
			named[name] = append(named[name], e)
		}
	}
	return named
}

// With returns the design with more changes, which must not be altered afterwards. All apply by date, and on one date in
// the order given. It routes nothing. A fault in a change is a *ChangeError.
func (d Design) With(changes ...*Change) (Design, error) {
	d.changes = slices.Concat(d.changes, changes)
	if _, err := d.rollOut(); err != nil {
		return Design{}, err
	}
	return d, nil
}

// Changes lists the design's, in the order given.
func (d Design) Changes() []*Change { return slices.Clone(d.changes) }

// Route returns a new study whose elements follow the design through time, ready for Run. For each network it routes
// the demands and tries every failure, once for each date on which changes reroute it. A fault in a network is a
// *NetworkError. progress may be nil.
func (d Design) Route(ctx context.Context, progress Progress) (*Study, error) {
	r, err := d.rollOut()
	if err != nil {
		return nil, err
	}
	s := *d.study
	s.design, s.Applied, s.Networks = d, r.dated, nil
	replaced := map[*Element][]*Element{}
	for was, history := range r.plain {
		replaced[was] = inService(history.element(nil))
	}
	for _, rolled := range r.networks {
		n, err := d.route(ctx, rolled, progress)
		if err != nil {
			return nil, rolled.failed(err)
		}
		s.Networks = append(s.Networks, n)
		for i, link := range n.Links {
			was := rolled.Links[min(i, len(rolled.Links)-1)].Element // new links follow the last
			replaced[was] = append(replaced[was], inService(link.Element)...)
		}
	}
	if len(replaced) == 0 {
		return &s, nil
	}
	s.Elements = make([]*Element, 0, len(s.Elements))
	for _, e := range d.study.Elements {
		if now, found := replaced[e]; found {
			s.Elements = append(s.Elements, now...)
		} else {
			s.Elements = append(s.Elements, e)
		}
	}
	return &s, nil
}

// inService leaves out an element that serves on no day.
func inService(e *Element) []*Element {
	if e.Description.servesNever() {
		return nil
	}
	return []*Element{e}
}

// check finds the faults of the design that show without routing.
func (d Design) check() error {
	r, err := d.rollOut()
	if err != nil {
		return err
	}
	for _, n := range r.networks {
		if err := n.check(); err != nil {
			return n.failed(err)
		}
	}
	return nil
}
