package series

import (
	"regexp"
	"slices"

	"github.com/dimension/dimension/internal/distinct"
	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
)

// chooseTraffic takes the given columns, or else the only one that can hold traffic.
func (l *layout) chooseTraffic(columns []int) (err error) {
	if len(columns) == 0 {
		columns, err = l.findTraffic()
	}
	if err != nil {
		return err
	}
	var g group
	for _, index := range columns {
		g.traffic = append(g.traffic, l.trafficColumn(index))
	}
	l.groups = []group{g}
	return nil
}

func (l *layout) candidates(of ...units.Dimension) (columns []int) {
	for i := range l.Headers {
		if !l.taken[i] && !l.PicksBy(i) && l.Holds(i, of...) {
			columns = append(columns, i)
		}
	}
	return columns
}

var speedHeader = regexp.MustCompile(`(?i)speed|capacity|bandwidth`)

// isPortSpeed reports a rate that never changes, of which the traffic is probably a share.
func (l *layout) isPortSpeed(column int) bool {
	changes := func(r table.Row) bool { return r.At(column).Text != l.Head[0].At(column).Text }
	return speedHeader.MatchString(string(l.Headers[column])) && !slices.ContainsFunc(l.Head, changes)
}

func (l *layout) findTraffic() ([]int, error) {
	found := l.candidates(units.Rate, units.Size)
	if len(found) == 0 || len(found) == 1 && l.isPortSpeed(found[0]) {
		found = distinct.Append(found, l.candidates(units.Share)...)
	}
	if named, _ := l.Find(keys.Traffic); slices.Contains(found, named) {
		return []int{named}, nil
	}
	switch len(found) {
	case 0:
		return nil, &Question{
			Key: keys.MeasuredTraffic, Choices: l.titles(),
			Err: l.Errorf(0, "no column holds traffic; set measured.traffic to one of %s", l.Listed()),
		}
	case 1:
		return found, nil
	}
	best, clear := l.likeliestTraffic(found)
	q := &Question{
		Key: keys.MeasuredTraffic, Choices: l.titles(found...),
		Err: l.Errorf(0, "%s could each be the traffic; name one in measured.traffic, or a list of two for in and out",
			l.Listed(found...)),
		assume: func(s *Spec) { s.Traffic = l.titles(best...) },
	}
	if clear {
		q.Likely = l.titles(best...)
	}
	return nil, q
}

// trafficSigns are what a header's words say for or against its being the traffic to plan for.
var trafficSigns = []struct {
	words  *regexp.Regexp
	points int
}{
	{regexp.MustCompile(`octet|byte|bit|bps|b/s|traffic|volume`), 2},
	{regexp.MustCompile(`value|avg|average|mean`), 1},
	{regexp.MustCompile(`\b(min|max)|peak|total|percentile|\bp\d\d\b`), -1},
	{regexp.MustCompile(`\bul\b`), -1}, // a cell is planned for its downlink
	{regexp.MustCompile(`p(ac)?ke?ts|pck|err|discard|drop|up ?time|speed|capacity|users?\b`), -4},
	{regexp.MustCompile(`\berl(angs?)?\b|\b(sr|calls?)\b|succ|attempt`), -6},
	{regexp.MustCompile(`\b(ue|ip|active)\b.*\b(thr|thp|tput)|\b(thr|thp|tput).*\b(ue|active)\b`), -4}, // a rate while sending
}

// TrafficPoints rates a header as that of the traffic to plan for. Below 0, it says that the column holds something else.
func TrafficPoints(header table.Header) (points int) {
	words := header.LowerWords()
	for _, sign := range trafficSigns {
		if sign.words.MatchString(words) {
			points += sign.points
		}
	}
	if header.IsIdentifier() {
		points -= 4
	}
	if header.CounterBits() == 64 { // the 32-bit one beside it wraps
		points++
	}
	return points
}

// likeliestTraffic returns the candidate whose header sounds most like traffic, with its other direction if it has
// one. The choice is clear if no other sounds as much so.
func (l *layout) likeliestTraffic(candidates []int) (best []int, clear bool) {
	type choice struct {
		columns []int
		points  int
	}
	var choices []choice
	for _, column := range candidates[:min(len(candidates), mostCompared)] {
		pair := slices.IndexFunc(choices, func(c choice) bool {
			return len(c.columns) == 1 && table.Opposite(l.Headers[c.columns[0]], l.Headers[column])
		})
		if pair < 0 {
			choices = append(choices, choice{[]int{column}, TrafficPoints(l.Headers[column])})
		} else {
			choices[pair] = choice{append(choices[pair].columns, column), choices[pair].points + 1}
		}
	}
	slices.SortStableFunc(choices, func(a, b choice) int { return b.points - a.points })
	clear = len(candidates) <= mostCompared && (len(choices) == 1 || choices[0].points > max(choices[1].points, -1))
	return choices[0].columns, clear
}

// mostCompared bounds the work of pairing columns. A table with more has a column for each link.
const mostCompared = 100

// The keys of the tracks whose direction is known.
const (
	inbound  = "in"
	outbound = "out"
)

var directionKeys = map[table.Direction]string{table.In: inbound, table.Out: outbound}

// findWide takes each column that is named after a row of the inventory, alone or with a direction.
func (l *layout) findWide(inventory []string) error {
	listed := map[string]bool{}
	for _, name := range inventory {
		listed[LooseName(name)] = true
	}
	directions := map[string][]string{} // that each name has so far
	for i, header := range l.Headers {
		name, direction := wideName(header, listed)
		seen := directions[name]
		switch {
		case l.taken[i] || name == "":
		case !listed[LooseName(name)]:
			l.skipped = append(l.skipped, name)
		case len(seen) > 0 && (direction == "" || seen[0] == "" || slices.Contains(seen, direction)):
			const fix = "export one column for each link or direction, or one row for each sample with measured.by"
			return l.Errorf(0, "two columns are named %q; %s", name, fix)
		default:
			directions[name] = append(seen, direction)
			l.groups = append(l.groups, group{name, direction, []trafficColumn{l.trafficColumn(i)}})
		}
	}
	s := &l.spec
	if len(l.groups) > 0 && len(s.Traffic) == 0 && s.Utilisation == "" && s.Throughput == "" {
		return nil
	}
	q := &Question{
		Key: keys.MeasuredBy, Choices: l.titles(),
		Err: l.Errorf(0, "nothing says which row of the table a sample belongs to; set measured.by to one of %s",
			l.Listed()),
	}
	for i := range l.Headers {
		if l.Mostly(i, func(c table.Cell) bool { return listed[LooseName(c.Text)] }) {
			q.Likely = l.titles(i)
			q.assume = func(s *Spec) { s.By = q.Likely }
		}
	}
	return q
}

func wideName(header table.Header, listed map[string]bool) (name, direction string) {
	if listed[LooseName(string(header))] {
		return string(header), ""
	}
	subject := header.Subject()
	rest, d := header.Direction()
	if d == table.NoDirection || !listed[LooseName(rest)] || rest != subject && listed[LooseName(subject)] {
		return subject, ""
	}
	return rest, directionKeys[d]
}
