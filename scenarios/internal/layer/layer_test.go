package layer

import (
	"slices"
	"strings"
	"testing"

	"github.com/dimension/dimension/scenarios/internal/fault"
	"github.com/dimension/dimension/scenarios/internal/keyset"
	"github.com/dimension/dimension/scenarios/internal/parse"
)

func entriesOf(text string, set ...string) (entries []*Entry, faults []string) {
	list, overrides := new(fault.List), NewOverrides(set)
	entries = slices.Collect(OutlineFile(parse.TOML("s.toml", text, list), "s.toml", list).Entries(overrides, list))
	overrides.ReportUnused(list)
	for _, f := range list.Sorted() {
		faults = append(faults, f.Error())
	}
	return entries, faults
}

func given(key string, origin Origin, number float64) Layer {
	return Layer{{Slot: NewSlot(keyset.Link, key, origin), Number: number}}
}

func TestEachLayerHidesThoseBelowIt(t *testing.T) {
	const text = "[defaults.link]\ntraffic = '1M'\ncapacity = '9M'\n[link.a]\n[link.b]\ntraffic = '2M'\n[link.c]\ntraffic = '2M'\n"
	entries, faults := entriesOf(text, "link.c.traffic=5M")
	if len(entries) != 3 || faults != nil {
		t.Fatalf("%d entries, with %q", len(entries), faults)
	}
	row, measured := given("traffic", FromTable, 3e6), given("traffic", FromMeasurements, 4e6)
	for want, stack := range map[float64]Stack{
		1e6: entries[0].Over(nil, nil), 2e6: entries[1].Over(nil, nil), 3e6: entries[1].Over(row, nil),
		4e6: entries[1].Over(row, measured), 5e6: entries[2].Over(row, measured),
	} {
		if stack.Number("traffic") != want || stack.Number("capacity") != 9e6 {
			t.Errorf("traffic is %g, want %g", stack.Number("traffic"), want)
		}
	}
}

func TestAnotherWayToSayAThingReplacesItWithANote(t *testing.T) {
	entries, _ := entriesOf("[link.a]\narrival_rate = '3/s'\n", "traffic=5M")
	stack := entries[0].Over(nil, nil)
	if notes := stack.Notes(); stack.Has("arrival_rate") || !slices.Equal(notes, []string{"traffic, from --set, takes the place of arrival_rate"}) {
		t.Errorf("notes: %q", notes)
	}
}

func TestANetworkInheritsALinksDefaultsButNotItsData(t *testing.T) {
	entries, _ := entriesOf("[defaults.link]\ngrowth = '20%'\ntraffic = '1M'\nmeasured.file = 'a.csv'\n[network.n]\n")
	if all := entries[0].All; all.Number("growth") != 0.2 || all.Has("traffic") || all.Has("measured") {
		t.Errorf("got %+v", all)
	}
}

func TestAnEmptyOverrideRemovesATable(t *testing.T) {
	entries, _ := entriesOf("[link.a]\nin_place = {rate = '1G', count = 2}\ntraffic = '1M'\n", "in_place=")
	if all := entries[0].All; all.Has("in_place") || !all.Has("traffic") {
		t.Errorf("got %+v", all)
	}
}

func TestEveryFaultIsReportedAtItsLine(t *testing.T) {
	entries, faults := entriesOf("[link.a]\ntrafic = '1M'\ncapacity = 5\n[link.b]\ntraffic = '1M'\narrival_rate = '3/s'\n", "link.z.traffic=1M")
	want := []string{`s.toml:2: link.a.trafic: there is no such key; did you mean "traffic"?`, "s.toml:3: link.a.capacity: 5 has no unit",
		"s.toml:6: link.b.arrival_rate: it contradicts traffic", "--set: link.z.traffic: there is no link named z"}
	if !slices.EqualFunc(faults, want, strings.HasPrefix) || entries[0].Sound() {
		t.Errorf("got %q", faults)
	}
}
