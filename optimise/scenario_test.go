package optimise_test

import (
	"fmt"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/scenarios"
)

// A trial is a random network as a user would describe it: a ring with chords, with some of the features that the search
// must get on with.
type trial struct {
	check.Random
	nodes int
	has   map[string]bool
	files fstest.MapFS
	down  []string
}

const highestMetric = 9

func newTrial(seed uint64, nodes int, features string) *trial {
	tr := &trial{Random: check.Seeded(seed), nodes: nodes, has: map[string]bool{}, files: fstest.MapFS{}}
	for feature := range strings.FieldsSeq(features) {
		tr.has[feature] = true
	}
	tr.write("links.csv", tr.links())
	tr.write("demands.csv", tr.demands())
	tr.write("s.toml", tr.scenario())
	if tr.has["down"] {
		tr.down = []string{"l1"}
	}
	return tr
}

func (tr *trial) write(name, text string) { tr.files[name] = &fstest.MapFile{Data: []byte(text)} }

// with gives text if the trial has a feature.
func (tr *trial) with(feature, format string, args ...any) string {
	if !tr.has[feature] {
		return ""
	}
	return fmt.Sprintf(format, args...)
}

func (tr *trial) pair() (from, to int) {
	from = tr.IntN(tr.nodes)
	return from, (from + 2 + tr.IntN(tr.nodes-3)) % tr.nodes
}

func (tr *trial) links() string {
	text := "name,from,to,in_place.rate,in_place.count,metric,delay (ms)" + tr.with("back", ",metric_back") + tr.with("pinned", ",pinned") +
		tr.with("estimated", ",traffic_in (Gbit/s),traffic_out (Gbit/s)") + "\n"
	joined := map[[2]int]bool{}
	for i := range tr.nodes * 5 / 3 {
		from, to := i, (i+1)%tr.nodes
		for i >= tr.nodes && (from >= tr.nodes || joined[[2]int{from, to}]) {
			from, to = tr.pair()
		}
		joined[[2]int{from, to}], joined[[2]int{to, from}] = true, true
		row := func(name string, from, to int) {
			text += fmt.Sprintf("%s,n%d,n%d,10G,%d,%d,%d", name, from, to, 2+tr.IntN(3), 1+tr.IntN(5), 1+tr.IntN(9)) +
				tr.with("back", ",%d", 1+tr.IntN(5)) + tr.with("pinned", ",%s", []string{"yes", "no"}[i%2]) +
				tr.with("estimated", ",%.3f,%.3f", tr.Between(3, 12), tr.Between(3, 12)) + "\n"
		}
		if row(fmt.Sprint("l", i), from, to); tr.has["directed"] {
			row(fmt.Sprint("back", i), to, from)
		}
	}
	return text
}

func (tr *trial) demands() string {
	text, times := "from,to,traffic (Gbit/s)"+tr.with("timed", ",time")+tr.with("growths", ",growth")+"\n", 1
	if tr.has["timed"] {
		times = 4
	}
	for pair := range tr.nodes * tr.nodes {
		growth := tr.with("growths", ",%d%%", 20*tr.IntN(4))
		for time := 0; time < times && pair/tr.nodes != pair%tr.nodes; time++ {
			text += fmt.Sprintf("n%d,n%d,%.3f", pair/tr.nodes, pair%tr.nodes, tr.Between(1, 40)/float64(tr.nodes)) +
				tr.with("timed", ",2026-12-01 0%d:00", time) + growth + "\n"
		}
	}
	return text
}

func (tr *trial) scenario() string {
	demands := `demands = "demands.csv"`
	if tr.has["estimated"] {
		demands = ""
	}
	return `as_of = 2027-01-01
[network.core]
links = "links.csv"
` + demands + `
target.load = 0.6
under_failure.target.load = 0.9
growth = "30%"
horizon = "3 years"
discount = "10%"
optimise.max_metric = ` + fmt.Sprint(highestMetric) + `
failures = ["links"` + tr.with("nodes", `, "nodes"`) + tr.with("members", `, "members"`) + "]\n" +
		tr.with("cost", `ports = [{rate = "10G", cost = 1000%s}, {rate = "100G", cost = 3500}]`+"\n", tr.with("rent", ", monthly_cost = 10")) +
		tr.with("directed", "directed = true\n") + tr.with("delay", "max_delay = \"22 ms\"\n") + tr.with("timed", "statistic = \"p70\"\n") +
		tr.with("dated", `
[change.customer]
date = 2027-09-01
demands = [{from = "n0", to = "n3", add = "6G"}]
[change.chord]
date = 2028-03-01
link.chord = {from = "n1", to = "n4", in_place = {rate = "10G", count = 1}, metric = 2, delay = "1 ms"}
link.l2.in_place.count = 5
[change.close]
date = 2029-01-01
remove.links = ["l0"]
`)
}

