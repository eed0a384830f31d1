package pages

import (
	"context"
	"math"
	"slices"

	"github.com/dimension/dimension/network"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
	"github.com/dimension/dimension/reports/internal/summary"
)

// mostMapValues bounds the traffic that the maps of one file hold together, to about 6 MB.
const mostMapValues = 600_000

// addTraffic gives each stage its demands, with which the page can route any failure. Where they are timed or too
// many, the stage's days get the planner's own figures, for as many failures as the rest of the room holds.
func addTraffic(ctx context.Context, maps []*mapBuilder, room int) error {
	var wanting []*figuring
	for _, m := range maps {
		more, err := m.addStages(ctx, &room)
		if err != nil {
			return err
		}
		wanting = append(wanting, more...)
	}
	for i, f := range wanting {
		share := room / (len(wanting) - i)
		if f.today && len(wanting) > len(maps) {
			share = max(share, room/(2*len(maps)))
		}
		used, err := f.fill(ctx, share)
		if err != nil {
			return err
		}
		room = max(room-used, 0)
	}
	return nil
}

// addStages returns the figures that are wanted for want of demands.
func (m *mapBuilder) addStages(ctx context.Context, room *int) (wanting []*figuring, err error) {
	projections := make([]*planner.Projection, len(m.links))
	for i, row := range m.links {
		if projections[i] = new(planner.Projection); row != nil {
			projections[i] = &row.Course
		}
	}
	var sent []network.Demand // as the page has them so far
	for i, stage := range m.drawn.Stages {
		from, err := m.network.Stage(ctx, m.periods[i], projections)
		if err != nil {
			return nil, err
		}
		describeStage(stage, from)
		if !from.Timed && wanting == nil && len(from.Demands) <= mostMapValues {
			demands, now := demandsAfter(sent, from.Demands, math.IsNaN(stage.Growth))
			if values := 2*len(demands.From) + len(demands.Growth) + len(demands.Index)/2; values <= *room {
				stage.Demands, sent, *room = demands, now, *room-values
				continue
			}
		}
		from.Demands = nil
		wanting = append(wanting, m.figurings(i, from)...)
	}
	return wanting, nil
}

func describeStage(s *page.Stage, from *planner.NetworkStage) {
	s.Metrics, s.NodesOut = from.Metrics, from.NodesOut
	for link, absent := range from.Absent {
		if s.LinkGrowth = append(s.LinkGrowth, summary.OrNaN(from.Growth[link])); absent {
			s.Absent = append(s.Absent, link)
		}
	}
	for _, f := range from.Cuts {
		if f.Kind == network.RiskFailure || len(f.Links) > 1 {
			s.Cuts = append(s.Cuts, page.Cut{FailureID: idOf(f), Links: f.Links})
		}
	}
	for _, load := range from.Residual {
		s.Residual = append(s.Residual, load.Forward, load.Backward)
	}
	for i, d := range from.Demands {
		if i > 0 && d.Growth != s.Growth {
			s.Growth = math.NaN()
			break
		}
		s.Growth = d.Growth
	}
}

func idOf(f network.Failure) page.FailureID {
	return page.FailureID{Kind: string(f.Kind), Name: f.Name}
}

// demandsAfter tells how some demands differ from those before, which are never more. It also returns them as the page
// will then have them, so that rounding does not add up from stage to stage.
func demandsAfter(before, wanted []network.Demand, withGrowth bool) (*page.Demands, []network.Demand) {
	const rounding = 1e-13
	d, now := &page.Demands{Factor: commonFactor(before, wanted)}, slices.Clone(wanted)
	for i, w := range wanted {
		if i < len(before) {
			if scaled := d.Factor * before[i].Traffic; math.Abs(scaled-w.Traffic) <= rounding*w.Traffic {
				now[i].Traffic = scaled
				continue
			}
		}
		if before != nil {
			d.Index = append(d.Index, i)
		}
		d.From, d.To, d.Traffic = append(d.From, w.From), append(d.To, w.To), append(d.Traffic, w.Traffic)
		if withGrowth {
			d.Growth = append(d.Growth, w.Growth)
		}
	}
	return d, now
}

