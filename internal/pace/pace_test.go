package pace

import (
	"context"
	"slices"
	"testing"
	"testing/synctest"
	"time"
)

// simulator stands for one that does a million flows a second and wants four times the flows until it has enough.
type simulator struct {
	enough, warmUp int64
	ended          []Length
}

func (s *simulator) attempt(ctx context.Context, length Length) (next, warmUp int64, err error) {
	warmUp = s.warmUp
	if length.Hurried {
		warmUp = min(warmUp, length.Flows)
	}
	select {
	case <-time.After(time.Duration(length.Flows+warmUp) * time.Microsecond):
	case <-ctx.Done():
		return 0, 0, ctx.Err()
	}
	s.ended = append(s.ended, length)
	if length.Flows >= s.enough {
		return 0, warmUp, nil
	}
	return 4 * length.Flows, warmUp, nil
}

func TestAmpleTimeChangesNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		for _, limit := range []time.Duration{0, 30 * time.Second} {
			s := simulator{enough: 1_600_000, warmUp: 5_000_000}
			cutShort, err := Fit(t.Context(), limit, Length{Flows: 100_000}, s.attempt)
			want := []Length{{Flows: 100_000}, {Flows: 400_000}, {Flows: 1_600_000}}
			if cutShort || err != nil || !slices.Equal(s.ended, want) {
				t.Errorf("limit %v: ran %v, cut short %v, error %v", limit, s.ended, cutShort, err)
			}
		}
	})
}

func TestTheLimitHoldsAndIsWellUsed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		for _, c := range []struct{ first, warmUp int64 }{{100_000, 0}, {1e12, 0}, {1e6, 1e9}, {100_000, 1e6}} {
			s, start := simulator{enough: 1e12, warmUp: c.warmUp}, time.Now()
			cutShort, err := Fit(t.Context(), 10*time.Second, Length{Flows: c.first}, s.attempt)
			took, longest := time.Since(start), s.ended[len(s.ended)-1].Flows
			if !cutShort || err != nil || took > 10*time.Second || longest < 1e6 {
				t.Errorf("%+v: took %v for %v, cut short %v, error %v", c, took, s.ended, cutShort, err)
			}
		}
	})
}

func TestSimulationsShareAnAllowance(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var allowance Allowance
		allowance.Reset(10 * time.Second)
		ctx, start := With(t.Context(), &allowance), time.Now()
		for range 20 {
			s := simulator{enough: 1e12}
			if _, err := Fit(ctx, time.Hour, Length{Flows: 100_000}, s.attempt); err != nil || len(s.ended) == 0 {
				t.Fatalf("ran %v, error %v", s.ended, err)
			}
		}
		if took := time.Since(start); took > 10100*time.Millisecond || !allowance.CutShort {
			t.Errorf("took %v, cut short %v", took, allowance.CutShort)
		}
	})
}
