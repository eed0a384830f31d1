package nettables

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/distinct"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/network"
)

// Nodes is a table of where nodes are, how they route, and of what enters and leaves the network at them.
type Nodes struct {
	Record
	Places       map[int]Place
	Transit, LAN map[int]bool // of the nodes for which it is said
	Failover     map[int][]int

	// Totals is by time, in nanoseconds, and then by node. Rows with no time are under Always.
	Totals map[int64]map[int]network.Total
}

// Always is the time of totals that have none.
const Always = math.MinInt64

// A Place is in degrees.
type Place struct{ Latitude, Longitude float64 }

type nodeReader struct {
	reader
	names *Names
	nodes *Nodes

	name, latitude, longitude int
	transit, lan, failover    int
	in, out                   *table.Column
	clock                     *table.Times
}

// NewNodes says nothing of any node.
func NewNodes() *Nodes {
	return &Nodes{
		Places: map[int]Place{}, Transit: map[int]bool{}, LAN: map[int]bool{}, Failover: map[int][]int{},
		Totals: map[int64]map[int]network.Total{},
	}
}

// Override lays what another table says over this one.
func (n *Nodes) Override(other *Nodes) {
	maps.Copy(n.Places, other.Places)
	maps.Copy(n.Transit, other.Transit)
	maps.Copy(n.LAN, other.LAN)
	maps.Copy(n.Failover, other.Failover)
	if len(other.Totals) > 0 {
		n.Totals = other.Totals
	}
}

// ReadNodes reads a table of the given nodes.
func ReadNodes(f *table.File, names *Names, format Format) (*Nodes, error) {
	nodes := NewNodes()
	r := &nodeReader{reader: reader{File: f}, names: names, nodes: nodes}
	if err := r.findColumns(format); err != nil {
		return nil, err
	}
	err := r.eachRow(r.readRow)
	nodes.Record = r.Record
	return nodes, err
}

func (r *nodeReader) findColumns(format Format) error {
	header := r.headerWith([]string{Name, "node"})
	if header < 0 {
		return r.Errorf(0, "it has no column %q; put that above the nodes", Name)
	}
	r.SetHeader(header)
	if err := format.Pick(r.File); err != nil {
		return err
	}
	var in, out int
	var errs [9]error
	r.name, errs[0] = r.find(Name, "node")
	r.latitude, errs[1] = r.find(Latitude, "lat")
	r.longitude, errs[2] = r.find(Longitude, "lon", "lng", "long")
	in, errs[3] = r.find(TrafficIn)
	out, errs[4] = r.find(TrafficOut)
	r.clock, errs[5] = r.times(format)
	r.transit, errs[6] = r.find(Transit)
	r.lan, errs[7] = r.find(LAN)
	r.failover, errs[8] = r.find(Failover)
	if err := errors.Join(errs[:]...); err != nil {
		return err
	}
	if (r.latitude < 0) != (r.longitude < 0) || max(r.latitude, in, out, r.transit, r.lan, r.failover) < 0 && len(r.Headers) > 1 {
		r.Warnings = append(r.Warnings, fmt.Sprintf("its columns are %s; those that count are %s with %s, %s, %s, %s, %s and %s",
			r.Listed(), Latitude, Longitude, Transit, Failover, LAN, TrafficIn, TrafficOut))
	}
	r.in, r.out = r.column(in, format.of(units.Rate)), r.column(out, format.of(units.Rate))
	return nil
}

func (r *nodeReader) readRow(row *table.Row) error {
	if r.names.isReserved(row.At(r.name).Text) {
		return nil
	}
	node, unknown := r.names.node(row.At(r.name).Text)
	if unknown != nil && isAside(row, r.names) {
		return errNotData
	}
	total, hasTotal, err := r.readTotal(row)
	switch {
	case err != nil:
		return err
	case unknown != nil && (total.In > 0 || total.Out > 0 || r.bearsOnRouting(row)):
		return unknown
	case unknown != nil: // a list of sites may well have more than this network
		if len(r.Warnings) < mostFaults {
			r.Warnings = append(r.Warnings, fmt.Sprintf("row %d is left out: %v", row.Line, unknown))
		}
		return nil
	}
	if err := cmp.Or(r.readPlace(row, node), r.readRouting(row, node)); err != nil || !hasTotal {
		return err
	}
	return r.keepTotal(row, node, total)
}

