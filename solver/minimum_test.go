package solver

import (
	"math"
	"testing"

	"github.com/dimension/dimension/internal/check"
)

func TestMinimize(t *testing.T) {
	check.Close(t, "smooth", Minimize(math.Cos, 0, 5, 1e-6), math.Pi, 1e-6)
	check.Close(t, "kink", Minimize(func(x float64) float64 { return math.Abs(x - 0.3) }, 0, 1, 0), 0.3, 1e-14)
	check.Close(t, "at an end", Minimize(math.Exp, 2, 5, 1e-9), 2, 1e-9)
}
