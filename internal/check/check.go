// Package check holds what the tests of several packages share.
package check

import (
	"math"
	"math/rand/v2"
	"testing"
)

// Close fails the test unless got is within the relative tolerance of want.
func Close(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s: got %.15g, want %.15g (off by %.2g)", what, got, want, got/want-1)
	}
}

// Must returns the value of a call that the test expects to succeed.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Random is a seeded source of test cases.
type Random struct{ *rand.Rand }

// Seeded returns the same cases on every run.
func Seeded(seed uint64) Random { return Random{rand.New(rand.NewPCG(seed, seed))} }

// Between draws uniformly on a log scale.
func (r Random) Between(low, high float64) float64 { return low * math.Pow(high/low, r.Float64()) }

// OneIn is true once in n draws.
func (r Random) OneIn(n int) bool { return r.IntN(n) == 0 }
