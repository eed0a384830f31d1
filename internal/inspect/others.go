package inspect

import (
	"cmp"
	"math"
	"path/filepath"
	"slices"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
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
	case isDistribution(f):
		return `it is a distribution of flow sizes; name it as in sizes = {kind = "empirical", file = "` + filepath.Base(f.Name) + `"}, with unit = "B" or whichever its sizes are in`
	case isMatrix(f):
		return "it is a traffic matrix; name it in demands" + network
	}
	return ""
}

// isDistribution reports two columns of numbers that never fall, of which the second is a share that reaches the whole.
func isDistribution(f *table.File) bool {
	if len(f.Headers) != 2 || timeWords.MatchString(string(f.Headers[0])) {
		return false
	}
	var last [2]float64
	points := 0
	for row, err := range f.Rows() {
		if err != nil {
			return false
		}
		for i := range last {
			digits, unit := units.Split(row.At(i).Text)
			n, _ := units.ParseNumeral(digits)
			size, _ := units.Factor(unit, units.Size)
			value := n.Value * cmp.Or(size, 1)
			if !row.At(i).Numeric() || value < last[i] {
				return false
			}
			last[i] = value
		}
		points++
	}
	return points > 2 && (math.Abs(last[1]-1) <= 0.001 || math.Abs(last[1]-100) <= 0.1)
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
