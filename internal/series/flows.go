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
	flows := set.distinctRows(c, r)
	records := len(flows)
	flows = slices.DeleteFunc(flows, func(flow int32) bool { return math.IsNaN(lengths[flow]) })
	if len(flows) == 0 {
		return errors.New(c.series.about() + "no flow has a readable end; check measured.end")
	}
	width := int64(interval)
	first, last := binsSpanned(r.nanos, lengths, flows, width)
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
	heard, early := make([]bool, count), 0
	for _, flow := range flows {
		heard[lastBin(r.nanos[flow], int64(lengths[flow]), width)-first] = true
		if start := floorDiv(r.nanos[flow], width) - first; start >= 0 {
			heard[start] = true
		} else {
			early++
		}
	}
	set.tally.add(early, "flow record", "counted only in part, for starting long before the first record ends")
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
		d := &Samples{Nanos: nanos, Hours: hours, Step: interval, Rates: b.rates(), channel: &t.channels[i], way: c.nextWay()}
		set.dropSilences(c, d, heard, len(flows))
		if err := set.checkCapacity(c, d); err != nil {
			return err
		}
		c.Directions = append(c.Directions, d)
	}
	return nil
}

// binsSpanned returns the first bin and the last. A collector gets a record when its flow ends, so the ends show when
// it was listening. A start counts too if it is within an exporter's longest timeout of the first end.
func binsSpanned(starts []int64, lengths []float64, flows []int32, width int64) (first, last int64) {
	firstEnd, last := int64(math.MaxInt64), int64(math.MinInt64)
	for _, flow := range flows {
		end := lastBin(starts[flow], int64(lengths[flow]), width)
		firstEnd, last = min(firstEnd, end), max(last, end)
	}
	for _, flow := range flows { // in order of start
		if start := floorDiv(starts[flow], width); firstEnd-start <= max(int64(time.Hour)/width, 1) {
			return min(start, firstEnd), last
		}
	}
	return firstEnd, last
}

// dropSilences makes a gap of each long run of bins in which no record starts or ends, as the collector was down or a
// stray time has stretched the span. A run that long flows keep busy stays.
func (set *Set) dropSilences(c *Cleaned, d *Samples, heard []bool, records int) {
	var at, apart, rates []float64
	for i := range heard {
		if heard[i] && at != nil {
			apart = append(apart, float64(i)-at[len(at)-1])
		}
		if heard[i] {
			at, rates = append(at, float64(i)), append(rates, d.Rates[i])
		}
	}
	// Where records are sparse, it takes a longer silence to mean something: one in which 20 were due.
	usualApart, _ := percentile(apart, 50)
	usualRate, _ := percentile(rates, 50)
	longest, dropped := max(float64(time.Hour/d.Step), 20*usualApart*float64(len(at))/float64(records)), 0
	for k, length := range apart {
		for i := int(at[k]) + 1; length-1 > longest && i < int(at[k+1]); i++ {
			if d.Rates[i] <= usualRate/10 {
				d.Rates[i] = math.NaN()
				dropped++
			}
		}
	}
	set.tally.add(dropped, "bin", "dropped as a gap, being in a long run without records")
	if dropped > 0 {
		set.doubt(c, "for %s there is no flow record, which is taken for a gap and not for an idle link; "+
			"check the collector, and the times of the first and last records", roughly(time.Duration(dropped)*d.Step))
	}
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
	if start -= b.origin; start < 0 { // the part before the first bin is left out
		bits *= float64(start+length) / float64(length)
		start, length = 0, start+length
	}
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
