package scenarios

import (
	"reflect"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/planner"
)

const changingRing = `as_of = 2027-01-01
[link.up]
capacity = "10G"
traffic = "3G"
` + ringScenario + "horizon = '2 years'\n"

func readChanging(t *testing.T, before, after, table string, options Options) (*planner.Study, error) {
	files := fstest.MapFS{}
	for name, text := range map[string]string{
		"s.toml": before + changingRing + after, "links.csv": ringLinks, "demands.csv": ringDemands, "changes.csv": table,
	} {
		files[name] = &fstest.MapFile{Data: []byte(text)}
	}
	options.FS = files
	return Read(t.Context(), []string{"s.toml"}, options)
}

func TestATableOfChangesEqualsTheirTOML(t *testing.T) {
	want := check.Must(readChanging(t, "", `
[change.site]
date = 2027-03-01
cost = 1400.5
monthly_cost = 30
add.nodes = ["D"]
link.cd = {from = "C", to = "D", metric = 2, risks = ["duct", "bridge"], capacity = "10G"}
demands = [{from = "A", to = "D", add = "2500M"}, {to = "B", scale = "70%"}]
[change.retire]
remove.links = ["ab"]
[change.up]
date = 2027-06-01
link.up.scale_traffic = 1.5
`, "", Options{}))
	for form, table := range map[string]string{
		"plain": `change,date,cost,monthly_cost,node,link,from,to,metric,risks,capacity,add,scale,scale_traffic,remove
site,2027-03-01,1000,30,D,,,,,,,,,,
site,,400.5,,,cd,C,D,2,duct;bridge,10G,,,,
site,,,,,,A,D,,,,2500M,,,
site,,,,,,,B,,,,,70%,,
retire,,,,,ab,,,,,,,,,yes
,2027-06-01,,,,up,,,,,,,,1.5,
`,
		"from a spreadsheet": "\ufeffChange;Date;Cost (EUR);Monthly cost;Node;Link;From;To;Metric;Risks;Capacity (Gbit/s);Add (Gbit/s);Scale;Scale traffic;Remove\r\n" +
			"site;01.03.2027;1.400,50;30;D;;;;;;;;;;\r\nsite;01.03.2027;;;;cd;C;D;2;\"duct;bridge\";10;;;;no\r\n" +
			"SITE;;;;;;A;D;;;;2,5;;;\r\nsite;;;;;;;B;;;;;0,7;;\r\nretire;;;;;ab;;;;;;;;;x\r\nup;01.06.2027;;;;up;;;;;;;;1,5;\r\n",
	} {
		got, err := readChanging(t, "changes = 'changes.csv'\n", "", table, Options{})
		if err != nil || len(warningsOf(got)) != 1 || !strings.Contains(warningsOf(got)[0], `hold from today: "retire";`) {
			t.Fatalf("%s: %v; %v", form, err, got)
		}
		for i := range want.Changes {
			if !reflect.DeepEqual(got.Changes[i], want.Changes[i]) {
				t.Errorf("%s: got %+v, want %+v", form, got.Changes[i], want.Changes[i])
			}
		}
	}
}

