// Package reports writes a study's results as text, JSON, CSV, an Excel workbook or a web page. It computes no model.
package reports

import (
	"context"
	"sync"

	"github.com/dimension/dimension/planner"
)

// A Report takes a study's results as they come.
type Report interface {
	// Stage is a planner.Stage.
	Stage(results []planner.Result) (commit func() error)
	// Finish writes what remains, after the last result.
	Finish(ctx context.Context) error
}

// Write runs the study once, into all of the reports.
func Write(ctx context.Context, study *planner.Study, options planner.Options, reports ...Report) error {
	err := planner.Run(ctx, study, options, func(results []planner.Result) func() error {
		commits := make([]func() error, len(reports))
		for i, report := range reports {
			commits[i] = report.Stage(results)
		}
		return func() error {
			for _, commit := range commits {
				if err := commit(); err != nil {
					return err
				}
			}
			return nil
		}
	})
	for i := 0; i < len(reports) && err == nil; i++ {
		err = reports[i].Finish(ctx)
	}
	return err
}

var buffers = sync.Pool{New: func() any { return new([]byte) }}

// staged formats results on the calling goroutine, and returns the step that writes them.
func staged(results []planner.Result, format func([]byte, *planner.Result) []byte, write func([]byte) error) func() error {
	buffer := buffers.Get().(*[]byte)
	*buffer = (*buffer)[:0]
	for i := range results {
		*buffer = format(*buffer, &results[i])
	}
	return func() error {
		defer buffers.Put(buffer)
		return write(*buffer)
	}
}
