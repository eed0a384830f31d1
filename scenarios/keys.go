package scenarios

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dimension/dimension/cellmodel"
	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/distinct"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
)

// A textKey is an input that is not one number. The numeric ones are planner's.
type textKey struct {
	name, meaning string
	form
	inTables bool // a column may set it
}

// A form reads the values of a key, and describes them to an editor.
type form struct {
	schema *schema
	read   func(value) (apply func(*draft), err error)
}

// into makes a form that stores what it reads.
func into[T any](field func(*draft) *T, s *schema, read func(value) (T, error)) form {
	return form{s, func(v value) (func(*draft), error) {
		got, err := read(v)
		return func(d *draft) { *field(d) = got }, err
	}}
}

func text(field func(*draft) *string) form { return into(field, ofType("string"), value.asText) }

func choice[T ~string](field func(*draft) *T, choices ...string) form {
	return into(field, oneOf(choices...), func(v value) (T, error) {
		chosen, err := v.asChoice(choices)
		return T(chosen), err
	})
}

// headers reads one header, or a pair.
func headers(field func(*draft) *[]string) form {
	return into(field, oneOrList(ofType("string")), func(v value) ([]string, error) {
		names, err := each(v, "", value.asText)
		if len(names) > 2 {
			err = errors.New("it lists more than two columns; name one or two")
		}
		return names, err
	})
}

func unitOf(field func(*draft) *string, of ...units.Dimension) form {
	return into(field, ofType("string"), func(v value) (unit string, err error) {
		if unit, err = v.asText(); err != nil {
			return "", err
		}
		for _, d := range slices.Backward(of) {
			if _, err = units.Factor(unit, d); err == nil || errors.Is(err, units.ErrBitsOrBytes) {
				break
			}
		}
		if err != nil {
			err = fmt.Errorf("%w; write it as in %q", err, of[0].ExampleUnit())
		}
		return unit, err
	})
}

var textKeys = [2][]textKey{
	planner.Link: slices.Concat(questionKeys(planner.Link), tableKeys, measuredKeys, linkKeys, shapeKeys("sizes"), shapeKeys("arrivals")),
	planner.Cell: slices.Concat(questionKeys(planner.Cell), tableKeys, measuredKeys, cellKeys),
}

func questionKeys(kind planner.Kind) []textKey {
	var unknowns, shown []string
	for _, unknown := range kind.Unknowns() {
		unknowns = distinct.Append(unknowns, strings.Split(string(unknown), "+")...)
	}
	for m := range guarantees.Metrics() {
		shown = append(shown, m.Key())
	}
	shown = append(shown, "flows")
	return []textKey{
		{"solve", "The unknown.", into(func(d *draft) *planner.Unknown { return &d.Solve }, oneOrList(oneOf(unknowns...)), func(v value) (planner.Unknown, error) {
			names, err := each(v, ",+ ", func(v value) (string, error) { return v.asChoice(unknowns) })
			slices.Sort(names)
			unknown := planner.Unknown(strings.Join(names, "+"))
			if err == nil && !slices.Contains(kind.Unknowns(), unknown) {
				err = errors.New(`that cannot be solved for; the only pairs are a link's ["capacity", "max_flows"] and ["capacity", "weights"]`)
			}
			return unknown, err
		}), true},
		{"show", `Costly metrics to add in sweeps and tables; "flows" lists each flow of a trace.`,
			into(func(d *draft) *[]string { return &d.show }, oneOrList(oneOf(shown...)), func(v value) ([]string, error) {
				return each(v, ", ", func(v value) (string, error) { return v.asChoice(shown) })
			}), false},
		{"simulate", "Simulate also what has a formula.", choice(func(d *draft) *string { return &d.simulate }, "true", "false").described(ofType("boolean")), false},
	}
}

func (f form) described(s *schema) form { return form{s, f.read} }

var tableKeys = []textKey{
	{"table", "A CSV or xlsx inventory: one result a row.", text(func(d *draft) *string { return &d.table }), false},
	{"sheet", "The sheet of the inventory, if its workbook has several.", text(func(d *draft) *string { return &d.sheet }), false},
	{"decimal", "The decimal mark of the inventory, trace or sizes file, where the numbers cannot tell.", choice(func(d *draft) *string { return &d.decimal }, ".", ","), false},
}

var measuredKeys = []textKey{
	{"measured.file", "A monitoring export that gives traffic.", text(func(d *draft) *string { return &d.measured.path }), false},
	{"measured.sheet", "The sheet of the export, if its workbook has several.", text(func(d *draft) *string { return &d.measured.sheet }), false},
	{"measured.time", "The column of times, or those of date and time of day.", headers(func(d *draft) *[]string { return &d.measured.time }), false},
	{"measured.traffic", "The column of traffic, or two (in, out), of which the larger statistic counts.", headers(func(d *draft) *[]string { return &d.measured.traffic }), false},
	{"measured.unit", "The unit of traffic, where neither header nor cells give one. A size means volume per sampling interval.",
		unitOf(func(d *draft) *string { return &d.measured.unit }, trafficDimensions...), false},
	{"measured.counter", "The traffic column is a running octet counter of this many bits.",
		choice(func(d *draft) *string { return &d.measured.counter }, "32", "64").described(&schema{Type: "integer", Minimum: new(32.0), Maximum: new(64.0), MultipleOf: 32}), false},
	{"measured.interval", "The time that each volume covers, if that is not the step between rows.",
		into(func(d *draft) *float64 { return &d.measured.interval }, quantitySchema(units.Time), readInterval), false},
	{"measured.by", "The column that names the link or cell, or several that do together: one result a name.",
		into(func(d *draft) *[]string { return &d.measured.by }, oneOrList(ofType("string")), func(v value) ([]string, error) { return each(v, "", value.asText) }), false},
	{"measured.statistic", "What counts as the traffic: p95 (the default) or any pNN, busy_hour, peak or mean.",
		into(func(d *draft) *statistic { return &d.measured.statistic }, &schema{Type: "string", Pattern: `^(p[0-9.]+|busy_hour|peak|mean)$`}, readStatistic), false},
	{"measured.date_order", "How to read 03/04/2026, where the column cannot tell.",
		choice(func(d *draft) *table.DateOrder { return &d.measured.dateOrder }, string(table.DayFirst), string(table.MonthFirst)), false},
	{"measured.decimal", "The decimal mark of the export, where the numbers cannot tell.", choice(func(d *draft) *string { return &d.measured.decimal }, ".", ","), false},
}

