package expand

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/scenarios/internal/fault"
	"github.com/dimension/dimension/scenarios/internal/files"
	"github.com/dimension/dimension/scenarios/internal/keyset"
)

// describe records what was read, and warns of what may have been misunderstood.
func (inv *inventory) describe(reader *files.Reader, rows []*Row, skipped []string) {
	var naming []string
	for _, column := range inv.names {
		naming = append(naming, string(inv.Headers[column]))
	}
	reader.Note(inv.Name, fmt.Sprintf("%s, named by column%s %s",
		phrase.Counted(len(rows), "row"), phrase.If(len(naming) > 1, "s"), phrase.Quoted(naming, "and")))
	for i, b := range inv.bound {
		when := ""
		if second := i > 0 && inv.bound[i-1].Slot == b.Slot; second && inv.twoWay != nil {
			when = " where its direction is the fuller"
		} else if second {
			when = " where it is the larger"
		}
		reader.Note(inv.Name, fmt.Sprintf("column %q sets %s%s", inv.Headers[b.index], b.Key,
			when))
		if b.column != nil {
			reader.Record(inv.File, b.column)
		}
	}
	if inv.readShares {
		reader.Note(inv.Name, "traffic in percent is taken as a share of each row's capacity")
	}
	inv.describeRoles(reader)
	inv.doubtOneWay(reader)
	unbound := inv.unboundKeys()
	for _, index := range inv.carried {
		if key := inv.probableKey(index, unbound); key != "" {
			const format = `column %[1]q sets nothing; if it is %[2]s, set columns.%[2]s = %[1]q, and if not, columns.%[2]s = ""`
			reader.Warn(inv.Name, fmt.Sprintf(format, inv.Headers[index], key))
		} else if inv.looksLikePrice(index, unbound) {
			const format = `column %q looks like a price, and sets nothing; prices come from %s, times each row's price_factor, ` +
				`so give its ratio to those in a column of that name, or set columns.price_factor = ""`
			reader.Warn(inv.Name, fmt.Sprintf(format, inv.Headers[index], map[bool]string{true: keys.CarrierCost, false: keys.Ports}[inv.entry.Section == keyset.Cell]))
		}
	}
	if len(inv.titles) > 0 {
		reader.Note(inv.Name, "carried into the report: "+phrase.Quoted(inv.titles, "and"))
	}
	if len(skipped) > 0 {
		reader.Warn(inv.Name, "skipped as totals, headings or notes: "+phrase.Quoted(skipped, "and"))
	}
	if repeated := repeatedNames(rows); len(repeated) > 0 {
		reader.Warn(inv.Name, "more than one row is named "+phrase.Quoted(repeated, "and")+"; each is planned")
	}
}

// describeRoles tells of the columns that qualify others, and that were not applied.
func (inv *inventory) describeRoles(reader *files.Reader) {
	reader.Note(inv.Name, inv.UnusedRoles(func(column int) bool { return !slices.Contains(inv.carried, column) })...)
	if inv.idle > 0 {
		reader.Warn(inv.Name, "planned, though a status says that they are not in service: "+phrase.Counted(inv.idle, "row"))
	}
	setsTraffic := slices.ContainsFunc(inv.bound, func(b binding) bool { return b.Key == keys.Traffic })
	for _, column := range inv.InRole(table.SamplingRole) {
		if setsTraffic && !inv.entry.Draft.Names(keyset.Export) {
			reader.Warn(inv.Name, fmt.Sprintf("the traffic is not multiplied by column %q; check that it is already scaled", inv.Headers[column]))
		}
	}
}

// unboundKeys lists those that no column sets, and that the scenario has not turned off.
func (inv *inventory) unboundKeys() (unbound []string) {
	for _, b := range inv.bindable() {
		_, chosen := inv.entry.Draft.HeadersOf(b.Key)
		if !chosen && !slices.ContainsFunc(inv.bound, func(other binding) bool { return other.Key == b.Key }) {
			unbound = append(unbound, b.Key)
		}
	}
	return unbound
}

// probableKey returns the key that a carried column of numbers was probably meant to set, or "".
func (inv *inventory) probableKey(column int, unbound []string) string {
	header := inv.Headers[column]
	subject := header.Subject()
	if role := inv.Roles()[column]; role == table.UnitRole || role == table.RawRole {
		return ""
	}
	if inv.lacksCapacity(unbound) && speedWords.MatchString(subject) && inv.Holds(column, units.Rate) {
		return keys.Capacity
	}
	if len(subject) <= 4 || !slices.ContainsFunc(inv.Head, func(r table.Row) bool { return r.At(column).Numeric() }) {
		return ""
	}
	if key := fault.Nearest(subject, unbound); key != "" {
		return key
	}
	if slices.Contains(unbound, keys.Growth) && strings.Contains(table.Fold(subject), keys.Growth) {
		return keys.Growth
	}
	if inv.lacksCapacity(unbound) && subject != string(header) && inv.Holds(column, units.Rate) {
		return keys.Capacity
	}
	return ""
}

var (
	priceWords    = regexp.MustCompile(`(?i)\b(prices?|costs?|rent(al)?|fees?|charges?|mrc|nrc|otc|capex|opex|preis|kosten|miete|prix|precio)\b`)
	notPriceWords = regexp.MustCompile(`(?i)cent(er|re)|code|\b(id|igp|ospf|isis|path|routing|stelle)\b`)
)

// looksLikePrice reports a carried column of money in a table that is costed, which a reader would expect the budget to use.
func (inv *inventory) looksLikePrice(column int, unbound []string) bool {
	words := strings.Join(inv.Headers[column].Words(), " ")
	costed := inv.entry.All.Has(keys.Ports) || inv.entry.All.Has(keys.CarrierCost)
	hasDigit := func(c table.Cell) bool { return strings.ContainsAny(c.Text, "0123456789") }
	return costed && slices.Contains(unbound, "price_factor") && priceWords.MatchString(words) && !notPriceWords.MatchString(words) && inv.Mostly(column, hasDigit)
}

var speedWords = regexp.MustCompile(`(?i)speed|bandwidth|capacity|\bbw\b`)

// lacksCapacity reports links of which nothing says what is installed, so that a budget would buy each anew.
func (inv *inventory) lacksCapacity(unbound []string) bool {
	e := inv.entry
	equipped := e.All.Has(keys.Capacity) || e.All.Has(keys.InPlace) || !slices.Contains(unbound, keys.InPlaceRate)
	return e.Section.CapacityIsLineRate && slices.Contains(unbound, keys.Capacity) && !equipped
}

func repeatedNames(rows []*Row) (repeated []string) {
	seen := make(map[string]int, len(rows))
	for i := range rows {
		name := rows[i].Name
		seen[name]++
		if seen[name] == 2 {
			repeated = append(repeated, name)
		}
	}
	return repeated
}
