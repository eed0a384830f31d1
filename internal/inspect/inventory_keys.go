package inspect

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/distinct"
	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
)

// bind names the columns of a key, unless their header does.
func (inv *inventory) bind(key string, columns []int, why string) {
	if len(columns) == 1 && inv.Headers[columns[0]].Match(key) > table.NoMatch {
		return
	}
	inv.settings = append(inv.settings, setting{key: "columns." + key, value: inv.quoted(columns), remark: why})
}

// quoted writes the headers of some columns in TOML.
func (inv *inventory) quoted(columns []int) string {
	var headers []string
	for _, column := range columns {
		headers = append(headers, string(inv.Headers[column]))
	}
	return quoteAll(headers)
}

// describe reads the columns of capacity and traffic, for their levels and for the keys that they lack.
func (inv *inventory) describe(r *Report, needsBinding bool) error {
	for _, role := range []struct {
		key     string
		columns []int
	}{{keys.Capacity, inv.capacity}, {keys.Traffic, inv.traffic}} {
		if role.key == keys.Traffic {
			subscribed, err := inv.describeSubscribers(r)
			if err != nil || subscribed && role.columns == nil {
				return err
			}
		}
		if role.key == keys.Traffic && role.columns != nil && inv.inShares {
			r.find(role.key, "%s, as a share of the capacity", inv.Listed(role.columns...))
			inv.settings = append(inv.settings, setting{key: "columns." + role.key, value: inv.quoted(role.columns), remark: "check this"})
			continue
		}
		if role.key == keys.Capacity && role.columns == nil && inv.has(keys.InPlaceRate) {
			r.find(role.key, "that of the ports in %q", keys.InPlaceRate)
			continue
		}
		if role.columns == nil {
			r.find(role.key, "no column stands out")
			inv.offerColumns(role.key)
			continue
		}
		if needsBinding {
			inv.bind(role.key, role.columns, "check this"+phrase.If(role.key == keys.Capacity, inv.committedRate()+inv.memberCount()))
		}
		least, most, err := inv.extent(r, role.key, role.columns)
		if err != nil {
			return err
		}
		r.find(role.key, "%s%s", inv.Listed(role.columns...), spokenExtent(least, most))
		if role.key == keys.Capacity {
			inv.doubtOneSpeed(r)
		}
	}
	return nil
}

// doubtOneSpeed tells of a column such as NetBox's "Upstream speed" beside the one capacity that serves both ways.
func (inv *inventory) doubtOneSpeed(r *Report) {
	if len(inv.capacity) != 1 || inv.Headers[inv.capacity[0]].DirectionWord() != "" {
		return
	}
	for _, column := range inv.rates {
		if upSpeedWords.MatchString(string(inv.Headers[column])) && !slices.Contains(inv.traffic, column) {
			r.doubts = append(r.doubts, fmt.Sprintf("column %s is not used; if links are slower that way, set columns.capacity = %s",
				inv.Listed(column), inv.quoted([]int{inv.capacity[0], column})))
		}
	}
}

// offerWhere offers to leave out the rows that a status puts out of service.
func (inv *inventory) offerWhere(r *Report) error {
	for _, column := range inv.InRole(table.StatusRole) {
		var live, idle []string
		count := 0
		for row, err := range inv.Rows() {
			if err != nil {
				return err
			}
			list, text := &live, row.At(column).Text
			if inv.OutOfService(row, column) {
				list, count = &idle, count+1
			}
			isKnown := func(other string) bool { return strings.EqualFold(other, text) }
			if hasFigures(row) && !table.IsTotal(row.FirstText()) && len(*list) < 100 && !slices.ContainsFunc(*list, isKnown) {
				*list = append(*list, strings.Clone(text))
			}
		}
		if idle == nil || live == nil {
			continue
		}
		r.doubts = append(r.doubts, fmt.Sprintf("column %q says %s in %s; to leave those out, keep the line with where",
			inv.Headers[column], phrase.Quoted(idle, "or"), phrase.Counted(count, "row")))
		inv.settings = append(inv.settings, setting{
			key: keys.Where + "." + quoteKey(string(inv.Headers[column])), value: quoteAll(live), optional: true, remark: "only the rows in service",
		})
	}
	return nil
}

// committedRate tells of a column that may hold a link to less than the speed of its port.
func (inv *inventory) committedRate() string {
	for _, column := range inv.rates {
		if committedWords.MatchString(string(inv.Headers[column])) && inv.hasUnit(column) {
			return fmt.Sprintf("; if links are held to %s, name that", inv.Listed(column))
		}
	}
	return ""
}

// memberCount tells of a column by which the speed of a port may have to be multiplied.
func (inv *inventory) memberCount() string {
	for column, h := range inv.Headers {
		if memberWords.MatchString(string(h)) && inv.Mostly(column, table.Cell.Numeric) {
			const format = "; if it is that of each of %[1]s, name it in columns.in_place.rate instead, and %[1]s in columns.in_place.count"
			return fmt.Sprintf(format, inv.Listed(column))
		}
	}
	return ""
}

func spokenExtent(least, most float64) string {
	switch {
	case least > most:
		return ""
	case least == most:
		return ", all " + units.Format(least, units.Rate)
	}
	return fmt.Sprintf(", from %s to %s", units.Format(least, units.Rate), units.Format(most, units.Rate))
}

