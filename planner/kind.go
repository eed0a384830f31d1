package planner

import (
	"cmp"
	"slices"

	"github.com/dimension/dimension/internal/keys"
)

// A Kind is what a description is of.
type Kind int

// The kinds.
const (
	Link Kind = iota
	Cell
)

type kindSpec struct {
	name     string
	unknowns []Unknown // the default first
}

var kindSpecs = []kindSpec{
	Link: {"link", []Unknown{ForCapacity, ForTraffic, ForUsers, ForMaxFlows, ForCapacityAndLimit, ForWeights, ForSubscribers}},
	Cell: {"cell", []Unknown{ForTraffic, ForRadius, ForPeakRate, ForCarriers, ForMaxFlows, ForCapacity}},
}

func (k Kind) String() string { return kindSpecs[k].name }

// Unknowns lists what a kind can be solved for, the default first.
func (k Kind) Unknowns() []Unknown { return slices.Clone(kindSpecs[k].unknowns) }

// An Unknown is what to solve for.
type Unknown string

// The unknowns. The zero value stands for a link's capacity and for a cell's traffic.
const (
	ForCapacity         Unknown = keys.Capacity
	ForTraffic          Unknown = keys.Traffic
	ForUsers            Unknown = keys.Users
	ForSubscribers      Unknown = keys.Subscribers
	ForMaxFlows         Unknown = keys.MaxFlows
	ForCapacityAndLimit Unknown = keys.Capacity + "+" + keys.MaxFlows
	ForWeights          Unknown = keys.Capacity + "+weights"
	ForRadius           Unknown = keys.Radius
	ForPeakRate         Unknown = keys.PeakRate
	ForCarriers         Unknown = keys.Carriers
)

// findsCapacity reports whether the plan replaces the equipment with a bare capacity.
func (u Unknown) findsCapacity() bool {
	return u == ForCapacity || u == ForCapacityAndLimit || u == ForWeights
}

// Key names the input that the answer is a value of.
func (u Unknown) Key() string {
	if u.findsCapacity() {
		return keys.Capacity
	}
	return string(u)
}

// Least reports whether the answer is the least value that will do, rather than the most.
func (u Unknown) Least() bool { return u.findsCapacity() || u == ForPeakRate || u == ForCarriers }

// Unknown is what the description is solved for, or "" if it has no target and is only evaluated.
func (d *Description) Unknown() Unknown {
	if d.targeted() == 0 {
		return ""
	}
	return cmp.Or(d.Solve, kindSpecs[d.Kind].unknowns[0])
}
