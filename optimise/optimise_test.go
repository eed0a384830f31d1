package optimise_test

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/internal/note"
	"github.com/dimension/dimension/optimise"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/scenarios"
)

func TestOneChangeIsTheBestOfAll(t *testing.T) {
	helped, tried := 0, 0
	for i, features := range []string{
		"", "nodes", "members", "back", "directed", "pinned", "down", "delay", "timed", "estimated", "growths", "dated",
		"rent members", "timed nodes back down", "estimated dated nodes",
	} {
		for _, goal := range []string{"", " cost"} {
			t.Run(features+goal, func(t *testing.T) {
				tr := newTrial(uint64(i), 6, features+goal)
				study := tr.read(t)
				var lists [][]*planner.Change
				for c := range slices.Chunk(slices.Concat(tr.metricChanges(study)...), 1) {
					lists = append(lists, c)
				}
				want, changes := tr.best(t, study, lists)
				got, p := tr.load(t, "optimise.metrics=1")
				check.Close(t, "the value", tr.value(got), want, 1e-8)
				if isInterpolated := tr.has["growths"] && tr.has["cost"]; len(p.Steps) != changes || p.Exact == isInterpolated {
					t.Errorf("%d changes, and exact is %v; want %d", len(p.Steps), p.Exact, changes)
				}
				if p.Bound != nil && p.Bound.Headroom < got.Headroom.Value-1e-9 {
					t.Errorf("the headroom %g passes the bound %+v", got.Headroom.Value, p.Bound)
				}
				tried, helped = tried+1, helped+changes
			})
		}
	}
	if helped < tried*2/3 {
		t.Errorf("a change helps in only %d trials of %d", helped, tried)
	}
}

func TestTwoChangesAreNearlyTheBestOfAll(t *testing.T) {
	for i, features := range []string{"", "cost"} {
		tr := newTrial(uint64(20+i), 5, features)
		study := tr.read(t)
		byLink, lists := tr.metricChanges(study), [][]*planner.Change(nil)
		for link, changes := range byLink {
			for _, first := range changes {
				for _, second := range slices.Concat(byLink[:link]...) {
					lists = append(lists, []*planner.Change{first, second})
				}
			}
		}
		want, _ := tr.best(t, study, lists)
		got, _ := tr.load(t, "optimise.metrics=2", "optimise.effort=0.1")
		check.Close(t, "the value with "+features, tr.value(got), want, 0.02)
	}
}

func TestCandidatesAreTheBestOfAllSets(t *testing.T) {
	built := 0
	for i, features := range []string{"", "cost", "cost rent dated", "cost delay", "delay nodes", "cost timed down"} {
		t.Run(features, func(t *testing.T) {
			const count = 6
			tr := newTrial(uint64(i), 6, features)
			if tr.offer(count); tr.has["delay"] { // the brute force knows only today's delays
				tr.write("offers.csv", strings.ReplaceAll(string(tr.files["offers.csv"].Data), "2027-06-01", ""))
			}
			study, lists := tr.read(t, "optimise.candidates=offers.csv"), make([][]*planner.Change, 1<<count)
			for set := range lists {
				for k, c := range study.Networks[0].Search.Candidates {
					if set>>k&1 == 1 {
						lists[set] = append(lists[set], c)
					}
				}
			}
			want, changes := tr.best(t, study, lists)
			got, p := tr.load(t, "optimise.candidates=offers.csv")
			if check.Close(t, "the value", tr.value(got), want, 1e-9); len(p.Steps) != changes || !p.Exact {
				t.Errorf("it builds %d, and exact is %v; want %d", len(p.Steps), p.Exact, changes)
			}
			built += changes
		})
	}
	if built < 6 {
		t.Errorf("only %d are built in all", built)
	}
}

