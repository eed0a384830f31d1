package expand

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/series"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/scenarios/internal/files"
)

// Join returns the series of each of the source's Names, or nil for one that has none. It warns of the names that
// only one side has.
func Join(source *series.Source, set *series.Set, reader *files.Reader) ([]*series.Series, error) {
	listed := map[string]bool{}
	for _, name := range source.Names {
		listed[name] = true
	}
	exact, loose := map[string]*series.Series{}, map[string][]*series.Series{}
	for _, s := range set.Series {
		exact[s.Name] = s
		if name := series.LooseName(s.Name); !listed[s.Name] {
			loose[name] = append(loose[name], s)
		}
	}
	found, used := make([]*series.Series, len(source.Names)), map[*series.Series]bool{}
	var unmeasured []string
	for i, name := range source.Names {
		found[i] = exact[name]
		if near := loose[series.LooseName(name)]; found[i] == nil && len(near) == 1 {
			found[i] = near[0]
		}
		used[found[i]] = true
		if found[i] == nil {
			unmeasured = append(unmeasured, name)
		}
	}
	unlisted := slices.Clone(set.Skipped)
	for _, s := range set.Series {
		if !used[s] {
			unlisted = append(unlisted, s.Name)
		}
	}
	if len(unmeasured) == len(found) {
		return nil, &table.Error{Place: source.Name, Cause: fmt.Sprintf(
			"it names %s, and the table %s, so they have no name in common; check measured.by and columns.name",
			phrase.Quoted(unlisted, "and"), phrase.Quoted(unmeasured, "and"))}
	}
	report := func(where string, names []string) {
		if len(names) > 0 {
			reader.Warn(source.Name, where+phrase.Quoted(names, "and"))
		}
		if len(names) > phrase.MostListed {
			reader.Note(source.Name, "all that are "+where+strings.Join(names, ", "))
		}
	}
	report("in the table, but not measured: ", unmeasured)
	report("measured, but not in the table and so not planned: ", unlisted)
	return found, nil
}