// commonFactor is the median of those by which the demands have changed.
func commonFactor(before, after []network.Demand) float64 {
	factors := []float64{1}
	for i, d := range before {
		if d.Traffic > 0 {
			factors = append(factors, after[i].Traffic/d.Traffic)
		}
	}
	slices.Sort(factors)
	return factors[len(factors)/2]
}

// A figuring is figures that some days of a map share, and what it takes to work them out.
type figuring struct {
	*page.Figured
	stage   *planner.NetworkStage
	years   float64
	harmful []int // indexes into the stage's Tried
	today   bool
}

// figurings has one for all the days of a stage if its demands grow alike, and otherwise one for each.
func (m *mapBuilder) figurings(stage int, from *planner.NetworkStage) (all []*figuring) {
	mixed, harmful := math.IsNaN(m.drawn.Stages[stage].Growth), m.byHarm(from.Tried)
	for i := range m.drawn.Days {
		day := &m.drawn.Days[i]
		if day.Stage != stage {
			continue
		}
		if mixed || all == nil {
			all = append(all, &figuring{Figured: new(page.Figured), stage: from, harmful: harmful, today: i == 0})
		}
		last := all[len(all)-1]
		if day.Figures = last.Figured; mixed {
			last.years = day.Years
		}
	}
	return all
}

// byHarm orders some failures as today's review does. Those that today lacks come first.
func (m *mapBuilder) byHarm(failures []network.Failure) []int {
	ranks := map[page.FailureID]int{}
	for i, f := range m.review.Failures {
		ranks[page.FailureID{Kind: string(f.Kind), Name: f.Name}] = i + 1
	}
	order, rankOf := make([]int, len(failures)), make([]int, len(failures))
	for i, f := range failures {
		order[i], rankOf[i] = i, ranks[idOf(f)]
	}
	slices.SortStableFunc(order, func(a, b int) int { return rankOf[a] - rankOf[b] })
	return order
}

// fill adds the normal state, and then failures while they fit. It returns the count of values.
func (f *figuring) fill(ctx context.Context, room int) (used int, err error) {
	const batch, perOutcome = 16, 10
	for link := range f.stage.Absent {
		load := f.stage.Normal(link, f.years)
		f.Normal = append(f.Normal, load.Forward, load.Backward)
	}
	normal := planner.Rerouting{CutOff: f.stage.Unrouted(f.years)}
	for _, pair := range normal.CutOff {
		normal.Unserved += pair.Traffic
	}
	f.Outcomes = map[page.FailureID]page.Outcome{{}: f.outcomeOf(normal)}
	used = len(f.Normal) + 2*len(normal.CutOff)
	for tried := range slices.Chunk(f.harmful, batch) {
		reroutings, err := f.stage.Reroute(ctx, tried, f.years)
		if err != nil {
			return used, err
		}
		for i, r := range reroutings {
			o := f.outcomeOf(r)
			values := perOutcome + 3*len(o.Arcs)/2 + 2*len(r.CutOff)
			if used+values > room {
				return used, nil
			}
			f.Outcomes[idOf(f.stage.Tried[tried[i]])], used = o, used+values
		}
	}
	return used, nil
}

func (f *figuring) outcomeOf(r planner.Rerouting) page.Outcome {
	o := page.Outcome{Unserved: r.Unserved}
	for _, c := range r.Changes {
		for way, traffic := range []float64{c.Load.Forward, c.Load.Backward} {
			if arc := 2*c.Link + way; !c.Down && traffic != f.Normal[arc] {
				o.Arcs, o.Traffic = append(o.Arcs, arc), append(o.Traffic, traffic)
			}
		}
	}
	for _, pair := range r.CutOff {
		cut := &o.CutOff
		cut.From, cut.To, cut.Traffic = append(cut.From, pair.From), append(cut.To, pair.To), append(cut.Traffic, pair.Traffic)
	}
	return o
}
