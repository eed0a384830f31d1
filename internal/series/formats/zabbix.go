package formats

import (
	"cmp"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/dimension/dimension/internal/table"
)

// zabbixRow matches a line of an item's values as plain text: the local time, the epoch seconds, the value, and the
// item's name if there are several.
var zabbixRow = regexp.MustCompile(`^\s*(\d[\d./-]+ \d\d:\d\d:\d\d(?: [AP]M)?) (\d{9,10}) (-?\d[\d.Ee+-]*)(?: "(.*)")?\s*$`)

// isZabbixText looks for such rows below a title at most.
func isZabbixText(c *table.Content) bool {
	lines := strings.FieldsFunc(c.Start[:min(len(c.Start), 4096)], func(r rune) bool { return r == '\n' || r == '\r' })
	if len(lines) < 2 || !zabbixRow.MatchString(plainSpaces(lines[1])) {
		return false
	}
	return strings.Contains(plainSpaces(lines[0]), ": ") // without a title it is any table, whose columns are numbered
}

// plainSpaces undoes what copying from a browser can do.
func plainSpaces(text string) string { return strings.ReplaceAll(text, "\u00a0", " ") }

var zabbixTimes = []string{time.DateTime, "2006-01-02 03:04:05 PM", "02.01.2006 15:04:05", "2006/01/02 15:04:05", "02/01/2006 15:04:05", "02-01-2006 15:04:05"}

func readZabbixText(c *table.Content) (*Export, error) {
	headers := []string{"time", "value", "item"}
	f, err := c.New(headers, func(yield rowFunc) error {
		title := ""
		return eachLine(c, func(line int, text string) (bool, error) {
			text = plainSpaces(text)
			parts := zabbixRow.FindStringSubmatch(text)
			switch text = strings.TrimSpace(text); {
			case text == "":
				return true, nil
			case parts == nil && strings.Contains(text, ": "):
				title = text
				return true, nil
			case parts == nil:
				return false, table.Faultf(line, "this is neither an item's name nor a time with a number; save the values again, as plain text")
			}
			seconds, _ := strconv.ParseInt(parts[2], 10, 64)
			at := epoch(seconds)
			for _, layout := range zabbixTimes {
				if wall, err := time.Parse(layout, parts[1]); err == nil {
					at = local(wall, seconds)
					break
				}
			}
			return yield(line, []table.Cell{at, number(parts[3]), {Text: cmp.Or(parts[4], title)}}), nil
		})
	})
	return &Export{f, Layout{Time: headers[:1], Traffic: headers[1:2], Labels: headers[2:]}}, err
}
