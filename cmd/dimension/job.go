package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/dimension/dimension/internal/output"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports"
	"github.com/dimension/dimension/scenarios"
)

// A job is the flags that every answering command has.
type job struct {
	outputs, failOn []string
	whatIf
	format, since  string
	strict, verify bool
	builtIn        bool // its inputs are not on the disk
}

// whatIf is the flags that alter what the scenarios say.
type whatIf struct{ scenarios.Options }

func (w *whatIf) addFlags(command *cobra.Command) {
	flags := command.Flags()
	flags.StringArrayVar(&w.Set, "set", nil, "override a `KEY=VALUE`, as in link.uplink.traffic=80Mbps; a bare key applies to all")
	if strings.HasSuffix(command.Use, "KEY=VALUE...") { // one element has no network and no alternatives
		return
	}
	flags.StringVar(&w.Alternative, "alternative", "", "report on the alternative `NAME` in place of base")
	flags.StringArrayVar(&w.Down, "down", nil, "take the link, node or risk `NAME` out today, and try the failures on top; may be repeated")
	flags.StringVar(&w.Hours, "hours", "", "count only the samples in these `HOURS` of the day, as in 01:00-05:00")
}

// endings lists the files that -o can write, for a sentence.
func endings() string { return units.List(choices(formatExtension), "or") }

func (j *job) attach(command *cobra.Command) *cobra.Command {
	flags := command.Flags()
	flags.StringArrayVarP(&j.outputs, "output", "o", nil, "write the report to `PATH`: "+endings()+"; may be repeated")
	flags.StringVar(&j.format, "format", summaryFormat,
		"print `json|csv` results in place of the summary, and write no file unless -o is given")
	flags.BoolVar(&j.strict, "strict", false, "exit 3 if any result is short, overloaded or infeasible")
	flags.BoolVar(&j.verify, "verify", false, "simulate each answer too, and compare")
	flags.StringVar(&j.since, "since", "", "add what has moved since the run that wrote `OLD.json`")
	flags.StringSliceVar(&j.failOn, "fail-on", nil, "exit 3 on any of these `CAUSES`: "+strings.Join(gateNames(), ", "))
	cobra.CheckErr(command.RegisterFlagCompletionFunc("fail-on", cobra.FixedCompletions(gateNames(), cobra.ShellCompDirectiveNoFileComp)))
	j.addFlags(command)
	completions := cobra.FixedCompletions(choices(formatName), cobra.ShellCompDirectiveNoFileComp)
	cobra.CheckErr(command.RegisterFlagCompletionFunc("format", completions))
	return command
}

func (j *job) checkFlags() error {
	if _, known := findFormat(formatName, j.format); !known {
		return fmt.Errorf("--format %s is not known; choose json or csv, or use -o for a workbook", j.format)
	}
	for _, path := range j.outputs {
		if _, known := formatOfFile(path); !known {
			return fmt.Errorf("-o %s: the ending chooses the format; use %s", path, endings())
		}
	}
	for _, pair := range j.Set {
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
	keeper, err := newGatekeeper(j.failOn)
	if err != nil {
		return err
	}
	if len(j.outputs) == 0 && j.format == summaryFormat && usual != "" {
		j.outputs = []string{usual}
	}
	ctx, stdout, stderr := command.Context(), command.OutOrStdout(), command.ErrOrStderr()
	shown := startProgress(j.format != summaryFormat)
	defer shown.stop()
	earlier, err := readEarlier(j.since)
	if err != nil {
		return failed(err)
	}
	j.Reading, j.Working, j.KeepBest = shown.reading, shown.working, true
	study, err := load(ctx, j.Options)
	if err != nil {
		return failed(err)
	}
	if slices.ContainsFunc(study.Proposals(), func(p *planner.Proposal) bool { return p.Interrupted }) {
		ctx = context.WithoutCancel(ctx) // the interrupt was for the search; another ends the program
	}
	var summary bytes.Buffer
	printed := stdout
	if j.format == summaryFormat {
		printed = &summary // held back until the progress bar is gone
	}
	var count tally
	study.Earlier, keeper.networks = earlier, study.Networks
	err = j.answer(ctx, study, shown, printed, &count, keeper)
	shown.stop()
	if errors.Is(err, syscall.EPIPE) {
		return failed(errors.New("dimension: the output was closed before the end; no file was written or changed"))
	}
	if err != nil {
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
	return count.outcome(j.strict, keeper.failures())
}

func (j *job) answer(ctx context.Context, study *planner.Study, shown *progress, stdout io.Writer, all ...reports.Report) error {
	options := planner.Options{Verify: j.verify, Simulated: shown.simulated}
	var inputs []string
	for i := 0; i < len(study.Sources) && !j.builtIn; i++ {
		inputs = append(inputs, study.Sources[i].Name)
	}
	if j.since != "" {
		inputs = append(inputs, j.since)
	}
	all = append(all, shown.planning(study))
	var files []*output.File
	for _, path := range j.outputs {
		file, err := output.Create(path, inputs)
		if err != nil {
			return err
		}
		defer file.Discard()
		format, _ := formatOfFile(path)
		report, err := format.start(file, study, options)
		if err != nil {
			return fmt.Errorf("cannot write %s: %w", path, err)
		}
		if closer, closes := report.(io.Closer); closes {
			defer closer.Close()
		}
		files, all = append(files, file), append(all, report)
	}
	format, _ := findFormat(formatName, j.format)
	printed, err := format.start(stdout, study, options)
	if err != nil {
		return err
	}
	all = append(all, printed)
	if err := reports.Write(ctx, study, options, all...); err != nil {
		return err
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	return output.Commit(files...)
}

func readEarlier(path string) (*planner.EarlierRun, error) {
	if path == "" {
		return nil, nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("--since: %w", err)
	}
	defer file.Close()
	return reports.ReadEarlier(file, filepath.Base(path))
}

func printWarnings(stderr io.Writer, study *planner.Study) {
	for _, source := range study.Sources {
		for _, warning := range source.Warnings {
			fmt.Fprintf(stderr, "warning: %s: %s\n", source.Name, warning)
		}
	}
}
