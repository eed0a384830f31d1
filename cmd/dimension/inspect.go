package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing/fstest"

	"github.com/spf13/cobra"

	"github.com/dimension/dimension/internal/inspect"
	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/output"
	"github.com/dimension/dimension/internal/topology"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/scenarios"
)

func inspectCommand() *cobra.Command {
	var options inspect.Options
	var capacity, folder string
	command := &cobra.Command{
		Use:   "inspect FILE...",
		Short: "Say what an export, inventory or topology holds, and draft its scenario",
		Long: `Prints the format, series, period, step, gaps, unit and level as comments, and then a scenario in which every
key that the file does not settle is marked. Several exports are read as one table. An inventory or a topology
is joined to the exports or the tables that are named with it. Save the output in the current folder.
A topology is a router's IS-IS or OSPF database, GraphML, GML, SNDlib, REPETITA or NetBox's circuits.`,
		Example: `  dimension init review
  dimension inspect review-traffic.csv
  dimension inspect review-links.csv review-traffic.csv > links.toml`,
		Args: func(_ *cobra.Command, files []string) error {
			if len(files) == 0 {
				return errors.New("name a monitoring export, an inventory or a topology")
			}
			return nil
		},
		RunE: func(command *cobra.Command, files []string) (err error) {
			if capacity != "" {
				options.Capacity, err = units.Parse(capacity, units.Rate)
				if err != nil || options.Capacity <= 0 {
					return fmt.Errorf("--capacity %s is not a rate; write it as in 10G or 400Mbps", capacity)
				}
			}
			if options.Unit != "" && !inspect.IsTrafficUnit(options.Unit) {
				return fmt.Errorf("--unit %s is not a unit of traffic; write it as in bit/s, B/s, or B for a volume", options.Unit)
			}
			if i := slices.IndexFunc(files, isScenario); i >= 0 {
				return fmt.Errorf("%s is a scenario; `dimension check` says what is read from its data", files[i])
			}
			report, err := inspect.Files(command.Context(), files, options)
			if err == nil && folder != "" {
				err = writeTables(report.Topology, folder, command.ErrOrStderr())
			}
			if err == nil {
				_, err = io.WriteString(command.OutOrStdout(), report.String())
			}
			return failed(err)
		},
	}
	command.Flags().StringVar(&capacity, "capacity", "", "the `RATE` installed, against which the samples and their unit are checked")
	command.Flags().StringVar(&options.Unit, "unit", "", "the `UNIT` of samples or of a topology's rates that state none, as in B/s")
	command.Flags().StringVar(&options.Sheet, "sheet", "", "the `NAME` of the sheet, in a workbook that has several")
	command.Flags().StringVar(&folder, "tables", "", "write a topology's links, nodes and demands as CSV files in `FOLDER`")
	return command
}

// writeTables replaces no file, as one may have been edited since it was written.
func writeTables(n *topology.Network, folder string, stderr io.Writer) error {
	if n == nil {
		return errors.New("--tables is for a router's output or a graph file, and these are tables already; leave it out")
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return fmt.Errorf("cannot make the folder %s: %w", folder, err)
	}
	var files []*output.File
	var paths []string
	for _, own := range []struct {
		name string
		*topology.Table
	}{{"links.csv", n.LinksTable()}, {"nodes.csv", n.NodesTable()}, {"demands.csv", n.DemandsTable()}} {
		path := filepath.Join(folder, own.name)
		if len(own.Rows) == 0 {
			continue
		}
		if _, err := os.Lstat(path); err == nil {
			return fmt.Errorf("%s is there already, so no table was written; remove it, or name another folder", path)
		}
		file, err := output.Create(path, nil)
		if err != nil {
			return err
		}
		defer file.Discard()
		if err := own.WriteCSV(file); err != nil {
			return err
		}
		files, paths = append(files, file), append(paths, path)
	}
	if err := output.Commit(files...); err != nil {
		return err
	}
	_, err := fmt.Fprintln(stderr, "wrote", strings.Join(paths, ", "))
	return err
}

// draftName is what messages call the scenario of a run on data alone.
const draftName = "the drafted scenario"

// loadFiles loads scenarios. Given data instead, it loads the scenario that inspect drafts, and says what that assumes.
func loadFiles(ctx context.Context, files []string, options scenarios.Options, stderr io.Writer) (*planner.Study, error) {
	if slices.ContainsFunc(files, func(file string) bool { return !inspect.IsData(file) }) {
		return scenarios.Load(ctx, files, options)
	}
	given := map[string]string{}
	var known inspect.Options
	hasTarget := false
	for _, pair := range options.Set {
		key, value, _ := strings.Cut(pair, "=")
		given[key], hasTarget = value, hasTarget || strings.Contains(key, keys.Target+".")
	}
	known.Capacity, _ = units.Parse(given[keys.Capacity], units.Rate) // loading reports a bad one
	if inspect.IsTrafficUnit(given[keys.MeasuredUnit]) {
		known.Unit = given[keys.MeasuredUnit]
	}
	known.Sheet = given["sheet"] + given[keys.MeasuredSheet]
	report, err := inspect.Files(ctx, files, known)
	if err != nil {
		return nil, err
	}
	draft := report.Draft
	draft.Target = !hasTarget
	advice := fmt.Sprintf("`dimension inspect %s` prints it, to keep and edit", strings.Join(files, " "))
	isGiven := func(key string) bool { return given[key] != "" }
	open := slices.DeleteFunc(draft.Open(), isGiven)
	options.FS = diskWithDraft{fstest.MapFS{draftName: {Data: []byte(draft.String())}}}
	study, err := scenarios.Load(ctx, []string{draftName}, options)
	switch {
	case err != nil && len(open) > 0:
		return nil, fmt.Errorf("%w\nadd --set %s=VALUE, or write a scenario; %s", err, strings.Join(open, "=VALUE --set "), advice)
	case err != nil:
		return nil, fmt.Errorf("%w\n%s", err, advice)
	}
	fmt.Fprintf(stderr, "note: %s is data, so a scenario was drafted; %s\n", files[0], advice)
	for _, assumed := range draft.Assumed(isGiven) {
		fmt.Fprintf(stderr, "note: it assumes %s\n", assumed)
	}
	study.Title = strings.Join(files, ", ")
	return study, nil
}

// diskWithDraft is the disk, with one more file.
type diskWithDraft struct{ draft fs.FS }

func (d diskWithDraft) Open(name string) (fs.File, error) {
	if name == draftName {
		return d.draft.Open(name)
	}
	return os.Open(name)
}

func isScenario(path string) bool { return strings.EqualFold(filepath.Ext(path), ".toml") }
