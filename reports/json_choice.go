package reports

import (
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/summary"
	"github.com/dimension/dimension/reports/internal/words"
)

// choiceFields are the top-level fields about changes and alternatives.
type choiceFields struct {
	Currency     string           `json:"currency,omitempty"`
	Alternative  string           `json:"alternative,omitempty"`
	Advised      string           `json:"advised,omitempty"`
	Changes      []changeRow      `json:"changes,omitempty"`
	Alternatives []alternativeRow `json:"alternatives,omitempty"`
	Unchanged    *alternativeRow  `json:"unchanged,omitempty"`
}

type changeRow struct {
	Name        string  `json:"name"`
	Date        string  `json:"date"`
	Cost        float64 `json:"cost,omitempty"`
	MonthlyCost float64 `json:"monthly_cost,omitempty"`
	PresentCost float64 `json:"present_cost,omitempty"`
	PastHorizon bool    `json:"past_horizon,omitempty"`
}

type alternativeRow struct {
	Name          string     `json:"name,omitempty"`
	Changes       []string   `json:"changes"`
	PresentCost   *float64   `json:"present_cost,omitempty"`
	OneOffCost    *float64   `json:"one_off_cost,omitempty"`
	RecurringCost *float64   `json:"recurring_cost,omitempty"`
	Short         int        `json:"links_short"`
	Unjudged      int        `json:"links_not_judged"`
	Unpriced      int        `json:"links_not_priced"`
	ShortDays     int        `json:"link_days_short"`
	Headroom      *float64   `json:"headroom,omitempty"`
	RunsOut       string     `json:"runs_out,omitempty"`
	CutOff        float64    `json:"cut_off"`
	CutOffFailure string     `json:"cut_off_failure,omitempty"`
	Orders        []shiftRow `json:"orders_that_differ,omitempty"`
	proposalFields
}

type shiftRow struct {
	Name    string    `json:"name,omitempty"`
	Network string    `json:"network,omitempty"`
	Is      string    `json:"is"`
	Was     *orderRow `json:"was,omitempty"`
	Now     *orderRow `json:"now,omitempty"`
}

type orderRow struct {
	OrderBy string  `json:"order_by"`
	Rate    float64 `json:"rate,omitempty"`
	Count   int     `json:"count"`
	Added   int     `json:"added"`
	Cost    float64 `json:"cost"`
}

func newChoiceFields(study *planner.Study) choiceFields {
	fields := choiceFields{Currency: study.Currency()}
	for _, c := range study.Applied {
		fields.Changes = append(fields.Changes, changeRow{c.Name, words.Date(c.Day), c.Change.Cost, c.MonthlyCost, c.Cost.Present, c.PastHorizon})
	}
	c := summary.ChoiceOf(study)
	if c == nil {
		return fields
	}
	fields.Alternative, fields.Advised = c.Chosen, c.Advised.Name
	for _, a := range c.Alternatives {
		row := newAlternativeRow(a, c)
		if proposals := study.Proposals(); len(proposals) > 0 && a.Name == planner.Optimised {
			row.proposalFields = newProposalFields(proposals, c.Priced)
		}
		fields.Alternatives = append(fields.Alternatives, row)
	}
	if c.Unchanged != nil {
		fields.Unchanged = new(newAlternativeRow(c.Unchanged, c))
	}
	return fields
}

func newAlternativeRow(a *planner.Appraisal, c *summary.Choice) alternativeRow {
	money := func(amount float64) *float64 { return pointer(summary.Known(amount, c.Priced)) }
	row := alternativeRow{
		Name: a.Name, Changes: []string{}, PresentCost: money(a.Present), OneOffCost: money(a.OneOff), RecurringCost: money(a.Recurring),
		Short: a.Short, Unjudged: a.Unjudged, Unpriced: a.Unpriced, ShortDays: a.ShortDays, Headroom: pointer(a.Headroom),
		RunsOut: words.Date(a.RunsOut), CutOff: a.CutOff, CutOffFailure: a.CutOffFailure.Name, Orders: shiftRows(a.ShiftsFrom(c.Base)),
	}
	for _, change := range a.Changes {
		row.Changes = append(row.Changes, change.Name)
	}
	return row
}

func shiftRows(shifts []planner.OrderShift) (rows []shiftRow) {
	order := func(s *planner.Step) *orderRow {
		if s == nil {
			return nil
		}
		return &orderRow{words.Date(s.OrderBy), s.Rate, s.Count, s.Added, s.Cost}
	}
	for _, s := range shifts {
		rows = append(rows, shiftRow{s.Name, s.Network, summary.KindOf(s).String(), order(s.Was), order(s.Now)})
	}
	return rows
}

// sinceHead is what the results' own field "since" cannot hold.
type sinceHead struct {
	File string   `json:"file"`
	Gone []string `json:"gone"`
}

func newSinceHead(study *planner.Study) *sinceHead {
	earlier := summary.EarlierOf(study)
	if earlier == nil {
		return nil
	}
	head := &sinceHead{earlier.Name, []string{}}
	for _, r := range earlier.Gone {
		head.Gone = append(head.Gone, r.Name)
	}
	return head
}
