package series

import (
	"math"
	"slices"
	"time"

	"github.com/dimension/dimension/internal/note"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
)

// A shift is a lasting jump in a series' level, as when a customer joins or traffic is rerouted.
type shift struct {
	at     time.Time
	factor float64
	recent bool // too recent to tell whether it lasts
}

func (s shift) found() bool { return s.factor != 0 }

const (
	shiftWindow    = 6    // weeks on each side, enough to outlast a holiday
	leastShift     = 0.26 // in the logarithm: a factor of 1.3
	shiftOverNoise = 5    // times the median weekly change
)

// findShift returns the largest jump between the weeks before some week and those from it on. The two sides must not
// overlap, and the jump must stand well clear of the series' usual movement.
func findShift(weeks []Week, logs []float64) (largest shift) {
	changes := make([]float64, len(logs)-1)
	for i := range changes {
		changes[i] = logs[i+1] - logs[i]
	}
	usual := slices.Clone(changes)
	drift := middle(usual)
	for i := range usual {
		usual[i] = math.Abs(usual[i] - drift)
	}
	least := max(leastShift, shiftOverNoise*middle(usual))
	for i := shiftWindow / 2; i < len(logs)-1; i++ {
		before, after := logs[max(i-shiftWindow, 0):i], logs[i:min(i+shiftWindow, len(logs))]
		weeksApart := float64(weeks[i-1].Ago - weeks[i].Ago)
		rise := slices.Min(after) - slices.Max(before) - max(drift, 0)*weeksApart
		fall := slices.Min(before) - slices.Max(after) + min(drift, 0)*weeksApart
		if clear := max(rise, fall); clear > least {
			least = clear
			largest = shift{weeks[i].End, math.Exp(changes[i-1]), len(after) < noiseLag}
		}
	}
	return largest
}

func (s shift) note() note.Note {
	direction, size := "up", s.factor-1
	if size < 0 {
		direction, size = "down", -size
	}
	return note.Inputf("traffic stepped %s by %s in the week to %s, which the fit takes in part for growth%s; "+
		"if it was a one-off, export from after it, or give growth as a rate",
		direction, units.FormatDigits(size, units.Share, 2), s.at.Format(time.DateOnly), phrase.If(s.recent, ", and today's level mixes the two sides"))
}
