package access

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// A poisson is a table of Poisson's distribution. A wide one has only every stride-th count, so it has some 60 to 120
// entries whatever its mean. It reaches to about 1e-13 on both sides.
type poisson struct {
	mean, first, stride, perStride float64
	tail                           []float64 // the probability of each entry and those after it; the last is 0
}

func newPoisson(mean float64) poisson {
	deviation := math.Sqrt(mean)
	p := poisson{mean: mean, first: max(math.Floor(mean-7.5*deviation), 0), stride: max(math.Floor(deviation/4), 1)}
	p.perStride = 1 / p.stride
	entries := int((mean+7.5*deviation+9-p.first)/p.stride) + 1
	p.tail = make([]float64, entries+1)
	weight := 1.0
	for i := range entries {
		p.tail[i] = weight
		weight *= p.rise(p.first + float64(i)*p.stride)
	}
	for i := entries - 1; i >= 0; i-- {
		p.tail[i] += p.tail[i+1]
	}
	floats.Scale(1/p.tail[0], p.tail)
	return p
}

// rise is the probability of the count one stride on, over that of this one.
func (p *poisson) rise(count float64) float64 {
	if p.stride == 1 {
		return p.mean / (count + 1)
	}
	// The product of the stride's counts, from their middle and their variance.
	middle := count + (p.stride+1)/2
	return math.Exp(p.stride * (math.Log(p.mean/middle) + (p.stride*p.stride-1)/(24*middle*middle)))
}

// above is the probability of more than x, with each entry spread evenly over its stride.
func (p *poisson) above(x float64) float64 {
	place := (x-p.first)*p.perStride + 0.5
	switch {
	case place <= 0:
		return 1
	case place >= float64(len(p.tail)-1):
		return 0
	}
	i := int(place)
	return p.tail[i] - (place-float64(i))*(p.tail[i]-p.tail[i+1])
}

// at returns the probabilities of exactly the count, and of it or fewer.
func (p *poisson) at(count float64) (exactly, atMost float64) {
	if p.stride > 1 {
		return (p.above(count-p.stride/2) - p.above(count+p.stride/2)) * p.perStride, 1 - p.above(count+0.5)
	}
	switch place := count - p.first; {
	case place < 0:
		return 0, 0
	case place < float64(len(p.tail)-1):
		i := int(place)
		return p.tail[i] - p.tail[i+1], 1 - p.tail[i+1]
	}
	return 0, 1
}
