package files

import (
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/dimension/dimension/internal/series/formats"
)

// maxMatches is the most files that can be read as one table.
const maxMatches = 100_000

// escapePattern keeps the marks in a folder's name from being read as a pattern.
var escapePattern = strings.NewReplacer("[", "[[]", "*", "[*]", "?", "[?]")

// Match finds the files that a scenario in the folder lists, each by its name or by a pattern.
func (r *Reader) Match(folder string, patterns []string) (paths []string, err error) {
	seen := map[string]bool{}
	for _, pattern := range r.splitList(folder, patterns) {
		matches, err := r.match(folder, pattern)
		if err != nil {
			return nil, err
		}
		for _, path := range matches {
			if !seen[path] {
				seen[path], paths = true, append(paths, path)
			}
		}
	}
	if len(paths) > maxMatches {
		return nil, fmt.Errorf("it names more than %d files, which is the limit; join them, or narrow the pattern", maxMatches)
	}
	return paths, nil
}

// splitList reads "a.csv,b.csv" as a list, unless it names a file as it stands.
func (r *Reader) splitList(folder string, patterns []string) []string {
	if len(patterns) != 1 || !strings.Contains(patterns[0], ",") {
		return patterns
	}
	if whole, err := r.match(folder, patterns[0]); err == nil {
		if _, err := r.stat(whole[0]); err == nil {
			return patterns
		}
	}
	parts := strings.Split(patterns[0], ",")
	for i := range parts {
		parts[i] = strings.TrimSpace(parts[i])
	}
	return parts
}

func (r *Reader) match(folder, pattern string) (paths []string, err error) {
	if strings.Contains(pattern, "://") { // it is not repeated, as it may hold a password
		return nil, errors.New("it is an address, and no file is downloaded; save the export, or name a server in measured.prometheus")
	}
	path := Locate(folder, pattern)
	if _, err := r.stat(path); err == nil || !strings.ContainsAny(pattern, "*?[") || strings.ContainsFunc(path, unicode.IsControl) {
		return []string{path}, nil // opening it says what is wrong, if anything is
	}
	escaped := Locate(escapePattern.Replace(folder), pattern)
	if r.FS != nil {
		paths, err = fs.Glob(r.FS, filepath.ToSlash(escaped))
	} else {
		paths, err = filepath.Glob(escaped)
	}
	if err != nil {
		return nil, fmt.Errorf("there is no file %q, and as a pattern it has an unclosed [; correct it", path)
	}
	paths = slices.DeleteFunc(paths, func(path string) bool {
		info, err := r.stat(path)
		return err == nil && info.IsDir() || isLeftover(filepath.Base(path))
	})
	if len(paths) == 0 {
		return nil, fmt.Errorf("no file matches %q; check the pattern and the folder", path)
	}
	return paths, nil
}

// isLeftover reports a file that no pattern means: a report of ours, a hidden one, or a spreadsheet's lock.
func isLeftover(name string) bool {
	return strings.HasSuffix(name, "-report.xlsx") || strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$")
}

func (r *Reader) stat(path string) (fs.FileInfo, error) {
	if r.FS != nil {
		return fs.Stat(r.FS, filepath.ToSlash(path))
	}
	return os.Stat(path)
}

// Exports opens each file in turn, and closes it before the next.
func (r *Reader) Exports(paths []string, sheet string) iter.Seq2[*formats.Export, error] {
	return func(yield func(*formats.Export, error) bool) {
		for _, path := range paths {
			if !r.withExport(path, sheet, yield) {
				return
			}
		}
	}
}

func (r *Reader) withExport(path, sheet string, yield func(*formats.Export, error) bool) bool {
	source, err := r.openPlain(path)
	if err != nil {
		return yield(nil, err)
	}
	defer source.Close()
	x, err := formats.Open(source, path, sheet)
	if err != nil {
		return yield(nil, err)
	}
	r.source(path)
	more := yield(x, nil)
	r.checkEncoding(x.File)
	return more
}
