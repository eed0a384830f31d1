package topology

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/table"
)

// The headers of the tables.
const (
	Name       = "name"
	From       = "from"
	To         = "to"
	Metric     = "metric"
	MetricBack = "metric_back"
	Delay      = "delay"
	Risks      = "risks"
	Traffic    = "traffic"
	TrafficIn  = "traffic_in"
	TrafficOut = "traffic_out"
	Latitude   = "latitude"
	Longitude  = "longitude"
	Transit    = "transit"
	Failover   = "failover"
	LAN        = "lan"

	fromAddress = "from_address"
	toAddress   = "to_address"
)

// A Table is the links, the nodes or the demands, as a user would write them. A quantity has its unit in its cell.
type Table struct {
	Name    string // for messages
	Headers []string
	Rows    [][]table.Cell
}

// FirstRow is the number of the row below the header.
const FirstRow = 2

// File lets the table be read as a CSV file would be, with its header still to be found.
func (t *Table) File() (*table.File, error) {
	return table.New(t.Name, "a topology", nil, func(yield func(int, []table.Cell) bool) error {
		for i, row := range append([][]table.Cell{t.header()}, t.Rows...) {
			if !yield(FirstRow-1+i, row) {
				break
			}
		}
		return nil
	})
}

func (t *Table) header() (cells []table.Cell) {
	for _, title := range t.Headers {
		cells = append(cells, text(title))
	}
	return cells
}

// Column finds a column by its whole header, or returns -1.
func (t *Table) Column(header string) int {
	return slices.IndexFunc(t.Headers, func(own string) bool { return table.Fold(own) == table.Fold(header) })
}

// add appends a column, unless all its cells are empty.
func (t *Table) add(header string, cell func(row int) table.Cell) {
	cells := make([]table.Cell, len(t.Rows))
	for i := range cells {
		cells[i] = cell(i)
	}
	if !slices.ContainsFunc(cells, func(c table.Cell) bool { return c.Text != "" }) {
		return
	}
	for t.Column(header) >= 0 {
		header = "attribute " + header
	}
	t.Headers = append(t.Headers, header)
	for i := range cells {
		t.Rows[i] = append(t.Rows[i], cells[i])
	}
}

func (t *Table) addAttributes(names []string, of func(row int) []Attribute) {
	for _, name := range names {
		t.add(name, func(row int) table.Cell {
			at := slices.IndexFunc(of(row), func(a Attribute) bool { return a.Name == name })
			if at < 0 {
				return table.Cell{}
			}
			cell := text(of(row)[at].Value)
			if value, ok := finite(cell.Text); ok { // in these formats a point is always the decimal mark
				cell.Kind, cell.Number = table.Number, value
			}
			return cell
		})
	}
}

func text(s string) table.Cell { return table.Cell{Text: s} }

func number(x float64, wanted bool) table.Cell {
	if !wanted {
		return table.Cell{}
	}
	return table.Cell{Text: strconv.FormatFloat(x, 'f', -1, 64), Number: x, Kind: table.Number}
}

// rate writes a rate in the largest unit that leaves a whole number, so that no decimal mark can be misread.
func (n *Network) rate(x float64) table.Cell {
	if n.NeedsUnit {
		return number(x, true)
	}
	return quantity(x, "bit/s", "kbit/s", "Mbit/s", "Gbit/s")
}

// quantity writes an amount of the first unit. Each of the others is 1,000 of the one before.
func quantity(x float64, units ...string) table.Cell {
	for len(units) > 1 && x >= 1000 && math.Mod(x, 1000) == 0 {
		x, units = x/1000, units[1:]
	}
	digits := strconv.FormatFloat(x, 'f', -1, 64)
	if _, decimals, _ := strings.Cut(digits, "."); len(decimals) == 3 { // or they could be thousands
		digits += "0"
	}
	return text(digits + " " + units[0])
}

func attributeNames(count int, of func(int) []Attribute) (names []string) {
	met := map[string]bool{}
	for i := range count {
		for _, a := range of(i) {
			if !met[a.Name] {
				met[a.Name], names = true, append(names, a.Name)
			}
		}
	}
	return names
}

func (n *Network) linkAttributes() []string {
	return attributeNames(len(n.Links), func(i int) []Attribute { return n.Links[i].Attributes })
}

func (n *Network) nodeAttributes() []string {
	return attributeNames(len(n.Nodes), func(i int) []Attribute { return n.Nodes[i].Attributes })
}

func (n *Network) newTable(of string, rows int) *Table {
	return &Table{Name: n.File + " (" + of + ")", Rows: make([][]table.Cell, rows)}
}

// LinksTable has a row for each link, in order.
func (n *Network) LinksTable() *Table {
	t, links := n.newTable("links", len(n.Links)), n.Links
	t.add(Name, func(i int) table.Cell { return text(links[i].Name) })
	t.add(From, func(i int) table.Cell { return text(n.Nodes[links[i].From].Name) })
	t.add(To, func(i int) table.Cell { return text(n.Nodes[links[i].To].Name) })
	t.add(keys.Capacity, func(i int) table.Cell {
		if links[i].Capacity == 0 {
			return table.Cell{}
		}
		return n.rate(links[i].Capacity)
	})
	t.add(Metric, func(i int) table.Cell { return number(links[i].Metric, links[i].Metric > 0) })
	t.add(MetricBack, func(i int) table.Cell { return number(links[i].MetricBack, links[i].MetricBack != links[i].Metric) })
	t.add(Delay, func(i int) table.Cell {
		if links[i].Delay == 0 {
			return table.Cell{}
		}
		return quantity(math.Round(links[i].Delay*1e6), "us", "ms")
	})
	t.addAttributes(n.linkAttributes(), func(i int) []Attribute { return links[i].Attributes })
	return t
}

// NodesTable has a row for each node that a link reaches.
func (n *Network) NodesTable() *Table {
	var nodes []Node
	for i, degree := range n.degrees() {
		if degree > 0 {
			nodes = append(nodes, n.Nodes[i])
		}
	}
	t := n.newTable("nodes", len(nodes))
	t.add(Name, func(i int) table.Cell { return text(nodes[i].Name) })
	t.add(Latitude, func(i int) table.Cell { return number(nodes[i].Lat, nodes[i].Placed) })
	t.add(Longitude, func(i int) table.Cell { return number(nodes[i].Lon, nodes[i].Placed) })
	t.add(Transit, func(i int) table.Cell { return text(phrase.If(nodes[i].NoTransit, "no")) })
	t.add(LAN, func(i int) table.Cell { return text(phrase.If(nodes[i].LAN, "yes")) })
	t.addAttributes(n.nodeAttributes(), func(i int) []Attribute { return nodes[i].Attributes })
	return t
}

// DemandsTable has a row for each demand, and may have none.
func (n *Network) DemandsTable() *Table {
	t := n.newTable("demands", len(n.Demands))
	t.add(From, func(i int) table.Cell { return text(n.Nodes[n.Demands[i].From].Name) })
	t.add(To, func(i int) table.Cell { return text(n.Nodes[n.Demands[i].To].Name) })
	t.add(Traffic, func(i int) table.Cell { return n.rate(n.Demands[i].Traffic) })
	return t
}

// finite reads a number as programs write them.
func finite(s string) (float64, bool) {
	x, err := strconv.ParseFloat(s, 64)
	return x, err == nil && !math.IsInf(x, 0) && !math.IsNaN(x)
}

// amount reads a number that is not negative, and that no unit can make infinite.
func amount(s string) (float64, bool) {
	x, ok := finite(s)
	if !ok || x < 0 || x >= 1e30 {
		return 0, false
	}
	return x, true
}
