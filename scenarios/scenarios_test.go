package scenarios

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"
	"testing/fstest"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/queue/sim"
	"github.com/dimension/dimension/queue/sizes"
	"github.com/dimension/dimension/scenarios/internal/parse"
)

type disk map[string]string

func load(scenario string, data disk, overrides ...string) (*planner.Study, error) {
	folder := fstest.MapFS{"s.toml": {Data: []byte(scenario)}}
	for name, content := range data {
		folder[name] = &fstest.MapFile{Data: []byte(content)}
	}
	return Load(context.Background(), []string{"s.toml"}, Options{FS: folder, Set: overrides})
}

func only(t *testing.T, scenario string, data disk, overrides ...string) *planner.Element {
	t.Helper()
	study, err := load(scenario, data, overrides...)
	if err != nil || len(study.Elements) != 1 {
		t.Fatalf("%s\ngave %v", scenario, err)
	}
	return study.Elements[0]
}

func wantSays(t *testing.T, what string, got any, words ...string) {
	t.Helper()
	for _, word := range words {
		if !strings.Contains(fmt.Sprint(got), word) {
			t.Errorf("%s: %q lacks %q", what, fmt.Sprint(got), word)
		}
	}
}

func wantEqual[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got %+v, want %+v", what, got, want)
	}
}

func TestLayers(t *testing.T) {
	const scenario = `
[defaults.link]
flow_size = "2 MB"
traffic = "1M"
max_flows = 9
sizes = {kind = "lognormal", cv = 2}
sweep.capacity = ["1G", "2G"]
[link."a.b"]
capacity = "100 Mbit/s"
arrival_rate = "3/s"
sizes = "deterministic"
target.load = "80%"`
	want := planner.Description{
		Capacity: 1e8, Demand: planner.ArrivalRate(3), FlowSize: 16e6, MaxFlows: 9, Sizes: sizes.Deterministic{}, Targets: guarantees.Targets{guarantees.Load: 0.8},
	}
	wantEqual(t, "over the defaults", only(t, scenario, nil).Description, want)

	want.Demand, want.MaxFlows, want.Sizes, want.FlowSize = planner.Traffic(5e6), 0, sizes.Erlang{Phases: 3}, 8e3
	got := only(t, scenario, nil, "link.a.b.traffic=4M", "traffic=5M", `link."a.b".max_flows=`, "sizes={kind=erlang,phases=3}", "defaults.link.flow_size=1kB")
	wantEqual(t, "with overrides", got.Description, want)
}

func TestFilesSavedOnWindows(t *testing.T) {
	const clean = "[link.\"Köln\"]\ncapacity = \"1G\"\ntraffic = \"1 Mbit/s\"\n"
	for _, saved := range []string{
		"\ufeff" + strings.ReplaceAll(clean, "\n", "\r\n"), strings.ReplaceAll(clean, " ", "\u00a0"),
		check.Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)), check.Must(charmap.Windows1252.NewEncoder().String(clean)),
	} {
		wantEqual(t, saved, only(t, saved, nil), only(t, clean, nil))
	}
}

func TestEveryFaultInOneGo(t *testing.T) {
	_, err := load(`[link.a]
capacity = 100 Mbit/s
trafic = "1M"
flow_size = 2
max_flows = nan
[link.b]
traffic = "-5M"
peak_rate = "3 ms"
radius = "1 km"
[cell.c]
capacity = "1M"
exponent = 3`, nil)
	faults, _ := errors.AsType[Faults](err)
	want := []string{`s.toml:2: capacity: text, and a number with a unit, need quotes`, `s.toml:3: link.a.trafic: there is no such key; did you mean "traffic"?`,
		"s.toml:4: link.a.flow_size: 2 has no unit", "s.toml:5: link.a.max_flows: nan", "s.toml:7: link.b.traffic: -5 Mbit/s is negative",
		"s.toml:8: link.b.peak_rate: \"ms\" is the unit of a time", "s.toml:9: link.b.radius: only a cell", "s.toml:12: cell.c.exponent: it contradicts capacity"}
	if len(faults) != len(want) {
		t.Fatal(err)
	}
	for i, fault := range faults {
		wantSays(t, "fault", fault, want[i])
	}
}

