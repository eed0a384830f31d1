package reports

import (
	"slices"
	"sync"

	"github.com/dimension/dimension/planner"
)

// A folder keeps the summary of a long inventory small. The terminal names the worst few elements and only counts the
// rest, so all that count alike can share one digest.
type folder struct {
	worst    []urgency // the few so far, worst first
	standIns map[countedAs]*digest
}

// countedAs is all that the totals ask of a digest that has no remarks.
type countedAs struct {
	scenario             string
	kind                 planner.Kind
	verdict              verdict
	due, ahead, pressing bool
}

// spareDigests holds those that were replaced, to be filled again.
var spareDigests = sync.Pool{New: func() any { return new(digest) }}

// fold replaces each digest that can no longer be named by the first such one that counts alike.
func (f *folder) fold(batch []*digest) {
	for i, d := range batch {
		if d.isSweep() || f.admit(d.urgency) || d.hasRemarks() {
			continue
		}
		e := d.element
		key := countedAs{e.Scenario, e.Description.Kind, d.verdict, d.due, d.looksAhead(), d.cannotWait()}
		if f.standIns == nil {
			f.standIns = map[countedAs]*digest{}
		}
		if standIn := f.standIns[key]; standIn != nil {
			batch[i] = standIn
			spareDigests.Put(d)
		} else {
			f.standIns[key] = d
		}
	}
}

// admit reports whether an element is among the worst so far. Of equals, the earlier is.
func (f *folder) admit(u urgency) bool {
	place := len(f.worst)
	for place > 0 && u.compare(f.worst[place-1]) < 0 {
		place--
	}
	if place == mostLines {
		return false
	}
	f.worst = slices.Insert(f.worst[:min(len(f.worst), mostLines-1)], place, u)
	return true
}

// hasRemarks reports a digest that may be named or added up however low its urgency.
func (d *digest) hasRemarks() bool {
	return len(d.notes) > 0 || d.schedule != nil || d.checks != checkCounts{} || d.verdict.counters != planner.CounterVerdict{}
}
