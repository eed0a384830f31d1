package cellmodel

import (
	"math"
	"testing"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/queue"
)

func TestPowerLawAgainstItsClosedForm(t *testing.T) {
	r := check.Seeded(1)
	for range 300 {
		law := PowerLaw{r.Between(1e5, 1e9), r.Between(1, 1e3), r.Between(0.3, 8)}
		ratio := r.Between(0.1, 1e4)
		want := law.PeakRate
		if ratio > 1 {
			want /= 1/(ratio*ratio) + 2*(math.Pow(ratio, law.Exponent)-1/(ratio*ratio))/(law.Exponent+2)
		}
		check.Close(t, "capacity", check.Must(NewDisk(law, ratio*law.InnerRadius)).Capacity(), want, 1e-11)
	}
}

var curve = Points{{100, 14e6}, {400, 6e6}, {900, 1e6}}

func TestCurveAgainstItsClosedForm(t *testing.T) {
	// On a segment C = a − b·r, the integral of 2r/C is −2r/b − 2a·ln(a − b·r)/b².
	segment := func(from, to, a, b float64) float64 {
		return -2*(to-from)/b - 2*a/(b*b)*math.Log((a-b*to)/(a-b*from))
	}
	slowness := 100*100/14e6 + segment(100, 400, 14e6+8e6/3, 8e6/300) + segment(400, 700, 10e6, 1e4)
	check.Close(t, "capacity", check.Must(NewDisk(curve, 700)).Capacity(), 700*700/slowness, 1e-12)
}

func TestSharesAndSamplesDiffer(t *testing.T) {
	rates := []float64{1, 3}
	check.Close(t, "harmonic", check.Must(MixOfShares(rates, []float64{0.5, 0.5})).Capacity(), 1.5, 1e-15)
	samples := check.Must(MixOfSamples(rates, []float64{7, 7}))
	check.Close(t, "arithmetic", samples.Capacity(), 2, 1e-15)
	if at75, at76 := samples.EdgeRate(0.75), samples.EdgeRate(0.76); at75 != 3 || at76 != 1 {
		t.Errorf("edge rates: got %v and %v, want 3 and 1", at75, at76)
	}
}

func TestBandsAddUpAndTheEdgeEatsAirtime(t *testing.T) {
	mix := check.Must(MixOfShares(check.Must(LTE64QAM.Rates(18e6, 2, 0.25)), []float64{0.1, 0, 0.4, 0.5}))
	for _, c := range []Coverage{check.Must(NewDisk(curve, 900)), mix} {
		traffic, airtime, bands := 0.0, 0.0, c.Bands()
		for _, band := range bands {
			traffic, airtime = traffic+band.Traffic, airtime+band.Airtime
		}
		check.Close(t, "traffic", traffic, 1, 1e-12)
		check.Close(t, "airtime", airtime, 1, 1e-12)
		if edge := bands[len(bands)-1]; edge.Airtime <= edge.Traffic {
			t.Errorf("edge: %+v", edge)
		}
	}
}

func TestAssuredRateByEnumeration(t *testing.T) {
	mix := check.Must(MixOfSamples([]float64{2, 7}, []float64{1, 3}))
	for _, share := range []float64{0.3, 0.6, 0.95, 0.999} {
		got := check.Must(AssuredRate(mix, queue.Link{Capacity: 2 * mix.Capacity(), Traffic: mix.Capacity()}, share))
		covered := func(rate float64) (sum float64) {
			for n := 1.0; n < 200; n++ {
				for own, airtime := range map[float64]float64{4: 0.25, 14: 0.75} {
					if own/n >= rate {
						sum += airtime * n * math.Pow(0.5, n+1)
					}
				}
			}
			return sum
		}
		if covered(got*(1-1e-12)) < share || covered(got*(1+1e-9)) >= share {
			t.Errorf("share %v: rate %v covers %v", share, got, covered(got))
		}
	}
}

func TestBadCellsAreRefused(t *testing.T) {
	_, beyond := NewDisk(curve, 901)
	_, rising := NewDisk(Points{{1, 1}, {2, 2}}, 1)
	_, short := MixOfShares([]float64{1, 2}, []float64{0.5, 0.4})
	_, long := MixOfSamples([]float64{1}, []float64{1, 1})
	_, unknown := CQITable("gsm").Rates(1, 1, 0)
	for i, err := range []error{beyond, rising, short, long, unknown} {
		if err == nil {
			t.Errorf("case %d was accepted", i)
		}
	}
}
