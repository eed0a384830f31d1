package table

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"
)

// A DateOrder says how to read 03/04/2026.
type DateOrder string

// The orders.
const (
	DayFirst   DateOrder = "dmy"
	MonthFirst DateOrder = "mdy"
)

// A Moment is a point in time, with the hour that the clock on the wall showed.
type Moment struct {
	Nanos int64 // since 1970; a time without a zone counts as UTC
	Hour  uint8
}

// Times reads a column of times, or a column of dates with one of times of day.
type Times struct {
	Order DateOrder
	Facts []string

	file         *File
	index, clock int
	orderKey     string
	late         time.Duration
	dateAndHour  bool // the times are as 2026031109, which could also be epoch seconds
	lastText     string
	last         Moment
}

// Times prepares to read times. clock is the column of the time of day if that is apart, or else -1.
func (f *File) Times(index, clock int, order DateOrder, orderKey string) *Times {
	t := &Times{Order: cmp.Or(order, f.defined[index].Order), file: f, index: index, clock: clock, orderKey: orderKey}
	t.late = f.defined[index].Late
	for _, row := range f.Head {
		if cell := row.At(index); cell.Numeric() {
			_, isCompact := compactStamp(cell.Text + "00")
			if t.dateAndHour = isCompact && len(cell.Text) == len("2006010215"); !t.dateAndHour {
				break
			}
		}
	}
	return t
}

// IsTime reports whether the cell could be a date, with or without a time of day.
func (c Cell) IsTime() bool {
	s, ok := parseStamp(c.Text)
	return ok && s.hasDate
}

// IsClock reports whether the cell is a time of day alone.
func (c Cell) IsClock() bool {
	s, ok := parseStamp(c.Text)
	return ok && !s.hasDate
}

// RangeLength is the time between the two clocks of a cell such as "2026-05-14 20:00 - 20:15", or 0.
func (c Cell) RangeLength() time.Duration {
	const day = 24 * time.Hour
	from, to, _ := strings.Cut(c.Text, " - ")
	start, _ := parseStamp(from)
	end, _ := parseStamp(to)
	if !start.hasClock || !end.hasClock {
		return 0
	}
	return (end.clock - start.clock + day) % day
}

// ErrNoTime is returned for a cell that is not a time.
var ErrNoTime = errors.New("it is not a time")

// clockText allows for an hour that a script wrote as 5.0.
func (t *Times) clockText(row *Row) string {
	return strings.TrimSuffix(narrowed(row.At(t.clock).Text), ".0")
}

// Read returns the row's time. The error is ErrNoTime, or an *Error if the whole column is in doubt.
func (t *Times) Read(row *Row) (Moment, error) {
	text := row.At(t.index).Text
	if t.clock >= 0 {
		text += " " + t.clockText(row)
	}
	if t.dateAndHour {
		text += "00"
	}
	if text == t.lastText && text != "" {
		return t.last, nil
	}
	if nanos, ok := plainTime(text); ok && t.late == 0 {
		t.lastText, t.last = text, Moment{nanos, uint8(nanos / int64(time.Hour) % 24)}
		return t.last, nil
	}
	s, ok := parseStamp(text)
	if !ok && t.clock >= 0 { // a date that is a serial, or has a midnight of its own
		s, ok = parseStamp(row.At(t.index).Text)
	}
	if ok && t.clock >= 0 && s.clock == 0 {
		c := cursor{t.clockText(row)}
		ok = c.clock(&s)
	}
	if !ok || !s.hasDate {
		return Moment{}, ErrNoTime
	}
	if s.either && s.month != s.day {
		if t.Order == "" {
			if err := t.settleOrder(text, s.dotted); err != nil {
				return Moment{}, err
			}
		}
		if t.Order == DayFirst {
			s.month, s.day = s.day, s.month
		}
		if s.month > 12 {
			return Moment{}, t.file.Errorf(row.Line, "%q is no date in the order %s; correct it, or %s", text, t.Order, t.orderKey)
		}
	}
	day := time.Date(s.year, time.Month(s.month), s.day, 0, 0, 0, 0, time.UTC)
	if day.Day() != s.day || s.month > 12 {
		return Moment{}, ErrNoTime
	}
	wall := day.Add(s.clock - t.late)
	t.lastText, t.last = text, Moment{wall.Add(-s.offset).UnixNano(), uint8(wall.Hour())}
	return t.last, nil
}

// settleOrder looks down the column for a day after the 12th.
func (t *Times) settleOrder(example string, dotted bool) error {
	for row, err := range t.file.Rows() {
		if err != nil {
			return err
		}
		if s, ok := parseStamp(row.At(t.index).Text); ok && s.either && max(s.month, s.day) > 12 {
			if t.Order = MonthFirst; s.month > 12 {
				t.Order = DayFirst
			}
			t.Facts = append(t.Facts, fmt.Sprintf("dates are in the order %s, as row %d shows", t.Order, row.Line))
			return nil
		}
	}
	if dotted {
		t.Order, t.Facts = DayFirst, append(t.Facts, "dates with points are taken as day first ("+t.orderKey+" overrides this)")
		return nil
	}
	return &Error{
		Place: fmt.Sprintf("%s, column %q", t.file.Name, t.file.Headers[t.index]),
		Cause: fmt.Sprintf(`%q could be day first or month first; set %s = "dmy" or "mdy"`, example, t.orderKey),
	}
}

// plainTime reads the commonest kinds of time quickly: epoch seconds, and 2026-03-04 20:00:00 in UTC or with no zone.
func plainTime(text string) (nanos int64, ok bool) {
	if len(text) == len("1772654400") {
		seconds, ok := digitsOf(text)
		return seconds * 1e9, ok && seconds >= firstEpoch && seconds < lastEpoch
	}
	if len(text) < 19 || text[19:] != "" && text[19:] != "Z" && text[19:] != " UTC" {
		return 0, false
	}
	if text[4] != '-' || text[7] != '-' || text[10] != 'T' && text[10] != ' ' || text[13] != ':' || text[16] != ':' {
		return 0, false
	}
	ok = true
	part := func(at, length int, least, most int64) int {
		value, whole := digitsOf(text[at : at+length])
		ok = ok && whole && value >= least && value <= most
		return int(value)
	}
	// Whether a month has a 29th is left to the slow way.
	year, month, day := part(0, 4, 1970, 2199), part(5, 2, 1, 12), part(8, 2, 1, 28)
	hour, minute, second := part(11, 2, 0, 23), part(14, 2, 0, 59), part(17, 2, 0, 59)
	return time.Date(year, time.Month(month), day, hour, minute, second, 0, time.UTC).UnixNano(), ok
}

func digitsOf(text string) (value int64, ok bool) {
	for i := range len(text) {
		if text[i]-'0' >= 10 {
			return 0, false
		}
		value = 10*value + int64(text[i]-'0')
	}
	return value, true
}
