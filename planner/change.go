package planner

import (
	"slices"
	"strings"
	"time"
)

// A Change alters links, cells or a network from some day on. It names what it alters, in any case.
type Change struct {
	Name     string
	Scenario string    // the file whose elements it is about; any if empty
	Network  string    // which one, where the names that it uses do not tell
	Date     time.Time // if it is zero or past, the change holds today

	// These apply in this order.
	AddNodes []string
	Edits    []Edit
	Remove   Removal
	Demands  []DemandEdit

	Cost        float64 // paid on its date
	MonthlyCost float64 // paid from its date to the horizon

	// Overrides lets it replace what another change sets on the same day, which is otherwise a contradiction.
	Overrides bool
}

// An Edit alters one link or cell. With From and To it builds a link of a network, or puts a removed one back.
type Edit struct {
	Kind     Kind
	Name     string
	From, To string

	// Settings may be of any key for a new link, or in a change that holds today. On a later day only equipment can be
	// set: capacity, in_place.rate, in_place.count or carriers.
	Settings []Setting

	// These are for a link of a network. A Metric holds both ways, unless MetricBack is given too.
	Metric, MetricBack float64
	Delay              Optional
	Risks              []string // nil leaves them as they are

	// These are for any other element. Added traffic is that on the change's date, and grows from then.
	ScaleTraffic Optional
	AddTraffic   float64
}

// A Setting is a value for the numeric key of that name.
type Setting struct {
	Key   string
	Value float64
}

// A Removal lists what a change takes out of service. A node takes its links with it.
type Removal struct {
	Links, Cells, Nodes []string
	Parts               []string // each a link, a node, or a risk with all its links
}

// A DemandEdit scales the traffic between two nodes, or adds to it.
type DemandEdit struct {
	From, To string // for a Scale, one that is empty stands for every node
	Scale    Optional

	// Add is the traffic on the change's date, and may be negative. It grows from then, at the network's rate unless
	// Growth is known.
	Add    float64
	Growth Optional
}

// An Alternative is a choice of changes. Those that no alternative names are in every one.
type Alternative struct {
	Name    string
	Changes []string

	Proposals []*Proposal // by network, if a search made it
}

// Base is the name of the alternative that has only the changes that no other names.
const Base = "base"

// The most that a study may have.
const (
	MaxChanges      = 2_000
	MaxAlternatives = 30
	MaxRoutings     = 120 // the dates on which changes reroute one network
)

// A ChangeError is a fault in a change, or in the choice of an alternative.
type ChangeError struct {
	Change     string
	Key        string // within the change, as in "link.A-B.metric"; may be empty
	Cause, Fix string

	// Where a name is at fault, these hold it and the names that there are, in place of a Fix.
	Unknown string
	Known   []string
}

func (e *ChangeError) Error() string {
	parts := []string{"change " + e.Change, e.Key, e.Cause}
	if e.Change == "" {
		parts[0] = ""
	}
	text := strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), ": ")
	return strings.TrimSuffix(text+"; "+e.Fix, "; ")
}

func (c *Change) fault(key, cause, fix string) error {
	return &ChangeError{Change: c.Name, Key: key, Cause: cause, Fix: fix}
}

func (c *Change) unknown(key, what, name string, known []string) error {
	return &ChangeError{Change: c.Name, Key: key, Cause: "there is no " + what + " named " + name, Unknown: name, Known: known}
}

func (e *Edit) key(part ...string) string {
	return strings.Join(append([]string{e.Kind.String(), e.Name}, part...), ".")
}

func (e *Edit) builds() bool { return e.From != "" || e.To != "" }

func (e *Edit) reroutes() bool {
	return e.builds() || e.Metric != 0 || e.MetricBack != 0 || e.Risks != nil || e.Delay.Known
}

func (e *Edit) altersTraffic() bool { return e.ScaleTraffic.Known || e.AddTraffic != 0 }

// A DatedChange is a change with its place in a design's time, and its cost there.
type DatedChange struct {
	*Change
	Scenario string    // of what it alters
	Day      time.Time // its date, or today
	Years    float64   // from today

	PastHorizon bool // so it has no effect, and costs nothing
	Cost        Cost

	asOf    time.Time
	horizon float64
}

// indexOf finds a name, as written if it can and otherwise in any case. It is -1 if there is none.
func indexOf[T any](items []T, nameOf func(T) string, name string) int {
	if i := slices.IndexFunc(items, func(item T) bool { return nameOf(item) == name }); i >= 0 {
		return i
	}
	return slices.IndexFunc(items, func(item T) bool { return strings.EqualFold(nameOf(item), name) })
}

func namesOf[T any](items []T, nameOf func(T) string) []string {
	names := make([]string, len(items))
	for i, item := range items {
		names[i] = nameOf(item)
	}
	return names
}
