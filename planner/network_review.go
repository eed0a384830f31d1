package planner

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/network"
)

// RuleLoad is the load that the usual rule of thumb allows a link when nothing has failed.
const RuleLoad = 0.5

// A NetworkReview is what a network's links and failures come to, taken together.
type NetworkReview struct {
	Links    []LinkReview    // highest worst load first; by traffic where nothing is installed
	Failures []FailureReview // all that were tried, most harmful first
	Unserved []FailureReview // the start of Failures: those that cut demands off
	Headroom Optional        // the least of the links

	// Installed, Needed and ByRule add up the links' figures. Needed is known if every link that carries traffic has a
	// plan.
	Installed, ByRule float64
	Needed            Optional
	RuleTooLittle     int // the links that need more than the rule gives

	// Points sums up each point of a sweep, unless it is very large. All else here is for the first point.
	Points []NetworkPoint

	Notes []string // what a reader should know before relying on the review
}

// A LinkReview sets a link's normal traffic beside its worst, today and in the busier direction.
type LinkReview struct {
	Result   *Result // the link's ordinary result; Result.Element.Route says where it is
	Capacity float64 // installed; zero if nothing is

	Normal, Worst         float64 // Worst is over the failures that it survives, and can be below Normal
	NormalLoad, WorstLoad Optional
	Failure               string // that causes Worst; empty if there is none

	Needed Optional // the least capacity that meets the targets at the horizon, normally and in every failure
	ByRule float64  // the capacity that keeps normal traffic at the horizon within RuleLoad
}

// RuleTooLittle reports whether the link needs more than the rule gives, beyond the precision of a plan.
func (l *LinkReview) RuleTooLittle() bool { return l.Needed.Value > l.ByRule*(1+1e-6) }

// A FailureReview is the harm that one failure does today. Cutting traffic off is the worst harm, then making links
// short, then loading them.
type FailureReview struct {
	Name string
	Kind network.Kind

	Unserved float64 // the traffic left with no path; a failed node's own does not count
	CutOff   int     // the demands that it belongs to
	Largest  []Pair  // five of them at most, largest first

	ShortLinks  int      // that it pushes past their targets, or overloads
	BusiestLink string   // the most loaded of the links that take more traffic; empty if none does
	BusiestLoad Optional // its load

	index int // in the network's failures
}

// A Pair is all the traffic from one node to another, today.
type Pair struct {
	From, To string
	Traffic  float64
}

// Name is "A > B".
func (p Pair) Name() string { return p.From + " > " + p.To }

var errNotRouted = errors.New("the network has not been routed")

// Review answers the links of a routed network and sums them up. The answer is kept, and must not be changed.
func (n *Network) Review(ctx context.Context) (*NetworkReview, error) {
	n.reviewing.Lock()
	defer n.reviewing.Unlock()
	if n.analysis == nil {
		return nil, errNotRouted
	}
	if n.review != nil {
		return n.review, nil
	}
	results, points, err := n.answerLinks(ctx, n.summedPoints())
	if err != nil {
		return nil, err
	}
	review := &NetworkReview{Failures: n.failuresByHarm(), Headroom: points[0].Headroom, Needed: points[0].Needed}
	if len(points) > 1 {
		review.Points = points
	}
	for i := range results {
		review.add(n.reviewLink(i, &results[i]))
	}
	slices.SortStableFunc(review.Links, func(a, b LinkReview) int {
		return cmp.Or(
			cmp.Compare(max(b.WorstLoad.Value, b.NormalLoad.Value), max(a.WorstLoad.Value, a.NormalLoad.Value)),
			cmp.Compare(max(b.Worst, b.Normal), max(a.Worst, a.Normal)))
	})
	for i := 0; i < len(review.Failures) && review.Failures[i].CutOff > 0; i++ {
		review.Unserved = review.Failures[:i+1]
	}
	review.Notes = n.reviewNotes(review)
	n.review = review
	return review, nil
}

func (n *Network) reviewNotes(review *NetworkReview) (notes []string) {
	if slices.ContainsFunc(n.Links, func(link NetworkLink) bool { return link.Element.Points() > 1 }) {
		notes = append(notes, "these figures for the network as a whole are for the sweep's first point")
	}
	var unjudged []string
	for _, l := range review.Links {
		if l.Capacity == 0 {
			unjudged = append(unjudged, l.Result.Element.Name)
		}
	}
	if len(unjudged) > 0 && len(unjudged) < len(review.Links) {
		notes = append(notes, "no capacity is given for "+phrase.Few(unjudged, "and", strings.Clone)+
			", so the loads and the headroom here are of the other links")
	}
	if n.Estimation != nil {
		notes = append(notes, n.Estimation.Trust())
	}
	return notes
}

func (n *Network) reviewLink(link int, r *Result) LinkReview {
	d := n.described(link)
	l := LinkReview{Result: r, Capacity: d.installed().capacity, Normal: n.analysis.Normal(link, 0).Busier()}
	l.NormalLoad = loadOn(l.Capacity, l.Normal)
	l.ByRule = n.analysis.Normal(link, d.Horizon).Busier() / RuleLoad
	worst, failure := n.analysis.Worst(link, 0)
	if failure >= 0 {
		l.Worst, l.WorstLoad, l.Failure = worst, loadOn(l.Capacity, worst), n.failures[failure].Name
	}
	if r.Plan.Exists() {
		l.Needed = known(r.Plan.System.Capacity)
	}
	return l
}

func loadOn(capacity, traffic float64) Optional {
	if capacity == 0 {
		return Optional{}
	}
	return known(traffic / capacity)
}

func (r *NetworkReview) add(l LinkReview) {
	r.Links = append(r.Links, l)
	r.Installed += l.Capacity
	r.ByRule += l.ByRule
	if l.RuleTooLittle() {
		r.RuleTooLittle++
	}
}

func (n *Network) failuresByHarm() []FailureReview {
	reviews := make([]FailureReview, len(n.failures))
	for i, f := range n.failures {
		impact := n.analysis.Impact(i)
		r := FailureReview{
			Name: f.Name, Kind: f.Kind, index: i,
			Unserved: impact.Unserved, CutOff: impact.CutOff, ShortLinks: impact.PushedLinks,
		}
		for _, pair := range impact.LargestCutOff {
			r.Largest = append(r.Largest, n.named(pair))
		}
		if impact.WorstLink >= 0 {
			r.BusiestLink, r.BusiestLoad = n.Links[impact.WorstLink].Element.Name, known(impact.WorstLoad)
		}
		reviews[i] = r
	}
	slices.SortFunc(reviews, func(a, b FailureReview) int {
		return cmp.Or(
			cmp.Compare(b.Unserved, a.Unserved), cmp.Compare(b.CutOff, a.CutOff),
			cmp.Compare(b.ShortLinks, a.ShortLinks), cmp.Compare(b.BusiestLoad.Value, a.BusiestLoad.Value),
			cmp.Compare(a.index, b.index))
	})
	return reviews
}

func (n *Network) named(p network.Pair) Pair {
	return Pair{n.Nodes[p.From].Name, n.Nodes[p.To].Name, p.Traffic}
}
