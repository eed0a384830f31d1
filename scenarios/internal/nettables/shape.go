package nettables

import (
	"fmt"
	"slices"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/network"
	"github.com/dimension/dimension/scenarios/internal/fault"
)

// Pieces lists the nodes of each part of the network that no link joins to another, whichever way links run.
func (l *Links) Pieces() (pieces [][]int) {
	neighbours := make([][]int, len(l.Nodes.Spelt))
	for _, link := range l.Rows {
		neighbours[link.From] = append(neighbours[link.From], link.To)
		neighbours[link.To] = append(neighbours[link.To], link.From)
	}
	met := make([]bool, len(neighbours))
	for start := range met {
		if met[start] {
			continue
		}
		piece := []int{start}
		met[start] = true
		for i := 0; i < len(piece); i++ {
			for _, next := range neighbours[piece[i]] {
				if !met[next] {
					met[next], piece = true, append(piece, next)
				}
			}
		}
		pieces = append(pieces, piece)
	}
	return pieces
}

// Named lists some nodes for a message.
func (l *Links) Named(nodes []int) string {
	names := make([]string, len(nodes))
	for i, node := range nodes {
		names[i] = l.Nodes.Spelt[node]
	}
	return phrase.Quoted(names, "and")
}

// WhyNoPath gives the cause and the fix for a demand that cannot be routed.
func (l *Links) WhyNoPath(from, to int, directed bool) string {
	cause := fmt.Sprintf("there is no path from %s to %s, even with every link up", l.Nodes.Spelt[from], l.Nodes.Spelt[to])
	var smaller []int
	for _, piece := range l.Pieces() {
		if slices.Contains(piece, from) != slices.Contains(piece, to) && (smaller == nil || len(piece) < len(smaller)) {
			smaller = piece
		}
	}
	if smaller == nil {
		if directed {
			return cause + "; with directed = true a row is one direction, so add the rows that lead back"
		}
		return fmt.Sprintf("%s; every way has a metric of %d or a node with %s = no, so open one, or remove the demand", cause, keys.DrainedMetric, Transit)
	}
	return fmt.Sprintf("%s, as nothing joins %s to the rest; add the missing link to %s, or correct a node's name there",
		cause, l.Named(smaller), l.File)
}

// ListsBothWays reports a table in which each row has another that runs the opposite way.
func (l *Links) ListsBothWays() bool {
	surplus := map[[2]int]int{}
	for _, link := range l.Rows {
		surplus[[2]int{link.From, link.To}]++
		surplus[[2]int{link.To, link.From}]--
	}
	for _, count := range surplus {
		if count != 0 {
			return false
		}
	}
	return true
}

// DeadEnds warns of each node with one link and no demand whose name is close to another's: probably a slip.
// Very short names are all close.
func (l *Links) DeadEnds(demands []network.Demand) (warnings []string) {
	uses := make([]int, len(l.Nodes.Spelt))
	for _, link := range l.Rows {
		uses[link.From]++
		uses[link.To]++
	}
	for _, d := range demands {
		uses[d.From]++
		uses[d.To]++
	}
	for node, name := range l.Nodes.Spelt {
		if l.FromTopology || uses[node] > 1 || len(name) < 3 || len(warnings) == mostFaults {
			continue
		}
		others := slices.Delete(slices.Clone(l.Nodes.Spelt), node, node+1)
		if near := fault.Nearest(name, others); near != "" {
			warnings = append(warnings, fmt.Sprintf("%q in row %d has no other link and no demand; did you mean %q?",
				name, l.Nodes.Lines[node], near))
		}
	}
	return warnings
}
