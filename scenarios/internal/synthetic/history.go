package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"time"
)

const historyDays = 78 * 7

// transitHistory is each day's busy hour on a few links that grow at their own rates, up to the review's last day.
func transitHistory() string {
	noise := rand.New(rand.NewPCG(3, 4))
	var b strings.Builder
	b.WriteString(label + "date,link,busy hour (Gbit/s)\n")
	for _, l := range []struct {
		name          string
		today, growth float64
		wander        float64 // of the level from one day to the next
	}{
		{"transit-a", 13.5, 0.42, 0.004},
		{"transit-b", 8.2, 0.18, 0.003},
		{"exchange", 16.4, 0.75, 0.012},
	} {
		drift := 0.0
		for day := 1 - historyDays; day <= 0; day++ {
			date := start.AddDate(0, 0, days-1+day)
			drift = 0.98*drift + l.wander*noise.NormFloat64()
			level := l.today * math.Pow(1+l.growth, float64(day)/365.25) * math.Exp(drift+0.02*noise.NormFloat64())
			if date.Weekday() == time.Sunday {
				level *= 1.06
			}
			fmt.Fprintf(&b, "%s,%s,%.2f\n", date.Format(time.DateOnly), l.name, level)
		}
	}
	return b.String()
}
