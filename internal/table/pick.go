package table

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/dimension/dimension/internal/distinct"
	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/phrase"
)

// A Condition picks the rows that have one of some values in a column, in any case.
type Condition struct {
	Key    string // that states it
	Column string
	Values []string
}

// A picker applies a condition to one table.
type picker struct {
	Condition
	index  int
	reason string   // for leaving a row out
	met    []bool   // by some row, for each value
	others []string // the first few values of the rows left out
}

func (p *picker) picks(r *Row) bool {
	text := norm.NFC.String(r.At(p.index).Text)
	for i, value := range p.Values {
		if strings.EqualFold(text, value) {
			p.met[i] = true
			return true
		}
	}
	if len(p.others) <= phrase.MostListed && !slices.Contains(p.others, text) {
		p.others = append(p.others, strings.Clone(text))
	}
	return false
}

// Pick leaves out of Head and Rows all that fails a condition. It returns the conditions whose columns the table lacks.
// The header must be set, and no Column made yet.
func (f *File) Pick(conditions []Condition) (lacking []Condition, err error) {
	f.awaitAhead()
	f.pickers = nil
	for _, c := range conditions {
		if index, err := f.Find(c.Column); index < 0 && err == nil {
			lacking = append(lacking, c)
			continue
		}
		p := &picker{Condition: c, met: make([]bool, len(c.Values))}
		if p.index, err = f.Require(c.Column, c.Key); err != nil {
			return nil, err
		}
		p.Values = nil
		for _, value := range c.Values {
			p.Values = append(p.Values, norm.NFC.String(trim(value)))
		}
		p.reason = fmt.Sprintf("left out by %s, which picks %s", c.Key, phrase.Quoted(c.Values, "and"))
		f.pickers = append(f.pickers, p)
	}
	if len(lacking) == len(conditions) {
		return lacking, nil
	}
	f.Head, f.roles, f.figures = nil, nil, nil
	if err := f.readHead(); err != nil || len(f.Head) > 0 {
		return lacking, err
	}
	doubts := f.Unmet()
	if doubts == nil {
		doubts = []string{"no row meets all the conditions of " + keys.Where}
	}
	return nil, f.Errorf(0, "%s; correct it, as no row is left", strings.Join(doubts, "; "))
}

func (f *File) picks(r *Row) bool {
	var failed *picker
	for _, p := range f.pickers { // each sees every row, to know which of its values occur
		if !p.picks(r) && failed == nil {
			failed = p
		}
	}
	if failed != nil {
		f.LeaveOut(r.Line, failed.reason)
	}
	return failed == nil
}

// PicksBy reports a column that a condition tests.
func (f *File) PicksBy(column int) bool {
	return slices.ContainsFunc(f.pickers, func(p *picker) bool { return p.index == column })
}

// Unmet says which values of the conditions no row had, as a slip of the pen would leave rows out. The rows must have
// been read.
func (f *File) Unmet() (doubts []string) {
	f.awaitAhead()
	for _, p := range f.pickers {
		var unmet []string
		for i, value := range p.Values {
			if !p.met[i] {
				unmet = distinct.Append(unmet, value)
			}
		}
		if unmet != nil && p.others != nil {
			doubts = append(doubts, fmt.Sprintf("%s lists %s, which no row has; the rows left out have %s",
				p.Key, phrase.Quoted(unmet, "and"), phrase.Quoted(p.others, "or")))
		}
	}
	return doubts
}

// NoColumn is the error for a condition that Pick returned, and that no other table can take.
func (f *File) NoColumn(c Condition) error {
	return f.Errorf(0, "no column is named %q, as %s needs; the columns are %s", c.Column, c.Key, f.Listed())
}

// Omissions say how many rows were left out so far, for each reason.
func (f *File) Omissions() (facts []string) {
	for reason, rows := range f.LeftOut {
		facts = append(facts, reason+": "+phrase.Counted(rows, "row"))
	}
	return facts
}

// omissions count the rows of a file that are left out, by reason. A file and those reshaped from it share them.
type omissions struct{ all []omission }

type omission struct {
	reason         string
	count, through int // the last line counted, so that a second reading adds nothing
}

// LeaveOut records that a line is not read. The reason reads as in "skipped as titles".
func (o *omissions) LeaveOut(line int, reason string) {
	i := slices.IndexFunc(o.all, func(known omission) bool { return known.reason == reason })
	if i < 0 {
		i, o.all = len(o.all), append(o.all, omission{reason: reason})
	}
	if own := &o.all[i]; line > own.through {
		own.count, own.through = own.count+1, line
	}
}

// LeftOut yields each reason for which rows were left out, with their number so far.
func (f *File) LeftOut(yield func(reason string, rows int) bool) {
	f.awaitAhead()
	for _, o := range f.omissions.all {
		if !yield(o.reason, o.count) {
			return
		}
	}
}
