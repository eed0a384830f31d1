package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports"
)

func pathCommand() *cobra.Command {
	var w whatIf
	var format, name string
	var most int
	command := &cobra.Command{
		Use:   "path FILE... FROM TO",
		Short: "Show how traffic goes between two nodes, normally and in the worst failure",
		Long: "Lists the equal-cost paths of today, with their shares, metrics, delays and fullest links. The worst failure is\n" +
			"the one that gives the highest load on the way. FILE is a scenario with a network, or a topology.",
		Example: "  dimension init backbone\n  dimension path backbone.toml Porto Barcelona\n  dimension path backbone.toml Porto Barcelona --down Madrid",
		Args: func(_ *cobra.Command, args []string) error {
			switch {
			case len(args) < 3:
				return errors.New("name a scenario and two of its nodes")
			case strings.EqualFold(args[len(args)-2], args[len(args)-1]):
				return errors.New("name two different nodes")
			case format != "" && format != "json":
				return fmt.Errorf("--format %s is not known; choose json", format)
			case most < 1 || most > 1000:
				return errors.New("--paths must be from 1 to 1000")
			}
			return nil
		},
		ValidArgsFunction: completeScenarios,
		RunE: func(command *cobra.Command, args []string) error {
			files, ends := args[:len(args)-2], args[len(args)-2:]
			study, err := loadFiles(command.Context(), files, w.Options, command.ErrOrStderr())
			if err != nil {
				return failed(err)
			}
			printWarnings(command.ErrOrStderr(), study)
			n, review, err := findPaths(command.Context(), study, name, ends, most)
			switch {
			case err != nil:
				return failed(err)
			case format != "":
				return failed(reports.WritePathsJSON(command.OutOrStdout(), n, review))
			}
			return failed(reports.WritePaths(command.OutOrStdout(), n, review))
		},
	}
	command.Flags().StringVar(&format, "format", "", "print `json` in place of the tables")
	command.Flags().StringVar(&name, "network", "", "the `NAME` of the network, where several have both nodes")
	command.Flags().IntVar(&most, "paths", 8, "list `N` paths at most in each state")
	w.addFlags(command)
	return command
}

// findPaths looks in the one network that has both ends.
func findPaths(ctx context.Context, study *planner.Study, name string, ends []string, most int) (
	found *planner.Network, review *planner.PathReview, err error,
) {
	var lacking []error
	for _, n := range study.Networks {
		if name != "" && !strings.EqualFold(n.Name, name) {
			continue
		}
		own, err := n.Paths(ctx, ends[0], ends[1], most)
		switch {
		case errors.Is(err, planner.ErrNoSuchNode):
			lacking = append(lacking, fmt.Errorf("network %s: %w; it has %s", n.Name, err, nodesLike(n, ends)))
		case err != nil:
			return nil, nil, err
		case found != nil:
			return nil, nil, fmt.Errorf("the networks %s and %s both have these nodes; pick one with --network", found.Name, n.Name)
		default:
			found, review = n, own
		}
	}
	if found == nil && lacking == nil {
		return nil, nil, fmt.Errorf("the scenario has no [network.%s]; `dimension init backbone` writes one", cmp.Or(name, "NAME"))
	}
	if found == nil {
		return nil, nil, errors.Join(lacking...)
	}
	return found, review, nil
}

// nodesLike lists first the nodes that start as one of the names does.
func nodesLike(n *planner.Network, names []string) string {
	var like, others []string
	for _, node := range n.Nodes {
		startsAlike := func(name string) bool {
			return strings.HasPrefix(strings.ToLower(node.Name), strings.ToLower(name[:min(len(name), 3)]))
		}
		if slices.ContainsFunc(names, startsAlike) {
			like = append(like, node.Name)
		} else {
			others = append(others, node.Name)
		}
	}
	return phrase.Quoted(append(like, others...), "and")
}
