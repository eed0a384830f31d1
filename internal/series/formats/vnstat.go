package formats

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/table"
)

// A vnstatTime is a time as vnStat writes it: on the host's clock, and from version 2.10 in epoch seconds too.
type vnstatTime struct {
	Date struct {
		Year  int `json:"year"`
		Month int `json:"month"`
		Day   int `json:"day"`
	} `json:"date"`
	Time *struct {
		Hour   int `json:"hour"`
		Minute int `json:"minute"`
	} `json:"time"`
	Timestamp int64 `json:"timestamp"`
}

func (t *vnstatTime) wall() time.Time {
	day := time.Date(t.Date.Year, time.Month(t.Date.Month), t.Date.Day, 0, 0, 0, 0, time.UTC)
	if t.Time == nil {
		return day
	}
	return day.Add(time.Duration(t.Time.Hour)*time.Hour + time.Duration(t.Time.Minute)*time.Minute)
}

func (t *vnstatTime) cell() table.Cell {
	if t.Timestamp == 0 {
		return table.Cell{Text: t.wall().Format(time.DateTime)}
	}
	return local(t.wall(), t.Timestamp)
}

type vnstatEntry struct {
	vnstatTime
	ID int            `json:"id"`
	RX jsontext.Value `json:"rx"`
	TX jsontext.Value `json:"tx"`
}

// vnstatLists are the lists of entries that can be read, the finest first. Version 1 has the plurals.
var vnstatLists = []struct {
	key  string
	step time.Duration
}{{"fiveminute", 5 * time.Minute}, {"hour", time.Hour}, {"hours", time.Hour}, {"day", 24 * time.Hour}, {"days", 24 * time.Hour}}

type vnstatInterface struct {
	name             string
	created, updated vnstatTime
	lists            map[string][]vnstatEntry
}

func (v *vnstatInterface) read(j *jsonReader) {
	j.object(func(key string) {
		switch key {
		case "name", "id":
			v.name = j.text()
		case "created":
			j.decode(&v.created)
		case "updated":
			j.decode(&v.updated)
		case "traffic":
			j.object(func(list string) {
				if j.peek() != '[' {
					j.skip()
					return
				}
				j.array(func() {
					var e vnstatEntry
					j.decode(&e)
					v.lists[list] = append(v.lists[list], e)
				})
			})
		default:
			j.skip()
		}
	})
}

// isPartial reports an interval that vnStat did not watch to its end, or from its start.
func (v *vnstatInterface) isPartial(e *vnstatEntry, start time.Time, step time.Duration) bool {
	unfinished := v.updated.Time != nil && !v.updated.wall().Before(start) && v.updated.wall().Before(start.Add(step))
	late := time.Duration(v.created.Timestamp-e.Timestamp) * time.Second
	return unfinished || e.Timestamp != 0 && late > 0 && late < step
}

func readVnstat(c *table.Content) (*Export, error) {
	var interfaces []*vnstatInterface
	j, unit := newJSONReader(c.Reader()), "B"
	for more := true; more; more = j.anotherDocument() {
		j.object(func(key string) {
			switch key {
			case "jsonversion":
				if j.text() == "1" {
					unit = "KiB"
				}
			case "interfaces":
				j.array(func() {
					interfaces = append(interfaces, &vnstatInterface{lists: map[string][]vnstatEntry{}})
					interfaces[len(interfaces)-1].read(j)
				})
			default:
				j.skip()
			}
		})
	}
	if err := j.finish(); err != nil {
		return nil, err
	}
	for _, list := range vnstatLists {
		if slices.ContainsFunc(interfaces, func(v *vnstatInterface) bool { return len(v.lists[list.key]) > 0 }) {
			return vnstatExport(c, interfaces, list.key, list.step, unit)
		}
	}
	return nil, errors.New("it has no entries for five minutes, hours or days; export them with vnstat --json f, or h")
}

func vnstatExport(c *table.Content, interfaces []*vnstatInterface, list string, step time.Duration, unit string) (*Export, error) {
	headers := []string{"time", "interface", "rx", "tx"}
	f, err := c.New(headers, func(yield rowFunc) error {
		line := 0
		for _, v := range interfaces {
			for _, e := range v.lists[list] {
				line++
				at := e.cell()
				start := e.wall()
				if list == "hours" { // version 1 has the hour for an id
					start = start.Add(time.Duration(e.ID) * time.Hour)
					at.Text = start.Format(time.DateTime)
				}
				if v.isPartial(&e, start, step) {
					c.LeaveOut(line, "left out, as vnStat saw only part of the interval")
				} else if !yield(line, []table.Cell{at, {Text: v.name}, number(string(e.RX)), number(string(e.TX))}) {
					return nil
				}
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	f.Define(2, table.Definition{Unit: unit, Source: "vnStat"})
	f.Define(3, table.Definition{Unit: unit, Source: "vnStat"})
	layout := Layout{Time: headers[:1], Traffic: headers[2:], Labels: headers[1:2], Step: step}
	coarser := 0
	for _, v := range interfaces {
		for key, entries := range v.lists {
			if key != list {
				coarser += len(entries)
			}
		}
		if v.name != interfaces[0].name {
			layout.By = headers[1:2]
		}
	}
	if coarser > 0 {
		layout.Facts = []string{fmt.Sprintf("left out, as sums over longer times than those of %q: %s", list, phrase.Counted(coarser, "row"))}
	}
	return &Export{f, layout}, nil
}
