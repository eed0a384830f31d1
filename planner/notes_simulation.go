package planner

import (
	"strings"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/note"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
)

// A search is what an inverse problem was solved for.
type search string

const (
	planSearch     search = "plan"
	headroomSearch search = "headroom"
	orderSearch    search = "order"
)

var unconfirmed = note.Declare("unconfirmed", Warning, "the {search} is not confirmed, and may fall short: "+
	"the simulation had too little time to bound it, "+
	"so it is that of the nearest formula, with equal weights, Poisson arrivals and exponential sizes")

// recordSearch records a search that simulated, and warns if its answer has no safe end.
func (j *job) recordSearch(answer *guarantees.Answer, what search) {
	if answer.High > 0 || !answer.Planned() && j.time.Used && j.d.plansBySimulation() {
		j.searchSimulated = true
	}
	if what != planSearch && answer.High > 0 && !answer.Unconfirmed {
		j.roughest = max(j.roughest, 1-answer.Low/answer.High)
	}
	if answer.Unconfirmed {
		j.note(unconfirmed, note.Text(string(what)))
	}
}

// roughLimit is the doubt in a limit on traffic that is worth a note: about a month of usual growth.
const roughLimit = 0.02

var (
	cutShort = note.Declare("cut_short", Caution, "the time limit of {limit} cut the simulation short, "+
		"so its figures may differ between machines; raise simulate.time_limit for closer ones")
	notConverged = note.Declare("not_converged", Caution, "the simulation has not converged: {doubt}")
	roughPlan    = note.Declare("rough_plan", Caution,
		"the simulation pins the answer down only to within {width}; the plan takes the safe end")
	roughHeadroom = note.Declare("rough_headroom", Caution, "the simulation pins down what the equipment carries "+
		"only to within {width}; headroom, dates and orders take the safe end")
	imprecise = note.Declare("imprecise", Caution, "the simulation missed its precision for {metrics}")
)

func noteSimulations(j *job) {
	if !j.time.Used {
		return
	}
	d := j.d
	if j.time.CutShort {
		j.note(cutShort, note.Quantity(d.timeLimit().Seconds(), units.Time))
	}
	for _, state := range j.states() {
		for i := 0; state.Run != nil && i < len(state.Run.Doubts); i++ {
			j.note(notConverged, note.Text(state.Run.Doubts[i]))
		}
	}
	if width := (j.High - j.Low) / j.High; width > d.Simulation.WithDefaults().Precision && !j.Unconfirmed {
		j.note(roughPlan, note.Rough(width, units.Share))
	}
	if j.roughest > roughLimit {
		j.note(roughHeadroom, note.Rough(j.roughest, units.Share))
	}
	var rough []string
	for _, c := range j.Checks {
		if c.Imprecise && !c.Formula.Known && (c.Class == "" && !c.Metric.NeedsStreams() || d.targeted().Has(c.Metric)) {
			rough = append(rough, c.Goal.String())
		}
	}
	if len(rough) > 0 {
		j.note(imprecise, note.Text(phrase.Few(rough, "and", strings.Clone)))
	}
}
