package scenarios

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/table"
)

// A Fault is one thing wrong with the input.
type Fault struct {
	File       string // with the row or column, in a table
	Line       int    // 0 if the fault has none
	Key        string
	Cause, Fix string
}

func (f Fault) Error() string {
	where := f.File
	if f.Line > 0 {
		where += ":" + strconv.Itoa(f.Line)
	}
	parts := slices.DeleteFunc([]string{where, f.Key, f.Cause}, func(part string) bool { return part == "" })
	return strings.TrimSuffix(strings.Join(parts, ": ")+"; "+f.Fix, "; ")
}

// Faults is all that is wrong with the input.
type Faults []Fault

func (f Faults) Error() string {
	lines := make([]string, len(f))
	for i, fault := range f {
		lines[i] = fault.Error()
	}
	return strings.Join(lines, "\n")
}

// A place is where something was written. Finding its line is slow, so that waits for a fault.
type place struct {
	file   string
	prefix string // of the keys there, such as "link.uplink."
	line   func() int
}

func at(file string) place { return place{file: file} }

// mostFaults is as many as anybody reads.
const mostFaults = 100

type faultList struct {
	listed Faults
	more   int
}

func (l *faultList) count() int { return len(l.listed) + l.more }

func (l *faultList) add(p place, key, cause, fix string) {
	if len(l.listed) == mostFaults {
		l.more++
		return
	}
	f := Fault{File: p.file, Key: strings.TrimSuffix(p.prefix+key, "."), Cause: cause, Fix: fix}
	if p.line != nil {
		f.Line = p.line()
	}
	if !slices.Contains(l.listed, f) {
		l.listed = append(l.listed, f)
	}
}

// fail adds an error, at its own place if it is about a table.
func (l *faultList) fail(p place, key string, err error) {
	if inTable, ok := errors.AsType[*table.Error](err); ok {
		l.add(at(inTable.Place), "", inTable.Cause, "")
	} else {
		l.add(p, key, err.Error(), "")
	}
}

// sorted keeps the files in the order that they were read, and goes down each by line.
func (l *faultList) sorted() Faults {
	first := func(f Fault) int {
		return slices.IndexFunc(l.listed, func(other Fault) bool { return other.File == f.File })
	}
	all := slices.SortedStableFunc(slices.Values(l.listed), func(a, b Fault) int { return cmp.Or(first(a)-first(b), a.Line-b.Line) })
	if l.more > 0 {
		all = append(all, Fault{Cause: fmt.Sprintf("and %d more faults", l.more)})
	}
	return all
}

// nearest returns the name that the word is probably a slip for, or "".
func nearest(word string, names []string) (best string) {
	word = table.Fold(word)
	least := 2 + len(word)/4
	for _, name := range names {
		folded := table.Fold(name)
		distance := levenshtein.ComputeDistance(word, folded)
		if distance > 1 && strings.HasSuffix(folded, " "+word) { // "blocking" for "target.blocking"
			distance = 1
		}
		if distance < least {
			best, least = name, distance
		}
	}
	return best
}

// suggest is the fix for a word that is not one of the names.
func suggest(word string, names []string) string {
	if name := nearest(word, names); name != "" {
		return fmt.Sprintf("did you mean %q?", name)
	}
	return "choose from " + listed(names, "or")
}

// listed quotes the first few names.
func listed(names []string, conjunction string) string {
	return phrase.Few(names, conjunction, func(name string) string { return strconv.Quote(phrase.Clipped(name, 80)) })
}

func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return strconv.Itoa(n) + " " + noun + "s"
}
