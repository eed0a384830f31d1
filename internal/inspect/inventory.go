package inspect

import (
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/series"
	"github.com/dimension/dimension/internal/series/formats"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
)

var (
	nameWords      = regexp.MustCompile(`(?i)name|host|device|router|switch|node|port|interface|link|circuit|site|cell`)
	capacityWords  = regexp.MustCompile(`(?i)capacity|speed|bandwidth`)
	trafficWords   = regexp.MustCompile(`(?i)traffic|busy|peak|p95|95th|load|usage|demand`)
	upSpeedWords   = regexp.MustCompile(`(?i)^up(stream|load|link)?[ _](speed|capacity|bandwidth)`)
	committedWords = regexp.MustCompile(`(?i)\bc[id]r\b|commit|contract|shap|polic`)
	memberWords    = regexp.MustCompile(`(?i)members|\b(ports|links|count|qty|quantity)\b|lag.?size`)
	busyWords      = regexp.MustCompile(`(?i)busy|peak|p9\d|9\dth|max`)
	loadWords      = regexp.MustCompile(`(?i)util|load|usage|occup`)
	countWords     = regexp.MustCompile(`(?i)err|discard|drop|p(ac)?ke?ts|pps`)
	otherLoadWords = regexp.MustCompile(`(?i)cpu|mem|disk|prb|target|threshold|limit`)
)

// An inventory is a table with one row for each link.
type inventory struct {
	*table.File
	names             []int
	capacity, traffic []int
	rates             []int // the columns that could be either
	inShares          bool  // those left for the traffic are utilisations
	settings          []setting
	rowNames          []string
}

// inventory reports on the table if its rows each have a name of their own, which samples do not.
func (in *inspection) inventory(r *Report, f *table.File) (isOne bool, err error) {
	inv := &inventory{File: f}
	f.Monitored = false
	if err := inv.findNames(); err != nil {
		return false, err
	}
	if inv.names == nil {
		return false, checkNamed(f)
	}
	note := inv.findRates()
	if inv.capacity == nil && inv.hasRunningTimes() {
		return false, nil // samples with a remark on each
	}
	inv.settings = []setting{{key: "table", value: quote(filepath.ToSlash(in.paths[0]))}}
	if in.sheetOf(f) != "" {
		inv.settings = append(inv.settings, setting{key: "sheet", value: quote(in.Sheet)})
	}
	inv.bind("name", inv.names, "")
	r.find("rows", "%d, an inventory named by %s", len(inv.rowNames), inv.Listed(inv.names...))
	if inv.capacity == nil && in.Capacity > 0 {
		inv.settings = append(inv.settings, setting{key: keys.Capacity, value: quote(units.FormatDigits(in.Capacity, units.Rate, 12))})
	}
	if err := inv.describe(r, note == ""); err != nil {
		return false, err
	}
	if note != "" {
		r.doubts = append(r.doubts, note)
	}
	if err := inv.offerWhere(r); err != nil {
		return false, err
	}
	r.Draft = Draft{Target: inv.tiers() == nil, kind: "link", name: in.stem(), settings: inv.settings}
	if strings.Contains(strings.ToLower(string(inv.Headers[inv.names[0]])), "cell") {
		r.Draft.kind = "cell"
	}
	r.rowNames, r.hasCapacity = inv.rowNames, inv.capacity != nil || inv.has(keys.InPlaceRate)
	r.columns = inv.Headers
	inv.offerNetwork(r, in.hasDemands)
	if in.joining {
		r.otherNames, err = inv.otherNames()
	}
	return true, err
}

func isStamp(c table.Cell) bool { return c.IsTime() && !c.Numeric() }

func isWord(c table.Cell) bool { return !c.Missing() && !c.Numeric() && !c.IsTime() && !c.IsClock() }

func hasTimes(f *table.File) bool {
	for i := range f.Headers {
		if f.Mostly(i, isStamp) {
			return true
		}
	}
	return false
}

