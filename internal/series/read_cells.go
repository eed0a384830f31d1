package series

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
)

// add puts a row in the track's log.
func (r *reader) add(t *track, g *group, row *table.Row, moment table.Moment) error {
	r.words = r.words[:0]
	for i, c := range g.traffic {
		w, err := r.readTraffic(&t.channels[i], c, row)
		if table.IsDoubt(err) {
			return err
		}
		r.countFault(&t.unreadable, row, c.Index, err)
		r.words = append(r.words, w)
	}
	for _, role := range r.Set.extras {
		w, column, err := r.readExtra(role, row, moment)
		if table.IsDoubt(err) {
			return questionOf(err)
		}
		faults := &r.tally.unreadable // the loss of a cell's counter leaves the traffic sound
		if role == flowEndRole {
			faults = &t.unreadable
		}
		r.countFault(faults, row, column, err)
		r.words = append(r.words, w)
	}
	t.logs[len(t.logs)-1].add(moment, r.words)
	return nil
}

func (r *reader) countFault(faults *faultCount, row *table.Row, column int, err error) {
	if err == nil || errors.Is(err, table.ErrMissing) {
		return
	}
	if faults.count == 0 {
		faults.first = fmt.Sprintf("%s, column %q: %v", r.rowName(row.Line), r.layout.Headers[column], err)
	}
	faults.count++
}

var errNegative = errors.New("it is negative")

// readTraffic keeps a negative value, since only the whole column shows whether it is drawn downwards.
func (r *reader) readTraffic(ch *channel, c trafficColumn, row *table.Row) (word, error) {
	cell := row.At(c.Index)
	q, err := c.ReadRow(row)
	if err == nil && (r.sampling >= 0 || r.layout.spec.Sampling.Rate > 1) {
		factor, err := r.samplingOf(row)
		if err != nil {
			return noValue, err
		}
		q.Value *= factor
	}
	switch {
	case table.IsDoubt(err):
		return noValue, questionOf(err)
	case err != nil:
		return noValue, err
	case c.counter != ch.counter:
		return noValue, r.Errorf(row.Line, "column %q is not the kind of counter that it is in the files before; "+
			"list only exports of one kind", c.Header())
	case ch.dimension == "":
		ch.dimension = q.Dimension
	case ch.dimension != q.Dimension && q.Value != 0:
		return noValue, fmt.Errorf("%s is %s, and those before it %s", cell.Text, q.Dimension.Noun(), ch.dimension.Noun())
	}
	switch {
	case c.counter > 0:
		if worth := lastDigitOf(cell.Text); worth > 0 && (ch.lastDigit == 0 || worth < ch.lastDigit) {
			ch.lastDigit = worth
		}
		return r.readCounter(c, row, q.Value)
	case q.Value < 0:
		r.countFault(&ch.negative, row, c.Index, errNegative)
	case q.Value > 0:
		ch.positive = true
	}
	return wordOf(q.Value), nil
}

// readCounter takes the digits where it can, as a float does not hold all of a 64-bit reading.
func (r *reader) readCounter(c trafficColumn, row *table.Row, bits float64) (word, error) {
	text := row.At(c.Index).Text
	switch {
	case bits < 0:
		return noValue, errNegative
	case bits/8 > math.MaxUint64:
		return noValue, fmt.Errorf("%s is too large for a counter", text)
	case c.counter == 32 && bits/8 >= turn32:
		return noValue, &Question{
			Key: keys.MeasuredCounter, Choices: []string{"64"}, Likely: []string{"64"},
			Err:    r.Errorf(row.Line, "%s is too large for a 32-bit counter; set measured.counter = 64", text),
			assume: func(s *Spec) { s.Counter = 64 },
		}
	}
	octets, err := strconv.ParseUint(text[strings.LastIndexByte(text, ' ')+1:], 10, 64)
	if err != nil || 8*float64(octets) != bits {
		const largest = 1<<64 - 1<<11 // that a float holds, below the turn
		octets = uint64(min(math.Round(bits/8), largest))
	}
	return wordOfReading(octets), nil
}

// lastDigitOf returns what the last digit is worth in a number such as 1.23457E+15, or 0 if it has no exponent.
func lastDigitOf(text string) float64 {
	e := strings.IndexAny(text, "eE")
	if e < 0 {
		return 0
	}
	exponent, err := strconv.Atoi(text[e+1:])
	if err != nil {
		return 0
	}
	if mark := strings.IndexAny(text[:e], ".,"); mark >= 0 {
		exponent -= e - mark - 1
	}
	return math.Pow10(exponent)
}

// readExtra reads a column beside the traffic, and says which it is.
func (r *reader) readExtra(role role, row *table.Row, moment table.Moment) (w word, column int, err error) {
	var value float64
	switch role {
	case utilisationRole:
		value, column, err = r.readUtilisation(row)
	case throughputRole:
		column = r.throughput.Index
		value, err = readAmount(r.throughput, row)
	case uptimeRole:
		column = r.uptime
		value, err = readUptime(row.At(column))
	case flowEndRole:
		column = r.span.column
		value, err = r.readFlowLength(row, moment)
	case periodRole:
		column = r.span.column
		value, err = r.readSpan(row, moment)
		if err != nil && !table.IsDoubt(err) { // only a volume needs it, and counts the lack
			err = table.ErrMissing
		}
	case identityRole:
		return r.identityOf(row), 0, nil
	}
	if err != nil {
		return noValue, column, err
	}
	return wordOf(value), column, nil
}

func readAmount(c *table.Column, row *table.Row) (float64, error) {
	q, err := c.ReadRow(row)
	if err == nil && q.Value < 0 {
		err = errNegative
	}
	return q.Value, err
}

func (r *reader) readUtilisation(row *table.Row) (share float64, column int, err error) {
	used, err := readAmount(r.utilisation, row)
	if err != nil || r.available == nil {
		return used, r.utilisation.Index, err
	}
	available, err := readAmount(r.available, row)
	if err == nil && available == 0 { // the cell was off
		err = table.ErrMissing
	}
	return used / available, r.available.Index, err
}

// timeticks matches sysUpTime as Net-SNMP prints it: "Timeticks: (8640001) 1 day, 0:00:00.01".
var timeticks = regexp.MustCompile(`^(?:Timeticks: *)?\((\d+)\)`)

// readUptime returns hundredths of a second.
func readUptime(cell table.Cell) (float64, error) {
	if cell.Missing() {
		return 0, table.ErrMissing
	}
	if cell.Kind == table.Number {
		return cell.Number, nil
	}
	text := cell.Text
	if match := timeticks.FindStringSubmatch(text); match != nil {
		text = match[1]
	}
	n, ok := units.ParseNumeral(text)
	ticks := n.Value
	if n.Doubtful != 0 { // a count has no decimals, so the mark groups thousands
		ticks = n.Given('.' + ',' - n.Doubtful)
	}
	if !ok || ticks < 0 {
		return 0, fmt.Errorf("%q is not a count of hundredths of a second", phrase.Clipped(cell.Text, 60))
	}
	return ticks, nil
}
