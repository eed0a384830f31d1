package planner

import (
	"cmp"
	"slices"

	"github.com/dimension/dimension/cellmodel"
	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/units"
)

// A State is a complete description with its figures.
type State struct {
	Description Description
	System      guarantees.System
	guarantees.Figures
}

// Exists reports whether the result has this state.
func (s *State) Exists() bool { return s.System.Capacity > 0 }

// Value returns the field of the given name, such as "capacity" or "blocking".
func (s *State) Value(name string) (float64, bool) {
	if f, found := FieldNamed(name); found {
		return f.Get(s)
	}
	return 0, false
}

// A Field is a number in a state: an input, something that follows from the inputs, or a metric.
type Field struct {
	Name, Label string
	Unit        string // as for a Key
	Metric      guarantees.Metric
	IsMetric    bool

	get     func(*State) (float64, bool)
	applies func(*Description) bool
}

// Get returns the field's value, if the state has one.
func (f *Field) Get(s *State) (float64, bool) {
	if !s.Exists() {
		return 0, false
	}
	if f.IsMetric {
		return s.Get(f.Metric)
	}
	return f.get(s)
}

// AppliesTo reports whether results of the description can have the field.
func (f *Field) AppliesTo(d *Description) bool { return f.applies(d) }

// Fields lists the fields of a state, inputs first.
func Fields() []Field { return slices.Clone(fields) }

// FieldNamed looks a field up.
func FieldNamed(name string) (*Field, bool) {
	i := slices.IndexFunc(fields, func(f Field) bool { return f.Name == name })
	if i < 0 {
		return nil, false
	}
	return &fields[i], true
}

var fields = slices.Concat(inputFields(), derivedFields, metricFields(), practicalFields())

func anyDescription(*Description) bool { return true }

func inputFields() (inputs []Field) {
	for _, k := range numericKeys {
		if k.role&echoed == 0 {
			continue
		}
		f := Field{Name: k.Name, Label: k.Label, Unit: k.Unit, get: k.inState, applies: k.applies}
		if f.get == nil {
			f.get = func(s *State) (float64, bool) { return k.get(&s.Description) }
		}
		if f.applies == nil {
			f.applies = func(d *Description) bool {
				_, given := k.get(d)
				return given || d.Solve.Key() == k.Name
			}
		}
		inputs = append(inputs, f)
	}
	return inputs
}

func (s *State) percentile() float64 {
	return cmp.Or(s.System.Percentile, guarantees.DefaultPercentile)
}

var derivedFields = []Field{
	{
		Name: "carrier_capacity", Label: "capacity a carrier", Unit: string(units.Rate), applies: (*Description).isCell,
		get: func(s *State) (float64, bool) {
			return s.System.Capacity / s.Description.carriers(), s.System.Coverage != nil
		},
	},
	{
		Name: "edge_rate", Label: "edge rate", Unit: string(units.Rate), applies: (*Description).isCell,
		get: func(s *State) (float64, bool) {
			if c := s.System.Coverage; c != nil {
				return c.EdgeRate(s.percentile()) * s.Description.carriers(), true
			}
			return 0, false
		},
	},
	{
		Name: "sites", Label: "sites", Unit: string(units.Count),
		applies: func(d *Description) bool { return d.Radio.Area > 0 },
		get: func(s *State) (float64, bool) {
			if disk, round := s.System.Coverage.(*cellmodel.Disk); round && s.Description.Radio.Area > 0 {
				return disk.Sites(s.Description.Radio.Area), true
			}
			return 0, false
		},
	},
	{
		Name: "capacity_by_rule", Label: "capacity by the trade's rule", Unit: string(units.Rate),
		applies: func(d *Description) bool { return d.IsAccess() && d.hasPeakRate() },
		get: func(s *State) (float64, bool) {
			reserve := ruleReserve(&s.System)
			return s.System.Traffic + reserve, reserve > 0 && s.Description.IsAccess()
		},
	},
	{
		Name: "contention_ratio", Label: "contention ratio", applies: func(d *Description) bool { return d.Users > 0 },
		get: func(s *State) (float64, bool) {
			return float64(s.System.Users) * s.Description.PeakRate / s.System.Capacity, s.System.Users > 0
		},
	},
}

func metricFields() (metrics []Field) {
	for m := range guarantees.Metrics() {
		f := Field{Name: m.Key(), Label: m.String(), Unit: m.Unit(), Metric: m, IsMetric: true}
		f.applies = func(d *Description) bool {
			if m.NeedsLimit() && !d.isLimited() || m.NeedsCell() && !d.isCell() || m.NeedsSize() && !d.isSized() {
				return false
			}
			return d.gives(m)
		}
		switch {
		case m == guarantees.Load: // it reads best beside capacity and traffic
			metrics = slices.Insert(metrics, 0, f)
		case m.OfLink():
			metrics = append(metrics, f)
		}
	}
	return metrics
}

