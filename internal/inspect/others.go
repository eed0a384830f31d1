package inspect

import (
	"slices"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/table"
)

// otherUse says where a table belongs that a scenario reads, but that is neither an inventory nor an export.
func otherUse(f *table.File) (advice string) {
	has := func(name string) bool { return hasHeader(f, name) }
	const network = " of a [network.NAME], and inspect the table of its links; `dimension init backbone` shows how"
	switch {
	case has("arrival") && has("size"):
		return "it is a trace of flows; name it in " + keys.Trace + ", as `dimension init simulation` shows"
	case has("latitude") && has("longitude") && len(f.Headers) <= 3:
		return "it holds the places of nodes; name it in nodes" + network
	case isMatrix(f):
		return "it is a traffic matrix; name it in demands" + network
	}
	return ""
}

func hasHeader(f *table.File, name string) bool {
	return slices.ContainsFunc(f.Headers, func(h table.Header) bool { return h.Match(name) > table.NoMatch })
}

// isMatrix reports a table whose first rows are named as its columns are.
func isMatrix(f *table.File) bool {
	rows := f.Head[:min(len(f.Head), 3)]
	isNoColumn := func(r table.Row) bool { return r.Cells[0].Text == "" || !hasHeader(f, r.Cells[0].Text) }
	return len(rows) > 1 && !slices.ContainsFunc(rows, isNoColumn)
}
