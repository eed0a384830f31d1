package table

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/dimension/dimension/internal/units"
)

// A stamp is a time as it is written.
type stamp struct {
	year, month, day int
	either           bool // month and day may be the other way round
	dotted           bool
	hasDate          bool
	hasClock         bool
	clock            time.Duration
	offset           time.Duration // east of UTC
}

// Serials from 1982 to 2119 and epoch seconds from 1973 on are taken for times; other numbers are not.
const (
	firstSerial = 30_000
	lastSerial  = 80_000
	firstEpoch  = 1e8
	lastEpoch   = 7e9
)

func serialTime(days float64) time.Time {
	whole := math.Floor(days)
	clock := time.Duration(math.Round((days-whole)*864e5)) * time.Millisecond
	// A serial that was saved with few decimals misses its second, or its minute, by a little.
	if round := clock.Round(time.Minute); (round - clock).Abs() < 500*time.Millisecond {
		clock = round
	}
	return time.Date(1899, 12, 30+int(whole), 0, 0, 0, 0, time.UTC).Add(clock)
}

func serialText(days float64) string {
	layout := "2006-01-02 15:04:05.999"
	if days < 1 {
		layout = "15:04:05.999"
	} else if days == math.Trunc(days) {
		layout = time.DateOnly
	}
	return serialTime(days).Format(layout)
}

func stampOf(t time.Time) stamp {
	year, month, day := t.Date()
	return stamp{year: year, month: int(month), day: day, hasDate: true, hasClock: true, clock: t.Sub(t.Truncate(24 * time.Hour))}
}

// compactStamp reads digits such as 202603110005.
func compactStamp(text string) (stamp, bool) {
	if len(text) != 8 && len(text) != 12 && len(text) != 14 {
		return stamp{}, false
	}
	t, err := time.Parse("20060102150405"[:len(text)], text)
	s := stampOf(t)
	s.hasClock = len(text) > 8
	return s, err == nil && t.Year() >= 1990 && t.Year() < 2100
}

// numericStamp reads a compact stamp, an Excel serial, or an epoch time in seconds down to nanoseconds.
func numericStamp(text string) (stamp, bool) {
	if s, ok := compactStamp(text); ok {
		return s, true
	}
	if whole, err := strconv.ParseInt(text, 10, 64); err == nil && whole >= firstEpoch {
		for perSecond := int64(1); perSecond <= 1e9; perSecond *= 1000 {
			if seconds := whole / perSecond; seconds >= firstEpoch && seconds < lastEpoch {
				return stampOf(time.Unix(seconds, whole%perSecond*(1e9/perSecond)).UTC()), true
			}
		}
	}
	n, ok := units.ParseNumeral(text)
	switch {
	case ok && n.Value >= firstSerial && n.Value < lastSerial:
		return stampOf(serialTime(n.Value)), true
	case ok && n.Value >= firstEpoch && n.Value < lastEpoch:
		return stampOf(time.UnixMicro(int64(math.Round(n.Value * 1e6))).UTC()), true
	case ok && n.Value >= 1e3*firstEpoch && n.Value < 1e3*lastEpoch:
		return stampOf(time.UnixMicro(int64(math.Round(n.Value * 1e3))).UTC()), true
	}
	return stamp{}, false
}

// A cursor reads a time from the front of its text.
type cursor struct{ rest string }

func (c *cursor) skip(any string) { c.rest = strings.TrimLeft(c.rest, any) }

func (c *cursor) take(prefix string) bool {
	if len(c.rest) < len(prefix) || !strings.EqualFold(c.rest[:len(prefix)], prefix) {
		return false
	}
	c.rest = c.rest[len(prefix):]
	return true
}

func (c *cursor) number() (value, digits int) {
	for digits < min(len(c.rest), 9) && c.rest[digits]-'0' < 10 {
		value, digits = 10*value+int(c.rest[digits]-'0'), digits+1
	}
	c.rest = c.rest[digits:]
	return value, digits
}

// name takes a word that starts as one of the three-letter names does, and returns its place from 1.
func (c *cursor) name(names ...string) int {
	if c.rest == "" || c.rest[0] <= '9' {
		return 0
	}
	for i, name := range names {
		if c.take(name) {
			c.skip("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ")
			return i + 1
		}
	}
	return 0
}

const gaps = " ,\u00a0\u202f"

