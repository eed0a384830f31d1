package expand

import (
	"cmp"
	"slices"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/series"
	"github.com/dimension/dimension/internal/series/formats"
	"github.com/dimension/dimension/scenarios/internal/files"
	"github.com/dimension/dimension/scenarios/internal/layer"
)

// Source finds the files that an entry's measured.* keys name, or asks its server.
func Source(e *layer.Entry, reader *files.Reader) (*series.Source, error) {
	m := e.Draft.Measured
	m.Where = slices.Concat(m.Where, e.Draft.Unpicked())
	if len(m.Files) == 0 {
		x, err := m.Prometheus.Fetch(reader.Context)
		answer := func(yield func(*formats.Export, error) bool) { yield(x, nil) }
		return &series.Source{Name: m.Prometheus.Name(), Spec: m.Spec, Exports: answer}, err
	}
	paths, err := reader.Match(e.Folder, m.Files)
	if err != nil {
		return nil, err
	}
	name := paths[0]
	if len(paths) > 1 {
		name += " and " + phrase.Counted(len(paths)-1, "more file")
	}
	return &series.Source{Name: name, Spec: m.Spec, Exports: reader.Exports(paths, m.Sheet)}, nil
}

// Limits are what a row's samples are judged against: the capacity in the files, as an override is only a what-if.
func Limits(e *layer.Entry, row layer.Layer) series.Limits {
	written := e.Plain.With(row)
	limits := series.Limits{
		Capacity: pooledCapacity(written.Layer), IsLineRate: e.Section.CapacityIsLineRate, MostTraffic: e.Section.MostTraffic,
	}
	if limits.Capacity == 0 {
		limits.ShareOf = pooledCapacity(written.With(e.Overrides).Layer)
	}
	return limits
}

func pooledCapacity(l layer.Layer) float64 {
	ports := l.Number(keys.InPlaceRate) * l.Number(keys.InPlaceCount)
	return cmp.Or(ports, l.Number(keys.Capacity)) * carriers(l)
}

func carriers(l layer.Layer) float64 { return max(l.Number(keys.Carriers), 1) }

// listRows tells a source the names of a table's rows, and the limits of each. Any other series has the entry's.
func listRows(source *series.Source, e *layer.Entry, rows []*Row) {
	listed := make(map[string]*Row, len(rows))
	for _, row := range rows {
		source.Names = append(source.Names, row.Name)
		listed[series.LooseName(row.Name)] = row
	}
	source.Limits = func(name string) series.Limits { return cmp.Or(listed[series.LooseName(name)], new(Row)).limits(e) }
}

func (r *Row) limits(e *layer.Entry) series.Limits {
	limits := Limits(e, r.Given)
	limits.EachWay = r.Capacities
	return limits
}
