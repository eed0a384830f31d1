package queue

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/dimension/dimension/internal/check"
)

// equation6 integrates equation (6) of Chen and Jordan as printed, by the trapezoid rule in log u and log v.
func equation6(rho float64) float64 {
	const step = 0.2
	sum := 0.0
	for u := 1e-13; u < 1e12; u *= math.Exp(step) {
		b := 1 + u + rho
		r := 2 / (b + math.Sqrt(b*b-4*rho))
		for v := 1e-7 / (1 + u); v < 50; v *= math.Exp(step) {
			below := math.Pow(1-rho*r, 2) - rho*(1-r)*(1-r)*math.Exp(-(1-rho*r*r)*v/r)
			c1 := (1 - rho*r*r) * math.Exp(-(1-r)/r*v) / below
			sum += u * v * v * math.Exp(-v) * c1
		}
	}
	return (1 - rho) * sum * step * step
}

// equation6Series is the same with the integral over v done as a geometric series, which holds up near full load.
func equation6Series(spare float64) float64 {
	const step = 0.3
	rho, sum := 1-spare, 0.0
	for u := 1e-12 * spare; u < 1e12; u *= math.Exp(step) {
		root := math.Sqrt((spare+u)*(spare+u) + 4*rho*u)
		r, q := 2/(1+rho+u+root), 2*u/(spare+u+root)
		gap, lead := spare+rho*q*(1+r), spare+rho*q
		logRatio := -math.Log1p(spare * gap / (rho * q * q))
		term := func(k float64) float64 { return math.Exp(k*logRatio) * r * r / ((1 + k*gap) * (1 + k*gap)) }
		const direct = 3000
		inner := term(direct)/2 - (term(direct+1)-term(direct-1))/24
		for k := range direct {
			inner += term(float64(k))
		}
		for x := 1e-9; x < 1e22; x *= math.Exp(step) {
			inner += step * x * term(direct+x)
		}
		sum += u * gap / (lead * lead) * inner
	}
	return spare * sum * step
}

func TestRateOverJobsAgainstEquation6(t *testing.T) {
	for _, rho := range []float64{0.001, 0.2, 0.5, 0.8, 0.95, 0.99} {
		want := equation6(rho)
		check.Close(t, fmt.Sprint("plain at ", rho), solved(Link{Capacity: 1, Traffic: rho}).RateOverJobs(), want, 1e-9)
		check.Close(t, fmt.Sprint("high limit at ", rho),
			solved(Link{Capacity: 1, Traffic: rho, MaxFlows: 5000}).RateOverJobs(), want, 1e-9)
	}
	for _, capacity := range []float64{2, 300, 1e3, 1e4, 1e5, 1e7, 1e9, 1e13} {
		got := solved(Link{Capacity: capacity, Traffic: capacity - 1}).RateOverJobs()
		check.Close(t, fmt.Sprint("spare 1 in ", capacity), got, capacity*equation6Series(1/capacity), 3e-9)
	}
}

func TestApproximantFollowsTheIntegral(t *testing.T) {
	r := check.Seeded(3)
	for range 60 {
		traffic := r.Between(1e-4, 1e10)
		s := solved(Link{Capacity: traffic + 1, Traffic: traffic})
		check.Close(t, fmt.Sprint(traffic), s.RateOverJobs(), s.followedRateOverJobs(), 2e-9)
	}
}

func TestRateOverJobsWithALimit(t *testing.T) {
	for rho, want := range map[float64]float64{0.5: 0.6832161868, 1: 0.4291349444, 2: 0.2617935383} {
		check.Close(t, fmt.Sprint(rho), solved(Link{Capacity: 1, Traffic: rho, MaxFlows: 5}).RateOverJobs(), want, 1e-9)
	}
}

// Theorems 1 and 4, and the conjecture of section V that the order holds with a limit.
func TestOrderOfTheThreeRates(t *testing.T) {
	r := check.Seeded(4)
	for range 500 {
		l := Link{Capacity: 1, Traffic: r.Between(1e-3, 1)}
		if r.OneIn(2) {
			l.MaxFlows, l.Traffic = 2+r.IntN(99), r.Between(0.05, 20)
		}
		if s := solved(l); !(s.RateOverTime() > s.RateOverJobs() && s.RateOverJobs() > s.FlowThroughput()) {
			t.Fatalf("%+v: %v, %v, %v", l, s.RateOverTime(), s.RateOverJobs(), s.FlowThroughput())
		}
	}
}

// Theorems 2, 8 and 9.
func TestPrintedClosedForms(t *testing.T) {
	r := check.Seeded(5)
	for range 200 {
		rho, k := r.Between(0.2, 0.95), 1+r.IntN(12)
		plain := solved(Link{Capacity: 1, Traffic: rho})
		check.Close(t, "(4)", plain.RateOverTime(), (1-rho)/rho*math.Log(1/(1-rho)), 1e-12)
		check.Close(t, "(5)", plain.FlowThroughput(), 1-rho, 1e-12)
		limited, power, sum := solved(Link{Capacity: 1, Traffic: rho, MaxFlows: k}), math.Pow(rho, float64(k)), 0.0
		for n := 1.0; n <= float64(k); n++ {
			sum += math.Pow(rho, n-1) / n
		}
		check.Close(t, "(12)", limited.RateOverTime(), (1-rho)/(1-power)*sum, 1e-12)
		check.Close(t, "(13)", limited.FlowThroughput(),
			(1-rho)*(1-power)/(1-float64(k+1)*power+float64(k)*power*rho), 1e-11)
		if solved(Link{Capacity: 1, Traffic: rho, MaxFlows: k + 1}).RateOverTime() >= limited.RateOverTime() {
			t.Fatalf("m^T does not fall from K = %d at load %v", k, rho)
		}
	}
}