func TestRefusals(t *testing.T) {
	const link = "[link.a]\ncapacity = \"1G\"\ntraffic = \"1M\"\n"
	for scenario, says := range map[string]string{
		"":                                "no link or cell",
		"format = 2\n" + link:             "upgrade",
		"[link]\ncapacity = \"1G\"":       "[link.NAME]",
		link + `Capacity = "2G"`:          `did you mean "capacity"`,
		link + `traffic = "2M"`:           "s.toml:4: traffic: it is given twice",
		link + `table = "C:\Users\x.csv"`: "backslash",
		link + `target.blocking = "1%"`:   "s.toml:4: link.a.target.blocking",
		link + "target.blocking = \"1%\"\npercentile = 95":                "without an admission limit",
		link + `sizes = "pareto"`:                                         "needs shape",
		link + `sizes = {kind = "erlang", phases = 2, cv = 1}`:            "erlang has no cv",
		link + `class.x = {traffic = "1M", flow_size = "1 MB"}`:           "theirs added up",
		link + `ports = [{rate = "1G"}]`:                                  "a rate and a cost",
		link + `sheet = "x"`:                                              "no table",
		link + `measured.file = "x.csv"`:                                  "contradicts measured.file",
		link + `sweep.solve = ["capacity"]`:                               "only numbers",
		link + `sweep.max_flows = {from = 1, to = 9}`:                     "no steps",
		link + `sweep.max_flows = {from = 1, to = 9, steps = 2000000000}`: "2e+09 points",
		"[link.a]\ntable = \"none.csv\"":                                  `there is no file "none.csv"`,

		"a = " + strings.Repeat("{a = ", 20_000):      "nested",
		"a = " + strings.Repeat("[", 4_000_000):       "nested",
		strings.Repeat("a.", 50_000) + "a = 1":        "parts",
		"[" + strings.Repeat(`"a".`, 50_000) + `"a"]`: "parts",
		strings.Repeat("a", 1000) + " = 1":            "longer",
		strings.Repeat("a=1\n", parse.MaxKeys+1):      "keys",
		strings.Repeat("#", parse.MaxBytes+1):         "larger",
	} {
		_, err := load(scenario, nil)
		wantSays(t, phrase.Clipped(scenario, 120), err, says)
	}
	_, err := load(link, nil, "link.b.traffic=1M")
	wantSays(t, "override", err, "no link named b")
}

func TestSweepsKeepTheOrderWritten(t *testing.T) {
	e := only(t, `[link.a]
sweep.traffic = {from = "1M", to = "100M", steps = 9, scale = "log"}
sweep.capacity = ["1G", "2G"]`, nil, "link.a.sweep.traffic.steps=3")
	second := e.At(3)
	wantEqual(t, "points", e.Points(), 6)
	wantEqual(t, "point 3", [2]any{second.Demand, second.Capacity}, [2]any{planner.Traffic(1e7), 2e9})
}

func TestEmpiricalSizes(t *testing.T) {
	const scenario = `defaults.link.flow_size = "9 MB"
[link.a]
capacity = "1G"
traffic = "1M"
sizes = {kind = "empirical", file = "cdf", unit = "kB"}`
	for _, cdf := range []string{"0 0\n10 0.5\n30 1\n", "# sizes\n0\t0\n10\t50\n30\t100\n", "size;share\n0;0\n10;0,5\n30;1"} {
		d := only(t, scenario, disk{"cdf": cdf}).Description
		check.Close(t, cdf, d.Sizes.(*sizes.Empirical).Mean(), 12.5*8e3, 1e-12)
		wantEqual(t, "the default flow size", d.FlowSize, 0)
	}
	for cdf, says := range map[string]string{"0 0\n10 0.5\n30 0.9": "reach 1", "0 0\n10 0.5\n5 1": "row 3", "size,p\n0,x\n10,0.5\n30,1": "row 2"} {
		_, err := load(scenario, disk{"cdf": cdf})
		wantSays(t, cdf, err, says)
	}
}

func TestTrace(t *testing.T) {
	const scenario = "[link.a]\ncapacity = \"1G\"\ntrace = \"t.csv\""
	for _, trace := range []string{
		"arrival (ms),size (kB)\n0,1\n2500,3\n1500,2\n2000,0\n", "Size;Arrival\n1 kB;2026-03-04 10:00:00\n2 kB;2026-03-04 10:00:01.5\n3 kB;2026-03-04 10:00:02.5\n",
	} {
		wantEqual(t, trace, only(t, scenario, disk{"t.csv": trace}).Description.Trace, sim.Trace{{Size: 8e3}, {Arrival: 1.5, Size: 16e3}, {Arrival: 2.5, Size: 24e3}})
	}
	_, err := load(scenario, disk{"t.csv": "arrival,size (kB)\n0,1\n1,1"})
	wantSays(t, "no unit", err, "units.arrival")
}
