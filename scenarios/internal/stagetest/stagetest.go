// Package stagetest takes a scenario through the first stages, for the tests of the later ones.
package stagetest

import (
	"slices"
	"testing"
	"testing/fstest"

	"github.com/dimension/dimension/scenarios/internal/fault"
	"github.com/dimension/dimension/scenarios/internal/files"
	"github.com/dimension/dimension/scenarios/internal/layer"
	"github.com/dimension/dimension/scenarios/internal/parse"
)

// Entry gives the scenario's first, and a reader of the files, which are given as a name and then its text.
func Entry(t *testing.T, scenario string, namesAndTexts ...string) (*layer.Entry, *files.Reader) {
	disk, faults := fstest.MapFS{}, new(fault.List)
	for file := range slices.Chunk(namesAndTexts, 2) {
		disk[file[0]] = &fstest.MapFile{Data: []byte(file[1])}
	}
	outline := layer.OutlineFile(parse.TOML("s.toml", scenario, faults), "s.toml", faults)
	entries := slices.Collect(outline.Entries(layer.NewOverrides(nil), faults))
	if faults.Count() > 0 {
		t.Fatal(faults.Sorted())
	}
	return entries[0], &files.Reader{Context: t.Context(), FS: disk}
}
