package network

import (
	"context"
	"slices"
	"sync/atomic"
)

// A peak is the most traffic seen on a link, and the first failure that put it there.
type peak struct {
	traffic float64
	failure int
}

// noPeak is below any traffic.
var noPeak = peak{-1, -1}

func (p *peak) raise(other peak) {
	if other.traffic > p.traffic || other.traffic == p.traffic && other.failure < p.failure {
		*p = other
	}
}

// A surveyor tries its share of the failures of an analysis. Each failure is worked out whole by one surveyor, and
// their peaks are merged by comparison alone, so the result does not depend on who took which.
type surveyor struct {
	*rerouter
	analysis                   *Analysis
	limits, capacities, busier []float64     // by link; the last is its normal traffic
	peaks                      []peak        // by link
	seenNormal                 []bool        // by arc: whether its normal traffic has been offered as a contender
	contending                 *atomic.Int64 // the values held by all contenders
	row, sample                []float64     // scratch
}

// survey tries every failure, and sets the impacts, peaks and contenders.
func (a *Analysis) survey(ctx context.Context, opt Options) error {
	if err := a.routing.checkWork(ctx, opt.Failures); err != nil {
		return err
	}
	var contending atomic.Int64
	capacities, busier := make([]float64, len(a.peaks)), make([]float64, len(a.peaks))
	for link := range busier {
		capacities[link], busier[link] = a.routing.links[link].Capacity, a.Normal(link, 0).Busier()
	}
	surveyors := make([]*surveyor, a.routing.rerouterCount(opt.Workers, len(opt.Failures)))
	for i := range surveyors {
		surveyors[i] = &surveyor{
			rerouter:   newRerouter(a.routing),
			analysis:   a,
			limits:     opt.Limits,
			capacities: capacities,
			busier:     busier,
			peaks:      slices.Clone(a.peaks),
			seenNormal: make([]bool, a.routing.arcs()),
			contending: &contending,
			row:        make([]float64, a.routing.width()),
			sample:     make([]float64, a.routing.samples),
		}
	}
	tried := newMeter(len(opt.Failures), opt.Progress)
	err := a.routing.inBatches(ctx, len(surveyors), len(opt.Failures), func(worker, start, end int) error {
		defer tried.add(end - start)
		s := surveyors[worker]
		return s.try(opt.Failures[start:end], func(i int) error {
			if s.down.covers(opt.Failures[start+i]) {
				a.impacts[start+i] = Impact{WorstLink: -1, Skipped: true}
				return nil
			}
			return s.record(start + i)
		})
	})
	a.steps += int64(len(opt.Failures) * a.routing.arcs() * (3*a.routing.width() + a.routing.samples*stepsPerSample/8 - 5))
	for _, s := range surveyors {
		a.steps += int64(s.visits * (stepsPerVisit + 2*s.width()))
		for link, p := range s.peaks {
			a.peaks[link].raise(p)
		}
	}
	return err
}

// record takes in the failure in hand, which has that index.
func (s *surveyor) record(index int) error {
	impact := Impact{WorstLink: -1, CutOff: s.cutOff.pairs, Lost: s.lostTraffic(s.row, s.sample)}
	if impact.CutOff > 0 {
		impact.Unserved = s.trafficToday(s.cutOff.traffic, s.sample)
		impact.LargestCutOff = slices.Clone(s.cutOff.largest)
		if s.analysis.unserved != nil {
			s.analysis.unserved[index] = slices.Clone(s.cutOff.traffic)
			s.contending.Add(int64(s.width()))
		}
	}
	for link := s.nextNotable(0, impact.WorstLoad); link < len(s.links); link = s.nextNotable(link+1, impact.WorstLoad) {
		if s.linkDown[link] {
			continue
		}
		normal := s.busier[link]
		traffic := s.observe(2*link, index)
		traffic = max(s.residualNow.addTo(2*link, traffic), s.residualNow.addTo(2*link+1, s.observe(2*link+1, index)))
		if !(traffic >= 0) {
			return errStatistic
		}
		s.peaks[link].raise(peak{traffic, index})
		if traffic <= normal {
			continue
		}
		if capacity := s.capacities[link]; capacity > 0 && traffic/capacity > impact.WorstLoad {
			impact.WorstLink, impact.WorstLoad = link, traffic/capacity
		}
		if s.limits != nil && normal <= s.limits[link] && s.limits[link] < traffic {
			impact.PushedLinks++
		}
	}
	s.analysis.impacts[index] = impact
	if held := s.contending.Load(); held > MaxValues {
		const what = "values to hold for the failures that growth may make the worst"
		return &LimitError{what, held, MaxValues, "use fewer samples, fewer failures or fewer distinct rates of growth"}
	}
	return nil
}

// nextNotable skips the links that can be neither at a peak, nor past a limit, nor fuller than some load. Where a row is one
// value, that is nearly all, and shows before the sums are rounded.
func (s *surveyor) nextNotable(link int, load float64) int {
	if s.change.width > 1 || s.analysis.contenders != nil || s.residual != nil {
		return link
	}
	peaks, routed, change := s.peaks, s.routed, s.change.values
	for ; link < len(peaks); link++ {
		bar := load * s.capacities[link]
		if peak := peaks[link].traffic; peak < bar {
			bar = peak
		}
		if s.limits != nil && s.limits[link] < bar {
			bar = s.limits[link]
		}
		if bar -= 2 * rounding * s.busier[link]; routed[2*link]+change[2*link] >= bar || routed[2*link+1]+change[2*link+1] >= bar {
			break
		}
	}
	return link
}

// observe returns today's routed traffic on an arc that survives the failure, and offers it as a contender if there are any.
func (s *surveyor) observe(arc, failure int) float64 {
	if s.change.width == 1 && s.analysis.contenders == nil {
		return changedBy(s.routed[arc], s.change.values[arc])
	}
	row, changed := s.trafficOn(arc, s.row)
	if s.analysis.factors[arc/2] == mixedGrowth && (changed || !s.seenNormal[arc]) {
		s.seenNormal[arc] = s.seenNormal[arc] || !changed
		if added := s.analysis.contenders[arc/2].offer(contender{failure, row}); added != 0 {
			s.contending.Add(int64(added * len(row)))
		}
	}
	if !changed {
		return s.routed[arc]
	}
	return s.trafficToday(row, s.sample)
}
