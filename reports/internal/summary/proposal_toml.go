package summary

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/words"
)

// ProposalTOML gives the lines of a proposal's changes, as a scenario takes them.
func ProposalTOML(p *planner.Proposal) (lines []string) {
	for _, step := range p.Steps {
		c := step.Change
		lines = append(lines, "["+keys.Change+"."+tomlKey(c.Name)+"]")
		lines = append(lines, pairs(
			keys.Network, tomlText(c.Network), keys.Date, words.Date(c.Date),
			keys.Cost, tomlNumber(c.Cost), keys.MonthlyCost, tomlNumber(c.MonthlyCost), keys.AddNodes, tomlList(c.AddNodes),
		)...)
		for i := range c.Edits {
			e := &c.Edits[i]
			lines = append(lines, e.Kind.String()+"."+tomlKey(e.Name)+" = {"+strings.Join(editPairs(e), ", ")+"}")
		}
	}
	return lines
}

func editPairs(e *planner.Edit) []string {
	metric := func(m float64) string {
		if math.IsInf(m, 1) {
			m = keys.DrainedMetric
		}
		return tomlNumber(m)
	}
	all := pairs(keys.From, tomlText(e.From), keys.To, tomlText(e.To),
		keys.Metric, metric(e.Metric), keys.MetricBack, metric(e.MetricBack), keys.Risks, tomlList(e.Risks))
	if e.Delay.Known {
		all = append(all, pairs(keys.Delay, tomlQuantity(e.Delay.Value, units.Time))...)
	}
	known := slices.Concat(planner.Link.Keys(), planner.FailureKeys())
	for _, s := range e.Settings {
		key := known[slices.IndexFunc(known, func(k planner.Key) bool { return k.Name == s.Key })]
		all = append(all, pairs(s.Key, tomlQuantity(s.Value, units.Dimension(key.Unit)))...)
	}
	return all
}

// pairs joins keys to their values, and leaves out those whose value is empty.
func pairs(keysAndValues ...string) (all []string) {
	for pair := range slices.Chunk(keysAndValues, 2) {
		if pair[1] != "" {
			all = append(all, pair[0]+" = "+pair[1])
		}
	}
	return all
}

var bareKey = regexp.MustCompile(`^[A-Za-z0-9_-]+$`)

func tomlKey(name string) string {
	if bareKey.MatchString(name) {
		return name
	}
	return tomlText(name)
}

// These give empty text for a zero value.

func tomlText(text string) string {
	if text == "" {
		return ""
	}
	var quoted strings.Builder
	for _, r := range text {
		switch {
		case r == '"' || r == '\\':
			quoted.WriteString(`\` + string(r))
		case strconv.IsPrint(r):
			quoted.WriteRune(r)
		default:
			fmt.Fprintf(&quoted, `\U%08X`, r)
		}
	}
	return `"` + quoted.String() + `"`
}

func tomlNumber(x float64) string {
	if x == 0 {
		return ""
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

func tomlList(names []string) string {
	if len(names) == 0 {
		return ""
	}
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = tomlText(name)
	}
	return "[" + strings.Join(quoted, ", ") + "]"
}

func tomlQuantity(value float64, d units.Dimension) string {
	text := units.FormatDigits(value, d, 14)
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		return text
	}
	return tomlText(text)
}
