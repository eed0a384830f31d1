package summary

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
	"github.com/dimension/dimension/reports/internal/words"
)

// An Earlier finds each element of a study in an earlier run.
type Earlier struct {
	*planner.EarlierRun
	Currency string
	chosen   string // this run's alternative
	of       map[*planner.Element]*planner.EarlierResult
	Gone     []*planner.EarlierResult
}

// EarlierOf is nil if the study has no earlier run. Elements that share a name are matched by file, and then in order.
func EarlierOf(study *planner.Study) *Earlier {
	if study.Earlier == nil {
		return nil
	}
	type key struct {
		name, network string
		kind          planner.Kind
	}
	e := &Earlier{EarlierRun: study.Earlier, Currency: study.Currency(), of: map[*planner.Element]*planner.EarlierResult{}}
	if study.Comparison != nil {
		e.chosen = study.Comparison.Chosen
	}
	open, matched := map[key][]*planner.EarlierResult{}, map[*planner.EarlierResult]bool{}
	for i := range e.Results {
		r := &e.Results[i]
		k := key{r.Name, r.Network, r.Kind}
		open[k] = append(open[k], r)
	}
	for _, element := range study.Elements {
		k := key{name: element.Name, kind: element.Description.Kind}
		if element.Route != nil {
			k.network = element.Route.Network.Name
		}
		if len(open[k]) == 0 {
			continue
		}
		i := max(slices.IndexFunc(open[k], func(r *planner.EarlierResult) bool { return r.Scenario == element.Scenario }), 0)
		e.of[element], matched[open[k][i]] = open[k][i], true
		open[k] = slices.Delete(open[k], i, i+1)
	}
	for i := range e.Results {
		if !matched[&e.Results[i]] {
			e.Gone = append(e.Gone, &e.Results[i])
		}
	}
	return e
}

// A Movement is one element then and now.
type Movement struct {
	Element *planner.Element
	Was     *planner.EarlierResult // nil for a new one

	Verdict, WasVerdict string
	Worse               bool // its verdict is
	RunsOut             time.Time
	isOut               bool      // it misses a target today
	Overdue             time.Time // the day by which an order that is now late was to be placed
	Shifts              []planner.OrderShift

	Traffic, WasTraffic planner.Optional
	Forecast, Low, High planner.Optional // of today's traffic, as made then
}

// MovementOf is nil for a point of a sweep.
func (e *Earlier) MovementOf(r *planner.Result) *Movement {
	if len(r.Element.Sweeps) > 0 {
		return nil
	}
	v := VerdictOf(r)
	m := &Movement{Element: r.Element, Was: e.of[r.Element], Verdict: v.Name(), RunsOut: r.RunsOut().Date, Traffic: TrafficToday(r)}
	m.isOut = r.Today != planner.OK
	was := m.Was
	if was == nil {
		return m
	}
	m.WasVerdict = Verdict{Status: was.Status, Unjudged: !was.Judged && !v.Unbuilt, Unbuilt: !was.Judged && v.Unbuilt}.Name()
	m.Worse = StatusSpecs[r.Status].rank < min(StatusSpecs[was.Status].rank, StatusSpecs[planner.OK].rank)
	if len(was.Levels) > 0 && was.Levels[0].Time.Equal(was.AsOf) {
		m.WasTraffic = Known(was.Levels[0].Traffic, true)
	}
	m.Forecast, m.Low, m.High = was.Forecast(r.AsOf)
	if was.Scheduled && r.Schedule != nil {
		for _, s := range planner.ShiftsBetween(was.Steps, r.Schedule.Steps) {
			if KindOf(s) == PutOff && (s.Now.Late || s.Now.Years == 0) { // its date has only moved with today's
				m.Overdue = s.Was.OrderBy
			} else {
				m.Shifts = append(m.Shifts, s)
			}
		}
	}
	return m
}

// Error is how far today's traffic is above its forecast, as a share of that.
func (m *Movement) Error() planner.Optional {
	return Known(m.Traffic.Value/m.Forecast.Value-1, m.Traffic.Known && m.Forecast.Value > 0)
}

// DaysGained is how much later the element runs out than it did, if both runs give a date.
func (m *Movement) DaysGained() planner.Optional {
	if m.Was == nil || m.Was.RunsOut.IsZero() || m.RunsOut.IsZero() {
		return planner.Optional{}
	}
	if m.isOut && m.RunsOut.After(m.Was.RunsOut) { // the date of what has run out is only today's
		return Known(0, true)
	}
	return Known(float64((m.RunsOut.Unix()-m.Was.RunsOut.Unix())/(24*3600)), true)
}

func (m *Movement) verdictMoved() bool { return m.Was != nil && m.Verdict != m.WasVerdict }

// Movements gathers those of a run.
type Movements struct {
	*Earlier
	All   []*Movement
	swept bool
}

// Stage takes a batch of results on any goroutine, and returns the step that keeps them. It does nothing if there is no
// earlier run.
func (s *Movements) Stage(results []planner.Result) (keep func()) {
	var batch []*Movement
	for i := 0; s.Earlier != nil && i < len(results); i++ {
		batch = append(batch, s.MovementOf(&results[i]))
	}
	return func() {
		s.swept = s.swept || slices.Contains(batch, nil)
		s.All = append(s.All, slices.DeleteFunc(batch, func(m *Movement) bool { return m == nil })...)
	}
}

// MostMoved lists them with the worse verdicts first, then those that run out sooner than they did.
func (s *Movements) MostMoved() []*Movement {
	rank := func(m *Movement) int {
		return slices.Index([]bool{m.Worse, m.verdictMoved(), m.Was == nil, true}, true)
	}
	return slices.SortedStableFunc(slices.Values(s.All), func(a, b *Movement) int {
		return cmp.Or(rank(a)-rank(b), cmp.Compare(a.DaysGained().Value, b.DaysGained().Value))
	})
}

