package schedule

import (
	"math"
	"testing"

	"github.com/dimension/dimension/internal/check"
)

func TestMonthsIsTheSumOfItsDays(t *testing.T) {
	for _, d := range []Discount{0, 1e-12, 0.1, 1} {
		sum := 0.0
		for i := range 20_000 {
			sum += 12 * 1e-4 * math.Pow(1+float64(d), -(0.5+1e-4*(float64(i)+0.5)))
		}
		check.Close(t, "rent", d.Months(0.5, 2.5), sum, 1e-8)
	}
}

// byTrial is the least present cost of all sequences of bundles from one that is in service at some time.
func byTrial(p *Problem, have Option, from float64) float64 {
	until := min(max(have.Lasts, from), p.Horizon)
	rent := have.Rent * p.Discount.Months(from, until)
	if have.Lasts >= p.Horizon {
		return rent
	}
	least := math.Inf(1)
	for _, product := range p.Products {
		for count := 1; count <= 10; count++ {
			next := product.option(count, check.Must(p.Lasts(Bundle{product.Rate, count})))
			if next.Lasts > until {
				price := float64(have.Lacks(next.Bundle))*product.Cost + p.VisitCost
				least = min(least, price*p.Discount.Worth(until)+byTrial(p, next, until))
			}
		}
	}
	return rent + least
}

func TestCheapestWithRentIsTheLeastOfAllSequences(t *testing.T) {
	random, switched := check.Seeded(1), 0
	for range 300 {
		traffic, growth := random.Between(4, 14), random.Between(0.2, 0.5)
		lasts := func(b Bundle) (float64, error) { return math.Log(b.Rate*float64(b.Count)/traffic) / growth, nil }
		p := &Problem{
			From: random.Float64(), Horizon: 3, VisitCost: random.Float64(), Discount: Discount(random.IntN(3)) / 10, Lasts: lasts,
			Products: []Product{
				{10, random.Between(0.5, 2), 0.3 * random.Float64(), 3, Unlimited},
				{40, random.Between(3, 7), 0.6 * random.Float64(), 1, Unlimited},
			},
		}
		p.Start = p.Products[0].option(1, check.Must(lasts(Bundle{10, 1})))
		got, have, from := 0.0, p.Start, p.From
		for _, step := range check.Must(Cheapest(p)).Steps {
			got += have.Rent*p.Discount.Months(from, step.Years) + step.Cost*p.Discount.Worth(step.Years)
			have, from = step.To, step.Years
		}
		check.Close(t, "present cost", got+have.Rent*p.Discount.Months(from, p.Horizon), byTrial(p, p.Start, p.From), 1e-9)
		if have.Rate == 40 {
			switched++
		}
	}
	if switched < 30 || switched > 270 {
		t.Errorf("%d of the plans end on the faster port", switched)
	}
}
