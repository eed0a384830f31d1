package main

import (
	"bytes"
	"encoding/csv"
	"errors"
	"flag"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports"
	"github.com/dimension/dimension/scenarios"
)

var questionCount = flag.Int("questions", 60, "how many random scenarios to try")

// fields is a result as CSV has it.
type fields map[string]string

func (f fields) number(name string) float64 {
	value, _ := strconv.ParseFloat(f[name], 64)
	return value
}

// simulated is true also where the method is named for a round trip.
func (f fields) simulated() bool { return f["method"] == "simulated" || f["interval.high"] != "" }

// ask answers a question as one point of a sweep, or alone and in full.
func ask(t *testing.T, q question, scale float64, brief bool) (fields, error) {
	study, err := scenarios.Question(t.Context(), q.kind, q.pairs(scale), scenarios.Options{})
	if err != nil {
		return nil, err
	}
	study.Elements[0].Description.Brief = brief
	var out bytes.Buffer
	check.Must(0, reports.Write(t.Context(), study, planner.Options{}, reports.NewCSV(&out, study, planner.Options{})))
	rows, result := check.Must(csv.NewReader(&out).ReadAll()), fields{}
	for i, name := range rows[0] {
		result[name] = rows[1][i]
	}
	skipIfCutShort(t, result["notes"])
	return result, nil
}

// skipIfCutShort passes over a result that depends on the machine's speed, which a second run need not repeat.
func skipIfCutShort(t *testing.T, notes ...string) {
	if strings.Contains(strings.Join(notes, ""), "the time limit of") {
		t.Skip("the simulation was cut short")
	}
}

// installed returns the question with its plan put in as today's.
func (q question) installed(plan fields) question {
	p := q.clone()
	for _, key := range []string{"growth", "horizon", "arrival_rate", "traffic_density", "spare_ports", "max_flows"} {
		delete(p.numbers, key)
	}
	delete(p.words, "ports")
	if strings.HasPrefix(q.words["solve"], "capacity") {
		delete(p.numbers, "in_place.rate")
		delete(p.numbers, "in_place.count")
	}
	p.words["solve"], p.words["simulate"] = "traffic", "false"
	adopt := func(key, field string) {
		if plan[field] != "" {
			p.numbers[key] = plan.number(field)
		}
	}
	for _, key := range []string{"traffic_density", "max_flows", "users", "radius", "peak_rate", "carriers"} {
		adopt(key, "plan."+key)
	}
	for _, class := range []string{"a", "b"} {
		adopt("class."+class+".traffic", "plan.classes."+class+".traffic")
		adopt("class."+class+".weight", "plan.classes."+class+".weight")
	}
	if q.numbers["class.a.traffic"]+q.numbers["traffic_density"] == 0 {
		adopt("traffic", "plan.traffic")
	}
	if q.kind == planner.Link {
		adopt("capacity", "plan.capacity")
	}
	if p.numbers["max_flows"] == 0 {
		delete(p.numbers, "target.blocking")
	}
	return p
}

// missed evaluates the question with no targets, and lists those that the figures miss.
func (q question) missed(t *testing.T, tightening float64) (missed []string) {
	bare := q.clone()
	delete(bare.words, "solve")
	for key := range q.numbers {
		if _, metric, isTarget := strings.Cut(key, "target."); isTarget {
			delete(bare.numbers, key)
			bare.words["show"] += metric + ","
		}
	}
	today := check.Must(ask(t, bare, 1, true))
	for key, target := range q.numbers {
		if owner, metric, isTarget := strings.Cut(key, "target."); isTarget {
			ratio := today.number("current."+strings.Replace(owner, "class", "classes", 1)+metric) / target
			if unitOf(key) != "bit/s" {
				ratio = 1 / ratio
			}
			if today["status"] != "ok" || ratio < 1+tightening {
				missed = append(missed, fmt.Sprint(key, " at ", ratio, " ", today["reason"]))
			}
		}
	}
	return missed
}

