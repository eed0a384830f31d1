package inspect

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/dimension/dimension/internal/distinct"
	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/series"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
)

// levels are what the draft needs to know of the samples.
type levels struct {
	busiest    float64 // the highest p95
	perVolume  float64 // turns it into a rate, if it is a volume; 0 if it cannot be one
	ofCapacity bool    // it is a percentage of a capacity that is not known
}

// A line is one series in the report.
type line struct {
	name       string
	used, gaps int
	longestGap time.Duration
	p95, peak  float64
}

// describe reports the series, their period and their levels.
func (in *inspection) describe(r *Report, s *survey) (l levels, err error) {
	if s.set == nil {
		r.find("samples", "none can be read until the keys below are set")
		return l, nil
	}
	var lines []line
	var from, to time.Time
	var steps []string
	var firstErr error
	for _, one := range s.set.Series {
		if err := in.ctx.Err(); err != nil {
			return l, err
		}
		summary, err := s.summarise(one)
		if err != nil {
			firstErr = cmp.Or(firstErr, err)
			continue
		}
		lines = append(lines, lineOf(cmp.Or(one.Name, in.stem()), summary))
		if from.IsZero() || summary.From.Before(from) {
			from = summary.From
		}
		if summary.To.After(to) {
			to = summary.To
		}
		if summary.Step > 0 && len(steps) < phrase.MostListed {
			steps = distinct.Append(steps, spoken(summary.Step))
		}
		if summary.Step > 0 && summary.Traffic >= l.busiest {
			l.perVolume = 1 / summary.Step.Seconds()
		}
		l.busiest = max(l.busiest, summary.Traffic)
	}
	if s.set.Spec().End != "" {
		l.perVolume = 1 // flows are already spread over time
	}
	switch {
	case lines == nil && len(s.open) == 0:
		return l, table.Located(in.paths[0], firstErr)
	case lines == nil:
		r.find("samples", "none can be read until the keys below are set")
		return l, nil
	}
	r.find("series", "%d, from %s", len(s.set.Series), phrase.Quoted(s.set.Headers, "and"))
	if from.IsZero() {
		r.find("period", "not known, as there are no times")
	} else {
		const layout = "2006-01-02 15:04"
		r.find("period", "%s to %s (%s)", from.Format(layout), to.Format(layout), spoken(to.Sub(from)))
	}
	if steps != nil {
		r.find("step", "%s", units.List(steps, "or"))
	}
	mayBeVolumes := slices.ContainsFunc(s.open, func(q *series.Question) bool { return errors.Is(q, table.ErrVolumeOrRate) })
	bare := s.asks(keys.MeasuredUnit) && in.Unit == "" && !mayBeVolumes
	stated, share := s.set.Units()
	l.ofCapacity = share && in.Capacity == 0
	if bare {
		stated = []string{"not stated"}
	}
	if mayBeVolumes {
		stated = []string{"a rate or a volume; the levels here take it for a rate"}
	}
	if s.asks(keys.MeasuredInterval) || s.asks(keys.MeasuredSampling) {
		r.find("unit", "%s; the levels depend on the keys below", units.List(stated, "and"))
		return l, nil
	}
	r.find("unit", "%s", units.List(stated, "and"))
	r.series = tabulate(lines, func(level float64) string {
		switch {
		case bare:
			return units.Digits(level, 3)
		case l.ofCapacity:
			return units.Digits(level, 3) + "%"
		}
		return units.Format(level, units.Rate)
	})
	r.doubts = distinct.Append(r.doubts, slices.Concat(s.set.Notes(), s.set.Warnings())...)
	if s.set.CutShort {
		r.doubts = append(r.doubts, "only the start of this long export is described, as keys are still to set")
	}
	if firstErr != nil && (len(s.open) == 0 || in.Capacity == 0) { // a unit that only stands in may not fit a capacity
		r.doubts = append(r.doubts, fmt.Sprintf("%d series cannot be used; %v", len(s.set.Series)-len(lines), firstErr))
	}
	if bare { // what is said of the level would rest on a unit that only stood in
		r.doubts = slices.DeleteFunc(r.doubts, func(doubt string) bool { return strings.Contains(doubt, "bit/s") })
	}
	return l, nil
}

func (s *survey) summarise(one *series.Series) (*series.Summary, error) {
	cleaned, err := s.set.Clean(one, s.source.Limits(one.Name))
	if err != nil {
		return nil, err
	}
	return s.set.Summarise(cleaned, 0)
}

// lineOf counts as a gap each stretch between two samples that is longer than a step and a half.
func lineOf(name string, s *series.Summary) line {
	l := line{name: name, used: s.Used, p95: s.Traffic, peak: slices.Max(s.Profile.Peak[:])}
	last := -1
	for i, rate := range s.Rates {
		if math.IsNaN(rate) {
			continue
		}
		if apart := time.Duration(s.Nanos[i] - s.Nanos[max(last, 0)]); last >= 0 && s.Step > 0 && apart > s.Step*3/2 {
			l.gaps++
			l.longestGap = max(l.longestGap, apart-s.Step)
		}
		last = i
	}
	return l
}

// tabulate lists the busiest series.
func tabulate(lines []line, level func(float64) string) [][]string {
	if len(lines) > phrase.MostListed {
		slices.SortStableFunc(lines, func(a, b line) int { return cmp.Compare(b.p95, a.p95) })
	}
	rows := [][]string{{"series", "samples", "gaps", "p95", "peak"}}
	for _, l := range lines[:min(len(lines), phrase.MostListed)] {
		gaps := "none"
		if l.gaps > 0 {
			gaps = fmt.Sprintf("%d, up to %s", l.gaps, spoken(l.longestGap))
		}
		rows = append(rows, []string{phrase.Clipped(l.name, 60), fmt.Sprint(l.used), gaps, level(l.p95), level(l.peak)})
	}
	if more := len(lines) - phrase.MostListed; more > 0 {
		rows = append(rows, []string{fmt.Sprintf("and %d less busy", more)})
	}
	return rows
}

func spoken(d time.Duration) string {
	switch {
	case d >= 48*time.Hour:
		return units.Digits(d.Hours()/24, 3) + " days"
	case d >= time.Hour:
		return units.Digits(d.Hours(), 3) + " h"
	case d >= time.Minute:
		return units.Digits(d.Minutes(), 3) + " min"
	}
	return units.Format(d.Seconds(), units.Time)
}
