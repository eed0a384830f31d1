package planner

import (
	"errors"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
)

// A history is what changes have done to one element so far.
type history struct {
	*Element            // a copy, with the changes that hold today
	latest    Equipment // after the last change
	traffic   alteredTraffic
	events    []event
	removedBy *DatedChange
}

func newHistory(e *Element) *history {
	return &history{Element: new(*e), latest: e.Description.equipment(), traffic: alteredTraffic{scale: 1}}
}

// element is the element with its timeline, which has the given events too.
func (h *history) element(more []event) *Element {
	e := *h.Element
	e.Description.follow(slices.Concat(h.events, more))
	return &e
}

func (h *history) gone(c *DatedChange, key string) error {
	return c.fault(key, "the change "+h.removedBy.Name+" removes "+h.Name+" on "+h.removedBy.Day.Format(time.DateOnly),
		"give this change an earlier date, or leave "+h.Name+" out of it")
}

func (e *Element) sweeps(names ...string) bool {
	return slices.ContainsFunc(e.Sweeps, func(s Sweep) bool { return slices.Contains(names, s.Key.Name) })
}

// equipmentKeys can be set on a later day.
var equipmentKeys = [...][]string{Link: {keys.Capacity, keys.InPlaceRate, keys.InPlaceCount}, Cell: {keys.Carriers}}

// set applies an edit's settings, today or some years on.
func (h *history) set(r *rollout, c *DatedChange, e *Edit, years float64) error {
	if len(e.Settings) == 0 {
		return nil
	}
	then := *h.Element
	d, equipment := &then.Description, equipmentKeys[h.Description.Kind]
	d.equip(h.latest)
	for _, s := range e.Settings {
		isEquipment := slices.Contains(equipment, s.Key)
		switch {
		case years > 0 && !isEquipment:
			return c.fault(e.key(s.Key), "it cannot change on a later date, as only equipment, routing and traffic can",
				"give it in a change with no date"+phrase.If(strings.HasSuffix(s.Key, keys.Subscribers), ", or add their traffic with add_traffic"))
		case years == 0 && (h.sweeps(s.Key) || isEquipment && h.sweeps(equipment...)):
			return c.fault(e.key(s.Key), "it is swept, which would undo the change", "remove one of the two")
		}
		if err := d.apply(s); err != nil {
			return c.fault(e.key(s.Key), err.Error(), "")
		}
	}
	if err := c.check(e, &then); err != nil {
		return err
	}
	was := h.latest
	h.latest = d.equipment()
	if years == 0 {
		h.Description = *d
	} else {
		h.events = append(h.events, event{years: years, change: c.Name, equipment: new(h.latest)})
	}
	if !slices.ContainsFunc(e.Settings, func(s Setting) bool { return slices.Contains(equipment, s.Key) }) {
		return nil
	}
	return r.write(c, e, written{h, "equipment"}, was.String(), h.latest.String())
}

// apply gives a key its value. Ports and a bare capacity replace each other.
func (d *Description) apply(s Setting) error {
	all := d.Keys()
	i := slices.IndexFunc(all, func(k Key) bool { return k.Name == s.Key })
	if i < 0 {
		return errors.New("this " + d.Kind.String() + " has no such key")
	}
	if err := all[i].Check(s.Value); err != nil {
		return err
	}
	switch s.Key {
	case keys.Capacity:
		d.InPlace = Bundle{}
	case keys.InPlaceRate, keys.InPlaceCount:
		d.Capacity = 0
	case keys.Growth:
		d.Forecast = nil
	}
	all[i].set(d, s.Value)
	return nil
}

// check gives the first fault of an element as an edit leaves it.
func (c *DatedChange) check(e *Edit, edited *Element) error {
	d := edited.At(0)
	if faults := d.Faults(); len(faults) > 0 {
		return c.fault(e.key(faults[0].Key), faults[0].Cause, faults[0].Fix)
	}
	return nil
}

// alteredTraffic is that of an element outside a network after some changes: today's, scaled, and what was added.
type alteredTraffic struct {
	scale float64
	added []addedTraffic
}

type addedTraffic struct{ amount, years float64 }

func (t alteredTraffic) times(factor float64) alteredTraffic {
	t.scale, t.added = factor*t.scale, slices.Clone(t.added)
	for i := range t.added {
		t.added[i].amount *= factor
	}
	return t
}

// sum is negative if more was taken away than there was.
func (t alteredTraffic) sum(today, growth, years float64) float64 {
	sum := t.scale * today * math.Pow(1+growth, years)
	for _, a := range t.added {
		sum += a.amount * math.Pow(1+growth, years-a.years)
	}
	return sum
}

func (t alteredTraffic) at(today, growth, years float64) LinkTraffic {
	return LinkTraffic{Normal: max(t.sum(today, growth, years), 0)}
}

// alterTraffic scales the traffic of an element outside a network, and then adds to it. The change may be
// some years past, and what it adds has then grown.
func (h *history) alterTraffic(c *DatedChange, e *Edit, years float64) error {
	if !e.altersTraffic() {
		return nil
	}
	d, altered := h.At(0), h.traffic
	if e.ScaleTraffic.Known {
		altered = altered.times(e.ScaleTraffic.Value)
	}
	before := altered.sum(d.traffic(), d.Growth, years)
	altered.added = append(slices.Clip(altered.added), addedTraffic{e.AddTraffic, years})
	switch {
	case !(e.ScaleTraffic.Value >= 0) || math.IsNaN(e.AddTraffic) || math.IsInf(e.AddTraffic+e.ScaleTraffic.Value, 0):
		return c.fault(e.key(), "the scale must be 0 or more, and the traffic finite", "correct it")
	case len(d.Trace) > 0 || !d.hasDemand():
		return c.fault(e.key(), "it has no traffic to change, or only a trace", "give it traffic")
	case d.Demand.form == asDensity && d.Unknown() == ForRadius:
		return c.fault(e.key(), "its traffic follows from the radius, which is the unknown", "give it traffic, or solve for carriers")
	case -e.AddTraffic > before*(1+rounding):
		return c.fault(e.key(keys.AddTraffic), "it takes away more than the "+units.Format(before, units.Rate)+" that there is then",
			"take less, or use scale_traffic")
	case years > 0:
		h.traffic = altered
		h.events = append(h.events, event{years: years, change: c.Name, traffic: &trafficCurve{at: altered.at}})
		return nil
	case slices.ContainsFunc(h.Sweeps, func(s Sweep) bool { return h.trafficFollows(&s) }),
		years < 0 && e.AddTraffic != 0 && h.sweeps(keys.Growth):
		return c.fault(e.key(), "a sweep moves its traffic today, which would undo the change", "give the change a later date, or remove the sweep")
	case years < 0:
		h.addRemarks(c.pastTraffic())
	}
	h.Description.carry(altered.at(d.traffic(), d.Growth, 0))
	return c.check(e, h.Element)
}

// trafficFollows reports whether a sweep moves the element's traffic today.
func (e *Element) trafficFollows(s *Sweep) bool {
	first, other := e.At(0), e.At(0)
	s.Key.set(&other, 2*s.At(0)+1)
	return first.traffic() != other.traffic()
}
