package reports

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
	"github.com/dimension/dimension/reports/internal/summary"
	"github.com/dimension/dimension/reports/internal/words"
)

// WritePaths writes for a terminal how traffic goes between two nodes of a network.
func WritePaths(out io.Writer, n *planner.Network, review *planner.PathReview) error {
	var t terminal
	t.line(0, fmt.Sprintf("%s > %s in network %s", review.From, review.To, n.Name))
	t.blank()
	t.paths("normally", &review.Normal, n.MaxDelay)
	if s := review.Fullest; s != nil {
		t.blank()
		t.paths("at worst, "+s.Failure.During(), s, n.MaxDelay)
	}
	if s := review.Slowest; s != nil {
		t.blank()
		t.paths("at its slowest, "+s.Failure.During(), s, n.MaxDelay)
	}
	var cuts []string
	for _, f := range review.CutBy {
		cuts = append(cuts, f.During())
	}
	switch {
	case review.Normal.Arrives == 0:
	case cuts != nil:
		t.blank()
		t.line(0, "CUT OFF "+phrase.Few(cuts, "and", strings.Clone))
	case review.Tried == 0:
		t.blank()
		t.line(0, "no failure is tried; add --set failures=links,nodes")
	default:
		t.blank()
		t.line(0, "of "+words.Plural(float64(review.Tried), "failure")+", none cuts it off"+
			phrase.If(review.Fullest == nil && review.Slowest == nil, " or makes it worse"))
	}
	if n.Estimation != nil {
		t.line(0, "note: the loads in a failure rest on estimated demands")
	}
	_, err := t.WriteTo(out)
	return err
}

func (t *terminal) paths(title string, s *planner.PathState, maxDelay float64) {
	if s.Arrives == 0 {
		t.line(0, title+": NO PATH")
		return
	}
	count := words.Plural(s.Count, "equal path")
	switch {
	case s.Count == 1:
		count = "1 path"
	case s.Count > 1e15:
		count = units.Digits(s.Count, 3) + " equal paths"
	}
	t.line(0, title+": "+words.Joined(count,
		phrase.If(float64(len(s.Paths)) < s.Count, fmt.Sprintf("these %d carry most", len(s.Paths))),
		phrase.If(s.Arrives < 1, "only "+units.Format(s.Arrives, units.Share)+" of the traffic has one"),
		phrase.If(maxDelay > 0 && s.Delay.Value > maxDelay, "PAST max_delay, which is "+units.Format(maxDelay, units.Time))))
	var table page.Table
	for _, title := range []string{"share", "metric", "delay", "fullest link", "its traffic", "load", "path"} {
		table.Columns = append(table.Columns, page.Words(title))
	}
	for _, p := range s.Paths {
		table.Add(page.Quantity(p.Share, units.Share, 3), page.Text(units.Digits(p.Metric, 9)),
			page.Quantity(summary.OrNaN(p.Delay), units.Time, 3), page.Text(p.Fullest.Link),
			page.Quantity(p.Fullest.Traffic, units.Rate, 3), page.Quantity(summary.OrNaN(p.Fullest.Load), units.Share, 3), page.Text(hops(p)))
	}
	table.DropEmptyColumns()
	t.table(2, &table)
}

// hops names the nodes, and the links that those do not tell.
func hops(p planner.Path) string {
	text := p.Nodes[0]
	for i, link := range p.Links {
		text += " >" + phrase.If(p.Parallel[i], " ["+link+"]") + " " + p.Nodes[i+1]
	}
	return text
}

type pathReviewRow struct {
	Network string        `json:"network"`
	From    string        `json:"from"`
	To      string        `json:"to"`
	Normal  *pathStateRow `json:"normal"`
	Worst   *pathStateRow `json:"worst,omitempty"`
	Slowest *pathStateRow `json:"slowest,omitempty"`
	CutBy   []failureRow  `json:"cut_off_by"`
}

type failureRow struct {
	Name string `json:"name"`
	Kind string `json:"kind"`
}

type pathStateRow struct {
	Failure failureRow `json:"failure,omitzero"`
	Count   float64    `json:"count"`
	Arrives float64    `json:"arrives"`
	Delay   *float64   `json:"delay,omitempty"`
	Paths   []pathRow  `json:"paths"`
}

type pathRow struct {
	Nodes   []string `json:"nodes"`
	Links   []string `json:"links"`
	Share   float64  `json:"share"`
	Metric  float64  `json:"metric"`
	Delay   *float64 `json:"delay,omitempty"`
	Fullest string   `json:"fullest_link,omitempty"`
	Traffic float64  `json:"traffic"`
	Load    *float64 `json:"load,omitempty"`
}

// WritePathsJSON is WritePaths for a program: one object on a line.
func WritePathsJSON(out io.Writer, n *planner.Network, review *planner.PathReview) error {
	row := pathReviewRow{n.Name, review.From, review.To, stateRow(&review.Normal), stateRow(review.Fullest), stateRow(review.Slowest), []failureRow{}}
	for _, f := range review.CutBy {
		row.CutBy = append(row.CutBy, failureRow(f))
	}
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(row)
}

func stateRow(s *planner.PathState) *pathStateRow {
	if s == nil {
		return nil
	}
	row := &pathStateRow{failureRow(s.Failure), min(s.Count, 1e300), s.Arrives, pointer(s.Delay), []pathRow{}}
	for _, p := range s.Paths {
		f := p.Fullest
		row.Paths = append(row.Paths, pathRow{p.Nodes, p.Links, p.Share, p.Metric, pointer(p.Delay), f.Link, f.Traffic, pointer(f.Load)})
	}
	return row
}
