package parse

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/dimension/dimension/scenarios/internal/fault"
)

func spelled(settings []Setting) (all []string) {
	for _, s := range settings {
		text := s.Text
		for _, item := range s.Items {
			text += "<" + item.Text + ">"
		}
		all = append(all, fmt.Sprintf("%q %s", s.Path, text))
	}
	return all
}

func TestSettingsKeepTheirOrderAndLines(t *testing.T) {
	var faults fault.List
	file := TOML("s.toml", "title = 'x'\n\n[link.\"a.b\"]\nz = 2026-03-04\n# why\nin_place = {rate = '1G'}\na = [1, 2.5]\n", &faults)
	want := []string{`["title"] x`, `["link" "a.b" "z"] 2026-03-04`, `["link" "a.b" "in_place" "rate"] 1G`, `["link" "a.b" "a"] <1><2.5>`}
	if got := spelled(file.Settings); !slices.Equal(got, want) || faults.Count() > 0 {
		t.Fatalf("got %q and %v", got, faults.Sorted())
	}
	for i, line := range []int{1, 4, 6, 7} {
		if got := file.Settings[i].At.Line(); got != line {
			t.Errorf("%s is on line %d, want %d", want[i], got, line)
		}
	}
}

func TestPairsAsAShellLeavesThem(t *testing.T) {
	for pair, want := range map[string][]string{
		"traffic= 80 Mbit/s":          {`["traffic"] 80 Mbit/s`},
		`link."a.b".title='x=y'`:      {`["link" "a.b" "title"] x=y`},
		"by=[node, port name]":        {`["by"] <node><port name>`},
		"in_place={rate=10G,count=2}": {`["in_place" "count"] 2`, `["in_place" "rate"] 10G`},
		"traffic":                     nil,
		"by=[node":                    nil,
	} {
		var faults fault.List
		got := spelled(Pair(pair, fault.At("--set"), &faults))
		if !slices.Equal(got, want) || (want == nil) != (faults.Count() > 0) {
			t.Errorf("%s: got %q and %v", pair, got, faults.Sorted())
		}
	}
}

func TestTimes(t *testing.T) {
	want := time.Date(2027, 1, 31, 0, 0, 0, 0, time.UTC)
	for text, sound := range map[string]bool{
		"2027-01-31": true, "2027-01-31 00:00": true, "2027-01-31t00:00:00z": true, "2027-01-31T01:00+01:00": true,
		"31/01/2027": false, "2027-02-31": false, "0027-01-31": false,
	} {
		got, err := Value{Text: text}.AsTime()
		if (err == nil) != sound || sound && !got.Equal(want) {
			t.Errorf("%s: got %v and %v", text, got, err)
		}
	}
}
