package inspect

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/dimension/dimension/internal/distinct"
	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/series"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
)

// A survey reads an export again and again, each time with the answers that it has pointed to.
type survey struct {
	source     series.Source
	set        *series.Set // nil if no sample could be read
	open       []*series.Question
	settings   []setting
	links      []link // if each has its own columns
	isCell     bool
	unanswered *series.Question // that keeps any sample from being read
}

// mostOthers is how many rival columns fit in a remark.
const mostOthers = 4

// mostRounds is more than the keys that can be in question.
const mostRounds = 12

func (in *inspection) samples(r *Report, headers []table.Header, cells *cellCounters) error {
	s := &survey{source: series.Source{Name: in.paths[0], Exports: in.exports}}
	s.source.Spec.Unit = in.Unit
	s.source.Names, s.source.Spec.By = in.rowNames, in.joinedBy
	if in.joinedBy != nil {
		s.choose(keys.MeasuredBy, quoteAll(in.joinedBy), "holds the names of the links")
	}
	if cells != nil {
		s.takeCellCounters(cells, r)
	}
	s.findUptime(headers)
	s.source.Limits = func(string) series.Limits {
		// Where no capacity is known, a percentage is shown as one of 100 bit/s.
		limits := series.Limits{Capacity: in.Capacity, IsLineRate: !s.isCell, ShareOf: 100, MostTraffic: series.MostOnLink}
		if s.isCell {
			limits.MostTraffic = series.MostInCell
		}
		return limits
	}
	for range mostRounds {
		if s.unanswered != nil {
			s.open = []*series.Question{s.unanswered}
			break
		}
		var err error
		s.set, s.open, err = s.source.Survey()
		if err != nil {
			return err
		}
		if !s.answer() {
			break
		}
	}
	levels, err := in.describe(r, s)
	if err != nil {
		return err
	}
	r.Draft = in.draft(s, levels)
	return nil
}

// choose records a key that the file points to.
func (s *survey) choose(key, value, why string) {
	s.settings = slices.DeleteFunc(s.settings, func(other setting) bool { return other.key == key })
	s.settings = append(s.settings, setting{key: key, value: value, remark: why})
}

// answer takes the likely answers, and reports whether there were any.
func (s *survey) answer() (answered bool) {
	spec := &s.source.Spec
	for _, q := range s.open {
		if q.Key == keys.MeasuredTraffic && s.links == nil && s.source.Names == nil {
			if s.links = linksAmong(q.Choices); s.links != nil {
				for _, l := range s.links {
					s.source.Names = append(s.source.Names, l.name)
				}
				return true
			}
		}
		if len(q.Likely) == 0 {
			continue
		}
		switch q.Key {
		case keys.MeasuredTraffic:
			spec.Traffic = q.Likely
			others := slices.DeleteFunc(slices.Clone(q.Choices), func(c string) bool { return slices.Contains(q.Likely, c) })
			why := phrase.If(len(q.Likely) == 2, "the busier direction counts")
			if len(others) > 0 {
				why = "check this; the file also has " + phrase.Quoted(others[:min(len(others), mostOthers)], "and")
				why += phrase.If(len(others) > mostOthers, ", among others")
			}
			s.choose(q.Key, quoteAll(q.Likely), why)
		case keys.MeasuredBy:
			spec.By = distinct.Append(spec.By, q.Likely...)
			s.choose(q.Key, quoteAll(spec.By), "a result for each"+phrase.If(!s.isCell && q.Parts && series.NameRank(q.Likely[0]) > 1, "; if they are parts of one link, set measured.sum = true instead"))
		case keys.MeasuredDirection:
			spec.Direction = q.Likely[0]
			s.choose(q.Key, quote(spec.Direction), "the busier direction counts")
		case keys.MeasuredEnd:
			spec.End = q.Likely[0]
			s.choose(q.Key, quote(spec.End), "the rows overlap, so they are flow records")
		case keys.MeasuredCounter:
			spec.Counter, _ = strconv.Atoi(q.Likely[0])
			s.choose(q.Key, q.Likely[0], "the values rise as a running counter's do")
		default:
			continue
		}
		answered = true
	}
	return answered
}

func (s *survey) asks(key string) bool {
	return slices.ContainsFunc(s.open, func(q *series.Question) bool { return q.Key == key })
}

func (in *inspection) draft(s *survey, levels levels) Draft {
	paths := make([]string, len(in.paths))
	for i, path := range in.paths {
		paths[i] = filepath.ToSlash(path)
	}
	capacity := setting{key: keys.Capacity, value: `"1 Gbit/s"`, optional: true, remark: "give today's, for a verdict and a check on the unit"}
	switch {
	case in.Capacity > 0:
		capacity = setting{key: keys.Capacity, value: quote(units.FormatDigits(in.Capacity, units.Rate, 12))}
	case levels.ofCapacity:
		capacity = setting{key: keys.Capacity, open: true, remark: "the traffic is a share of it"}
	}
	var common []setting
	if s.source.Spec.Utilisation == "" {
		common = append(common, capacity)
	}
	common = append(common, setting{key: keys.MeasuredFile, value: quoteAll(paths)})
	if in.Sheet != "" {
		common = append(common, setting{key: keys.MeasuredSheet, value: quote(in.Sheet)})
	}
	if in.Unit != "" && !s.asks(keys.MeasuredUnit) {
		common = append(common, setting{key: keys.MeasuredUnit, value: quote(in.Unit)})
	}
	common = append(common, s.settings...)
	for _, q := range s.open {
		common = append(common, openSetting(q, levels))
	}
	d := Draft{Target: true, kind: "link", name: in.stem(), settings: common, links: s.links}
	if s.isCell {
		d.kind = "cell"
	}
	if s.set != nil && !s.isCell && s.set.PresumedVolume() != "" {
		rate := quote(s.set.PresumedVolume() + "/s")
		d.settings = append(d.settings, setting{
			key: keys.MeasuredUnit, value: rate, optional: true, remark: "if the numbers are per second, and not for each step",
			otherwise: "that each number is the volume of a step, and not " + rate,
		})
	}
	return d
}

func openSetting(q *series.Question, levels levels) setting {
	s := setting{key: q.Key, open: true, remark: q.Error()}
	if placed, found := errors.AsType[*table.Error](q.Err); found {
		s.remark = placed.Cause
	}
	lacksUnit := q.Key == keys.MeasuredUnit && errors.Is(q, units.ErrNoUnit) && len(q.Choices) > 0
	if lacksUnit {
		s.remark = "the numbers have no unit; find it in the tool that wrote them, and keep that line"
	}
	for _, value := range q.Choices[:min(len(q.Choices), phrase.MostListed)] {
		c := choice{value: quote(value)}
		if q.Key == keys.MeasuredCounter || q.Key == keys.MeasuredSampling && value == "1" {
			c.value = value
		}
		if lacksUnit {
			c.remark = levels.meaning(value)
		}
		s.choices = append(s.choices, c)
	}
	return s
}

// meaning says what the busiest series would come to in a unit.
func (l levels) meaning(unit string) string {
	if factor, err := units.Factor(unit, units.Rate); err == nil {
		return "p95 would be " + units.Format(l.busiest*factor, units.Rate)
	}
	if factor, err := units.Factor(unit, units.Size); err == nil && l.perVolume > 0 {
		return fmt.Sprintf("as a volume, p95 would be %s", units.Format(l.busiest*factor*l.perVolume, units.Rate))
	}
	return phrase.If(strings.Contains(unit, "%"), "of the capacity")
}
