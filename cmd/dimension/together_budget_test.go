package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"sync/atomic"
	"testing"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports"
	"github.com/dimension/dimension/scenarios"
)

// A budgeted result is the part of a JSON result that tells what to buy.
type budgeted struct {
	Name, Status, Today, Reason string
	Order                       *struct {
		Due       bool
		AddedCost float64 `json:"added_cost"`
	}
	Schedule    []step
	PresentCost float64 `json:"present_cost"`
	NewSiteBy   string  `json:"new_site_by"`
}

type step struct {
	Years, Rate, Cost float64
	Count             int
}

func budgetsOf(t *testing.T, study *planner.Study) []budgeted {
	for _, e := range study.Elements {
		e.Description.Brief = true
	}
	var out bytes.Buffer
	check.Must(0, reports.Write(t.Context(), study, planner.Options{}, reports.NewJSON(&out, study, planner.Options{})))
	var parsed struct{ Results []budgeted }
	check.Must(0, json.Unmarshal(out.Bytes(), &parsed))
	return parsed.Results
}

// inService is the equipment on some day, if the schedule is followed.
func (b *budgeted) inService(today step, years float64) step {
	for _, s := range b.Schedule {
		if s.Years <= years {
			today = s
		}
	}
	return today
}

// drawBudget is a link or cell with equipment in place and prices. It keeps to what has a formula.
func drawBudget(seed uint64) question {
	d := &drawer{Random: check.Seeded(seed), question: question{numbers: map[string]float64{}, words: map[string]string{}}}
	d.rate, d.size = d.Between(1e7, 1e11), d.Between(1e6, 1e9)
	count, most := d.whole(1, 5), d.rate
	d.numbers["flow_size"], d.numbers["traffic"] = d.size, count*d.rate*d.Between(0.1, 1.2)
	d.numbers["growth"], d.numbers["horizon"] = d.Between(0.7, 1.9)-1, d.Between(0.5, 5)
	d.maybe(2, "visit_cost", d.Between(0.1, 5))
	d.maybe(2, "discount", d.Between(0.01, 0.4))
	d.maybe(3, "lead_time", d.Between(0.05, 1))
	d.maybe(3, "round_trip", min(max(d.size/d.rate*d.Between(0.01, 1), 1e-6), 1))
	if d.maybe(5, "max_flows", d.whole(20, 300)) {
		d.numbers["target.blocking"] = d.Between(1e-3, 0.1)
	}
	if d.OneIn(4) {
		d.kind, d.words["solve"] = planner.Cell, "carriers"
		d.numbers["capacity"], d.numbers["carriers"], d.numbers["carrier_cost"] = d.rate, count, 1
		d.targets(d.rate/2, "flow_throughput", "mean_transfer_time", "load")
		return d.question
	}
	d.numbers["in_place.rate"], d.numbers["in_place.count"] = d.rate, count
	d.maybe(3, "spare_ports", 1)
	d.words["ports"] = fmt.Sprintf("[{rate=%.17ebit/s,cost=1},{rate=%.17ebit/s,cost=%g}]", d.rate, 10*d.rate, d.Between(1.5, 8))
	if d.maybe(2, "peak_rate", d.rate*d.Between(0.02, 3)) {
		most = min(most, d.numbers["peak_rate"])
		d.maybe(5, "users", d.whole(300, 1000)*count*math.Ceil(d.rate/most))
	}
	d.targets(most/2, "flow_throughput", "rate_over_time", "assured_rate", "mean_transfer_time", "load")
	return d.question
}

// onDay asks afresh whether some equipment meets the targets with the traffic of a later day.
func (q question) onDay(t *testing.T, equipment step, years float64) budgeted {
	then := q.clone()
	then.numbers["traffic"] *= math.Pow(1+q.numbers["growth"], years)
	for _, key := range []string{"growth", "horizon", "visit_cost", "discount", "lead_time", "carrier_cost"} {
		delete(then.numbers, key)
	}
	delete(then.words, "ports")
	if q.kind == planner.Cell {
		then.numbers["carriers"] = float64(equipment.Count)
	} else {
		then.numbers["in_place.rate"], then.numbers["in_place.count"] = equipment.Rate, float64(equipment.Count)
	}
	return budgetsOf(t, check.Must(scenarios.Question(t.Context(), q.kind, then.pairs(1), scenarios.Options{})))[0]
}

// moment is a little time, in years, on either side of a step.
const moment = 1e-5

func TestRandomSchedulesHoldOnEveryDay(t *testing.T) {
	tryRandom(t, drawBudget, func(t *testing.T, _ uint64, q question, steps *atomic.Int64) {
		study, err := scenarios.Question(t.Context(), q.kind, q.pairs(1), scenarios.Options{})
		if _, refused := errors.AsType[scenarios.Faults](err); refused {
			t.Fatal(err)
		}
		result := budgetsOf(t, study)[0]
		if result.Status == "infeasible" || q.kind == planner.Link && result.Order == nil {
			if len(result.Schedule) > 0 {
				t.Errorf("there is no order, but a schedule: %+v", result)
			}
			return
		}
		steps.Add(int64(len(result.Schedule)))
		checkSchedule(t, q, &result)
	})
}

func checkSchedule(t *testing.T, q question, result *budgeted) {
	today := step{Rate: q.numbers["in_place.rate"], Count: int(q.numbers["in_place.count"] + q.numbers["carriers"])}
	days, present := []float64{0, q.numbers["horizon"]}, 0.0
	worth := func(years float64) float64 { return math.Pow(1+q.numbers["discount"], -years) }
	for _, s := range result.Schedule {
		days = append(days, max(s.Years-moment, 0), s.Years+moment)
		present += s.Cost * worth(s.Years)
		before := result.inService(today, s.Years-moment)
		if late := q.onDay(t, before, s.Years+moment); late.Today == "ok" {
			t.Errorf("%+v is bought while %+v still meets the targets", s, before)
		}
	}
	for _, years := range days {
		equipment := result.inService(today, years)
		if then := q.onDay(t, equipment, min(years, q.numbers["horizon"])); then.Today != "ok" {
			t.Errorf("after %g years, %+v is %s: %s", years, equipment, then.Today, then.Reason)
		}
	}
	check.Close(t, "present cost", result.PresentCost, present, 1e-9)
	if result.Order == nil {
		return
	}
	if result.Order.Due != (len(result.Schedule) > 0) {
		t.Errorf("the order is due: %v, and the schedule is %+v", result.Order.Due, result.Schedule)
	} else if result.Order.Due {
		atOnce := (result.Order.AddedCost + q.numbers["visit_cost"]) * worth(result.Schedule[0].Years)
		if present > atOnce*(1+1e-9) {
			t.Errorf("the schedule costs %g, and the whole order at once %g", present, atOnce)
		}
	}
}
