package formats

import (
	"errors"
	"regexp"

	"github.com/dimension/dimension/internal/table"
)

// These outputs look like ones that can be read, and would be misread. Each tool has a better export.
var (
	sarReport     = regexp.MustCompile(`(?m)^\d\d[:.]\d\d[:.]\d\d(?: [AP]M)? +IFACE +rxpck/s`)
	nfdumpListing = regexp.MustCompile(`(?m)^Date (?:first seen|flow start) +(?:Duration|Event)`)
	rawExport     = regexp.MustCompile(`^\s*\{\s*"metric"\s*:\s*\{[^\n]*\}\s*,\s*"values"\s*:\s*\[\s*[^\s\[\]]`)
	lateJSON      = regexp.MustCompile(`\n\{\s*"\w+"\s*:`)
)

const (
	lateJSONAdvice  = "it has text above its JSON; remove the lines before the first {"
	sarAdvice       = "it is a report of sar, whose rows have no date; export the day with sadf -d /var/log/sysstat/saDD -- -n DEV"
	nfdumpAdvice    = "it is a listing of nfdump, which rounds the bytes of large flows; export the flows with nfdump -o csv"
	rawExportAdvice = "it is from the /api/v1/export of VictoriaMetrics; ask /api/v1/query_range, or name the server in measured.prometheus"
)

func starts(with *regexp.Regexp) func(*table.Content) bool {
	return func(c *table.Content) bool { return with.MatchString(c.Start[:min(len(c.Start), 4096)]) }
}

func refuse(advice string) func(*table.Content) (*Export, error) {
	return func(*table.Content) (*Export, error) { return nil, errors.New(advice) }
}
