package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/reports"
)

func TestSinceReadsEveryRelease(t *testing.T) {
	for _, path := range check.Must(filepath.Glob("testdata/released/*/*.golden.json")) {
		text := string(check.Must(os.ReadFile(path)))
		run, err := reports.ReadEarlier(strings.NewReader(text), path)
		if err != nil || len(run.Results)+run.Swept != strings.Count(text, `"status":`) {
			t.Errorf("%s: %v", path, err)
		}
	}
	for _, release := range check.Must(filepath.Glob("testdata/released/*")) {
		folder := check.Must(filepath.Abs(release))
		out, err := shell(t, t.TempDir(), "dimension run "+folder+"/review.toml --since "+folder+"/review.golden.json -o x.csv")
		if err != nil || !strings.Contains(out, "no element is new or gone, and no verdict, order or run-out date has moved") {
			t.Errorf("%s: %v\n%s", release, err, out)
		}
	}
}
