package sim

import "math"

// A histogram holds a distribution in fixed memory, in bins under 1% wide that are found from a value's bits.
// Each bin keeps its extremes and mean, so a value that recurs exactly, such as capacity over 3, comes back exactly.
type histogram struct {
	octaves [octaves]*[binsPerOctave]bin
}

const (
	octaves       = 96
	binBits       = 7
	binsPerOctave = 1 << binBits
)

type bin struct{ weight, sum, least, most float64 }

func (h *histogram) bin(value float64) *bin {
	index := int(math.Float64bits(value)>>(52-binBits)) - (1023-octaves/2)<<binBits
	index = min(max(index, 0), octaves*binsPerOctave-1)
	octave := h.octaves[index>>binBits]
	if octave == nil {
		octave = new([binsPerOctave]bin)
		h.octaves[index>>binBits] = octave
	}
	return &octave[index&(binsPerOctave-1)]
}

func (h *histogram) add(value, weight float64) {
	b := h.bin(value)
	if value < b.least || b.weight == 0 {
		b.least = value
	}
	if value > b.most {
		b.most = value
	}
	b.weight += weight
	b.sum += weight * value
}

// bins yields those that hold something, in rising order.
func (h *histogram) bins(yield func(*bin) bool) {
	for _, octave := range h.octaves {
		for i := 0; octave != nil && i < binsPerOctave; i++ {
			if octave[i].weight > 0 && !yield(&octave[i]) {
				return
			}
		}
	}
}

func (h *histogram) merge(other *histogram) {
	for from := range other.bins {
		b := h.bin(from.least)
		if from.least < b.least || b.weight == 0 {
			b.least = from.least
		}
		b.most = max(b.most, from.most)
		b.weight += from.weight
		b.sum += from.sum
	}
}

// upTo returns the weight of the bins that start at or below the value, and that of all bins.
func (h *histogram) upTo(value float64) (below, total float64) {
	for b := range h.bins {
		if total += b.weight; b.least <= value {
			below = total
		}
	}
	return below, total
}

// shareBelow returns the share of the weight that lies below the value, taking that of each bin as evenly spread.
func (h *histogram) shareBelow(value float64) float64 {
	below, total := 0.0, 0.0
	for b := range h.bins {
		if total += b.weight; b.most < value {
			below += b.weight
		} else if b.least < value {
			below += b.weight * (value - b.least) / (b.most - b.least)
		}
	}
	return below / total
}

// quantile returns the value below which the share of the weight lies.
func (h *histogram) quantile(share float64) float64 {
	_, total := h.upTo(0)
	wanted, value := max(share, 0)*total, math.NaN()
	for b := range h.bins {
		if value = b.most; wanted <= b.weight {
			// Within the bin, follow the power curve that has the bin's mean.
			if above := b.sum/b.weight - b.least; b.most > b.least && above > 0 {
				return b.least + (b.most-b.least)*math.Pow(wanted/b.weight, max((b.most-b.least)/above-1, 0))
			}
			return b.least
		}
		wanted -= b.weight
	}
	return value
}
