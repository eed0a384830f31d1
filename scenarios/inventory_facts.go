package scenarios

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
)

// describeInventory records what was read, and warns of what may have been misunderstood.
func (b *builder) describeInventory(inv *inventory, d *draft, rows []row, skipped []string) {
	b.note(inv.Name, fmt.Sprintf("%s, named by column %q", counted(len(rows), "row"), inv.Headers[inv.names]))
	var unbound []string
	for _, k := range bindable(d) {
		if _, chosen := d.header(k.key); !chosen && !slices.ContainsFunc(inv.bound, func(other binding) bool { return other.key == k.key }) {
			unbound = append(unbound, k.key)
		}
	}
	for _, k := range inv.bound {
		b.note(inv.Name, fmt.Sprintf("column %q sets %s", inv.Headers[k.index], k.key))
		b.record(inv.File, k.column)
	}
	for _, index := range inv.carried {
		subject := inv.Headers[index].Subject()
		key := nearest(subject, unbound)
		if key == "" && slices.Contains(unbound, "growth") && strings.Contains(table.Fold(subject), "growth") {
			key = "growth"
		}
		if inv.Holds(index, units.Rate) && subject != string(inv.Headers[index]) && key == "" && slices.Contains(unbound, "capacity") && b.written.find("capacity") == nil && d.Kind == planner.Link {
			key = "capacity"
		}
		if key != "" && len(subject) > 4 && slices.ContainsFunc(inv.Head, func(r table.Row) bool { return r.At(index).Numeric() }) {
			b.warn(inv.Name, fmt.Sprintf("column %q sets nothing; if it is %s, set columns.%s = %[1]q, and if not, columns.%[2]s = \"\"", inv.Headers[index], key, key))
		}
	}
	if len(inv.titles) > 0 {
		b.note(inv.Name, "carried into the report: "+listed(inv.titles, "and"))
	}
	if len(skipped) > 0 {
		b.warn(inv.Name, "skipped as totals, headings or notes: "+listed(skipped, "and"))
	}
	seen := map[string]int{}
	var repeated []string
	for _, r := range rows {
		if seen[r.name]++; seen[r.name] == 2 {
			repeated = append(repeated, r.name)
		}
	}
	if len(repeated) > 0 {
		b.warn(inv.Name, "more than one row is named "+listed(repeated, "and")+"; each is planned")
	}
}