func TestFaultsInChangesHaveTheirPlace(t *testing.T) {
	for want, c := range map[string]struct {
		after, table string
		Options
	}{
		`s.toml:12: change.x.link.ab.metrc: there is no such key; did you mean "metric"?`: {after: "[change.x]\nlink.ab.metrc = 2"},
		`s.toml:13: change.x.link.abc: there is no link named abc; did you mean`:          {after: "[change.x]\ncost = 1\nlink.abc.metric = 2"},
		`s.toml:12: change.x.demands: each demand has either add or scale`:                {after: "[change.x]\ndemands = [{from = 'A'}]"},
		`s.toml:12: change.x.demands: add: 4 has no unit`:                                 {after: "[change.x]\ndemands = [{from = 'A', to = 'B', add = 4}]"},
		`alternative.y: there is no change named z; did you mean "x"?`:                    {after: "[change.x]\n[alternative.y]\nchanges = ['z']"},
		`alternative.base: that name is taken`:                                            {after: "[alternative.base]"},
		`changes.csv, row 3: change.y.link.xy: there is no link named xy`:                 {table: "change,link,metric\nx,ab,2\ny,xy,2\n"},
		`changes.csv, row 2: "add" cannot be used in this row`:                            {table: "link,add\nup,2G\n"},
		`changes.csv, row 3: an earlier row gives the change x another date`:              {table: "change,date,cost\nx,2027-02-01,1\nx,2027-03-01,1\n"},
		`--down: there is no link, node or risk named abx; did you mean "ab"?`:            {Options: Options{Down: []string{"abx"}}},
		`--set: network.core.link.zz: there is no link named zz`:                          {Options: Options{Set: []string{"network.core.link.zz.metric=2"}}},
		`--set: change.q.cost: there is no change named q`:                                {Options: Options{Set: []string{"change.q.cost=2"}}},
		`--hours: no traffic has times`:                                                   {Options: Options{Hours: "01:00-05:00"}},
		`--hours: "01:30-05:00" is not a part of the day in whole hours`:                  {Options: Options{Hours: "01:30-05:00"}},
		`traffic cannot be added on a date, or with its own growth, while growth is swept`: {
			after: "sweep.growth = ['10%', '20%']\n[change.x]\ndate = 2027-06-01\ndemands = [{from = 'A', to = 'B', add = '1G'}]",
		},
	} {
		before := ""
		if c.table != "" {
			before = "changes = 'changes.csv'\n"
		}
		if _, err := readChanging(t, before, c.after, c.table, c.Options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestReadRoutesNothing(t *testing.T) {
	study := check.Must(readChanging(t, "", "", "", Options{Set: []string{"network.core.link.ab.in_place={rate=10G,count=2}"}}))
	if link := study.Elements[1]; link.Route != nil || link.Description.InPlace.Count != 0 {
		t.Errorf("the link is %+v", link)
	}
	routed := check.Must(study.Resolve(t.Context(), "", nil))
	if link := routed.Elements[1]; link.Description.InPlace.Count != 2 || link.Description.Duty.Traffic != 6e9 || routed.Comparison != nil {
		t.Errorf("the link is %+v", link)
	}
}

func FuzzTableOfChanges(f *testing.F) {
	f.Add("change,date,link,from,to,metric,add,scale,remove,node\nx,2027-03-01,ad,A,C,2,,,,\ny,,,A,B,,2G,,,\nz,,ab,,,,,,yes,\nw,,,,,,,,yes,C\n")
	f.Fuzz(func(t *testing.T, table string) {
		study, err := readChanging(t, "changes = 'changes.csv'\n", "", table, Options{})
		if err != nil {
			return
		}
		if _, err := study.Resolve(t.Context(), "", nil); err != nil {
			t.Errorf("it passed the check, and then: %v", err)
		}
	})
}

func TestATiersSubscribersChangeOnlyToday(t *testing.T) {
	const port = `[link.pon]
capacity = "1G"
subscriber_traffic = "4M"
class.basic = {peak_rate = "100M", subscribers = 40}
[change.estate]
link.pon.class.basic.subscribers = 90
`
	study := check.Must(check.Must(readChanging(t, "", port, "", Options{})).Resolve(t.Context(), "", nil))
	result := check.Must(planner.Solve(t.Context(), study.Elements[len(study.Elements)-1].Description))
	check.Close(t, "traffic", result.Current.System.Traffic, 90*4e6, 1e-12)
	if _, err := readChanging(t, "", port+"date = 2027-09-01", "", Options{}); err == nil || !strings.Contains(err.Error(), "with add_traffic") {
		t.Errorf("got %v", err)
	}
}