// further moves the unknown a little past the plan. It returns false where there is nowhere to go.
func (q question) further(unknown string, step float64) (question, bool) {
	f := q.clone()
	scale := func(factor float64, keys ...string) {
		for _, key := range keys {
			if f.numbers[key] > 0 {
				f.numbers[key] *= factor
			}
		}
	}
	traffic := []string{"traffic", "traffic_density", "class.a.traffic", "class.b.traffic"}
	switch unknown {
	case "traffic":
		scale(1+step, traffic...)
	case "radius":
		scale(1+step, unknown)
	case "users":
		scale(1+1/f.numbers["users"], traffic...)
		f.numbers["users"]++
	case "max_flows":
		f.numbers["max_flows"]++
	case "carriers":
		f.numbers["carriers"]--
	default:
		scale(1-step, strings.Split(unknown, "+")[0])
	}
	return f, unknown != "carriers" || f.numbers["carriers"] > 0
}

// tryRandom runs a test on each of many drawn questions. The test counts what it found to check, which must come to
// one for every two questions, so that it cannot pass by finding nothing.
func tryRandom(t *testing.T, draw func(uint64) question, test func(*testing.T, uint64, question, *atomic.Int64)) {
	var checked, tried atomic.Int64
	t.Cleanup(func() {
		if tried.Load() >= 30 && 2*checked.Load() < tried.Load() {
			t.Errorf("%d scenarios gave only %d things to check", tried.Load(), checked.Load())
		}
	})
	for seed := range uint64(*questionCount) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			tried.Add(1)
			q := draw(seed)
			t.Log(q.kind, q.pairs(1))
			test(t, seed, q, &checked)
		})
	}
}

func TestRandomScenarios(t *testing.T) {
	tryRandom(t, draw, func(t *testing.T, seed uint64, q question, planned *atomic.Int64) {
		result, err := ask(t, q, 1, true)
		if faults, refused := errors.AsType[scenarios.Faults](err); refused {
			if slices.ContainsFunc(faults, func(f scenarios.Fault) bool { return f.Key == "" || !strings.Contains(f.Error(), "; ") }) {
				t.Errorf("the refusal lacks a key or a fix: %v", err)
			}
			return
		}
		if result["status"] == "error" && !strings.Contains(result["reason"], "give simulate more flows") || (result["status"] == "ok") != (result["reason"] == "") {
			t.Fatalf("%s: %s", result["status"], result["reason"])
		}
		if seed%4 == 0 {
			checkFormatsAgree(t, q, seed%8 == 0 && result["method"] == "exact")
		}
		if result["plan.capacity"] != "" {
			planned.Add(1)
			checkPlan(t, q, result)
		}
		if result["plan.capacity"] != "" && q.numbers["round_trip"] == 0 { // a segment has one size in any units
			checkScaling(t, q, result)
		}
	})
}

func checkPlan(t *testing.T, q question, result fields) {
	plan, unknown, simulated := q.installed(result), result["solve"], result.simulated()
	if missed := plan.missed(t, -1e-9); len(missed) > 0 {
		t.Errorf("the plan misses %v", missed)
	}
	if simulated || result["status"] == "unbounded" || unknown == "max_flows" && result["max_flows_range.largest"] == "" {
		return
	}
	if further, exists := plan.further(unknown, 1e-5); exists && len(further.missed(t, 0)) == 0 {
		t.Errorf("a better %s than the plan's meets the targets", unknown)
	}
	stepwise := slices.Contains([]string{"users", "max_flows", "carriers"}, unknown) || strings.Contains(result["binding"], "assured_rate")
	if !stepwise && len(plan.missed(t, 1e-5)) == 0 {
		t.Error("the plan meets tighter targets too")
	}
}

func checkScaling(t *testing.T, q question, result fields) {
	scaled, tolerance := check.Must(ask(t, q, 1000, true)), 1e-6
	if result["solve"] == "capacity+weights" {
		tolerance = 1e-3
	}
	if result.simulated() {
		tolerance = 0.1
	} else if scaled["status"] != result["status"] {
		t.Errorf("in other units it is %s, not %s", scaled["status"], result["status"])
	}
	for field, factor := range map[string]float64{"plan.capacity": 1000, "plan.traffic": 1000, "plan.radius": 1, "current.mean_transfer_time": 1, "order.count": 1} {
		if want := factor * result.number(field); math.Abs(scaled.number(field)-want) > tolerance*want {
			t.Errorf("in other units %s is %s, not %g", field, scaled[field], want)
		}
	}
}
