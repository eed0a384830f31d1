package reports

import (
	"strings"

	"github.com/dimension/dimension/internal/note"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/summary"
)

// proposalFields are those that only the alternative which the search made has.
type proposalFields struct {
	Metrics  []metricRow `json:"metrics,omitzero"`
	Built    []string    `json:"built,omitzero"`
	Searches []searchRow `json:"searches,omitzero"`
}

type metricRow struct {
	Name     string  `json:"name"`
	Opposite string  `json:"opposite,omitempty"`
	Network  string  `json:"network"`
	Was      float64 `json:"was"`
	WasBack  float64 `json:"was_back,omitempty"`
	Metric   float64 `json:"metric"`
}

type searchRow struct {
	Network     string         `json:"network"`
	Goal        planner.Goal   `json:"goal"`
	Exact       bool           `json:"exact"`
	Interrupted bool           `json:"interrupted,omitempty"`
	Before      standingFields `json:"before"`
	Steps       []proposedRow  `json:"steps"`
	Bound       *boundRow      `json:"bound,omitempty"`
	Notes       []string       `json:"notes,omitempty"`
	TOML        string         `json:"toml,omitempty"`
}

type standingFields struct {
	PresentCost *float64 `json:"present_cost,omitempty"`
	Headroom    *float64 `json:"headroom,omitempty"`
	Tightest    string   `json:"least_on,omitempty"`
	Short       int      `json:"links_short"`
}

type proposedRow struct {
	Change string   `json:"change"`
	Links  []string `json:"links"`
	standingFields
	WorseThanBase bool       `json:"worse_than_base,omitempty"`
	PastMaxDelay  bool       `json:"past_max_delay,omitempty"`
	Orders        []shiftRow `json:"orders_that_differ,omitempty"`
}

type boundRow struct {
	Headroom float64  `json:"headroom"`
	Nodes    []string `json:"nodes"`
	Links    []string `json:"links"`
	Failure  string   `json:"failure,omitempty"`
	Rough    bool     `json:"rough,omitempty"`
}

func newProposalFields(proposals []*planner.Proposal, priced bool) proposalFields {
	fields := proposalFields{Metrics: []metricRow{}, Built: []string{}}
	for _, p := range proposals {
		fields.Searches = append(fields.Searches, newSearchRow(p, priced))
		for _, s := range p.Steps {
			if s.Built {
				fields.Built = append(fields.Built, s.Links...)
			} else {
				fields.Metrics = append(fields.Metrics, metricRow{s.Links[0], strings.Join(s.Links[1:], ""), p.Network, s.Was, s.WasBack, s.Metric})
			}
		}
	}
	return fields
}

func newSearchRow(p *planner.Proposal, priced bool) searchRow {
	standing := func(s planner.Standing) standingFields {
		return standingFields{pointer(summary.Known(s.Cost, priced)), pointer(s.Headroom), s.Tightest, s.Short}
	}
	row := searchRow{
		Network: p.Network, Goal: p.Goal, Exact: p.Exact, Interrupted: p.Interrupted, Before: standing(p.Before),
		Steps: []proposedRow{}, Notes: note.Words(p.Warnings), TOML: strings.Join(append(summary.ProposalTOML(p), ""), "\n"),
	}
	for _, s := range p.Steps {
		row.Steps = append(row.Steps, proposedRow{s.Change.Name, s.Links, standing(s.After), s.WorseThanBase, s.PastMaxDelay, shiftRows(s.Orders)})
	}
	if b := p.Bound; b != nil {
		row.Bound = &boundRow{b.Headroom, b.Nodes, b.Links, b.Failure.Name, b.Rough}
	}
	return row
}
