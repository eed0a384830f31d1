package table

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/units"
)

// A Role is what a column says of the numbers beside it. Whoever reads a table uses each column that has one, or names
// it in a note. Column.ReadRow applies the first three.
type Role int

// The roles.
const (
	NoRole Role = iota
	UnitRole
	RawRole
	HighSpeedRole
	PeriodRole
	EndRole
	SamplingRole
	StatusRole
)

// periodUnits may end the header of a column of periods.
const periodUnits = `(s|secs?|seconds?|ms|msecs?|milliseconds|mins?|minutes?|h|hrs?|hours?|hh? mm ss)`

// roles declares how each is recognised: by the words of its header, in small letters, and by its first cells.
var roles = []struct {
	role    Role
	meaning string
	header  *regexp.Regexp
	fits    func(f *File, column int) bool
}{
	{
		RawRole, "the unrounded values of another column", regexp.MustCompile(`^raw | raw$`),
		func(f *File, column int) bool { return f.shownTwin(column) >= 0 },
	},
	{RawRole, "the unrounded values of another column", regexp.MustCompile(``), (*File).hasOwnRawMark},
	{HighSpeedRole, "the speed where ifSpeed overflows", regexp.MustCompile(`\bif ?high ?speed\b`), holdsNumbers},
	{UnitRole, "each row's unit", unitWord, someCell(isUnitOfTraffic)},
	{UnitRole, "each row's unit", regexp.MustCompile(``), mostCells(isSpeltOutUnit)},
	{
		SamplingRole, "the rate at which packets were sampled",
		regexp.MustCompile(`(sampl(e|er|ing) ?(rate|ratio|factor|multiplier|(random |packet )?interval|probability|n)|\bsampling|mean ?skip ?count)` +
			`( 1( in |/| )[nx]| packets| pkts)?$`),
		func(f *File, column int) bool {
			return f.Mostly(column, func(c Cell) bool { _, err := c.Sampling(); return err == nil }) && !f.isStepOfTimes(column)
		},
	},
	{
		PeriodRole, "the time that each row covers",
		regexp.MustCompile(`^((sample|sampling|poll|polling|collection|measurement|report|reporting|granularity|time|bin|result) ?)?` +
			`(period|interval|duration|elapsed|granularity|resolution|grain|step|span|seconds|secs|minutes|gp|rop|dauer|intervall|durée|duración|periodo|période)` +
			`( ?(length|duration|time))?( in)?( ` + periodUnits + `)?$|^(sample length|(time )?window|delta t(ime)?|time delta) ` + periodUnits + `$` +
			`|^(acct )?session ?(time|duration)( ` + periodUnits + `)?$`),
		mostCells(func(c Cell) bool { _, _, err := c.Period(); return err == nil }),
	},
	{
		EndRole, "the end of each row's period", endWords,
		func(f *File, column int) bool {
			// Traffic can pass for epoch seconds, so over numbers the header must say little else.
			others := strings.Fields(timeParts.ReplaceAllString(endWords.ReplaceAllString(f.Headers[column].LowerWords(), ""), ""))
			return f.Mostly(column, func(c Cell) bool {
				return (c.IsTime() || c.IsClock()) && (!c.Numeric() || c.Kind == Date || len(others) == 0)
			})
		},
	},
	{
		StatusRole, "whether each row is in service",
		regexp.MustCompile(`status|state$|estado|statut|état|zustand|life ?cycle|phase|quality|` + flagWords + `|` + offFlagWords),
		mostCells(func(c Cell) bool { return !c.Missing() && !c.IsTime() && (!c.Numeric() || len(c.Text) == 1) }),
	},
}

// isStepOfTimes reports a column such as "Sampling interval" that holds the time between rows, and no ratio of packets.
func (f *File) isStepOfTimes(column int) bool {
	if !strings.Contains(f.Headers[column].LowerWords(), "interval") {
		return false
	}
	for i := range f.Headers {
		if i == column || !f.Mostly(i, Cell.IsTime) {
			continue
		}
		times, fitting, steps := f.Times(i, -1, DayFirst, ""), 0, 0
		for r := 1; r < len(f.Head); r++ {
			before, _ := times.Read(&f.Head[r-1])
			now, _ := times.Read(&f.Head[r])
			length, _, _ := f.Head[r].At(column).Period()
			if step := math.Abs(float64(now.Nanos-before.Nanos)) / 1e9; step > 0 {
				steps++
				if length > 1 && (math.Abs(step/length-1) < 0.1 || step == 60*length) {
					fitting++
				}
			}
		}
		return 2*fitting > steps
	}
	return false
}

