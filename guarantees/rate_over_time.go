package guarantees

import "math"

// With z the spare capacity over the traffic, equation (4) of Chen and Jordan is m/A = z(1+z)·ln(1+1/z). A table of its
// inverse, indexed by the leading bits of m/A, gives a guess so close that one step of Halley's method ends the search.
const (
	octaves   = 40 // on each side of 1
	nodeBits  = 3  // of the mantissa
	nodeShift = 52 - nodeBits
	firstNode = (1023 - octaves) << nodeBits
)

// A spareNode holds z at one m/A, its rise to the next, and its slopes at both in units of that gap.
type spareNode struct{ z, rise, slope, nextSlope float64 }

var spareTable = func() (table [2 * octaves << nodeBits]spareNode) {
	at := func(i int) float64 { return math.Float64frombits(uint64(firstNode+i) << nodeShift) }
	z, slope := refineSpare(at(0)/(octaves*math.Ln2), at(0))
	for i := range table {
		gap := at(i+1) - at(i)
		next, nextSlope := refineSpare(z+gap*slope, at(i+1))
		table[i], z, slope = spareNode{z, next - z, gap * slope, gap * nextSlope}, next, nextSlope
	}
	return table
}()

// capacityForRateOverTime inverts equation (4), and returns equation (8) with it. Beyond the table it returns 0.
func capacityForRateOverTime(traffic, target float64) (capacity, marginal float64) {
	wanted := target / traffic
	bits := math.Float64bits(wanted)
	i := bits>>nodeShift - firstNode
	if i >= uint64(len(spareTable)) {
		return 0, 0
	}
	n, t := &spareTable[i], float64(int64(bits&(1<<nodeShift-1)))/(1<<nodeShift)
	hermite := n.z + t*(n.rise+(1-t)*((1-t)*(n.slope-n.rise)+t*(n.rise-n.nextSlope)))
	z, marginal := refineSpare(hermite, wanted)
	// The last few bits are given away, which spares a check against the forward formula.
	return (traffic + traffic*z*(1+1e-14)) * (1 + 0x1p-51), marginal
}

// refineSpare improves a guess at z, and returns it with its derivative by m/A.
func refineSpare(z, wanted float64) (_, derivative float64) {
	var slope float64
	for range 8 {
		// This is Log1p(1/z), at twice the speed: the second term puts back what the sum rounds away.
		inverse, spread := 1/z, z*(1+z)
		sum, perSpread := 1+inverse, 1/spread
		log := math.Log(sum) + (inverse-(sum-1))*z*z*perSpread
		miss, bend := spread*log-wanted, 2*log-(1+2*z)*perSpread
		slope = (1+2*z)*log - 1
		step := miss * slope / (slope*slope - miss*bend/2)
		z -= step
		slope -= step * bend
		if math.Abs(step) < 1e-5*z {
			break
		}
	}
	return z, 1 / slope
}
