package inspect

import (
	"regexp"
	"slices"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/table"
)

// A link is one that has columns of its own, as each series of a dashboard has.
type link struct {
	name    string
	columns []string
}

// measureWords mark a header that says what was measured, and not where.
var measureWords = regexp.MustCompile(`(?i)^(octets?|bytes?|bits?|packets?|pkts?|errors?|discards?|drops?|traffic|volume|` +
	`rate|speed|capacity|util\w*|usage|load|cpu|mem\w*|temp\w*|latency|users|throughput|max\w*|min\w*|avg|average|mean|` +
	`peak|total|sum|count|p\d\d|\d\dth|percentile|value|column|uptime|index|id|[du]l|.*/s)$`)

// linksAmong groups columns by the link that each is named after. It returns nil unless all are, and links are several.
func linksAmong(columns []string) (links []link) {
	at := map[string]int{}
	for _, column := range columns {
		name, _ := table.Header(column).Direction()
		if name == "" || table.Header(name).HasDirection() {
			return nil
		}
		if _, seen := at[name]; !seen {
			at[name], links = len(links), append(links, link{name: name})
		}
		l := &links[at[name]]
		l.columns = append(l.columns, column)
		paired := len(l.columns) == 2 && table.Opposite(table.Header(l.columns[0]), table.Header(column))
		if len(l.columns) > 1 && !paired {
			return nil
		}
	}
	if len(links) < 2 || !measureAlike(links) {
		return nil
	}
	return links
}

// measureAlike reports names that agree in what they say was measured, as "Gi0/1: Bits" and "Gi0/2: Bits" do.
func measureAlike(links []link) bool {
	measured := func(l link) []string {
		return slices.DeleteFunc(table.Header(l.name).Words(), func(w string) bool { return !measureWords.MatchString(w) })
	}
	first := measured(links[0])
	if slices.Contains(first, "column") { // the table has no header
		return false
	}
	return !slices.ContainsFunc(links, func(l link) bool { return !slices.Equal(measured(l), first) })
}

var (
	resourceWords   = regexp.MustCompile(`(?i)prb|\brb\b|resource.?block|\btti`)
	availableWords  = regexp.MustCompile(`(?i)avail|total|max|config`)
	throughputWords = regexp.MustCompile(`(?i)(user|\bue\b|\bip\b).*(thr|thp|tput)`)
	uplinkWords     = regexp.MustCompile(`(?i)(\b|_)(ul|uplink)(\b|_)`)
	uptimeWords     = regexp.MustCompile(`(?i)sys.?up.?time`)
)

// firstWhere returns the first header that passes the test and is not of the uplink, or nothing.
func firstWhere(headers []table.Header, test func(string) bool) string {
	for _, h := range headers {
		if test(string(h)) && !uplinkWords.MatchString(string(h)) {
			return string(h)
		}
	}
	return ""
}

// findCellCounters knows a radio network's export by its resource blocks.
func (s *survey) findCellCounters(headers []table.Header) {
	spec := &s.source.Spec
	spec.Utilisation = firstWhere(headers, func(h string) bool { return resourceWords.MatchString(h) && !availableWords.MatchString(h) })
	if spec.Utilisation == "" {
		return
	}
	s.isCell = true
	s.choose(keys.MeasuredUtilisation, quote(spec.Utilisation), "with the traffic, this gives each cell's capacity")
	if used := table.Header(spec.Utilisation); used.Subject() == spec.Utilisation { // a share has a unit
		spec.UtilisationOf = firstWhere(headers, func(h string) bool { return resourceWords.MatchString(h) && availableWords.MatchString(h) })
	}
	if spec.UtilisationOf != "" {
		s.choose(keys.MeasuredUtilisationOf, quote(spec.UtilisationOf), "")
	}
	spec.Throughput = firstWhere(headers, throughputWords.MatchString)
	if spec.Throughput != "" {
		s.choose(keys.MeasuredThroughput, quote(spec.Throughput), "to compare with the model's")
	}
}

func (s *survey) findUptime(headers []table.Header) {
	if uptime := firstWhere(headers, uptimeWords.MatchString); uptime != "" {
		s.source.Spec.Uptime = uptime
		s.choose(keys.MeasuredUptime, quote(uptime), "a sample across a restart is dropped")
	}
}
