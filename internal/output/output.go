// Package output writes files whole or not at all.
package output

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"syscall"
)

// A File is written beside its path, and takes that name only when it is complete.
type File struct {
	Path string

	target string // the path, with links followed
	draft  *os.File
}

// Create checks that the path can be written, and starts a draft of it. It refuses to replace any of the inputs.
func Create(path string, inputs []string) (*File, error) {
	f := &File{Path: path, target: path}
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		f.target = resolved
	}
	earlier, err := os.Stat(f.target)
	if err == nil {
		if err := f.checkEarlier(earlier, inputs); err != nil {
			return nil, err
		}
	}
	name := filepath.Join(filepath.Dir(f.target), fmt.Sprintf(".dimension-%016x.tmp", rand.Uint64()))
	if f.draft, err = os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666); err != nil {
		return nil, f.explain(err)
	}
	if earlier != nil {
		f.draft.Chmod(earlier.Mode().Perm()) // some file systems have no modes
	}
	return f, nil
}

func (f *File) refuse(cause, fix string) error {
	return fmt.Errorf("cannot write %s: %s; %s", f.Path, cause, fix)
}

const elsewhere = "name another file with -o"

func (f *File) checkEarlier(earlier fs.FileInfo, inputs []string) error {
	for _, input := range inputs {
		if info, err := os.Stat(input); err == nil && os.SameFile(info, earlier) {
			return f.refuse("it is an input of this run", elsewhere)
		}
	}
	switch {
	case !earlier.Mode().IsRegular():
		return f.refuse("it is not a plain file", elsewhere)
	case earlier.Mode().Perm()&0o200 == 0:
		return f.refuse("it is read-only", "make it writable, or "+elsewhere)
	}
	folder, name := filepath.Split(f.target)
	for _, lock := range []string{"~$" + name, ".~lock." + name + "#"} { // Excel's and LibreOffice's
		if _, err := os.Lstat(filepath.Join(folder, lock)); err == nil {
			return f.refuse("it is open in a spreadsheet", "close it, or "+elsewhere+"; if it is closed, delete "+lock)
		}
	}
	return nil
}

func (f *File) explain(err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, syscall.ENOSPC), errors.Is(err, syscall.EDQUOT), errors.Is(err, syscall.EFBIG):
		return f.refuse("there is no room for it on the disk", "free some, or "+elsewhere)
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, syscall.ENOTDIR):
		return f.refuse("its folder does not exist", "make the folder, or "+elsewhere)
	case errors.Is(err, fs.ErrPermission), errors.Is(err, syscall.EROFS):
		return f.refuse("its folder is read-only, or another program has it open", "close it there, or "+elsewhere)
	}
	if inner := errors.Unwrap(err); inner != nil { // without the draft's name
		err = inner
	}
	return f.refuse(err.Error(), elsewhere)
}

func (f *File) Write(p []byte) (int, error) {
	n, err := f.draft.Write(p)
	return n, f.explain(err)
}

// Commit gives each draft its name, once all are safely on the disk.
func Commit(files ...*File) error {
	for _, f := range files {
		if err := errors.Join(f.explain(f.draft.Sync()), f.explain(f.draft.Close())); err != nil {
			return err
		}
	}
	for _, f := range files {
		if err := os.Rename(f.draft.Name(), f.target); err != nil {
			return f.explain(err)
		}
	}
	return nil
}

// Discard removes the draft, unless it has been committed.
func (f *File) Discard() {
	f.draft.Close()
	os.Remove(f.draft.Name())
}
