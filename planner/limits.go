package planner

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/queue"
	"github.com/dimension/dimension/queue/tcp"
)

// A limit is the most traffic that some equipment carries to a set of targets: 0 if it never meets them, and infinite
// if it always does.
type limit struct {
	traffic  float64
	binding  guarantees.Metric
	tier     string // the class that the binding target is about, if it is about one
	byTarget bool   // otherwise it is where the equipment fills
}

// trafficLimits are those of some equipment in each state.
type trafficLimits struct {
	normal, failed, member limit
	hasMember              bool // the equipment is a bundle, whose members may fail
}

// in returns the limit of a state, and whether a link with that traffic has the state.
func (l *trafficLimits) in(state linkState, t LinkTraffic) (limit, bool) {
	switch state {
	case rerouted:
		return l.failed, t.Failure.Name != ""
	case memberDown:
		return l.member, l.hasMember
	}
	return l.normal, true
}

// onNormalTraffic is the lower of the limits that apply to the traffic with nothing rerouted.
func (l trafficLimits) onNormalTraffic() limit {
	if l.hasMember && l.member.traffic < l.normal.traffic {
		return l.member
	}
	return l.normal
}

// factor is that by which the traffic can grow within every limit.
func (l *trafficLimits) factor(t LinkTraffic) float64 {
	least := math.Inf(1)
	for state := allUp; state <= memberDown; state++ {
		switch most, applies := l.in(state, t); {
		case !applies:
		case most.traffic == 0:
			return 0
		default:
			least = min(least, most.traffic/state.traffic(t))
		}
	}
	return least
}

// limitsOf solves for what the equipment carries to the description's targets.
func (j *job) limitsOf(d *Description, e equipment) (l trafficLimits, err error) {
	if d.Duty == nil {
		l.normal, err = j.mostTraffic(d, e)
		return l, err
	}
	state := d.normalCase()
	l.normal, err = j.mostTraffic(&state, e)
	l.failed = l.normal
	if err == nil && d.hasFailureTargets() {
		state.Targets = d.Duty.Targets
		l.failed, err = j.mostTraffic(&state, e)
	}
	if l.hasMember = d.triesMembers() && e.portRate > 0; l.hasMember && err == nil {
		l.member, err = j.mostTraffic(&state, e.lessOnePort())
	}
	return l, err
}

// mostTraffic is the equipment's limit for the description's targets. With no target, only overload can fail.
func (j *job) mostTraffic(d *Description, e equipment) (limit, error) {
	if d.Unpooled {
		return j.mostUnpooled(d, e)
	}
	return j.solveLimit(d, e)
}

// A portLimit is that of one port of a result that does not pool them.
type portLimit struct {
	rate    float64
	targets guarantees.Targets
	limit
}

// mostUnpooled solves for one port, once, however many there are.
func (j *job) mostUnpooled(d *Description, e equipment) (limit, error) {
	rate := cmp.Or(e.portRate, e.capacity)
	i := slices.IndexFunc(j.portLimits, func(p portLimit) bool { return p.rate == rate && p.targets == d.Targets })
	if i < 0 {
		most, err := j.solveLimit(d, Bundle{rate, 1}.up(0))
		if err != nil {
			return limit{}, err
		}
		i, j.portLimits = len(j.portLimits), append(j.portLimits, portLimit{rate, d.Targets, most})
	}
	most := j.portLimits[i].limit
	most.traffic *= math.Round(e.capacity / rate)
	return most, nil
}

func (j *job) solveLimit(d *Description, e equipment) (limit, error) {
	s, err := d.queueOn(e)
	switch {
	case err != nil:
		return limit{}, err
	case d.targeted() == 0 && s.MostFlows() > 0:
		return limit{traffic: math.Inf(1)}, nil
	case d.targeted() == 0:
		return limit{traffic: s.Capacity}, nil
	}
	// Each point of a sweep has a queue of its own, which would only fill the cache.
	key, shared := limitKeyOf(&s, &d.Targets)
	if shared = shared && len(j.Swept) == 0; shared {
		if most, found := j.limits.get(&key); found {
			return most, nil
		}
		s.Traffic = s.Capacity / 2 // so that the answer does not depend on which link asks first
	}
	answer, err := guarantees.MostTraffic(j.ctx, s, d.Targets)
	j.recordSearch(&answer, headroomSearch)
	most := d.limitAt(d.trafficBehind(&answer.Plan), answer.Binding)
	if answer.Outcome == guarantees.Unbounded {
		most = limit{traffic: math.Inf(1)}
	}
	if shared && err == nil {
		j.limits.put(&key, most)
	}
	return most, err
}

func (d *Description) limitAt(traffic float64, binding []guarantees.Goal) limit {
	if len(binding) == 0 {
		return limit{traffic: traffic}
	}
	most := limit{traffic: traffic, binding: binding[0].Metric, tier: binding[0].Class, byTarget: true}
	if most.tier == "" && most.binding.NeedsPeak() {
		if top := (&guarantees.System{Link: queue.Link{PeakRate: d.PeakRate}, Classes: d.Classes}).TopTier(); top != nil {
			most.tier = top.Name
		}
	}
	return most
}

// A limitKey is all that a limit depends on.
type limitKey struct {
	link               queue.Link
	streaming          queue.Streaming
	portRate, soldRate float64
	percentile         float64
	path               tcp.Path
	allowRounding      bool
	targets            guarantees.Targets
}

// limitKeyOf returns false for a system that the key does not describe in full, or that must be simulated.
func limitKeyOf(s *guarantees.System, targets *guarantees.Targets) (limitKey, bool) {
	key := limitKey{s.Link, s.Streaming, s.PortRate, s.SoldRate, s.Percentile, s.Path, s.AllowRounding, *targets}
	key.link.Traffic = 0
	plain := s.Sizes == nil && s.Arrivals == nil && s.Coverage == nil && s.Calibration == nil &&
		len(s.Classes) == 0 && len(s.Trace) == 0 && s.Users == 0 && s.Split == 0
	return key, plain && s.Simulated()&targets.Set() == 0
}

// A limitCache shares limits between the links of a study, and between its designs. It is safe for concurrent use.
type limitCache struct {
	mutex sync.RWMutex
	known map[limitKey]limit
}

// mostCachedLimits bounds the cache to a few megabytes. A real inventory has far fewer kinds of bundle.
const mostCachedLimits = 8192

func (c *limitCache) get(key *limitKey) (limit, bool) {
	c.mutex.RLock()
	defer c.mutex.RUnlock()
	most, found := c.known[*key]
	return most, found
}

func (c *limitCache) put(key *limitKey, most limit) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.known == nil {
		c.known = map[limitKey]limit{}
	}
	if len(c.known) < mostCachedLimits {
		c.known[*key] = most
	}
}
