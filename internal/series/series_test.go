package series

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/internal/series/formats"
	"github.com/dimension/dimension/internal/table"
)

const poll = 5 * time.Minute

var (
	monday  = time.Date(2026, 3, 16, 0, 0, 0, 0, time.UTC)
	gigabit = Limits{Capacity: 1e9, IsLineRate: true, MostTraffic: 10e12}
)

// export writes a header and rows that start with their times. A row that is empty is left out.
func export(header string, count int, step time.Duration, row func(i int) string) string {
	return exportFrom(monday, header, count, step, row)
}

func exportFrom(start time.Time, header string, count int, step time.Duration, row func(i int) string) string {
	var text strings.Builder
	text.WriteString("time," + header + "\n")
	for i := range count {
		if cells := row(i); cells != "" {
			fmt.Fprintf(&text, "%s,%s\n", start.Add(time.Duration(i)*step).Format(time.DateTime), cells)
		}
	}
	return text.String()
}

// sample is each of 1 to 100 once in a hundred, out of order.
func sample(i int) int { return i*37%100 + 1 }

func samples(i int) string { return fmt.Sprint(sample(i)) }

func sourceOf(spec Spec, limits Limits, contents ...string) *Source {
	exports := func(yield func(*formats.Export, error) bool) {
		for i, content := range contents {
			name := fmt.Sprint("file", i)
			file := check.Must(fstest.MapFS{name: {Data: []byte(content)}}.Open(name))
			if !yield(formats.Open(file.(table.Source), name, "")) {
				return
			}
		}
	}
	return &Source{Name: "file0", Spec: spec, Exports: exports, Limits: func(string) Limits { return limits }}
}

// review takes the first series through every step. Its notes include those of the whole source.
func review(src *Source, window time.Duration) (*Summary, error) {
	set, err := src.Read()
	if err != nil {
		return nil, err
	}
	cleaned, err := set.Clean(set.Series[0], src.limitsOf(set.Series[0]))
	if err != nil {
		return nil, src.WithOtherQuestions(err)
	}
	s, err := set.Summarise(cleaned, window)
	if err == nil {
		s.Notes = append(s.Notes, set.Notes()...)
	}
	return s, err
}

func summaryOf(t *testing.T, spec Spec, contents ...string) *Summary {
	t.Helper()
	s, err := review(sourceOf(spec, gigabit, contents...), 0)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func wantSays(t *testing.T, got any, words ...string) {
	t.Helper()
	for _, word := range words {
		if !strings.Contains(fmt.Sprint(got), word) {
			t.Errorf("%q lacks %q", fmt.Sprint(got), word)
		}
	}
}

func wantRates(t *testing.T, got, want []float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("got %d rates, want %d", len(got), len(want))
	}
	for i := range want {
		if math.IsNaN(got[i]) != math.IsNaN(want[i]) || math.Abs(got[i]-want[i]) > 1e-9*want[i] {
			t.Fatalf("rate %d: got %v, want %v", i, got[i], want[i])
		}
	}
}

func keysAsked(err error) (asked []string) {
	joined, _ := err.(interface{ Unwrap() []error })
	for i := 0; joined != nil && i < len(joined.Unwrap()); i++ {
		if q, ok := errors.AsType[*Question](joined.Unwrap()[i]); ok {
			asked = append(asked, q.Key)
		}
	}
	return asked
}
