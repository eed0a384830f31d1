package keyset

import (
	"strings"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
)

// A Draft is what keys are stored in: a description, and where the rest of it comes from.
type Draft struct {
	planner.Description
	SimulateGiven *bool
	FitGrowth     bool
	GrowthPrior   *float64
	Shapes        []Shape
	Sweeps        []Sweep

	Table, TraceFile File
	Decimal          byte
	Headers          map[string][]string // columns.KEY; an empty list turns the column off
	Units            map[string]string   // units.KEY
	Where            []table.Condition
	picked           []string // the keys of those that a table has taken
	Measured         Measured
	Routing          Routing
}

// A File is a table that a scenario names.
type File struct{ Path, Sheet string }

// Names reports whether the draft names a file of the kind.
func (d *Draft) Names(source Source) bool {
	switch source {
	case Inventory:
		return d.Table.Path != "" || d.Routing.Topology.Files != nil
	case Trace:
		return d.TraceFile.Path != ""
	case Export:
		return d.Measured.Given()
	case AnyTable:
		return d.Names(Inventory) || d.Names(Export)
	}
	return true
}

// HeadersOf returns the headers that set a key, and whether the scenario chose them.
func (d *Draft) HeadersOf(key string) (headers []string, chosen bool) {
	headers, chosen = d.Headers[key]
	if !chosen {
		headers = []string{strings.TrimSuffix(key, "."+KindPart)}
	}
	return headers, chosen
}

// ColumnSpec says how to read the column that sets a key.
func (d *Draft) ColumnSpec(key string, dimension units.Dimension) table.ColumnSpec {
	return table.ColumnSpec{
		Dimensions: []units.Dimension{dimension},
		Unit:       d.Units[key], UnitKey: keys.Units + "." + key,
		Decimal: d.Decimal, DecimalKey: keys.Decimal,
	}
}

// Shape returns the distribution of that key, which it adds if need be.
func (d *Draft) Shape(key string) *Shape {
	for i := range d.Shapes {
		if d.Shapes[i].Key == key {
			return &d.Shapes[i]
		}
	}
	d.Shapes = append(d.Shapes, Shape{Key: key})
	return &d.Shapes[len(d.Shapes)-1]
}

// Sweep returns the sweep of a key, which it adds if need be.
func (d *Draft) Sweep(k *planner.Key) *Sweep {
	for i := range d.Sweeps {
		if d.Sweeps[i].Key.Name == k.Name {
			return &d.Sweeps[i]
		}
	}
	d.Sweeps = append(d.Sweeps, Sweep{Sweep: planner.Sweep{Key: *k}})
	return &d.Sweeps[len(d.Sweeps)-1]
}
