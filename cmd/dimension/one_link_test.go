package main

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports"
	"github.com/dimension/dimension/scenarios"
)

// resultsOf runs s.toml among some files.
func resultsOf(t *testing.T, files map[string]string) (all []fields, err error) {
	disk := fstest.MapFS{}
	for name, text := range files {
		disk[name] = &fstest.MapFile{Data: []byte(text)}
	}
	study, err := scenarios.Load(t.Context(), []string{"s.toml"}, scenarios.Options{FS: disk})
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	check.Must(0, reports.Write(t.Context(), study, planner.Options{}, reports.NewCSV(&out, study, planner.Options{})))
	rows := check.Must(csv.NewReader(&out).ReadAll())
	for _, row := range rows[1:] {
		all = append(all, fields{})
		for i, name := range rows[0] {
			all[len(all)-1][name] = row[i]
		}
	}
	return all, nil
}

// linkKeyChoices has, for each key or group that a routed link takes, the ways of giving it besides not at all.
var linkKeyChoices = [][]string{
	{`capacity = "10G"`, `in_place = {rate = "1G", count = 8}`, `in_place = {rate = "10G", count = 2}`, `sweep.capacity = ["8G", "20G"]`},
	{
		`target.load = 0.7`, `target.flow_throughput = "400M"`, `target.assured_rate = "200M"`, "target.load = 0.9\ntarget.rate_over_time = '500M'",
		"target.degraded_streaming = '1%'\nstreaming = {share = '50%', rate = '8M'}",
	},
	{`peak_rate = "1G"`, `peak_rate = "600M"`},
	{`flow_size = "5 MB"`, "flow_size = '50 MB'\nround_trip = '4 ms'", "flow_size = '5 MB'\ntarget.mean_transfer_time = '150 ms'"},
	{`growth = "30%"`, `growth = "-20%"`, `growth = "fit"`, "growth = 'fit'\ngrowth_prior = '5%'"},
	{`horizon = "3 years"`, `horizon = "18 months"`},
	{`ports = [{rate = "1G", cost = 300}, {rate = "10G", cost = 1200}]`, `ports = [{rate = "10G", cost = 900, monthly_cost = 40}]`},
	{`spare_ports = 1`},
	{"lead_time = '9 months'\nvisit_cost = 250", "discount = '10%'\nprice_factor = 1.3"},
	{`percentile = "80%"`},
}

func TestANetworkOfOneLinkIsThatLink(t *testing.T) {
	compared := 0
	for seed := range uint64(3 * *questionCount) {
		random := check.Seeded(seed)
		common := "as_of = 2027-01-31\n"
		for _, choices := range linkKeyChoices {
			if i := random.IntN(len(choices) + 1); i < len(choices) {
				common += choices[i] + "\n"
			}
		}
		level := 8000 - random.Between(10, 7000) // a plain link drops samples above its capacity
		plain, routed := fmt.Sprintf("traffic = '%.0f Mbit/s'\n", level), ""
		samples, demands := "time,traffic (Mbit/s)\n", fmt.Sprintf("from,to,traffic (Mbit/s)\nA,B,%.0f\n", level)
		if strings.Contains(common, "fit") || random.OneIn(3) {
			plain, demands = "measured.file = 'samples.csv'\n", "time,from,to,traffic (Mbit/s)\n"
			for i := -4 * 7 * (1 + random.IntN(20)); i <= 0; i++ {
				at := time.Date(2027, 1, 31, 6*i, 0, 0, 0, time.UTC).Format(time.DateTime)
				rate := level * math.Exp(float64(i)/2000) * random.Between(0.5, 1)
				samples, demands = samples+fmt.Sprintf("%s,%.0f\n", at, rate), demands+fmt.Sprintf("%s,A,B,%.0f\n", at, rate)
			}
			if key := []string{"window = '14 days'\n", "statistic = 'busy_hour'\n", ""}[random.IntN(3)]; key != "" {
				plain, routed = plain+"measured."+key, key
			}
		}
		if random.OneIn(2) {
			const changes = "[change.more]\ndate = 2027-09-01\n%s\n[change.less]\ndate = 2028-03-01\n%s\nlink.l.in_place = {rate = '10G', count = 3}\n"
			plain += fmt.Sprintf(changes, "link.l.add_traffic = '3G'", "link.l.scale_traffic = 0.6")
			routed += fmt.Sprintf(changes, "demands = [{from = 'A', to = 'B', add = '3G'}]", "demands = [{scale = 0.6}]")
		}
		files := map[string]string{
			"samples.csv": samples, "demands.csv": demands, "links.csv": "name,from,to\nl,A,B\n",
			"s.toml": "[link.l]\n" + common + plain,
		}
		alone, aloneErr := resultsOf(t, files)
		files["s.toml"] = "[network.n]\nlinks = 'links.csv'\ndemands = 'demands.csv'\n" + common + routed
		inNetwork, err := resultsOf(t, files)
		if (err == nil) != (aloneErr == nil) || len(alone) != len(inNetwork) {
			t.Errorf("%s\nalone: %v\nin a network: %v", files["s.toml"], aloneErr, err)
			continue
		}
		for i := range alone {
			compared++
			if differences := alone[i].differences(inNetwork[i]); differences != nil {
				t.Errorf("%s\n%s", files["s.toml"], strings.Join(differences, "\n"))
			}
		}
	}
	if compared < *questionCount {
		t.Errorf("only %d results were compared", compared)
	}
}

// onlyOfExports is the advice on an export's keys and counters, which a table of demands does not have.
var onlyOfExports = regexp.MustCompile(`; if each is of a busy hour, set measured.interval = "1 h"|; octet counters.*?full already`)

// differences lists the fields of a plain link that a routed one has otherwise. One of many leaves out costly figures.
func (f fields) differences(routed fields) (all []string) {
	for _, name := range slices.Sorted(maps.Keys(f)) {
		alone, other := f[name], routed[name]
		if name == "notes" {
			alone = onlyOfExports.ReplaceAllString(strings.ReplaceAll(alone, "measured.window", "window"), "")
		}
		isCostly := strings.Contains(name, "rate_over_jobs") || strings.Contains(name, "tail_transfer") || strings.Contains(name, "_sd") || strings.Contains(name, "assured")
		if strings.HasPrefix(name, "measured.") || isCostly && other == "" || name == "inexact" {
			continue
		}
		_, err := strconv.ParseFloat(alone, 64)
		if isClose := math.Abs(f.number(name)-routed.number(name)) <= 1e-5*math.Abs(f.number(name)); alone != other && (err != nil || !isClose) {
			all = append(all, fmt.Sprintf("%s: %q alone, %q in a network", name, alone, other))
		}
	}
	return all
}
