package series

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
)

const offerSum = "or if they are parts of one link's traffic, set measured.sum = true to add them up"

// An identity is the last word of a row that may equal another and still count: a hash of its cells above the number of
// its file.
const fileBits = 17

// identityOf tells rows of equal times and sizes apart by their other cells, if they have any.
func (r *reader) identityOf(row *table.Row) word {
	if !r.format.rowsDiffer {
		return word(r.files)
	}
	// FNV-1a, by hand so that it allocates nothing.
	const basis, prime = 14695981039346656037, 1099511628211
	hash := uint64(basis)
	for _, cell := range row.Cells {
		for i := range len(cell.Text) {
			hash = (hash ^ uint64(cell.Text[i])) * prime
		}
		hash *= prime
	}
	return word(hash>>39<<fileBits) | word(r.files) // 25 bits are ample among rows that agree in all else
}

// distinctRows returns the rows in order of time, without those that another file repeats. Equal rows of one file all
// count, as sampled packets and small flows often look alike.
func (set *Set) distinctRows(c *Cleaned, r *rows) []int32 {
	order, last := r.sortedOrder(), len(r.columns)-1
	figures, identities := rows{nanos: r.nanos, columns: r.columns[:last]}, r.columns[last]
	kept := order[:0]
	var inFile, most, twins int
	previous := int32(-1)
	for _, row := range order {
		switch {
		case previous < 0 || identities[previous]>>fileBits != identities[row]>>fileBits || figures.compare(previous, row) != 0:
			inFile, most = 1, 0
		case identities[previous] == identities[row]:
			inFile++
		default:
			inFile = 1
		}
		if inFile > most {
			most, kept = inFile, append(kept, row)
			twins += min(inFile-1, 1)
		}
		previous = row
	}
	set.tally.add(len(order)-len(kept), "row", "dropped as repeats of another file's")
	if tooMany(twins, len(kept)/4) {
		set.doubt(c, "many rows equal another in the same file, and each counts, as sampled packets should; "+
			"if they were exported twice, the traffic is too high")
	}
	return kept
}

// addUp makes one row of those that share a time.
func (set *Set) addUp(c *Cleaned, t *track, r *rows) error {
	if slices.ContainsFunc(t.channels, func(ch channel) bool { return ch.dimension == units.Share }) {
		return errors.New(c.series.about() + "shares of a capacity cannot be added; export rates or volumes, or remove measured.sum")
	}
	order, periods := set.distinctRows(c, r), set.extraWords(r, periodRole)
	var firsts []int32
	lacking := 0
	for _, row := range order {
		if len(firsts) == 0 || r.nanos[firsts[len(firsts)-1]] != r.nanos[row] {
			firsts = append(firsts, row)
			continue
		}
		first := firsts[len(firsts)-1]
		for i, column := range r.columns[:len(t.channels)] {
			part := column[row].value()
			if periods != nil && t.channels[i].dimension == units.Size && periods[row] != periods[first] {
				return fmt.Errorf("%srows of one time have different periods in column %q, so they cannot be added; "+
					"for flow records set measured.end", c.series.about(), set.format.periods.header)
			}
			// A negative part is unreadable, unless the whole column is drawn downwards.
			unusable := func(value float64) bool { return math.IsNaN(value) || value < 0 && t.channels[i].positive }
			switch total := column[first].value(); {
			case unusable(part):
				lacking++
			case unusable(total):
				column[first] = column[row]
				lacking++
			default:
				column[first] = wordOf(total + part)
			}
		}
	}
	if lacking > 0 {
		set.doubt(c, "some of the rows that are added up have no value, so the sums may be too low")
	}
	set.tally.add(len(order)-len(firsts), "row", "added to another of the same time")
	r.keep(firsts)
	return nil
}
