package pages

import (
	"slices"
	"strconv"
	"strings"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/queue/sizes"
	"github.com/dimension/dimension/reports/internal/page"
)

// mostFormulaStates is how many states a spreadsheet sums without a noticeable wait.
const mostFormulaStates = 20_000

var (
	whatIfInputs  = []string{keys.Capacity, keys.Traffic, keys.FlowSize, keys.PeakRate, keys.MaxFlows, keys.Users}
	whatIfOutputs = []guarantees.Metric{
		guarantees.Load, guarantees.RateOverTime, guarantees.FlowThroughput, guarantees.EdgeThroughput,
		guarantees.Blocking, guarantees.MeanTransferTime, guarantees.MeanFlows,
	}
)

// addWhatIf adds live formulas for today and for the plan, each with the engine's value until it is calculated again.
func addWhatIf(s *page.Section, r *planner.Result) {
	states := slices.DeleteFunc(statesOf(r), func(state shownState) bool { return !hasFormulas(&state.System) })
	if len(states) == 0 {
		return
	}
	columns := []page.Column{page.Words("What if: change a yellow cell")}
	for _, state := range states {
		columns = append(columns, mixed(state.title))
	}
	t := s.Table(columns...)
	addRow := func(name string, cellOf func(shownState, *planner.Field) page.Cell) {
		field, _ := planner.FieldNamed(name)
		row := []page.Cell{page.Label(field.Label, units.Dimension(field.Unit))}
		for _, state := range states {
			row = append(row, cellOf(state, field))
		}
		if slices.ContainsFunc(row, page.Cell.IsFigure) {
			t.Add(row...)
		}
	}
	for _, name := range whatIfInputs {
		addRow(name, whatIfInput)
	}
	for _, m := range whatIfOutputs {
		name := m.Key()
		if states[0].System.Correction(m) != guarantees.Exact { // the formulas know no round trip and no calibration
			name = "ideal." + name
		}
		addRow(name, whatIfOutput)
	}
}

// whatIfInput is a cell for the reader to change. It has what the flows meet, which a port may make less than is given.
func whatIfInput(s shownState, field *planner.Field) page.Cell {
	value, found := field.Get(s.State)
	if field.Name == keys.PeakRate {
		value, found = s.System.PeakRate, s.System.PeakRate > 0
	}
	if !found {
		return page.Cell{}
	}
	cell := page.Given(value, units.Dimension(field.Unit), 6)
	cell.Live = &page.Live{Name: s.title + " " + field.Name, Input: true}
	return cell
}

func whatIfOutput(s shownState, field *planner.Field) page.Cell {
	value, found := field.Get(s.State)
	name := field.Metric.Key()
	formula := formulasOf(s.State)[name]
	if !found || formula == "" {
		return page.Cell{}
	}
	cell := page.Quantity(value, units.Dimension(field.Unit), 4)
	cell.Live = &page.Live{Name: s.title + " " + name, Formula: strings.ReplaceAll(formula, "{", "{"+s.title+" ")}
	return cell
}

func hasFormulas(s *guarantees.System) bool {
	plain := len(s.Classes)+len(s.Trace) == 0 && sizes.IsExponential(s.Arrivals)
	return plain && s.Stable() && s.Traffic > 0 && s.MostFlows() <= mostFormulaStates
}

// formulasOf returns a state's formulas by field. They name cells as {capacity}, and work in Mbit/s and MB.
func formulasOf(state *planner.State) map[string]string {
	s := &state.System
	var f map[string]string
	switch {
	case s.MostFlows() > 0:
		f = finiteFormulas(s)
	case s.PeakRate > 0:
		f = peakRateFormulas()
	default:
		f = map[string]string{
			"mean_flows":      "{load}/(1-{load})",
			"flow_throughput": "{capacity}-{traffic}",
			"rate_over_time":  "-{capacity}*(1-{load})/{load}*LN(1-{load})",
		}
	}
	edge, _ := state.Value("edge_rate")
	f["edge_throughput"] = "{flow_throughput}*" + strconv.FormatFloat(edge/s.Capacity, 'f', -1, 64)
	f["mean_transfer_time"] = "8*{flow_size}/{flow_throughput}"
	if s.MostFlows() == 0 {
		for name := range f {
			f[name] = `IF({load}>=1,"overloaded",` + f[name] + ")"
		}
	}
	f["load"] = "{traffic}/{capacity}"
	return f
}

// peakRateFormulas use that up to m flows run at the peak rate, so the states are Poisson up to m and geometric beyond.
func peakRateFormulas() map[string]string {
	formulas := map[string]string{
		"mean_flows":      "({a}*({upto}-{at})+{beyond}*({m}+1/(1-{load})))/({upto}+{beyond})",
		"flow_throughput": "{traffic}/{mean_flows}",
	}
	return expand(formulas,
		"{beyond}", "{at}*{load}/(1-{load})",
		"{upto}", "POISSON({m},{a},TRUE)",
		"{at}", "POISSON({m},{a},FALSE)",
		"{m}", "INT({capacity}/{peak_rate})",
		"{a}", "{traffic}/{peak_rate}")
}

// finiteFormulas sum over the states n from 1, whose weights are kept as logarithms so that none overflows.
func finiteFormulas(s *guarantees.System) map[string]string {
	top, arrivals, service, served := "{max_flows}", "{n}*LN({traffic})", "{n}*LN({capacity})", "{capacity}"
	offered, offeredEmpty := "1", "1"
	if s.PeakRate > 0 { // (a+b-|a-b|)/2 is the lesser of a and b for each n, which MIN would not be
		service = "({fast}*LN({peak_rate})+GAMMALN({fast}+1)+({n}-{fast})*LN({capacity}))"
		served = "({n}*{peak_rate}+{capacity}-ABS({n}*{peak_rate}-{capacity}))/2"
	}
	if s.Users > 0 {
		arrivals = "{n}*LN({traffic}/({users}-{traffic}/{peak_rate}))+GAMMALN({users}+1)-GAMMALN({users}-{n}+1)"
		offered, offeredEmpty, top = "({users}-{n})", "{users}", "{users}"
	}
	if s.Users > 0 && s.MaxFlows > 0 {
		top = "MIN({users},{max_flows})"
	}
	formulas := map[string]string{
		"flow_throughput": "SUMPRODUCT({served}*{w})/SUMPRODUCT({n}*{w})",
		"rate_over_time":  "SUMPRODUCT({served}/{n}*{w})/SUMPRODUCT({w})",
		"mean_flows":      "SUMPRODUCT({n}*{w})/(SUMPRODUCT({w})+{w0})",
		"blocking":        "SUMPRODUCT(({n}={max_flows})*{offered}*{w})/(SUMPRODUCT({offered}*{w})+{offered0}*{w0})",
	}
	return expand(formulas,
		"{offered}", offered,
		"{offered0}", offeredEmpty,
		"{w}", "EXP({log}-MAX({log}))",
		"{w0}", "EXP(-SUMPRODUCT(MAX({log})))",
		"{log}", "("+arrivals+"-"+service+")",
		"{served}", served,
		"{fast}", "(({n}+{m}-ABS({n}-{m}))/2)",
		"{m}", "INT({capacity}/{peak_rate})",
		"{n}", `ROW(INDIRECT("1:"&`+top+"))")
}

// expand replaces each name by its text, in the order given.
func expand(formulas map[string]string, pairs ...string) map[string]string {
	for name := range formulas {
		for pair := range slices.Chunk(pairs, 2) {
			formulas[name] = strings.ReplaceAll(formulas[name], pair[0], pair[1])
		}
	}
	return formulas
}
