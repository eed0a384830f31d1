package expand

import (
	"fmt"
	"slices"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/series"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/scenarios/internal/files"
	"github.com/dimension/dimension/scenarios/internal/keyset"
)

// A twoWay is the columns of capacity in an inventory that has one for each direction, as a list of access lines does.
type twoWay struct {
	headers [2]table.Header
}

// directionColumn is carried into the report, to say whose figures a result has.
const directionColumn = "Fuller direction"

// pairDirections gives each column of traffic the capacity at its place in the pair, or the one with its word.
func (inv *inventory) pairDirections() error {
	var capacities, traffic []*binding
	for i := range inv.bound {
		switch b := &inv.bound[i]; b.Key {
		case keys.Capacity:
			capacities = append(capacities, b)
		case keys.Traffic:
			traffic = append(traffic, b)
		}
	}
	if len(capacities) < 2 {
		return nil
	}
	const key = keys.Columns + "." + keys.Capacity
	if inv.entry.Section != keyset.Link {
		return inv.Errorf(0, "%s lists two columns, which only a table of plain links takes; name one%s", key,
			phrase.If(inv.entry.Section.Base != nil, ", and give each direction a row, with directed = true"))
	}
	capacities[1].direction = 1
	inv.twoWay = &twoWay{[2]table.Header{inv.Headers[capacities[0].index], inv.Headers[capacities[1].index]}}
	if len(traffic) == 0 && inv.entry.Draft.Names(keyset.Export) {
		return nil
	}
	var headers []string
	for _, b := range traffic {
		headers = append(headers, string(inv.Headers[b.index]))
	}
	directions := series.PairDirections(inv.twoWay.headers, headers)
	if directions == nil {
		return inv.Errorf(0, "%s has a column for each direction, and nothing gives the traffic of each; "+
			"list two columns in %s.%s, in the same order, or name one capacity", key, keys.Columns, keys.Traffic)
	}
	for i, b := range traffic {
		b.direction = directions[i]
	}
	return nil
}

// fuller returns the readings of capacity and traffic in the direction whose load is the higher.
func (w *twoWay) fuller(readings []reading, row *Row) []reading {
	if w == nil {
		return nil
	}
	var capacity, traffic [2]*reading
	for i := range readings {
		if a := &readings[i]; a.Key == keys.Capacity {
			capacity[a.direction] = a
		} else {
			traffic[a.direction] = a
		}
	}
	row.Columns = []planner.Column{{Header: directionColumn}}
	if capacity[0] == nil && capacity[1] == nil {
		return readings
	}
	var loads [2]float64
	row.Capacities = &series.Capacities{Headers: w.headers}
	for d := range capacity {
		if capacity[d] == nil {
			capacity[d] = capacity[1-d]
			row.Notes = append(row.Notes, fmt.Sprintf("column %q has no value, so both directions have the capacity in %q",
				w.headers[d], w.headers[1-d]))
		}
		row.Capacities.Rates[d], loads[d] = capacity[d].Number, -1
		if a := traffic[d]; a != nil && a.ofCapacity {
			loads[d] = a.Number
		} else if a != nil {
			loads[d] = a.Number / capacity[d].Number
		}
	}
	d := 0
	if loads[1] > loads[0] || loads[1] == loads[0] && capacity[1].Number < capacity[0].Number {
		d = 1
	}
	row.Columns[0].Text = string(w.headers[d])
	if traffic[d] == nil {
		return []reading{*capacity[d]}
	}
	return []reading{*capacity[d], *traffic[d]}
}

// takeDirection gives a row the capacity of the direction that its samples show to be the fuller.
func (r *Row) takeDirection(d int) {
	r.Given = slices.Clone(r.Given)
	r.Given.Find(keys.Capacity).Number = r.Capacities.Rates[d]
	r.Columns[len(r.Columns)-1].Text = string(r.Capacities.Headers[d])
}

// doubtOneWay warns of a capacity that is named for one direction, and is used for both.
func (inv *inventory) doubtOneWay(reader *files.Reader) {
	at := slices.IndexFunc(inv.bound, func(b binding) bool { return b.Key == keys.Capacity })
	if at < 0 || inv.twoWay != nil || inv.entry.Section != keyset.Link {
		return
	}
	own := inv.Headers[inv.bound[at].index]
	oneWay := func(b binding) bool {
		return b.Key == keys.Traffic && inv.Headers[b.index].DirectionWord() == own.DirectionWord()
	}
	otherWay := func(b binding) bool { return b.Key == keys.Traffic && !oneWay(b) }
	if slices.ContainsFunc(inv.bound, oneWay) && !slices.ContainsFunc(inv.bound, otherWay) {
		return
	}
	for _, column := range inv.carried {
		if other := inv.Headers[column]; table.DownAndUp(own, other) {
			reader.Warn(inv.Name, fmt.Sprintf("both directions are judged against %[1]q; if %[2]q differs, set columns.capacity = [%[1]q, %[2]q]", own, other))
		}
	}
}
