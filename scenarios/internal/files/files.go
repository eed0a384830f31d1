// Package files opens what a scenario names, and keeps the record of what was read, dropped and assumed in each.
package files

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
	"unicode"

	"github.com/dimension/dimension/internal/charset"
	"github.com/dimension/dimension/internal/distinct"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/scenarios/internal/fault"
	"github.com/dimension/dimension/scenarios/internal/parse"
)

// A Reader opens the files of one study.
type Reader struct {
	Context context.Context
	FS      fs.FS                                // the disk if nil
	Reading func(name string, done, total int64) // told how far a table has been read; optional

	Sources []planner.Source
	indexOf map[string]int // in Sources, by name
}

// source returns the record of a file, which is valid until the next call.
func (r *Reader) source(name string) *planner.Source {
	if i, found := r.indexOf[name]; found {
		return &r.Sources[i]
	}
	if r.indexOf == nil {
		r.indexOf = map[string]int{}
	}
	r.indexOf[name] = len(r.Sources)
	r.Sources = append(r.Sources, planner.Source{Name: name})
	return &r.Sources[len(r.Sources)-1]
}

// Note records facts about a file.
func (r *Reader) Note(file string, facts ...string) {
	s := r.source(file)
	s.Facts = distinct.Append(s.Facts, facts...)
}

// Warn records facts about a file that may change an answer.
func (r *Reader) Warn(file string, warnings ...string) {
	s := r.source(file)
	s.Warnings = distinct.Append(s.Warnings, warnings...)
}

// Record keeps what reading the columns had to assume.
func (r *Reader) Record(f *table.File, columns ...*table.Column) {
	for _, c := range columns {
		r.Note(f.Name, c.Facts...)
		r.Warn(f.Name, c.Warnings...)
	}
}

// Locate finds a path that a scenario in the folder gives, which may have been written on Windows.
func Locate(folder, path string) string {
	path = filepath.FromSlash(strings.ReplaceAll(path, `\`, "/"))
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(folder, path)
}

func (r *Reader) open(path string) (file fs.File, err error) {
	if r.FS != nil {
		file, err = r.FS.Open(filepath.ToSlash(path))
	} else {
		file, err = os.Open(path)
	}
	switch {
	case err != nil && strings.ContainsFunc(path, unicode.IsControl):
		const fix = "in double quotes a backslash starts an escape, so write the path with /"
		return nil, fmt.Errorf("there is no file %q; %s", path, fix)
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("there is no file %q; %s", path, r.nearestFile(path))
	case errors.Is(err, fs.ErrPermission):
		return nil, fmt.Errorf("you may not read %q; change its permissions", path)
	}
	return file, err
}

func (r *Reader) nearestFile(path string) string {
	if strings.Contains(path, "=") {
		return "to change a key, put --set before it"
	}
	var names []string
	if r.FS == nil {
		entries, _ := os.ReadDir(filepath.Dir(path)) // without the folder, there is nothing to suggest
		for _, entry := range entries {
			names = append(names, entry.Name())
		}
	}
	names = slices.DeleteFunc(names, isLeftover)
	if name := fault.Nearest(filepath.Base(path), names); name != "" {
		return fmt.Sprintf("did you mean %q?", name)
	}
	return "check the name and the folder"
}

// Scenario returns the text of a scenario file.
func (r *Reader) Scenario(path string) (string, error) {
	file, err := r.open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	if info, err := file.Stat(); err == nil && info.IsDir() {
		return "", errors.New("it is a folder; name the scenario in it")
	}
	if slices.Contains([]string{".csv", ".tsv", ".xlsx", ".xls"}, strings.ToLower(filepath.Ext(path))) {
		const fix = "name it in one, which `dimension inspect %s` drafts"
		return "", fmt.Errorf("it is a table, not a scenario; "+fix, path)
	}
	decoded, _ := charset.NewReader(file)
	raw, err := io.ReadAll(io.LimitReader(decoded, parse.MaxBytes+1))
	if err != nil {
		return "", err
	}
	if len(raw) > parse.MaxBytes {
		const fix = "keep long lists of links in a table"
		return "", fmt.Errorf("it is larger than %d MiB, which is the limit; %s", parse.MaxBytes>>20, fix)
	}
	if charset.Foreign(raw) {
		return "", errors.New("it is not UTF-8, and its text looks wrong as " + charset.Legacy + "; save it as UTF-8")
	}
	r.source(path)
	text, _ := charset.Repair(raw)
	return text, nil
}