// bearsOnRouting reports a row that would change the answer, were its node known.
func (r *nodeReader) bearsOnRouting(row *table.Row) bool {
	passes, said, _ := flag(row, r.transit, Transit)
	return said && !passes || r.failover >= 0 && !row.At(r.failover).Missing()
}

func (r *nodeReader) readRouting(row *table.Row, node int) error {
	for _, flags := range []struct {
		name   string
		column int
		byNode map[int]bool
	}{{Transit, r.transit, r.nodes.Transit}, {LAN, r.lan, r.nodes.LAN}} {
		value, said, err := flag(row, flags.column, flags.name)
		if earlier, repeated := flags.byNode[node]; err != nil || said && repeated && earlier != value {
			return cmp.Or(err, fmt.Errorf("%s has another %s already; keep one", r.names.Spelt[node], flags.name))
		}
		if said {
			flags.byNode[node] = value
		}
	}
	if r.failover < 0 {
		return nil
	}
	cell := row.At(r.failover)
	if _, isNode := r.names.Index(cell.Text); !isNode && cell.Missing() && !spreadsheetError.MatchString(cell.Text) {
		return nil
	}
	var others []int
	for _, name := range splitNames(cell.Text) {
		other, err := r.names.node(name)
		switch {
		case err != nil && strings.ContainsAny(name, ",|"):
			return fmt.Errorf(`column %q: %q is taken for one node; if it is several, join them by ";"`, r.Headers[r.failover], name)
		case err != nil:
			return fmt.Errorf("column %q: %w", r.Headers[r.failover], err)
		case other == node:
			return fmt.Errorf("%s is its own failover; name other nodes", r.names.Spelt[node])
		}
		others = distinct.Append(others, other)
	}
	if earlier := r.nodes.Failover[node]; earlier != nil && !slices.Equal(earlier, others) {
		return fmt.Errorf(`%s has another failover already; keep one row, and join the nodes by ";"`, r.names.Spelt[node])
	}
	r.nodes.Failover[node] = others
	return nil
}

func (r *nodeReader) readTotal(row *table.Row) (total network.Total, found bool, err error) {
	in, hasIn, inErr := traffic(r.in, row)
	out, hasOut, outErr := traffic(r.out, row)
	if !hasIn {
		in = math.NaN()
	}
	if !hasOut {
		out = math.NaN()
	}
	if inErr != nil {
		return total, false, inErr
	}
	return network.Total{In: in, Out: out}, hasIn || hasOut, outErr
}

func (r *nodeReader) keepTotal(row *table.Row, node int, total network.Total) error {
	var time int64 = Always
	if r.clock != nil {
		moment, err := readTime(r.clock, row)
		if err != nil {
			return err
		}
		time = moment.Nanos
	}
	if r.nodes.Totals[time] == nil {
		r.nodes.Totals[time] = map[int]network.Total{}
	}
	if _, repeated := r.nodes.Totals[time][node]; repeated {
		return fmt.Errorf("%s has its totals already; keep one row", r.names.Spelt[node])
	}
	r.nodes.Totals[time][node] = total
	return nil
}

func (r *nodeReader) readPlace(row *table.Row, node int) error {
	if r.latitude < 0 || r.longitude < 0 || row.At(r.latitude).Missing() && row.At(r.longitude).Missing() {
		return nil
	}
	latitude, err := degrees(row.At(r.latitude), Latitude, 90, "N", "S")
	if err != nil {
		return err
	}
	longitude, err := degrees(row.At(r.longitude), Longitude, 180, "E", "W")
	if err != nil {
		return err
	}
	place := Place{latitude, longitude}
	if earlier, found := r.nodes.Places[node]; found && earlier != place {
		return fmt.Errorf("%s has another place already; keep one", r.names.Spelt[node])
	}
	r.nodes.Places[node] = place
	return nil
}

// degrees reads such as -3.7 or 3.7°W. No angle has thousands, so a mark is always a decimal one.
func degrees(cell table.Cell, what string, most float64, plus, minus string) (float64, error) {
	text, negated := strings.CutSuffix(strings.TrimSuffix(cell.Text, plus), minus)
	numeral, ok := units.ParseNumeral(strings.TrimRight(text, "° "))
	if !ok || math.Abs(numeral.Value) > most {
		return 0, fmt.Errorf("%q is no %s; give decimal degrees from -%g to %g", cell.Text, what, most, most)
	}
	if negated {
		return -numeral.Value, nil
	}
	return numeral.Value, nil
}