func (inv *inventory) offerColumns(key string) {
	s := setting{key: "columns." + key, open: true, remark: "name the column, or give measured.file, an export of samples"}
	var offered [][]int
	if key == keys.Traffic {
		offered = inv.pairs()
	}
	paired, columns := slices.Concat(offered...), inv.rates
	if key == keys.Traffic {
		columns = distinct.Append(slices.Clone(columns), inv.utilisations()...)
	}
	for _, column := range columns {
		if !slices.Contains(paired, column) {
			offered = append(offered, []int{column})
		}
	}
	for _, columns := range offered[:min(len(offered), phrase.MostListed)] {
		s.choices = append(s.choices, choice{value: inv.quoted(columns)})
	}
	switch {
	case inv.sets(key):
	case key == keys.Capacity && inv.inShares:
		inv.settings = append(inv.settings, setting{key: key, open: true, remark: "the traffic is a share of it"})
	case key == keys.Capacity && s.choices == nil:
	case key == keys.Capacity:
		inv.settings = append(inv.settings, setting{key: s.key, value: s.choices[0].value, optional: true, remark: "name today's, for verdicts"})
	case s.choices == nil:
		inv.settings = append(inv.settings, setting{key: keys.MeasuredFile, open: true, remark: "the table has no traffic, so name an export of samples"})
	default:
		inv.settings = append(inv.settings, s)
		if !slices.ContainsFunc(columns, inv.hasUnit) {
			inv.askUnit(key, noUnit, "")
		}
	}
}

// extent returns the least and the greatest rate in the columns. A doubt about a whole column becomes a key to set.
func (inv *inventory) extent(r *Report, key string, columns []int) (least, most float64, err error) {
	least, most = 1, 0
	faults := 0
	for _, index := range columns {
		spec := table.ColumnSpec{Dimensions: []units.Dimension{units.Rate}, UnitKey: "units." + key, DecimalKey: decimalKey}
		column := inv.Column(index, spec)
		for row, err := range inv.Rows() {
			if err != nil {
				return 0, 0, err
			}
			q, err := column.ReadRow(row)
			doubt, isDoubt := errors.AsType[*table.Error](err)
			switch {
			case isDoubt:
				inv.ask(doubt, key, column.Header())
				return 1, 0, nil
			case errors.Is(err, table.ErrMissing), table.IsTotal(row.FirstText()):
			case err != nil && faults == 0:
				faults++
				r.doubts = append(r.doubts, fmt.Sprintf("row %d, column %q: %v", row.Line, column.Header(), err))
			case err != nil:
			case least > most:
				least, most = q.Value, q.Value
			default:
				least, most = min(least, q.Value), max(most, q.Value)
			}
		}
	}
	return least, most, nil
}

const (
	decimalKey = "decimal"
	noUnit     = "the numbers have no unit; find it out, and keep that line"
)

// ask adds the key that settles a doubt about the column of another.
func (inv *inventory) ask(doubt *table.Error, key string, header table.Header) {
	switch {
	case errors.Is(doubt, units.ErrNoUnit):
		inv.askUnit(key, noUnit, header)
	case strings.Contains(doubt.Cause, "decimal mark"):
		inv.leaveOpen(decimalKey, doubt.Cause, ".", ",")
	default:
		inv.askUnit(key, doubt.Cause, header)
	}
}

func (inv *inventory) askUnit(key, why string, header table.Header) {
	values := []string{"bit/s", "kbit/s", "Mbit/s", "Gbit/s", "B/s"}
	if key == keys.Traffic {
		values = append(values, "%")
	}
	inv.leaveOpen("units."+key, why, slices.DeleteFunc(values, func(unit string) bool { return !header.Admits(unit) })...)
}

func (inv *inventory) leaveOpen(key, why string, values ...string) {
	if inv.sets(key) {
		return
	}
	s := setting{key: key, open: true, remark: why}
	for _, value := range values {
		s.choices = append(s.choices, choice{value: quote(value)})
	}
	inv.settings = append(inv.settings, s)
}

func (inv *inventory) sets(key string) bool {
	return slices.ContainsFunc(inv.settings, func(s setting) bool { return s.key == key })
}

// offerBudget adds, as comments, the keys that turn the review of a table of links into a budget.
func (r *Report) offerBudget() {
	if r.rowNames == nil || r.Draft.kind == "cell" {
		return
	}
	isColumn := func(key string) bool {
		return slices.ContainsFunc(r.columns, func(h table.Header) bool { return h.Match(key) > table.NoMatch })
	}
	prices := "for a budget"
	if !isColumn(keys.InPlaceRate) {
		prices += "; today's ports are kept only if columns in_place.rate and in_place.count give them"
	}
	for _, s := range []setting{
		{key: keys.Growth, value: `"25%"`, remark: "a year, for dates"},
		{key: keys.Horizon, value: `"3 years"`},
		{key: keys.Ports, value: `[{rate = "10G", cost = 1200}]`, remark: prices},
	} {
		if !isColumn(s.key) {
			s.optional = true
			r.Draft.settings = append(r.Draft.settings, s)
		}
	}
}
