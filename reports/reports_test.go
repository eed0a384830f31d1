package reports

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/summary"
)

// link needs a capacity of its traffic plus the throughput.
func link(name string, capacity, traffic, throughput float64) *planner.Element {
	return &planner.Element{Name: name, Description: planner.Description{
		Capacity: capacity, Demand: planner.Traffic(traffic),
		Targets: guarantees.Targets{guarantees.FlowThroughput: throughput},
	}}
}

func swept(e *planner.Element, key string, from, to float64, steps int64) *planner.Element {
	keys := e.Description.Keys()
	i := slices.IndexFunc(keys, func(k planner.Key) bool { return k.Name == key })
	e.Sweeps = append(e.Sweeps, planner.Sweep{Key: keys[i], From: from, To: to, Steps: steps})
	e.Description.Brief = true
	return e
}

func studyOf(elements ...*planner.Element) *planner.Study {
	return &planner.Study{Title: "Test", Elements: elements}
}

func asCSVAndJSON(t *testing.T, study *planner.Study) (asCSV, asJSON *bytes.Buffer) {
	asCSV, asJSON = new(bytes.Buffer), new(bytes.Buffer)
	var options planner.Options
	check.Must(0, Write(t.Context(), study, options, NewCSV(asCSV, study, options), NewJSON(asJSON, study, options)))
	return asCSV, asJSON
}

func TestHeadlines(t *testing.T) {
	capped := link("", 100e6, 80e6, 30e6)
	capped.Description.PeakRate = 20e6
	for want, e := range map[string]*planner.Element{
		"needs 111 Mbit/s (has 100); limited by flow throughput":      link("", 100e6, 80.1e6, 30e6),
		"needs 990 Mbit/s (has 1 Gbit/s); limited by flow throughput": link("", 1e9, 900e6, 90e6),
		"needs 100.2 Mbit/s (has 100.5); limited by flow throughput":  link("", 100.5e6, 80.15e6, 20e6),
		"needs 110 Mbit/s; limited by flow throughput":                link("", 0, 80e6, 30e6),
		"runs at 80% of 100 Mbit/s; flows get 20 Mbit/s":              link("", 100e6, 80e6, 0),
		"cannot meet its targets at any capacity":                     capped,
	} {
		if got := summary.Headline(new(check.Must(planner.Solve(t.Context(), e.Description)))); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestHeadlinesTellOfSparesAndCarriers(t *testing.T) {
	spare := link("a", 0, 9e9, 3e9)
	spare.Description.InPlace, spare.Description.SparePorts = planner.Bundle{Rate: 10e9, Count: 2}, 1
	cell := link("b", 40e6, 80e6, 10e6)
	cell.Description.Kind, cell.Description.Solve = planner.Cell, planner.ForCapacity
	cell.Description.Radio.Carriers = 2
	wantLines(t, textOf(t, studyOf(spare, cell)), "needs 12 Gbit/s (has 20, or 10 with the spares down)",
		"needs 90 Mbit/s (has 80), which is 45 Mbit/s on each of 2 carriers", "missed with spares down")
}

func TestShownPlansAreRoundedToTheSafeSide(t *testing.T) {
	random := check.Seeded(1)
	for range 500 {
		capacity := random.Between(1e3, 1e12)
		traffic, throughput := capacity*random.Between(0.1, 0.9), capacity*random.Between(0.01, 0.9)
		d := link("", capacity, traffic, throughput).Description
		exact, side := traffic+throughput, 1.0
		if random.OneIn(2) {
			d.Solve, exact, side = planner.ForTraffic, capacity-throughput, -1
		}
		a := summary.AnswerOf(new(check.Must(planner.Solve(t.Context(), d))))
		shown := check.Must(units.Parse(a.Show(a.Needs.Value), units.Rate))
		if excess := side * (shown/exact - 1); excess < -1e-12 || excess > 0.01 {
			t.Errorf("%s of %.10g is shown as %s", d.Unknown(), exact, a.Show(a.Needs.Value))
		}
	}
}

var riskyTexts = []string{"=1+1", "+1", "-2", "@SUM(A1)", "0042", `a,"b";c`, "two\nlines", "<&>"}

func riskyStudy() *planner.Study {
	study := studyOf()
	for _, text := range riskyTexts {
		e := link(text, 100e6, 50e6, 20e6)
		e.Columns = []planner.Column{{Header: "=remark", Text: text}}
		study.Elements = append(study.Elements, e)
	}
	return study
}

func TestTextStaysTextInCSVAndJSON(t *testing.T) {
	asCSV, asJSON := asCSVAndJSON(t, riskyStudy())
	var parsed struct {
		Results []struct {
			Name    string
			Columns map[string]string
		}
	}
	check.Must(0, json.Unmarshal(asJSON.Bytes(), &parsed))
	rows := check.Must(csv.NewReader(asCSV).ReadAll())
	remark := slices.Index(rows[0], "columns.=remark")
	for i, text := range riskyTexts {
		if r := parsed.Results[i]; r.Name != text || r.Columns["=remark"] != text {
			t.Errorf("JSON has %q as %+v", text, r)
		}
		if want := phrase.If(i < 4, "'") + text; rows[i+1][0] != want || rows[i+1][remark] != want {
			t.Errorf("CSV has %q as %q and %q", text, rows[i+1][0], rows[i+1][remark])
		}
	}
}

func TestOutputIsTheSameOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	var first string
	for _, cores := range []int{1, 7} {
		runtime.GOMAXPROCS(cores)
		sweep := swept(link("a", 100e6, 1, 20e6), "traffic", 1e6, 200e6, 5000)
		got := fmt.Sprint(asCSVAndJSON(t, studyOf(sweep, link("b", 1e9, 1e8, 1e6))))
		if first == "" {
			first = got
		}
		if got != first || strings.Count(got, "\na,") != 5000 {
			t.Errorf("the output on %d cores differs, or lacks rows", cores)
		}
	}
}
