package reports

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/internal/note"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/summary"
)

func textOf(t *testing.T, study *planner.Study) string {
	var out strings.Builder
	check.Must(0, Write(t.Context(), study, planner.Options{}, NewText(&out, study)))
	return out.String()
}

// wantLines wants each of the texts somewhere in the output.
func wantLines(t *testing.T, output string, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if !strings.Contains(output, text) {
			t.Errorf("%q is not in\n%s", text, output)
		}
	}
}

func TestThePlanDoesNotHideToday(t *testing.T) {
	hidden := link("hidden", 100e6, 120e6, 30e6)
	hidden.Description.PeakRate = 20e6
	study := studyOf(link("tight", 100e6, 90e6, 20e6), hidden)
	wantLines(t, textOf(t, study), "1 infeasible, 1 short (1 overloaded today)", "today it is overloaded")
	wantCells(t, under(t, workbookOf(t, study), "Summary", "verdict"), "infeasible, overloaded today", "short")
	_, asJSON := asCSVAndJSON(t, study)
	wantLines(t, asJSON.String(), `"status":"infeasible","today":"overloaded"`)
}

func TestANoteIsShownHoweverManyElementsComeFirst(t *testing.T) {
	study := studyOf()
	for i := range 300 {
		e := link(fmt.Sprint("link-", i), 1e9, float64(900-i)*1e6, 20e6)
		e.Description.Brief, study.Elements = true, append(study.Elements, e)
	}
	study.Elements[298].Remarks = []planner.Note{note.Inputf("it measured %s", "3 Mbit/s")}
	study.Elements[299].Remarks = []planner.Note{note.Inputf("it measured %s", "850 kbit/s")}
	wantLines(t, textOf(t, study), "300 ok (2 with notes)",
		"* link-298 and link-299\n  note, with the figures of link-298: it measured 3 Mbit/s")
	book := workbookOf(t, study)
	wantCells(t, under(t, book, "Summary", "verdict")[297:], "ok", "ok*", "ok*")
	wantCells(t, under(t, book, "Summary", "notes"), "it measured 3 Mbit/s", "it measured 850 kbit/s")
	_, asJSON := asCSVAndJSON(t, study)
	if marked := strings.Count(asJSON.String(), `"caution":true`); marked != 2 {
		t.Errorf("JSON marks %d results", marked)
	}
}

func TestANoteOnAnyPointMarksTheSweep(t *testing.T) {
	e := link("a", 100e6, 90e6, 20e6)
	wantLines(t, textOf(t, studyOf(swept(e, "max_flows", 1, 1000, 1000))), "short*  a", "the admission limit refuses")
}

func TestARoughSimulationNeverAgrees(t *testing.T) {
	e := link("a", 100e6, 90e6, 0)
	e.Description.Simulate, e.Description.Simulation.Flows = true, 2000
	study := studyOf(e, link("b", 100e6, 10e6, 0))
	_, asJSON := asCSVAndJSON(t, study)
	text := textOf(t, study)
	wantLines(t, text, "too rough to tell")
	wantLines(t, asJSON.String(), `"imprecise":true`)
	if strings.Contains(text+asJSON.String(), "agrees") {
		t.Errorf("it agrees:\n%s\n%s", text, asJSON)
	}
}

func TestTheMethodIsNamed(t *testing.T) {
	e := link("a", 100e6, 50e6, 10e6)
	e.Description.RoundTrip, e.Description.FlowSize = 0.02, 8e6
	wantLines(t, textOf(t, studyOf(e)), "limited by flow throughput (tcp)", "ideal flow throughput")
	wantCells(t, under(t, workbookOf(t, studyOf(e)), "Summary", "method"), "tcp")
	_, asJSON := asCSVAndJSON(t, studyOf(e))
	var parsed struct {
		Results []struct {
			Current struct {
				Ideal map[string]float64
			}
		}
	}
	check.Must(0, json.Unmarshal(asJSON.Bytes(), &parsed))
	check.Close(t, "the ideal throughput", parsed.Results[0].Current.Ideal["flow_throughput"], 50e6, 1e-9)
}

func TestCountersAreHeardAmongManyCells(t *testing.T) {
	study := studyOf()
	for i := range 300 {
		load, idle := 0.7-float64(i)/1000, 100e6
		if i == 299 { // the emptiest, so last by its model
			idle = 12e6
		}
		e := link(fmt.Sprint("cell-", i), 100e6, 100e6*load, 10e6)
		e.Description.Kind, e.Description.Brief = planner.Cell, true
		e.CompareThroughput([]planner.ThroughputSample{
			{Traffic: 100e6 * load, Utilisation: summary.Known(load, true), Throughput: idle * (1 - load)},
		})
		study.Elements = append(study.Elements, e)
	}
	wantLines(t, textOf(t, study), "below target in 1 cell that the model passes: cell-299",
		"far from the counters of 1 cell: cell-299", "\nok*  cell-299 ")
	wantCells(t, under(t, workbookOf(t, study), "Summary", "verdict")[:2], "ok*, measured short", "ok")
	_, asJSON := asCSVAndJSON(t, study)
	if found := strings.Count(asJSON.String(), `"misses_target":true,"far_from_model":true`); found != 1 {
		t.Errorf("JSON marks %d results", found)
	}
}

func TestSharingIsSetAgainstTurnsOnTheIdealLink(t *testing.T) {
	e := link("a", 100e6, 50e6, 0)
	e.Description.RoundTrip, e.Description.FlowSize = 0.1, 8e6
	book := workbookOf(t, studyOf(e))
	wantCells(t, under(t, book, "a", "sharing")[:1], under(t, book, "a", "in turn")[0]) // equal, for exponential sizes
}

func TestAFailuresTargetStandsBesideThePlan(t *testing.T) {
	e := link("a", 100e6, 20e6, 50e6)
	e.Description.Duty = &planner.Duty{
		Failure: planner.Failure{Name: "x", Kind: "link"}, Traffic: 110e6,
		Targets: guarantees.Targets{guarantees.FlowThroughput: 10e6},
	}
	book := workbookOf(t, studyOf(e))
	wantCells(t, rowOf(t, book, "a", "flow throughput (Mbit/s)")[3:], "50", "10", "binding")
	wantCells(t, rowOf(t, book, "a", "load")[5:], "overloaded in the failure")
}

func TestABundleThatOnePipeWouldOutdoSaysSo(t *testing.T) {
	e := doubling("a", 10, 1)
	d := &e.Description
	d.Growth, d.Horizon, d.InPlace.Count = 0, 0, 2
	d.Targets = guarantees.Targets{guarantees.FlowThroughput: 8e9}
	wantLines(t, textOf(t, studyOf(e)), "needs 18 Gbit/s (has 20, but in ports of 10 Gbit/s)")
}
