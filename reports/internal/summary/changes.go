package summary

import (
	"cmp"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
	"github.com/dimension/dimension/reports/internal/words"
)

// Outage answers whether what is down can come out. It is empty if nothing is.
func (c *Choice) Outage() Line {
	if c == nil || len(c.Down) == 0 {
		return Line{}
	}
	with := c.Named(c.Chosen)
	var faults []string
	was := cmp.Or(c.Unchanged, new(planner.Appraisal))
	if shorter := with.ShorterThan(was); len(shorter) > 0 {
		faults = append(faults, phrase.Few(shorter, "and", strings.Clone)+" would miss a target, or miss it by more")
	}
	if with.Unrouted > was.Unrouted*(1+1e-6) {
		faults = append(faults, words.Rate(with.Unrouted)+" would have no path")
	} else if with.CutOffFailures > was.CutOffFailures || with.CutOffToday > was.CutOffToday*(1+1e-6) {
		faults = append(faults, words.Plural(float64(with.CutOffFailures), "further failure")+" would cut traffic off, "+
			words.Rate(with.CutOffToday)+" at worst"+
			phrase.If(was.CutOffFailures > 0, " (without this outage, "+words.Plural(float64(was.CutOffFailures), "failure")+" would)"))
	}
	if with.LosesMore(was) && len(faults) > 0 {
		faults = append(faults, words.Rate(with.Lost-was.Lost)+" of its own traffic would be lost")
	}
	down, met := units.List(c.Down, "and"), "every link meets its targets"
	if with.Short > 0 {
		met = "every link meets its targets, but for " + words.Grouped(int64(with.Short)) + " short already and no worse for it"
	}
	switch {
	case len(faults) > 0:
		return Line{page.Bad, "NO, " + down + " cannot come out safely: " + strings.Join(faults, "; ")}
	case with.LosesMore(was):
		return Line{page.Warning, down + " can come out ONLY if " + words.Rate(with.Lost-was.Lost) + " of its own traffic may be lost; " +
			"for the rest, " + met + phrase.If(with.Unjudged > 0 || with.Failures == 0, ", as far as it was judged")}
	case with.Unjudged > 0:
		return Line{page.Doubtful, "it is not known whether " + down + " can come out: no capacity is given for " +
			words.Plural(float64(with.Unjudged), "link")}
	case with.Failures == 0:
		return Line{page.Doubtful, down + " can come out if nothing else fails, as no failure is tried: " + met}
	}
	return Line{page.Good, "YES, " + down + " can come out: normally and in each of " +
		words.Plural(float64(with.Failures), "further failure") + ", " + met + ", and no more can be cut off than before"}
}

// StaysOut follows the answer on an outage, where orders or dates do.
const StaysOut = "any orders and dates in this report are as if it stayed out"

// Effect says what base's own changes do, against none. It is empty if it has none.
func (c *Choice) Effect() (text string, shifts []planner.OrderShift) {
	if c == nil || c.Unchanged == nil || len(c.Down) > 0 {
		return "", nil
	}
	shifts = c.Base.ShiftsFrom(c.Unchanged)
	var names []string
	for _, change := range c.Base.Changes {
		if !change.Overrides && !change.PastHorizon {
			names = append(names, change.Name)
		}
	}
	if len(names) == 0 {
		return "", nil
	}
	parts := []string{cmp.Or(ShiftCounts(shifts), phrase.If(c.Priced, "moves no order"))}
	switch more := words.Whole(c.Base.Present) - words.Whole(c.Unchanged.Present); {
	case more > 0:
		parts = append(parts, "adds "+c.money(more)+" to the present cost")
	case more < 0:
		parts = append(parts, "saves "+c.money(-more)+" at present value")
	}
	switch was, now := c.Unchanged.RunsOut, c.Base.RunsOut; {
	case was.Equal(now):
	case was.IsZero():
		parts = append(parts, "makes capacity run out on "+words.Date(now))
	case now.IsZero():
		parts = append(parts, "keeps capacity from running out")
	default:
		parts = append(parts, "moves the first run-out from "+words.Date(was)+" to "+words.Date(now))
	}
	parts = append(parts, risks(c.Base, c.Unchanged, true), risks(c.Base, c.Unchanged, false))
	subject := "the change " + names[0] + " "
	if len(names) > 1 {
		subject = "the plan with the changes " + phrase.Few(names, "and", strings.Clone) + " "
	}
	parts = slices.DeleteFunc(parts, func(part string) bool { return part == "" })
	return subject + cmp.Or(strings.Join(parts, "; it "), "moves no date"), shifts
}

// Waits tell of the elements that are short until equipment on order comes.
func (c *Choice) Waits(most int) (lines []string) {
	if c == nil {
		return nil
	}
	for _, o := range c.Named(c.Chosen).Outcomes {
		for _, s := range o.Shortfalls {
			if s.Awaited != "" {
				lines = append(lines, o.Name+" is SHORT for "+words.Plural(float64(s.Days()), "day")+", from "+words.Date(s.From)+
					" until the change "+s.Awaited+" brings its equipment on "+words.Date(s.Until))
			}
		}
	}
	if more := len(lines) - most; more > 0 {
		return append(lines[:most], "and "+words.Plural(float64(more), "more wait")+" for equipment, which the notes give")
	}
	return lines
}

// LeftOut names the changes that come after the horizon. It is empty if none does.
func LeftOut(study *planner.Study) string {
	var names []string
	for _, c := range study.Applied {
		if c.PastHorizon {
			names = append(names, c.Name)
		}
	}
	return phrase.If(len(names) > 0, "after the horizon, and so left out: "+phrase.Few(names, "and", strings.Clone))
}
