package scenarios

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/charset"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/queue/sim"
	"github.com/dimension/dimension/queue/sizes"
)

// A fileCache holds what many links may share.
type fileCache struct {
	distributions map[[3]string]*sizes.Empirical
	traces        map[string]sim.Trace
}

func (l *loader) open(path string) (fs.File, error) {
	var file fs.File
	var err error
	if l.FS != nil {
		file, err = l.FS.Open(filepath.ToSlash(path))
	} else {
		file, err = os.Open(path)
	}
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("there is no file %q; %s", path, l.nearestFile(path))
	case errors.Is(err, fs.ErrPermission):
		return nil, fmt.Errorf("you may not read %q; change its permissions", path)
	}
	return file, err
}

func (l *loader) nearestFile(path string) string {
	if strings.ContainsAny(path, "\n\t\r\b\f") {
		return "in double quotes a backslash starts an escape, so write the path with /"
	}
	if strings.Contains(path, "=") {
		return "to change a key, put --set before it"
	}
	var names []string
	if l.FS == nil {
		entries, _ := os.ReadDir(filepath.Dir(path)) // without the folder, there is nothing to suggest
		for _, entry := range entries {
			names = append(names, entry.Name())
		}
	}
	names = slices.DeleteFunc(names, func(name string) bool { return strings.HasSuffix(name, "-report.xlsx") })
	if name := nearest(filepath.Base(path), names); name != "" {
		return fmt.Sprintf("did you mean %q?", name)
	}
	return "check the name and the folder"
}

func (l *loader) readText(path string) (string, error) {
	file, err := l.open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	if info, err := file.Stat(); err == nil && info.IsDir() {
		return "", errors.New("it is a folder; name the scenario in it")
	}
	decoded, _ := charset.NewReader(file)
	raw, err := io.ReadAll(io.LimitReader(decoded, maxScenarioBytes+1))
	switch extension := strings.ToLower(filepath.Ext(path)); {
	case err != nil:
		return "", err
	case slices.Contains([]string{".csv", ".tsv", ".xlsx", ".xls"}, extension):
		return "", fmt.Errorf("it is a table, not a scenario; name it in one, or try: dimension link table=%s target.load=80%%", path)
	case len(raw) > maxScenarioBytes:
		return "", fmt.Errorf("it is larger than %d MiB, which is the limit; keep long lists of links in a table", maxScenarioBytes>>20)
	}
	text, _ := charset.Repair(raw)
	return text, nil
}

// locate finds a path that the scenario gives, which may have been written on Windows.
func (s *scenario) locate(path string) string {
	path = filepath.FromSlash(strings.ReplaceAll(path, `\`, "/"))
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(s.folder, path)
}

// A watchedFile reports how far it has been read, and fails once the run is cancelled.
type watchedFile struct {
	table.Source
	loader *loader
	name   string
	size   int64
}

func (w *watchedFile) ReadAt(p []byte, offset int64) (int, error) {
	if err := w.loader.ctx.Err(); err != nil {
		return 0, err
	}
	if w.loader.Reading != nil {
		w.loader.Reading(w.name, offset, w.size)
	}
	return w.Source.ReadAt(p, offset)
}

// withTable opens a table for the length of a call.
func (l *loader) withTable(path, sheet string, read func(*table.File) error) error {
	if info, err := os.Stat(path); l.FS == nil && err == nil && !info.Mode().IsRegular() { // opening a pipe would wait
		return fmt.Errorf("%q is not a plain file; name a CSV or xlsx file", path)
	}
	file, err := l.open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	source, seekable := file.(table.Source)
	info, err := file.Stat()
	if err != nil || !seekable {
		return fmt.Errorf("%q cannot be read more than once; name a plain file", path)
	}
	f, err := table.Open(&watchedFile{source, l, path, info.Size()}, path, sheet)
	if err != nil {
		return err
	}
	if err = read(f); err == nil {
		l.note(path, "read as "+f.Format())
	}
	garbled := func(r table.Row) bool {
		return slices.ContainsFunc(r.Cells, func(c table.Cell) bool { return charset.Garbled(c.Text) })
	}
	if strings.HasPrefix(f.Format(), charset.Legacy) && slices.ContainsFunc(f.Head, garbled) {
		l.warn(path, "it is not UTF-8, and its text looks wrong as "+charset.Legacy+"; save it as UTF-8")
	}
	return err
}

// record keeps what reading the columns had to assume.
func (l *loader) record(f *table.File, columns ...*table.Column) {
	for _, c := range columns {
		if c != nil {
			l.note(f.Name, c.Facts...)
			l.warn(f.Name, c.Warnings...)
		}
	}
}

// findColumn returns the column that a key names.
func findColumn(f *table.File, header, key string) (int, error) {
	index, err := f.Find(header)
	if err != nil {
		return -1, f.Errorf(0, "%v; rename one, or give its whole header in %s", err, key)
	} else if index < 0 {
		return -1, f.Errorf(0, "no column is named %q; set %s to one of %s", header, key, f.Listed())
	}
	return index, nil
}

// isDoubt reports an error that is about a whole column or file, and not about one cell.
func isDoubt(err error) bool {
	if err == nil {
		return false
	}
	_, found := errors.AsType[*table.Error](err)
	return found
}
