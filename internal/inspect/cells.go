package inspect

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"sort"
	"strings"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/series"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
	"gonum.org/v1/gonum/stat"
)

// These match the words of a header, in small letters with a space between.
var (
	resourceWords   = regexp.MustCompile(`prb|\brbs?\b|resource ?block|\btti`)
	availableWords  = regexp.MustCompile(`avail|total|max|config`)
	outcomeWords    = regexp.MustCompile(`\b(sr|dr|att|bler)\b|succ|set ?up|establ|attempt|drop|fail|releas|accessib|retain|interfer|noise`)
	throughputWords = regexp.MustCompile(`(user|\bue\b|\bip\b).*(thr|thp|tput)`)
	anyRateWords    = regexp.MustCompile(`thr|thp|tput`)
	uplinkWords     = regexp.MustCompile(`\b(ul|uplink)\b`)
	cellWords       = regexp.MustCompile(`cell|cel\b|sector`)
)

// cellCounters are the columns of a radio network's export, by their headers. Each is empty if there is none.
type cellCounters struct {
	name, traffic, utilisation, available, throughput string

	trafficChoices []string // if no header says that it is the traffic
	rivals         bool     // other columns could be
	agreement      float64  // the rank correlation of utilisation with traffic; NaN if it cannot be told
}

// mostCompared bounds the columns that are looked at.
const mostCompared = 1000

// leastAgreement is the rank correlation below which a utilisation does not seem to rise with the traffic. Radio
// conditions differ from cell to cell, so even a true pair stays well short of 1.
const leastAgreement = 0.5

// findCellCounters knows a radio network's export by its resource blocks, and returns nil for any other table. Headers
// mislead, so of the columns that they allow it takes the pair in which utilisation rises with traffic.
func findCellCounters(f *table.File) (*cellCounters, error) {
	where := func(test func(column int, words string) bool) (columns []int) {
		for i, h := range f.Headers[:min(len(f.Headers), mostCompared)] {
			if words := h.LowerWords(); !uplinkWords.MatchString(words) && f.Roles()[i] == table.NoRole && test(i, words) {
				columns = append(columns, i)
			}
		}
		return columns
	}
	first := func(columns []int) string {
		if len(columns) == 0 {
			return ""
		}
		return string(f.Headers[columns[0]])
	}
	if where(func(i int, words string) bool {
		return resourceWords.MatchString(words) && f.Mostly(i, table.Cell.Numeric)
	}) == nil {
		return nil, nil
	}
	isShare := func(column int) bool { return f.StatedUnit(column, units.Share) == "%" }
	available := where(func(i int, words string) bool {
		return resourceWords.MatchString(words) && availableWords.MatchString(words) && !outcomeWords.MatchString(words) && !isShare(i)
	})
	used := where(func(i int, words string) bool {
		isLoad := loadWords.MatchString(words) && !otherLoadWords.MatchString(words) && isShare(i)
		return (resourceWords.MatchString(words) || isLoad) && !outcomeWords.MatchString(words) && !slices.Contains(available, i) &&
			!strings.Contains(words, "avail") && f.Mostly(i, table.Cell.Numeric)
	})
	amounts := where(func(i int, words string) bool {
		return !resourceWords.MatchString(words) && !throughputWords.MatchString(words) && !f.Mostly(i, isStamp) &&
			!cellsName(f, i) && f.Holds(i, units.Rate, units.Size)
	})
	c := &cellCounters{agreement: math.NaN(), utilisation: first(used)}
	c.throughput = first(where(func(i int, words string) bool { return throughputWords.MatchString(words) }))
	names := where(func(i int, _ string) bool { return cellsName(f, i) && !isConstant(f, i) })
	slices.SortStableFunc(names, func(a, b int) int {
		return series.NameRank(string(f.Headers[a])) - series.NameRank(string(f.Headers[b]))
	})
	c.name = first(names)

	traffic := slices.DeleteFunc(slices.Clone(amounts), func(i int) bool { return cellTrafficPoints(f.Headers[i]) < 0 })
	slices.SortStableFunc(traffic, func(a, b int) int { return cellTrafficPoints(f.Headers[b]) - cellTrafficPoints(f.Headers[a]) })
	c.traffic, c.rivals = first(traffic), len(traffic) > 1
	for i := 0; len(traffic) == 0 && i < len(amounts); i++ {
		c.trafficChoices = append(c.trafficChoices, string(f.Headers[amounts[i]]))
	}
	if err := c.test(f, traffic, used); err != nil {
		return nil, err
	}
	if column, _ := f.Find(c.utilisation); c.utilisation != "" && column >= 0 && !isShare(column) {
		c.available = first(available)
	}
	return c, nil
}

// cellTrafficPoints prefers a volume, as a cell's throughput is often that while it sends, which is far above its mean.
func cellTrafficPoints(h table.Header) int {
	points := series.TrafficPoints(h)
	if anyRateWords.MatchString(h.LowerWords()) {
		points = min(points, 0)
	}
	return points
}

func cellsName(f *table.File, column int) bool {
	h := f.Headers[column]
	return cellWords.MatchString(h.LowerWords()) && (f.Mostly(column, isWord) || h.IsIdentifier() || len(h.Words()) == 1)
}