// nameIn is the text of one column of a row, or that of two with a space between.
func nameIn(row *table.Row, columns []int) string {
	if len(columns) == 1 {
		return row.At(columns[0]).Text
	}
	return row.At(columns[0]).Text + " " + row.At(columns[1]).Text
}

func (inv *inventory) hasRunningTimes() bool {
	for i := range inv.Headers {
		if inv.Mostly(i, isStamp) {
			return inv.Head[0].At(i).Text != inv.Head[len(inv.Head)-1].At(i).Text
		}
	}
	return false
}

// findNames looks for a column, or else two, in which no row repeats another.
func (inv *inventory) findNames() error {
	var titled, others []int
	for i, h := range inv.Headers {
		isWords := inv.Mostly(i, isWord) && inv.Roles()[i] == table.NoRole
		switch {
		case h.Match("name") == table.Whole:
			titled = slices.Insert(titled, 0, i)
		case isWords && nameWords.MatchString(string(h)):
			titled = append(titled, i)
		case isWords && len(inv.Head) > 1:
			others = append(others, i)
		}
	}
	for _, columns := range [][]int{titled, others} {
		columns = columns[:min(len(columns), 4)]
		var tries [][]int
		for i, first := range columns {
			tries = slices.Insert(tries, i, []int{first})
			for _, second := range columns[i+1:] {
				tries = append(tries, []int{first, second})
			}
		}
		for _, names := range tries {
			slices.SortStableFunc(names, func(a, b int) int {
				return series.NameRank(string(inv.Headers[a])) - series.NameRank(string(inv.Headers[b]))
			})
			if rowNames, err := inv.uniqueNames(names); rowNames != nil || err != nil {
				inv.names, inv.rowNames = names, rowNames
				return err
			}
		}
	}
	return nil
}

// mostRows is the limit for an inventory.
const mostRows = 1_000_000

// uniqueNames returns the text of the columns in each row, or nil if any repeats.
func (inv *inventory) uniqueNames(columns []int) ([]string, error) {
	seen := map[string]bool{}
	for row, err := range inv.Rows() {
		if err != nil {
			return nil, err
		}
		name, first := nameIn(row, columns), row.At(slices.Min(columns)).Text
		if first == "" || table.IsTotal(first) || !hasFigures(row) {
			continue
		}
		if seen[name] || len(seen) == mostRows {
			return nil, nil
		}
		seen[name] = true
	}
	return slices.Sorted(maps.Keys(seen)), nil
}

// A naming is a column of an inventory, with the names that it would give the rows.
type naming struct {
	header string
	names  []string
}

// otherNames lists the first few other columns in which no row repeats another, as an export may go by one of them.
func (inv *inventory) otherNames() (others []naming, err error) {
	const mostTried = 4
	tried := 0
	for i, h := range inv.Headers {
		if tried == mostTried || slices.Equal(inv.names, []int{i}) || !inv.Mostly(i, isWord) {
			continue
		}
		tried++
		names, err := inv.uniqueNames([]int{i})
		if err != nil {
			return nil, err
		}
		if len(names) == len(inv.rowNames) {
			others = append(others, naming{string(h), names})
		}
	}
	return others, nil
}

