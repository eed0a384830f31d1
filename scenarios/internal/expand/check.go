package expand

import (
	"fmt"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/scenarios/internal/fault"
	"github.com/dimension/dimension/scenarios/internal/keyset"
	"github.com/dimension/dimension/scenarios/internal/layer"
)

// absentSources says what is wrong with a key about a file that is not named.
var absentSources = map[keyset.Source]struct{ cause, fix string }{
	keyset.Inventory: {"there is no table to read", `name it, as in table = "links.csv"`},
	keyset.AnyTable:  {"there is no table or export to pick rows from", `name one, as in table = "links.csv"`},
	keyset.Trace:     {"there is no trace to read", `name it, as in trace = "flows.csv"`},
	keyset.Export:    {"there is no export to read", `name it, as in measured.file = "traffic.csv"`},
}

// CheckSources reports keys about a file that is not named, traffic that is given twice, and measured.* keys that lack
// another. It returns whether there were none. Defaults are not checked, as they need not suit every entry.
func CheckSources(e *layer.Entry, faults *fault.List) bool {
	before, d := faults.Count(), e.Draft
	exportReported := false
	for _, a := range (layer.Stack{}).With(e.Own, e.Overrides).Layer {
		// In an inventory, the entry's own traffic is for the rows that have no samples.
		competes := keyset.GivesDemand(a.Key) && !e.Overrides.Has(a.Key) && (a.Part != "" || !d.Names(keyset.Inventory))
		switch {
		case !d.Names(a.About) && !(a.About == keyset.Export && exportReported):
			faults.Add(a.At, a.Key, absentSources[a.About].cause, absentSources[a.About].fix)
			exportReported = exportReported || a.About == keyset.Export
		case competes && d.Names(keyset.Export):
			const fix = "keep one; to vary measured traffic, sweep growth"
			faults.Add(a.At, a.Key, "it contradicts measured.file, which gives the traffic", fix)
		case a.Key == keys.GrowthPrior && !mayFit(e):
			faults.Add(a.At, a.Key, "only a fit uses it", `add growth = "fit", or give the rate as growth`)
		}
	}
	if d.Names(keyset.Export) {
		checkMeasured(e, faults)
	}
	return faults.Count() == before
}

// mayFit reports whether the entry asks for a fit, if only under an override, or has rows that could.
func mayFit(e *layer.Entry) bool {
	return e.Draft.FitGrowth || e.Draft.Names(keyset.Inventory) || e.Plain.Draft(e.Section).FitGrowth
}

func checkMeasured(e *layer.Entry, faults *fault.List) {
	m := &e.Draft.Measured
	needs := func(lacking bool, key, other, example string) {
		if a := e.All.Find(key); lacking && a != nil {
			faults.Add(a.At, key, "it needs "+other, fmt.Sprintf("add it, as in %s = %q", other, example))
		}
	}
	needs(m.Calibrate && m.Utilisation == "", keys.MeasuredCalibrate, keys.MeasuredUtilisation, "PRB usage")
	needs(m.Calibrate && m.Throughput == "", keys.MeasuredCalibrate, keys.MeasuredThroughput, "User throughput")
	needs(m.Utilisation == "", keys.MeasuredUtilisationOf, keys.MeasuredUtilisation, "PRB used")

	q := &m.Prometheus
	needs(q.URL == "", keys.MeasuredPrometheus, keyset.PrometheusURL, "http://localhost:9090")
	needs(q.Query == "", keys.MeasuredPrometheus, keyset.PrometheusQuery, "8 * rate(ifHCInOctets[5m])")
	needs(q.Range == 0, keys.MeasuredPrometheus, keyset.PrometheusRange, "7 days")
	needs(q.Step == 0, keys.MeasuredPrometheus, keyset.PrometheusStep, "5 min")

	withFlows := func(given bool, key string) {
		if given && m.End != "" {
			const cause = "it contradicts measured.end, as flow records have only a size"
			faults.Add(e.All.Find(key).At, key, cause, "keep one of the two")
		}
	}
	withFlows(m.Counter > 0, keys.MeasuredCounter)
	withFlows(m.Uptime != "", keys.MeasuredUptime)
	withFlows(m.Utilisation != "", keys.MeasuredUtilisation)
	withFlows(m.Throughput != "", keys.MeasuredThroughput)
}
