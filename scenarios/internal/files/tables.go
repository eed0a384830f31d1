package files

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/charset"
	"github.com/dimension/dimension/internal/table"
)

// A watchedFile reports how far it has been read, and fails once the run is cancelled.
type watchedFile struct {
	table.Source
	reader *Reader
	name   string
	size   int64
}

func (w *watchedFile) ReadAt(p []byte, offset int64) (int, error) {
	if err := w.reader.Context.Err(); err != nil {
		return 0, err
	}
	if w.reader.Reading != nil {
		w.reader.Reading(w.name, offset, w.size)
	}
	return w.Source.ReadAt(p, offset)
}

// openPlain opens a file that can be read more than once.
func (r *Reader) openPlain(path string) (table.Source, error) {
	if info, err := os.Stat(path); r.FS == nil && err == nil && !info.Mode().IsRegular() { // opening a pipe would wait
		return nil, fmt.Errorf("%q is not a plain file; name a CSV or xlsx file", path)
	}
	file, err := r.open(path)
	if err != nil {
		return nil, err
	}
	source, seekable := file.(table.Source)
	info, err := file.Stat()
	if err != nil || !seekable {
		file.Close()
		return nil, fmt.Errorf("%q cannot be read more than once; name a plain file", path)
	}
	return &watchedFile{source, r, path, info.Size()}, nil
}

// WithTable opens a table for the length of a call.
func (r *Reader) WithTable(path, sheet string, read func(*table.File) error) error {
	source, err := r.openPlain(path)
	if err != nil {
		return err
	}
	defer source.Close()
	f, err := table.Open(source, path, sheet)
	if err != nil {
		return err
	}
	if err := read(f); err != nil {
		return err
	}
	r.Note(path, f.Omissions()...)
	r.Warn(path, f.Unmet()...)
	r.Note(path, "read as "+f.Format())
	r.checkEncoding(f)
	return nil
}

func (r *Reader) checkEncoding(f *table.File) {
	garbled := func(row table.Row) bool {
		return slices.ContainsFunc(row.Cells, func(c table.Cell) bool { return charset.Garbled(c.Text) })
	}
	if strings.HasPrefix(f.Format(), charset.Legacy) && slices.ContainsFunc(f.Head, garbled) {
		r.Warn(f.Name, "it is not UTF-8, and its text looks wrong as "+charset.Legacy+"; save it as UTF-8")
	}
}
