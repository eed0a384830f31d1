package reports

import (
	"encoding/json"
	"io/fs"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/summary"
	"github.com/dimension/dimension/scenarios"
)

func TestPastingAProposalGivesItsFigures(t *testing.T) {
	files := fstest.MapFS{}
	for _, name := range check.Must(scenarios.ExampleNamed("optimise")).Files {
		text := string(check.Must(fs.ReadFile(scenarios.ExampleFiles(), name)))
		if strings.Contains(name, "offers") {
			text = strings.ReplaceAll(strings.TrimSpace(text), "\n", ",Süd \\ 1;b,1.25,412.5,55%\n") + ",,,,\n"
			text = strings.Replace(text, "Süd \\ 1;b,1.25,412.5,55%", "risks,delay (ms),length (km),target.load", 1)
		}
		files[name] = &fstest.MapFile{Data: []byte(strings.NewReplacer("HAM-", "H.M #", "BER-M", "B.R=M").Replace(text))}
	}
	load := func(set string) *planner.Study {
		return check.Must(scenarios.Load(t.Context(), []string{"optimise.toml"}, scenarios.Options{FS: files, Set: []string{set}}))
	}
	found := load("optimise.effort=0.1")
	want, fields := found.Comparison.Named(planner.Optimised), newProposalFields(found.Proposals(), true)
	if len(fields.Metrics) == 0 || len(fields.Built) == 0 {
		t.Fatalf("it should change metrics and build links: %s", check.Must(json.Marshal(fields)))
	}
	scenario := files["optimise.toml"]
	scenario.Data = append(scenario.Data, strings.Join(summary.ProposalTOML(found.Proposals()[0]), "\n")...)
	got := load("optimise.metrics=0").Comparison.Named(planner.Base)
	check.Close(t, "the present cost", got.Present, want.Present, 1e-12)
	check.Close(t, "the headroom", got.Headroom.Value, want.Headroom.Value, 1e-12)
}
