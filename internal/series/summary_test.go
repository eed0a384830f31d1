package series

import (
	"fmt"
	"testing"
	"time"

	"github.com/dimension/dimension/internal/check"
)

const hoursInWeek = 168

// weekly is flat within each week but for a quiet hour, and steps by 10 Mbit/s from one to the next.
func weekly(i int) string {
	if i%24 == 3 {
		return "1"
	}
	return fmt.Sprint(100 + 10*(i/hoursInWeek))
}

func TestAWindowTakesTheSamplesAfterItsStart(t *testing.T) {
	content := export(megabits, 20*hoursInWeek, time.Hour, weekly)
	s := check.Must(review(sourceOf(Spec{Statistic: Peak}, gigabit, content), UsualWindow))
	if s.Used != 4*hoursInWeek || !s.From.Equal(monday.Add(16*week)) || len(s.Notes) > 0 {
		t.Errorf("%d samples from %v, with %q", s.Used, s.From, s.Notes)
	}
	wantSays(t, summaryOf(t, Spec{Statistic: Mean}, content).Notes, `set measured.window = "28 days"`)
}

func TestAWindowEndsAtTheLastValue(t *testing.T) {
	content := export(megabits, 100, time.Hour, unless(func(i int) bool { return i >= 90 }, "NaN"))
	s := check.Must(review(sourceOf(Spec{}, gigabit, content), day))
	if s.Used != 24 || !s.Last().Equal(monday.Add(89*time.Hour)) {
		t.Errorf("%d samples to %v", s.Used, s.Last())
	}
}

func TestAWindowLeavesCoarserHistoryOut(t *testing.T) {
	content := export(megabits, 10*hoursInWeek, time.Hour, unless(func(i int) bool { return i < 9*hoursInWeek && i%4 > 0 }, ""))
	s := check.Must(review(sourceOf(Spec{}, gigabit, content), 6*day))
	if len(s.Notes) > 0 || !s.UnevenHistory {
		t.Errorf("got %q, and uneven is %v", s.Notes, s.UnevenHistory)
	}
}

func TestWeeksAreCutBackFromTheLastSample(t *testing.T) {
	const weeks = 110
	lacking := map[int]int{100: 42, 101: 43} // a quarter of a week is 42 hours
	s := summaryOf(t, Spec{}, export(megabits, weeks*hoursInWeek, time.Hour, func(i int) string {
		if i%hoursInWeek < lacking[i/hoursInWeek] {
			return ""
		}
		return fmt.Sprint(100 + i/hoursInWeek)
	}))
	if len(s.Weeks) != mostWeeks-1 {
		t.Fatalf("got %d weeks", len(s.Weeks))
	}
	for _, w := range s.Weeks {
		index := weeks - 1 - w.Ago
		end := monday.Add(time.Duration(index+1)*week - time.Hour)
		if index == 101 || w.Level != float64(100+index)*1e6 || !w.End.Equal(end) {
			t.Errorf("week %d is %+v", index, w)
		}
	}
}

func TestTheLargerStatisticCountsNotTheLargerSample(t *testing.T) {
	content := export("in (Mbit/s),out (Mbit/s)", 100, time.Hour, func(i int) string {
		return fmt.Sprint(sample(i), ",", 111-sample(i))
	})
	check.Close(t, "mean", summaryOf(t, Spec{Traffic: []string{"in", "out"}, Statistic: Mean}, content).Traffic, 60.5e6, 1e-12)
}

func TestAStampAtTheEndBelongsToTheHourBefore(t *testing.T) {
	fetched := "  in\n\n"
	for i := range 288 {
		end := monday.Add(time.Duration(i+1) * poll)
		fetched += fmt.Sprintf("%d: %d\n", end.Unix(), 100+i/12%21+sample(i%12))
	}
	s := summaryOf(t, Spec{Unit: "Mbit/s", Statistic: BusyHour}, fetched)
	sum := 0
	for i := range 12 {
		sum += 120 + sample(i)
	}
	check.Close(t, "busy hour", s.Traffic, float64(sum)/12*1e6, 1e-12)
	if hour, _ := s.Profile.busyHour(); hour != 20 {
		t.Errorf("the busy hour is %d", hour)
	}
}
