package inspect

import (
	"regexp"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/table"
)

const networkKind, demandsKey = "network", "demands"

// The columns of a topology.
const fromColumn, toColumn, metricColumn, risksColumn = "from", "to", "metric", "risks"

// topologyWords match what else people call those columns, in small letters with no spaces. A bare "cost" is as often money.
var topologyWords = map[string]*regexp.Regexp{
	fromColumn:   endWords(`a|1|from|source|src|origin|local`),
	toColumn:     endWords(`z|b|2|to|destination|dest|dst|target|remote|peer|neighbou?r`),
	metricColumn: regexp.MustCompile(`^((igp|ospf|isis|routing)(metric|cost|weight)|link(metric|weight)|metrics|weight)$`),
	risksColumn:  regexp.MustCompile(`^(srlgs?|(shared)?risks?(groups?)?|ducts?)$`),
}

// endWords matches a word for one end of a link, alone or with one for a node: "A end", "site_b", "Remote device".
func endWords(end string) *regexp.Regexp {
	const node = `(end|side|site|node|router|device|host|pop|location|termination|name)*`
	return regexp.MustCompile(`^` + node + `(` + end + `)` + node + `$`)
}

func (inv *inventory) has(header string) bool {
	index, _ := inv.Find(header)
	return index >= 0
}

// topologyColumn finds the column of that name, or else the first with another word for it, or -1.
func topologyColumn(f *table.File, name string) int {
	if index, _ := f.Find(name); index >= 0 {
		return index
	}
	at := slices.IndexFunc(f.Headers, func(h table.Header) bool { return topologyWords[name].MatchString(squeezed(h)) })
	if at >= 0 || name != fromColumn {
		return at
	}
	if to := topologyColumn(f, toColumn); to >= 0 { // "node", beside "remote node"
		own := remoteWords.ReplaceAllString(squeezed(f.Headers[to]), "")
		at = slices.IndexFunc(f.Headers, func(h table.Header) bool { return own != "" && h != f.Headers[to] && squeezed(h) == own })
	}
	return at
}

var remoteWords = regexp.MustCompile(`remote|peer|neighbou?r`)

func squeezed(h table.Header) string { return strings.ToLower(strings.Join(h.Words(), "")) }

func joinsNodes(f *table.File) bool {
	return topologyColumn(f, fromColumn) >= 0 && topologyColumn(f, toColumn) >= 0
}

// listsDemands reports a list of traffic between nodes, whose rows have neither names nor capacities as links do.
func listsDemands(f *table.File) bool {
	isCapacity := func(h table.Header) bool { return capacityWords.MatchString(string(h)) }
	return joinsNodes(f) && hasHeader(f, keys.Traffic) && !hasHeader(f, "name") && !slices.ContainsFunc(f.Headers, isCapacity)
}

var timeWords = regexp.MustCompile(`(?i)time|date|clock|period|start`)

// checkNamed refuses a topology whose rows have no names of their own, which would otherwise pass for samples.
func checkNamed(f *table.File) error {
	says := func(words *regexp.Regexp) bool {
		return slices.ContainsFunc(f.Headers, func(h table.Header) bool { return words.MatchString(string(h)) })
	}
	if !joinsNodes(f) || !says(capacityWords) || says(timeWords) || hasTimes(f) {
		return nil
	}
	return f.Errorf(0, `its rows join nodes, but nothing tells parallel links apart; add a column "name"`)
}

func (inv *inventory) bindRouting() {
	for _, name := range []string{fromColumn, toColumn, metricColumn, risksColumn} {
		if column := topologyColumn(inv.File, name); column >= 0 {
			inv.bind(name, []int{column}, "check this")
		}
	}
}

// offerNetwork makes the draft that of a routed network, if the rows join nodes and either demands come with them, or
// they have metrics or risks and no traffic. Other rows that join nodes could be plain links, or a network's demands.
func (inv *inventory) offerNetwork(r *Report, hasDemands bool) {
	if !joinsNodes(inv.File) {
		return
	}
	hasRisks := topologyColumn(inv.File, risksColumn) >= 0
	isRouted := hasRisks || topologyColumn(inv.File, metricColumn) >= 0
	if !hasDemands && (inv.traffic != nil || !isRouted) {
		r.doubts = append(r.doubts, "its rows join nodes; to plan for failures, it can be the links or the demands of a "+
			"[network.NAME], as in `dimension init backbone`")
		return
	}
	inv.bindRouting()
	renamed := map[string]string{"table": "links", "sheet": "links.sheet"}
	if inv.sets("sheet") {
		renamed["table"] = keys.LinksFile
	}
	var settings []setting
	for _, s := range inv.settings {
		if key, found := renamed[s.key]; found {
			s.key = key
		}
		if s.key != keys.MeasuredFile && !strings.HasSuffix(s.key, "."+keys.Traffic) {
			settings = append(settings, s)
		}
	}
	failures := []string{"links", "nodes"}
	if hasRisks {
		failures = append(failures, "risks")
	}
	r.Draft.kind, r.Draft.settings = networkKind, append(settings,
		setting{key: keys.Failures, value: quoteAll(failures)},
		setting{key: demandsKey, open: true, remark: "name a table of from, to and traffic; or measured.file, an export of the links' loads"})
}
