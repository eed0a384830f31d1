package topology

import (
	"fmt"
	"strings"
	"testing"

	"github.com/dimension/dimension/internal/check"
)

func TestJoin(t *testing.T) {
	for _, c := range []struct {
		mentions []Mention
		want     string
	}{
		{[]Mention{{Name: "DERBY -  hull"}, {Name: "york - hull"}}, "derby - hull; hull - york reversed"},
		{[]Mention{{From: "york", To: "ripon"}}, "ripon - york reversed"},
		{[]Mention{{Name: "c17", From: "york", To: "ripon"}}, "c17 10/30"},
		{[]Mention{{Name: "derby - hull", From: "hull", To: "derby"}}, "derby - hull reversed"},
		{[]Mention{{Name: "derby - hull", From: "york", To: "derby"}}, "joins derby to hull"},
		{[]Mention{{From: "leeds", To: "hull"}, {Name: "c17"}}, "no such link; the topology has no such link"},
		{[]Mention{{From: "hull", To: "york"}, {Name: "hull - york"}}, "row 3 is about hull - york already"},
		{[]Mention{{From: "leeds", To: "york"}}, "parallel links leeds - york, leeds - york (2) and leeds - york (3)"},
		{[]Mention{{From: "york", To: "leeds", Metric: 30}}, "leeds - york (3) reversed"},
		{[]Mention{{From: "leeds", To: "york", Metric: 10}}, "parallel links leeds - york and leeds - york (2);"},
		{
			[]Mention{{From: "leeds", To: "york"}, {From: "leeds", To: "york"}, {Name: "leeds - york (3)"}},
			"leeds - york; leeds - york (2); leeds - york (3)",
		},
	} {
		for i := range c.mentions {
			c.mentions[i].Line = i + 2
		}
		n := check.Must(readTexts(Options{}, testdata("lab/isis.txt")))
		var got []string
		for _, match := range n.Join(c.mentions, false) {
			switch l := n.Links[match.Link]; {
			case match.Err != nil:
				got = append(got, match.Err.Error())
			case match.Reversed:
				got = append(got, l.Name+" reversed")
			case l.Name == "c17":
				got = append(got, fmt.Sprintf("%s %g/%g", l.Name, l.Metric, l.MetricBack))
			default:
				got = append(got, l.Name)
			}
		}
		if !strings.Contains(strings.Join(got, "; "), c.want) {
			t.Errorf("%+v: got %q, want %q", c.mentions, got, c.want)
		}
	}
}

func TestPorts(t *testing.T) {
	n := check.Must(readTexts(Options{}, testdata("lab/isis.txt")))
	cases := [][2]string{
		{"york.example.net|ae0 to HULL (ae4)", "hull - york at to"},
		{"hull|core: york", "hull - york"},
		{"scarborough-pe1:xe-0/0/1 -> selby", "scarborough-pe1.lab - selby"},
		{"whitby|scarborough-pe1.lab", "scarborough-pe1.lab - whitby at to"},
		{"whitby|exchange LAN", "LAN derby/ripon/whitby - whitby at to"},
		{"seg3 10.1.3.2/24", "leeds - york (3) at to"},
		{"leeds|to 10.1.3.2", "leeds - york (3)"},
		{"leeds|to york", "among 3"},
		{"leeds|to hull", "among 0"},
		{"leeds|customer yorkshire water", "among 0"},
		{"derby|hull, by way of ripon", "among 0"},
	}
	var series [][]string
	for _, c := range cases {
		series = append(series, strings.Split(c[0], "|"))
	}
	for i, port := range n.Ports(series) {
		got := fmt.Sprint("among ", len(port.Among))
		if port.Link >= 0 {
			got = n.Links[port.Link].Name + map[bool]string{true: " at to"}[port.AtTo]
		}
		if got != cases[i][1] {
			t.Errorf("%s: got %s, want %s", cases[i][0], got, cases[i][1])
		}
	}
}
