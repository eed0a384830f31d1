package scenarios

import (
	"errors"
	"strings"
	"testing"

	"github.com/dimension/dimension/internal/check"
)

func FuzzScenario(f *testing.F) {
	data := disk{}
	for _, example := range Examples() {
		if len(example.Files) == 1 {
			f.Add(string(check.Must(embedded.ReadFile("examples/"+example.Files[0]))), "", "")
		}
	}
	f.Add("[link.a]\ntable = 'x'\ntarget.load = 0.5", "name,traffic (Mbps),solve\na,1,capacity\n", "link.a.users=3")
	f.Add("[cell.a.measured]\nfile = 'x'\nby = 'c'\nutilisation = 'u'", "time,c,v (MB),u (%)\n2026-01-01 10:00,a,5,50\n2026-01-01 11:00,a,6,60\n", "carriers=2")
	f.Add("[link.a]\ncapacity = '1G'\nmeasured = {file = 'x', counter = 32}", "t,o\n1772636400,5\n1772636700,3\n", "sweep.growth=1%,2%")
	f.Add("[link.a]\ncapacity = '1G'\ntrace = 'x'", "arrival (s),size (B)\n0,1\n", "show=flows")
	f.Add("[link.a]\ncapacity = '1G'\ntraffic = '1M'\nsizes = {kind = 'empirical', file = 'x', unit = 'B'}", "0 0\n1 1\n", "sizes.unit=kB")
	f.Fuzz(func(t *testing.T, scenario, table, override string) {
		data["x"] = table
		study, err := load(scenario, data, strings.Fields(override)...)
		if faults, _ := errors.AsType[Faults](err); (study == nil) != (len(faults) > 0) {
			t.Fatalf("got %v and %v", study, err)
		}
		for i := 0; study != nil && i < len(study.Elements); i++ {
			if e := study.Elements[i]; e.Fault == "" && len(e.Sweeps) == 0 && len(e.Description.Faults()) > 0 {
				t.Fatalf("accepted with %v", e.Description.Faults())
			}
		}
	})
}

// FuzzData keeps the scenarios fixed, so that every input reaches the readers of their data.
func FuzzData(f *testing.F) {
	for _, seed := range []string{
		"time,c,v (MB),u (%)\n2026-01-01 10:00,a,5,50\n2026-01-01 11:00,a,6,60\n", "time,v\n", ",In,,Out\ntime,v (bps),v (bps)\n1772636400,5,1\n1772636700,3,1\n",
		"time,c,v (B)\n2026-01-01 10:00,2026-01-01 10:07,5\n2026-01-01 10:02,2026-01-01 10:02,6\n", "name,u\na,5%\n",
		"Title\n\nname;capacity;traffic\n;G;M\na;1;1,5\nTotal;1;2\n", "arrival (s),size (B)\n0,1\n", "0 0\n1 1\n",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) {
		for _, keys := range []string{
			"measured = 'x'", "measured = {file = 'x', traffic = 'v', counter = 64}", "measured = {file = 'x', by = 'c', statistic = 'busy_hour'}",
			"measured = {file = 'x', end = 'c'}", "measured = {file = 'x', direction = 'c', window = '1 h'}\ngrowth = 'fit'",
			"table = 'x'\ncolumns.traffic = 'u'", "table = 'x'", "table = 'x'\nmeasured = 'x'", "trace = 'x'", "traffic = '1M'\nsizes = {kind = 'empirical', file = 'x', unit = 'B'}",
		} {
			study, _ := load("[link.a]\ncapacity = '1G'\n"+keys, disk{"x": content})
			for i := 0; study != nil && i < len(study.Elements); i++ {
				if e := study.Elements[i]; e.Fault == "" && len(e.Description.Faults()) > 0 {
					t.Fatalf("%s: accepted with %v", keys, e.Description.Faults())
				}
			}
		}
	})
}
