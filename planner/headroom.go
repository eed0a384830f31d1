package planner

import (
	"errors"
	"math"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/note"
	"github.com/dimension/dimension/internal/units"
)

// An installation is equipment that is in place or on order, with what it carries.
type installation struct {
	Equipment
	from     float64 // in years
	change   string  // that brings it
	capacity float64 // with all of it up; 0 if there is none
	limits   trafficLimits
	known    bool          // the limits are
	next     *installation // that takes its place
}

// at is the installation of a time, which is this one or a later one.
func (in *installation) at(years float64) *installation {
	for in.next != nil && in.next.from <= years {
		in = in.next
	}
	return in
}

var headroomUndecided = note.Declare("headroom_undecided", Caution, "the simulation cannot tell how far today's traffic can grow")

// findHeadroom works out how far today's traffic can grow on what is installed, and how long that takes.
func findHeadroom(j *job) error {
	d := j.d
	j.installed = installation{Equipment: d.equipment(), capacity: j.Current.System.Capacity}
	if !wantsLimits(j) {
		return nil
	}
	err := findLimits(j)
	if errors.Is(err, guarantees.ErrUndecided) {
		j.note(headroomUndecided)
		return nil
	}
	if err != nil {
		return err
	}
	if factor := j.installed.limits.factor(d.trafficAt(0)); j.Current.Exists() && !math.IsInf(factor, 1) {
		j.Headroom = known(factor - 1)
		if j.Today == OK { // the verdict allows for rounding, so this must too
			j.Headroom.Value = max(j.Headroom.Value, 0)
		}
	}
	if d.Growth > 0 || d.mixedGrowth() || d.timeline != nil {
		if out := d.runsOut(&j.installed, 0, math.Inf(1), 0); out != neverOut {
			j.YearsLeft = known(max(out.years, 0))
		}
	}
	return nil
}

func wantsLimits(j *job) bool {
	d := j.d
	switch {
	case d.timeline != nil:
		return !d.idle()
	case !j.Current.Exists() || len(d.Trace) > 0:
		return false
	case d.Duty != nil:
		return !d.idle()
	case d.traffic() == 0:
		return false
	case d.Growth != 0 || d.Forecast != nil:
		return true
	case j.Unknown == "":
		return d.hasSpares()
	}
	return j.High == 0 || j.Unknown == ForTraffic // it is not worth a second search by simulation
}

// findLimits fills in today's installation, and adds those that are on order.
func findLimits(j *job) (err error) {
	d, today := j.d, &j.installed
	switch {
	case j.Unknown == ForTraffic && j.Status == Unbounded:
		today.limits.normal, today.known = limit{traffic: math.Inf(1)}, true
	case j.Unknown == ForTraffic: // the plan is the answer
		today.limits.normal, today.known = d.limitAt(d.trafficBehind(&j.Plan.System), j.Binding), true
	default:
		err = j.install(today, d)
	}
	if err != nil {
		return err
	}
	return j.installOrdered(today)
}

// install fills an installation with the equipment of a description.
func (j *job) install(in *installation, d *Description) (err error) {
	in.Equipment = d.equipment()
	if !d.hasCapacity() {
		return nil
	}
	if in.capacity == 0 {
		s, _ := d.system() // its error comes with the limits
		in.capacity = s.Capacity
	}
	if !d.allSpare() {
		in.limits, err = j.limitsOf(d, d.withSparesDown())
	}
	in.known = err == nil
	return err
}

// installOrdered adds what changes bring after today's installation.
func (j *job) installOrdered(last *installation) error {
	for _, p := range j.d.periods() {
		if p.arrives == nil {
			continue
		}
		then := *j.d
		then.equip(*p.arrives)
		last.next = &installation{from: p.start, change: units.List(p.changes, "and")}
		last = last.next
		if err := j.install(last, &then); err != nil {
			return err
		}
	}
	return nil
}
