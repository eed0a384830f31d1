package planner

import (
	"slices"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/note"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/queue/dps"
)

// A Note is one thing that a reader should know before relying on the figures. It has a Kind, with a Name and a
// Gravity, and Fields; String gives its words.
type Note = note.Note

// Gravity says how much a note should worry a reader. Later ones are graver.
type Gravity = note.Gravity

// The gravities.
const (
	Remark  = note.Remark  // explains a figure, which stands
	Caution = note.Caution // the figures may be off
	Warning = note.Warning // taken at their word, the figures lead to buying too little or too late
)

// note adds a note, unless the result has it.
func (r *Result) note(kind *note.Kind, fields ...note.Field) {
	n := kind.With(fields...)
	if words := n.String(); !slices.Contains(r.Notes, words) {
		r.Remarks, r.Notes = append(r.Remarks, n), append(r.Notes, words)
	}
}

// noteRules say where a finished result is less than it might seem. Each adds the kinds of note declared beside it.
var noteRules = []func(*job){
	noteFallingTraffic, noteOrderPastHorizon, noteCarriers, noteMeasuredTraffic, notePortsInPlace,
	noteAwaitedEquipment, noteUnknownRent, noteEarlierPeak, noteChangesWithoutHorizon,
	noteMissingGrowth, noteUnknownSpares, noteRefusals, noteSimulations, noteClasses, noteAccess, noteRealSharing,
	noteIdealTargets, noteCounters, noteCloseCalibration, noteRoundTripLimit, noteWindow, noteCrowding, noteFlattery,
}

func addNotes(j *job) error {
	for _, rule := range noteRules {
		rule(j)
	}
	return nil
}

var noGrowth = note.Declare("no_growth", Caution, "there is a horizon but no growth, so the plan is for today's traffic")

func noteMissingGrowth(j *job) {
	// In a sweep, no growth is just one of the points.
	if d := j.d; d.Horizon > 0 && !d.changes() && d.Forecast == nil && len(j.Swept) == 0 && !d.idle() {
		j.note(noGrowth)
	}
}

var unknownSpares = note.Declare("unknown_spares", Warning,
	"today's verdict does not cover spare_ports, since the ports behind the capacity are not known; give them in in_place")

func noteUnknownSpares(j *job) {
	if j.d.SparePorts > 0 && !j.d.hasSpares() && j.Current.Exists() {
		j.note(unknownSpares)
	}
}

// manyRefused is the blocking past which the figures of the admitted flows no longer describe the service.
const manyRefused = 0.1

const planForAll = "; set target.blocking to plan for all"

var (
	traceRefused = note.Declare("trace_refused", Caution, "the limit refuses some of the trace's flows, "+
		"so its figures can rise and fall with capacity: a smaller one may also pass, and a larger one fail")
	flowsRefused = note.Declare("flows_refused", Warning,
		"the admission limit refuses {shares}, and the rates are those of the rest"+planForAll)
	everMoreRefused = note.Declare("ever_more_refused", Warning,
		"the targets hold only because the admission limit refuses ever more flows"+planForAll)
	refusedAtHeadroom = note.Declare("refused_at_headroom", Warning,
		"the admission limit refuses about {blocking} of flows by the time the headroom is used"+planForAll)
)

func noteRefusals(j *job) {
	d := j.d
	if !d.isLimited() {
		return
	}
	refused, _ := j.Subject().Get(guarantees.Blocking)
	if len(d.Trace) > 0 && refused > 0 && j.Unknown.findsCapacity() {
		j.note(traceRefused)
	}
	if d.Targets[guarantees.Blocking] > 0 {
		return
	}
	var shares []string
	add := func(s *State, when string) {
		if refused, _ := s.Get(guarantees.Blocking); refused > manyRefused {
			shares = append(shares, units.Format(refused, units.Share)+" of flows "+when)
		}
	}
	add(&j.Current, "today")
	add(&j.Degraded, "with the spares down")
	if j.Failure != nil && j.Failure.Description.Targets[guarantees.Blocking] == 0 {
		add(&j.Failure.State, "in the worst failure")
	}
	add(&j.Plan, "in the plan")
	if len(shares) > 0 {
		j.note(flowsRefused, note.Text(units.List(shares, "and")))
		return
	}
	noteRefusalsAtHeadroom(j)
}

// noteRefusalsAtHeadroom warns of room to grow that comes only from turning flows away.
func noteRefusalsAtHeadroom(j *job) {
	if j.Status == Unbounded && j.Unknown == ForTraffic && j.d.MaxFlows > 0 && j.d.Users == 0 {
		j.note(everMoreRefused)
	}
	if !j.Headroom.Known || j.Headroom.Value <= 0 {
		return
	}
	s, err := j.d.queueOn(j.d.withSparesDown())
	if err != nil {
		return
	}
	s.Traffic *= 1 + j.Headroom.Value
	if steady, err := s.Solve(); err == nil && steady.Blocking() > manyRefused {
		j.note(refusedAtHeadroom, note.Rough(steady.Blocking(), units.Share))
	}
}

var (
	noVariances = note.Declare("no_variances", Remark, "variances are left out: they are given for up to {most} phases "+
		"and sizes of finite variance, and these classes have {phases} phases")
	nearestWeights = note.Declare("nearest_weights", Caution,
		"the weights are the best for the nearest link that has a formula; the capacity for them is simulated")
)

func noteClasses(j *job) {
	d, subject := j.d, j.Subject()
	if d.Brief || len(subject.Classes) == 0 || subject.System.Tiered() && j.Weights == nil {
		return
	}
	if _, found := subject.Classes[0].Get(guarantees.FlowsVariance); !found {
		j.note(noVariances, note.Count(dps.MaxVariancePhases), note.Count(d.phases()))
	}
	if j.Weights != nil && j.High > 0 {
		j.note(nearestWeights)
	}
}
