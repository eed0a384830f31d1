package summary

import (
	"slices"
	"sync"

	"github.com/dimension/dimension/planner"
)

// A Compactor keeps the summary of a long inventory small. The terminal names the worst few elements and only counts the
// rest, so all that count alike can share one row.
type Compactor struct {
	worst    []Urgency // the few so far, worst first
	standIns map[countedAs]*Row
}

// countedAs is all that the totals ask of a row that has no remarks.
type countedAs struct {
	scenario             string
	kind                 planner.Kind
	verdict              Verdict
	due, ahead, pressing bool
}

// spareRows holds those that were replaced, to be filled again.
var spareRows = sync.Pool{New: func() any { return new(Row) }}

// Compact replaces each row that can no longer be named by the first such one that counts alike.
func (f *Compactor) Compact(batch []*Row, named int) {
	for i, row := range batch {
		if row.IsSweep() || f.admit(row.urgency, named) || row.standsAlone() {
			continue
		}
		e := row.Element
		key := countedAs{e.Scenario, e.Description.Kind, row.Verdict, row.Due, row.looksAhead(), row.cannotWait()}
		if f.standIns == nil {
			f.standIns = map[countedAs]*Row{}
		}
		if standIn := f.standIns[key]; standIn != nil {
			batch[i] = standIn
			spareRows.Put(row)
		} else {
			f.standIns[key] = row
		}
	}
}

// admit reports whether an element is among the worst so far. Of equals, the earlier is.
func (f *Compactor) admit(u Urgency, named int) bool {
	place := len(f.worst)
	for place > 0 && u.Compare(f.worst[place-1]) < 0 {
		place--
	}
	if place == named {
		return false
	}
	f.worst = slices.Insert(f.worst[:min(len(f.worst), named-1)], place, u)
	return true
}

// standsAlone reports a row that may be named or added up however low its urgency.
func (row *Row) standsAlone() bool {
	return len(row.Notes) > 0 || row.Schedule != nil || row.checks != checkCounts{} || row.Verdict.counters != planner.CounterVerdict{}
}
