package inspect

import (
	"regexp"
	"slices"

	"github.com/dimension/dimension/internal/distinct"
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

var uptimeWords = regexp.MustCompile(`(?i)sys.?up.?time`)

func (s *survey) findUptime(headers []table.Header) {
	if i := slices.IndexFunc(headers, func(h table.Header) bool { return uptimeWords.MatchString(string(h)) }); i >= 0 {
		s.source.Spec.Uptime = string(headers[i])
		s.choose(keys.MeasuredUptime, quote(string(headers[i])), "a sample across a restart is dropped")
	}
}

// findRoles says what each column that qualifies others holds.
func (r *Report) findRoles(f *table.File) {
	var roles []table.Role
	for _, role := range f.Roles() {
		roles = distinct.Append(roles, role)
	}
	for _, role := range roles {
		if role != table.NoRole {
			r.find("role", "%s: %s", f.Listed(f.InRole(role)...), role.Meaning())
		}
	}
}
