package expand

import (
	"fmt"
	"slices"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/series"
	"github.com/dimension/dimension/internal/table"
)

// addDescribedPorts gives the links of a topology that no series is named after the series that describe them: by a
// router and its neighbour, or by an address.
func (r *networkReader) addDescribedPorts(ports [][]port, set *series.Set, export string) error {
	rowOf, isNamed := map[int]int{}, map[*series.Series]bool{}
	byName := map[string]*series.Series{}
	for _, s := range set.Series {
		byName[series.LooseName(s.Name)] = s
	}
	for i, row := range r.Rows {
		whole := byName[series.LooseName(row.Name)]
		isNamed[whole] = true
		for _, p := range ports[i] {
			isNamed[p.Series] = true
		}
		if whole == nil && ports[i] == nil {
			rowOf[r.ownLink(i)] = i
		}
	}
	rest := slices.DeleteFunc(slices.Clone(set.Series), func(s *series.Series) bool { return isNamed[s] })
	names := make([][]string, len(rest))
	for i, s := range rest {
		names[i] = set.DeviceFirst(s)
	}
	found := r.file.Ports(names)
	for i, p := range found {
		if row, wanted := rowOf[p.Link]; wanted {
			at := fromEnd
			if p.AtTo {
				at = toEnd
			}
			ports[row] = append(ports[row], port{rest[i], rest[i].Name, at})
			r.reader.Note(export, fmt.Sprintf("%q is taken for the port of %s at %s", rest[i].Name, r.Rows[row].Name, r.endName(row, at)))
		}
	}
	for i, p := range found {
		for _, link := range p.Among {
			if row, wanted := rowOf[link]; wanted && ports[row] == nil {
				return &table.Error{Place: export, Cause: fmt.Sprintf("%q could be any of %s between the ends of %s; "+
					"in a table of links, give each the name that the export has for it, with its from, to and metric",
					rest[i].Name, phrase.Counted(len(p.Among), "link"), r.Rows[row].Name)}
			}
		}
	}
	return nil
}

func (r *networkReader) endName(link int, at end) string {
	if at == toEnd {
		return r.Links.Nodes.Spelt[r.Links.Rows[link].To]
	}
	return r.Links.Nodes.Spelt[r.Links.Rows[link].From]
}
