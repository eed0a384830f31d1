package cellmodel

import "math"

// A Sample is one interval of a cell's counters. A figure that is missing is NaN.
type Sample struct {
	Traffic     float64 // carried, bit/s
	Utilisation float64 // the share of the radio resources in use
	Throughput  float64 // that users got, bit/s
}

// counted reports whether the sample has a traffic and a utilisation that can be true.
func (s Sample) counted() bool {
	return s.Traffic >= 0 && s.Utilisation >= 0 && s.Utilisation <= 1+1e-9
}

// sleepTest returns a function that tells the samples in which the cell slept. A sleeping cell carries next to nothing,
// yet may count its resources as in use. The samples with more than the mean traffic show what it carries when awake.
func sleepTest(samples []Sample) func(Sample) bool {
	const nextToNothing = 0.02
	var total, count float64
	for _, s := range samples {
		if s.counted() {
			total += s.Traffic
			count++
		}
	}
	var carried, used float64
	for _, s := range samples {
		if s.counted() && s.Traffic*count >= total*(1-1e-9) {
			carried += s.Traffic
			used += s.Utilisation
		}
	}
	return func(s Sample) bool { return s.counted() && s.Traffic*used < nextToNothing*carried*s.Utilisation }
}

// Awake returns the samples without those in which the cell slept.
func Awake(samples []Sample) []Sample {
	slept := sleepTest(samples)
	awake := make([]Sample, 0, len(samples))
	for _, s := range samples {
		if !slept(s) {
			awake = append(awake, s)
		}
	}
	return awake
}

// CountedCapacity is a cell's traffic over its utilisation, each summed over the intervals that have both, and the
// number of intervals left out because the cell slept. The capacity is 0 if the counters cannot give one.
func CountedCapacity(traffic, utilisation []float64) (capacity float64, asleep int) {
	samples := make([]Sample, min(len(traffic), len(utilisation)))
	for i := range samples {
		samples[i] = Sample{traffic[i], utilisation[i], math.NaN()}
	}
	awake := Awake(samples)
	return CapacityOf(awake), len(samples) - len(awake)
}

// CapacityOf is CountedCapacity for samples that Awake has passed.
func CapacityOf(awake []Sample) float64 {
	var carried, used float64
	for _, s := range awake {
		if s.counted() {
			carried += s.Traffic
			used += s.Utilisation
		}
	}
	if used == 0 {
		return 0
	}
	return carried / used
}
