package reports

import (
	"encoding/csv"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/pages"
	"github.com/dimension/dimension/reports/internal/summary"
)

// doubling is a link with one 10G port that may be half full, and traffic that doubles each year. Its nth port
// runs out at log2(5n/traffic) years, for traffic in Gbit/s.
func doubling(name string, traffic, portCost float64) *planner.Element {
	return &planner.Element{Name: name, Description: planner.Description{
		AsOf: time.Date(2027, 2, 15, 0, 0, 0, 0, time.UTC), Growth: 1, Horizon: 2.5,
		Demand: planner.Traffic(traffic * 1e9), Targets: guarantees.Targets{guarantees.Load: 0.5},
		InPlace: planner.Bundle{Rate: 10e9, Count: 1}, Ports: []planner.Port{{Rate: 10e9, Cost: portCost}},
		Budget: planner.Budget{LeadTime: 0.25},
	}}
}

// The first link needs ports in 1 and 2 years. The second needs them in 0.15, 1.15, 1.74, 2.15 and 2.47 years, and so
// is late with one. The third needs none at likely growth.
func budgetStudy(portCost float64) *planner.Study {
	return studyOf(doubling("a", 2.5, portCost), doubling("b", 4.5, 7), doubling("c", 0.8, 1000))
}

// rowOf returns the cells after a label in a sheet's first column.
func rowOf(t *testing.T, book *excelize.File, sheet, label string) []string {
	t.Helper()
	for _, row := range check.Must(book.GetRows(sheet)) {
		if len(row) > 0 && row[0] == label {
			return row[1:]
		}
	}
	t.Fatalf("%s has no row %q", sheet, label)
	return nil
}

func TestBudgetByCalendar(t *testing.T) {
	book := workbookOf(t, budgetStudy(100))
	for label, want := range map[string][]string{
		"already late": {"1", "7"}, "to order later": {"6", "228"},
		"2027 Q1": {"1", "7"}, "2027 Q2": {"0", "0"}, "2027 Q4": {"1", "100"}, "2028 Q1": {"1", "7"},
		"2027": {"2", "107"}, "2028": {"3", "114"}, "2029": {"2", "14"}, "total": {"7", "235"},
	} {
		wantCells(t, rowOf(t, book, "Budget", label)[:2], want...)
	}
	if high := check.Must(strconv.Atoi(rowOf(t, book, "Budget", "total")[3])); high < 1235 {
		t.Errorf("high growth costs %d, so it lacks the third link's port", high)
	}
	wantLines(t, textOf(t, budgetStudy(100)),
		"2 upgrades due by the horizon, in 7 orders for 235",
		"place 1 order now or within 90 days, for 7; 1 already late",
		"spend 107 in 2027, 114 in 2028 and 14 in 2029",
		"order 1 × 10 Gbit/s (2 in all) by 2027-11-15 for 100",
		"traffic can grow 100%, until 2028-02-15")
}

// TestBudgetTotalsAreLive types another price into the orders, and wants the totals that the engine gets for it.
func TestBudgetTotalsAreLive(t *testing.T) {
	t.Parallel()
	edited := workbookOf(t, budgetStudy(100))
	for _, name := range check.Must(edited.SearchSheet("Budget", "a")) {
		check.Must(0, edited.SetCellValue("Budget", "E"+name[1:], 130))
	}
	wantSameTotals(t, recalculated(t, edited), workbookOf(t, budgetStudy(130)), "Budget", 60)
}

func TestOrdersPastTheLimitStillCount(t *testing.T) {
	study := budgetStudy(100)
	b := pages.NewBuilder(study, planner.Options{}, pages.Limits{Rows: 2})
	check.Must(0, planner.Run(t.Context(), study, planner.Options{}, func(results []planner.Result) func() error {
		keep := b.Stage(results)
		return func() error { keep(); return nil }
	}))
	budget := check.Must(b.Document(t.Context())).Pages[1]
	orders, cost := 0.0, 0.0
	for _, row := range budget.Sections[1].Tables[0].Rows {
		orders, cost = orders+row[3].Value, cost+row[4].Value
	}
	if orders != 7 || cost != 235 {
		t.Errorf("the lines add up to %v orders for %v", orders, cost)
	}
}

func TestScenarioFilesAreNeverAddedUp(t *testing.T) {
	cheap, dear := doubling("a", 2.5, 100), doubling("a", 2.5, 300)
	cheap.Scenario, dear.Scenario = "cheap", "dear"
	text := textOf(t, studyOf(cheap, dear))
	wantLines(t, text, "cheap: 1 link; 1 ok", "2 orders for 200", "dear: 1 link; 1 ok", "2 orders for 600")
	if strings.Contains(text, "2 links") {
		t.Errorf("the files are counted together:\n%s", text)
	}
	book := workbookOf(t, studyOf(cheap, dear))
	wantCells(t, rowOf(t, book, "Budget (cheap)", "total")[:2], "2", "200")
	wantCells(t, rowOf(t, book, "Budget (dear)", "total")[:2], "2", "600")
}

func TestSweepsAreNoPartOfATotal(t *testing.T) {
	sweep := func() *planner.Element { return swept(doubling("s", 1, 50), "traffic", 1e9, 9e9, 5) }
	if text := textOf(t, studyOf(sweep(), sweep())); strings.Contains(text, "upgrade") {
		t.Errorf("sweeps have a total:\n%s", text)
	}
	wantLines(t, textOf(t, studyOf(sweep(), doubling("a", 2.5, 100))), "2 orders for 200", "sweeps are not counted")
}