// The two halves of a short cut carry nothing alone, and are among too many candidates to try every set.
func TestCandidatesThatPayOnlyTogetherAreFoundAmongMany(t *testing.T) {
	tr := newTrial(1, 6, "cost")
	tr.write("links.csv", "name,from,to,in_place.rate,in_place.count,metric\nAB,A,B,10G,1,2\nBC,B,C,10G,1,2\nCA,C,A,10G,1,9\nBX,B,X,10G,1,20\n")
	tr.write("demands.csv", "from,to,traffic (Gbit/s)\nA,C,15\n")
	offers := "name,from,to,in_place.rate,in_place.count,metric,cost\nAX,A,X,10G,9,1,100\nXC,X,C,10G,9,1,100\n"
	for i := range 30 {
		offers += fmt.Sprintf("idle%d,B,X,10G,1,30,10\n", i)
	}
	tr.write("offers.csv", offers)
	_, p := tr.load(t, "optimise.candidates=offers.csv", "failures=[]")
	if len(p.Steps) != 2 || p.After().Cost != 200 || p.Exact {
		t.Fatalf("it proposes %+v", p)
	}
	if !p.Steps[0].WorseThanBase || !hasWarning(p, "worse_on_the_way") {
		t.Errorf("the first half only costs money, and the warnings are %v", p.Warnings)
	}
}

func TestABuiltLinkSaysWhatWasAssumedOfIt(t *testing.T) {
	tr := newTrial(1, 6, "cost")
	tr.write("links.csv", "name,from,to,in_place.rate,in_place.count,metric\nAB,A,B,10G,1,2\nBC,B,C,10G,1,2\n")
	tr.write("demands.csv", "from,to,traffic (Gbit/s)\nA,C,15\n")
	for _, cells := range []string{"1,100", ",100", "1,"} {
		tr.write("offers.csv", "name,from,to,in_place.rate,in_place.count,metric,cost\nAC,A,C,10G,9,"+cells+"\n")
		_, p := tr.load(t, "optimise.candidates=offers.csv", "failures=[]")
		if len(p.Steps) != 1 || hasWarning(p, "built_without_metric") != (cells == ",100") || hasWarning(p, "built_for_nothing") != (cells == "1,") {
			t.Errorf("with %q it proposes %+v", cells, p)
		}
	}
}

func hasWarning(p *planner.Proposal, name string) bool {
	return slices.ContainsFunc(p.Warnings, func(n note.Note) bool { return n.Name == name })
}

func TestBothTogetherBeatEitherAloneAndEachStepIsThePlanners(t *testing.T) {
	tr := newTrial(3, 8, "cost dated")
	tr.offer(4)
	metrics, _ := tr.load(t, "optimise.metrics=2", "optimise.effort=0.05")
	links, _ := tr.load(t, "optimise.candidates=offers.csv")
	both, p := tr.load(t, "optimise.candidates=offers.csv", "optimise.metrics=2", "optimise.effort=0.2")
	if both.Present >= min(metrics.Present, links.Present) {
		t.Errorf("both cost %g, metrics %g and links %g", both.Present, metrics.Present, links.Present)
	}
	d := check.Must(tr.read(t).DesignOf(planner.Base))
	for i, step := range p.Steps {
		d = check.Must(d.With(step.Change))
		a := check.Must(d.Appraise(t.Context(), nil))
		check.Close(t, "the cost after a step", step.After.Cost, a.Present, 1e-12)
		check.Close(t, "the headroom after a step", step.After.Headroom.Value, a.Headroom.Value, 1e-12)
		if i > 0 && step.Change.Date.Before(p.Steps[i-1].Change.Date) {
			t.Errorf("step %d is dated before the last", i+1)
		}
	}
	check.Close(t, "the cost at the end", p.After().Cost, both.Present, 1e-12)
}

func TestOneAnswerOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, features := range []string{"", "cost"} {
		var answers []string
		for _, cores := range []int{1, 5} {
			runtime.GOMAXPROCS(cores)
			_, p := newTrial(5, 14, features).load(t, "optimise.metrics=5", "optimise.effort=0.05")
			answer := ""
			for _, step := range p.Steps {
				answer += fmt.Sprint(step.Links, step.Metric, step.After)
			}
			answers = append(answers, answer)
		}
		if answers[0] != answers[1] || answers[0] == "" {
			t.Errorf("it finds %q", answers)
		}
	}
}

