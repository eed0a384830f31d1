package words

import (
	"math"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/reports/internal/page"
)

// Money is a sum with the label of its currency, if there is one: "4,200 EUR".
func Money(amount float64, currency string) string {
	return page.Amount(amount) + phrase.If(currency != "", " "+currency)
}

// Whole rounds a sum that is worked out, such as a present value, unless it is small enough for cents to matter.
func Whole(amount float64) float64 {
	if math.Abs(amount) < 100 {
		return math.Round(100*amount) / 100
	}
	return math.Round(amount)
}
