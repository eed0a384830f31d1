package network

import (
	"context"
	"sync"
)

// prepareLater lets the analysis make those of the later windows of time, which few studies ever ask for.
func (a *Analysis) prepareLater() {
	growth := a.routing.growth
	for i := 1; i < growth.windows() && growth.start == 0; i++ {
		a.later = append(a.later, sync.OnceValue(func() *Analysis {
			p := a.prepared
			p.matrix = new(*p.matrix)
			p.matrix.growth, p.options.AllowCutOff = growth.later(i), true
			p.matrix.add(p.demands)
			if later, err := p.analyze(context.Background(), nil, nil); err == nil {
				return later
			}
			return a // it is past a limit on size; this one's figures are then too high, and never too low
		}))
	}
}

// covering is the analysis whose window holds a time.
func (a *Analysis) covering(years float64) *Analysis {
	if len(a.later) == 0 || !isYears(years) || years <= a.routing.growth.length {
		return a
	}
	return a.later[min(int(years/a.routing.growth.length), len(a.later))-1]()
}

// mostOver is the highest of a bound over each part of an interval that lies in one window.
func (a *Analysis) mostOver(from, to float64, bound func(a *Analysis, start, end forecast) float64) (most float64) {
	from, to = min(from, to), max(from, to)
	for window := 1.0; ; window++ {
		end := to
		if len(a.later) > 0 {
			end = min(to, window*a.routing.growth.length)
		}
		if end >= from {
			part := a.covering((from + end) / 2)
			most, from = max(most, bound(part, part.forecast(from), part.forecast(end))), end
		}
		if end == to {
			return most
		}
	}
}