func TestAnInterruptKeepsTheBestSoFar(t *testing.T) {
	study := newTrial(5, 20, "").read(t, "optimise.metrics=5", "optimise.effort=10")
	run := func(keepBest bool) (*planner.Study, error) {
		ctx, stop := context.WithCancel(t.Context())
		defer stop()
		return optimise.Run(ctx, study, optimise.Options{KeepBest: keepBest, Progress: func(part string, done, _ int64) {
			if strings.HasPrefix(part, "searching") && done > 3e7 {
				stop()
			}
		}})
	}
	if _, err := run(false); !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v", err)
	}
	p := check.Must(run(true)).Proposals()[0]
	if !p.Interrupted || !hasWarning(p, "search_interrupted") || p.After().Headroom.Value <= p.Before.Headroom.Value {
		t.Errorf("it proposes %+v", p)
	}
}

func TestNoTrafficIsMovedToALinkThatCannotBeJudged(t *testing.T) {
	tr := newTrial(1, 6, "")
	tr.write("demands.csv", "from,to,traffic (Gbit/s)\nA,B,8\n")
	for capacity, steps := range map[string]int{"": 0, "100": 1} {
		tr.write("links.csv", "name,from,to,capacity (Gbit/s),metric\nAB,A,B,10,1\nAC,A,C,100,1\nCB,C,B,"+capacity+",1\n")
		if _, p := tr.load(t, "failures=[]"); len(p.Steps) != steps || hasWarning(p, "held_no_capacity") != (steps == 0) {
			t.Errorf("with a capacity of %q it proposes %+v", capacity, p)
		}
	}
}

func TestAGainFromAnEstimateSaysSo(t *testing.T) {
	for _, features := range []string{"", "estimated"} {
		if _, p := newTrial(9, 6, features).load(t, "optimise.metrics=1"); hasWarning(p, "rests_on_estimate") != (features != "") {
			t.Errorf("with %q the warnings are %v", features, p.Warnings)
		}
	}
}

func TestBadInputIsRefusedWithTheFix(t *testing.T) {
	const head = "name,from,to,capacity (Gbit/s)\n"
	for _, c := range []struct{ features, offers, set, want string }{
		{"", head + "x,n0,n99,10\n", "", "offers.csv, row 2: .*no node named n99"},
		{"", head + "l1,n0,n3,10\n", "", "has a link of that name already"},
		{"", head + "x,n0,n3,\n", "", "has no capacity, so it cannot be judged"},
		{"cost", head + "x,n0,n3,\n", "", "has no capacity, so it cannot be judged"},
		{"cost", "name,from,to,capacity (Gbit/s),cost\nx,n0,n3,10,-4\n", "", "costs less than nothing"},
		{"", "name,metric\nl1,4\n", "", "new links and nothing else"},
		{"", "", "optimise.goal=cost", "no port has a price; add prices"},
		{"", "", "optimise.pinned=l99", "there is no link named l99"},
		{"", "", "optimise.metrics=1.5", "not a whole number"},
	} {
		tr, set := newTrial(1, 6, c.features), c.set
		if tr.write("offers.csv", c.offers); set == "" {
			set = "optimise.candidates=offers.csv"
		}
		_, err := scenarios.Read(t.Context(), []string{"s.toml"}, tr.options(set))
		if err == nil || !regexp.MustCompile(c.want).MatchString(err.Error()) {
			t.Errorf("the error is %v; want %s", err, c.want)
		}
	}
	large := newTrial(1, 100, "")
	large.offer(10)
	_, err := scenarios.Load(t.Context(), []string{"s.toml"}, large.options("optimise.candidates=offers.csv", "optimise.effort=0.01"))
	if err == nil || !strings.Contains(err.Error(), "too large for a search of this effort; give an effort of 0.") {
		t.Errorf("the error is %v", err)
	}
}
