package series

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"
)

const megabits = "x (Mbit/s)"

func scaled(factor float64) func(int) string {
	return func(i int) string { return fmt.Sprintf("%.4f", factor*float64(sample(i))) }
}

// unless gives the cell in place of the level, in the rows that the test picks.
func unless(picks func(i int) bool, cell string) func(int) string {
	return func(i int) string {
		if picks(i) {
			return cell
		}
		return samples(i)
	}
}

func TestSoundSamplesRaiseNoDoubt(t *testing.T) {
	for _, step := range []time.Duration{time.Minute, poll, time.Hour} {
		if s := summaryOf(t, Spec{}, export(megabits, 2000, step, samples)); len(s.Notes) > 0 {
			t.Errorf("at a step of %v: %q", step, s.Notes)
		}
	}
}

func TestDoubtsThatAreNoted(t *testing.T) {
	week := func(header string, row func(int) string) string { return export(header, 200, time.Hour, row) }
	flat := func(i int) string { return fmt.Sprint(min(2*sample(i), 122)) }
	for says, c := range map[string]struct {
		spec    Spec
		limits  Limits
		content string
	}{
		"fewer than 12":            {content: export(megabits, 5, time.Hour, samples)},
		"span only 5 h":            {content: export(megabits, 60, poll, samples)},
		"more than an hour apart":  {content: export(megabits, 60, day, samples)},
		"cover only 50%":           {content: week(megabits, unless(func(i int) bool { return i >= 50 && i < 150 }, ""))},
		"stop 8 days before":       {content: export(megabits, 800, time.Hour, unless(func(i int) bool { return i >= 600 }, "NaN"))},
		"5% of the samples cannot": {content: week(megabits, unless(func(i int) bool { return i%10 == 0 }, "oops"))},
		"others 2 h":               {content: week(megabits, unless(func(i int) bool { return i < 40 && i%2 == 1 }, ""))},
		"1% of the samples are":    {limits: gigabit, content: week(megabits, unless(func(i int) bool { return i%20 == 0 }, "5000"))},
		"the peak leaves out":      {Spec{Statistic: Peak}, gigabit, week(megabits, unless(func(i int) bool { return i == 9 }, "5000"))},
		"above 10 Gbit/s":          {limits: Limits{MostTraffic: 10e9}, content: week("x (Gbit/s)", samples)},
		"a thousandth":             {Spec{Unit: "kbit/s"}, gigabit, week("x", samples)},
		"an eighth":                {Spec{Unit: "Mbit/s"}, gigabit, week("x", flat)},
		"measured.unit":            {Spec{Unit: "MB/s"}, gigabit, week(megabits, samples)},
		"seems to count packets":   {Spec{Unit: "Mbit/s"}, gigabit, week("rx packets", samples)},
		"one comes every 1 h":      {Spec{Interval: day}, gigabit, week("x (GB)", samples)},
		"every sample is zero":     {content: week(megabits, scaled(0))},
		"only one direction":       {spec: Spec{Direction: "way"}, content: week("way,"+megabits, func(i int) string { return "in," + samples(i) })},
	} {
		t.Run(says, func(t *testing.T) {
			s, err := review(sourceOf(c.spec, c.limits, c.content), 0)
			if err != nil {
				t.Fatal(err)
			}
			wantSays(t, s.Notes, says)
		})
	}
}

func TestOnlyUnitsThatFitAreOffered(t *testing.T) {
	// The 95th percentile is 95 million, which overflows a gigabit in any multiple of a bit or a byte a second.
	content := export("x", 100, time.Hour, scaled(1e6))
	for _, given := range []string{"", "Mbit/s"} {
		_, err := review(sourceOf(Spec{Unit: given}, gigabit, content), 0)
		q, _ := errors.AsType[*Question](err)
		if q == nil || !slices.Equal(q.Choices, []string{"bit/s", "B/s", "B", "kB"}) || q.Likely != nil {
			t.Fatalf("with the unit %q: %#v", given, q)
		}
		for _, unit := range q.Choices {
			summaryOf(t, Spec{Unit: unit}, content)
		}
	}
}

func TestARefusalListsEveryKey(t *testing.T) {
	lines := []string{"time,port,way,errors,load"}
	for i := range 96 {
		for j, labels := range []string{"a,in", "a,out", "b,in", "b,out"} {
			lines = append(lines, fmt.Sprintf("03/04/2026 %02d:%02d,%s,0,%d", i/4, i%4*15, labels, 1e6*sample(i+j)))
		}
	}
	content := strings.Join(lines, "\n")
	_, err := review(sourceOf(Spec{}, gigabit, content), 0)
	asked := keysAsked(err)
	slices.Sort(asked)
	want := []string{"measured.by", "measured.date_order", "measured.direction", "measured.traffic", "measured.unit"}
	if !slices.Equal(asked, want) {
		t.Errorf("asked for %v in\n%v", asked, err)
	}
	summaryOf(t, Spec{By: []string{"port"}, DateOrder: "dmy", Direction: "way", Traffic: []string{"load"}, Unit: "bit/s"}, content)
}

func TestFilesOfSeveralLinksAreNotMergedQuietly(t *testing.T) {
	first := export(megabits, 300, poll, samples)
	_, err := review(sourceOf(Spec{}, gigabit, first, export(megabits, 300, poll, scaled(2))), 0)
	wantSays(t, err, "the files give different values")

	polledLater := exportFrom(monday.Add(7*time.Second), megabits, 300, poll, scaled(2))
	wantSays(t, summaryOf(t, Spec{}, first, polledLater).Notes, "if each file is of another link")

	nextDay := exportFrom(monday.Add(200*poll), megabits, 300, poll, samples)
	if s := summaryOf(t, Spec{}, nextDay, first); len(s.Notes) > 0 || s.Used != 500 {
		t.Errorf("files that overlap gave %d samples and %q", s.Used, s.Notes)
	}
}

func TestSpellingsAreJoinedUnlessTheyClash(t *testing.T) {
	renamed := export("link,"+megabits, 100, time.Hour, func(i int) string {
		return []string{"Mill Lane,", "MILL\u00a0lane,"}[i/50] + samples(i)
	})
	for content, want := range map[string]int{renamed: 1, renamed + "2026-03-16 00:00:00,MILL\u00a0lane,999\n": 2} {
		set, err := sourceOf(Spec{By: []string{"link"}}, gigabit, content).Read()
		if err != nil || len(set.Series) != want || set.Series[0].Name != "Mill Lane" {
			t.Errorf("got %v and %v, want %d series", set.Series, err, want)
		}
	}
}

func TestAWindowThatOpensInAGap(t *testing.T) {
	rows := strings.SplitAfter(export(megabits, 2000, time.Hour, samples), "\n")
	gappy := strings.Join(slices.Concat(rows[:1000], rows[1981:]), "")
	s, err := review(sourceOf(Spec{}, Limits{}, gappy), UsualWindow)
	if err != nil {
		t.Fatal(err)
	}
	wantSays(t, s.Notes, "cover only 3%")
}
