package series

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/dimension/dimension/internal/check"
)

func TestMadeSamplesAreSummarisedAsAnExportIs(t *testing.T) {
	level := func(i int) int { return sample(i) + i/4 }
	const count = 8 * hoursInWeek
	given := new(Samples)
	for i := range count {
		at := monday.Add(time.Duration(i) * time.Hour)
		given.Nanos, given.Hours = append(given.Nanos, at.UnixNano()), append(given.Hours, uint8(at.Hour()))
		given.Rates = append(given.Rates, 1e6*float64(level(i)))
	}
	want := summaryOf(t, Spec{Statistic: Mean}, export("x (Mbps)", count, time.Hour, func(i int) string { return fmt.Sprint(level(i)) }))
	got := check.Must(Maker{Statistic: Mean, WindowKey: "window"}.Summarise(gigabit, given))
	if got.Traffic != want.Traffic || !slices.Equal(got.Weeks, want.Weeks) {
		t.Errorf("got %v and %v, want %v and %v", got.Traffic, got.Weeks, want.Traffic, want.Weeks)
	}
	wantSays(t, got.Notes, `set window = "28 days"`)
}

func TestAStatisticWithinSomeHours(t *testing.T) {
	byHour := export("x (Mbps)", 72, time.Hour, func(i int) string { return fmt.Sprint(1 + i%24) })
	for _, c := range []struct {
		statistic Statistic
		want      float64
		used      int
	}{{Peak.Within(1, 5), 5e6, 12}, {Mean.Within(23, 1), 12.5e6, 6}, {BusyHour.Within(0, 12), 12e6, 36}, {P95.Within(0, 24), 23e6, 72}} {
		if s := summaryOf(t, Spec{Statistic: c.statistic, Counter: NoCounter}, byHour); s.Traffic != c.want || s.Used != c.used || s.Dropped > 0 {
			t.Errorf("%s: got %v of %d, with %d dropped", c.statistic.Name, s.Traffic, s.Used, s.Dropped)
		}
	}
	for _, content := range []string{export("x (Mbps)", 2, time.Hour, samples), "x (Mbps)\n1\n2\n"} {
		_, err := review(sourceOf(Spec{Statistic: P95.Within(9, 17)}, gigabit, content), 0)
		wantSays(t, err, "--hours")
	}
}
