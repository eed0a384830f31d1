package reports

import (
	"bufio"
	"context"
	"io"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/network"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/words"
)

// networkHead is a network without its demands and those that are cut off, which may be millions and are streamed after it.
type networkHead struct {
	Name      string             `json:"name"`
	Scenario  string             `json:"scenario,omitempty"`
	Failures  int                `json:"failures"`
	Headroom  *float64           `json:"headroom,omitempty"`
	Installed float64            `json:"capacity_installed"`
	Needed    *float64           `json:"capacity_needed,omitempty"`
	ByRule    float64            `json:"capacity_by_rule"`
	Estimate  *estimateRow       `json:"estimate,omitempty"`
	Notes     []string           `json:"notes,omitempty"`
	Sweep     []pointRow         `json:"sweep,omitempty"`
	MaxDelay  float64            `json:"max_delay,omitempty"`
	Lost      []lostRow          `json:"lost,omitempty"`
	Periods   []networkPeriodRow `json:"periods,omitempty"`
}

type lostRow struct {
	Name    string  `json:"name"`
	Traffic float64 `json:"traffic"`
}

type networkPeriodRow struct {
	Date           string     `json:"date,omitempty"`
	Changes        []string   `json:"changes,omitempty"`
	Traffic        float64    `json:"unrouted_traffic"`
	Unrouted       []pairRow  `json:"unrouted"`
	Lost           float64    `json:"lost"`
	CutOffFailures int        `json:"cut_off_failures"`
	CutOff         float64    `json:"cut_off"`
	CutOffFailure  failureRow `json:"cut_off_failure,omitzero"`
}

type pairRow struct {
	Name    string  `json:"name"`
	From    string  `json:"from"`
	To      string  `json:"to"`
	Traffic float64 `json:"traffic"`
}

func pairRows(pairs []planner.Pair) []pairRow {
	rows := make([]pairRow, len(pairs))
	for i, p := range pairs {
		rows[i] = pairRow{p.Name(), p.From, p.To, p.Traffic}
	}
	return rows
}

type estimateRow struct {
	Samples   int      `json:"samples"`
	Totals    int      `json:"node_totals"`
	MeanError *float64 `json:"mean_error,omitempty"`
	HighError *float64 `json:"high_error,omitempty"`
}

type pointRow struct {
	Keys     map[string]float64 `json:"keys"`
	Short    int                `json:"links_short"`
	Headroom *float64           `json:"headroom,omitempty"`
	Needed   *float64           `json:"capacity_needed,omitempty"`
	Cost     *float64           `json:"cost,omitempty"`
}

type unservedRow struct {
	Name    string       `json:"name"`
	Kind    network.Kind `json:"kind"`
	Traffic float64      `json:"traffic"`
	Demands int          `json:"demands"`
	Pairs   []pairRow    `json:"pairs"`
}

// writeNetworks writes the top-level field "networks", if there are any.
func writeNetworks(ctx context.Context, to io.Writer, networks []*planner.Network) error {
	if len(networks) == 0 {
		return nil
	}
	out := bufio.NewWriterSize(to, 1<<16) // it keeps its first error for Flush
	separator := `,"networks":[`
	for _, n := range networks {
		review, err := n.Review(ctx)
		if err != nil {
			return err
		}
		head := appendJSON(nil, newNetworkHead(n, review))
		out.WriteString(separator + "\n")
		out.Write(head[:len(head)-len("}")])
		if err := writeUnserved(ctx, out, n, review.Unserved); err != nil {
			return err
		}
		writeDemands(out, n)
		out.WriteString("}")
		separator = ","
	}
	out.WriteString("\n]")
	return out.Flush()
}

func newNetworkHead(n *planner.Network, review *planner.NetworkReview) networkHead {
	head := networkHead{
		Name: n.Name, Scenario: n.Scenario, Failures: len(review.Failures), Headroom: pointer(review.Headroom),
		Installed: review.Installed, Needed: pointer(review.Needed), ByRule: review.ByRule,
		Notes: review.Notes, MaxDelay: n.MaxDelay,
	}
	if e := n.Estimation; e != nil {
		head.Estimate = &estimateRow{e.Samples, e.Totals, pointer(e.MeanError), pointer(e.HighError)}
	}
	for _, point := range review.Points {
		keys := map[string]float64{}
		for i, sweep := range n.Links[0].Element.Sweeps {
			keys[sweep.Key.Name] = point.Swept[i]
		}
		row := pointRow{keys, point.Short, pointer(point.Headroom), pointer(point.Needed), pointer(point.Cost)}
		head.Sweep = append(head.Sweep, row)
	}
	for _, f := range review.Failures {
		if f.Lost > 0 {
			head.Lost = append(head.Lost, lostRow{f.Name, f.Lost})
		}
	}
	for _, p := range n.Periods() {
		head.Periods = append(head.Periods, networkPeriodRow{
			words.Date(p.Day), p.Changes, p.UnroutedTraffic, pairRows(p.Unrouted), p.Lost, p.CutOffFailures, p.CutOff, failureRow(p.CutOffFailure),
		})
	}
	return head
}

// Past either of these, a failure lists only its largest pairs: each whole list means routing its failure again.
const (
	mostFailuresWhole = 5_000
	mostPairsWhole    = 1_000_000
)

func writeUnserved(ctx context.Context, out *bufio.Writer, n *planner.Network, unserved []planner.FailureReview) error {
	out.WriteString(`,"unserved":[`)
	listed := 0
	for i := range unserved {
		f, err := &unserved[i], error(nil)
		pairs := f.Largest
		if listed += f.CutOff; i < mostFailuresWhole && listed <= mostPairsWhole {
			if pairs, err = n.CutOff(ctx, f); err != nil {
				return err
			}
		}
		out.WriteString(phrase.If(i > 0, ",") + "\n")
		out.Write(appendJSON(nil, unservedRow{f.Name, f.Kind, f.Unserved, f.CutOff, pairRows(pairs)}))
	}
	out.WriteString("]")
	return nil
}

func writeDemands(out *bufio.Writer, n *planner.Network) {
	out.WriteString(`,"demands":[`)
	var row []byte
	separator := "\n"
	for d := range n.Demands() {
		row = append(row[:0], separator...)
		row = appendString(append(row, `{"name":`...), d.Name())
		row = appendString(append(row, `,"from":`...), d.From)
		row = appendString(append(row, `,"to":`...), d.To)
		row = appendNumber(append(row, `,"traffic":`...), d.Traffic)
		if d.Low.Known {
			row = appendNumber(append(row, `,"flow_throughput_low":`...), d.Low.Value)
			row = appendNumber(append(row, `,"flow_throughput_high":`...), d.High.Value)
		}
		if d.Delay.Known {
			row = appendNumber(append(row, `,"delay":`...), d.Delay.Value)
		}
		if d.WorstDelay.Known {
			row = appendNumber(append(row, `,"worst_delay":`...), d.WorstDelay.Value)
		}
		if f := d.WorstDelayFailure; f.Name != "" {
			row = appendString(append(row, `,"worst_delay_failure":`...), f.Name)
		}
		if d.PastMaxDelay(n.MaxDelay) {
			row = append(row, `,"past_max_delay":true`...)
		}
		row = append(row, '}')
		out.Write(row)
		separator = ",\n"
	}
	out.WriteString("\n]")
}
