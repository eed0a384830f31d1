package scenarios

import (
	"strings"

	"github.com/dimension/dimension/internal/phrase"
)

// looseName is a name without its case and stray spaces.
func looseName(name string) string { return strings.ToLower(strings.Join(strings.Fields(name), " ")) }

// join gives each row of the inventory its series, and lists the names that only one side has.
func (x *export) join(l *loader, rows []row) error {
	inventoried := map[string]bool{}
	for _, r := range rows {
		inventoried[r.name] = true
	}
	loose := map[string][]*series{}
	for _, s := range x.series {
		if !inventoried[s.name] {
			loose[looseName(s.name)] = append(loose[looseName(s.name)], s)
		}
	}
	used := map[*series]bool{}
	var unmeasured []string
	for i := range rows {
		r := &rows[i]
		if r.series = x.named[r.name]; r.series == nil && len(loose[looseName(r.name)]) == 1 {
			r.series = loose[looseName(r.name)][0]
		}
		if used[r.series] = true; r.series == nil {
			unmeasured = append(unmeasured, r.name)
		}
	}
	unlisted := x.skipped
	for _, s := range x.series {
		if !used[s] {
			unlisted = append(unlisted, s.name)
		}
	}
	if len(unmeasured) == len(rows) {
		return x.file.Errorf(0, "it names %s, and the table %s, so they have no name in common; check measured.by and columns.name", listed(unlisted, "and"), listed(unmeasured, "and"))
	}
	for _, only := range []struct {
		where string
		names []string
	}{{"in the table, but not measured: ", unmeasured}, {"measured, but not in the table and so not planned: ", unlisted}} {
		if len(only.names) > 0 {
			l.warn(x.name, only.where+listed(only.names, "and"))
		}
		if len(only.names) > phrase.MostListed {
			l.note(x.name, "all that are "+only.where+strings.Join(only.names, ", "))
		}
	}
	return nil
}