func (c *cursor) date(s *stamp) bool {
	if c.name("mon", "tue", "wed", "thu", "fri", "sat", "sun") > 0 {
		c.skip(gaps)
	}
	var values, digits [3]int
	named := -1
	for i := range values {
		if i > 0 {
			s.dotted = strings.HasPrefix(c.rest, ".")
			c.skip("-/. ,")
		}
		if values[i] = c.name("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"); values[i] > 0 {
			named = i
		} else if values[i], digits[i] = c.number(); digits[i] == 0 {
			return false
		} else if named >= 0 || i == 0 {
			c.name("st", "nd", "rd", "th")
		}
	}
	switch {
	case digits[0] == 4:
		s.year, s.month, s.day = values[0], values[1], values[2]
	case digits[2] != 4 && digits[2] != 2, strings.HasPrefix(c.rest, ":"):
		return false
	case named == 1:
		s.day, s.month, s.year = values[0], values[1], values[2]
	default:
		s.month, s.day, s.year, s.either = values[0], values[1], values[2], named < 0
	}
	if digits[0] != 4 && digits[2] == 2 {
		s.year = 1970 + (s.year+30)%100
	}
	s.hasDate = true
	return s.year >= 1900 && s.year < 2200 && min(s.month, s.day) >= 1 && min(s.month, s.day) <= 12 && max(s.month, s.day) <= 31
}

func (c *cursor) clock(s *stamp) bool {
	hour, digits := c.number()
	var minute, second int
	hasMinutes := c.take(":") || c.take(".")
	if hasMinutes {
		var minuteDigits int
		if minute, minuteDigits = c.number(); minuteDigits != 2 {
			return false
		}
		if c.take(":") || c.take(".") {
			second, _ = c.number()
		}
	}
	if len(c.rest) > 1 && (c.rest[0] == '.' || c.rest[0] == ',') {
		c.rest = c.rest[1:]
		fraction, places := c.number()
		s.clock = time.Duration(float64(fraction) * math.Pow10(9-places))
		c.skip("0123456789")
	}
	c.skip(gaps)
	if half := c.name("am", "pm", "a.m.", "p.m.", "a. m.", "p. m.", "a.\u00a0m.", "p.\u00a0m.", "a.\u202fm.", "p.\u202fm."); half > 0 && hour >= 1 && hour <= 12 {
		hour = hour%12 + 12*((half+1)%2)
	} else if half > 0 || !hasMinutes && !s.hasDate {
		return false
	}
	s.clock += time.Duration(hour)*time.Hour + time.Duration(minute)*time.Minute + time.Duration(second)*time.Second
	s.hasClock = true
	return digits >= 1 && digits <= 2 && minute < 60 && second <= 60 && s.clock <= 24*time.Hour
}

// zone reads an offset. What else follows a time, such as a zone's name or the end of a range, changes nothing.
func (c *cursor) zone(s *stamp) {
	c.skip(gaps)
	_ = c.take("utc") || c.take("gmt")
	sign := time.Duration(1)
	if c.take("-") {
		sign = -1
	} else if !c.take("+") {
		return
	}
	hours, digits := c.number()
	minutes := 0
	if digits == 4 {
		hours, minutes = hours/100, hours%100
	} else if c.take(":") {
		minutes, _ = c.number()
	}
	offset := time.Duration(hours)*time.Hour + time.Duration(minutes)*time.Minute
	// "09:00-10:00" is a range, where "09:00:00-05:00" has a zone: the caller leaves the first kind out.
	if c.rest == "" || c.rest[0] == ' ' || c.rest[0] == '[' {
		if digits > 0 && offset <= 14*time.Hour && minutes%15 == 0 {
			s.offset = sign * offset
		}
	}
}

// yearLast matches what Unix's date prints: "Wed May 13 00:00:00 CEST 2026".
var yearLast = regexp.MustCompile(`^(\w{3} \w{3} +\d\d?) (\d\d:[\d:]+(?: [AP]M)?)(?: \S+)? (\d{4})$`)

// parseStamp reads a date, a time of day, or both.
func parseStamp(text string) (s stamp, ok bool) {
	c := cursor{text}
	if !c.date(&s) {
		if len(text) >= 21 && text[3] == ' ' && yearLast.MatchString(text) {
			return parseStamp(yearLast.ReplaceAllString(text, "$1 $3 $2"))
		}
		if s, ok = numericStamp(text); ok {
			return s, true
		}
		c, s = cursor{text}, stamp{}
		return s, strings.ContainsAny(text, ":mM") && c.clock(&s)
	}
	c.skip(gaps + "_@")
	iso := c.take("t")
	if c.rest == "" || c.rest[0]-'0' >= 10 {
		return s, c.rest == "" || !iso && (c.take("-") || c.take("–") || c.take("z") || c.take("o "))
	}
	before := c.rest
	if !c.clock(&s) {
		return s, false
	}
	if clock := before[:len(before)-len(c.rest)]; iso || !strings.HasPrefix(c.rest, "-") || strings.Count(clock, ":") == 2 {
		c.zone(&s)
	}
	return s, true
}
