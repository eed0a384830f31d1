package series

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/dimension/dimension/internal/distinct"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
)

// A tally is what happened to the rows of a source, over all of its series.
type tally struct {
	facts, warnings []string
	notes           []string            // on every series
	ofColumn        map[string][]string // on the series of one column of a wide export

	rows                 int
	unplaced, unreadable faultCount
	counts               []count
	used, dropped        int

	bareUnits, steps, busyHours, windows []string
	earliest, latest                     time.Time

	judged        int // series that have a capacity
	mostLoad      float64
	unitConfirmed bool
	carries       bool // some sample is above zero

	suspicions []string
	suspects   map[string][]string // the series that each suspicion is about
}

// A count is of the rows or samples that met one fate, as in "dropped as exact repeats".
type count struct {
	fate, noun string
	n          int
}

// add counts rows or samples that are left out or changed.
func (t *tally) add(n int, noun, fate string) {
	i := slices.IndexFunc(t.counts, func(c count) bool { return c.fate == fate })
	switch {
	case i >= 0:
		t.counts[i].n += n
	case n > 0:
		t.counts = append(t.counts, count{fate, noun, n})
	}
}

func (t *tally) fact(facts ...string) { t.facts = distinct.Append(t.facts, facts...) }
func (t *tally) warn(warning string)  { t.warnings = distinct.Append(t.warnings, warning) }

// columnNotes keeps the doubts about a column. Unless the export is wide, they concern every series.
func (t *tally) columnNotes(header string, wide bool, notes []string) {
	if !wide {
		t.notes = distinct.Append(t.notes, notes...)
		return
	}
	if t.ofColumn == nil {
		t.ofColumn = map[string][]string{}
	}
	t.ofColumn[header] = distinct.Append(t.ofColumn[header], notes...)
	if len(t.warnings) < mostSuspicions {
		t.warnings = distinct.Append(t.warnings, notes...)
	}
}

// mostSuspicions bounds the warnings of a source. Each series keeps all its own as notes.
const mostSuspicions = 20

func (t *tally) suspect(name, suspicion string) {
	if t.suspects == nil {
		t.suspects = map[string][]string{}
	}
	names := t.suspects[suspicion]
	if len(names) == 0 && len(t.suspicions) == mostSuspicions {
		return
	}
	if len(names) == 0 || names[len(names)-1] != name {
		t.suspicions = distinct.Append(t.suspicions, suspicion)
		t.suspects[suspicion] = append(names, name)
	}
}

func (t *tally) step(step time.Duration) {
	if step > 0 && len(t.steps) < phrase.MostListed {
		t.steps = distinct.Append(t.steps, spoken(step))
	}
}

func (t *tally) count(s *Summary, statistic Statistic) {
	t.used += s.Used
	t.dropped += s.Dropped
	if statistic.is(BusyHour) {
		profile := s.Profile
		for hour, skipped := range statistic.skipped {
			if skipped {
				profile.Count[hour] = 0
			}
		}
		hour, _ := profile.busyHour()
		t.busyHours = distinct.Append(t.busyHours, fmt.Sprintf("%02d:00", hour))
	}
	if s.window > 0 {
		t.windows = distinct.Append(t.windows, spoken(s.window))
	}
	if t.earliest.IsZero() || s.From.Before(t.earliest) {
		t.earliest = s.From
	}
	if s.To.After(t.latest) {
		t.latest = s.To
	}
}

// Notes are those that concern every series. Some are known only once all have been summarised.
func (set *Set) Notes() []string {
	t := &set.tally
	notes := slices.Clone(t.notes)
	// One link may be idle, but hardly all of them, so this is judged over the whole source.
	if t.judged > 0 && t.mostLoad > 0 && t.mostLoad < 1e-3 && !t.unitConfirmed {
		notes = append(notes, "no sample reaches a thousandth of the capacity; "+
			"check the unit (rate or volume, and its prefix), and measured.unit")
	}
	if t.used > 0 && !t.carries {
		notes = append(notes, "every sample is zero; if the link is in use, check the poller and measured.traffic")
	}
	if !set.format.timed && set.format.unreadTimes != "" {
		notes = append(notes, "the samples are taken without their times, as "+set.format.unreadTimes)
	}
	return notes
}

// Facts say what was read, dropped and assumed, in the series that have been summarised.
func (set *Set) Facts() []string {
	t := &set.tally
	facts := slices.Clone(t.facts)
	say := func(when bool, format string, args ...any) {
		if when {
			facts = append(facts, fmt.Sprintf(format, args...))
		}
	}
	const layout = "2006-01-02 15:04"
	say(true, "traffic is the %s of %s: %s used and %d dropped, from %s", set.spec.Statistic.Name,
		phrase.Quoted(set.Headers, "or"), phrase.Counted(t.used, "sample"), t.dropped, phrase.Counted(t.rows, "row"))
	say(len(t.windows) > 0, "only the last %s of each series count for today", units.List(t.windows, "or"))
	say(!t.earliest.IsZero(), "the samples run from %s to %s; any with a zone are given in UTC",
		t.earliest.Format(layout), t.latest.Format(layout))
	say(len(t.bareUnits) > 0, "its numbers are read in %s", units.List(t.bareUnits, "or"))
	say(len(t.steps) > 0, "the usual step between samples is %s", units.List(t.steps, "or"))
	say(len(t.busyHours) == 1, "the busy hour starts at %s", strings.Join(t.busyHours, ""))
	say(set.spec.Utilisation != "", "capacity is the sum of traffic over the sum of %q%s", set.spec.Utilisation,
		phrase.If(set.spec.UtilisationOf != "", fmt.Sprintf(" as a share of %q", set.spec.UtilisationOf)))
	for _, c := range t.counts {
		facts = append(facts, c.fate+": "+phrase.Counted(c.n, c.noun))
	}
	return facts
}

// Warnings are the facts that may change an answer.
func (set *Set) Warnings() []string {
	t := &set.tally
	warnings := slices.Concat(t.warnings, set.Notes())
	if f := t.unreadable; f.count > 0 {
		warnings = append(warnings,
			fmt.Sprintf("dropped as unreadable: %s, the first in %s", phrase.Counted(f.count, "sample"), f.first))
	}
	if f := t.unplaced; f.count > 0 {
		warnings = append(warnings, fmt.Sprintf("dropped for want of a readable time or name: %s, the first %s",
			phrase.Counted(f.count, "row"), f.first))
	}
	for _, suspicion := range t.suspicions {
		names := t.suspects[suspicion]
		warnings = append(warnings, phrase.If(names[0] != "", "for "+phrase.Quoted(names, "and")+", ")+suspicion)
	}
	return warnings
}