func TestTheBudgetNamesWhatItLeavesOut(t *testing.T) {
	study := budgetStudy(100)
	study.Elements[0].Description.Ports = nil
	study.Elements[2].Fault = "no traffic"
	sheet := fmt.Sprint(check.Must(workbookOf(t, study).GetRows("Budget")))
	wantLines(t, sheet, "5 orders for 35", "1 link not priced", "no order that will do: a.", "input is at fault: c.")
}

func TestCSVPricesOnlyWhatIsDue(t *testing.T) {
	asCSV, asJSON := asCSVAndJSON(t, budgetStudy(100))
	rows := check.Must(csv.NewReader(asCSV).ReadAll())
	for name, want := range map[string][]string{
		"order.due": {"true", "true", "false"}, "order.cost": {"300", "42", ""}, "order.added_cost": {"200", "35", ""},
		"schedule_cost": {"200", "35", "0"}, "order_by": {"2027-11-15", "2027-01-10", ""},
	} {
		i := slices.Index(rows[0], name)
		wantCells(t, []string{rows[1][i], rows[2][i], rows[3][i]}, want...)
	}
	wantLines(t, asJSON.String(), `"cost":1000,"due":false`, `"needed_by":"2028-02-15","order_by":"2027-11-15"`)
}

func TestWithoutADateTheTerminalShowsNone(t *testing.T) {
	study := budgetStudy(100)
	for _, e := range study.Elements {
		e.Description.AsOf = time.Time{}
	}
	text := textOf(t, study)
	wantLines(t, text, "(2 in all) within 8 months for 100", "now (36 days late)")
	if regexp.MustCompile(`\b20\d\d\b`).MatchString(text) {
		t.Errorf("the clock shows in\n%s", text)
	}
}

func TestSheetsSayWhatTheOrdersRestOn(t *testing.T) {
	study := budgetStudy(100)
	bare := &study.Elements[0].Description
	bare.InPlace, bare.Capacity, bare.Budget.VisitCost = planner.Bundle{}, 10e9, 40
	book := workbookOf(t, study)
	words := func(sheet string) string { return fmt.Sprint(check.Must(book.GetRows(sheet))) }
	wantLines(t, words("Budget"), "exp(0.25 √t)", "For 1 link, the first order buys every port anew",
		"to have been placed by 2027-01-10", "ordered today, it is in service on 2027-05-17")
	wantLines(t, words("a"), "exp(0.25 √t)", "buys every port anew", "includes 40 for the visit and takes 91 days")
	if strings.Contains(words("b"), "anew") {
		t.Error("the ports in place get no credit")
	}
}

func TestNoUpgradeIsDueWhereNoneWouldHelp(t *testing.T) {
	study := budgetStudy(100)
	far := &study.Elements[0].Description
	far.RoundTrip, far.FlowSize, far.Targets[guarantees.FlowThroughput] = 0.1, 8e5, 50e6
	wantLines(t, textOf(t, study), "1 upgrade due by the horizon", "no upgrade would meet the targets of 1 link")
	wantLines(t, fmt.Sprint(check.Must(workbookOf(t, study).GetRows("Budget"))), "would meet their targets: a.")
}

func TestTheBudgetNamesCellsMeasuredShort(t *testing.T) {
	cell := link("slow", 100e6, 30e6, 10e6)
	cell.Description.Kind, cell.Description.Budget.CarrierCost = planner.Cell, 4000
	cell.CompareThroughput([]planner.ThroughputSample{{Traffic: 30e6, Utilisation: summary.Known(0.3, true), Throughput: 5e6}})
	wantLines(t, fmt.Sprint(check.Must(workbookOf(t, studyOf(cell)).GetRows("Budget"))), "below target: slow.")
}

func TestNothingToOrderIsNotSaidOfWhatHasNoPrice(t *testing.T) {
	short, lasting := doubling("short", 6, 1), doubling("lasting", 2.5, 1)
	short.Description.Ports, lasting.Description.Ports = nil, nil
	full := doubling("full", 6, 1)
	d := &full.Description
	d.Kind, d.Capacity, d.InPlace, d.Ports, d.Budget.MaxCarriers = planner.Cell, 10e9, planner.Bundle{}, nil, 1
	wantLines(t, textOf(t, studyOf(doubling("a", 2.5, 100), short, lasting, full)),
		"2 links not priced; new sites for 1 cell not priced",
		"nothing to order in the next 90 days; outside the budget, 1 link and 1 cell cannot wait")
}

func TestACellThatNoCarrierHelpsIsNoUpgrade(t *testing.T) {
	far := doubling("far", 1, 1)
	d := &far.Description
	d.Kind, d.Capacity, d.InPlace, d.Ports, d.Solve = planner.Cell, 10e9, planner.Bundle{}, nil, planner.ForCarriers
	d.FlowSize, d.RoundTrip, d.Targets = 4e5, 0.08, guarantees.Targets{guarantees.FlowThroughput: 9e6}
	wantLines(t, textOf(t, studyOf(doubling("a", 2.5, 100), far)),
		"1 upgrade due by the horizon", "no upgrade would meet the targets of 1 cell")
}
