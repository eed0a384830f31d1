package series

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dimension/dimension/internal/check"
)

type flow struct{ start, seconds, bytes int }

func flowRecords(flows []flow, size func(i int) string) string {
	stamp := func(second int) string { return monday.Add(time.Duration(second) * time.Second).Format(time.DateTime) }
	text := "first,last,size (B)\n"
	for i, f := range flows {
		bytes := fmt.Sprint(f.bytes)
		if size != nil {
			bytes = strings.ReplaceAll(size(i), "#", bytes)
		}
		text += fmt.Sprintf("%s,%s,%s\n", stamp(f.start), stamp(f.start+f.seconds), bytes)
	}
	return text
}

func randomFlows(seed uint64) (flows []flow) {
	random := check.Seeded(seed)
	for range 60 {
		f := flow{start: 7 + random.IntN(50_000), seconds: random.IntN(1500), bytes: 1 + random.IntN(1e9)}
		if random.OneIn(4) {
			f.start, f.seconds = f.start/300*300+300, 300*random.IntN(3) // on the edges of bins
		}
		flows = append(flows, f)
	}
	return flows
}

// binnedBySecond hands out each flow's bits one second at a time.
func binnedBySecond(flows []flow) []float64 {
	rates := make([]float64, 200)
	first, last := len(rates), 0
	for _, f := range flows {
		seconds := max(f.seconds, 1)
		for second := f.start; second < f.start+seconds; second++ {
			rates[second/300] += 8 * float64(f.bytes) / float64(seconds) / 300
			first, last = min(first, second/300), max(last, second/300)
		}
	}
	return rates[first : last+1]
}

func TestFlowsAreSpreadOverTheirLives(t *testing.T) {
	for seed := range uint64(20) {
		flows := randomFlows(seed)
		s := summaryOf(t, Spec{End: "last"}, flowRecords(flows, nil))
		wantRates(t, s.Rates, binnedBySecond(flows))
		if s.From.Unix()%300 != 0 {
			t.Errorf("the first bin starts at %v", s.From)
		}
	}
}

func TestFlowsThatTwoFilesHoldCountOnce(t *testing.T) {
	flows := randomFlows(1)
	flows = slices.Insert(flows, 30, flows[30]) // twins in one file are two flows
	s := summaryOf(t, Spec{End: "last"}, flowRecords(flows[:40], nil), flowRecords(flows[20:], nil))
	wantRates(t, s.Rates, binnedBySecond(flows))
}

func TestFlowsAreNoSamples(t *testing.T) {
	_, err := review(sourceOf(Spec{Interval: poll}, gigabit, flowRecords(randomFlows(1), nil)), 0)
	wantSays(t, err, `measured.end = "last"`)
}

func TestAFlowWithoutASizeIsNoEmptyFlow(t *testing.T) {
	oneIn := func(n int) string {
		return flowRecords(randomFlows(1), func(i int) string { return []string{"", "#"}[min(i%n, 1)] })
	}
	spec := Spec{End: "last", Traffic: []string{"size"}}
	wantSays(t, summaryOf(t, spec, oneIn(30)).Notes, "too low: 2 of 60")
	_, err := review(sourceOf(spec, gigabit, oneIn(1)), 0)
	wantSays(t, err, "60 of 60 flow records have no size")
}

// evenFlows is a flow of 1 Mbit/s in each of so many bins, from a second.
func evenFlows(from, bins int) (flows []flow) {
	for i := range bins {
		flows = append(flows, flow{from + 300*i, 300, 37_500_000})
	}
	return flows
}

func TestAStrayRecordMakesNoIdleBins(t *testing.T) {
	const turn = 1 << 32 / 1000 // of a router's uptime in milliseconds
	for name, stray := range map[string]flow{"starts early": {-turn, turn + 10, 100}, "is all early": {-turn, 10, 100}, "ends late": {10, turn, 100}} {
		s := summaryOf(t, Spec{End: "last", Statistic: Statistic{Name: "p50", percent: 50}}, flowRecords(append(evenFlows(0, 200), stray), nil))
		check.Close(t, name, s.Traffic, 1e6, 1e-6)
		if noted := strings.Contains(fmt.Sprint(s.Notes), "no flow record"); s.Used > 201 || noted == (name == "starts early") {
			t.Errorf("%s: %d bins, with notes %q", name, s.Used, s.Notes)
		}
	}
}

func TestOnlyALongSilenceIsAGap(t *testing.T) {
	const hour = 3600
	for name, c := range map[string]struct {
		between       []flow
		silence, used int
	}{
		"short":         {nil, hour / 2, 200 + 6},
		"long":          {nil, 5 * hour, 200},
		"one long flow": {[]flow{{29_000, 5*hour + 2000, 9e9}}, 5 * hour, 200 + 60},
	} {
		flows := slices.Concat(evenFlows(0, 100), c.between, evenFlows(30_000+c.silence, 100))
		if s := summaryOf(t, Spec{End: "last"}, flowRecords(flows, nil)); s.Used != c.used {
			t.Errorf("%s: got %d bins, want %d", name, s.Used, c.used)
		}
	}
}

func TestEqualRecordsRepeatOnlyBetweenFiles(t *testing.T) {
	records := export("last,source,port,size (B)", 24, poll, func(i int) string {
		return monday.Add(time.Duration(i)*poll).Format(time.DateTime) + ",a,443,300"
	})
	_, body, _ := strings.Cut(records, "\n")
	for _, spec := range []Spec{{End: "last", Traffic: []string{"size"}}, {Sum: true, Traffic: []string{"size"}}} {
		check.Close(t, "twice in one file", summaryOf(t, spec, records+body).Traffic, 16, 1e-12)
		check.Close(t, "once in each of two", summaryOf(t, spec, records, records).Traffic, 8, 1e-12)
		check.Close(t, "another source", summaryOf(t, spec, records, strings.ReplaceAll(records, ",a,", ",b,")).Traffic, 16, 1e-12)
	}
}

func TestFlowsWithADurationForAnEnd(t *testing.T) {
	flows, text := randomFlows(1), "first,duration (ms),size (B)\n"
	for _, f := range flows {
		text += fmt.Sprintf("%s,%d,%d\n", monday.Add(time.Duration(f.start)*time.Second).Format(time.DateTime), 1000*f.seconds, f.bytes)
	}
	_, err := review(sourceOf(Spec{}, gigabit, text), 0)
	wantSays(t, err, `measured.end = "duration (ms)"`)
	wantRates(t, summaryOf(t, Spec{End: "duration"}, text).Rates, binnedBySecond(flows))
	_, err = review(sourceOf(Spec{End: "duration"}, gigabit, strings.Replace(text, " (ms)", "", 1)), 0)
	wantSays(t, err, "has no unit")
}
