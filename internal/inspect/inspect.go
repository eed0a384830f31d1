// Package inspect says what a monitoring export, an inventory or a topology holds, and drafts the scenario that reviews it.
package inspect

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/charset"
	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/series"
	"github.com/dimension/dimension/internal/series/formats"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/topology"
	"github.com/dimension/dimension/internal/units"
)

// Options are what the user knows beforehand.
type Options struct {
	Sheet    string
	Capacity float64 // in bit/s; 0 if it is not known
	Unit     string  // of bare samples
}

// IsTrafficUnit reports whether Options.Unit may be the text.
func IsTrafficUnit(text string) bool {
	return slices.ContainsFunc(series.TrafficDimensions, func(d units.Dimension) bool {
		_, err := units.Factor(text, d)
		return err == nil
	})
}

// A Report is what some files hold, and a scenario for them.
type Report struct {
	Draft    Draft
	Topology *topology.Network // nil unless one of the files is

	name     string
	findings []finding
	series   [][]string // a row of titles, and one for each of the first series
	doubts   []string

	rowNames    []string // of an inventory
	otherNames  []naming // its other columns that could name the rows
	columns     []table.Header
	hasCapacity bool // in a column of it
	hasLoads    bool // likewise
}

// A finding is one line of a report.
type finding struct{ topic, text string }

func (r *Report) find(topic, format string, args ...any) {
	r.findings = append(r.findings, finding{topic, fmt.Sprintf(format, args...)})
}

// An inspection is the files in hand.
type inspection struct {
	Options
	ctx   context.Context
	paths []string

	// For exports that go with an inventory: the names of its rows, and the columns that hold them, if any do.
	rowNames, joinedBy []string

	joining    bool // an inventory comes with other files
	hasDemands bool // they come with an inventory, which is then a topology
}

// Files inspects exports that are read as one table, or an inventory or a topology, alone or with the files that give its traffic.
func Files(ctx context.Context, paths []string, options Options) (*Report, error) {
	in := &inspection{Options: options, ctx: ctx, paths: paths}
	var r *Report
	var err error
	others := slices.DeleteFunc(slices.Clone(paths), isTopology)
	if len(others) < len(paths) {
		r, err = in.only(slices.DeleteFunc(slices.Clone(paths), func(path string) bool { return slices.Contains(others, path) })...).topology(others)
	} else if len(paths) > 1 {
		r, err = in.joined()
	}
	if r == nil && err == nil {
		r, err = in.alone()
	}
	if err != nil {
		return nil, err
	}
	r.offerBudget()
	return r, nil
}

// alone inspects files that are all of one kind.
func (in *inspection) alone() (*Report, error) {
	paths := in.paths
	r := &Report{name: strings.Join(paths, ", ")}
	var headers []table.Header
	var cells *cellCounters
	isInventory := false
	err := in.with(paths[0], func(x *formats.Export) (err error) {
		if x.Headers == nil && !setHeader(x.File) {
			return x.Errorf(0, "its first rows hold no numbers; export a table of links, or one of times and traffic")
		}
		if x.Garbled() {
			return &table.Error{Place: x.Name, Cause: "it is not UTF-8, and its text looks wrong as " + charset.Legacy + "; save it as UTF-8"}
		}
		if advice := otherUse(x.File); advice != "" && x.Tool == "" {
			return x.Errorf(0, "%s", advice)
		}
		r.find("format", "%s", x.Format())
		headers = x.Headers
		r.findRoles(x.File)
		if cells, err = findCellCounters(x.File); err != nil {
			return err
		}
		if len(paths) == 1 && (x.Tool == "" || x.Queried) {
			in.Sheet = in.sheetOf(x.File)
		}
		// A day's counters have one row for each cell, as an inventory does.
		if x.Tool == "" && len(paths) == 1 && in.rowNames == nil && (cells == nil || !hasTimes(x.File) || hasHeader(x.File, keys.Capacity)) {
			isInventory, err = in.links(r, x.File)
		}
		return err
	})
	if err == nil && !isInventory {
		err = in.samples(r, headers, cells)
	}
	if err != nil {
		return nil, err
	}
	return r, nil
}

// setHeader finds that of circuits, which need have no figures, or else that above the first figures.
func setHeader(f *table.File) bool {
	if at := slices.IndexFunc(f.Head, func(r table.Row) bool { return r.Has(circuitID) && r.Has(commitRate) }); at >= 0 {
		f.SetHeader(at)
		return true
	}
	return f.SetHeaderAboveData(hasFigures)
}

func hasFigures(r *table.Row) bool { return slices.ContainsFunc(r.Cells, table.Cell.Numeric) }

// A stoppableFile fails once the run is cancelled.
type stoppableFile struct {
	*os.File
	ctx context.Context
}

func (f stoppableFile) ReadAt(p []byte, offset int64) (int, error) {
	if err := f.ctx.Err(); err != nil {
		return 0, err
	}
	return f.File.ReadAt(p, offset)
}

func openPlain(path string) (*os.File, error) {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("there is no file %q; check the name and the folder", path)
	case err == nil && !info.Mode().IsRegular(): // opening a pipe would wait
		return nil, fmt.Errorf("%q is not a plain file; save the export, and name that", path)
	}
	return os.Open(path)
}

// with opens an export for the length of a call.
func (in *inspection) with(path string, read func(*formats.Export) error) error {
	file, err := openPlain(path)
	if err != nil {
		return err
	}
	defer file.Close()
	x, err := formats.Open(stoppableFile{file, in.ctx}, path, in.Sheet)
	if err != nil {
		return err
	}
	return read(x)
}

// sheetOf is the sheet that the user named, unless that was meant for another of the files.
func (in *inspection) sheetOf(f *table.File) string { return phrase.If(f.HasSheets(), in.Sheet) }

// exports opens each file in turn.
func (in *inspection) exports(yield func(*formats.Export, error) bool) {
	more := true
	for _, path := range in.paths {
		err := in.with(path, func(x *formats.Export) error {
			more = yield(x, nil)
			return nil
		})
		if err != nil {
			yield(nil, err)
		}
		if err != nil || !more {
			return
		}
	}
}

// tomlLine matches a line that sets a key or opens a table of links or cells.
var tomlLine = regexp.MustCompile(`(?m)^\s*(\[+\s*"?(?i:link|cell|network|defaults)|(?i:title|format|link|cell|network|defaults)[\w."-]*\s*=)`)

// IsData reports a file that is given as a scenario, and is a table or an export instead.
func IsData(path string) bool {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".toml":
		return false
	case ".csv", ".tsv", ".xlsx", ".xls":
		return true
	}
	file, err := openPlain(path)
	if err != nil {
		return false
	}
	defer file.Close()
	content, err := table.Unpack(file, path)
	return err != nil || !tomlLine.MatchString(content.Start) && (content.Start == "" || strings.ContainsAny(content.Start, "0123456789{<"))
}

// stem is the first file's name without its endings, to name a link by.
func (in *inspection) stem() string {
	name := strings.TrimSuffix(filepath.Base(in.paths[0]), ".gz")
	if stem := strings.TrimSuffix(name, filepath.Ext(name)); stem != "" {
		return stem
	}
	return "export"
}
