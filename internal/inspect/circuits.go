package inspect

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/distinct"
	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
)

// The columns of NetBox's table of circuits. Its rates are in kbit/s.
const circuitID, circuitStatus, commitRate, commitUnit = "Circuit ID", "Status", "Commit Rate", "kbit/s"

func isCircuits(f *table.File) bool {
	return hasHeader(f, circuitID) && hasHeader(f, commitRate) && joinsNodes(f)
}

// links reports on a table whose rows are links, if it is one.
func (in *inspection) links(r *Report, f *table.File) (isOne bool, err error) {
	if !isCircuits(f) {
		return in.inventory(r, f)
	}
	f.Monitored = false
	inv := &inventory{File: f, settings: in.linksSettings(in.paths[0], f)}
	if err := inv.bindCircuits(r); err != nil {
		return false, err
	}
	r.rowNames, r.hasCapacity, r.columns = inv.rowNames, true, f.Headers
	r.Draft = Draft{Target: true, kind: networkKind, name: in.stem(), settings: inv.settings}
	if in.Capacity > 0 {
		r.add(setting{key: keys.Capacity, value: quote(units.FormatDigits(in.Capacity, units.Rate, 12))})
	}
	r.add(setting{key: keys.Failures, value: quoteAll([]string{"links", "nodes"})})
	r.add(equalDemands(usualShare)...)
	return true, nil
}

// bindCircuits names the columns, and picks the circuits that are in service and have two ends.
func (inv *inventory) bindCircuits(r *Report) error {
	name, _ := inv.Find(circuitID)
	rate, _ := inv.Find(commitRate)
	status, _ := inv.Find(circuitStatus)
	if min(name, rate) < 0 {
		return inv.Errorf(0, "it has two columns %q or %q; remove one", circuitID, commitRate)
	}
	inv.names, inv.capacity = []int{name}, []int{rate}
	inv.bind("name", inv.names, "")
	inv.bindRouting()
	inv.bind(keys.Capacity, inv.capacity, "what is paid for; the ports may be faster")
	if !inv.hasUnit(rate) {
		inv.settings = append(inv.settings, setting{key: keys.Units + "." + keys.Capacity, value: quote(commitUnit), remark: "as NetBox keeps it"})
	}
	ends := [2]int{topologyColumn(inv.File, fromColumn), topologyColumn(inv.File, toColumn)}
	var idle, unrated, loose []string
	var sites [2][]string
	var hasLoose [2]bool
	for row, err := range inv.Rows() {
		if err != nil {
			return err
		}
		circuit := strings.Clone(row.At(name).Text)
		lacks := [2]bool{row.At(ends[0]).Missing(), row.At(ends[1]).Missing()}
		switch {
		case len(inv.rowNames) == mostCircuits:
			return inv.Errorf(0, "it has more than %d circuits, which is the limit; export a part", mostCircuits)
		case status >= 0 && !strings.EqualFold(row.At(status).Text, "active"):
			idle = append(idle, circuit)
		case lacks[0] || lacks[1]:
			loose, hasLoose = append(loose, circuit), [2]bool{hasLoose[0] || lacks[0], hasLoose[1] || lacks[1]}
		default:
			inv.rowNames = append(inv.rowNames, circuit)
			for i, column := range ends {
				sites[i] = distinct.Append(sites[i], strings.Clone(row.At(column).Text))
			}
			if row.At(rate).Missing() {
				unrated = append(unrated, circuit)
			}
		}
	}
	if inv.rowNames == nil {
		return inv.Errorf(0, "no circuit is active and has both its sides; export those that are")
	}
	r.find("circuits", "%d from NetBox, active and between %s", len(inv.rowNames), phrase.Counted(len(distinct.Append(slices.Clone(sites[0]), sites[1]...)), "site"))
	if idle != nil {
		inv.pick(status, []string{"Active"}, "leaves out "+phrase.Quoted(idle, "and"))
	}
	for i, column := range ends {
		if hasLoose[i] {
			inv.pick(column, sites[i], "leaves out those that lack a side: "+phrase.Quoted(loose, "and"))
		}
	}
	if unrated != nil {
		r.doubts = append(r.doubts, fmt.Sprintf("%s is blank for %s; to judge those, set %s", commitRate, phrase.Quoted(unrated, "and"), keys.Capacity))
	}
	if topologyColumn(inv.File, metricColumn) < 0 && r.Topology == nil {
		r.doubts = append(r.doubts, `it has no metrics, so traffic takes the fewest hops; if the routers have others, add a column "metric"`)
	}
	return nil
}

// mostCircuits is as many as a network may have links.
const mostCircuits = 20_000

func (inv *inventory) pick(column int, values []string, why string) {
	inv.settings = append(inv.settings, setting{key: keys.Where + "." + quoteKey(string(inv.Headers[column])), value: quoteAll(values), remark: why})
}