// offer lists some candidates.
func (tr *trial) offer(count int) {
	text := "name,from,to,in_place.rate,in_place.count,metric,delay (ms),cost,monthly_cost,date\n"
	for i := range count {
		from, to := tr.pair()
		text += fmt.Sprintf("c%d,n%d,n%d,10G,%d,%d,%d,%d,%d,%s\n", i, from, to, 2+tr.IntN(4), 1+tr.IntN(4), 1+tr.IntN(12),
			20+tr.IntN(900), tr.IntN(10), []string{"", "", "2027-06-01"}[tr.IntN(3)])
	}
	tr.write("offers.csv", text)
}

func (tr *trial) options(set ...string) scenarios.Options {
	return scenarios.Options{FS: tr.files, Set: set, Down: tr.down}
}

func (tr *trial) read(t *testing.T, set ...string) *planner.Study {
	t.Helper()
	study, err := scenarios.Read(t.Context(), []string{"s.toml"}, tr.options(set...))
	if err != nil {
		t.Fatal(err)
	}
	return study
}

// load returns the appraisal of what the search finds, and its proposal.
func (tr *trial) load(t *testing.T, set ...string) (*planner.Appraisal, *planner.Proposal) {
	t.Helper()
	study, err := scenarios.Load(t.Context(), []string{"s.toml"}, tr.options(set...))
	if err != nil {
		t.Fatal(err)
	}
	return study.Comparison.Named(planner.Optimised), study.Proposals()[0]
}

// value is lower for the better design.
func (tr *trial) value(a *planner.Appraisal) float64 {
	if tr.has["cost"] {
		return a.Present
	}
	return 1 / (1 + a.Headroom.Value)
}

// best appraises base with each list of changes, and gives the lowest value of those that keep base's pairs within
// max_delay, with the fewest changes that reach it.
func (tr *trial) best(t *testing.T, study *planner.Study, lists [][]*planner.Change) (value float64, changes int) {
	base := check.Must(study.DesignOf(planner.Base))
	slowPairs := func(d planner.Design) map[string]bool {
		slow, n := map[string]bool{}, check.Must(d.Route(t.Context(), nil)).Networks[0]
		for pair := range n.Demands() {
			if pair.PastMaxDelay(n.MaxDelay) {
				slow[fmt.Sprint(pair.From, pair.To)] = true
			}
		}
		return slow
	}
	value, wasSlow := tr.value(check.Must(base.Appraise(t.Context(), nil))), slowPairs(base)
	for _, list := range lists {
		d := check.Must(base.With(list...))
		now := tr.value(check.Must(d.Appraise(t.Context(), nil)))
		isBetter := now < value*(1-1e-9) || now < value*(1+1e-9) && len(list) < changes
		if !isBetter {
			continue
		}
		for pair := range slowPairs(d) {
			isBetter = isBetter && wasSlow[pair]
		}
		if isBetter {
			value, changes = now, len(list)
		}
	}
	return value, changes
}

// metricChanges lists every one that the search may make, by link.
func (tr *trial) metricChanges(study *planner.Study) (byLink [][]*planner.Change) {
	for _, l := range study.Networks[0].Links {
		number, isForward := strings.CutPrefix(l.Element.Name, "l")
		if !isForward || l.Pinned || tr.has["down"] && number == "1" {
			continue
		}
		var changes []*planner.Change
		for metric := 1.0; metric <= highestMetric; metric++ {
			c := &planner.Change{Name: "metric " + number, Edits: []planner.Edit{{Name: "l" + number, Metric: metric}}}
			if tr.has["directed"] {
				c.Edits = append(c.Edits, planner.Edit{Name: "back" + number, Metric: metric})
			}
			changes = append(changes, c)
		}
		byLink = append(byLink, changes)
	}
	return byLink
}
