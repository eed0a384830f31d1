package main

import (
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports"
)

// A reportFormat is one way to write results. A report that is an io.Closer is closed after the run.
type reportFormat struct {
	name      string // for --format, if it can be printed
	extension string // for -o, if it can be saved
	start     starter
}

// summaryFormat is printed unless --format names another.
const summaryFormat = "text"

var reportFormats = []reportFormat{
	{name: summaryFormat, start: func(w io.Writer, s *planner.Study, _ planner.Options) (reports.Report, error) {
		return reports.NewText(w, s), nil
	}},
	{extension: ".xlsx", start: fallible(reports.NewWorkbook)},
	{extension: ".html", start: infallible(reports.NewWebPage)},
	{name: "csv", extension: ".csv", start: infallible(reports.NewCSV)},
	{name: "json", extension: ".json", start: infallible(reports.NewJSON)},
}

type starter = func(io.Writer, *planner.Study, planner.Options) (reports.Report, error)

func fallible[R reports.Report](start func(io.Writer, *planner.Study, planner.Options) (R, error)) starter {
	return func(w io.Writer, study *planner.Study, options planner.Options) (reports.Report, error) {
		return start(w, study, options)
	}
}

func infallible[R reports.Report](start func(io.Writer, *planner.Study, planner.Options) R) starter {
	return func(w io.Writer, study *planner.Study, options planner.Options) (reports.Report, error) {
		return start(w, study, options), nil
	}
}

func formatName(f reportFormat) string      { return f.name }
func formatExtension(f reportFormat) string { return f.extension }

// choices lists the formats' names or their extensions.
func choices(property func(reportFormat) string) []string {
	var all []string
	for _, f := range reportFormats {
		if value := property(f); value != "" {
			all = append(all, value)
		}
	}
	return all
}

func findFormat(property func(reportFormat) string, value string) (reportFormat, bool) {
	i := slices.IndexFunc(reportFormats, func(f reportFormat) bool { return property(f) == value })
	if i < 0 || value == "" {
		return reportFormat{}, false
	}
	return reportFormats[i], true
}

func formatOfFile(path string) (reportFormat, bool) {
	return findFormat(formatExtension, strings.ToLower(filepath.Ext(path)))
}
