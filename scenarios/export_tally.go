package scenarios

import (
	"fmt"
	"strings"
	"time"

	"github.com/dimension/dimension/internal/distinct"
	"github.com/dimension/dimension/internal/units"
)

// A tally is what happened to an export's rows, over all of its series.
type tally struct {
	rows, remarks            int
	unplaced, firstUnplaced  int // rows with no time or name
	used, dropped            int
	repeats, clashes, faulty int
	aboveCapacity, full      int
	firstFault, unplacedText string
	steps, busyHours         []string
	volumes                  bool
	suspects                 map[string][]string // the series that each warning is about
	suspicions               []string
	earliest, latest         time.Time
}

func (t *tally) suspect(s *series, warning string) {
	if t.suspects == nil {
		t.suspects = map[string][]string{}
	}
	if names := t.suspects[warning]; len(names) == 0 || names[len(names)-1] != s.name {
		t.suspicions, t.suspects[warning] = distinct.Append(t.suspicions, warning), append(names, s.name)
	}
}

// report records what was read, dropped and assumed.
func (x *export) report(l *loader) {
	t := &x.tally
	var headers, bare []string
	for _, g := range x.groups {
		l.record(x.file, g.columns...)
		for _, c := range g.columns[:g.traffics] {
			if headers = append(headers, string(c.Header())); c.BareUnit() != "" {
				bare = distinct.Append(bare, c.BareUnit())
			}
		}
	}
	l.note(x.name, fmt.Sprintf("traffic is the %s of %s: %s used and %d dropped, from %s", x.statistic.name, listed(headers, "or"), counted(t.used, "sample"), t.dropped, counted(t.rows, "row")))
	if x.times != nil && !t.earliest.IsZero() {
		const layout = "2006-01-02 15:04"
		l.note(x.name, "the samples run from "+t.earliest.Format(layout)+" to "+t.latest.Format(layout)+"; any with a zone are given in UTC")
		l.note(x.name, x.times.Facts...)
	}
	say := func(record func(string, ...string), when bool, text string) {
		if when {
			record(x.name, text)
		}
	}
	say(l.note, len(bare) > 0, "its numbers are read in "+units.List(bare, "or"))
	say(l.note, len(t.steps) > 0, "the usual step between samples is "+units.List(t.steps, "or"))
	say(l.note, t.volumes && x.interval == 0, "volumes are taken to be per step (measured.interval overrides this)")
	say(l.note, len(t.busyHours) == 1, "the busy hour starts at "+strings.Join(t.busyHours, ""))
	say(l.note, t.full > 0, "counted as a full link, being within 2% above the capacity: "+counted(t.full, "sample"))
	say(l.warn, x.times == nil && x.unreadTimes != "", "the samples are taken without their times, as "+x.unreadTimes)
	say(l.note, x.utilisation != "", fmt.Sprintf("capacity is the sum of traffic over the sum of %q", x.utilisation))
	say(l.note, t.remarks > 0, "skipped as totals, headings or notes: "+counted(t.remarks, "row"))
	say(l.note, t.repeats > 0, "dropped as exact repeats: "+counted(t.repeats, "row"))
	say(l.note, t.clashes > 0, "kept, though at the same time as another: "+counted(t.clashes, "row"))
	say(l.note, t.aboveCapacity > 0, "dropped as polling faults, being above the capacity: "+counted(t.aboveCapacity, "sample"))
	say(l.warn, t.faulty > 0, fmt.Sprintf("dropped as unreadable: %s, the first in %s", counted(t.faulty, "sample"), t.firstFault))
	say(l.warn, t.unplaced > 0, fmt.Sprintf("dropped for want of a readable time or name: %s, the first row %d", counted(t.unplaced, "row"), t.firstUnplaced))
	for _, warning := range t.suspicions {
		l.warn(x.name, strings.TrimPrefix("for "+listed(t.suspects[warning], "and")+", "+warning, `for "", `))
	}
}