// gives reports whether a metric that the description's queue could have is among its figures.
func (d *Description) gives(m guarantees.Metric) bool {
	switch {
	case (d.targeted() | d.Show).Has(m):
		return true
	case m.NeedsStreams():
		return d.Streaming.Share > 0
	case m.OfAccess():
		return d.IsAccess() && (!m.NeedsPeak() || d.hasPeakRate())
	case d.hasTiers():
		return d.wanted(d.unsolvable()).Has(m)
	}
	return !m.Costly() || !d.Brief
}

// givesClasses is gives for the figures of each class.
func (d *Description) givesClasses(m guarantees.Metric) bool {
	switch {
	case m.NeedsSize():
		return d.hasSomeSize()
	case !m.OfLink():
		return d.isWeighted()
	case m == guarantees.AssuredRate && !d.Simulate:
		return d.hasTiers() && !d.Brief || (d.targeted() | d.Show).Has(m)
	}
	return !m.OfAccess() || d.gives(m)
}

// isWeighted reports classes that are more than speed tiers.
func (d *Description) isWeighted() bool {
	return !d.hasTiers() || slices.ContainsFunc(d.Classes, func(c guarantees.Class) bool { return c.Weight > 0 && c.Weight != 1 })
}

func (d *Description) hasSomeSize() bool {
	return d.isSized() || slices.ContainsFunc(d.Classes, func(c guarantees.Class) bool { return c.FlowSize > 0 })
}

func (d *Description) hasPeakRate() bool {
	return d.PeakRate > 0 || slices.ContainsFunc(d.Classes, func(c guarantees.Class) bool { return c.PeakRate > 0 })
}

// ClassFields lists the fields of the named class.
func ClassFields(name string) []Field {
	index := func(classes []guarantees.Class) int {
		return slices.IndexFunc(classes, func(c guarantees.Class) bool { return c.Name == name })
	}
	var own []Field
	add := func(key, label, unit string, m guarantees.Metric, applies func(*Description) bool, get func(s *State, k int) (float64, bool)) {
		own = append(own, Field{
			Name: key, Label: label, Unit: unit, Metric: m,
			applies: func(d *Description) bool { return index(d.Classes) >= 0 && applies(d) },
			get: func(s *State) (float64, bool) {
				if k := index(s.System.Classes); k >= 0 && applies(&s.Description) {
					return get(s, k)
				}
				return 0, false
			},
		})
	}
	input := func(key, label string, unit units.Dimension, applies func(*Description) bool, get func(*State, *guarantees.Class) float64) {
		add(key, label, string(unit), 0, applies, func(s *State, k int) (float64, bool) {
			value := get(s, &s.System.Classes[k])
			return value, value > 0 || key == keys.Traffic || key == keys.Subscribers
		})
	}
	input(keys.PeakRate, "peak rate", units.Rate, (*Description).hasTiers,
		func(s *State, c *guarantees.Class) float64 { return cmp.Or(c.PeakRate, s.Description.PeakRate) })
	input(keys.Subscribers, "subscribers", units.Count, (*Description).HasSubscribers,
		func(_ *State, c *guarantees.Class) float64 { return c.Subscribers })
	input(keys.Traffic, "traffic", units.Rate, anyDescription, func(_ *State, c *guarantees.Class) float64 { return c.Traffic })
	input(keys.FlowSize, "flow size", units.Size, (*Description).hasSomeSize, func(_ *State, c *guarantees.Class) float64 { return c.FlowSize })
	input(keys.Weight, "weight", units.Number, (*Description).isWeighted, func(_ *State, c *guarantees.Class) float64 { return c.Weight })
	for m := range guarantees.Metrics() {
		if m.OfClass() {
			add(m.Key(), m.String(), m.Unit(), m, func(d *Description) bool { return d.givesClasses(m) }, func(s *State, k int) (float64, bool) {
				if k >= len(s.Classes) {
					return 0, false
				}
				return s.Classes[k].Get(m)
			})
		}
	}
	// The two limits come with their error.
	for _, m := range []guarantees.Metric{guarantees.MeanFlowsTimeScale, guarantees.MeanFlowsHeavyTraffic} {
		add(m.Key()+"_error", "error of the"+m.String()[len("mean flows,"):], string(units.Share), m, (*Description).isWeighted, func(s *State, k int) (float64, bool) {
			if k >= len(s.Classes) {
				return 0, false
			}
			limit, found := s.Classes[k].Get(m)
			exact, _ := s.Classes[k].Get(guarantees.MeanFlows)
			return limit/exact - 1, found && exact > 0
		})
	}
	return own
}
