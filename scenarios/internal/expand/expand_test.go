package expand

import (
	"fmt"
	"strings"
	"testing"

	"github.com/dimension/dimension/network"
	"github.com/dimension/dimension/scenarios/internal/fault"
	"github.com/dimension/dimension/scenarios/internal/stagetest"
)

func TestEachRowGetsItsCellsAndItsSamples(t *testing.T) {
	e, reader := stagetest.Entry(t, "[link.l]\ntable = 'links.csv'\nmeasured = {file = 'polls.csv', by = 'link', statistic = 'peak'}\n",
		"links.csv", "name,capacity (Gbit/s),region\na,1,north\nb,10,south\nc,ten,east\n",
		"polls.csv", "time,link,traffic (Mbit/s)\n2027-01-01 00:00,B,700\n2027-01-01 00:00,a,30\n2027-01-01 00:05,a,50\n2027-01-01 00:05,B,600\n")
	faults := new(fault.List)
	x := Entry(e, reader, faults)
	if len(x.Rows) != 3 || !x.Many || faults.Count() > 0 {
		t.Fatalf("%d rows, with %v", len(x.Rows), faults.Sorted())
	}
	for i, want := range []string{"a 1e+09 5e+07 north", "b 1e+10 7e+08 south"} {
		r := x.Rows[i]
		if got := fmt.Sprint(r.Name, " ", r.Given.Number("capacity"), r.Measured.Given.Number("traffic"), " ", r.Columns[0].Text); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	if got := x.Rows[2].Fault; !strings.HasPrefix(got, "links.csv, row 4") {
		t.Errorf("the bad row's fault is %q", got)
	}
}

func TestAKeyAboutAFileThatIsNotNamedIsAFault(t *testing.T) {
	e, reader := stagetest.Entry(t, "[link.l]\nmeasured.by = 'link'\n")
	faults := new(fault.List)
	if x := Entry(e, reader, faults); x.Rows != nil || !strings.Contains(fmt.Sprint(faults.Sorted()), "s.toml:2: link.l.measured.by: there is no export") {
		t.Errorf("got %v", faults.Sorted())
	}
}

func TestAGapOnOneLinkTakesNoSampleFromAnother(t *testing.T) {
	polls := "time,link,in (Gbit/s),out (Gbit/s)\n"
	for hour, out := range []int{1, 9, 2} {
		polls += fmt.Sprintf("2027-01-01 %02d:00,ab,1,%d\n", hour, out)
		if out != 9 {
			polls += fmt.Sprintf("2027-01-01 %02d:00,bc,%d,1\n", hour, 2*out)
		}
	}
	e, reader := stagetest.Entry(t,
		"[network.n]\nlinks = 'links.csv'\nmeasured = {file = 'polls.csv', by = 'link', traffic = ['in', 'out'], statistic = 'peak'}\n",
		"links.csv", "name,from,to\nab,A,B\nbc,B,C\n", "polls.csv", polls)
	faults := new(fault.List)
	x := ReadNetwork(e, reader, faults)
	if x == nil {
		t.Fatal(faults.Sorted())
	}
	if got := x.Traffic.Loads; got[0] != (network.Load{Forward: 9e9, Backward: 1e9}) || got[1].Backward != 4e9 {
		t.Errorf("the loads are %v", got)
	}
	if got := x.Traffic.Measurements; len(got) != 3 || got[1].Links[1].Backward != 3e9 {
		t.Errorf("the gap should have the mean of 2 and 4 Gbit/s: %v", got)
	}
}
