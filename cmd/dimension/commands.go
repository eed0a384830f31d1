package main

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/scenarios"
)

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "dimension",
		Short: "Plan the capacity of network links, routed backbones and radio cells",
		Long: `Describe links, a routed network or cells, or name your inventory and monitoring exports, and state the service
that users must get. dimension finds what falls short, when the rest runs out, and what to order in which quarter.
To start from files of your own, give them to "dimension inspect".

Exit codes: 0 ran, 1 bad input or a failed write, 2 bad usage, 3 a cause given to --fail-on, or a missed target with --strict.`,
		Example: `  dimension demo
  dimension link traffic=80M target.rate_over_jobs=40M
  dimension init uplink
  dimension run uplink.toml`,
		Version: versionText(), SilenceErrors: true, SilenceUsage: true,
	}
	cobra.EnableCommandSorting = false
	root.AddCommand(runCommand(), optimiseCommand(), questionCommand(planner.Link), questionCommand(planner.Cell),
		pathCommand(), checkCommand(), inspectCommand(), demoCommand(), initCommand(), schemaCommand())
	return root
}

func needsFiles(_ *cobra.Command, files []string) error {
	if len(files) == 0 {
		return errors.New("name a scenario file; `dimension init` writes one to start from")
	}
	return nil
}

func completeScenarios(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
	return []string{"toml"}, cobra.ShellCompDirectiveFilterFileExt
}

func runCommand() *cobra.Command {
	j := new(job)
	return j.attach(&cobra.Command{
		Use:   "run FILE...",
		Short: "Answer scenarios, and write a workbook",
		Long: "Prints a summary, and writes FILE-report.xlsx in the current folder. " +
			"Several files give one report that compares them.\n" +
			"Given exports, an inventory or a topology, it runs the scenario that `dimension inspect` drafts.",
		Example: `  dimension run uplink.toml
  dimension run uplink.toml --set link.uplink.traffic=90Mbps --verify
  dimension run uplink.toml -o uplink.xlsx -o uplink.html
  dimension run uplink.toml --format json`,
		Args: needsFiles, ValidArgsFunction: completeScenarios,
		RunE: func(command *cobra.Command, files []string) error {
			name := filepath.Base(files[0])
			usual := strings.TrimSuffix(name, filepath.Ext(name)) + "-report.xlsx"
			return j.run(command, usual, func(ctx context.Context, options scenarios.Options) (*planner.Study, error) {
				return loadFiles(ctx, files, options, command.ErrOrStderr())
			})
		},
	})
}

var questionExamples = map[planner.Kind]string{
	planner.Link: `  dimension link capacity=100M traffic=80M target.rate_over_jobs=40M
  dimension link traffic=80M target.flow_throughput=20M target.blocking=1% solve=capacity,max_flows
  dimension link capacity=1G sweep.traffic=500M,700M,900M --format csv`,
	planner.Cell: `  dimension cell peak_rate=14.4M inner_radius=250m exponent=3 radius=500m target.edge_throughput=512k
  dimension cell capacity=40M traffic=35M target.flow_throughput=10M solve=carriers`,
}

func questionCommand(kind planner.Kind) *cobra.Command {
	j, keys := new(job), scenarios.KeyNames(kind)
	var listing strings.Builder
	for line := range slices.Chunk(keys, 4) {
		listing.WriteString("\n  " + strings.Join(line, ", "))
	}
	return j.attach(&cobra.Command{
		Use:   kind.String() + " KEY=VALUE...",
		Short: "Answer one question about a " + kind.String() + ", with no file",
		Long: "Takes the keys of a scenario, and writes no file unless -o is given. " +
			"A number can be swept with sweep.KEY=A,B,C.\n\nKeys:" + listing.String(),
		Example: questionExamples[kind],
		Args: func(_ *cobra.Command, pairs []string) error {
			if len(pairs) == 0 {
				return errors.New("describe the " + kind.String() + ", as in capacity=100M traffic=80M")
			}
			if i := slices.IndexFunc(pairs, func(pair string) bool { return !strings.Contains(pair, "=") }); i >= 0 {
				return fmt.Errorf("%q is not KEY=VALUE; leave out spaces, as in traffic=80Mbps, or put the pair in quotes", pairs[i])
			}
			return nil
		},
		ValidArgsFunction: func(_ *cobra.Command, _ []string, typed string) (found []string, _ cobra.ShellCompDirective) {
			for _, key := range keys {
				if strings.HasPrefix(key, typed) {
					found = append(found, key+"=")
				}
			}
			return found, cobra.ShellCompDirectiveNoSpace | cobra.ShellCompDirectiveNoFileComp
		},
		RunE: func(command *cobra.Command, pairs []string) error {
			return j.run(command, "", func(ctx context.Context, options scenarios.Options) (*planner.Study, error) {
				return scenarios.Question(ctx, kind, pairs, options)
			})
		},
	})
}

func demoCommand() *cobra.Command {
	j := &job{builtIn: true}
	return j.attach(&cobra.Command{
		Use:   "demo",
		Short: "Run the built-in capacity review",
		Long: "Reviews a made-up network, and writes demo-report.xlsx. " +
			"`dimension init review` writes its scenario and data.",
		Example: "  dimension demo\n  dimension demo --set link.metro.horizon=5y",
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			return j.run(command, "demo-report.xlsx", func(ctx context.Context, options scenarios.Options) (*planner.Study, error) {
				options.FS = scenarios.ExampleFiles()
				return scenarios.Load(ctx, []string{"review.toml"}, options)
			})
		},
	})
}

func checkCommand() *cobra.Command {
	var flags whatIf
	command := &cobra.Command{
		Use:     "check FILE...",
		Short:   "Report every fault in scenarios and their data, and solve nothing",
		Long:    "Reports every fault in scenarios and their data. If there is none, it lists what was read, dropped and assumed.",
		Example: "  dimension check uplink.toml",
		Args:    needsFiles, ValidArgsFunction: completeScenarios,
		RunE: func(command *cobra.Command, files []string) error {
			study, err := scenarios.Read(command.Context(), files, flags.Options)
			if err != nil {
				return failed(err)
			}
			printWarnings(command.ErrOrStderr(), study)
			var faults []error
			for _, e := range study.Elements {
				if e.Fault != "" {
					faults = append(faults, errors.New(e.Fault))
				}
			}
			if len(faults) > 0 {
				return failed(errors.Join(faults...))
			}
			var text strings.Builder
			for _, source := range study.Sources {
				for _, fact := range source.Facts {
					fmt.Fprintf(&text, "%s: %s\n", source.Name, fact)
				}
			}
			points, _ := study.Points() // Read has checked them
			_, err = fmt.Fprintf(command.OutOrStdout(), "%sno faults; results to compute: %d\n", &text, points)
			return failed(err)
		},
	}
	flags.addFlags(command)
	return command
}

func schemaCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "schema",
		Short:   "Print the JSON Schema of a scenario, for editors",
		Example: "  dimension schema",
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			_, err := command.OutOrStdout().Write(scenarios.Schema())
			return failed(err)
		},
	}
}
