package output

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"syscall"
	"testing"

	"github.com/dimension/dimension/internal/check"
)

func folderWith(t *testing.T, names ...string) {
	t.Chdir(t.TempDir())
	for _, name := range names {
		check.Must(0, os.WriteFile(name, []byte("earlier"), 0o644))
	}
}

func TestEarlierFileStandsUntilCommit(t *testing.T) {
	for _, want := range []string{"earlier", "later"} {
		folderWith(t, "r.csv")
		f := check.Must(Create("r.csv", nil))
		check.Must(io.WriteString(f, "later"))
		if want == "later" {
			check.Must(0, Commit(f))
		}
		f.Discard()
		if got, left := string(check.Must(os.ReadFile("r.csv"))), check.Must(os.ReadDir(".")); got != want || len(left) != 1 {
			t.Errorf("got %q among %v, want %q alone", got, left, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	folderWith(t, "in.csv", "open.xlsx", "~$open.xlsx", "kept.csv")
	check.Must(0, errors.Join(os.Link("in.csv", "alias.csv"), os.Chmod("kept.csv", 0o444), os.Mkdir("folder.csv", 0o755)))
	for path, says := range map[string]string{
		"./in.csv": "an input", "alias.csv": "an input", "open.xlsx": "open in a spreadsheet", "kept.csv": "read-only", "folder.csv": "not a plain file", "none/r.csv": "folder does not exist",
	} {
		if _, err := Create(path, []string{"in.csv"}); !strings.Contains(fmt.Sprint(err), says) {
			t.Errorf("%s: got %v, want a message with %q", path, err, says)
		}
	}
}

func TestSystemErrorsNameTheReportAndTheCause(t *testing.T) {
	for cause, says := range map[syscall.Errno]string{syscall.ENOSPC: "no room", syscall.EROFS: "read-only"} {
		got := (&File{Path: "r.csv"}).explain(&os.PathError{Op: "write", Path: "draft", Err: cause}).Error()
		if !strings.Contains(got, says) || !strings.Contains(got, "r.csv") || strings.Contains(got, "draft") {
			t.Errorf("%v: got %q", cause, got)
		}
	}
}
