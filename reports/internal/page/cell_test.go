package page

import (
	"math"
	"testing"
	"time"

	"github.com/dimension/dimension/internal/units"
)

func TestCellsInWords(t *testing.T) {
	evening := time.Date(2027, 3, 1, 23, 30, 0, 0, time.FixedZone("west", -5*3600))
	for want, cell := range map[string]Cell{
		"2.13 Gbit/s":   Quantity(2.1299e9, units.Rate, 3),
		"155.52 Mbit/s": Exact(155.52e6, units.Rate),
		"99.995%":       Quantity(0.99995, units.Share, 3),
		"+2.5%":         Change(0.025),
		"1,234,567.50":  Money(1234567.5),
		"1,000":         Money(999.999),
		"2027-03-01":    Date(evening),
		"0042":          Number(42, "0042"),
		"flow size":     Label("flow size", units.Size),
		"33.33 Mbit/s":  Given(100e6/3, units.Rate, 4),
		"100.25 Mbit/s": Given(100.25e6, units.Rate, 2),
	} {
		if got := cell.String(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestWhatIsNoFigureIsEmpty(t *testing.T) {
	nan, infinity := math.NaN(), math.Inf(1)
	for i, cell := range []Cell{
		Quantity(nan, units.Rate, 3), Exact(nan, units.Rate), Exact(infinity, units.Rate), Money(infinity),
		Years(nan), Date(time.Time{}), Text(""),
	} {
		if cell != (Cell{}) {
			t.Errorf("cell %d is %+v", i, cell)
		}
	}
}
