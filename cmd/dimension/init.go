package main

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dimension/dimension/internal/output"
	"github.com/dimension/dimension/scenarios"
)

const firstExample = "uplink"

func initCommand() *cobra.Command {
	var listing strings.Builder
	var names []string
	for _, e := range scenarios.Examples() {
		fmt.Fprintf(&listing, "\n  %-19s %s", e.Name, e.Summary)
		names = append(names, e.Name+"\t"+e.Summary)
	}
	return &cobra.Command{
		Use:   "init [EXAMPLE]",
		Short: "Write a commented example and its data",
		Long: "Writes an example into the current folder, " + firstExample + " if none is named. " +
			"It overwrites nothing.\n\nThe examples:" + listing.String(),
		Example:   "  dimension init gpon",
		Args:      cobra.MaximumNArgs(1),
		ValidArgs: names,
		RunE: func(command *cobra.Command, args []string) error {
			example, err := scenarios.ExampleNamed(append(args, firstExample)[0])
			if err != nil {
				return err
			}
			if err := writeExample(example); err != nil {
				return failed(err)
			}
			command.PrintErrf("wrote %s\nnext: dimension run %s\n", strings.Join(example.Files, ", "), example.Files[0])
			return nil
		},
	}
}

func writeExample(example scenarios.Example) error {
	var files []*output.File
	for _, name := range example.Files {
		content, err := fs.ReadFile(scenarios.ExampleFiles(), name)
		if err != nil {
			return err
		}
		if here, err := os.ReadFile(name); err == nil && name != example.Files[0] && bytes.Equal(here, content) {
			continue // another example has the same data
		}
		if _, err := os.Lstat(name); !errors.Is(err, fs.ErrNotExist) {
			return fmt.Errorf("%s is here already, so nothing was written; move it, or use another folder", name)
		}
		file, err := output.Create(name, nil)
		if err != nil {
			return err
		}
		defer file.Discard()
		if _, err := file.Write(content); err != nil {
			return err
		}
		files = append(files, file)
	}
	return output.Commit(files...)
}