// Meaning says what a column in the role holds.
func (r Role) Meaning() string {
	for _, declared := range roles {
		if declared.role == r {
			return declared.meaning
		}
	}
	return ""
}

// LowerWords gives the words in small letters, with one space between them.
func (h Header) LowerWords() string { return strings.ToLower(strings.Join(h.Words(), " ")) }

// Roles returns that of each column. The header must be set.
func (f *File) Roles() []Role {
	if len(f.roles) == len(f.Headers) {
		return f.roles
	}
	f.roles = make([]Role, len(f.Headers))
	for column, header := range f.Headers {
		words := header.LowerWords()
		for _, declared := range roles {
			if declared.header.MatchString(words) && declared.fits(f, column) {
				f.roles[column] = declared.role
				break
			}
		}
	}
	return f.roles
}

// InRole lists the columns that have a role.
func (f *File) InRole(role Role) (columns []int) {
	for column, own := range f.Roles() {
		if own == role {
			columns = append(columns, column)
		}
	}
	return columns
}

// UnusedRoles names each column that has a role, and that neither the reader nor a Column has used.
func (f *File) UnusedRoles(used func(column int) bool) (facts []string) {
	companion := map[int]bool{}
	for _, c := range f.columns {
		for _, column := range append(c.Companions(), c.Index) {
			companion[column] = true
		}
	}
	for column, role := range f.Roles() {
		// A raw column changes the meaning of its twin alone, and a status of no row unless it is out of service.
		if role == NoRole || role == RawRole || role == StatusRole || companion[column] || f.PicksBy(column) || used(column) {
			continue
		}
		facts = append(facts, fmt.Sprintf("column %q seems to hold %s, and is not used", f.Headers[column], role.Meaning()))
	}
	return facts
}

func mostCells(test func(Cell) bool) func(*File, int) bool {
	return func(f *File, column int) bool { return f.Mostly(column, test) }
}

func someCell(test func(Cell) bool) func(*File, int) bool {
	return func(f *File, column int) bool {
		return slices.ContainsFunc(f.Head, func(r Row) bool { return test(r.At(column)) })
	}
}

var (
	endWords   = regexp.MustCompile(`\b(end|ending|endtime|stop|stoptime|to|until|till|finish|ende|endzeit|bis|fin|hasta|last switched)\b`)
	timeParts  = regexp.MustCompile(`\b(time|date|stamp|timestamp|ts|epoch|utc|period|interval|flow|bin|m?s|ns|\w*seconds)\b`)
	startWords = regexp.MustCompile(`\b(start|starting|starttime|begin|from|since|beginn|startzeit|von|début|inicio|desde|first switched)\b`)
)

// SaysEnd reports a header such as "Period end".
func (h Header) SaysEnd() bool { return endWords.MatchString(h.LowerWords()) && !h.SaysStart() }

// SaysStart reports a header such as "From".
func (h Header) SaysStart() bool { return startWords.MatchString(h.LowerWords()) }

var holdsNumbers = mostCells(Cell.Numeric)

var unitWord = regexp.MustCompile(`(^| )(units?( of measure(ment)?)?|uom|einheit|unidad(es|e)?|unité|unità|eenheid)( |$)`)

func isUnitOfTraffic(c Cell) bool {
	return c.Text != "" && !isDigit(c.Text[0]) && isUnit(c.Text, units.Rate, units.Size, units.Share)
}

// isSpeltOutUnit reports a unit that can be nothing else, as "GB" and "GE" can.
func isSpeltOutUnit(c Cell) bool { return speltOut.MatchString(c.Text) && isUnitOfTraffic(c) }

var speltOut = regexp.MustCompile(`(?i)^\pL{0,4}(bps|(b|bits?|bytes?)/s(ec(ond)?)?)$`)

func isDigit(c byte) bool { return c-'0' < 10 }
