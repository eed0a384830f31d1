package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/dimension/dimension/internal/check"
)

const module = "github.com/dimension/dimension/"

func goTool(t *testing.T, folder string, args ...string) string {
	command := exec.Command("go", args...)
	command.Dir, command.Stderr = folder, t.Output()
	out, err := command.Output()
	if err != nil {
		t.Fatalf("go %v: %v", args, err)
	}
	return string(out)
}

func TestImportsPointDown(t *testing.T) {
	layers := []string{"benchmarks", "cmd", "scenarios", "reports", "optimise", "planner", "guarantees", "cellmodel", "queue", "network", "solver", "internal"}
	top := func(path string) string { return strings.Split(strings.TrimPrefix(path, module), "/")[0] }
	for line := range strings.Lines(goTool(t, "../..", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./...")) {
		paths := strings.Fields(line)
		for _, imported := range paths[1:] {
			from, to := top(paths[0]), top(imported)
			if strings.HasPrefix(imported, module) && (slices.Index(layers, to) < slices.Index(layers, from) || from == "scenarios" && to == "reports") {
				t.Errorf("%s imports %s", paths[0], imported)
			}
		}
	}
}

// TestAnotherModuleUsesTheLibrary runs the program of docs/library.md.
func TestAnotherModuleUsesTheLibrary(t *testing.T) {
	folder, page := t.TempDir(), strings.ReplaceAll(string(check.Must(os.ReadFile("../../docs/library.md"))), "\r", "")
	blocks := codeBlock.FindAllStringSubmatch(page, -1)
	at := slices.IndexFunc(blocks, func(block []string) bool { return block[1] == "main.go" })
	check.Must(0, os.CopyFS(folder, fstest.MapFS{
		"go.mod":  {Data: []byte("module other\ngo 1.26.0")},
		"go.work": {Data: fmt.Appendf(nil, "go 1.26.0\nuse .\nuse %q", check.Must(filepath.Abs("../..")))},
		"main.go": {Data: []byte(blocks[at][3])},
	}))
	if got, want := goTool(t, folder, "run", "."), blocks[at+1][3]; got != want {
		t.Errorf("it prints %q, and the page has %q", got, want)
	}
}
