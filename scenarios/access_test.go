package scenarios

import (
	"testing"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/planner"
)

const tiersScenario = `[link.pon]
capacity = "2.3G"
class.basic = {peak_rate = "100M", subscribers = 30}
class.giga = {peak_rate = "1G", subscribers = 10}
`

func TestABlankTierIsNotSold(t *testing.T) {
	study := check.Must(load(tiersScenario+"subscriber_traffic = \"4M\"\ntable = \"t.csv\"", disk{
		"t.csv": "name,class.basic.subscribers,class.giga.subscribers\nboth,5,0\none,5,\nnone,,\n\nExported from the billing system\n",
	}))
	var tiers []int
	for _, e := range study.Elements {
		tiers = append(tiers, len(e.Description.Classes))
	}
	wantEqual(t, "tiers", tiers, []int{2, 1, 0})
	wantSays(t, "a row with no tier", study.Elements[2].Fault, "row 4", "no tier is sold")
}

func TestATotalIsSharedByTheMix(t *testing.T) {
	for own, want := range map[string]float64{
		`traffic = "800M"`:                                200e6,
		`subscriber_traffic = "4M"`:                       40e6,
		"subscriber_traffic = \"4M\"\nsubscribers = 80":   80e6,
		"subscriber_traffic = \"4M\"\ntraffic = \"800M\"": 200e6,
	} {
		r := check.Must(planner.Solve(t.Context(), only(t, tiersScenario+own, nil).Description))
		check.Close(t, own, r.Current.System.Classes[1].Traffic, want, 1e-12)
	}
}

func TestAccessKeysThatAreRefused(t *testing.T) {
	const sound = tiersScenario + "subscriber_traffic = \"4M\"\n"
	const streams = sound + "streaming = {share = \"65%\", rate = \"8M\"}\n"
	for scenario, words := range map[string][]string{
		tiersScenario: {"class.giga.subscriber_traffic", "no traffic"},
		"[link.a]\ncapacity = \"1G\"\nsubscriber_traffic = \"4M\"": {"subscribers", "missing"},
		sound + `class.multi.peak_rate = "2G"`:                     {"class.multi", "subscribers"},
		sound + `class.multi = {traffic = "5M"}`:                   {"class.multi.subscribers", "other tiers count"},
		sound + `target.speed_share = "120%"`:                      {"target.speed_share", "100%"},
		sound + `target.degraded_streaming = "1%"`:                 {"no streams"},
		sound + `streaming.share = "65%"`:                          {"streaming.rate", "missing"},
		sound + `streaming.rate = "8M"`:                            {"streaming.share", "missing"},
		sound + "pooled = false\nmax_flows = 9":                    {"pooled", "max_flows"},
		sound + "users = 50\npeak_rate = \"1G\"":                   {"subscribers", "users"},
		streams + "max_flows = 9":                                  {"streaming", "max_flows"},
		streams + `arrivals = "deterministic"`:                     {"streaming", "arrivals"},
	} {
		_, err := load(scenario, nil)
		if err == nil {
			t.Fatalf("this was accepted:\n%s", scenario)
		}
		wantSays(t, scenario, err.Error(), words...)
	}
}
