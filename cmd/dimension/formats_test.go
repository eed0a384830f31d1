package main

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports"
	"github.com/dimension/dimension/scenarios"
)

// flatten writes JSON as CSV would, leaving out the lists that have no column.
func flatten(into fields, path string, node any) {
	switch node := node.(type) {
	case map[string]any:
		for name, child := range node {
			flatten(into, strings.TrimPrefix(path+"."+name, "."), child)
		}
	case []any:
		if path == "max_flows_range" {
			flatten(into, path, map[string]any{"smallest": node[0], "largest": node[1]})
		} else if _, isText := node[0].(string); isText {
			for _, item := range node {
				into[path] = strings.TrimPrefix(into[path]+"; "+item.(string), "; ")
			}
		}
	case nil:
	default:
		into[path] = fmt.Sprint(node)
	}
}

func checkFormatsAgree(t *testing.T, q question, alone bool) {
	pairs := q.pairs(1)
	if !alone {
		pairs = append(pairs, fmt.Sprintf("sweep.flow_size=%[1]ebit,%[1]ebit", q.numbers["flow_size"]))
	}
	study, options := check.Must(scenarios.Question(t.Context(), q.kind, pairs, scenarios.Options{})), planner.Options{}
	var asJSON, asCSV, asXLSX, asHTML bytes.Buffer
	workbook := check.Must(reports.NewWorkbook(&asXLSX, study, options))
	defer workbook.Close()
	check.Must(0, reports.Write(t.Context(), study, options,
		reports.NewJSON(&asJSON, study, options), reports.NewCSV(&asCSV, study, options), workbook,
		reports.NewWebPage(&asHTML, study, options), reports.NewText(io.Discard, study)))
	_, body, _ := strings.Cut(asHTML.String(), "<body>")
	if broken := brokenInHTML.FindString(body); broken != "" {
		t.Errorf("the web page has %s", broken)
	}

	var parsed struct{ Results []any }
	decoder := json.NewDecoder(&asJSON)
	decoder.UseNumber()
	check.Must(0, decoder.Decode(&parsed))
	rows := check.Must(csv.NewReader(&asCSV).ReadAll())
	sheet := check.Must(check.Must(excelize.OpenReader(&asXLSX)).GetRows("Results", excelize.Options{RawCellValue: true}))
	for r, row := range rows[1:] {
		want := fields{}
		flatten(want, "", parsed.Results[r])
		cells := append(sheet[r+1], make([]string, len(row))...)
		if want["order.due"] == "false" {
			want["order.cost"], want["order.added_cost"] = "", ""
		}
		for i, name := range rows[0] {
			if row[i] != want[name] && name != "schedule" { // which is words in a table
				t.Errorf("%s is %q in CSV and %q in JSON", name, row[i], want[name])
			}
			if !sameCell(sheet[0][i], cells[i], row[i]) {
				t.Errorf("%s is %q in CSV, and %s is %q in the workbook", name, row[i], sheet[0][i], cells[i])
			}
			delete(want, name)
		}
		if len(want) > 0 {
			t.Errorf("only JSON has %v", want)
		}
	}
	checkNothingIsLeftOut(t, study, rows)
}

func sameCell(header, cell, want string) bool {
	number, err := strconv.ParseFloat(cell, 64)
	if err != nil {
		return cell == want
	}
	if day, err := time.Parse(time.DateOnly, want); err == nil {
		return check.Must(excelize.ExcelDateToTime(number, false)).Equal(day)
	}
	for unit, factor := range map[string]float64{"(Mbit/s)": 1e6, "(MB)": 8e6, "(MHz)": 1e6, "(km²)": 1e6} {
		if strings.HasSuffix(header, unit) {
			number *= factor
		}
	}
	return math.Abs(number-check.Must(strconv.ParseFloat(want, 64))) <= 1e-13*math.Abs(number)
}

// checkNothingIsLeftOut guards the columns, which are chosen before any result is known.
func checkNothingIsLeftOut(t *testing.T, study *planner.Study, rows [][]string) {
	skipIfCutShort(t, rows[1]...)
	r, err := planner.Solve(t.Context(), study.Elements[0].At(0))
	if err != nil {
		return
	}
	var names []string
	for _, f := range planner.Fields() {
		for prefix, state := range map[string]*planner.State{"current.": &r.Current, "plan.": &r.Plan} {
			if _, found := f.Get(state); found {
				names = append(names, prefix+f.Name)
			}
		}
	}
	for _, c := range r.Checks {
		names = append(names, "simulated."+map[bool]string{true: "classes."}[c.Class != ""]+c.Key()+".value")
	}
	for _, name := range names {
		if i := slices.Index(rows[0], name); i < 0 || rows[1][i] == "" {
			t.Errorf("the results lack %s", name)
		}
	}
}
