package scenarios

import (
	"slices"
	"strings"

	"github.com/dimension/dimension/planner"
)

// An assignment is a setting that has been read.
type assignment struct {
	kind  planner.Kind
	key   string
	part  string // of a sweep of the key; empty for a plain value
	class string
	at    place

	numeric *planner.Key
	number  float64
	apply   func(*draft) // of anything but a plain number

	removes bool // an empty override
	failed  bool // its fault has been reported
}

// A layer is the assignments of one origin: the defaults, an entry, a table row or the overrides.
type layer []assignment

// A rivalry lists ways of saying one thing, each by its keys. A name that ends in a point stands for all under it.
type rivalry [][]string

var (
	demandRivalry     = rivalry{{"traffic"}, {"arrival_rate"}, {"traffic_density"}, {"trace."}}
	simulationRivalry = rivalry{{"simulate.flows"}, {"simulate.precision"}}

	rivalries = [2][]rivalry{
		planner.Link: {demandRivalry, simulationRivalry, {{"trace."}, {"flow_size", "sizes.", "arrivals.", "users", "growth", "class.", "measured."}}},
		planner.Cell: {demandRivalry, simulationRivalry, {{"cqi_shares"}, {"cqi_samples"}}, {
			{"peak_rate", "inner_radius", "exponent", "radius", "area"},
			{"rate_curve", "radius", "area"},
			{"cqi_table", "cqi_shares", "cqi_samples", "bandwidth", "layers", "overhead"},
			{"capacity"},
		}},
	}
)

func (r rivalry) sides(key string) (sides uint) {
	for i, names := range r {
		for _, name := range names {
			if name == key || name[len(name)-1] == '.' && strings.HasPrefix(key, name) {
				sides |= 1 << i
			}
		}
	}
	return sides
}

func areRivals(kind planner.Kind, a, b string) bool {
	for _, r := range rivalries[kind] {
		if first := r.sides(a); first != 0 {
			if second := r.sides(b); second != 0 && first&second == 0 {
				return true
			}
		}
	}
	return false
}

func (a *assignment) givesTotal() bool { return a.key == "traffic" && a.part == "" }

// contradicted returns the key of the layer that the assignment cannot stand beside, or "".
func (l layer) contradicted(kind planner.Kind, a *assignment) string {
	for i := range l {
		b := &l[i]
		if a.removes || b.removes || b.failed {
			continue
		}
		if a.givesTotal() && b.class != "" || b.givesTotal() && a.class != "" {
			return b.key + ": with classes, the traffic is theirs added up"
		}
		if areRivals(kind, a.key, b.key) {
			return b.key
		}
	}
	return ""
}

// replaces reports whether the assignment takes the place of one from an earlier layer.
func (a *assignment) replaces(old *assignment) bool {
	if a.key == old.key {
		return a.part == "" || a.part == old.part || old.part != "" && (a.part == sweptList) != (old.part == sweptList)
	}
	if shape, found := strings.CutSuffix(a.key, "kind"); found && strings.HasPrefix(old.key, shape) {
		return true
	}
	if a.removes {
		return a.key == "measured.file" && strings.HasPrefix(old.key, "measured.")
	}
	if owner, found := strings.CutSuffix(a.key, "sizes.file"); found && old.key == owner+"flow_size" {
		return true // the file gives the mean
	}
	return a.class != "" && old.givesTotal() || areRivals(a.kind, a.key, old.key)
}

// merge lays each layer over those before it.
func merge(layers ...layer) (merged layer) {
	for _, l := range layers {
		for i := range l {
			merged = slices.DeleteFunc(merged, func(old assignment) bool { return l[i].replaces(&old) })
		}
		merged = append(merged, l...)
	}
	return slices.DeleteFunc(merged, func(a assignment) bool { return a.removes })
}

// find returns the first assignment to the key or to one under it, or nil.
func (l layer) find(key string) *assignment {
	for i := range l {
		if rest, found := strings.CutPrefix(l[i].key, key); found && (rest == "" || rest[0] == '.') {
			return &l[i]
		}
	}
	return nil
}

func (l layer) sweeps() (plain, swept layer) {
	for _, a := range l {
		if a.part == "" {
			plain = append(plain, a)
		} else {
			swept = append(swept, a)
		}
	}
	return plain, swept
}
