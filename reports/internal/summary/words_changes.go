package summary

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/words"
)

// ChangeInWords says what a change does, or the first few things.
func ChangeInWords(c *planner.Change) string {
	var parts []string
	list := func(verb string, names []string) {
		if len(names) > 0 {
			parts = append(parts, verb+" "+phrase.Few(names, "and", strings.Clone))
		}
	}
	list("adds the node", c.AddNodes)
	for i := range c.Edits {
		parts = append(parts, editInWords(&c.Edits[i]))
	}
	list("removes", slices.Concat(c.Remove.Links, c.Remove.Cells))
	list("closes", c.Remove.Nodes)
	list("takes out", c.Remove.Parts)
	for _, d := range c.Demands {
		ends := phrase.If(d.From != "", " from "+d.From) + phrase.If(d.To != "", " to "+d.To)
		if d.Scale.Known {
			parts = append(parts, "scales "+phrase.If(ends == "", "all ")+"traffic"+ends+" to "+units.Format(d.Scale.Value, units.Share))
		} else {
			parts = append(parts, addedInWords(d.Add)+ends)
		}
	}
	if more := len(parts) - phrase.MostListed; more > 0 {
		parts = append(parts[:phrase.MostListed], "and "+words.Grouped(int64(more))+" more")
	}
	return strings.Join(parts, "; ")
}

func addedInWords(traffic float64) string {
	if traffic < 0 {
		return "takes away " + words.Rate(math.Abs(traffic))
	}
	return "adds " + words.Rate(traffic)
}

var keysByName = func() map[string]planner.Key {
	all := map[string]planner.Key{}
	for _, k := range append(InputKeys(), planner.FailureKeys()...) {
		all[k.Name] = k
	}
	return all
}()

func editInWords(e *planner.Edit) string {
	var parts []string
	add := func(applies bool, text string) {
		if applies {
			parts = append(parts, text)
		}
	}
	var ports planner.Bundle
	for _, s := range e.Settings {
		switch k := keysByName[s.Key]; s.Key {
		case keys.InPlaceRate:
			ports.Rate = s.Value
		case keys.InPlaceCount:
			ports.Count = int(s.Value)
		default:
			add(true, cmp.Or(k.Label, s.Key)+" "+units.FormatDigits(s.Value, units.Dimension(k.Unit), 6))
		}
	}
	add(ports.Capacity() > 0, ports.String())
	add(ports.Rate == 0 && ports.Count > 0, words.Plural(float64(ports.Count), "port"))
	add(ports.Rate > 0 && ports.Count == 0, "ports of "+words.Rate(ports.Rate))
	add(e.Metric != 0, "metric "+metricInWords(e.Metric))
	add(e.MetricBack != 0, "metric back "+metricInWords(e.MetricBack))
	add(e.Risks != nil, "risks "+cmp.Or(strings.Join(e.Risks, " "), "none"))
	add(e.Delay.Known, "delay "+units.Format(e.Delay.Value, units.Time))
	settings := strings.Join(parts, ", ")
	parts = nil
	add(e.From != "", "builds "+e.Name+" from "+e.From+" to "+e.To+phrase.If(settings != "", " ("+settings+")"))
	add(e.From == "" && settings != "", "gives "+e.Name+" "+settings)
	add(e.ScaleTraffic.Known, "scales the traffic of "+e.Name+" to "+units.Format(e.ScaleTraffic.Value, units.Share))
	add(e.AddTraffic != 0, addedInWords(e.AddTraffic)+" on "+e.Name)
	return strings.Join(parts, "; ")
}

func metricInWords(metric float64) string {
	if math.IsInf(metric, 1) {
		return "unusable"
	}
	return strconv.FormatFloat(metric, 'f', -1, 64)
}

// serviceHeadline is the headline of an element that changes leave with no plan, or with nothing to evaluate today.
func serviceHeadline(r *planner.Result) (text string, found bool) {
	d := &r.Element.Description
	if !d.HasChanges() || r.Plan.Exists() || r.Status == planner.Infeasible || r.Status == planner.Unbounded {
		return "", false
	}
	from, until := r.InService()
	switch {
	case !until.IsZero():
		return builtOn(r) + "goes out of service on " + words.Date(until), true
	case !from.IsZero() && (r.Unknown == "" || d.Horizon == 0):
		return "comes into service on " + words.Date(from), true
	case r.Unknown == "":
		return "", false
	}
	return builtOn(r) + "carries nothing by the horizon", true
}

// builtOn starts the headline of an element that comes into service later.
func builtOn(r *planner.Result) string {
	from, _ := r.InService()
	return phrase.If(!from.IsZero(), "comes on "+words.Date(from)+", and ")
}

// Money is a sum in the row's currency.
func (row *Row) Money(amount float64) string { return words.Money(amount, row.Currency()) }

func (row *Row) Currency() string { return row.Element.Description.Budget.Currency }