var linkKeys = []textKey{
	{"ports", "The ports that can be ordered, each with its rate and cost.", into(func(d *draft) *[]planner.Port { return &d.Ports },
		listOfSchema(closedObject(map[string]*schema{"rate": quantitySchema(units.Rate), "cost": ofType("number")})),
		func(v value) ([]planner.Port, error) { return each(v, "", readPort) }), false},
	{"trace.file", "A table of arrival and size to replay.", text(func(d *draft) *string { return &d.trace }), false},
	{"trace.sheet", "The sheet of the trace, if its workbook has several.", text(func(d *draft) *string { return &d.traceSheet }), false},
}

var cellKeys = []textKey{
	{"rate_curve", "Pairs of distance and rate, in place of the power law: flat before the first, linear between.",
		into(func(d *draft) *cellmodel.Points { return &d.Radio.Curve }, listOfSchema(listOfSchema(ofType("string"))),
			func(v value) (cellmodel.Points, error) { return each(v, "", readPoint) }), true},
	{"cqi_table", "The table that gives each CQI its rate, in place of a disk.",
		choice(func(d *draft) *cellmodel.CQITable { return &d.Radio.CQITable }, "hsdpa-cat10", "lte-64qam", "lte-256qam"), true},
	{"cqi_shares", "The share of traffic at each CQI, from CQI 1.", numbers(func(d *draft) *[]float64 { return &d.Radio.CQIShares }, units.Share), true},
	{"cqi_samples", "The count of reports at each CQI, from CQI 1.", numbers(func(d *draft) *[]float64 { return &d.Radio.CQISamples }, units.Number), true},
	{"measured.utilisation", "The column of the cell's utilisation, from which its capacity is calibrated.", text(func(d *draft) *string { return &d.measured.utilisation }), false},
	{"measured.utilisation_unit", "The unit of utilisation, where the column cannot tell.", choice(func(d *draft) *string { return &d.measured.utilisationUnit }, "%", "fraction"), false},
	{"measured.throughput", "The column of measured user throughput, to set beside the model's.", text(func(d *draft) *string { return &d.measured.throughput }), false},
	{"measured.throughput_unit", "The unit of throughput, where neither header nor cells give one.", unitOf(func(d *draft) *string { return &d.measured.throughputUnit }, units.Rate), false},
}

func numbers(field func(*draft) *[]float64, d units.Dimension) form {
	return into(field, listOfSchema(quantitySchema(d)), func(v value) ([]float64, error) {
		separators := ",; "
		if strings.ContainsAny(v.text, "; ") && !strings.Contains(v.text, ", ") { // a comma is then a decimal mark
			separators = "; "
		}
		return each(v, separators, func(v value) (float64, error) { return v.asQuantity(d) })
	})
}

func readPort(v value) (p planner.Port, err error) {
	if !slices.Equal(v.names, []string{"cost", "rate"}) {
		return p, errors.New(`a port has a rate and a cost, and nothing else; write it as in {rate = "10G", cost = 1200}`)
	}
	if p.Rate, err = v.items[1].asQuantity(units.Rate); err == nil {
		p.Cost, err = v.items[0].asNumber()
	}
	return p, err
}

func readPoint(v value) (p cellmodel.Point, err error) {
	if v.kind != listValue || len(v.items) != 2 {
		return p, errors.New(`a point is a distance and a rate; write the curve as in [["100 m", "14 Mbit/s"], ["900 m", "1 Mbit/s"]]`)
	}
	if p.Distance, err = v.items[0].asQuantity(units.Distance); err == nil {
		p.Rate, err = v.items[1].asQuantity(units.Rate)
	}
	return p, err
}

func readStatistic(v value) (statistic, error) {
	name := strings.ToLower(strings.TrimSpace(v.text))
	if rank, found := strings.CutPrefix(name, "p"); found {
		if percent, err := strconv.ParseFloat(rank, 64); err == nil && percent > 0 && percent <= 100 {
			return statistic{name, percent}, nil
		}
	}
	name, err := v.asChoice([]string{"p95", "busy_hour", "peak", "mean"})
	return statistic{name: name}, err
}

func readInterval(v value) (float64, error) {
	seconds, err := v.asQuantity(units.Time)
	if err == nil && seconds < 1e-3 {
		err = errors.New(`it must be 1 ms or more; write it as in "1 h"`)
	}
	return seconds, err
}