// isConstant reports a column with one value in all rows.
func isConstant(f *table.File, column int) bool {
	for row, err := range f.Rows() {
		if err != nil || row.At(column).Text != f.Head[0].At(column).Text {
			return false
		}
	}
	return true
}

// test takes the first traffic with which some utilisation rises, or else the first of all; and the utilisation that
// follows it best.
func (c *cellCounters) test(f *table.File, traffic, used []int) error {
	const mostTried = 12
	traffic, used = traffic[:min(len(traffic), mostTried)], used[:min(len(used), mostTried)]
	values, err := numbersOf(f, slices.Concat(traffic, used))
	if err != nil {
		return err
	}
	for t := range traffic {
		best, agreement := -1, math.Inf(-1)
		for u := range used {
			if own := rankCorrelation(values[t], values[len(traffic)+u]); own > agreement {
				best, agreement = u, own
			}
		}
		if best >= 0 && (t == 0 || agreement >= leastAgreement) {
			c.traffic, c.utilisation, c.agreement = string(f.Headers[traffic[t]]), string(f.Headers[used[best]]), agreement
		}
		if agreement >= leastAgreement {
			break
		}
	}
	return nil
}

// numbersOf reads some columns of the first rows, with NaN for what is no number. Only their order matters, so a bare
// number stands as it is.
func numbersOf(f *table.File, columns []int) ([][]float64, error) {
	const mostRead = 20_000
	values := make([][]float64, len(columns))
	for row, err := range f.Rows() {
		if err != nil || len(columns) == 0 || len(values[0]) == mostRead {
			return values, err
		}
		for i, column := range columns {
			digits, unit := units.Split(row.At(column).Text)
			n, ok := units.ParseNumeral(digits)
			if !ok || table.IsTotal(row.FirstText()) {
				n.Value = math.NaN()
			}
			size, _ := units.Factor(unit, units.Size)
			rate, _ := units.Factor(unit, units.Rate)
			values[i] = append(values[i], n.Value*cmp.Or(size, rate, 1))
		}
	}
	return values, nil
}

// rankCorrelation is Spearman's, over the places where both have a number. It is NaN if those are too few, and 0 if
// either never changes.
func rankCorrelation(xs, ys []float64) float64 {
	const fewest = 8
	var a, b []float64
	for i := range xs {
		if !math.IsNaN(xs[i] + ys[i]) {
			a, b = append(a, xs[i]), append(b, ys[i])
		}
	}
	if len(a) < fewest {
		return math.NaN()
	}
	if r := stat.Correlation(ranks(a), ranks(b), nil); !math.IsNaN(r) {
		return r
	}
	return 0
}

// ranks gives equal values the middle of their places.
func ranks(values []float64) []float64 {
	sorted, ranked := slices.Sorted(slices.Values(values)), make([]float64, len(values))
	for i, value := range values {
		below, _ := slices.BinarySearch(sorted, value)
		ranked[i] = float64(below+sort.Search(len(sorted), func(k int) bool { return sorted[k] > value })) / 2
	}
	return ranked
}

// takeCellCounters drafts the keys of a cell, and marks those that the numbers speak against.
func (s *survey) takeCellCounters(c *cellCounters, r *Report) {
	spec := &s.source.Spec
	s.isCell = true
	if c.name != "" && spec.By == nil && s.source.Names == nil {
		spec.By = []string{c.name}
		s.choose(keys.MeasuredBy, quote(c.name), "a result for each")
	}
	doubtful := c.agreement < leastAgreement
	switch {
	case c.traffic == "":
		s.unanswered = &series.Question{Key: keys.MeasuredTraffic, Choices: c.trafficChoices, Err: errors.New(
			"no column seems to hold the data that a cell carried; export its downlink volume, as erlangs and rates while active are not that")}
	case anyRateWords.MatchString(table.Header(c.traffic).LowerWords()):
		s.choose(keys.MeasuredTraffic, quote(c.traffic), "check this: it must be the mean over the whole period, and not the rate while active")
	default:
		s.choose(keys.MeasuredTraffic, quote(c.traffic), phrase.If(doubtful || c.rivals, "check this"))
	}
	if c.traffic != "" {
		spec.Traffic = []string{c.traffic}
	}
	spec.Utilisation, spec.UtilisationOf, spec.Throughput = c.utilisation, c.available, c.throughput
	switch {
	case c.utilisation == "":
		r.doubts = append(r.doubts, "no column seems to hold the share of resource blocks in use, so each cell's capacity must be given")
	case doubtful:
		s.choose(keys.MeasuredUtilisation, quote(c.utilisation), fmt.Sprintf(
			"check this: it does not rise with the traffic (rank correlation %.2f), so one of the two columns is wrong", c.agreement))
	default:
		s.choose(keys.MeasuredUtilisation, quote(c.utilisation), "with the traffic, this gives each cell's capacity")
	}
	if c.available != "" {
		s.choose(keys.MeasuredUtilisationOf, quote(c.available), "")
	}
	if c.throughput != "" {
		s.choose(keys.MeasuredThroughput, quote(c.throughput), "to compare with the model's")
	}
}
