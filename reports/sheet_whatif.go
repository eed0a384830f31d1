package reports

import (
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/queue/sizes"
	"github.com/dimension/dimension/reports/internal/grid"
)

// mostFormulaStates is how many states a spreadsheet sums without a noticeable wait.
const mostFormulaStates = 20_000

var (
	whatIfInputs  = []string{"capacity", "traffic", "flow_size", "peak_rate", "max_flows", "users"}
	whatIfOutputs = []string{"load", "rate_over_time", "flow_throughput", "edge_throughput", "blocking", "mean_transfer_time", "mean_flows"}
)

// formulasOf returns a state's Excel formulas by field. They name cells as {capacity}, and work in Mbit/s and MB.
func formulasOf(state *planner.State) map[string]string {
	s := &state.System
	if !state.Exists() || !s.Stable() || s.Traffic == 0 || len(s.Classes)+len(s.Trace) > 0 || !sizes.IsExponential(s.Arrivals) || s.MostFlows() > mostFormulaStates {
		return nil
	}
	var f map[string]string
	switch {
	case s.MostFlows() > 0:
		f = finiteFormulas(s.PeakRate > 0, s.MaxFlows > 0, s.Users > 0)
	case s.PeakRate > 0:
		// Up to m flows run at the peak rate, so the states are Poisson up to m and geometric beyond.
		f = expand(map[string]string{
			"mean_flows":      "({a}*({upto}-{at})+{at}*({m}+1/(1-{load}))*{load}/(1-{load}))/({upto}+{at}*{load}/(1-{load}))",
			"flow_throughput": "{traffic}/{mean_flows}",
		}, "{upto}", "POISSON({m},{a},TRUE)", "{at}", "POISSON({m},{a},FALSE)", "{m}", "INT({capacity}/{peak_rate})", "{a}", "{traffic}/{peak_rate}")
	default:
		f = map[string]string{
			"mean_flows": "{load}/(1-{load})", "flow_throughput": "{capacity}-{traffic}", "rate_over_time": "-{capacity}*(1-{load})/{load}*LN(1-{load})",
		}
	}
	f["mean_transfer_time"], f["edge_throughput"] = "8*{flow_size}/{flow_throughput}", "{flow_throughput}*{edge share}"
	for name := range f {
		if s.MostFlows() == 0 {
			f[name] = `IF({load}>=1,"overloaded",` + f[name] + ")"
		}
	}
	f["load"] = "{traffic}/{capacity}"
	return f
}

// finiteFormulas sum over the states n from 1, whose weights are kept as logarithms so that none overflows.
func finiteFormulas(capped, limited, finite bool) map[string]string {
	top, arrivals, service, served := "{max_flows}", "{n}*LN({traffic})", "{n}*LN({capacity})", "{capacity}"
	offered, offeredEmpty := "1", "1"
	if capped {
		service = "({fast}*LN({peak_rate})+GAMMALN({fast}+1)+({n}-{fast})*LN({capacity}))"
		served = "({n}*{peak_rate}+{capacity}-ABS({n}*{peak_rate}-{capacity}))/2"
	}
	if finite {
		arrivals = "{n}*LN({traffic}/({users}-{traffic}/{peak_rate}))+GAMMALN({users}+1)-GAMMALN({users}-{n}+1)"
		offered, offeredEmpty = "({users}-{n})", "{users}"
		if top = "{users}"; limited {
			top = "MIN({users},{max_flows})"
		}
	}
	return expand(map[string]string{
		"flow_throughput": "SUMPRODUCT({served}*{w})/SUMPRODUCT({n}*{w})",
		"rate_over_time":  "SUMPRODUCT({served}/{n}*{w})/SUMPRODUCT({w})",
		"mean_flows":      "SUMPRODUCT({n}*{w})/(SUMPRODUCT({w})+{w0})",
		"blocking":        "SUMPRODUCT(({n}={max_flows})*" + offered + "*{w})/(SUMPRODUCT(" + offered + "*{w})+" + offeredEmpty + "*{w0})",
	},
		"{w}", "EXP({log}-MAX({log}))", "{w0}", "EXP(-SUMPRODUCT(MAX({log})))", "{log}", "("+arrivals+"-"+service+")", "{served}", served,
		"{fast}", "(({n}+{m}-ABS({n}-{m}))/2)", "{m}", "INT({capacity}/{peak_rate})", "{n}", `ROW(INDIRECT("1:"&`+top+"))")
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

// whatIf adds live formulas for today and for the plan, each holding the engine's value until Excel recalculates it.
func (p *page) whatIf(r *result) {
	states := []*planner.State{&r.Current, &r.Plan}
	formulas := []map[string]string{formulasOf(states[0]), formulasOf(states[1])}
	if formulas[0] == nil && formulas[1] == nil {
		return
	}
	p.table("What if: change a yellow cell", phrase.If(formulas[0] != nil, "today"), phrase.If(formulas[1] != nil, "plan"))
	type line struct {
		field *planner.Field
		cells [2]grid.Cell
	}
	var lines []line
	var references [2][]string
	for _, name := range slices.Concat(whatIfInputs, whatIfOutputs) {
		l := line{cells: [2]grid.Cell{grid.Text(""), grid.Text("")}}
		l.field, _ = planner.FieldNamed(name)
		for i, s := range states {
			value, found := l.field.Get(s)
			isInput := slices.Contains(whatIfInputs, name) && (name != "peak_rate" || s.System.PeakRate > 0)
			if !found || formulas[i] == nil || !isInput && formulas[i][name] == "" {
				continue
			}
			if l.cells[i] = grid.Quantity(value, units.Dimension(l.field.Unit), 4); isInput {
				l.cells[i] = grid.Given(value, units.Dimension(l.field.Unit), 6).As(grid.Input)
			}
			l.cells[i].Formula = formulas[i][name]
			references[i] = append(references[i], "{"+name+"}", grid.Ref(1+i, p.Next()+len(lines)))
		}
		if l.cells[0].IsNumber || l.cells[1].IsNumber {
			lines = append(lines, l)
		}
	}
	for _, l := range lines {
		for i, s := range states {
			edge, _ := s.Value("edge_rate")
			share := string(appendNumber(nil, edge/max(s.System.Capacity, 1e-9)))
			l.cells[i].Formula = strings.NewReplacer(append(references[i], "{edge share}", share)...).Replace(l.cells[i].Formula)
		}
		p.row(grid.Labelled(l.field.Label, units.Dimension(l.field.Unit)), l.cells[:]...)
	}
}
