// Package fault gathers what is wrong with the input, so that one run reports all of it.
package fault

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dimension/dimension/internal/distinct"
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

// A Place is where something was written. Finding its line is slow, so that waits for a fault.
type Place struct {
	File   string
	Prefix string // of the keys there, such as "link.uplink."
	Line   func() int
}

// At is a whole file.
func At(file string) Place { return Place{File: file} }

// mostListed is as many faults as anybody reads.
const mostListed = 100

// A List holds each fault once.
type List struct {
	listed []Fault
	more   int
}

// Count is the number of faults so far.
func (l *List) Count() int { return len(l.listed) + l.more }

// Add adds a fault of a key, which is named without the place's prefix.
func (l *List) Add(p Place, key, cause, fix string) {
	if len(l.listed) == mostListed {
		l.more++
		return
	}
	f := Fault{File: p.File, Key: strings.TrimSuffix(p.Prefix+key, "."), Cause: cause, Fix: fix}
	if p.Line != nil {
		f.Line = p.Line()
	}
	l.listed = distinct.Append(l.listed, f)
}

// Fail adds an error, or each of several that are joined. One that is about a table has its own place.
func (l *List) Fail(p Place, key string, err error) {
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		for _, each := range joined.Unwrap() {
			l.Fail(p, key, each)
		}
		return
	}
	if inTable, ok := errors.AsType[*table.Error](err); ok {
		l.Add(At(inTable.Place), "", inTable.Cause, "")
		return
	}
	l.Add(p, key, err.Error(), "")
}

// Sorted keeps the files in the order that they were read, and goes down each by line.
func (l *List) Sorted() []Fault {
	first := func(f Fault) int {
		return slices.IndexFunc(l.listed, func(other Fault) bool { return other.File == f.File })
	}
	all := slices.Clone(l.listed)
	slices.SortStableFunc(all, func(a, b Fault) int { return cmp.Or(first(a)-first(b), a.Line-b.Line) })
	if l.more > 0 {
		all = append(all, Fault{Cause: fmt.Sprintf("and %d more faults", l.more)})
	}
	return all
}