func TestRateBySize(t *testing.T) {
	s := solved(Link{Capacity: 10, Traffic: 8, FlowSize: 3})
	check.Close(t, "smallest", check.Must(s.RateOf(1e-9)), s.RateOverTime(), 1e-8)
	check.Close(t, "largest", check.Must(s.RateOf(1e10)), s.FlowThroughput(), 1e-7)
	mean := 0.0
	for v := 1e-11; v < 50; v *= math.Exp(0.25) {
		mean += 0.25 * v * math.Exp(-v) * check.Must(s.RateOf(3*v))
	}
	check.Close(t, "mean over sizes", mean, s.RateOverJobs(), 1e-9)
}

func TestTransferTimeAgainstTheMatrixExponential(t *testing.T) {
	r := check.Seeded(6)
	for range 60 {
		l := randomLink(r, 40)
		s, k := solved(l), l.MostFlows()
		generator, start := mat.NewDense(k, k, nil), mat.NewVecDense(k, nil)
		for n, p := range s.Distribution() {
			if n < k {
				start.SetVec(n, p*l.Offered(n))
			}
		}
		start.ScaleVec(1/mat.Sum(start), start)
		for j := range k {
			rate := l.FlowRate(j+1) / l.FlowSize
			out := float64(j+1) * rate
			if j > 0 {
				generator.Set(j, j-1, float64(j)*rate)
			}
			if j+1 < k {
				generator.Set(j, j+1, l.Offered(j+1)/l.FlowSize)
				out += l.Offered(j+1) / l.FlowSize
			}
			generator.Set(j, j, -out)
		}
		for _, share := range []float64{0.01, 0.5, 0.95, 0.9999} {
			var scaled, power mat.Dense
			var left mat.VecDense
			scaled.Scale(s.TailTransferTime(share), generator)
			power.Exp(&scaled)
			left.MulVec(power.T(), start)
			check.Close(t, fmt.Sprintf("%+v at %v", l, share), mat.Sum(&left), 1-share, 1e-8)
		}
		var once, twice mat.VecDense
		if once.SolveVec(generator.T(), start) != nil || twice.SolveVec(generator.T(), &once) != nil {
			t.Fatal("singular generator")
		}
		check.Close(t, "deviation", s.TransferTimeSD(), math.Sqrt(2*mat.Sum(&twice)-math.Pow(mat.Sum(&once), 2)), 1e-8)
	}
}

func TestVarianceFormula(t *testing.T) {
	for _, rho := range []float64{0.1, 0.8, 0.999, 1 - 1e-7} {
		s := solved(Link{Capacity: 1, Traffic: rho, FlowSize: 1, MaxFlows: 1e12})
		check.Close(t, fmt.Sprint(rho), s.TransferTimeSD(), math.Sqrt((2+rho)/(2-rho))/(1-rho), 1e-8)
	}
	s := solved(Link{Capacity: 1, Traffic: 0.8, FlowSize: 1})
	check.Close(t, "FIFO, exponential", check.Must(s.FIFOTransferTime(1)), 5, 1e-12)
	check.Close(t, "FIFO, fixed", check.Must(s.FIFOTransferTime(0)), 3, 1e-12)
}

// The graded mesh against the chain with every state in it.
func TestGradedMesh(t *testing.T) {
	for _, l := range []Link{
		{Capacity: 1, Traffic: 0.999},
		{Capacity: 1, Traffic: 0.993, PeakRate: 0.003},
		{Capacity: 1, Traffic: 0.9995, PeakRate: 1e-4},
		{Capacity: 1, Traffic: 1, MaxFlows: 10_000},
		{Capacity: 1, Traffic: 1.0005, MaxFlows: 30_000, PeakRate: 0.1},
	} {
		l.FlowSize = 1
		s, full := solved(l), new(tagged)
		alone, total := l.FlowRate(1), 0.0
		for n, p := range s.Distribution() {
			if n > 0 {
				rate := l.FlowRate(n) / alone
				full.states = append(full.states,
					taggedState{float64(n) * p, rate, l.Traffic / alone, float64(n-1) * rate})
				total += float64(n) * p * rate
			}
		}
		full.states[0].down, full.states[len(full.states)-1].up = 0, 0
		for i := range full.states {
			full.states[i].weight /= total
		}
		full.work = make([]elimination, len(full.states))
		check.Close(t, fmt.Sprintf("m^J of %+v", l), s.RateOverJobs(), alone*full.rateOverJobs(), 3e-9)
		survival := full.survival(alone * s.TailTransferTime(0.9999))[0]
		check.Close(t, fmt.Sprintf("tail of %+v", l), survival, 1e-4, 1e-6)
	}
}

func BenchmarkRateOverJobsLimit20(b *testing.B) {
	for b.Loop() {
		solved(Link{Capacity: 1, Traffic: 0.8, MaxFlows: 20}).RateOverJobs()
	}
}

func BenchmarkTailTransferTime(b *testing.B) {
	for _, l := range []Link{{Traffic: 0.8}, {Traffic: 0.99}, {Traffic: 0.999}, {Traffic: 0.999999},
		{Traffic: 0.99, PeakRate: 1.0 / 5000}} {
		l.Capacity, l.FlowSize = 1, 1
		b.Run(fmt.Sprintf("load=%v,peak=%v", l.Traffic, l.PeakRate), func(b *testing.B) {
			for b.Loop() {
				solved(l).TailTransferTime(0.99)
			}
		})
	}
}
