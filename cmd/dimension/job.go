package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/dimension/dimension/internal/output"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports"
	"github.com/dimension/dimension/scenarios"
)

// A job is the flags that every answering command has.
type job struct {
	outputs, overrides []string
	format             string
	strict, verify     bool
	builtIn            bool // its inputs are not on the disk
}

var (
	formats    = []string{"text", "json", "csv"}
	extensions = []string{".xlsx", ".csv", ".json"}
)

func addSetFlag(command *cobra.Command, overrides *[]string) {
	command.Flags().StringArrayVar(overrides, "set", nil, "override a `KEY=VALUE`, as in link.uplink.traffic=80Mbps; a bare key applies to all")
}

func (j *job) attach(command *cobra.Command) *cobra.Command {
	flags := command.Flags()
	flags.StringArrayVarP(&j.outputs, "output", "o", nil, "write the report to `PATH`: .xlsx, .csv or .json; may be repeated")
	flags.StringVar(&j.format, "format", "text", "print `json|csv` results in place of the summary, and write no file unless -o is given")
	flags.BoolVar(&j.strict, "strict", false, "exit 3 if any result is short, overloaded or infeasible")
	flags.BoolVar(&j.verify, "verify", false, "simulate each answer too, and compare")
	addSetFlag(command, &j.overrides)
	cobra.CheckErr(command.RegisterFlagCompletionFunc("format", cobra.FixedCompletions(formats, cobra.ShellCompDirectiveNoFileComp)))
	return command
}

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

func (j *job) checkFlags() error {
	if !slices.Contains(formats, j.format) {
		return fmt.Errorf("--format %s is not known; choose json or csv, or use -o for a workbook", j.format)
	}
	for _, path := range j.outputs {
		if !slices.Contains(extensions, extension(path)) {
			return fmt.Errorf("-o %s: the ending chooses the format; use .xlsx, .csv or .json", path)
		}
	}
	for _, pair := range j.overrides {
		if !strings.Contains(pair, "=") {
			return fmt.Errorf("--set %s is not KEY=VALUE; write it as in link.uplink.traffic=80Mbps", pair)
		}
	}
	return nil
}

type loadFunc func(context.Context, scenarios.Options) (*planner.Study, error)

// run loads a study, answers it, and writes its reports. usual is the file to write if the flags name none.
func (j *job) run(command *cobra.Command, usual string, load loadFunc) error {
	if err := j.checkFlags(); err != nil {
		return err
	}
	if len(j.outputs) == 0 && j.format == "text" && usual != "" {
		j.outputs = []string{usual}
	}
	ctx, stdout, stderr := command.Context(), command.OutOrStdout(), command.ErrOrStderr()
	shown := startProgress(j.format != "text")
	defer shown.stop()
	study, err := load(ctx, scenarios.Options{Set: j.overrides, Reading: shown.reading, Working: shown.working})
	if err != nil {
		return failed(err)
	}
	var summary bytes.Buffer
	var count tally
	err = j.answer(ctx, study, shown, &count, map[bool]io.Writer{true: &summary, false: stdout}[j.format == "text"])
	if shown.stop(); errors.Is(err, syscall.EPIPE) {
		return failed(errors.New("dimension: the output was closed before the end; no file was written or changed"))
	} else if err != nil {
		return failed(err)
	}
	_, err = summary.WriteTo(stdout)
	printWarnings(stderr, study)
	if len(j.outputs) > 0 {
		fmt.Fprintln(stderr, "wrote", strings.Join(j.outputs, ", "))
	}
	if err != nil && !errors.Is(err, syscall.EPIPE) {
		return failed(err)
	}
	return count.outcome(j.strict)
}

func (j *job) answer(ctx context.Context, study *planner.Study, shown *progress, count *tally, stdout io.Writer) error {
	options := planner.Options{Verify: j.verify, Simulated: shown.simulated}
	var inputs []string
	for i := 0; i < len(study.Sources) && !j.builtIn; i++ {
		inputs = append(inputs, study.Sources[i].Name)
	}
	all := []reports.Report{count, shown.planning(study)}
	add := func(format string, out io.Writer) {
		switch format {
		case "json":
			all = append(all, reports.NewJSON(out, study, options))
		case "csv":
			all = append(all, reports.NewCSV(out, study, options))
		default:
			all = append(all, reports.NewText(out, study))
		}
	}
	var files []*output.File
	for _, path := range j.outputs {
		file, err := output.Create(path, inputs)
		if err != nil {
			return err
		}
		defer file.Discard()
		if files = append(files, file); extension(path) != ".xlsx" {
			add(extension(path)[1:], file)
			continue
		}
		workbook, err := reports.NewWorkbook(file, study, options)
		if err != nil {
			return fmt.Errorf("cannot write %s: %w", path, err)
		}
		defer workbook.Close()
		all = append(all, workbook)
	}
	add(j.format, stdout)
	if err := reports.Write(ctx, study, options, all...); err != nil {
		return err
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	return output.Commit(files...)
}

func printWarnings(stderr io.Writer, study *planner.Study) {
	for _, source := range study.Sources {
		for _, warning := range source.Warnings {
			fmt.Fprintf(stderr, "warning: %s: %s\n", source.Name, warning)
		}
	}
}
