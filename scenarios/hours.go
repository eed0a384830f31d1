package scenarios

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/dimension/dimension/internal/note"
	"github.com/dimension/dimension/internal/series"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/scenarios/internal/fault"
	"github.com/dimension/dimension/scenarios/internal/keyset"
)

// clockHours are the hours of the day whose samples count. They may run past midnight.
type clockHours struct {
	from, to int
	text     string
}

const hoursFlag = "--hours"

var hoursPattern = regexp.MustCompile(`^(\d\d?)(?::00)?\s*[-–]\s*(\d\d?)(?::00)?$`)

// readHours gives nil if there are none, or after a fault.
func readHours(text string, faults *fault.List) *clockHours {
	if text == "" {
		return nil
	}
	if found := hoursPattern.FindStringSubmatch(strings.TrimSpace(text)); found != nil {
		from, _ := strconv.Atoi(found[1]) // both are digits
		to, _ := strconv.Atoi(found[2])
		if from < 24 && to <= 24 && from != to%24 {
			return &clockHours{from, to % 24, fmt.Sprintf("%02d:00-%02d:00", from, to)}
		}
	}
	faults.Add(fault.At(hoursFlag), "", strconv.Quote(text)+" is not a part of the day in whole hours", "write it as in 01:00-05:00")
	return nil
}

// restrict makes an entry's statistics take only these hours.
func (h *clockHours) restrict(d *keyset.Draft) {
	if h == nil {
		return
	}
	d.Measured.Statistic = cmp.Or(d.Measured.Statistic, d.Routing.Statistic, series.P95).Within(h.from, h.to)
	d.Routing.Statistic = cmp.Or(d.Routing.Statistic, series.P95).Within(h.from, h.to)
}

var (
	onlyHours = note.Declare("only_hours", note.Caution, "only the samples of {hours} count, so these figures are not for the busy hour")
	untimed   = note.Declare("untimed", note.Remark, "its traffic has no times, so "+hoursFlag+" leaves it as it is")
)

// tell notes on each element whether the hours apply, and refuses them if they apply to none.
func (h *clockHours) tell(study *planner.Study, timed map[*planner.Element]bool, faults *fault.List) {
	if h == nil {
		return
	}
	applies := false
	for _, e := range study.Elements {
		remark := untimed.With()
		if timed[e] || e.Measured != nil && !e.Measured.To.IsZero() {
			remark, applies = onlyHours.With(note.Text(h.text)), true
		}
		e.Remarks = append(slices.Clip(e.Remarks), remark)
	}
	if !applies {
		faults.Add(fault.At(hoursFlag), "", "no traffic has times of day", `name an export with hourly or finer samples, or give the demands a column "time"`)
	}
}
