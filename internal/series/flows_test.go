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
