package planner

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/dimension/dimension/network"
)

// A DatedAnalysis is the traffic of a routed network from one date on.
type DatedAnalysis struct {
	*network.Analysis
	Absent []bool // by link, for those that it has had by then

	// Years are the times at which a Pricer needs the traffic. The first is the date. Where demands grow at several
	// rates, there are more up to the next date or the horizon, between which the traffic is interpolated.
	Years []float64
}

// Analyses lists those of a routed network: today's, and one for each date up to the horizon on which changes reroute it.
func (n *Network) Analyses() (all []DatedAnalysis) {
	horizon := min(n.described(0).Horizon, network.MaxYears)
	for i, p := range n.periods {
		if p.years > horizon {
			break
		}
		a, end := DatedAnalysis{p.analysis, p.absent, []float64{p.years}}, horizon
		if i+1 < len(n.periods) {
			end = min(end, n.periods[i+1].years)
		}
		for link := range p.links {
			if _, uniform := p.analysis.Growth(link); !uniform && end > p.years {
				a.Years = append(a.Years, (p.years+end)/2, end)
				break
			}
		}
		all = append(all, a)
	}
	return all
}

// TrafficLimits gives the most that each link of a routed network can carry today within its targets, normally and when
// something else has failed. They are infinite for a link that has no capacity.
func (n *Network) TrafficLimits(ctx context.Context) (normal, failed []float64, err error) {
	normal, failed = slices.Repeat([]float64{math.Inf(1)}, len(n.Links)), slices.Repeat([]float64{math.Inf(1)}, len(n.Links))
	for link := range n.Links {
		d := n.described(link)
		if !n.today().has(link) || !d.hasCapacity() || len(d.Faults()) > 0 {
			continue
		}
		d.Brief, d.timeline = true, nil
		d.carry(LinkTraffic{Normal: d.installed().capacity / 2})
		j, in := newJob(ctx, int64(len(n.Links)), &n.origin.limits), installation{}
		j.Result, j.d = new(Result), d
		j.time.Reset(d.timeLimit())
		if err := j.install(&in, d); err != nil {
			return nil, nil, err
		}
		normal[link], failed[link] = in.limits.onNormalTraffic().traffic, in.limits.failed.traffic
	}
	return normal, failed, nil
}

// A Pricer says what the links of a routed network would cost if they had other traffic, in a few microseconds each. It
// belongs to one goroutine.
type Pricer struct {
	ctx      context.Context
	network  *Network
	analyses []DatedAnalysis
	jobs     []*job // by link, as they are needed

	normal, failed []float64 // of the link in hand
}

// NewPricer returns one for a routed network.
func (n *Network) NewPricer(ctx context.Context) *Pricer {
	return &Pricer{ctx: ctx, network: n, analyses: n.Analyses(), jobs: make([]*job, len(n.Links))}
}

// Cost is the present cost of a link's schedule. Its traffic, normally and in its worst failure, is given for each of the
// Years of each of the network's Analyses in turn. The cost is infinite if the link runs out and nothing can be bought.
func (p *Pricer) Cost(link int, normal, failed []float64) (float64, error) {
	if p.jobs[link] == nil {
		j, err := p.newJob(link)
		if err != nil {
			return 0, err
		}
		p.jobs[link] = j
	}
	j := p.jobs[link]
	p.normal, p.failed, j.Today = normal, failed, OK
	if j.installed.known && !j.d.idleAt(0) && j.installed.limits.factor(j.d.trafficAt(0))*(1+rounding) < 1 {
		j.Today = Short
	}
	j.time.Reset(j.d.timeLimit())
	schedule, err := j.scheduler.schedule(0)
	if schedule == nil {
		return math.Inf(1), err
	}
	return schedule.PresentCost, nil
}

// newJob answers a link once, for a little traffic that follows the pricer's, to learn its limits and its products.
func (p *Pricer) newJob(link int) (*job, error) {
	d := p.network.described(link)
	var events []event
	for _, period := range d.periods() {
		events = append(events, event{years: period.start, absent: &period.absent, equipment: period.arrives})
	}
	var worst Failure
	if len(p.analyses[0].Failures()) > 0 {
		worst.Name = "any"
	}
	time := 0
	for _, a := range p.analyses {
		if link < len(a.Absent) {
			events = append(events, event{years: a.Years[0], traffic: p.curveOf(link, d, a, time, worst)})
		}
		time += len(a.Years)
	}
	little := cmp.Or(d.installed().capacity/100, 1e6)
	p.normal = slices.Repeat([]float64{little}, time)
	p.failed = p.normal
	d.Brief, d.Show = true, 0
	d.carry(LinkTraffic{little, little, worst})
	if d.follow(events); d.timeline == nil {
		d.timeline = &[]period{{traffic: *events[len(events)-1].traffic}}
	}
	if faults := d.Faults(); len(faults) > 0 {
		return nil, errors.New("link " + p.network.Links[link].Element.Name + ": " + faults[0].Error())
	}
	j := newJob(p.ctx, int64(len(p.jobs)), &p.network.origin.limits)
	j.costOnly = true
	if err := j.answer(&Result{Element: p.network.Links[link].Element}, d); err != nil {
		return nil, err
	}
	j.scheduler.reset(j)
	j.scheduler.atOnce = false
	return j, nil
}

// curveOf follows the pricer's traffic from some index on, for the time of one analysis.
func (p *Pricer) curveOf(link int, d *Description, a DatedAnalysis, first int, worst Failure) *trafficCurve {
	rate, uniform := a.Growth(link)
	if uniform {
		return &trafficCurve{mixed: math.Abs(rate-d.Growth) > 1e-11, at: func(_, _, years float64) LinkTraffic {
			t := LinkTraffic{p.normal[first], p.failed[first], worst}
			if years == a.Years[0] {
				return t
			}
			return t.times(math.Pow(1+rate, years-a.Years[0]))
		}}
	}
	return &trafficCurve{mixed: true, at: func(_, _, years float64) LinkTraffic {
		return LinkTraffic{interpolated(a.Years, p.normal[first:], years), interpolated(a.Years, p.failed[first:], years), worst}
	}}
}

// interpolated is traffic at any time from that at some, between which it grows at one rate.
func interpolated(times, traffic []float64, years float64) float64 {
	i := 1
	for i < len(times) && times[i] < years {
		i++
	}
	if i == len(times) || traffic[i-1] == 0 {
		return traffic[i-1]
	}
	return traffic[i-1] * math.Pow(traffic[i]/traffic[i-1], max(years-times[i-1], 0)/(times[i]-times[i-1]))
}
