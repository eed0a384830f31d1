package series

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"
)

const (
	usualFlowInterval = 5 * time.Minute
	mostBins          = 20_000_000
)

// cleanFlows spreads each flow's bits evenly from its start to its end, into bins that are aligned to the clock.
func (set *Set) cleanFlows(c *Cleaned, t *track, r *rows) error {
	interval := cmp.Or(set.spec.Interval, usualFlowInterval)
	set.tally.fact(fmt.Sprintf("flow records are spread over bins of %s (measured.interval sets this)", spoken(interval)))
	lengths := set.extra(r, flowEndRole)
	flows := set.distinctFlows(c, r)
	records := len(flows)
	flows = slices.DeleteFunc(flows, func(flow int32) bool { return math.IsNaN(lengths[flow]) })
	if len(flows) == 0 {
		return errors.New(c.series.about() + "no flow has a readable end; check measured.end")
	}
	width := int64(interval)
	first, last := floorDiv(r.nanos[flows[0]], width), int64(math.MinInt64)
	for _, flow := range flows {
		last = max(last, lastBin(r.nanos[flow], int64(lengths[flow]), width))
	}
	if last-first >= mostBins {
		return fmt.Errorf("%sthe flows span more than %d bins of %s, which is the limit; "+
			"check their times, or lengthen measured.interval", c.series.about(), mostBins, spoken(interval))
	}
	count := int(last - first + 1)
	nanos, hours := make([]int64, count), make([]uint8, count)
	next := 0 // the flow whose zone a bin takes
	for i := range count {
		nanos[i] = (first + int64(i)) * width
		for next+1 < len(flows) && r.nanos[flows[next]] < nanos[i] {
			next++
		}
		hours[i] = hourAt(nanos[i], r.nanos[flows[next]], r.hours[flows[next]])
	}
	for i := range t.channels {
		b := newBins(nanos[0], width, count)
		sized := 0
		for _, flow := range flows {
			if bits := r.columns[i][flow].value(); bits >= 0 {
				b.add(r.nanos[flow], int64(lengths[flow]), bits)
				sized++
			}
		}
		if err := set.checkWhole(c, records-sized, records); err != nil {
			return err
		}
		d := &Samples{Nanos: nanos, Hours: hours, Step: interval, Rates: b.rates(), channel: &t.channels[i]}
		if err := set.checkCapacity(c, d); err != nil {
			return err
		}
		c.Directions = append(c.Directions, d)
	}
	return nil
}

// checkWhole judges the records that lack an end or a size. Unlike a missing sample, each lowers the traffic.
func (set *Set) checkWhole(c *Cleaned, lacking, records int) error {
	if tooMany(lacking, records) || lacking == records {
		return fmt.Errorf("%s%d of %d flow records have no size or no end; check the export, measured.traffic and measured.end",
			c.series.about(), lacking, records)
	}
	if lacking > 0 {
		set.doubt(c, "flow records without a size or an end are left out, so the traffic is too low: %d of %d", lacking, records)
	}
	return nil
}

// distinctFlows returns the rows in order of start, without repeats. Where a record has nothing but times and a size,
// equal ones in one file may be different flows, so there only those that another file repeats are left out.
func (set *Set) distinctFlows(c *Cleaned, r *rows) []int32 {
	order := r.sortedOrder()
	same := func(a, b int32) bool { return r.compare(a, b) == 0 }
	if set.format.flowsDiffer {
		read := len(order)
		order = slices.CompactFunc(order, same)
		set.tally.repeats += read - len(order)
		return order
	}
	figures := rows{nanos: r.nanos, columns: r.columns[:len(r.columns)-1]} // without the file
	var kept []int32
	var inFile, most, twins int
	for i, flow := range order {
		switch {
		case i == 0 || figures.compare(order[i-1], flow) != 0:
			inFile, most = 1, 0
		case same(order[i-1], flow):
			inFile++
		default:
			inFile = 1
		}
		if inFile > most {
			most, kept = inFile, append(kept, flow)
			twins += min(inFile-1, 1)
		}
	}
	set.tally.repeats += len(order) - len(kept)
	if tooMany(twins, len(kept)/4) {
		set.doubt(c, "many flow records equal another in times and size, and each counts; "+
			"if they were exported twice, the traffic is too high")
	}
	return kept
}

// lastBin is that of a flow's last instant. A flow of no length has only its start.
func lastBin(start, length, width int64) int64 { return floorDiv(start+max(length-1, 0), width) }

// bins gather bits. A flow adds to its first and last bins directly. For those between, it marks where its share
// starts and stops, so that a long flow costs no more than a short one.
type bins struct {
	origin, width int64
	bits          []float64
	shareChange   []float64
	flowChange    []int32 // counted so that rounding leaves nothing in a bin that no flow crosses
}

func newBins(origin, width int64, count int) *bins {
	return &bins{origin, width, make([]float64, count), make([]float64, count), make([]int32, count)}
}

func (b *bins) add(start, length int64, bits float64) {
	start -= b.origin
	first, last := start/b.width, lastBin(start, length, b.width)
	if first == last {
		b.bits[first] += bits
		return
	}
	perNano := bits / float64(length)
	b.bits[first] += perNano * float64((first+1)*b.width-start)
	b.bits[last] += perNano * float64(start+length-last*b.width)
	if last > first+1 {
		b.shareChange[first+1] += perNano * float64(b.width)
		b.shareChange[last] -= perNano * float64(b.width)
		b.flowChange[first+1]++
		b.flowChange[last]--
	}
}

func (b *bins) rates() []float64 {
	share, crossing := 0.0, int32(0)
	for i := range b.bits {
		share += b.shareChange[i]
		crossing += b.flowChange[i]
		if crossing == 0 {
			share = 0
		}
		b.bits[i] = (b.bits[i] + max(share, 0)) / time.Duration(b.width).Seconds()
	}
	return b.bits
}
