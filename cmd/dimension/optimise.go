package main

import (
	"context"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/scenarios"
)

// searchFlags are short ways to set the keys of the search.
var searchFlags = []struct{ name, key, usage string }{
	{"metrics", keys.OptimiseMetrics, "change the metrics of `N` links at most (3, unless the scenario says what to search)"},
	{"goal", keys.OptimiseGoal, "the least `cost`, or the most headroom (cost where there are prices)"},
	{"effort", keys.OptimiseEffort, "do `FACTOR` times the usual work"},
}

func optimiseCommand() *cobra.Command {
	j := new(job)
	command := j.attach(&cobra.Command{
		Use:     "optimise FILE...",
		Aliases: []string{"optimize"},
		Short:   "Find the few new metrics or links that put off spending",
		Long: "Runs a network's scenario with a search for a better design, which becomes the alternative " + planner.Optimised + ". " +
			"It prints the changes in order, and writes FILE-report.xlsx.\nCtrl-C stops the search, and keeps the best so far.",
		Example: `  dimension init optimise
  dimension optimise optimise.toml
  dimension optimise optimise.toml --metrics 1 --goal headroom`,
		Args: needsFiles, ValidArgsFunction: completeScenarios,
		RunE: func(command *cobra.Command, files []string) error {
			for _, flag := range searchFlags {
				if given := command.Flags().Lookup(flag.name); given.Changed {
					j.Set = append(j.Set, flag.key+"="+given.Value.String())
				}
			}
			name := filepath.Base(files[0])
			usual := strings.TrimSuffix(name, filepath.Ext(name)) + "-report.xlsx"
			return j.run(command, usual, func(ctx context.Context, options scenarios.Options) (*planner.Study, error) {
				options.Optimise = true
				return loadFiles(ctx, files, options, command.ErrOrStderr())
			})
		},
	})
	for _, flag := range searchFlags {
		command.Flags().String(flag.name, "", flag.usage)
	}
	return command
}
