package queue

import "errors"

// Streaming is the part of a link's traffic that is video. A stream runs at Rate, or at its tier's peak rate if that
// is lower, and drops to its fair share when it must. It lasts as long either way. The zero value is no streams.
type Streaming struct {
	Share    float64 // of the traffic of every tier
	Rate     float64
	Duration float64 // mean, for simulation only; DefaultStreamDuration if zero
}

// DefaultStreamDuration is ten minutes.
const DefaultStreamDuration = 600

// Check returns what is wrong with the streams, or nil.
func (s Streaming) Check() error {
	switch {
	case !(s.Share >= 0 && s.Share <= 1):
		return errors.New("the share of streams must lie between 0 and 1")
	case !usable(s.Rate) || !usable(s.Duration) || s.Share > 0 && s.Rate == 0:
		return errors.New("streams need a positive, finite rate and duration")
	}
	return nil
}
