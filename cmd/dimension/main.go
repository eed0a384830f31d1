// Command dimension plans the capacity of network links and radio cells.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"
)

// The exit codes.
const (
	exitBadInput    = 1
	exitBadUsage    = 2
	exitMissed      = 3
	exitInterrupted = 130
)

// An exit is a failure with its code. Any other error is cobra's, and so is bad usage.
type exit struct {
	code int
	err  error
}

func (e *exit) Error() string { return e.err.Error() }

// version is set by the release build.
var version string

func versionText() string {
	if info, found := debug.ReadBuildInfo(); version == "" && found {
		return info.Main.Version
	}
	return version
}

func main() {
	holdHeapClose()
	signal.Ignore(syscall.SIGPIPE) // a closed pipe must be an error, so that drafts are removed
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	context.AfterFunc(ctx, stop) // a second Ctrl-C does not wait
	command, err := rootCommand().ExecuteContextC(ctx)
	failure, ours := errors.AsType[*exit](err)
	switch {
	case err == nil:
		return
	case ctx.Err() != nil && !(ours && failure.code == exitMissed): // a search that is stopped still reports
		fmt.Fprintln(os.Stderr, "dimension: stopped; no file was written or changed")
		os.Exit(exitInterrupted)
	case !ours:
		if !command.HasParent() && len(os.Args) > 1 && isFile(os.Args[1]) {
			err = fmt.Errorf("%s is a file; put a command before it, such as run or inspect", os.Args[1])
		}
		fmt.Fprintf(os.Stderr, "dimension: %s\nSee '%s --help'.\n", strings.TrimSpace(err.Error()), command.CommandPath())
		os.Exit(exitBadUsage)
	}
	fmt.Fprintln(os.Stderr, failure)
	os.Exit(failure.code)
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir()
}

// failed gives an error the exit code of bad input, unless it has one.
func failed(err error) error {
	if _, ours := errors.AsType[*exit](err); ours || err == nil {
		return err
	}
	return &exit{exitBadInput, err}
}
