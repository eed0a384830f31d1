package main

import (
	"os/exec"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/dimension/dimension/scenarios"
)

// TestMain puts the real program on the PATH of the tests.
func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"dimension": main}) }

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{Dir: "testdata", Cmds: map[string]func(*testscript.TestScript, bool, []string){
		// "exits CODE ARG..." runs dimension, and wants that exit code.
		"exits": func(ts *testscript.TestScript, _ bool, args []string) {
			code := 0
			if failure, failed := ts.Exec("dimension", args[1:]...).(*exec.ExitError); failed {
				code = failure.ExitCode()
			}
			if strconv.Itoa(code) != args[0] {
				ts.Fatalf("the exit code is %d", code)
			}
		},
	}})
}

func TestEveryExampleRuns(t *testing.T) {
	for _, example := range scenarios.Examples() {
		t.Run(example.Name, func(t *testing.T) {
			t.Parallel()
			folder := t.TempDir()
			for _, args := range [][]string{{"init", example.Name}, {"check", example.Files[0]}, {"run", example.Files[0]}} {
				command := exec.Command("dimension", args...)
				command.Dir = folder
				if out, err := command.CombinedOutput(); err != nil {
					t.Fatalf("%v: %v\n%s", args, err, out)
				}
			}
			checkLegible(t, folder+"/"+example.Name+"-report.xlsx")
		})
	}
}