// findRates chooses the columns of capacity and traffic. It returns the note of a format that defines them.
func (inv *inventory) findRates() (note string) {
	capacity, traffic, note := formats.Ports(inv.File)
	bySpeed := inv.speedColumns()
	for i, h := range inv.Headers {
		switch {
		case capacity != "" && h.Match(capacity) == table.Whole:
			inv.capacity = []int{i}
		case slices.ContainsFunc(traffic, func(name string) bool { return h.Match(name) == table.Whole }):
			inv.traffic = append(inv.traffic, i)
		case inv.Roles()[i] == table.HighSpeedRole && inv.has("ifSpeed"): // which it completes
		case isOfSubscribers(h), slices.ContainsFunc(bySpeed, func(c speedColumn) bool { return c.column == i }):
		case h.Match(keys.InPlaceRate) > table.NoMatch, h.Match(keys.InPlaceCount) > table.NoMatch:
		case !slices.Contains(inv.names, i) && (inv.Holds(i, units.Rate) || h.Match(keys.Traffic) > table.NoMatch):
			inv.rates = append(inv.rates, i)
		}
	}
	if note != "" {
		return note
	}
	inv.capacity = inv.take(keys.Capacity, capacityWords)
	if len(inv.rates) == 0 {
		inv.rates = inv.utilisations()
		inv.inShares = inv.rates != nil
	}
	pairs := inv.pairs()
	named, _ := inv.Find(keys.Traffic)
	switch {
	case inv.inShares && len(inv.rates) == 1:
		inv.traffic = inv.rates
	case len(pairs) == 0 || slices.Contains(inv.rates, named):
		inv.traffic = inv.take(keys.Traffic, trafficWords)
	case len(pairs) == 1:
		inv.traffic = pairs[0]
	default: // a link is planned for its busy hour, so never on a mean that stands beside it
		busy := slices.DeleteFunc(slices.Clone(pairs), func(p []int) bool { return !busyWords.MatchString(string(inv.Headers[p[0]])) })
		if len(busy) == 1 {
			inv.traffic = busy[0]
		}
	}
	// Traffic of one direction needs the capacity of that one alone.
	if len(inv.capacity) == 2 && len(inv.traffic) == 1 {
		pair := [2]table.Header{inv.Headers[inv.capacity[0]], inv.Headers[inv.capacity[1]]}
		way := append(series.PairDirections(pair, []string{string(inv.Headers[inv.traffic[0]])}), 0)[0]
		inv.capacity = inv.capacity[way:][:1]
	}
	return ""
}

func (inv *inventory) utilisations() (columns []int) {
	for i, h := range inv.Headers {
		if loadWords.MatchString(string(h)) && !otherLoadWords.MatchString(string(h)) && inv.Holds(i, units.Share) {
			columns = append(columns, i)
		}
	}
	return columns
}

// pairs lists the rates that are the two directions of one figure.
func (inv *inventory) pairs() (pairs [][]int) {
	rates := inv.rates[:min(len(inv.rates), 50)]
	for i, first := range rates {
		for _, second := range rates[i+1:] {
			if table.DownAndUp(inv.Headers[first], inv.Headers[second]) && !countWords.MatchString(string(inv.Headers[first])) {
				pairs = append(pairs, []int{first, second})
			}
		}
	}
	if slices.ContainsFunc(pairs, func(pair []int) bool { return inv.hasUnit(pair[0]) }) {
		pairs = slices.DeleteFunc(pairs, func(pair []int) bool { return !inv.hasUnit(pair[0]) })
	}
	return pairs
}

func (inv *inventory) hasUnit(column int) bool {
	return inv.StatedUnit(column, units.Rate, units.Share) != ""
}

// take removes from the rates the column that is named after the key, or else the only one with such words.
func (inv *inventory) take(key string, words *regexp.Regexp) []int {
	found := slices.DeleteFunc(slices.Clone(inv.rates), func(i int) bool {
		h := inv.Headers[i]
		return !words.MatchString(string(h)) || h.Match(keys.PeakRate) > table.NoMatch // which is a key of its own
	})
	if named, _ := inv.Find(key); slices.Contains(inv.rates, named) {
		found = []int{named}
	}
	twoWay := key == keys.Capacity && len(found) == 2 && table.DownAndUp(inv.Headers[found[0]], inv.Headers[found[1]]) &&
		len(inv.rates)+len(inv.utilisations()) >= 4 // else they are the speeds of the traffic
	if len(found) != 1 && !twoWay {
		return nil
	}
	inv.rates = slices.DeleteFunc(inv.rates, func(i int) bool { return slices.Contains(found, i) })
	return found
}
