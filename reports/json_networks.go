package reports

import (
	"bufio"
	"context"
	"io"

	"github.com/dimension/dimension/network"
	"github.com/dimension/dimension/planner"
)

// networkHead is a network without its demands, which may be millions and are streamed after it.
type networkHead struct {
	Name      string        `json:"name"`
	Scenario  string        `json:"scenario,omitempty"`
	Failures  int           `json:"failures"`
	Headroom  *float64      `json:"headroom,omitempty"`
	Installed float64       `json:"capacity_installed"`
	Needed    *float64      `json:"capacity_needed,omitempty"`
	ByRule    float64       `json:"capacity_by_rule"`
	Estimate  *estimateRow  `json:"estimate,omitempty"`
	Notes     []string      `json:"notes,omitempty"`
	Sweep     []pointRow    `json:"sweep,omitempty"`
	Unserved  []unservedRow `json:"unserved"`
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
		Notes: review.Notes, Unserved: []unservedRow{},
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
	for _, f := range review.Unserved {
		head.Unserved = append(head.Unserved, unservedRow{f.Name, f.Kind, f.Unserved, f.CutOff})
	}
	return head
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
		row = append(row, '}')
		out.Write(row)
		separator = ",\n"
	}
	out.WriteString("\n]")
}
