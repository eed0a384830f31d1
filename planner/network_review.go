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
	Links    []LinkReview    // those in service on any day, highest worst load first; by traffic where nothing is installed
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
	Capacity float64 // installed; zero if nothing is, or the link is built later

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

	Lost float64 // a failed node's own traffic, where no failover takes it

	ShortLinks  int      // that it pushes past their targets, or overloads
	BusiestLink string   // the most loaded of the links that take more traffic; empty if none does
	BusiestLoad Optional // its load

	index int // in today's failures; -1 for a member of a bundle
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
	if n.routedState == nil {
		return nil, errNotRouted
	}
	n.reviewing.Lock()
	defer n.reviewing.Unlock()
	if n.review != nil {
		return n.review, nil
	}
	results, points, err := n.answerLinks(ctx, n.summedPoints())
	if err != nil {
		return nil, err
	}
	review := &NetworkReview{Failures: n.failuresByHarm(results), Headroom: points[0].Headroom, Needed: points[0].Needed}
	if len(points) > 1 {
		review.Points = points
	}
	for i := range results {
		review.add(n.reviewLink(&results[i]))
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
		if l.Result.Unjudged() {
			unjudged = append(unjudged, l.Result.Element.Name)
		}
	}
	if len(unjudged) > 0 && len(unjudged) < len(review.Links) {
		notes = append(notes, "not judged, since no capacity is given: "+phrase.Few(unjudged, "and", strings.Clone)+
			"; the loads and the headroom here are of the other links")
	}
	if n.Estimation != nil {
		notes = append(notes, n.Estimation.Trust())
	}
	return append(notes, n.delayNotes()...)
}

func (n *Network) reviewLink(r *Result) LinkReview {
	d := n.described(r.Element.Route.Link)
	today := d.trafficAt(0)
	l := LinkReview{Result: r, Normal: today.Normal, ByRule: d.trafficAt(d.Horizon).Normal / RuleLoad}
	if !d.absentAt(0) {
		l.Capacity = d.installed().capacity
	}
	l.NormalLoad = loadOn(l.Capacity, l.Normal)
	if today.Failure.Name != "" {
		l.Worst, l.WorstLoad, l.Failure = today.Failed, loadOn(l.Capacity, today.Failed), today.Failure.Name
	}
	if f := r.Failure; f != nil && f.Kind == string(network.MemberFailure) {
		l.Worst, l.WorstLoad, l.Failure = today.Normal, loadOn(f.System.Capacity, today.Normal), f.Name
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

func (n *Network) failuresByHarm(links []Result) []FailureReview {
	today := n.today()
	reviews := make([]FailureReview, len(today.failures))
	for i, f := range today.failures {
		impact := today.analysis.Impact(i)
		r := FailureReview{
			Name: f.Name, Kind: f.Kind, index: i,
			Unserved: impact.Unserved, CutOff: impact.CutOff, ShortLinks: impact.PushedLinks,
			Largest: n.allNamed(impact.LargestCutOff, 1), Lost: impact.Lost,
		}
		if impact.WorstLink >= 0 {
			r.BusiestLink, r.BusiestLoad = n.Links[impact.WorstLink].Element.Name, known(impact.WorstLoad)
		}
		reviews[i] = r
	}
	for i := range links {
		if r, found := links[i].memberFailure(); found {
			reviews = append(reviews, r)
		}
	}
	slices.SortStableFunc(reviews, func(a, b FailureReview) int {
		return cmp.Or(
			cmp.Compare(b.Unserved, a.Unserved), cmp.Compare(b.CutOff, a.CutOff),
			cmp.Compare(b.ShortLinks, a.ShortLinks), cmp.Compare(b.BusiestLoad.Value, a.BusiestLoad.Value))
	})
	return reviews
}

func (n *Network) named(p network.Pair) Pair {
	return Pair{n.Nodes[p.From].Name, n.Nodes[p.To].Name, p.Traffic}
}

// memberFailure is the harm of losing one port of a link, if that is tried and the link is a bundle.
func (r *Result) memberFailure() (review FailureReview, found bool) {
	d := &r.Current.Description
	if !r.Current.Exists() || !d.triesMembers() || d.withSparesDown().portRate == 0 {
		return review, false
	}
	review = FailureReview{Name: r.Element.Name, Kind: network.MemberFailure, BusiestLink: r.Element.Name, index: -1}
	review.BusiestLoad = loadOn(d.installed().lessOnePort().capacity, d.traffic())
	failsIn := func(f Failure) bool {
		return slices.ContainsFunc(r.Findings, func(found Finding) bool { return found.Cause == "" && found.Failure == f })
	}
	if failsIn(d.Duty.Member) && !failsIn(Failure{}) {
		review.ShortLinks = 1
	}
	return review, true
}
