package series

import (
	"cmp"
	"encoding/binary"
	"math"
	"math/bits"
	"slices"

	"github.com/dimension/dimension/internal/table"
)

// A log holds rows as they are read, in about 2 bytes and 5 for each value, since all of an export must be in memory
// before any one series is whole. A time is kept as the change in the step before it, which is mostly 0. Chunks are
// never copied, so growing leaves no garbage.
type log struct {
	chunks     [][]byte
	rows       int
	last, step int64
}

// A word is a value in a log: a counter's reading, or a float with its bits reversed, so that the zeros at the end of a
// round number are not stored. Either has 1 added, which leaves 0 to mark a missing one.
type word uint64

const noValue word = 0

func wordOf(value float64) word { return word(bits.Reverse64(math.Float64bits(value)) + 1) }

func (w word) value() float64 {
	if w == noValue {
		return math.NaN()
	}
	return math.Float64frombits(bits.Reverse64(uint64(w) - 1))
}

func wordOfReading(octets uint64) word { return word(octets + 1) }
func (w word) reading() uint64         { return uint64(w) - 1 }

const largestChunk = 8 << 10

func (l *log) add(moment table.Moment, words []word) {
	most := (len(words)+1)*binary.MaxVarintLen64 + 1
	n := len(l.chunks)
	if n == 0 || cap(l.chunks[n-1])-len(l.chunks[n-1]) < most {
		size := min(128<<min(n, 10), largestChunk)
		l.chunks = append(l.chunks, make([]byte, 0, max(size, most)))
	}
	chunk := l.chunks[len(l.chunks)-1]
	step := moment.Nanos - l.last
	chunk = binary.AppendVarint(chunk, step-l.step)
	chunk = append(chunk, moment.Hour)
	for _, w := range words {
		chunk = binary.AppendUvarint(chunk, uint64(w))
	}
	l.chunks[len(l.chunks)-1] = chunk
	l.last, l.step = moment.Nanos, step
	l.rows++
}

// rows are a log unpacked, a slice for each column.
type rows struct {
	nanos   []int64
	hours   []uint8
	columns [][]word
}

func unpack(logs []*log, width int) *rows {
	count := 0
	for _, l := range logs {
		count += l.rows
	}
	r := &rows{make([]int64, 0, count), make([]uint8, 0, count), make([][]word, width)}
	for c := range r.columns {
		r.columns[c] = make([]word, 0, count)
	}
	for _, l := range logs {
		var last, step int64
		for _, chunk := range l.chunks {
			for len(chunk) > 0 {
				change, n := binary.Varint(chunk)
				step += change
				last += step
				r.nanos, r.hours = append(r.nanos, last), append(r.hours, chunk[n])
				chunk = chunk[n+1:]
				for c := range r.columns {
					w, n := binary.Uvarint(chunk)
					r.columns[c], chunk = append(r.columns[c], word(w)), chunk[n:]
				}
			}
		}
	}
	return r
}

func valuesOf(words []word) []float64 {
	values := make([]float64, len(words))
	for i, w := range words {
		values[i] = w.value()
	}
	return values
}

// compare orders two rows by time, and then by their values.
func (r *rows) compare(a, b int32) int {
	by := cmp.Compare(r.nanos[a], r.nanos[b])
	for c := 0; by == 0 && c < len(r.columns); c++ {
		by = cmp.Compare(r.columns[c][a], r.columns[c][b])
	}
	return by
}

// sortedOrder lists the rows as compare orders them. Plain integers sort far faster than through a function, so each
// row is first placed by one that holds the leading bits of its time above its index, and only ties are compared.
func (r *rows) sortedOrder() []int32 {
	if len(r.nanos) == 0 {
		return nil
	}
	first, indexBits := slices.Min(r.nanos), bits.Len(uint(len(r.nanos)))
	dropped := max(bits.Len64(uint64(slices.Max(r.nanos)-first))+indexBits-64, 0)
	places := make([]uint64, len(r.nanos))
	for i, nanos := range r.nanos {
		places[i] = uint64(nanos-first)>>dropped<<indexBits | uint64(i)
	}
	slices.Sort(places)
	order, start := make([]int32, len(places)), 0
	for i, place := range places {
		order[i] = int32(place & (1<<indexBits - 1))
		if i+1 == len(places) || places[i+1]>>indexBits != place>>indexBits {
			slices.SortFunc(order[start:i+1], r.compare)
			start = i + 1
		}
	}
	return order
}

func (r *rows) rising() bool {
	for i := 1; i < len(r.nanos); i++ {
		if r.nanos[i] <= r.nanos[i-1] {
			return false
		}
	}
	return true
}

// tidy puts the rows in order of time. It leaves out those that repeat another, or are empty where another of their
// time is not, and counts them. It also counts those that share a time with another but differ from it.
func (r *rows) tidy() (repeats, clashes int) {
	if r.rising() {
		return 0, 0
	}
	read := len(r.nanos)
	order := slices.CompactFunc(r.sortedOrder(), func(a, b int32) bool { return r.compare(a, b) == 0 })
	// Rows of one time go back to the order of the file, which a counter depends on.
	slices.SortFunc(order, func(a, b int32) int { return cmp.Or(cmp.Compare(r.nanos[a], r.nanos[b]), cmp.Compare(a, b)) })
	kept := order[:0]
	for _, row := range order {
		last := len(kept) - 1
		switch {
		case last < 0 || r.nanos[kept[last]] != r.nanos[row]:
			kept = append(kept, row)
		case r.empty(kept[last]):
			kept[last] = row
		case !r.empty(row):
			kept = append(kept, row)
			clashes++
		}
	}
	r.keep(kept)
	return read - len(kept), clashes
}

// keep leaves only these rows, in this order.
func (r *rows) keep(order []int32) {
	r.nanos, r.hours = picked(r.nanos, order), picked(r.hours, order)
	for c := range r.columns {
		r.columns[c] = picked(r.columns[c], order)
	}
}

func (r *rows) empty(row int32) bool {
	return !slices.ContainsFunc(r.columns, func(column []word) bool { return column[row] != noValue })
}

func picked[T any](values []T, order []int32) []T {
	chosen := make([]T, len(order))
	for i, from := range order {
		chosen[i] = values[from]
	}
	return chosen
}

func missingIn(words []word) (count int) {
	for _, w := range words {
		if w == noValue {
			count++
		}
	}
	return count
}