// Title is as "since last.json, of 2026-09-30".
func (s *Movements) Title() string {
	var last time.Time
	for i := range s.Results {
		if day := s.Results[i].AsOf; day.After(last) {
			last = day
		}
	}
	return "since " + s.Name + phrase.If(!last.IsZero(), ", of "+words.Date(last))
}

// Lines say what has moved.
func (s *Movements) Lines() (lines []Line) {
	const mostNamed, movedDays = 5, 30
	all := s.MostMoved()
	add := func(tone page.Tone, lead string, names []string) {
		if more := len(names) - mostNamed; more > 0 {
			names = append(names[:mostNamed], words.Grouped(int64(more))+" more")
		}
		if len(names) > 0 {
			lines = append(lines, Line{tone, lead + ": " + units.List(names, "and")})
		}
	}
	where := func(test func(*Movement) bool, detail func(*Movement) string) (names []string) {
		for _, m := range all {
			if test(m) {
				names = append(names, m.Element.Name+detail(m))
			}
		}
		return names
	}
	verdicts := func(m *Movement) string { return " (" + m.WasVerdict + ", now " + m.Verdict + ")" }
	dates := func(m *Movement) string {
		return " (" + words.Date(m.Was.RunsOut) + ", now " + words.Date(m.RunsOut) + ")"
	}
	add(page.Bad, "worse", where(func(m *Movement) bool { return m.Worse }, verdicts))
	add(page.Neutral, "another verdict", where(func(m *Movement) bool { return m.verdictMoved() && !m.Worse }, verdicts))
	add(page.Bad, "still to order", where(func(m *Movement) bool { return !m.Overdue.IsZero() },
		func(m *Movement) string { return " (due by " + words.Date(m.Overdue) + ")" }))
	add(page.Warning, "runs out over 30 days sooner", where(func(m *Movement) bool { return m.DaysGained().Value < -movedDays }, dates))
	slices.Reverse(all)
	add(page.Neutral, "runs out over 30 days later", where(func(m *Movement) bool { return m.DaysGained().Value > movedDays }, dates))
	slices.Reverse(all)
	add(page.Neutral, "new", where(func(m *Movement) bool { return m.Was == nil }, func(*Movement) string { return "" }))
	var gone []string
	for _, r := range s.Gone {
		gone = append(gone, r.Name)
	}
	add(page.Neutral, "gone", gone)
	var shifts []planner.OrderShift
	for _, m := range all {
		shifts = append(shifts, m.Shifts...)
	}
	if len(shifts) > 0 {
		lines = append(lines, Line{page.Neutral, "this plan " + ShiftCounts(shifts)})
	}
	if len(lines) == 0 {
		lines = append(lines, Line{page.Good, "no element is new or gone, and no verdict, order or run-out date has moved much"})
	}
	lines = append(lines, s.forecastLine())
	if was, now := cmp.Or(s.Alternative, planner.Base), cmp.Or(s.chosen, planner.Base); was != now {
		lines = append(lines, Line{page.Doubtful, "that run was of the alternative " + was + ", and this one is of " + now})
	}
	if s.swept || s.Swept > 0 {
		lines = append(lines, Line{page.Doubtful, "sweeps are not compared"})
	}
	return lines
}

// forecastLine answers whether the forecast was right.
func (s *Movements) forecastLine() Line {
	var errs []float64
	var furthest *Movement
	ranged, within := 0, 0
	for _, m := range s.All {
		e := m.Error()
		if !e.Known {
			continue
		}
		if errs = append(errs, e.Value); furthest == nil || math.Abs(e.Value) > math.Abs(furthest.Error().Value) {
			furthest = m
		}
		if m.Low.Known {
			ranged++
		}
		if m.Low.Known && m.Low.Value <= m.Traffic.Value && m.Traffic.Value <= m.High.Value {
			within++
		}
	}
	if furthest == nil {
		return Line{page.Doubtful, "the forecast cannot be checked: that needs a growth rate and an earlier as_of in " + s.Name}
	}
	slices.Sort(errs)
	median := (errs[(len(errs)-1)/2] + errs[len(errs)/2]) / 2
	text := "traffic is " + againstForecast(median) + " the forecast for this date"
	if len(errs) > 1 {
		text += fmt.Sprintf(", at the median of %d; furthest is %s, %s it", len(errs), furthest.Element.Name, againstForecast(furthest.Error().Value))
	}
	return Line{page.Neutral, text + phrase.If(ranged > 0, fmt.Sprintf("; the 80%% range held for %d of %d", within, ranged))}
}

func againstForecast(share float64) string {
	switch size := units.FormatDigits(math.Abs(share), units.Share, 2); {
	case math.Abs(share) < 0.0005:
		return "on"
	case share > 0:
		return size + " above"
	default:
		return size + " below"
	}
}

// Orders tells how the element's differ.
func (m *Movement) Orders(currency string) (lines []string) {
	if !m.Overdue.IsZero() {
		lines = append(lines, "an order that was due by "+words.Date(m.Overdue)+" is still to be placed")
	}
	for _, s := range m.Shifts {
		lines = append(lines, ShiftInWords(s, currency))
	}
	return lines
}

// TrafficToday is known for a routed link with no capacity too.
func TrafficToday(r *planner.Result) planner.Optional {
	if r.Element.Route != nil && r.Unjudged() {
		return Known(r.Ahead(0).Normal, true)
	}
	return Known(r.Current.Value(keys.Traffic))
}
