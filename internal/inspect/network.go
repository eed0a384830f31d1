package inspect

import (
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/keys"
)

const networkKind, demandsKey = "network", "demands"

func (inv *inventory) has(header string) bool {
	index, _ := inv.Find(header)
	return index >= 0
}

// offerNetwork makes the draft that of a routed network, if the rows join nodes by metrics or risks and have no traffic.
// Other rows that join nodes could be plain links, or a network's demands.
func (inv *inventory) offerNetwork(r *Report) {
	if !inv.has("from") || !inv.has("to") {
		return
	}
	isRouted := inv.has("metric") || inv.has("risks")
	if inv.traffic != nil || !isRouted {
		r.doubts = append(r.doubts, "its rows join nodes; to plan for failures, it can be the links or the demands of a "+
			"[network.NAME], as in `dimension init backbone`")
		return
	}
	renamed := map[string]string{"table": "links", "sheet": "links.sheet"}
	if slices.ContainsFunc(r.Draft.settings, func(s setting) bool { return s.key == "sheet" }) {
		renamed["table"] = keys.LinksFile
	}
	var settings []setting
	for _, s := range r.Draft.settings {
		if key, found := renamed[s.key]; found {
			s.key = key
		}
		if s.key != keys.MeasuredFile && !strings.HasSuffix(s.key, "."+keys.Traffic) {
			settings = append(settings, s)
		}
	}
	failures := []string{"links", "nodes"}
	if inv.has("risks") {
		failures = append(failures, "risks")
	}
	r.Draft.kind, r.Draft.settings = networkKind, append(settings,
		setting{key: keys.Failures, value: quoteAll(failures)},
		setting{key: demandsKey, open: true, remark: "name a table of from, to and traffic; or measured.file, an export of the links' loads"})
}
