package schedule

import "math"

// A Discount is a yearly rate for present value.
type Discount float64

// Worth is today's value of 1 that is spent some years on.
func (d Discount) Worth(years float64) float64 { return math.Pow(1+float64(d), -years) }

// Months is today's value of 1 a month, paid evenly from one time to another.
func (d Discount) Months(from, to float64) float64 {
	span, k := max(to-from, 0), math.Log1p(float64(d))
	if k == 0 {
		return 12 * span
	}
	return 12 * d.Worth(from) * -math.Expm1(-k*span) / k
}
