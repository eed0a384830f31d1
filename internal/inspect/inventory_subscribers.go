package inspect

import (
	"regexp"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
)

var (
	classKey        = regexp.MustCompile(`^` + keys.Class + `\.([^. ]+)\.`)
	subscriberWords = regexp.MustCompile(`(?i)\b(subscribers|subs|customers|homes|onts|onus|modems)\b`)
	soldSpeed       = regexp.MustCompile(`(?:^|[ (])(\d+(?:[.,]\d)?) ?([MG])(?:b|bps|bit/s|b/s)?(?:$|[ )])`)
	eachWords       = regexp.MustCompile(`(?i)(\bper\b|/) ?(sub|customer|home|user)`)
)

const speedShareTarget = keys.Target + ".speed_share"

// isOfSubscribers reports a column about one subscriber, one tier or one stream, whose rate is not the link's.
func isOfSubscribers(h table.Header) bool {
	return h.Match(keys.SubscriberTraffic) > table.NoMatch || h.Match(keys.StreamingRate) > table.NoMatch ||
		classKey.MatchString(string(h)) || eachWords.MatchString(string(h))
}

// tiers lists the classes whose subscribers have a column.
func (inv *inventory) tiers() (names []string) {
	for _, h := range inv.Headers {
		if found := classKey.FindStringSubmatch(string(h)); found != nil && h.Match(found[0]+keys.Subscribers) > table.NoMatch {
			names = append(names, found[1])
		}
	}
	return names
}

// A speedColumn counts the subscribers of the speed in its header, as "Subs 500M" does.
type speedColumn struct {
	column     int
	name, rate string
}

// speedColumns finds those of a table that has several, each of another speed.
func (inv *inventory) speedColumns() (found []speedColumn) {
	for i, h := range inv.Headers {
		speeds := soldSpeed.FindAllStringSubmatch(string(h), -1)
		if len(speeds) != 1 || !subscriberWords.MatchString(string(h)) || isOfSubscribers(h) {
			continue
		}
		digits, scale := strings.ReplaceAll(speeds[0][1], ",", "."), speeds[0][2]
		tier := speedColumn{i, strings.ReplaceAll(digits, ".", "_") + scale, digits + " " + scale + "bit/s"}
		if slices.ContainsFunc(found, func(other speedColumn) bool { return other.name == tier.name }) {
			return nil
		}
		found = append(found, tier)
	}
	if len(found) < 2 {
		return nil
	}
	return found
}

// columnFor is the column that is named after the key, or else the only one of numbers with such words, or nil.
func (inv *inventory) columnFor(key string, words *regexp.Regexp, isOther func(table.Header) bool) (found []int) {
	for i, h := range inv.Headers {
		if h.Match(key) > table.NoMatch {
			return []int{i}
		}
		if words.MatchString(string(h)) && !isOther(h) && inv.Mostly(i, table.Cell.Numeric) {
			found = append(found, i)
		}
	}
	if len(found) != 1 {
		return nil
	}
	return found
}

// describeSubscribers adds the keys of a table of access ports, and reports whether it is one.
func (inv *inventory) describeSubscribers(r *Report) (found bool, err error) {
	tiers, count := inv.tiers(), inv.columnFor(keys.Subscribers, subscriberWords, isOfSubscribers)
	var bySpeed []speedColumn
	if tiers == nil {
		bySpeed = inv.speedColumns()
	}
	switch {
	case bySpeed != nil:
		var columns []int
		for _, tier := range bySpeed {
			prefix := keys.Class + "." + tier.name + "."
			columns = append(columns, tier.column)
			inv.bind(prefix+keys.Subscribers, []int{tier.column}, "check this")
			inv.settings = append(inv.settings, setting{key: prefix + keys.PeakRate, value: quote(tier.rate), remark: "from the header; check this"})
		}
		r.find(keys.Subscribers, "on the tiers of %s", inv.Listed(columns...))
	case tiers != nil:
		r.find(keys.Subscribers, "on the tiers %s", units.List(tiers, "and"))
	case count != nil:
		r.find(keys.Subscribers, "%s", inv.Listed(count...))
		inv.bind(keys.Subscribers, count, "check this")
	default:
		return false, nil
	}
	each := inv.columnFor(keys.SubscriberTraffic, eachWords, func(h table.Header) bool { return !trafficWords.MatchString(string(h)) })
	isOwnTraffic := func(h table.Header) bool { return strings.Contains(string(h), "."+keys.SubscriberTraffic) }
	switch {
	case each != nil:
		inv.bind(keys.SubscriberTraffic, each, "check this")
		least, most, err := inv.extent(r, keys.SubscriberTraffic, each)
		if err != nil {
			return false, err
		}
		r.find("each", "%s%s", inv.Listed(each...), spokenExtent(least, most))
	case inv.traffic == nil && !slices.ContainsFunc(inv.Headers, isOwnTraffic):
		inv.leaveOpen(keys.SubscriberTraffic, "the mean of one subscriber in the busy hour; or give measured.file, an export of samples")
	}
	for _, tier := range tiers {
		inv.settings = append(inv.settings, inv.tierRate(tier))
	}
	if inv.has(keys.InPlaceRate) && !inv.has(keys.InPlaceCount) {
		inv.settings = append(inv.settings, setting{key: keys.InPlaceCount, value: "1", remark: "check this"})
	}
	inv.offerAccess(tiers != nil || bySpeed != nil)
	return true, nil
}

// tierRate asks for a tier's speed. If a column has it, the scenario must still name the tier.
func (inv *inventory) tierRate(tier string) setting {
	prefix := keys.Class + "." + quoteKey(tier) + "."
	if inv.has(keys.Class + "." + tier + "." + keys.PeakRate) {
		return setting{key: prefix + keys.Weight, value: "1"}
	}
	return setting{key: prefix + keys.PeakRate, open: true, remark: "the speed of the tier " + tier}
}

func (inv *inventory) offerAccess(tiered bool) {
	const promise = "a speed test gets this share of its tier's rate, at the percentile of moments"
	for _, s := range []setting{
		{key: keys.PeakRate, value: `"1 Gbit/s"`, optional: true, remark: "the speed that is sold"},
		{key: speedShareTarget, value: `"80%"`, optional: !tiered, remark: promise},
		{key: keys.Percentile, value: `"80%"`, optional: !tiered},
		{key: keys.StreamingShare, value: `"65%"`, optional: true, remark: "of the traffic is video"},
		{key: keys.StreamingRate, value: `"8 Mbit/s"`, optional: true},
		{key: keys.Pooled, value: "false", optional: true, remark: "if a second port takes half the subscribers"},
	} {
		switch {
		case inv.has(s.key), s.key == keys.PeakRate && tiered:
		case s.key == keys.StreamingRate && inv.has(keys.StreamingShare):
			inv.leaveOpen(s.key, "the rate of a stream", "5 Mbit/s", "16 Mbit/s")
		default:
			inv.settings = append(inv.settings, s)
		}
	}
}
