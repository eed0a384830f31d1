package benchmarks

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

// datedChanges are 20, on as many dates. Every fifth is in an alternative, so those of base come between theirs.
func datedChanges() string {
	var text strings.Builder
	for i := range 20 {
		fmt.Fprintf(&text, "[change.c%d]\ndate = %s\n", i, time.Date(2027, time.Month(2+i), 1, 0, 0, 0, 0, time.UTC).Format(time.DateOnly))
		fmt.Fprintf(&text, []string{
			"demands = [{from = 'n%d', to = 'n%d', add = '2G'}]\n",
			"link.new%[1]d = {from = 'n%[1]d', to = 'n%d', capacity = '10G', metric = 5}\n",
			"link.l%d.metric = %d\n",
			"demands = [{from = 'n%d', scale = 0.7}, {to = 'n%d', scale = 1.2}]\n",
		}[i%4], i, 100+i)
	}
	return text.String() + "[alternative.a]\nchanges = ['c4']\n[alternative.b]\nchanges = ['c9', 'c19']\n[alternative.c]\nchanges = ['c14']\n"
}

// BenchmarkCommandAlternatives runs the command on 300 nodes: the one design, and then with changes and alternatives.
func BenchmarkCommandAlternatives(b *testing.B) {
	n := newBackbone(300)
	b.Run("one design", func(b *testing.B) { runCommand(b, "run", n.writeScenario(b, ""), "-o", "report.xlsx") })
	b.Run("alternatives", func(b *testing.B) { runCommand(b, "run", n.writeScenario(b, datedChanges()), "-o", "report.xlsx") })
}
